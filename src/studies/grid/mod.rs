//! The ISPD grid problems.

mod octilinear;
mod problem;
mod write;

use std::f64::consts::SQRT_2;
use std::path::Path;

use ripup_parsers::grid;

use crate::base::Error;
use crate::global::{Budget, Graph, Route, solve};
use crate::io::{Source, locate, write_atomically};

/// Capacities are exact here, so spreading the wires in further phases would only add length.
const BUDGET: Budget = Budget { phases: 1, patience: 40, bound: false };

/// How [`route_grid_with`] routes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GridOptions {
    /// Whether wires may also run diagonally, on tracks that come on top of the problem's.
    pub octilinear: bool,
}

/// The figures by which the ISPD 2008 contest ranks a routing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GridReport {
    /// How many nets were routed.
    pub nets: usize,
    /// The tile edges crossed, one for each layer that a via climbs, and √2 for each diagonal step.
    /// The sum is rounded.
    pub length: u64,
    /// How many steps are diagonal.
    pub diagonals: u64,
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
    route_grid_with(problem, output, &GridOptions::default())
}

/// As [`route_grid`], with options.
pub fn route_grid_with(
    problem: impl AsRef<Path>,
    output: impl AsRef<Path>,
    options: &GridOptions,
) -> Result<GridReport, Error> {
    let source = Source::read(problem.as_ref())?;
    let problem = grid::parse(&source.text).map_err(|error| locate(&error, [&source]))?;
    let nets = problem::nets(&problem);
    let mut graph;
    let routes = if options.octilinear {
        graph = problem::graph(&problem, octilinear::STEP).with_diagonals(octilinear::DIAGONAL);
        octilinear::solve(&mut graph, &nets, BUDGET)
    } else {
        graph = problem::graph(&problem, 1);
        solve(&mut graph, &nets, BUDGET).routes
    };
    write_atomically(output.as_ref(), |out| write::write(out, &problem, &routes))?;
    Ok(GridReport::new(&graph, &routes))
}

impl GridReport {
    fn new(graph: &Graph, routes: &[Route]) -> GridReport {
        let edges = || routes.iter().flat_map(Route::edges);
        let diagonals = edges().filter(|edge| edge.direction.is_diagonal()).count() as u64;
        let overflows = Vec::from_iter(graph.overflow().into_iter().map(|(_, amount)| amount));
        GridReport {
            nets: routes.len(),
            length: edges().count() as u64 + (diagonals as f64 * (SQRT_2 - 1.0)).round() as u64,
            diagonals,
            overflow: overflows.iter().copied().map(u64::from).sum(),
            max_overflow: overflows.into_iter().max().unwrap_or(0),
        }
    }
}
