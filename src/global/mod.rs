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
mod tree;

pub use chip::{Congestion, GlobalOptions, GlobalReport, Plan, Shortage, reserves, route_globally};
pub use grid::{GridReport, route_grid};
#[cfg(feature = "bench")]
pub use layering::seeded::{Figures, compare_layerings};

use crate::halt::Halt;
use graph::{Amount, Edge, Graph};
use net::{Net, Route};
use solver::Solvers;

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
fn solve(graph: &mut Graph, nets: &[Net], effort: Effort) -> Solution {
    let solvers = Solvers::new();
    let mut routes = sharing::share(graph, nets, &solvers, effort);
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
