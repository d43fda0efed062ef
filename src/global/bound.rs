//! A lower bound on the cost of every routing without overflow.
//!
//! Give each unit of capacity any price. A routing that fits pays at most the price of all
//! capacity, so its cost is at least that of each net's cheapest tree with tolls, less that price.
//! The cheapest tree is in turn bounded by dual ascent.

use super::rents::Rents;
use super::solver::Solvers;
use super::tuning::{MOST_VERTICES, WINDOW_LAYERS};
use super::{Direction, Edge, Graph, Net, Tile};
use crate::base::{PerThread, par_map};
use crate::geom::{Axis, Point, Rect};
use crate::steiner::Ascent;

/// Costs are rounded down to this part of a step.
const PARTS: f64 = 256.0;
/// What stands in for the endless cost of an edge that a net does not fit: 64 steps.
const CLOSED: u32 = 1 << 14;

/// The nets must be laid in `graph`.
pub fn lower_bound(graph: &Graph, nets: &[Net], solvers: &Solvers) -> u64 {
    let rents = Rents::new(graph, nets, solvers);
    let ascents = PerThread::new(Ascent::default);
    let trees = par_map(nets, |net| of_net(&mut ascents.own(), graph, net, &rents));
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

/// Dual ascent in a window around one net, in parts of a step.
///
/// The window's rim and top layer stand for all that lies beyond them, so they have neither tolls
/// nor closed edges. Any tree can then be pressed into the window without getting dearer.
fn of_net(ascent: &mut Ascent, graph: &Graph, net: &Net, rents: &Rents) -> u64 {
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
    ascent.start(columns * rows * layers, [layers, layers * columns, 1]);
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
        for edge in Direction::UPRIGHT.map(|direction| Edge { from, direction }) {
            if let Some(cost) =
                window.contains(Rect::at(edge.to().point())).then(|| cost(edge)).flatten()
            {
                ascent.join(index(from), edge.direction as usize, cost);
            }
        }
    }
    plain.max(ascent.ascend(&net.pins.iter().map(|&pin| index(pin)).collect::<Vec<_>>()))
}
