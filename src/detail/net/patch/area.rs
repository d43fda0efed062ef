//! Patches for polygons that are too small.

use smallvec::SmallVec;

use super::{Patcher, Rects};
use crate::design::rules::Rules;
use crate::design::{LayerId, LayerRect};
use crate::geom::{Dbu, Rect, Span};
use crate::space::Piece;

impl Patcher<'_> {
    /// Lengthens each polygon that is too small and touches none of `joined`. Returns whether any was.
    pub(super) fn add_area(&mut self, joined: &[LayerRect]) -> bool {
        let tech = &self.pen.space.design.tech;
        let before = self.metal.wiring.patches.len();
        for (layer, rects) in self.polygons() {
            let is_on = |stub: &LayerRect| {
                stub.layer == layer && rects.iter().any(|rect| rect.touches(stub.rect))
            };
            if is_large(&tech.layers[layer].rules, &rects) || joined.iter().any(is_on) {
                continue;
            }
            let patch = self.extension(layer, &rects);
            // What the die cannot hold is left for the checker to name.
            let die = self.pen.space.design.die;
            if !die.contains(Rect::at(patch.center())) || patch.length() > die.length() {
                continue;
            }
            self.metal.wiring.patches.push(LayerRect { layer, rect: patch });
            // Later extensions keep away from this one.
            self.metal.pieces.push(Piece::new(layer, patch));
        }
        self.metal.wiring.patches.len() > before
    }

    /// The patch along the layer's direction that makes `rects` large enough and clashes least.
    fn extension(&self, layer: LayerId, rects: &[Rect]) -> Rect {
        let (grid, tech) = (&self.pen.space.grid, &self.pen.space.design.tech);
        let (rules, step) = (&tech.layers[layer].rules, tech.step());
        let axis =
            grid.level_of(layer).map_or(tech.layers[layer].direction, |at| grid.levels[at].axis);
        let base =
            rects.iter().copied().max_by_key(|rect| (rect.area(), *rect)).unwrap_or_default();
        let breadth = base.size(axis.other()).max(1);
        let lacking = |patch: Rect| {
            let all: Rects = rects.iter().copied().chain([patch]).collect();
            let length = match rules.min_area {
                0 => (rules.least_length(breadth) - patch.size(axis)).max(0) as u64,
                area => ((area - union_area(&all)).max(0) as u64).div_ceil(breadth as u64),
            };
            length.next_multiple_of(step as u64).min(1 << 28) as Dbu
        };
        // `share` quarters of the length go to the low side.
        let option = |share: Dbu| {
            let mut length = lacking(base);
            loop {
                let lo = length / step * share / 4 * step;
                let along = Span::new(base.lo[axis] - lo, base.hi[axis] + length - lo);
                let patch = Rect::on(axis, along, base.span(axis.other()));
                match lacking(patch) {
                    more @ 1.. if length < 1 << 28 => length += more,
                    _ => return patch,
                }
            }
        };
        self.least_clashing(layer, &[2, 0, 4, 1, 3].map(option), rects).unwrap_or(base)
    }
}

fn is_large(rules: &Rules, rects: &[Rect]) -> bool {
    if !rules.min_sizes.is_empty() {
        return rects.iter().any(|rect| rules.min_sizes.iter().any(|size| size.fits_in(*rect)));
    }
    rects.iter().any(|rect| rect.area() >= rules.min_area) || union_area(rects) >= rules.min_area
}

fn union_area(rects: &[Rect]) -> i64 {
    if let [only] = rects {
        return only.area();
    }
    let mut xs: SmallVec<[Dbu; 16]> =
        rects.iter().flat_map(|rect| [rect.lo.x, rect.hi.x]).collect();
    xs.sort_unstable();
    xs.dedup();
    let mut sorted = SmallVec::<[Rect; 8]>::from_slice(rects);
    sorted.sort_unstable_by_key(|rect| rect.lo.y);
    let slab = |x: &[Dbu]| {
        let (mut height, mut top) = (0, Dbu::MIN);
        for rect in sorted.iter().filter(|rect| rect.lo.x <= x[0] && x[1] <= rect.hi.x) {
            height += i64::from((rect.hi.y - rect.lo.y.max(top)).max(0));
            top = top.max(rect.hi.y);
        }
        height * i64::from(x[1] - x[0])
    };
    xs.windows(2).map(slab).sum()
}
