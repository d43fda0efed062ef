//! The exact design-rule checker. It sees geometry only, and shares nothing with the search.
//!
//! Rules apply to polygons: the union of one owner's touching shapes on a layer. The rules that
//! one net decides alone are in `net`. Those between shapes work on a `Layout`, which holds one
//! layer of a region as maximal rectangles and offers each rule the pairs that lie close.

mod bins;
mod connectivity;
mod corner;
mod cut;
pub mod density;
mod end_extension;
mod end_of_line;
mod forbidden;
pub mod input;
mod keepout;
mod layout;
mod net;
mod outline;
pub mod polygon;
mod reach;
mod shape;
mod slanted;
mod spacing;
mod stack;
#[cfg(test)]
mod tests;
mod tiles;
mod tracks;
mod via;
pub mod via_in_pin;
mod violation;
mod width;

use std::cell::OnceCell;

pub use connectivity::{Connectivity, Items, is_open};
pub use net::fits_pin;
pub use violation::{Kind, Violation, merged};

use crate::design::{Design, LayerId, LayerKind, LayerRect, NetId, Owner, Shape, Wiring};
use crate::geom::{Dbu, Rect};
use crate::space::FixedShapes;
use bins::Bins;
use layout::{Layout, Piece};
use reach::Reach;
use stack::Stack;
use violation::Report;

/// Every violation of a design as it is wired, with the shorts between its fixed shapes, sorted.
pub fn violations(design: &Design, fixed: &FixedShapes) -> Vec<Violation> {
    let mut found = Checker::new(design, fixed).all(|net| &design.nets[net].wiring);
    found.append(&mut input::shorts(design, fixed));
    merged(found)
}

/// Finds the violations that wiring has a part in.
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
        self.finished(net::check(self.design, net, wiring))
    }

    /// What `wiring` breaks among the fixed shapes, as the start of a path of `net`. Only metal on a
    /// pin must have its area, as the rest of the path or a patch adds to the other.
    pub fn stub(&self, net: NetId, wiring: &Wiring) -> Vec<Violation> {
        let (tech, owner) = (&self.design.tech, Owner::Net(net));
        let shapes = Vec::from_iter(wiring.rects(tech).map(|it| Shape::movable(net, it)));
        let (mut pins, mut found) = (Vec::new(), Vec::new());
        for layer in tech.layers.ids() {
            let own = shapes.iter().filter(|shape| shape.layer == layer);
            let Some(bounds) = Rect::around(own.clone().map(|shape| shape.rect)) else { continue };
            let window = bounds.grown(self.reach_on(layer));
            self.fixed.visit_rects(layer, window, |shape| {
                pins.extend(
                    (shape.owner == owner).then_some(LayerRect { layer, rect: shape.rect }),
                );
            });
            found.append(&mut self.window_on(window, &shapes, |it| it == layer));
        }
        found.append(&mut net::check_stub(self.design, net, &pins, wiring));
        self.finished(found)
    }

    /// How far from a marker a shape on `layer` can lie and still bear on it.
    pub fn reach_on(&self, layer: LayerId) -> Dbu {
        self.reaches[layer.index()].context
    }

    /// How far from a change to wiring on `layer` the violations of other shapes can change.
    pub fn sway_on(&self, layer: LayerId) -> Dbu {
        let reach = &self.narrow_reaches[layer.index()];
        if reach.is_indirect { reach.context } else { 0 }
    }

    /// The violations between shapes whose markers touch `window`.
    ///
    /// `wiring` must hold every movable shape within its layer's reach of the window, in any
    /// order. A marker that runs on beyond that reach is cut off there.
    pub fn window(&self, window: Rect, wiring: &[Shape]) -> Vec<Violation> {
        self.window_on(window, wiring, |_| true)
    }

    fn window_on(
        &self,
        window: Rect,
        wiring: &[Shape],
        is_wanted: impl Fn(LayerId) -> bool,
    ) -> Vec<Violation> {
        let near = |shape: &&Shape| shape.rect.overlaps(window.grown(self.reach_on(shape.layer)));
        let mut layers = vec![Vec::new(); self.reaches.len()];
        for shape in wiring.iter().filter(near) {
            layers[shape.layer.index()].push(*shape);
        }
        let indices: Vec<OnceCell<Bins>> = layers.iter().map(|_| OnceCell::new()).collect();
        let wiring_in = |layer: LayerId, area| {
            let (shapes, mut found): (&Vec<Shape>, _) = (&layers[layer.index()], Vec::new());
            let rects = || shapes.iter().map(|shape| shape.rect).collect::<Vec<_>>();
            let index = || Bins::new(&rects(), self.design.tech.layers[layer].direction);
            indices[layer.index()].get_or_init(index).touching(area, |at| found.push(shapes[at]));
            found
        };
        let (stack, mut found) = (self.stack(&wiring_in), Vec::new());
        for (layer, shapes) in self.design.tech.layers.ids().zip(&layers) {
            if !shapes.is_empty() && is_wanted(layer) {
                let layout =
                    self.layout(layer, &self.reaches[layer.index()], window, shapes.clone());
                self.check_layer(&layout, &stack, window, &mut found);
            }
        }
        self.finished(found)
    }

    /// The violations between shapes on which a change to the metal in `changed` can bear.
    /// `wiring_in` gives a layer's movable shapes that touch an area.
    pub fn around<'r>(
        &'r self,
        changed: LayerRect,
        wiring_in: impl Fn(LayerId, Rect) -> Vec<Shape>,
    ) -> Vec<Violation> {
        let LayerRect { layer, rect } = changed;
        let view = |reaches: &'r [Reach]| {
            let reach = &reaches[layer.index()];
            let window = rect.grown(reach.context);
            (
                window,
                self.layout(layer, reach, window, wiring_in(layer, window.grown(reach.context))),
            )
        };
        // Rules for wide metal make the full reach many times as long, and seldom apply.
        let is_shorter = self.narrow_reaches[layer.index()].context < self.reach_on(layer);
        let near = is_shorter.then(|| view(&self.narrow_reaches));
        let (window, layout) =
            near.filter(|(_, layout)| layout.is_narrow()).unwrap_or_else(|| view(&self.reaches));
        let mut found = Vec::new();
        self.check_layer(&layout, &self.stack(&wiring_in), window, &mut found);
        self.finished(found)
    }

    fn layout<'r>(
        &'r self,
        layer: LayerId,
        reach: &'r Reach,
        window: Rect,
        mut shapes: Vec<Shape>,
    ) -> Layout<'r> {
        let view = window.grown(reach.context);
        self.fixed.visit_rects(layer, view, |shape| shapes.push(shape));
        Layout::new(&self.design.tech, layer, reach, view, shapes)
    }

    fn stack<'s>(&'s self, wiring_in: &'s dyn Fn(LayerId, Rect) -> Vec<Shape>) -> Stack<'s> {
        Stack { design: self.design, fixed: self.fixed, wiring_in }
    }

    /// Adds the violations whose markers touch `window`.
    fn check_layer(&self, layout: &Layout, stack: &Stack, window: Rect, all: &mut Vec<Violation>) {
        let (layer, rules, mut found) = (layout.id, &layout.layer.rules, Vec::new());
        let mut report = |kind, rect, a, b| {
            found.extend(
                (!self.design.may_cross(a, b)).then(|| Violation::between(kind, layer, rect, a, b)),
            );
        };
        layout.close_pairs(window, |a, b| {
            check_pair(layout, stack, a, b, &mut |kind, rect| report(kind, rect, a.owner, b.owner));
        });
        if !(rules.forbidden.is_empty()
            && rules.inner_corners.is_empty()
            && rules.max_spacings.is_empty())
        {
            for piece in layout.near(window) {
                check_piece(layout, piece, &mut |kind, rect, other| {
                    report(kind, rect, piece.owner, other)
                });
            }
        }
        stack.check(layer, window, &mut found);
        slanted::check(stack, layer, window, self.reach_on(layer), &mut found);
        all.extend(found.into_iter().filter(|violation| violation.rect.touches(window)));
    }

    fn finished(&self, mut found: Vec<Violation>) -> Vec<Violation> {
        found.retain(|violation| !slanted::is_of_steps(self.design, violation));
        merged(found)
    }
}

fn check_pair(layout: &Layout, stack: &Stack, a: &Piece, b: &Piece, report: Report) {
    keepout::check(layout, a, b, report);
    if layout.layer.kind == LayerKind::Cut {
        return cut::check(layout, stack, a, b, report);
    } else if a.rect.touches(b.rect) {
        return spacing::check_short(layout, a, b, report);
    }
    spacing::check(layout, a, b, report);
    spacing::check_influence(layout, a, b, report);
    if a.has_outline_rules() && b.has_outline_rules() {
        end_of_line::check(layout, stack, a, b, report);
        end_extension::check(layout, a, b, report);
        corner::check(layout, a, b, report);
        spacing::check_wrong_way(layout, a, b, report);
        forbidden::check_pair(layout, a, b, report);
    }
}

/// The rules that take three shapes, or the lack of a second.
fn check_piece(layout: &Layout, piece: &Piece, report: &mut impl FnMut(Kind, Rect, Owner)) {
    cut::check_alone(layout, piece, report);
    forbidden::check_wire(layout, piece, report);
    if piece.has_outline_rules() && !layout.layer.rules.inner_corners.is_empty() {
        corner::check_concave(layout, piece, report);
    }
}
