//! What lies on each track, and what a bus pays for pushing ordinary nets off it.

use rustc_hash::FxHashMap;

use crate::design::{NetId, Owner};
use crate::geom::{Dbu, Point, Rect, Span};
use crate::global::{Edge, Plan, Tile};

/// What a step costs beyond its length where ordinary nets would fill its edge, in steps.
const CROWDING: f32 = 0.5;

pub struct Tracks<'a> {
    pub plan: &'a Plan<'a>,
    /// By level and place, once a backbone has looked at it.
    known: FxHashMap<(usize, Dbu), Track>,
}

pub struct Track {
    /// Fixed shapes, kept wiring and the bits so far, each with its net.
    taken: Vec<(Span, Option<NetId>)>,
    /// By tile: the tolls of the steps before it.
    tolls: Vec<i64>,
}

impl<'a> Tracks<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        Tracks { plan, known: FxHashMap::default() }
    }

    /// How much of `span` is not free for `net`, and the tolls along it.
    pub fn hindrance(&mut self, level: usize, at: Dbu, span: Span, net: NetId) -> (i64, i64) {
        let (tiling, axis) = (&self.plan.tiling, self.plan.space.grid.levels[level].axis);
        let [first, last] =
            [span.lo, span.hi].map(|end| tiling.locate(Point::on(axis, end, at))[axis]);
        let track = self.track(level, at);
        let others = track.taken.iter().filter(|(_, owner)| *owner != Some(net));
        let blocked = others.map(|&(other, _)| overlap(span, other)).sum();
        (blocked, track.tolls[last as usize] - track.tolls[first as usize])
    }

    pub fn take(&mut self, level: usize, at: Dbu, span: Span, net: NetId) {
        let end_gap = self.plan.space.grid.levels[level].pitch;
        self.track(level, at).taken.push((span.grown(end_gap), Some(net)));
    }

    fn track(&mut self, level: usize, at: Dbu) -> &mut Track {
        self.known.entry((level, at)).or_insert_with(|| Track::new(self.plan, level, at))
    }
}

impl Track {
    fn new(plan: &Plan, level: usize, at: Dbu) -> Track {
        let (space, graph) = (plan.space, &plan.graph);
        let (axis, layer) = (space.grid.levels[level].axis, space.grid.levels[level].layer);
        // A wire needs about its own width of space. The detailed router knows better.
        let reach = 3 * space.design.tech.layers[layer].width / 2;
        let strip = Rect::on(axis, space.design.die.span(axis), Span::new(at, at).grown(reach - 1));
        let mut taken = Vec::new();
        space.fixed.visit(layer, strip, |shape| {
            let owner = if let Owner::Net(net) = shape.owner { Some(net) } else { None };
            taken.push((shape.rect.span(axis).grown(reach), owner));
        });
        space.movable.visit(layer, strip, |net, piece| {
            taken.push((piece.rect.span(axis).grown(reach), Some(net)));
        });
        let row = plan.tiling.locate(Point::on(axis, 0, at))[axis.other()];
        let mut tolls = vec![0];
        for along in 0..plan.tiling.all().hi[axis] {
            let step =
                graph.resource(Edge::step(Tile::at(Point::on(axis, along, row), level), axis));
            let load = ((step.usage() + 1) as f32 / (step.capacity + 1) as f32).min(1.0);
            tolls.push(tolls[along as usize] + (graph.unit() * CROWDING * load) as i64);
        }
        Track { taken, tolls }
    }
}

pub fn overlap(a: Span, b: Span) -> i64 {
    i64::from((a.hi.min(b.hi) - a.lo.max(b.lo)).max(0))
}
