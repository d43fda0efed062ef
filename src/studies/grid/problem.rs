//! A grid problem as a graph and nets.

use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::Arc;

use ripup_parsers::grid::{self, Problem};
use rustc_hash::FxHashMap;

use crate::base::par_map;
use crate::geom::Axis;
use crate::global::{Amount, Edge, Graph, Layer, Net, Tile};

/// The parser's bounds on the grid keep these in range.
fn tile(grid::Tile { column, row, layer }: grid::Tile) -> Tile {
    Tile { x: column as u16, y: row as u16, layer: layer as u8 }
}

/// A via and a step along an axis each cost `unit`.
pub fn graph(problem: &Problem, unit: u32) -> Graph<'static> {
    let usual = problem.layers.iter().map(|it| [it.horizontal_capacity, it.vertical_capacity]);
    let usual: Vec<_> = usual.collect();
    let mut has_room: Vec<_> = usual.iter().map(|both| both.map(|room| room > 0)).collect();
    let mut adjusted = FxHashMap::default();
    for &grid::Adjustment { between: [from, to], capacity, .. } in &problem.adjustments {
        let axis = if from.row == to.row { Axis::X } else { Axis::Y };
        adjusted.insert(Edge::step(tile(from), axis), capacity);
        has_room[from.layer as usize][axis as usize] |= capacity > 0;
    }
    // Where no layer has room along an axis, all must serve, or nets would stay open.
    let nowhere = [0, 1].map(|axis| has_room.iter().all(|layer| !layer[axis]));
    let layers = has_room.iter().map(|has_room| Layer {
        steps: [0, 1].map(|axis| (has_room[axis] || nowhere[axis]).then_some(unit)),
        via: unit,
    });
    let given = move |step: Edge| {
        let usual = usual[usize::from(step.from.layer)][step.direction as usize];
        adjusted.get(&step).copied().unwrap_or(usual)
    };
    Graph::new(problem.columns as u16, problem.rows as u16, layers.collect(), move |step| {
        if step.direction.is_diagonal() { diagonal_capacity(step, &given) } else { given(step) }
    })
}

/// A diagonal passes the corner of four tiles. It has the tracks of the narrower of the two steps
/// there that run in its partner's direction, less because diagonals lie closer together.
fn diagonal_capacity(step: Edge, given: impl Fn(Edge) -> Amount) -> Amount {
    let (direction, Edge { from, .. }) = (step.direction.partner(), step);
    let beside = [from, step.to().moved(direction, -1)].map(|from| given(Edge { from, direction }));
    (f64::from(beside[0].min(beside[1])) * FRAC_1_SQRT_2) as Amount
}

pub fn nets(problem: &Problem) -> Vec<Net> {
    let mut demands = FxHashMap::<u32, Arc<[Amount]>>::default();
    for &grid::Net { width, .. } in &problem.nets {
        let by_layer = problem.layers.iter().map(|layer| layer.width.max(width) + layer.spacing);
        demands.entry(width).or_insert_with(|| by_layer.collect());
    }
    let net = |net: &grid::Net| {
        let pins = net.pins.iter().copied().map(tile).map(|pin| (pin, pin.point()));
        Net::new(pins.collect(), demands[&net.width].clone())
    };
    par_map(&problem.nets, net)
}
