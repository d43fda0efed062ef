//! What a via decides by itself, wherever it stands.

use smallvec::SmallVec;

use super::{Kin, Stance};
use crate::design::ids::{LayerId, RuleId};
use crate::design::tech::{Layer, LayerKind, Tech, Via};
use crate::geom::{Dbu, Rect, Span, outline};

impl Via {
    pub fn rects_on(&self, layer: LayerId) -> impl Iterator<Item = Rect> + Clone {
        self.rects.iter().filter(move |shape| shape.layer == layer).map(|shape| shape.rect)
    }

    /// The number of cuts that it counts for, by their classes.
    pub fn cut_count(&self, tech: &Tech) -> usize {
        let cuts =
            self.rects.iter().filter(|shape| tech.layers[shape.layer].kind == LayerKind::Cut);
        cuts.map(|cut| tech.layers[cut.layer].rules.cut_count(cut.rect)).sum()
    }

    /// Whether it breaks no rule where it joins the ends of two wires that follow `rule`.
    pub fn is_sound(&self, tech: &Tech, rule: Option<RuleId>) -> bool {
        let is_cut = |&id: &LayerId| tech.layers[id].kind == LayerKind::Cut;
        let cut_layers = || (self.bottom.0..self.top.0).map(LayerId).filter(is_cut);
        let side_is_sound = |metal: LayerId| {
            let (layer, width) = (&tech.layers[metal], tech.wire_width(metal, rule));
            let mut pads: SmallVec<[Rect; 2]> = self.rects_on(metal).collect();
            let widest = pads.iter().map(|pad| pad.width()).fold(0, Dbu::max);
            let needed = layer.rules.cuts_needed(widest.max(width), metal == self.bottom);
            let has_shape = pads_suit_wire(layer, &pads, width)
                && cut_layers().all(|id| self.clears_corners(tech, id, metal, width));
            pads.extend((width > widest).then(|| Rect::default().grown(width / 2)));
            has_shape
                && self.cut_count(tech).max(1) >= needed
                && cut_layers().all(|id| self.encloses(&tech.layers[id], id, metal, &pads))
        };
        side_is_sound(self.bottom)
            && side_is_sound(self.top)
            && cut_layers().all(|id| {
                are_legal(&tech.layers[id], self.rects_on(id).collect())
                    && self.is_mapped(tech, id, rule)
            })
    }

    /// Whether the width-to-via map of a cut layer allows it.
    fn is_mapped(&self, tech: &Tech, cut: LayerId, rule: Option<RuleId>) -> bool {
        let rules = &tech.layers[cut].rules;
        let widths = |metal| -> Vec<Dbu> {
            self.rects_on(metal).map(Rect::width).chain([tech.wire_width(metal, rule)]).collect()
        };
        rules.via_map.is_empty()
            || rules.allows_via(&self.rects, [&widths(self.bottom), &widths(self.top)])
    }

    fn clears_corners(&self, tech: &Tech, cut: LayerId, metal: LayerId, width: Dbu) -> bool {
        let mut rules =
            tech.layers[cut].rules.cut_corners.iter().filter(|rule| rule.layer == metal);
        rules.all(|rule| {
            let rings =
                outline::rings(self.rects_on(metal).chain([wire(&tech.layers[metal], width)]));
            !rings.iter().any(|ring| self.rects_on(cut).any(|cut| rule.forbids(cut, ring)))
        })
    }

    fn encloses(&self, layer: &Layer, id: LayerId, metal: LayerId, pads: &[Rect]) -> bool {
        self.rects_on(id).all(|cut| {
            let has_neighbour = |within: Dbu| {
                let mut others = self.rects_on(id).filter(|other| *other != cut);
                others.any(|other| other.distance_squared(cut) <= i64::from(within).pow(2))
            };
            layer.rules.encloses(cut, metal == self.top, pads, has_neighbour)
        })
    }
}

/// A long wire that ends at the origin.
fn wire(layer: &Layer, width: Dbu) -> Rect {
    let across = Span::new(-width / 2, width - width / 2);
    Rect::on(layer.direction, Span::new(across.lo, 1 << 28), across)
}

fn pads_suit_wire(layer: &Layer, pads: &[Rect], width: Dbu) -> bool {
    let (rules, along) = (&layer.rules, layer.direction);
    if !rules.limits_shapes() {
        return true;
    }
    let wire = wire(layer, width);
    let rings = outline::rings(pads.iter().copied().chain([wire]));
    let has_width = |pad: &Rect| {
        rules.widths.allows(*pad, along) && rules.max_width.is_none_or(|most| pad.width() <= most)
    };
    pads.iter().filter(|pad| !wire.contains(**pad)).all(has_width)
        && rings.iter().all(|ring| {
            (!rules.rect_only || ring.sides() == 4)
                && rules.steps.iter().all(|rule| rule.breaches(ring).is_empty())
        })
}

fn are_legal(layer: &Layer, cuts: Vec<Rect>) -> bool {
    let (rules, reach) = (&layer.rules, layer.rules.widest_gap(0));
    let are_apart = |a: Rect, b: Rect| {
        let mut kept_out = rules.cut_keepouts.iter().flat_map(|rule| rule.areas(a, b));
        rules.cut_spacing([a, b], Stance::of(a, b), Kin::Metal).is_kept(a, b)
            && !kept_out.any(|area| area.overlaps(b))
    };
    let is_legal = |&cut: &Rect| {
        let around = cut.grown(reach);
        let mut near = cuts.iter().filter(|&&other| other != cut && other.touches(around));
        cut.width() >= rules.min_width
            && !rules.max_spacings.iter().any(|rule| rule.is_lonely(cut, cuts.iter().copied()))
            && near.all(|&other| are_apart(cut, other))
    };
    rules.arrays.as_ref().is_none_or(|rule| rule.allows(&cuts)) && cuts.iter().all(is_legal)
}
