//! The last pass: each net takes any shorter shape that fits. A draft forks only where its legs
//! overlap, and a search for one branch leaves the forks where they are.

use crate::base::par_map;
use crate::global::solver::Solvers;
use crate::global::{Edge, Graph, Net, Reach, Route, Toll};

const SEARCH: Reach = Reach { margin: 2, greed: 1.0, patience: 64 };
/// The toll of a step that does not fit, in steps.
const OVERFLOW: f32 = 4096.0;
/// The nets of a batch do not see each other's moves.
const BATCH: usize = 512;

/// `routes` are laid in `graph`.
pub fn shorten(graph: &Graph, nets: &[Net], routes: &mut [Route], solvers: &Solvers) {
    for (nets, routes) in nets.chunks(BATCH).zip(routes.chunks_mut(BATCH)) {
        let offers = par_map(nets.iter().zip(&*routes), |(net, route)| {
            let (maze, toll) = (&mut solvers.own().maze, toll(graph, net, route));
            let route = maze.improve(graph, net, route, &toll, SEARCH, |_| true);
            maze.move_forks(graph, net, &route, &toll, SEARCH)
        });
        for ((net, route), offer) in nets.iter().zip(routes).zip(offers) {
            let priced = |it: &Route| graph.priced(it.edges(), &toll(graph, net, route));
            if priced(&offer) < priced(route) {
                graph.lift(net, route);
                graph.lay(net, &offer);
                *route = offer;
            }
        }
    }
}

/// The overflow that a step adds, for a net whose `route` is laid.
fn toll<'a>(graph: &'a Graph, net: &'a Net, route: &'a Route) -> impl Toll + 'a {
    move |step: Edge| {
        let (resource, demand) = (graph.resource(step), net.demand(step));
        let usage = resource.usage() + if route.contains(step) { 0 } else { demand };
        OVERFLOW * graph.unit() * usage.saturating_sub(resource.capacity).min(demand) as f32
    }
}
