//! Min-max resource sharing, after Müller, *Fast Resource Sharing in VLSI Routing*, and rounding.
//!
//! In each phase every net takes its cheapest route, and the price of a resource is exponential in
//! its load, summed over the phases. Wire and vias are a resource too. Its budget follows its use,
//! so that its load is the same in every phase, and all other prices are stated in its terms.
//!
//! Nets yet to be visited in a phase count with their last route. Prices thus look ahead, and a
//! few phases do the work of dozens.

use rayon::prelude::*;

use super::graph::Resource;
use super::solver::{Solver, Solvers};
use super::terrain::WALL;
use super::tuning::{
    BATCHES, CROWDED, DEAREST, DETOUR, FULL, GRAIN, RATE, RESHAPE, SLACK, STEEPNESS, TARGET,
};
use super::{Amount, Budget, Edge, Graph, Net, Route, Toll};
use crate::base::{par_for_each, par_map};

/// The price of a resource that a net does not fit, in steps.
const CLOSED: f32 = WALL as f32;

/// What a net pays for `step`, if the usage holds its `demand` already or not.
#[inline]
pub fn step_toll(graph: &Graph, step: Edge, demand: Amount, is_laid: bool) -> f32 {
    let own = if is_laid { demand } else { 0 };
    let price = |resource: &Resource| price(resource, resource.usage() - own, demand);
    graph.unit()
        * (price(graph.resource(step))
            + graph.stack(step).map_or(0.0, |stack| price(stack).min(CROWDED)))
}

/// What a step pays for `demand` of a resource of which others use `others`, in steps.
#[inline]
pub fn price(resource: &Resource, others: Amount, demand: Amount) -> f32 {
    if demand > resource.capacity {
        return CLOSED;
    }
    let load = (others + demand) as f32 / resource.capacity.max(1) as f32;
    FULL * exp2((resource.weight + STEEPNESS * (load - 1.0)).min(DEAREST))
}

/// Exact at whole numbers and linear between them: quick, and the same on every platform.
#[inline]
fn exp2(exponent: f32) -> f32 {
    f32::from_bits(((exponent.max(-100.0) + 127.0) * (1 << 23) as f32) as u32)
}

/// The toll for a net that is not laid.
pub fn toll<'a>(graph: &'a Graph, net: &'a Net) -> impl Toll + 'a {
    move |step| step_toll(graph, step, net.demand(step), false)
}

struct Customer<'a> {
    index: usize,
    net: &'a Net,
    route: Route,
    /// The routes that it took in earlier phases.
    former: Vec<Route>,
    /// Its cost if nothing had a price.
    ideal: f32,
    /// What its route cost, with tolls, when it was chosen.
    paid: f32,
    is_due: bool,
}

/// Returns a route for each net, laid in `graph`.
pub fn share(graph: &mut Graph, nets: &[Net], solvers: &Solvers, budget: Budget) -> Vec<Route> {
    let mut customers = par_map(nets.iter().enumerate(), |(index, net)| {
        let route = solvers.own().patterns.route(graph, net, &|_| 0.0);
        let ideal = graph.cost(route.edges()) as f32;
        Customer { index, net, route, former: Vec::new(), ideal, paid: 0.0, is_due: true }
    });

    // Short nets gain most from the low layers, so they choose first. Neighbours in the list are
    // often neighbours on the chip, and should not share a batch.
    customers.par_sort_unstable_by_key(|customer| {
        let class = (customer.route.steps().count() + 1).ilog2();
        (class, (customer.index as u32).wrapping_mul(0x9e37_79b9))
    });
    let local = customers.partition_point(|customer| customer.route.steps().next().is_none());
    let mut batches = batches(&mut customers[local..]);
    for phase in 0..budget.phases.max(1) {
        let visit = |batch: &mut &mut [Customer]| visit(graph, batch, solvers, phase == 0);
        let changes: usize = batches.iter_mut().map(visit).sum();
        if changes == 0 || graph.halt.is_due() || phase + 1 == budget.phases {
            break;
        }
        graph.update(|resource| {
            // A resource that is unused must not differ from one that was never looked at.
            if resource.usage() > 0 {
                let load = resource.usage() as f32 / resource.capacity.max(1) as f32;
                let weight = resource.weight + RATE * (load.min(1.5) - TARGET);
                resource.weight = weight.clamp(0.0, DEAREST);
            }
        });
    }
    customers.iter_mut().rev().for_each(|customer| customer.round(graph));
    customers.par_sort_unstable_by_key(|customer| customer.index);
    customers.into_iter().map(|customer| customer.route).collect()
}

fn batches<'a, 'b>(mut customers: &'a mut [Customer<'b>]) -> Vec<&'a mut [Customer<'b>]> {
    let size = |customer: &Customer| customer.route.edges().len();
    let share = customers.iter().map(size).sum::<usize>() / BATCHES;
    let mut batches = Vec::new();
    while !customers.is_empty() {
        let mut sum = 0;
        let last = customers.iter().position(|customer| {
            sum += size(customer);
            sum > share
        });
        let (batch, rest) = customers.split_at_mut(last.map_or(customers.len(), |last| last + 1));
        batches.push(batch);
        customers = rest;
    }
    batches
}

/// Lets each net of a batch choose again, and returns how many did. Usage never changes while it
/// is read, so the threads cannot affect the result.
fn visit(graph: &Graph, batch: &mut [Customer], solvers: &Solvers, is_first: bool) -> usize {
    if !is_first {
        batch.par_iter_mut().with_min_len(GRAIN).for_each(|c| c.is_due = c.may_gain(graph));
    }
    let mut due: Vec<_> = batch.iter_mut().filter(|customer| customer.is_due).collect();
    if !is_first {
        due.par_iter().with_min_len(GRAIN).for_each(|c| graph.lift(c.net, &c.route));
    }
    par_for_each(&mut due, |customer| {
        if !graph.halt.is_due() {
            customer.choose(graph, &mut solvers.own(), is_first);
        }
    });
    due.par_iter().with_min_len(GRAIN).for_each(|c| graph.lay(c.net, &c.route));
    due.len()
}

impl Customer<'_> {
    /// Whether its route, which is laid, may no longer be nearly the cheapest.
    fn may_gain(&self, graph: &Graph) -> bool {
        let cost = graph.priced(self.route.edges(), &|step| {
            step_toll(graph, step, self.net.demand(step), true)
        });
        cost > (1.0 + SLACK) * self.ideal && (cost - self.paid).abs() > SLACK * self.paid
    }

    fn choose(&mut self, graph: &Graph, solver: &mut Solver, is_first: bool) {
        let (net, toll) = (self.net, toll(graph, self.net));
        self.paid = graph.priced(self.route.edges(), &toll);
        let before = self.paid;
        if self.paid > (1.0 + SLACK) * self.ideal {
            self.offer(graph, solver.patterns.route(graph, net, &toll), &toll);
        }
        self.go_round_walls(graph, solver, &toll);
        // The skeleton knows nothing of vias, so a tree of another shape often costs less.
        if net.skeleton.len() > 2 && !net.keeps_shape && (is_first || self.paid < before) {
            let route = solver.maze.improve(graph, net, &self.route, &toll, RESHAPE, |_| true);
            self.offer(graph, solver.maze.move_forks(graph, net, &route, &toll, RESHAPE), &toll);
            self.ideal = self.ideal.min(graph.cost(self.route.edges()) as f32);
        }
        // A detour takes two more steps and some vias, so it pays only where tolls are high.
        let detour = 2.0 * graph.unit();
        let is_dear = |branch: &[Edge]| {
            graph.priced(branch, &toll) > 1.5 * graph.cost(branch) as f32 + detour
        };
        if self.paid > graph.cost(self.route.edges()) as f32 + detour {
            let route = solver.maze.improve(graph, net, &self.route, &toll, DETOUR, is_dear);
            self.offer(graph, route, &toll);
        }
    }

    /// Replaces the branches that take a closed step. One search can leave another branch in a wall.
    fn go_round_walls(&mut self, graph: &Graph, solver: &mut Solver, toll: &impl Toll) {
        let net = self.net;
        let is_blocked = |edges: &[Edge]| edges.iter().any(|&edge| graph.is_closed(edge, net));
        while is_blocked(self.route.edges()) {
            let before = self.paid;
            let route = solver.maze.improve(graph, net, &self.route, toll, DETOUR, is_blocked);
            self.offer(graph, route, toll);
            self.ideal = graph.cost(self.route.edges()) as f32;
            if self.paid >= before - CLOSED * graph.unit() / 2.0 {
                return;
            }
        }
    }

    fn offer(&mut self, graph: &Graph, route: Route, toll: &impl Toll) {
        let cost = graph.priced(route.edges(), toll);
        if cost < self.paid {
            self.former.retain(|former| *former != route);
            self.former.push(std::mem::replace(&mut self.route, route));
            self.paid = cost;
        }
    }

    /// Settles on one of its routes: the last, unless another overflows less.
    fn round(&mut self, graph: &Graph) {
        let (net, former) = (self.net, std::mem::take(&mut self.former));
        if former.is_empty() || !graph.overflows(&self.route) {
            return;
        }
        graph.lift(net, &self.route);
        let is_full = |&step: &Edge| {
            graph.resource(step).usage() + net.demand(step) > graph.resource(step).capacity
        };
        let excess = |step: Edge| if graph.is_closed(step, net) { WALL } else { 1 };
        let key = |route: &Route| {
            (route.steps().filter(is_full).map(excess).sum::<u32>(), graph.cost(route.edges()))
        };
        if let Some(best) =
            former.into_iter().min_by_key(key).filter(|best| key(best).0 < key(&self.route).0)
        {
            self.route = best;
        }
        graph.lay(net, &self.route);
    }
}
