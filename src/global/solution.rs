//! From nets on a graph to their routes.

use super::solver::{Solver, Solvers};
use super::tuning::{CHANNEL_PATIENCE, LONG_STEPS};
use super::{Amount, Budget, Edge, Graph, Net, Route, bound, negotiate, sharing, shortage};
use crate::base::par_flat_map;

#[derive(Default)]
pub struct Solution {
    /// One for each net. Their usage stays in the graph.
    pub routes: Vec<Route>,
    /// Of all steps and vias.
    pub cost: u64,
    /// The edges that carry more than their capacity, and how much more.
    pub overflow: Vec<(Edge, Amount)>,
    /// No routing of these nets on this graph without overflow costs less.
    pub lower_bound: Option<u64>,
    /// A proof that every routing has overflow, if one was found.
    pub shortage: Option<shortage::Shortage>,
}

/// Connects every net. Some layer of `graph` must allow each axis along which pins differ.
pub fn solve(graph: &mut Graph, nets: &[Net], mut budget: Budget) -> Solution {
    let solvers = Solvers::new(Solver::default);
    let mut routes = sharing::share(graph, nets, &solvers, budget);
    if graph.limit.is_some() && has_full_channel(graph, nets, &routes) {
        graph.widen();
        budget.patience = budget.patience.max(CHANNEL_PATIENCE);
    }
    negotiate::negotiate(graph, nets, &mut routes, &solvers, budget);
    let overflow = graph.overflow();
    Solution {
        cost: routes.iter().map(|route| graph.cost(route.edges())).sum(),
        lower_bound: budget.bound.then(|| bound::lower_bound(graph, nets, &solvers)),
        shortage: shortage::find(graph, nets, &overflow),
        overflow,
        routes,
    }
}

/// Whether the nets that overflow are long. They have few ends, and so can fill every track.
fn has_full_channel(graph: &Graph, nets: &[Net], routes: &[Route]) -> bool {
    let is_full =
        |step: Edge| graph.resource(step).capacity > 0 && graph.resource(step).overflow() > 0;
    let is_long = par_flat_map(nets.iter().zip(routes), |(net, route)| {
        route.steps().any(is_full).then(|| route.steps().count() >= LONG_STEPS * net.pins.len())
    });
    2 * is_long.iter().filter(|&&is_long| is_long).count() > is_long.len()
}
