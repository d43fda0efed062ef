//! The deferred connections are searched in batches, as a square grows from the fullest tile.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::lending;
use super::preconnect::Connection;
use crate::base::{distinct, par_map};
use crate::geom::{Dbu, Point};
use crate::global::solver::{Solver, Solvers};
use crate::global::{Edge, Graph, Reach};

/// The region is routed once it holds this many connections.
const BATCH: usize = 200;
/// This many nets are searched at once, and do not see each other.
const AT_ONCE: usize = 32;
const SEARCH: Reach = Reach { margin: 4, greed: 1.0, patience: 256 };

pub fn route_outward(
    graph: &Graph,
    drafts: &mut [Draft],
    mut deferred: Vec<Connection>,
    solvers: &Solvers,
) {
    let centre = fullest_tile(graph);
    let radius = |connection: &Connection| {
        let tiles = connection.steps.iter().flat_map(|step| [step.from, step.to()]);
        tiles.map(|tile| tile.point() - centre).map(|by| by.x.abs().max(by.y.abs())).max()
    };
    deferred.sort_by_cached_key(radius);
    let (mut rest, mut reached) = (&mut deferred[..], 0);
    while !rest.is_empty() {
        let within = rest.partition_point(|connection| radius(connection) <= Some(reached));
        if within >= BATCH || within == rest.len() {
            let batch;
            (batch, rest) = rest.split_at_mut(within);
            route_batch(graph, drafts, batch, solvers);
        }
        reached += growth(within);
    }
}

/// By how many tiles a region with so many connections grows.
fn growth(connections: usize) -> Dbu {
    match connections {
        ..50 => 3,
        50..100 => 2,
        _ => 1,
    }
}

/// Of equally full ones, the nearest to the middle of the grid.
fn fullest_tile(graph: &Graph) -> Point {
    let middle = Point::new(Dbu::from(graph.columns) / 2, Dbu::from(graph.rows) / 2);
    let mut used = FxHashMap::<Point, u64>::default();
    for (step, resource) in graph.select(|resource| resource.usage() > 0) {
        *used.entry(step.from.point()).or_default() += u64::from(resource.usage());
    }
    let fullest =
        used.into_iter().min_by_key(|&(at, used)| (Reverse(used), at.distance(middle), at));
    fullest.map_or(middle, |(at, _)| at)
}

fn route_batch(graph: &Graph, drafts: &mut [Draft], batch: &mut [Connection], solvers: &Solvers) {
    batch.sort_by_key(|connection| connection.draft);
    let nets = Vec::from_iter(batch.chunk_by(|a, b| a.draft == b.draft));
    for nets in nets.chunks(AT_ONCE) {
        let owners = || nets.iter().map(|connections| connections[0].draft);
        owners().for_each(|own| graph.lift(drafts[own].net, &drafts[own].laid()));
        let searched = par_map(nets, |connections| {
            let due = distinct(connections.iter().flat_map(|it| it.steps.clone()).collect());
            search(graph, &drafts[connections[0].draft], &due, &mut solvers.own())
        });
        for (own, draft) in owners().zip(searched) {
            graph.lay(draft.net, &draft.laid());
            drafts[own] = draft;
        }
    }
}

/// The draft with the branches that have a step of `due`, which is sorted, searched and no longer deferred.
fn search<'a>(graph: &Graph, draft: &Draft<'a>, due: &[Edge], solver: &mut Solver) -> Draft<'a> {
    let (net, is_due) = (draft.net, |step: &Edge| due.binary_search(step).is_ok());
    let toll = |step: Edge| lending::toll(graph, net, step);
    let route =
        solver.maze.improve(graph, net, &draft.route, &toll, SEARCH, |it| it.iter().any(is_due));
    let deferred = draft.deferred.iter().copied().filter(|step| !is_due(step)).collect();
    Draft { net, route, deferred }
}
