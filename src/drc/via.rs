//! Rules on a net's cuts and the metal around them.

use std::cell::OnceCell;

use smallvec::{SmallVec, smallvec};

use super::Kind;
use super::bins::Bins;
use super::polygon::{self, Part, Rects, clip, maximal_within, rects};
use super::violation::{LayerReport, Report};
use super::width::may_exceed;
use crate::design::rules::{ArraySpacing, CutToCorner, MinCuts, Rules};
use crate::design::{LayerId, LayerKind, LayerRect, PlacedVia, Tech};
use crate::geom::{Axis, Dbu, Rect, outline};

/// Whether a layer has a rule that `Surroundings` checks.
pub fn has_rules(rules: &Rules) -> bool {
    rules.enclosure_reach().is_some() || depends_on_metal(rules)
}

/// Whether more metal can make a legal via break such a rule.
pub fn depends_on_metal(rules: &Rules) -> bool {
    rules.enclosure_varies()
        || !(rules.min_cuts.is_empty() && rules.cut_corners.is_empty() && rules.via_map.is_empty())
}

/// A net's shapes by layer. A layer is indexed when a rule first searches it.
pub struct Surroundings<'a> {
    tech: &'a Tech,
    layers: &'a [Vec<Part>],
    bins: OnceCell<Vec<OnceCell<Bins>>>,
}

impl<'a> Surroundings<'a> {
    pub fn new(tech: &'a Tech, layers: &'a [Vec<Part>]) -> Self {
        Surroundings { tech, layers, bins: OnceCell::new() }
    }

    pub fn check(&self, placed: PlacedVia, report: LayerReport) {
        let (tech, via) = (self.tech, &self.tech.vias[placed.via]);
        let is_cut = |shape: &LayerRect| tech.layers[shape.layer].kind == LayerKind::Cut;
        for cut in placed.rects(tech).filter(is_cut) {
            let metals = via.rects.iter().filter(|shape| !is_cut(shape)).map(|shape| shape.layer);
            let below = metals.clone().filter(|&layer| layer < cut.layer).max();
            let above = metals.filter(|&layer| layer > cut.layer).min();
            let Some(metals) = below.zip(above).map(<[LayerId; 2]>::from) else { continue };
            if !metals.iter().all(|&metal| self.encloses(placed, cut, metal, metals)) {
                report(Kind::Enclosure, cut.layer, cut.rect);
            }
            if metals.iter().any(|&metal| self.lacks_cuts(cut, metal, metals)) {
                report(Kind::MinCut, cut.layer, cut.rect);
            }
            let rules = &tech.layers[cut.layer].rules;
            if rules.cut_corners.iter().any(|rule| self.is_in_corner(rule, cut.rect)) {
                report(Kind::CutSpacing, cut.layer, cut.rect);
            }
            if !rules.via_map.is_empty() {
                let [below, above] =
                    [0, 1].map(|side| self.widths_on(rules, cut.rect, metals, side));
                if !rules.allows_via(&via.rects, [&below, &above]) {
                    report(Kind::ViaMap, cut.layer, cut.rect);
                }
            }
        }
    }

    fn touching(&self, layer: LayerId, area: Rect) -> SmallVec<[Part; 8]> {
        let parts = &self.layers[layer.index()];
        let all = self.bins.get_or_init(|| self.layers.iter().map(|_| OnceCell::new()).collect());
        let bins = all[layer.index()].get_or_init(|| {
            Bins::new(&rects(parts).collect::<Vec<_>>(), self.tech.layers[layer].direction)
        });
        let mut found = SmallVec::new();
        bins.touching(area, |index| found.push(parts[index]));
        found
    }

    fn maximal(&self, layer: LayerId, area: Rect) -> Rects {
        rects(&maximal_within(rects(&self.touching(layer, area)), area)).collect()
    }

    /// The cuts on `layer` that are less than `gap` from `cut`.
    fn cuts_near(&self, layer: LayerId, cut: Rect, gap: Dbu) -> impl Iterator<Item = Part> + use<> {
        let is_near = move |part: &Part| part.rect.distance_squared(cut) < i64::from(gap).pow(2);
        self.touching(layer, cut.grown(gap)).into_iter().filter(is_near)
    }

    fn encloses(&self, via: PlacedVia, cut: LayerRect, metal: LayerId, both: [LayerId; 2]) -> bool {
        let rules = &self.tech.layers[cut.layer].rules;
        let Some(reach) = rules.enclosure_reach() else { return true };
        let has_neighbour = |within: Dbu| {
            let mut near = self.cuts_near(cut.layer, cut.rect, within + 1);
            near.any(|it| it.rect != cut.rect && self.share_metal([cut.rect, it.rect], both))
        };
        let by = |rects: Rects| rules.encloses(cut.rect, metal > cut.layer, &rects, has_neighbour);
        let pads = via.rects(self.tech).filter(|shape| shape.layer == metal).map(|pad| pad.rect);
        let pads: Rects = pads.collect();
        let by_own_pad = !rules.enclosure_varies() && pads.len() == 1 && by(pads);
        by_own_pad || by(self.maximal(metal, cut.rect.grown(reach)))
    }

    fn lacks_cuts(&self, cut: LayerRect, metal: LayerId, metals: [LayerId; 2]) -> bool {
        self.tech.layers[metal].rules.min_cuts.iter().any(|rule| {
            rule.binds(cut.layer > metal)
                && self.is_on_wide(rule, cut.rect, metal)
                && self.count_cuts(rule, cut, metals) < rule.cuts
        })
    }

    fn is_on_wide(&self, rule: &MinCuts, cut: Rect, metal: LayerId) -> bool {
        let (length, within) = rule.long.unwrap_or_default();
        let area = cut.grown(rule.width.max(length) + within + 1);
        let binds = |wide: &Rect| {
            let is_near =
                wide.overlaps(cut) || wide.distance_squared(cut) < i64::from(within).pow(2);
            wide.width() > rule.width && wide.length() > length && is_near
        };
        may_exceed(rects(&self.touching(metal, area)), rule.width)
            && self.maximal(metal, area).iter().any(binds)
    }

    /// Counts, up to what `rule` needs, the cuts that join the same metal as `cut`.
    fn count_cuts(&self, rule: &MinCuts, cut: LayerRect, metals: [LayerId; 2]) -> usize {
        let rules = &self.tech.layers[cut.layer].rules;
        let within = rule.within.unwrap_or(rule.width + rules.widest_gap(0) + cut.rect.length());
        let (mut group, mut count): (Rects, usize) = (smallvec![cut.rect], 0);
        for index in 0.. {
            let Some(&known) = group.get(index).filter(|_| count < rule.cuts) else { break };
            count += rules.cut_count(known);
            for other in self.cuts_near(cut.layer, known, within) {
                if !group.contains(&other.rect) && self.share_metal([known, other.rect], metals) {
                    group.push(other.rect);
                }
            }
        }
        count
    }

    /// Whether two cuts are joined where they lie, both below and above.
    fn share_metal(&self, cuts: [Rect; 2], metals: [LayerId; 2]) -> bool {
        metals.iter().all(|&metal| {
            let mut parts = self.touching(metal, cuts[0].hull(cuts[1]));
            polygon::polygons(&mut parts, Axis::X)
                .any(|parts| cuts.iter().all(|cut| rects(parts).any(|r| r.overlaps(*cut))))
        })
    }

    fn is_in_corner(&self, rule: &CutToCorner, cut: Rect) -> bool {
        let area = cut.grown(rule.reach());
        let mut parts = self.touching(rule.layer, area);
        let mut own =
            polygon::polygons(&mut parts, Axis::X).filter(|it| rects(it).any(|r| r.overlaps(cut)));
        own.any(|parts| {
            let rings = outline::rings(rects(parts).filter_map(|rect| clip(rect, area)));
            rings.iter().any(|ring| rule.forbids(cut, ring))
        })
    }

    /// The widths of the metal that holds `cut` on one side, as far as the map tells them apart.
    fn widths_on(&self, rules: &Rules, cut: Rect, metals: [LayerId; 2], side: usize) -> Vec<Dbu> {
        let widest = rules.via_map.iter().map(|choice| choice.widths[side].hi).fold(0, Dbu::max);
        let around = self.maximal(metals[side], cut.grown(widest + 1));
        around.iter().filter(|rect| rect.contains(cut)).map(|rect| rect.width()).collect()
    }
}

/// Checks the arrays that a net's cuts on one layer form.
pub fn check_arrays(rule: &ArraySpacing, cuts: &[Part], report: Report) {
    let fewest = rule.least_side().saturating_pow(2);
    if cuts.len() < fewest {
        return;
    }
    let reach = rule.blocks.iter().map(|block| block.1).fold(rule.cut_spacing, Dbu::max) / 2;
    let grown = cuts.iter().map(|cut| Part::new(cut.rect.grown(reach), cut.fixed, cut.item));
    let mut grown: Vec<Part> = grown.collect();
    for group in polygon::polygons(&mut grown, Axis::X).filter(|group| group.len() >= fewest) {
        let cuts: Vec<Rect> = rects(group).map(|rect| rect.grown(-reach)).collect();
        if group.iter().any(|cut| !cut.fixed) && !rule.allows(&cuts) {
            report(Kind::ArraySpacing, Rect::around(cuts).unwrap_or_default());
        }
    }
}
