//! The ISPD grid problems, and the contests' result format.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use ripup_parsers::grid::{self, Problem};
use rustc_hash::FxHashMap;

use crate::base::{Error, par_map};
use crate::geom::Axis;
use crate::global::{Amount, Budget, Direction, Edge, Graph, Layer, Net, Route, Tile, solve};
use crate::io::{Source, locate, write_atomically};

/// The figures by which the ISPD 2008 contest ranks a routing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GridReport {
    /// How many nets were routed.
    pub nets: usize,
    /// The tile edges crossed, and one for each layer that a via climbs.
    pub length: u64,
    /// Usage beyond capacity, summed over all edges, in the unit of the capacities.
    pub overflow: u64,
    /// The most on one edge.
    pub max_overflow: u32,
}

/// Routes a problem in the ISPD 2007/2008 format or the 1998 form, and writes the result in the
/// contests' format. Every net is connected, even if that takes overflow.
pub fn route_grid(
    problem: impl AsRef<Path>,
    output: impl AsRef<Path>,
) -> Result<GridReport, Error> {
    let source = Source::read(problem.as_ref())?;
    let problem = grid::parse(&source.text).map_err(|error| locate(&error, [&source]))?;
    // Capacities are exact here, so spreading the wires in further phases would only add length.
    let budget = Budget { phases: 1, patience: 40, bound: false };
    let solution = solve(&mut graph(&problem), &nets(&problem), budget);
    write_atomically(output.as_ref(), |out| write(out, &problem, &solution.routes))?;
    let overflows = || solution.overflow.iter().map(|&(_, amount)| amount);
    Ok(GridReport {
        nets: problem.nets.len(),
        length: solution.cost,
        overflow: overflows().map(u64::from).sum(),
        max_overflow: overflows().max().unwrap_or(0),
    })
}

/// The parser's bounds on the grid keep these in range.
fn tile(grid::Tile { column, row, layer }: grid::Tile) -> Tile {
    Tile { x: column as u16, y: row as u16, layer: layer as u8 }
}

fn graph(problem: &Problem) -> Graph<'static> {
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
        steps: [0, 1].map(|axis| (has_room[axis] || nowhere[axis]).then_some(1)),
        via: 1,
    });
    Graph::new(problem.columns as u16, problem.rows as u16, layers.collect(), move |step| {
        let usual = usual[usize::from(step.from.layer)][step.direction as usize];
        adjusted.get(&step).copied().unwrap_or(usual)
    })
}

fn nets(problem: &Problem) -> Vec<Net> {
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

fn write(out: &mut dyn Write, problem: &Problem, routes: &[Route]) -> io::Result<()> {
    let center = |axis: usize, line: u16| {
        let size = i64::from(problem.tile_size[axis]);
        i64::from(problem.origin[axis]) + i64::from(line) * size + size / 2
    };
    for (net, route) in problem.nets.iter().zip(routes) {
        let segments = segments(route);
        writeln!(out, "{} {} {}", net.name, net.id, segments.len())?;
        for ends in segments {
            let [(x0, y0, z0), (x1, y1, z1)] =
                ends.map(|end| (center(0, end.x), center(1, end.y), end.layer + 1));
            writeln!(out, "({x0},{y0},{z0})-({x1},{y1},{z1})")?;
        }
        writeln!(out, "!")?;
    }
    Ok(())
}

/// The ends of each straight wire and each via stack.
fn segments(route: &Route) -> Vec<[Tile; 2]> {
    let goes_on = |from: Tile, direction: Direction| route.contains(Edge { from, direction });
    let is_first = |edge: &&Edge| !goes_on(edge.from.moved(edge.direction, -1), edge.direction);
    let segment = |&Edge { from, direction }: &Edge| {
        let mut end = from;
        while goes_on(end, direction) {
            end = end.moved(direction, 1);
        }
        [from, end]
    };
    route.edges().iter().filter(is_first).map(segment).collect()
}
