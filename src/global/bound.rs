//! A lower bound on the cost of every routing without overflow.
//!
//! Give each unit of capacity any price. A routing that fits pays at most the price of all
//! capacity, so its cost is at least that of each net's cheapest tree with tolls, less that price.
//! The cheapest tree is in turn bounded by Wong's dual ascent, which is exact for two pins.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::rents::Rents;
use super::solver::Solvers;
use super::tree::Move;
use super::tuning::{MOST_VERTICES, WINDOW_LAYERS};
use super::{Direction, Edge, Graph, Net, Tile};
use crate::base::{PerThread, par_map};
use crate::geom::{Axis, Point, Rect};

/// Costs are rounded down to this part of a step.
const PARTS: f64 = 256.0;
/// What stands in for the endless cost of an edge that a net does not fit: 64 steps.
const CLOSED: u32 = 1 << 14;
/// An arc that does not exist.
const NONE: u32 = u32::MAX;

/// The nets must be laid in `graph`.
pub fn lower_bound(graph: &Graph, nets: &[Net], solvers: &Solvers) -> u64 {
    let rents = Rents::new(graph, nets, solvers);
    let ascents = PerThread::new(Ascent::default);
    let trees = par_map(nets, |net| ascents.own().bound(graph, net, &rents));
    let trees = trees.iter().sum::<u64>() as f64 / scale(graph);
    let plain: u64 = nets.iter().map(|net| half_perimeter(graph, net)).sum();
    // Costs are whole numbers. The small term absorbs the rounding of the sums.
    plain.max((trees - rents.total() - 1e-9 * trees).ceil() as u64)
}

fn scale(graph: &Graph) -> f64 {
    PARTS / f64::from(graph.unit().max(1.0))
}

/// The cost of crossing the box around the pins once in each of the three dimensions.
fn half_perimeter(graph: &Graph, net: &Net) -> u64 {
    let lowest = net.pins.iter().map(|pin| pin.layer.into()).min().unwrap_or(0);
    let vias = graph.layers[lowest..net.highest_pin()].iter().map(|layer| u64::from(layer.via));
    let bounds = net.bounds();
    let across =
        |axis: Axis| bounds.size(axis) as u64 * u64::from(graph.least_steps[axis as usize]);
    vias.sum::<u64>() + across(Axis::X) + across(Axis::Y)
}

/// Dual ascent in a window around one net.
///
/// The window's rim and top layer stand for all that lies beyond them, so they have neither tolls
/// nor closed edges. Any tree can then be pressed into the window without getting dearer.
#[derive(Default)]
struct Ascent {
    /// By vertex and move: what is left of the cost of the arc that comes from that neighbour.
    arcs: Vec<[u32; 6]>,
    /// By move: the change in the vertex's index.
    strides: [isize; 6],
    /// By vertex: it is the root, or a pin that no other such pin reaches for free.
    is_active: Vec<bool>,
    /// By vertex; `NONE` between searches.
    distances: Vec<u32>,
    reached: Vec<usize>,
    /// The vertices at the present distance, which need no place in the queue.
    level: Vec<usize>,
    queue: BinaryHeap<Reverse<u64>>,
}

impl Ascent {
    /// In parts of a step.
    fn bound(&mut self, graph: &Graph, net: &Net, rents: &Rents) -> u64 {
        let plain = (half_perimeter(graph, net) as f64 * scale(graph)) as u64;
        let all = Rect::new(0, 0, i32::from(graph.columns) - 1, i32::from(graph.rows) - 1);
        let (bounds, rim) = (net.bounds(), net.bounds().grown(1));
        let window = rim.between(all);
        let layers = graph.layers.len().min(net.highest_pin() + 1 + WINDOW_LAYERS);
        let [columns, rows] = Axis::BOTH.map(|axis| window.size(axis) as usize + 1);
        let is_vast = columns * rows * layers > MOST_VERTICES * (columns + rows + net.pins.len());
        if bounds.lo == bounds.hi || is_vast {
            return plain;
        }
        let index = |tile: Tile| {
            let at = tile.point() - window.lo;
            (at.y as usize * columns + at.x as usize) * layers + usize::from(tile.layer)
        };
        let [x, y] = [layers, layers * columns].map(|stride| stride as isize);
        self.strides = [x, -x, y, -y, 1, -1];
        self.arcs.clear();
        self.arcs.resize(columns * rows * layers, [NONE; 6]);
        let (inner, scale) = (rim.grown(-1), scale(graph));
        let cost = |edge: Edge| {
            let is_top = usize::from(edge.from.layer) + 1 == layers && layers < graph.layers.len();
            let along = Rect::spanning(edge.from.point(), edge.to().point());
            if is_top {
                return Some(
                    (f64::from(*graph.least_steps.get(edge.direction as usize)?) * scale) as u32,
                );
            }
            let base = f64::from(graph.edge_cost(edge)?);
            if edge.is_via() || !inner.touches(along) {
                return Some((base * scale) as u32);
            }
            let (resource, demand) = (graph.resource(edge), net.demand(edge));
            let cost = ((base + rents.price(edge) * f64::from(demand)) * scale) as u32;
            Some(if demand > resource.capacity { cost.max(CLOSED) } else { cost })
        };
        let points = (window.lo.y..=window.hi.y)
            .flat_map(|y| (window.lo.x..=window.hi.x).map(move |x| Point::new(x, y)));
        for from in points.flat_map(|at| (0..layers).map(move |layer| Tile::at(at, layer))) {
            for edge in Direction::ALL.map(|direction| Edge { from, direction }) {
                if let Some(cost) =
                    window.contains(Rect::at(edge.to().point())).then(|| cost(edge)).flatten()
                {
                    self.arcs[index(from)][2 * edge.direction as usize] = cost;
                    self.arcs[index(edge.to())][2 * edge.direction as usize + 1] = cost;
                }
            }
        }
        plain.max(self.ascend(&net.pins.iter().map(|&pin| index(pin)).collect::<Vec<_>>()))
    }

    /// Every tree directed away from the first pin enters each set of vertices that holds another
    /// pin but not that one. Such sets grow around the pins, the smallest first, and each claims
    /// a part of the cost of the arcs that enter it.
    fn ascend(&mut self, pins: &[usize]) -> u64 {
        self.distances.resize(self.arcs.len().max(self.distances.len()), NONE);
        self.is_active.clear();
        self.is_active.resize(self.arcs.len(), false);
        pins.iter().for_each(|&pin| self.is_active[pin] = true);
        let mut turns: BinaryHeap<_> = pins[1..].iter().map(|&pin| Reverse((0, pin))).collect();
        let mut bound = 0;
        while let Some(Reverse((size, pin))) = turns.pop() {
            let limit = if turns.is_empty() { usize::MAX } else { 2 * size + 1 };
            let (radius, size) = self.grow(pin, limit);
            self.claim(radius);
            bound += u64::from(radius);
            match size {
                Some(size) => turns.push(Reverse((size, pin))),
                None => self.is_active[pin] = false,
            }
        }
        bound
    }

    /// Searches backwards from `pin` until it has passed `limit` vertices. Returns how far it
    /// came, and the number of vertices unless it met an active pin.
    fn grow(&mut self, pin: usize, limit: usize) -> (u32, Option<usize>) {
        self.queue.clear();
        self.level.clear();
        self.level.push(pin);
        self.reached.push(pin);
        self.distances[pin] = 0;
        let (mut radius, mut size) = (0, 0);
        loop {
            while let Some(vertex) = self.level.pop() {
                if self.is_active[vertex] && vertex != pin {
                    return (radius, None);
                }
                size += 1;
                for (&cost, stride) in self.arcs[vertex].iter().zip(self.strides) {
                    let (next, distance) =
                        (vertex.wrapping_add_signed(stride), radius.saturating_add(cost));
                    if cost == NONE || distance >= self.distances[next] {
                        continue;
                    }
                    if std::mem::replace(&mut self.distances[next], distance) == NONE {
                        self.reached.push(next);
                    }
                    match cost {
                        0 => self.level.push(next),
                        _ => self.queue.push(Reverse(u64::from(distance) << 32 | next as u64)),
                    }
                }
            }
            let Some(Reverse(entry)) = self.queue.pop() else { return (radius, None) };
            let (distance, vertex) = ((entry >> 32) as u32, entry as u32 as usize);
            if distance == self.distances[vertex] {
                if distance > radius && size >= limit {
                    return (distance, Some(size));
                }
                radius = distance;
                self.level.push(vertex);
            }
        }
    }

    /// Takes from each arc what the sets of the last search, up to `radius`, claim of it.
    fn claim(&mut self, radius: u32) {
        for &vertex in self.reached.iter().filter(|&&vertex| self.distances[vertex] < radius) {
            for way in Move::ALL.map(|way| usize::from(way.0)) {
                let cost = &mut self.arcs[vertex][way];
                if *cost != NONE {
                    let tail = self.distances[vertex.wrapping_add_signed(self.strides[way])];
                    *cost -= tail.min(radius).saturating_sub(self.distances[vertex]);
                }
            }
        }
        self.reached.drain(..).for_each(|vertex| self.distances[vertex] = NONE);
    }
}
