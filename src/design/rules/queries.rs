//! What the rules of a layer ask, taken together.

use smallvec::SmallVec;

use super::cut::{CutCondition, CutKeepout};
use super::cut_table::{CutSpacing, CutTable, Kin, Stance};
use super::enclosure::{Enclosure, Overhangs};
use super::line_end::{EndExtension, Keepout};
use super::shape::lists;
use super::size::LONGEST;
use super::spacing::TwoWidthsRow;
use super::under_metal::{CutToCorner, ViaChoice};
use super::{Rules, Size};
use crate::design::ids::LayerId;
use crate::design::shape::LayerRect;
use crate::geom::{Axis, Dbu, Rect};

impl Rules {
    /// The spacing between shapes of two nets that have `widths` and run side by side for `run`.
    #[inline]
    pub fn spacing_between(&self, widths: [Dbu; 2], run: Dbu) -> Dbu {
        let ranges = self.ranges.iter().filter(|range| range.binds(widths));
        let by_table = self.spacing.required(widths[0].max(widths[1]), run);
        let spacing = ranges.map(|range| range.spacing).fold(by_table, Dbu::max);
        if self.two_widths.is_empty() {
            return spacing;
        }
        let [a, b] = widths.map(|width| self.two_widths_row(width, run));
        spacing.max(self.two_widths[a].spacings[b]).max(self.two_widths[b].spacings[a])
    }

    /// The widest gap that a rule on two shapes can forbid, if neither is wider than `width`.
    pub fn widest_gap(&self, width: Dbu) -> Dbu {
        let table =
            self.spacing.rows.iter().enumerate().filter(|(at, row)| *at == 0 || width > row.0);
        let count = self.two_widths_row(width, Dbu::MAX) + 1;
        let two_widths = self.two_widths.iter().take(count).flat_map(|row| &row.spacings[..count]);
        let ranges = self.ranges.iter().filter(|range| width >= range.widths.lo);
        (table.flat_map(|(_, row)| &row.1).chain(two_widths).copied())
            .chain(ranges.map(|range| range.spacing))
            .chain(self.same_net.into_iter().chain(self.same_net_centers))
            .chain(self.end_of_line.iter().flat_map(|r| [r.ahead(), r.aside()]))
            .chain(self.end_extensions.iter().map(EndExtension::reach))
            .chain(self.wrong_way.iter().flat_map(|rule| [rule.spacing, -rule.run]))
            .chain(self.two_wires.iter().flat_map(|rule| [rule.distances.hi + 1, -rule.run]))
            .chain(self.keepouts.iter().map(Keepout::reach))
            .chain(self.corners.iter().map(|rule| rule.required(width)))
            .chain(self.tables_to(None).map(|table| table.largest()))
            .chain(self.cut_gaps.iter().map(|rule| rule.spacing.largest()))
            .chain(self.cut_keepouts.iter().map(CutKeepout::reach))
            .fold(self.center_spacing, Dbu::max)
    }

    /// The widths above which a rule between shapes changes, in no order.
    pub fn width_thresholds(&self) -> impl Iterator<Item = Dbu> {
        let is_width = |width: &Dbu| (0..Dbu::MAX).contains(width);
        let ranges = self.ranges.iter().flat_map(|range| [range.widths, range.others]);
        let ranges = ranges.chain(self.two_wires.iter().flat_map(|rule| rule.widths));
        let ranges = ranges.flat_map(|span| [span.lo - 1, span.hi]);
        let corners = self.corners.iter().chain(&self.inner_corners);
        (self.spacing.rows.iter().map(|row| row.0))
            .chain(corners.flat_map(|rule| &rule.spacings).map(|row| row.0))
            .chain(ranges.filter(is_width))
            .chain(self.two_widths.iter().map(|row| row.width))
            .chain(self.influences.iter().map(|rule| rule.width))
    }

    fn two_widths_row(&self, width: Dbu, run: Dbu) -> usize {
        let applies = |row: &TwoWidthsRow| width > row.width && row.run.is_none_or(|r| run > r);
        self.two_widths.iter().rposition(applies).unwrap_or(0)
    }

    /// Whether a wire of `width` may run across the preferred direction.
    pub fn allows_wrong_way(&self, width: Dbu) -> bool {
        !self.rect_only && !self.on_tracks && lists(&self.widths.wrong_way, width)
    }

    /// The length at which a lone wire of `width` is large enough.
    pub fn least_length(&self, width: Dbu) -> Dbu {
        let by_area = (self.min_area / i64::from(width.max(1))).min(LONGEST.into()) as Dbu;
        let sizes = self.min_sizes.iter().filter(|size| size.width <= width);
        sizes.map(|size| size.length).min().unwrap_or(by_area)
    }

    /// Whether adding metal to a legal polygon can make it illegal, other than by a gap or neck.
    pub fn limits_shapes(&self) -> bool {
        self.rect_only
            || self.max_width.is_some()
            || !(self.widths.is_empty() && self.steps.is_empty() && self.holes.is_empty())
    }

    /// The number of cuts that `cut` counts for.
    pub fn cut_count(&self, cut: Rect) -> usize {
        self.cut_classes
            .iter()
            .find(|class| class.size == Size::of(cut))
            .map_or(1, |class| class.cuts)
    }

    /// The spacing between two cuts of the layer.
    pub fn cut_spacing(&self, cuts: [Rect; 2], stance: Stance, kin: Kin) -> CutSpacing {
        let base = match (self.same_net, self.same_net_centers) {
            (edges, centers) if kin >= Kin::Net && edges.or(centers).is_some() => {
                CutSpacing { edges: edges.unwrap_or(0), centers: centers.unwrap_or(0) }
            }
            _ => CutSpacing { edges: self.spacing.required(0, 0), centers: self.center_spacing },
        };
        let gaps = self.cut_gaps.iter().filter(|rule| match rule.condition {
            CutCondition::Facing => stance.run > 0 && kin < Kin::MetalAbove,
            CutCondition::Area(least) => cuts.iter().any(|cut| cut.area() >= least),
        });
        let tables = self.tables_to(None).filter(|table| table.among.contains(&kin));
        let by_tables = tables.map(|table| table.required(cuts, stance));
        gaps.map(|rule| rule.spacing).chain(by_tables).fold(base, CutSpacing::max)
    }

    /// Whether the spacing of two cuts of one net depends on the metal that they share.
    pub fn asks_for_metal(&self) -> bool {
        self.cut_gaps.iter().any(|rule| matches!(rule.condition, CutCondition::Facing))
            || self.cut_tables.iter().any(|table| *table.among.start() > Kin::Net)
    }

    /// The cuts that a via needs on metal of `width`, if it stands above that metal or else below.
    pub fn cuts_needed(&self, width: Dbu, from_above: bool) -> usize {
        let rules = self.min_cuts.iter().filter(|r| r.binds(from_above) && r.long.is_none());
        rules.filter(|rule| width > rule.width).map(|rule| rule.cuts).fold(1, usize::max)
    }

    /// The tables for the spacing to the shapes of another layer, or else within this one.
    pub fn tables_to(&self, layer: Option<LayerId>) -> impl Iterator<Item = &CutTable> {
        self.cut_tables.iter().filter(move |table| table.layer == layer)
    }

    /// Adds a table, which sets aside those for cuts that have less in common. Within one layer,
    /// that for a net holds on shared metal too.
    pub fn add_table(&mut self, mut new: CutTable) {
        let yield_to = |table: &mut CutTable, rival: &CutTable| {
            let (least, most) = (*table.among.start(), *table.among.end());
            if least < *rival.among.start() && (least == Kin::Nothing || table.layer.is_some()) {
                let below =
                    if *rival.among.start() == Kin::Net { Kin::Nothing } else { Kin::MetalAbove };
                table.among = least..=most.min(below);
            }
        };
        let layer = new.layer;
        for old in self.cut_tables.iter_mut().filter(|old| old.layer == layer) {
            yield_to(old, &new);
            yield_to(&mut new, old);
        }
        self.cut_tables.push(new);
    }

    /// How far from a cut metal can bear on its enclosure; none if no rule asks for one.
    pub fn enclosure_reach(&self) -> Option<Dbu> {
        let plain = self.enclosures.iter().map(|rule| {
            let line = if let Overhangs::AtLineEnd { width, .. } = rule.form { width } else { 0 };
            rule.overhangs[0].max(rule.overhangs[1]) + line + rule.min_width + rule.min_length
        });
        let at_ends = self.end_enclosures.iter().map(|rule| rule.width + rule.overhang);
        plain.chain(at_ends).max().map(|reach| reach + 2)
    }

    /// Whether more metal can spoil a legal enclosure.
    pub fn enclosure_varies(&self) -> bool {
        let varies = |rule: &Enclosure| matches!(rule.form, Overhangs::AtLineEnd { .. });
        self.enclosures.iter().any(|rule| rule.min_width > 0 || varies(rule))
            || self.end_enclosures.iter().any(|rule| rule.exact.is_some())
    }

    /// Whether the maximal rectangles `metal`, above the cut or else below it, enclose it.
    /// `has_neighbour` tells if another cut lies within a distance.
    pub fn encloses(
        &self,
        cut: Rect,
        above: bool,
        metal: &[Rect],
        has_neighbour: impl Fn(Dbu) -> bool,
    ) -> bool {
        let on_cut = metal.iter().filter(|rect| rect.overlaps(cut));
        let width = on_cut.map(|rect| rect.width()).max().unwrap_or(0);
        let rules = self.enclosures.iter().filter(|rule| {
            rule.cuts.include(cut, above)
                && rule.min_width <= width
                && !rule.except_extra_cut.is_some_and(&has_neighbour)
        });
        let ways = rules.flat_map(|rule| Axis::BOTH.map(|axis| (rule, axis)));
        let ways: SmallVec<[_; 4]> = ways.filter(|(r, axis)| r.lies(*axis, cut, metal)).collect();
        let first_rank = ways.iter().map(|(rule, _)| rule.rank()).max();
        let mut ways = ways.iter().filter(|(rule, _)| Some(rule.rank()) == first_rank);
        let mut at_ends = self.end_enclosures.iter().filter(|rule| rule.cuts.include(cut, above));
        (first_rank.is_none() || ways.any(|(rule, axis)| rule.holds(*axis, cut, metal)))
            && at_ends.all(|rule| rule.holds(cut, metal))
    }

    /// Whether a via of `rects` may join metal of such `widths`, below the cut and above it.
    pub fn allows_via(&self, rects: &[LayerRect], widths: [&[Dbu]; 2]) -> bool {
        let has = |choice: &ViaChoice, side: usize| {
            widths[side].iter().any(|&it| choice.widths[side].contains(it))
        };
        let mut choices = self.via_map.iter().filter(|it| has(it, 0) && has(it, 1)).peekable();
        choices.peek().is_none()
            || choices.any(|it| {
                it.rects.len() == rects.len() && it.rects.iter().all(|it| rects.contains(it))
            })
    }

    /// The largest distance between shapes, or size of a cut, that a rule states for shapes up to
    /// some `width`.
    pub fn farthest(&self, width: Dbu) -> Dbu {
        let at_ends = self.end_of_line.iter().flat_map(|rule| {
            let beside = rule.parallel_edge.map_or(0, |edge| edge.spacing.max(edge.within));
            [beside, rule.cut.map_or(0, |cut| cut.depth)]
        });
        let forbidden = self.forbidden.iter();
        (self.adjacent_cuts.iter().flat_map(|rule| [rule.spacing, rule.within]))
            .chain(self.orthogonal.iter().flat_map(|rule| [rule.spacing, rule.within]))
            .chain(self.influences.iter().flat_map(|rule| [rule.spacing, rule.within]))
            .chain(forbidden.flat_map(|rule| [rule.distances.hi, rule.flanked.unwrap_or(0)]))
            .chain(self.inner_corners.iter().flat_map(|rule| &rule.spacings).map(|row| row.1))
            .chain(self.max_spacings.iter().map(|rule| rule.distance))
            .chain(self.cut_tables.iter().map(CutTable::largest))
            .chain(self.cut_corners.iter().map(CutToCorner::reach))
            .chain(self.cut_classes.iter().map(|class| class.size.length))
            .chain(at_ends)
            .fold(self.widest_gap(width), Dbu::max)
    }
}
