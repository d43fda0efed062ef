//! Patches for small holes and short edges.

use std::ops::Range;

use super::Patcher;
use crate::design::{Layer, LayerId, LayerRect};
use crate::detail::tuning::LONGEST_FILL;
use crate::geom::Rect;
use crate::geom::outline::{self, Ring};

impl Patcher<'_> {
    /// Fills small holes, and concave corners beside short edges. Returns whether there were any.
    pub(super) fn fill_outlines(&mut self) -> bool {
        let tech = &self.pen.space.design.tech;
        if !tech.layers.iter().any(|(id, layer)| self.may_need_fill(id, layer)) {
            return false;
        }
        let before = self.metal.wiring.patches.len();
        for (id, rects) in self.polygons() {
            let layer = &tech.layers[id];
            let rules = &layer.rules;
            let may_enclose =
                !rules.holes.is_empty() && outline::may_have_hole(rects.iter().copied());
            if rects.len() == 1 || rules.steps.is_empty() && !may_enclose {
                continue;
            }
            for ring in outline::rings(rects) {
                let fills =
                    fills(layer, &ring).into_iter().map(|rect| LayerRect { layer: id, rect });
                self.metal.wiring.patches.extend(fills);
            }
        }
        self.metal.wiring.patches.len() > before
    }

    /// A hole takes two bridges between tracks, which most nets do not have.
    fn may_need_fill(&self, id: LayerId, layer: &Layer) -> bool {
        let wiring = &self.metal.wiring;
        let jogs = wiring.wires.iter().filter(|w| w.layer == id && w.axis() != layer.direction);
        let patches = wiring.patches.iter().filter(|patch| patch.layer == id);
        !layer.rules.steps.is_empty()
            || !layer.rules.holes.is_empty() && jogs.count() + patches.count() > 1
    }
}

fn fills(layer: &Layer, ring: &Ring) -> Vec<Rect> {
    let rules = &layer.rules;
    if ring.hole_area().is_some_and(|area| rules.holes.iter().any(|rule| area < rule.area)) {
        return vec![ring.bounds(0..ring.sides())];
    }
    let runs = rules.steps.iter().flat_map(|rule| rule.breaches(ring));
    let fills = runs.filter_map(|run| smallest_corner(ring, run));
    fills.filter(|fill| fill.length() <= LONGEST_FILL * layer.pitch).collect()
}

/// The smallest of the rectangles that fill a concave corner of `run` up to its edges' far ends.
fn smallest_corner(ring: &Ring, run: Range<usize>) -> Option<Rect> {
    let concave = (run.start..=run.end).filter(|&corner| !ring.is_convex(corner));
    let fills =
        concave.map(|corner| ring.bounds([corner + ring.sides() - 1, corner + 1].into_iter()));
    fills.min_by_key(|fill| fill.area())
}
