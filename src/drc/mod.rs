//! The exact design-rule checker. It sees geometry only, and shares nothing with the search.
//!
//! Rules apply to polygons: the union of one owner's touching shapes on a layer. The rules that
//! one net decides alone are in `net`. Those between shapes work on a `Layout`, which holds one
//! layer of a region as maximal rectangles and offers each rule the pairs that lie close.

pub mod antenna;
mod bins;
mod connectivity;
mod corner;
mod cut;
mod end_of_line;
mod keepout;
mod layout;
mod net;
mod outline;
mod polygon;
mod reach;
mod shape;

mod spacing;
#[cfg(test)]
mod tests;
mod tiles;
mod tracks;
mod via;
mod violation;
mod width;

use rayon::prelude::*;

pub use net::fits_pin;
pub use polygon::subtract;
pub use violation::{Kind, Violation};

use crate::design::{Design, LayerId, LayerKind, LayerRect, NetId, Owner, Shape, Wiring};
use crate::geom::{Dbu, Rect};
use crate::space::FixedShapes;
use layout::Layout;
use reach::Reach;
use tiles::Tiling;

pub struct Checker<'a> {
    design: &'a Design,
    fixed: &'a FixedShapes<'a>,
    /// One for each layer.
    reaches: Vec<Reach>,
    narrow_reaches: Vec<Reach>,
}

impl<'a> Checker<'a> {
    pub fn new(design: &'a Design, fixed: &'a FixedShapes<'a>) -> Self {
        let reaches = design.tech.layers.ids().map(|layer| Reach::new(design, layer)).collect();
        let narrow = design.tech.layers.ids().map(|layer| Reach::of_narrow_metal(design, layer));
        Checker { design, fixed, reaches, narrow_reaches: narrow.collect() }
    }

    /// All that a net's own shapes decide, with `wiring` in place of its movable wiring.
    pub fn net(&self, net: NetId, wiring: &Wiring) -> Vec<Violation> {
        violation::merged(net::check(self.design, net, wiring))
    }

    /// What `wiring` breaks among the fixed shapes, as the start of a path of `net`. Only metal on a
    /// pin must have its area, as the rest of the path or a patch adds to the other.
    pub fn stub(&self, net: NetId, wiring: &Wiring) -> Vec<Violation> {
        let (tech, owner) = (&self.design.tech, Owner::Net(net));
        let shape = |(LayerRect { layer, rect }, margin)| Shape {
            layer,
            rect,
            owner,
            margin,
            fixed: false,
        };
        let shapes: Vec<_> = wiring.rects(tech).map(shape).collect();
        let (mut pins, mut found) = (Vec::new(), Vec::new());
        for layer in tech.layers.ids() {
            let own = shapes.iter().filter(|shape| shape.layer == layer);
            let Some(bounds) = Rect::around(own.clone().map(|shape| shape.rect)) else { continue };
            let window = bounds.grown(self.reach_on(layer));
            self.fixed.visit(layer, window, |shape| {
                pins.extend(
                    (shape.owner == owner).then_some(LayerRect { layer, rect: shape.rect }),
                );
            });
            found.append(&mut self.window(window, &own.copied().collect::<Vec<_>>()));
        }
        found.append(&mut net::check_stub(self.design, net, &pins, wiring));
        violation::merged(found)
    }

    /// How far from a marker a shape on `layer` can lie and still bear on it.
    pub fn reach_on(&self, layer: LayerId) -> Dbu {
        self.reaches[layer.index()].context
    }

    /// The violations between shapes whose markers touch `window`.
    ///
    /// `wiring` must hold every movable shape within its layer's reach of the window, in any
    /// order. A marker that runs on beyond that reach is cut off there.
    pub fn window(&self, window: Rect, wiring: &[Shape]) -> Vec<Violation> {
        let near = |shape: &&Shape| shape.rect.overlaps(window.grown(self.reach_on(shape.layer)));
        let mut layers = vec![Vec::new(); self.reaches.len()];
        for shape in wiring.iter().filter(near) {
            layers[shape.layer.index()].push(*shape);
        }
        let mut found = Vec::new();
        for (layer, shapes) in self.design.tech.layers.ids().zip(layers) {
            if !shapes.is_empty() {
                let layout = self.layout(layer, &self.reaches[layer.index()], window, shapes);
                check_pairs(&layout, layer, window, &mut found);
            }
        }
        found.retain(|violation| violation.rect.touches(window));
        violation::merged(found)
    }

    /// The violations between shapes on which a change to the metal in `changed` can bear.
    /// `wiring_in` gives the layer's movable shapes that touch an area.
    pub fn around<'r>(
        &'r self,
        changed: LayerRect,
        wiring_in: impl Fn(Rect) -> Vec<Shape>,
    ) -> Vec<Violation> {
        let LayerRect { layer, rect } = changed;
        let view = |reaches: &'r [Reach]| {
            let reach = &reaches[layer.index()];
            let window = rect.grown(reach.context);
            (window, self.layout(layer, reach, window, wiring_in(window.grown(reach.context))))
        };
        // Rules for wide metal make the full reach many times as long, and seldom apply.
        let is_shorter = self.narrow_reaches[layer.index()].context < self.reach_on(layer);
        let near = is_shorter.then(|| view(&self.narrow_reaches));
        let (window, layout) =
            near.filter(|(_, layout)| layout.is_narrow()).unwrap_or_else(|| view(&self.reaches));
        let mut found = Vec::new();
        check_pairs(&layout, layer, window, &mut found);
        found.retain(|violation| violation.rect.touches(window));
        violation::merged(found)
    }

    /// Every violation on the chip, sorted.
    pub fn all<'w>(&self, wiring_of: impl Fn(NetId) -> &'w Wiring + Sync) -> Vec<Violation> {
        self.all_tiled(Tiling::for_design(self.design), wiring_of)
    }

    fn all_tiled<'w>(
        &self,
        tiling: Tiling,
        wiring_of: impl Fn(NetId) -> &'w Wiring + Sync,
    ) -> Vec<Violation> {
        let nets: Vec<NetId> = self.design.nets.ids().collect();
        let mut found: Vec<_> =
            nets.par_iter().flat_map_iter(|&net| self.net(net, wiring_of(net))).collect();
        found.extend(tiling.check(self, &nets, &wiring_of));
        violation::merged(found)
    }

    fn layout<'r>(
        &'r self,
        layer: LayerId,
        reach: &'r Reach,
        window: Rect,
        mut shapes: Vec<Shape>,
    ) -> Layout<'r> {
        let view = window.grown(reach.context);
        self.fixed.visit(layer, view, |shape| shapes.push(shape));
        Layout::new(&self.design.tech, layer, reach, view, shapes)
    }
}

fn check_pairs(layout: &Layout, layer: LayerId, window: Rect, found: &mut Vec<Violation>) {
    layout.close_pairs(window, |a, b| {
        let mut report = |kind, rect| {
            found.push(Violation::between(kind, layer, rect, a.owner, b.owner));
        };
        keepout::check(layout, a, b, &mut report);
        match layout.layer.kind {
            LayerKind::Cut => cut::check(layout, a, b, &mut report),
            LayerKind::Metal if a.rect.touches(b.rect) => {
                spacing::check_short(layout, a, b, &mut report);
            }
            LayerKind::Metal => {
                spacing::check(layout, a, b, &mut report);
                spacing::check_influence(layout, a, b, &mut report);
                if a.has_outline_rules() && b.has_outline_rules() {
                    end_of_line::check(layout, a, b, &mut report);

                    corner::check(layout, a, b, &mut report);
                }
            }
        }
    });
}
