//! Turning wiring that a design came with into a tree, so that a repair can keep most of it.

use crate::base::{DisjointSets, distinct};
use crate::design::{LayerRect, Wire, Wiring};
use crate::detail::net::{Branch, Pen, Tap, Tree};
use crate::geom::{Point, Rect};
use crate::space::{Grid, Node, Way};

/// The steps of `wiring` that lie on the grid and clear of fixed shapes, and the access points that
/// it uses. The result has no loop, but it may be in parts and have dead ends.
pub fn trace(pen: Pen, wiring: &Wiring) -> Tree {
    let (grid, tech) = (&pen.space.grid, &pen.space.design.tech);
    let mut steps: Vec<_> = wiring.wires.iter().flat_map(|wire| wire_steps(grid, wire)).collect();
    steps.extend(wiring.vias.iter().filter_map(|via| {
        let lower = grid.node(grid.level_of(tech.vias[via.via].bottom)?, via.at)?;
        let rises = grid.level(lower).links[Way::Up as usize].crossings[lower.stop as usize];
        rises.then(|| [lower, grid.through_via(lower, Way::Up)])
    }));
    steps.retain(|&[lo, hi]| pen.space.is_passable(0, lo, hi));
    let taps = taps(pen, wiring);
    let nodes = distinct(
        steps.iter().flatten().copied().chain(taps.iter().map(|&(_, node)| node)).collect(),
    );
    let number = |node: Node| pen.pins.len() + nodes.partition_point(|&other| other < node);
    let mut sets = DisjointSets::new(pen.pins.len() + nodes.len());
    // No branch has been proven at this time.
    let mut tree = Tree { clock: 1, ..Tree::default() };
    for step in steps.into_iter().filter(|&[lo, hi]| sets.union(number(lo), number(hi))) {
        tree.branches.push(Branch::new(step, [None; 2]));
    }
    for (tap, node) in taps {
        if sets.union(pen.pins[tap.pin()].group as usize, number(node)) {
            tree.branches.push(Branch::new([node], [Some(tap), None]));
        }
    }
    tree.straighten();
    tree
}

fn wire_steps(grid: &Grid, wire: &Wire) -> Vec<[Node; 2]> {
    let Some(level) = grid.level_of(wire.layer) else { return Vec::new() };
    let (lines, axis) = (&grid.levels[level], wire.axis());
    let coords = if axis == lines.axis { &lines.stops } else { &lines.tracks };
    let positions = &coords[coords.within(Rect::spanning(wire.from, wire.to).span(axis))];
    let node = |at| grid.node(level, Point::on(axis, at, wire.from[axis.other()]));
    positions.windows(2).filter_map(|pair| Some([node(pair[0])?, node(pair[1])?])).collect()
}

/// The access candidates all of whose shapes the wiring has, each with its vertex.
fn taps(pen: Pen, wiring: &Wiring) -> Vec<(Tap, Node)> {
    let (grid, tech) = (&pen.space.grid, &pen.space.design.tech);
    let all: Vec<_> = wiring.rects(tech).map(|(shape, _)| shape).collect();
    let mut taps = Vec::new();
    for (index, pin) in pen.pins.iter().enumerate() {
        let extent = pin.extent();
        let near: Vec<_> = all.iter().filter(|shape| shape.rect.touches(extent)).collect();
        let is_drawn = |shape: LayerRect| {
            near.iter().any(|old| {
                old.layer == shape.layer && old.rect.contains(shape.rect.shifted(pin.origin))
            })
        };
        for (number, candidate) in pin.candidates() {
            if candidate.wiring.rects(tech).all(|(shape, _)| is_drawn(shape)) {
                let vertex = grid.node(candidate.level as usize, candidate.vertex + pin.origin);
                taps.extend(vertex.map(|node| (Tap::new(index, number), node)));
            }
        }
    }
    taps
}
