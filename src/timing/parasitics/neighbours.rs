//! The nearest metal on each side of a wire.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::base::{distinct, par_map};
use crate::design::{Id, Layer, NetId, Owner, Tech, Wire};
use crate::geom::{Dbu, Point, Rect, Span};
use crate::space::FixedShapes;

/// Metal this far from a wire, or farther, is no neighbour.
pub fn reach(layer: &Layer) -> Dbu {
    layer.pitch.saturating_mul(2).clamp(1, 1 << 28)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Neighbour {
    /// Metal of the wire's own net.
    Own,
    /// A parallel wire, by its net and its place in that net's list.
    Wire(NetId, usize),
    /// A pin, an obstruction or special wiring.
    Fixed,
}

pub struct Neighbours<'a> {
    tech: &'a Tech,
    fixed: &'a FixedShapes<'a>,
    wires: &'a [&'a [Wire]],
    /// By layer. Corners are floats because the tree multiplies them. They are exact.
    trees: Vec<RTree<Entry>>,
}

type Entry = GeomWithData<Rectangle<[f64; 2]>, (NetId, usize)>;

fn corner(point: Point) -> [f64; 2] {
    [point.x.into(), point.y.into()]
}

/// A wire without its extensions.
fn body(wire: &Wire) -> Rect {
    Wire { extension: [0; 2], ..*wire }.rect()
}

impl<'a> Neighbours<'a> {
    /// `wires` has a list for each net.
    pub fn new(tech: &'a Tech, fixed: &'a FixedShapes<'a>, wires: &'a [&'a [Wire]]) -> Self {
        let mut entries = vec![Vec::new(); tech.layers.len()];
        for (net, own) in wires.iter().enumerate() {
            for (index, wire) in own.iter().enumerate() {
                let Rect { lo, hi } = body(wire);
                let rect = Rectangle::from_corners(corner(lo), corner(hi));
                entries[wire.layer.index()].push(Entry::new(rect, (NetId::from_index(net), index)));
            }
        }
        let trees = par_map(entries, RTree::bulk_load);
        Neighbours { tech, fixed, wires, trees }
    }

    /// Cuts each side of a wire of `net` into stretches, and visits each with the gap to its
    /// neighbour, if it has one.
    pub fn stretches(
        &self,
        net: NetId,
        wire: &Wire,
        mut visit: impl FnMut(Span, Option<(Dbu, Neighbour)>),
    ) {
        let (axis, own) = (wire.axis(), body(wire));
        let (along, across) = (own.span(axis), own.span(axis.other()));
        let reach = reach(&self.tech.layers[wire.layer]);
        let mut sides = [Vec::new(), Vec::new()];
        self.visit(net, wire, Rect::on(axis, along, across.grown(reach)), |rect, neighbour| {
            let (other, span) = (rect.span(axis.other()), rect.span(axis).between(along));
            let gaps = [across.lo - other.hi, other.lo - across.hi];
            for (side, gap) in sides.iter_mut().zip(gaps) {
                side.extend((0 < gap && gap < reach).then_some((gap, neighbour, span)));
            }
        });
        for mut near in sides {
            near.sort_unstable();
            let spans = near.iter().map(|&(_, _, span)| span).chain([along]);
            let cuts = distinct(spans.flat_map(|span| [span.lo, span.hi]).collect());
            for cut in cuts.windows(2) {
                let nearest = near.iter().find(|it| it.2.lo <= cut[0] && cut[1] <= it.2.hi);
                visit(Span::new(cut[0], cut[1]), nearest.map(|&(gap, other, _)| (gap, other)));
            }
        }
    }

    fn visit(&self, net: NetId, wire: &Wire, window: Rect, mut visit: impl FnMut(Rect, Neighbour)) {
        let envelope = AABB::from_corners(corner(window.lo), corner(window.hi));
        for entry in self.trees[wire.layer.index()].locate_in_envelope_intersecting(&envelope) {
            let (owner, index) = entry.data;
            let other = &self.wires[owner.index()][index];
            if other.axis() == wire.axis() {
                let is_own = owner == net;
                visit(
                    body(other),
                    if is_own { Neighbour::Own } else { Neighbour::Wire(owner, index) },
                );
            }
        }
        self.fixed.visit(wire.layer, window, |shape| match shape.owner.plain() {
            Owner::Obstacle => {}
            Owner::Net(owner) if owner == net => visit(shape.rect, Neighbour::Own),
            _ => visit(shape.rect, Neighbour::Fixed),
        });
    }
}
