//! The ways through a bit's wiring from its driver to its sinks, from geometry alone.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bit::Bit;
use crate::base::distinct;
use crate::design::{Design, LayerId, LayerRect, Wiring};
use crate::geom::{Point, Rect};

/// The end of a wire, or one side of a via.
#[derive(Clone, Copy)]
pub struct Knot {
    pub layer: LayerId,
    pub at: Point,
    /// The knot before it on the way from the driver.
    pub parent: Option<usize>,
    /// The index of the movable wire that leads here from there.
    pub wire: Option<usize>,
    /// Both from the driver.
    pub length: i64,
    pub vias: i64,
}

pub struct Trace {
    pub knots: Vec<Knot>,
    /// By sink: its knot, unless the wiring does not reach it.
    pub sinks: Vec<Option<usize>>,
}

/// By knot: each neighbour, and the movable wire that leads to it.
type Links = Vec<Vec<(usize, Option<usize>)>>;

impl Trace {
    /// `wiring` stands in place of the net's movable wiring.
    pub fn new(design: &Design, bit: &Bit, wiring: &Wiring) -> Trace {
        let (tech, [fixed, special]) = (&design.tech, design.nets[bit.net].immovable());
        let wires = || wiring.wires.iter().chain(&fixed.wires).chain(&special.wires);
        let vias = wiring.vias.iter().chain(&fixed.vias).chain(&special.vias).map(|placed| {
            [tech.vias[placed.via].bottom, tech.vias[placed.via].top].map(|it| (it, placed.at))
        });
        let ends = wires().map(|wire| [wire.from, wire.to].map(|at| (wire.layer, at)));
        let places = distinct(ends.chain(vias.clone()).flatten().collect());
        let index = |place: (LayerId, Point)| places.partition_point(|&other| other < place);
        let inside = |layer: LayerId, rect: Rect| {
            let near = index((layer, rect.lo))..index((layer, rect.hi + Point::new(0, 1)));
            Vec::from_iter(near.filter(|&knot| rect.contains(Rect::at(places[knot].1))))
        };
        let mut links: Links = vec![Vec::new(); places.len()];
        let mut chain = |knots: &[usize], wire: Option<usize>| {
            for pair in knots.windows(2) {
                links[pair[0]].push((pair[1], wire));
                links[pair[1]].push((pair[0], wire));
            }
        };
        for (number, wire) in wires().enumerate() {
            let knots = inside(wire.layer, Rect::spanning(wire.from, wire.to));
            chain(&knots, (number < wiring.wires.len()).then_some(number));
        }
        vias.for_each(|sides| chain(&sides.map(index), None));
        let on_pins = bit.pins.iter().map(|pin| {
            let near =
                |it: LayerRect| inside(it.layer, it.rect.grown(tech.layers[it.layer].width / 2));
            Vec::from_iter(design.terminal_shapes(pin.terminal).flat_map(near))
        });
        let on_pins: Vec<_> = on_pins.collect();
        // Wiring may go on from another part of a pin.
        on_pins.iter().for_each(|knots| chain(knots, None));
        let knots = shortest_ways(&places, &links, &on_pins[0]);
        let sinks = on_pins[1..].iter().map(|own| {
            let reached = own.iter().copied().filter(|&knot| knots[knot].length < i64::MAX);
            reached.min_by_key(|&knot| (knots[knot].length, knots[knot].vias))
        });
        Trace { sinks: sinks.collect(), knots }
    }

    /// The knot at a sink, if the bit has that sink and reaches it.
    pub fn sink(&self, sink: usize) -> Option<&Knot> {
        Some(&self.knots[(*self.sinks.get(sink)?)?])
    }

    /// The knots from a sink back to the driver.
    pub fn way_back(&self, sink: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.sinks[sink], |&knot| self.knots[knot].parent)
    }
}

fn shortest_ways(places: &[(LayerId, Point)], links: &Links, sources: &[usize]) -> Vec<Knot> {
    let far =
        |&(layer, at)| Knot { layer, at, parent: None, wire: None, length: i64::MAX, vias: 0 };
    let mut knots: Vec<_> = places.iter().map(far).collect();
    let mut queue: BinaryHeap<_> =
        sources.iter().map(|&to| Reverse((0, 0, to, None, None))).collect();
    while let Some(Reverse((length, vias, index, parent, wire))) = queue.pop() {
        if knots[index].length < i64::MAX {
            continue;
        }
        let knot = Knot { parent, wire, length, vias, ..knots[index] };
        knots[index] = knot;
        queue.extend(links[index].iter().map(|&(next, wire)| {
            let length = length + i64::from(knot.at.distance(knots[next].at));
            let vias = vias + i64::from(knot.layer != knots[next].layer);
            Reverse((length, vias, next, Some(index), wire))
        }));
    }
    knots
}

/// By sink: the lengths of wire to it in the shortest and in the longest bit.
pub fn extremes(traces: &[Trace]) -> Vec<[i64; 2]> {
    let sinks = traces.iter().map(|trace| trace.sinks.len()).max().unwrap_or(0);
    let of_sink = |sink| {
        let lengths = || traces.iter().filter_map(move |trace| Some(trace.sink(sink)?.length));
        [lengths().min().unwrap_or(0), lengths().max().unwrap_or(0)]
    };
    (0..sinks).map(of_sink).collect()
}

/// How much shorter than the longest of them `lengths` are, in all.
pub fn deviation(lengths: impl Iterator<Item = i64>) -> i64 {
    let add = |(count, sum, most), length| (count + 1, sum + length, i64::max(most, length));
    let (count, sum, most) = lengths.fold((0, 0, 0), add);
    count * most - sum
}
