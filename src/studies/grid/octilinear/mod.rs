//! Global routing with diagonal steps, after the patent filing of Liu, Pei, Guo, Zheng and Chen.
//!
//! Each net is drafted as an octilinear tree. Its straight branches are laid where they fit easily,
//! and the others are searched, outward from the fullest tile. Negotiation then repays what was lent.

mod draft;
mod lending;
mod preconnect;
mod region;
mod shorten;

use crate::base::par_map;
use crate::global::solver::{Solver, Solvers};
use crate::global::{Budget, Graph, Net, Route, negotiate};
use draft::Draft;

/// The costs of a step along an axis and of a diagonal one. Their ratio is √2 within 0.01%.
pub const STEP: u32 = 70;
pub const DIAGONAL: u32 = 99;

/// Returns a route for each net, laid in `graph`.
pub fn solve(graph: &mut Graph, nets: &[Net], budget: Budget) -> Vec<Route> {
    let solvers = Solvers::new(Solver::default);
    let mut drafts = par_map(nets, |net| Draft::new(graph, net));
    let deferred = preconnect::lay_straight(graph, &mut drafts);
    region::route_outward(graph, &mut drafts, deferred, &solvers);
    let mut routes = Vec::from_iter(drafts.into_iter().map(|draft| draft.route));
    negotiate(graph, nets, &mut routes, &solvers, budget);
    shorten::shorten(graph, nets, &mut routes, &solvers);
    routes
}
