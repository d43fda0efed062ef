//! Pre-connection: the straight branches go first, while they leave room for the others.

use super::draft::Draft;
use crate::base::par_flat_map;
use crate::global::{Edge, Graph, Route, branches};

/// The steps of a draft between two pins or forks.
pub struct Connection {
    pub draft: usize,
    pub steps: Vec<Edge>,
}

/// Lays the straight connections that fit, the shortest first, and returns the others.
pub fn lay_straight(graph: &Graph, drafts: &mut [Draft]) -> Vec<Connection> {
    let mut connections = par_flat_map(drafts.iter().enumerate(), |(draft, own)| {
        branches(&own.route, &own.net.pins).into_iter().map(move |mut steps| {
            steps.retain(|edge| !edge.is_via());
            Connection { draft, steps }
        })
    });
    connections.sort_by_key(|connection| connection.steps.len());
    connections.retain(|Connection { draft, steps }| {
        let draft = &mut drafts[*draft];
        let is_laid = steps.iter().all(|&step| {
            let resource = graph.resource(step);
            // Diagonal tracks are the scarcer, so only the others are halved.
            let room = resource.capacity / if step.direction.is_diagonal() { 1 } else { 2 };
            step.direction == steps[0].direction
                && resource.usage() + draft.net.demand(step) <= room
        });
        match is_laid {
            true => graph.lay(draft.net, &Route::new(steps.clone())),
            false => draft.deferred.extend(steps),
        }
        !is_laid
    });
    drafts.iter_mut().for_each(|draft| draft.deferred.sort_unstable());
    connections
}
