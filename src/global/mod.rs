//! Global routing: for each net, the tiles and layers that its wires should use.
//!
//! [`solve`] knows only a [`Graph`] of tiles and [`Net`]s on it. It shares the edges among the nets
//! by prices, rounds the result, and negotiates away what overflow is left.

mod bound;
mod chip;
mod graph;
mod grid;
mod layering;
mod maze;
mod negotiate;
mod net;
mod pattern;
mod rents;
mod sharing;
mod shortage;
mod solver;
mod table;
mod terrain;
#[cfg(test)]
mod tests;
mod tile;
mod tree;

pub use chip::{Congestion, GlobalOptions, GlobalReport, Plan, Shortage, reserves, route_globally};
pub use grid::{GridReport, route_grid};
#[cfg(feature = "bench")]
pub use layering::seeded::{Figures, compare_layerings};

use crate::base::Halt;
use graph::Graph;
use net::{Net, Route};
use rayon::prelude::*;
use solver::{Solver, Solvers};
use tile::{Amount, Edge};

/// A net is long if it takes this many steps for each pin.
const LONG_STEPS: usize = 8;
/// The patience of negotiation in a full channel, where a detailed router can mend no overflow.
const CHANNEL_PATIENCE: u32 = 10;

/// How hard to try.
#[derive(Clone, Copy)]
struct Effort<'a> {
    /// The most phases of resource sharing.
    phases: u32,
    /// Negotiation ends after this many rounds without a gain.
    patience: u32,
    /// Whether to prove [`Solution::lower_bound`].
    bound: bool,
    /// Once this holds, the routes are taken as they are.
    halt: &'a Halt,
}

struct Solution {
    /// One for each net. Their usage stays in the graph.
    routes: Vec<Route>,
    /// Of all steps and vias.
    cost: u64,
    /// The edges that carry more than their capacity, and how much more.
    overflow: Vec<(Edge, Amount)>,
    /// No routing of these nets on this graph without overflow costs less.
    lower_bound: Option<u64>,
    /// A proof that every routing has overflow, if one was found.
    shortage: Option<shortage::Shortage>,
}

/// Connects every net. Some layer of `graph` must allow each axis along which pins differ.
fn solve(graph: &mut Graph, nets: &[Net], mut effort: Effort) -> Solution {
    graph.halt = effort.halt.clone();
    let solvers = Solvers::new(Solver::default);
    let mut routes = sharing::share(graph, nets, &solvers, effort);
    if graph.limit.is_some() && has_full_channel(graph, nets, &routes) {
        graph.widen();
        effort.patience = effort.patience.max(CHANNEL_PATIENCE);
    }
    negotiate::negotiate(graph, nets, &mut routes, &solvers, effort);
    let overflow = graph.overflow();
    Solution {
        cost: routes.iter().map(|route| graph.cost(route.edges())).sum(),
        lower_bound: effort.bound.then(|| bound::lower_bound(graph, nets, &solvers)),
        shortage: shortage::find(graph, nets, &overflow),
        overflow,
        routes,
    }
}

/// Whether the nets that overflow are long. They have few ends, and so can fill every track.
fn has_full_channel(graph: &Graph, nets: &[Net], routes: &[Route]) -> bool {
    let is_full =
        |step: Edge| graph.resource(step).capacity > 0 && graph.resource(step).overflow() > 0;
    let full = nets.par_iter().zip(routes).filter(|(_, route)| route.steps().any(is_full));
    let is_long: Vec<_> =
        full.map(|(net, route)| route.steps().count() >= LONG_STEPS * net.pins.len()).collect();
    2 * is_long.iter().filter(|&&is_long| is_long).count() > is_long.len()
}
