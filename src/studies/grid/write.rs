//! The contests' result format.

use std::io::{self, Write};

use ripup_parsers::grid::Problem;

use crate::global::{Direction, Edge, Route, Tile};

pub fn write(out: &mut dyn Write, problem: &Problem, routes: &[Route]) -> io::Result<()> {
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
