//! A layer's rules, compiled into the regions in which one piece may not stand beside another.
//!
//! Conditions that need a third shape are taken to hold, so a clash is sometimes legal. The
//! exact checker has the last word either way.

mod rare;

use super::Piece;
use crate::design::rules::{Keepout, Rules};
use crate::design::{LayerId, LayerKind, Margin, Tech};
use crate::geom::{Axis, Dbu, Point, Rect, Side, Span};

/// The points nearer than `radius` to `core`.
#[derive(Clone, Copy, Debug)]
pub struct Zone {
    pub core: Rect,
    pub radius: Dbu,
}

impl Zone {
    /// The points strictly inside both spans.
    fn open(axis: Axis, along: Span, across: Span) -> Zone {
        Zone { core: Rect::on(axis, along.grown(-1), across.grown(-1)), radius: 1 }
    }

    /// The zone as the other piece sees it.
    fn mirrored(self) -> Zone {
        let origin = Point::default();
        Zone { core: Rect { lo: origin - self.core.hi, hi: origin - self.core.lo }, ..self }
    }

    fn is_empty(&self) -> bool {
        self.core.lo.x > self.core.hi.x || self.core.lo.y > self.core.hi.y
    }

    fn holds(&self, point: Point) -> bool {
        self.core.distance_squared(Rect::at(point)) < i64::from(self.radius).pow(2)
    }
}

pub struct Clearance {
    rules: Rules,
    direction: Axis,
    is_cut: bool,
    /// Whether it has one of the rules that few technologies have.
    has_rare_rules: bool,
    max_xy: bool,
    /// Rising widths, each with how far the rules reach from a wider piece.
    reaches: Vec<(Dbu, Dbu)>,
    wiring_reach: Dbu,
    least_length: Dbu,
}

impl Clearance {
    pub fn new(tech: &Tech, id: LayerId) -> Clearance {
        let layer = &tech.layers[id];
        let rules = layer.rules.clone();
        let widths = rules.width_thresholds().chain([-1]);
        let mut reaches: Vec<_> =
            widths.map(|above| (above, rules.widest_gap(above + 1))).collect();
        reaches.sort_unstable();
        reaches.dedup_by_key(|row| row.1);
        let (is_cut, max_xy) = (layer.kind == LayerKind::Cut, tech.max_xy);
        let least_length = rules.least_length(layer.width);
        let has_rare_rules = rules.tables_to(None).next().is_some()
            || !(rules.cut_gaps.is_empty() && rules.cut_keepouts.is_empty())
            || !(rules.wrong_way.is_empty()
                && rules.two_wires.is_empty()
                && rules.end_extensions.is_empty());
        let mut clearance = Clearance {
            rules,
            direction: layer.direction,
            is_cut,
            has_rare_rules,
            max_xy,
            reaches,
            wiring_reach: 0,
            least_length,
        };
        let wire_rules = || tech.wire_rules.ids().map(Some).chain([None]);
        let vias = tech.vias.iter().map(|(_, via)| via).filter(|via| via.cuts == 1);
        let pads = vias.flat_map(|via| &via.rects).filter(|pad| pad.layer == id);
        let widths = wire_rules().map(|rule| tech.wire_width(id, rule));
        let widest = widths.chain(pads.map(|pad| pad.rect.length())).fold(0, Dbu::max);
        let margin = wire_rules().map(|rule| tech.margin(id, rule).spacing()).fold(0, Dbu::max);
        clearance.wiring_reach = clearance.reach_of(widest, margin);
        clearance
    }

    pub fn is_cut(&self) -> bool {
        self.is_cut
    }

    /// The length at which a wire has area enough.
    pub fn least_length(&self) -> Dbu {
        self.least_length
    }

    /// The farthest apart that two pieces of movable wiring can clash.
    pub fn wiring_reach(&self) -> Dbu {
        self.wiring_reach
    }

    /// The farthest that a piece of this width and margin can be from wiring and clash with it.
    pub fn reach_of(&self, width: Dbu, margin: Dbu) -> Dbu {
        let rows = self.reaches.iter().take_while(|row| width > row.0);
        rows.map(|row| row.1).fold(margin.max(self.wiring_reach), Dbu::max)
    }

    pub fn reach_of_piece(&self, piece: &Piece) -> Dbu {
        self.reach_of(piece.margin.width_of(piece.rect), piece.margin.spacing())
    }

    pub fn clash(&self, a: &Piece, b: &Piece) -> bool {
        let run = -a.rect.gap(b.rect, Axis::X).min(a.rect.gap(b.rect, Axis::Y));
        let mut clash = false;
        self.zones(a, b, run, |zone| clash |= zone.holds(Point::default()));
        clash
    }

    /// Visits boxes around the shifts of `b` at which it clashes with `a`, for the shortest and the
    /// longest run beside it. A shift on the border of a box is legal.
    pub fn keep_outs(&self, a: &Piece, b: &Piece, mut visit: impl FnMut(Rect)) {
        for run in [b.rect.length(), a.rect.length()] {
            self.zones(a, b, run, |zone| visit(zone.core.grown(zone.radius)));
        }
    }

    /// Whether two pieces of one net, which do not touch, are too near to stay apart.
    pub fn clash_within_net(&self, a: &Piece, b: &Piece) -> bool {
        let margin = self.rules.same_net.map_or(Margin::Drawn, Margin::AtLeast);
        self.clash(&a.with_margin(margin), &b.with_margin(margin))
    }

    /// Visits zones that hold the shifts of `b` at which it clashes with `a`, given that the two
    /// run side by side for `run`.
    #[inline]
    pub fn zones(&self, a: &Piece, b: &Piece, run: Dbu, mut visit: impl FnMut(Zone)) {
        let mut visit = |zone: Zone| {
            if !zone.is_empty() {
                visit(zone);
            }
        };
        let touching = meeting(a.rect, b.rect);
        let widths = [a.margin.width_of(a.rect), b.margin.width_of(b.rect)];
        match (a.margin, b.margin) {
            (Margin::Exactly(spacing), _) | (_, Margin::Exactly(spacing)) => {
                return visit(self.spacing_zone(touching, spacing));
            }
            (first, second) => {
                let spacing = self.rules.spacing_between(widths, run);
                let spacing = spacing.max(first.spacing()).max(second.spacing()).max(1);
                visit(self.spacing_zone(touching, spacing));
            }
        }
        if self.rules.center_spacing > 0 {
            let core = Rect::at(a.rect.center() - b.rect.center());
            visit(Zone { core, radius: self.rules.center_spacing });
        }
        if self.has_rare_rules {
            self.rare_zones(a, b, touching, run, &mut visit);
        }
        if a.has_corners() || b.has_corners() {
            self.end_zones(a, b, touching, &mut visit);
            self.corner_zones(a, b, touching, widths[0].max(widths[1]), &mut visit);
            for rule in &self.rules.keepouts {
                keepout_zones(rule, a, b, &mut visit);
                keepout_zones(rule, b, a, &mut |zone| visit(zone.mirrored()));
            }
        }
    }

    fn spacing_zone(&self, touching: Rect, spacing: Dbu) -> Zone {
        if self.max_xy || spacing == 0 {
            Zone { core: touching.grown(spacing - 1), radius: 1 }
        } else {
            Zone { core: touching, radius: spacing }
        }
    }

    #[inline]
    fn end_zones(&self, a: &Piece, b: &Piece, touching: Rect, visit: &mut impl FnMut(Zone)) {
        for rule in &self.rules.end_of_line {
            for (axis, high) in
                [(Axis::X, false), (Axis::X, true), (Axis::Y, false), (Axis::Y, true)]
            {
                let ends =
                    [a.end_width(axis, high), b.end_width(axis, !high)].map(|w| w < rule.width);
                if (ends[0] || ends[1]) && a.faces(axis, high) && b.faces(axis, !high) {
                    let (way, beside) =
                        (usize::from(axis != self.direction), touching.span(axis.other()));
                    let mut ahead = |spacing, beside| {
                        visit(Zone::open(
                            axis,
                            beyond(touching.span(axis), high, Span::new(-1, spacing)),
                            beside,
                        ));
                    };
                    let [spacing, within] = match ends[0] && ends[1] {
                        true => [rule.end_to_end, 2 * rule.end_extension[way]],
                        false => [0; 2],
                    };
                    ahead(
                        spacing.max([rule.spacing, rule.wrong_way][way]),
                        beside.grown(within.max(rule.within)),
                    );
                    if let Some((spacing, run)) = rule.short_run {
                        let narrowest = a.rect.size(axis.other()).min(b.rect.size(axis.other()));
                        let run = if run < narrowest { run + 1 } else { beside.length() };
                        ahead(spacing, Span::new(beside.lo, beside.lo + run));
                        ahead(spacing, Span::new(beside.hi - run, beside.hi));
                    }
                }
            }
        }
    }

    #[inline]
    fn corner_zones(
        &self,
        a: &Piece,
        b: &Piece,
        touching: Rect,
        width: Dbu,
        visit: &mut impl FnMut(Zone),
    ) {
        for rule in &self.rules.corners {
            let exempt = |piece: &Piece, right, top| {
                let narrowest = piece.end_width(Axis::X, right).min(piece.end_width(Axis::Y, top));
                narrowest < rule.except_end_of_line
            };
            for (right, top) in [(false, false), (true, false), (false, true), (true, true)] {
                let facing = a.has_corner(right, top) && b.has_corner(!right, !top);
                if facing && !(exempt(a, right, top) && exempt(b, !right, !top)) {
                    let gap = Span::new(-1, rule.required(width));
                    let x = beyond(touching.span(Axis::X), right, gap);
                    visit(Zone::open(Axis::X, x, beyond(touching.span(Axis::Y), top, gap)));
                }
            }
        }
    }
}

/// Visits the shifts of `other` that put it, or a corner of it, in the box of an end of `line`.
#[inline]
fn keepout_zones(rule: &Keepout, line: &Piece, other: &Piece, visit: &mut impl FnMut(Zone)) {
    for side in
        Side::ALL.into_iter().filter(|side| line.end_width(side.axis, side.high) < rule.width)
    {
        let area = rule.area(side.of(line.rect));
        let mut enter = |part: Rect| {
            let (axis, shifts) = (side.axis, meeting(area, part));
            let Span { mut lo, hi } = shifts.span(axis.other());
            for strip in rule.exemptions(side.of(line.rect)) {
                let exempt = meeting(strip, part).span(axis.other());
                visit(Zone::open(axis, shifts.span(axis), Span::new(lo, hi.min(exempt.lo + 1))));
                lo = lo.max(exempt.hi - 1);
            }
            visit(Zone::open(axis, shifts.span(axis), Span::new(lo, hi)));
        };
        // Corners that are nearer to each other than the box is large share one zone.
        let is_short = |axis| other.rect.size(axis) < area.size(axis) && rule.except.is_none();
        let (along, across) = (side.axis, side.axis.other());
        let ends = [false, true].map(|high| Side { axis: along, high });
        let corners = ends.map(|end| other.corners_on(end));
        if !rule.corners_only || corners == [[true; 2]; 2] && is_short(along) && is_short(across) {
            enter(other.rect);
            continue;
        }
        for (edge, corners) in ends.map(|end| end.of(other.rect).line()).into_iter().zip(corners) {
            if corners == [true; 2] && is_short(across) {
                enter(edge);
                continue;
            }
            let present = [edge.lo, edge.hi].into_iter().zip(corners).filter(|corner| corner.1);
            present.for_each(|(at, _)| enter(Rect::at(at)));
        }
    }
}

/// The shifts at which `moving` touches `still`.
fn meeting(still: Rect, moving: Rect) -> Rect {
    Rect { lo: still.lo - moving.hi, hi: still.hi - moving.lo }
}

/// The positions at the distances `gap` beyond one end of `span`.
fn beyond(span: Span, high: bool, gap: Span) -> Span {
    match high {
        true => Span::new(span.hi + gap.lo, span.hi + gap.hi),
        false => Span::new(span.lo - gap.hi, span.lo - gap.lo),
    }
}
