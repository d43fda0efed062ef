//! Negotiated rip-up and reroute of the nets that overflow.
//!
//! Prices rise slowly, so the nets with the cheapest way round are the first to yield. Afterwards
//! the prices are forgotten, and each net that yielded takes back what room has been left.

use std::cmp::Reverse;

use super::graph::Resource;
use super::sharing::price;
use super::solver::{Solver, Solvers};
use super::tuning::{
    CROWD, FULL_PATIENCE, LEAST_GAIN, MOST_ROUNDS, PATIENCE, ROUND_BATCHES, Reach, SETTLING_ROUNDS,
    STUCK, TURNS,
};
use super::{Budget, Edge, Graph, Net, Route};
use crate::base::{par_filter, par_flat_map};

/// Changes `routes`, which are laid in `graph`, to those with the least overflow that it finds.
pub fn negotiate(
    graph: &mut Graph,
    nets: &[Net],
    routes: &mut [Route],
    solvers: &Solvers,
    budget: Budget,
) {
    let mut talks = Talks { nets, routes, solvers, tries: vec![0; nets.len()], undo: Vec::new() };
    let total = |graph: &Graph| graph.overflow().iter().map(|&(_, by)| u64::from(by)).sum::<u64>();
    let mut least = total(graph);
    if least == 0 {
        return;
    }
    let pace = (FULL_PATIENCE / budget.patience.max(1) as f32).max(1.0);
    let (mut milestone, mut last_gain) = (least, 0);
    for round in 0..MOST_ROUNDS {
        if least == 0 || round - last_gain > budget.patience || graph.halt.is_due() {
            break;
        }
        let age = pace * (round + 1) as f32 - 1.0;
        let rise = 0.5 + 0.1 * age;
        graph.update(|resource| resource.history += rise * f32::from(resource.overflow() > 0));
        talks.round(graph, Terms::bargaining(age), round);
        let overflow = total(graph);
        if overflow < least {
            least = overflow;
            talks.undo.clear();
        }
        if least + milestone / LEAST_GAIN < milestone {
            (milestone, last_gain) = (least, round);
        }
    }
    while let Some((net, route)) = talks.undo.pop() {
        talks.replace(graph, net, route);
    }
    for round in 0..SETTLING_ROUNDS.min(budget.patience) {
        if graph.halt.is_due() || talks.round(graph, Terms::SETTLING, round) == 0 {
            break;
        }
    }
}

/// The prices of a round, in steps.
#[derive(Clone, Copy)]
struct Terms {
    /// For a step that does not fit.
    overflow: f32,
    /// The factor on a step's history.
    history: f32,
    /// The most for a step that fits but is nearly full.
    crowding: f32,
    greed: f32,
    /// Whether every net that has been rerouted is due, and not just those that overflow.
    shortens: bool,
}

impl Terms {
    const SETTLING: Terms =
        Terms { overflow: 4096.0, history: 0.0, crowding: 0.05, greed: 1.0, shortens: true };

    fn bargaining(age: f32) -> Terms {
        let overflow = 0.5 + 0.2 * age;
        Terms { overflow, history: 1.0, crowding: 0.5, greed: 1.1, shortens: false }
    }
}

/// A net, whose route is laid, weighing its choices.
#[derive(Clone, Copy)]
struct Party<'a> {
    graph: &'a Graph<'a>,
    net: &'a Net,
    route: &'a Route,
    terms: Terms,
}

impl Party<'_> {
    /// How much overflow is owed to the net if it takes `step`, as a part of its demand.
    #[inline]
    fn excess(self, step: Edge, resource: &Resource) -> f32 {
        let (usage, demand) = (resource.usage(), self.net.demand(step));
        if usage + demand <= resource.capacity {
            return 0.0;
        }
        let usage = if self.route.contains(step) { usage } else { usage + demand };
        usage.saturating_sub(resource.capacity).min(demand) as f32 / demand.max(1) as f32
    }

    #[inline]
    fn toll(self, step: Edge) -> f32 {
        let (resource, demand, terms) =
            (self.graph.resource(step), self.net.demand(step), self.terms);
        let shared = price(resource, resource.usage(), demand);
        // A step that is too narrow for the net alone stays dear, by the part of it that is lacking.
        let shared = match demand.saturating_sub(resource.capacity) {
            0 => terms.crowding * shared.min(1.0),
            lack => shared * (lack as f32 / demand as f32),
        };
        let overflow = terms.overflow * self.excess(step, resource);
        self.graph.unit() * (shared + overflow + terms.history * resource.history)
    }

    fn prefers(self, offer: &Route) -> bool {
        let priced = |route: &Route| self.graph.priced(route.edges(), &|step| self.toll(step));
        offer != self.route && priced(offer) < priced(self.route)
    }

    /// A better route: the best pattern, mended by maze search within `margin` tiles.
    fn search(self, margin: i32, solver: &mut Solver) -> Option<Route> {
        let (Party { graph, net, terms, .. }, toll) = (self, |step| self.toll(step));
        let pattern = solver.patterns.route(graph, net, &toll);
        let start = if self.prefers(&pattern) { &pattern } else { self.route };
        let is_full =
            |&edge: &Edge| !edge.is_via() && self.excess(edge, graph.resource(edge)) > 0.0;
        let is_due = |branch: &[Edge]| terms.shortens || branch.iter().any(is_full);
        let reach = Reach { margin, greed: terms.greed, patience: PATIENCE };
        let offer = solver.maze.improve(graph, net, start, &toll, reach, is_due);
        self.prefers(&offer).then_some(offer)
    }
}

struct Talks<'a> {
    nets: &'a [Net],
    routes: &'a mut [Route],
    solvers: &'a Solvers,
    /// How often each net has been searched. Its region grows with that.
    tries: Vec<u8>,
    /// The routes that were replaced since overflow was least.
    undo: Vec<(usize, Route)>,
}

impl Talks<'_> {
    /// Searches a batch of nets at once, then moves in order those that still gain by it. Returns
    /// how many moved.
    fn round(&mut self, graph: &Graph, terms: Terms, number: u32) -> usize {
        let is_due = |talks: &Self, net: usize| {
            (terms.shortens && talks.tries[net] > 0) || graph.overflows(&talks.routes[net])
        };
        let mut due = par_filter(0..self.nets.len(), |&net| is_due(self, net));
        if due.len() > CROWD && !terms.shortens {
            due.retain(|&net| {
                self.tries[net] < STUCK || (net as u32 + number).is_multiple_of(TURNS)
            });
        }
        // Short nets go last: they have the least choice, and by then may need none.
        due.sort_by_cached_key(|&net| {
            let class = (self.routes[net].edges().len() + 1).ilog2();
            (Reverse(class), (net as u32 + number).wrapping_mul(0x9e37_79b9))
        });
        let before = self.undo.len();
        for batch in due.chunks(due.len().div_ceil(ROUND_BATCHES).max(1)) {
            let offers = par_flat_map(batch, |&net| {
                let margin = 4 + 2 * i32::from(self.tries[net]);
                let search =
                    || self.party(graph, net, terms).search(margin, &mut self.solvers.own());
                (is_due(self, net) && !graph.halt.is_due()).then(|| (net, search()))
            });
            for (net, offer) in offers {
                let wanted = |offer: &Route| {
                    is_due(self, net) && self.party(graph, net, terms).prefers(offer)
                };
                if let Some(offer) = offer.filter(wanted) {
                    let former = self.replace(graph, net, offer);
                    self.undo.push((net, former));
                }
                self.tries[net] = self.tries[net].saturating_add(1);
            }
        }
        self.undo.len() - before
    }

    fn party<'a>(&'a self, graph: &'a Graph, net: usize, terms: Terms) -> Party<'a> {
        Party { graph, net: &self.nets[net], route: &self.routes[net], terms }
    }

    fn replace(&mut self, graph: &Graph, net: usize, route: Route) -> Route {
        graph.lift(&self.nets[net], &self.routes[net]);
        graph.lay(&self.nets[net], &route);
        std::mem::replace(&mut self.routes[net], route)
    }
}
