//! A route as a tree in the plane, rooted at its driver, with a layer for each step.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Sink, StepRc, Timed};
use crate::geom::{Axis, Point};
use crate::global::{Direction, Edge, Graph, Net, Route, Tile, Toll};

/// The slew from 10% to 90% that a wire adds, over its Elmore delay: ln 9.
const SLEW: f32 = 2.197;
/// No sink's multiplier starts below this share of the highest, so that its slew can raise it.
const LEAST_WEIGHT: f32 = 0.02;

/// The lowest and the highest of some layers.
type Stack = (usize, usize);

pub struct Flat {
    pub net: usize,
    resistance: f32,
    price: f32,
    /// Breadth first.
    knots: Vec<Knot>,
    taps: Vec<Tap>,
}

/// A tile of the plane, and the *piece* that leads to it from its parent.
#[derive(Clone, Default)]
struct Knot {
    at: Point,
    parent: usize,
    children: Range<usize>,
    /// Of the piece; at the root, of the driver.
    layer: usize,
    /// The layers with a pin.
    pins: Option<Stack>,
    /// The capacitance, and the sum of the sinks' multipliers, from here on.
    load: f32,
    weight: f32,
    /// What a unit of capacitance here costs, through the resistance before it.
    sensitivity: f32,
    /// From the driver's output.
    delay: f32,
}

struct Tap {
    sink: Sink,
    knot: usize,
    /// Its share of the net's price, and a factor on that while its slew is too high.
    share: f32,
    boost: f32,
    delay: f32,
}

impl Flat {
    /// None if the route has no step, or misses a pin.
    pub fn new(net: &Net, route: &Route, timed: &Timed) -> Option<Flat> {
        let mut links = FxHashMap::<Point, SmallVec<[(Point, u8); 4]>>::default();
        for step in route.steps() {
            let (from, to) = (step.from.point(), step.to().point());
            links.entry(from).or_default().push((to, step.from.layer));
            links.entry(to).or_default().push((from, step.from.layer));
        }
        let (at, layer) = (timed.driver.point(), timed.driver.layer.into());
        let mut knots = vec![Knot { at, layer, ..Knot::default() }];
        let (mut indices, mut parent) = (FxHashMap::from_iter([(at, 0)]), 0);
        while parent < knots.len() {
            let first = knots.len();
            for &(at, layer) in links.get(&knots[parent].at)? {
                if *indices.entry(at).or_insert(knots.len()) == knots.len() {
                    knots.push(Knot { at, parent, layer: layer.into(), ..Knot::default() });
                }
            }
            knots[parent].children = first..knots.len();
            parent += 1;
        }
        for pin in &net.pins {
            let (pins, layer) = (&mut knots[*indices.get(&pin.point())?].pins, pin.layer.into());
            *pins = Some(pins.map_or((layer, layer), |(lo, hi)| (lo.min(layer), hi.max(layer))));
        }
        let taps = timed.sinks.iter().map(|&sink| {
            let (knot, share) = (*indices.get(&sink.tile.point())?, sink.weight.max(LEAST_WEIGHT));
            Some(Tap { sink, knot, share, boost: 1.0, delay: 0.0 })
        });
        let Timed { net, resistance, price, .. } = *timed;
        Some(Flat { net, resistance, price, knots, taps: taps.collect::<Option<_>>()? })
    }

    pub fn pieces(&self) -> Range<usize> {
        1..self.knots.len()
    }

    /// The step that a piece would take on `layer`.
    pub fn step(&self, knot: usize, layer: usize) -> Edge {
        let (from, to) = (self.knots[self.knots[knot].parent].at, self.knots[knot].at);
        Edge::step(Tile::at(from.min(to), layer), if from.y == to.y { Axis::X } else { Axis::Y })
    }

    pub fn own_step(&self, knot: usize) -> Edge {
        self.step(knot, self.knots[knot].layer)
    }

    /// Returns whether that is a change.
    pub fn set_layer(&mut self, knot: usize, layer: usize) -> bool {
        std::mem::replace(&mut self.knots[knot].layer, layer) != layer
    }

    pub fn route(&self, net: &Net) -> Route {
        let mut edges: Vec<_> = self.pieces().map(|knot| self.own_step(knot)).collect();
        for (index, knot) in self.knots.iter().enumerate() {
            let (low, high) = self.stack(index, |other| self.knots[other].layer);
            let via = |layer| Edge { from: Tile::at(knot.at, layer), direction: Direction::Up };
            edges.extend((low..high).map(via));
        }
        Route::within(&mut edges, &net.pins)
    }

    /// The layers that the vias at a knot span, given the layer of each piece.
    fn stack(&self, index: usize, layer_of: impl Fn(usize) -> usize) -> Stack {
        let knot = &self.knots[index];
        let layers = knot.children.clone().chain([index]).map(layer_of);
        layers.fold(knot.pins.unwrap_or((usize::MAX, 0)), |(lo, hi), at| (lo.min(at), hi.max(at)))
    }

    /// By sink, as of the last analysis.
    pub fn slews(&self) -> impl Iterator<Item = f32> {
        self.delays().map(|delay| SLEW * delay)
    }

    /// By sink, from the driver's output, as of the last analysis.
    pub fn delays(&self) -> impl Iterator<Item = f32> {
        self.taps.iter().map(|tap| tap.delay)
    }

    /// Shifts the price towards the slowest sinks, and raises it for those with too high a slew.
    pub fn update_multipliers(&mut self, slew_limit: f32) {
        let slowest = self.delays().fold(f32::MIN_POSITIVE, f32::max);
        for tap in &mut self.taps {
            tap.share *= (tap.delay / slowest).max(LEAST_WEIGHT).sqrt();
            let excess = SLEW * tap.delay / slew_limit.max(f32::MIN_POSITIVE);
            tap.boost = (tap.boost * excess.sqrt()).max(1.0);
        }
        let sum: f32 = self.taps.iter().map(|tap| tap.share).sum();
        self.taps.iter_mut().for_each(|tap| tap.share /= sum);
    }

    fn capacitance(&self, graph: &Graph, rc: &[StepRc], knot: usize, layer: usize) -> f32 {
        let resource = graph.resource(self.step(knot, layer));
        let load = (resource.usage() as f32 / resource.capacity.max(1) as f32).min(1.0);
        rc[layer].capacitance * (1.0 + rc[layer].crowding * load * load)
    }

    /// Finds loads from the sinks up, and Elmore delays from the driver down.
    pub fn analyse(&mut self, graph: &Graph, rc: &[StepRc]) {
        self.knots.iter_mut().for_each(|knot| (knot.load, knot.weight) = (0.0, 0.0));
        for tap in &self.taps {
            self.knots[tap.knot].load += tap.sink.load;
            self.knots[tap.knot].weight += self.price * tap.share * tap.boost;
        }
        let mut wires = vec![0.0; self.knots.len()];
        for index in self.pieces().rev() {
            let Knot { parent, layer, load, weight, .. } = self.knots[index];
            wires[index] = self.capacitance(graph, rc, index, layer);
            self.knots[parent].load += load + wires[index];
            self.knots[parent].weight += weight;
        }
        self.knots[0].sensitivity = self.resistance * self.knots[0].weight;
        for index in self.pieces() {
            let Knot { layer, delay, sensitivity, .. } = self.knots[self.knots[index].parent];
            let (knot, own) = (&mut self.knots[index], wires[index]);
            let (vias, wire) = (via_resistance(rc, layer, knot.layer), rc[knot.layer].resistance);
            knot.delay = delay + vias * (own + knot.load) + wire * (own / 2.0 + knot.load);
            knot.sensitivity = sensitivity + (vias + wire) * knot.weight;
        }
        for tap in &mut self.taps {
            let knot = &self.knots[tap.knot];
            let vias = via_resistance(rc, knot.layer, tap.sink.tile.layer.into());
            tap.delay = knot.delay + vias * tap.sink.load;
        }
    }

    /// What a piece costs on `layer` if the loads stay as they are.
    fn wire_cost(&self, graph: &Graph, rc: &[StepRc], index: usize, layer: usize) -> f32 {
        let Some(cost) = graph.edge_cost(self.step(index, layer)) else { return f32::INFINITY };
        let (knot, own) = (&self.knots[index], self.capacitance(graph, rc, index, layer));
        cost as f32
            + knot.weight * rc[layer].resistance * (own / 2.0 + knot.load)
            + self.knots[knot.parent].sensitivity * own
    }

    /// The priced delay of the vias that lead into a piece.
    fn entry_cost(&self, rc: &[StepRc], index: usize, from: usize, to: usize) -> f32 {
        self.knots[index].weight * self.knots[index].load * via_resistance(rc, from, to)
    }

    /// What a piece and the vias at its ends cost on `layer`, if all other pieces stay.
    pub fn move_cost(&self, graph: &Graph, rc: &[StepRc], index: usize, layer: usize) -> f32 {
        let layer_of = |other: usize| if other == index { layer } else { self.knots[other].layer };
        let vias = [self.knots[index].parent, index].map(|end| {
            let (low, high) = self.stack(end, layer_of);
            let entry = |child| self.entry_cost(rc, child, layer_of(end), layer_of(child));
            graph.climb(low, high) + self.knots[end].children.clone().map(entry).sum::<f32>()
        });
        self.wire_cost(graph, rc, index, layer) + vias[0] + vias[1]
    }

    /// Takes the cheapest layers for the loads of the last analysis, by dynamic programming.
    pub fn choose_layers(&mut self, graph: &Graph, rc: &[StepRc], toll: impl Toll) {
        let layers = graph.layers.len();
        // By knot and layer of its piece: the cost from the piece on, and the stack that gives it.
        let mut table = vec![(f32::INFINITY, (0, 0)); self.knots.len() * layers];
        let best =
            |table: &[(f32, Stack)], flat: &Flat, child: usize, from: usize, (low, high): Stack| {
                let cost =
                    |to: usize| table[child * layers + to].0 + flat.entry_cost(rc, child, from, to);
                let options = (low..=high).map(|to| (cost(to), to));
                options.fold((f32::INFINITY, low), |a, b| if b.0 < a.0 { b } else { a })
            };
        for (index, knot) in self.knots.iter().enumerate().rev() {
            for layer in 0..layers {
                let own = if index == 0 { 0.0 } else { self.wire_cost(graph, rc, index, layer) };
                if own.is_infinite() {
                    continue;
                }
                let own = own + if index == 0 { 0.0 } else { toll(self.step(index, layer)) };
                let (lowest, highest) = knot.pins.unwrap_or((layer, layer));
                let highs = |low| (highest.max(layer)..layers).map(move |high| (low, high));
                for stack in (0..=lowest.min(layer)).flat_map(highs) {
                    let onward = |child| best(&table, self, child, layer, stack).0;
                    let onward: f32 = knot.children.clone().map(onward).sum();
                    let cost = own + graph.climb(stack.0, stack.1) + onward;
                    if cost < table[index * layers + layer].0 {
                        table[index * layers + layer] = (cost, stack);
                    }
                }
            }
        }
        if table[self.knots[0].layer].0.is_infinite() {
            return;
        }
        for index in self.pieces() {
            let (parent, from) =
                (self.knots[index].parent, self.knots[self.knots[index].parent].layer);
            self.knots[index].layer =
                best(&table, self, index, from, table[parent * layers + from].1).1;
        }
    }
}

fn via_resistance(rc: &[StepRc], a: usize, b: usize) -> f32 {
    rc[a.min(b)..a.max(b)].iter().map(|layer| layer.via_resistance).sum()
}
