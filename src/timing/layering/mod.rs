//! Layer assignment for delay and slew, after Liu, Yu, Chowdhury and Pan's TILA-S.
//!
//! Routes keep their shape in the plane. Capacities, and the delay and slew of each sink, have
//! Lagrange multipliers, under which each net takes its cheapest layers. Other nets are released
//! once they stand in the way. A min-cost flow on each edge of the plane then restores the capacities.

mod flat;
mod flow;
mod model;
#[cfg(test)]
mod tests;

pub use flat::Flat;
pub use model::{Sink, StepRc, Timed};

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::global::{Edge, Graph, Net, Route, step_toll};

const ROUNDS: usize = 4;
/// What each unit of overflow adds to an edge's multiplier in a round, in steps.
const RISE: f32 = 0.5;
/// A sink's slew is too high at this many times the mean.
const SLEW_LIMIT: f32 = 5.0;

struct Assigner<'a> {
    graph: &'a Graph<'a>,
    rc: &'a [StepRc],
    nets: &'a [Net],
    routes: &'a mut [Route],
    released: Vec<Flat>,
    is_released: Vec<bool>,
    multipliers: FxHashMap<Edge, f32>,
}

/// Moves the steps of `routes`, which are laid in `graph`, between layers. `timed` is in the order
/// in which nets choose.
pub fn assign(graph: &Graph, rc: &[StepRc], nets: &[Net], routes: &mut [Route], timed: &[Timed]) {
    let mut assigner = Assigner {
        graph,
        rc,
        nets,
        routes,
        released: Vec::new(),
        is_released: vec![false; nets.len()],
        multipliers: FxHashMap::default(),
    };
    timed.iter().for_each(|timed| assigner.release(timed));
    let slews: Vec<_> = assigner.released.iter().flat_map(Flat::slews).collect();
    let limit = SLEW_LIMIT * slews.iter().sum::<f32>() / slews.len().max(1) as f32;
    for _ in 0..ROUNDS {
        (0..assigner.released.len()).for_each(|index| assigner.choose(index, limit));
        assigner.price_overflow();
    }
    assigner.legalise();
}

impl Assigner<'_> {
    fn release(&mut self, timed: &Timed) {
        self.is_released[timed.net] = true;
        if let Some(mut flat) = Flat::new(&self.nets[timed.net], &self.routes[timed.net], timed) {
            flat.analyse(self.graph, self.rc);
            // A route that crosses itself has lost a step in the plane.
            self.redraw(timed.net, flat.route(&self.nets[timed.net]));
            self.released.push(flat);
        }
    }

    fn redraw(&mut self, net: usize, route: Route) {
        self.graph.lift(&self.nets[net], &self.routes[net]);
        self.graph.lay(&self.nets[net], &route);
        self.routes[net] = route;
    }

    fn choose(&mut self, index: usize, slew_limit: f32) {
        let (graph, flat) = (self.graph, &mut self.released[index]);
        let (net, route) = (&self.nets[flat.net], &mut self.routes[flat.net]);
        graph.lift(net, route);
        flat.update_multipliers(slew_limit);
        flat.analyse(graph, self.rc);
        flat.choose_layers(graph, self.rc, |step| {
            step_toll(graph, step, net.demand(step), false)
                + self.multipliers.get(&step).unwrap_or(&0.0)
        });
        flat.analyse(graph, self.rc);
        *route = flat.route(net);
        graph.lay(net, route);
    }

    /// Raises the multipliers of the overfull edges that released nets use, and releases the other
    /// nets on them.
    fn price_overflow(&mut self) {
        let graph = self.graph;
        let steps = self.released.iter().flat_map(|flat| self.routes[flat.net].steps());
        let excess = steps.map(|step| (step, graph.resource(step).overflow()));
        let full: FxHashMap<_, _> = excess.filter(|&(_, by)| by > 0).collect();
        for (&step, &by) in &full {
            *self.multipliers.entry(step).or_default() += RISE * graph.unit() * by.min(4) as f32;
        }
        for net in 0..self.nets.len() {
            if !self.is_released[net] && self.routes[net].steps().any(|it| full.contains_key(&it)) {
                self.release(&Timed { net, driver: self.nets[net].pins[0], ..Timed::default() });
            }
        }
    }

    fn legalise(&mut self) {
        let mut pieces = BTreeMap::<Edge, Vec<(usize, usize)>>::new();
        for (index, flat) in self.released.iter().enumerate() {
            let is_laid = |&knot: &usize| self.routes[flat.net].contains(flat.own_step(knot));
            for knot in flat.pieces().filter(is_laid) {
                pieces.entry(flat.step(knot, 0)).or_default().push((index, knot));
            }
        }
        pieces.values().for_each(|pieces| self.share_edge(pieces));
    }

    /// If the `pieces` on one edge of the plane overflow, gives them the cheapest layers that fit.
    /// Their neighbours count as fixed.
    fn share_edge(&mut self, pieces: &[(usize, usize)]) {
        let (graph, layers) = (self.graph, 0..self.graph.layers.len());
        let own = |&(index, knot): &(usize, usize)| self.released[index].own_step(knot);
        if pieces.iter().all(|piece| graph.resource(own(piece)).overflow() == 0) {
            return;
        }
        let slots = layers.clone().map(|layer| {
            let step = self.released[pieces[0].0].step(pieces[0].1, layer);
            let demand = |piece: &(usize, _)| self.nets[self.released[piece.0].net].demand(step);
            let ours: u32 = pieces.iter().filter(|piece| own(piece) == step).map(demand).sum();
            let resource = graph.resource(step);
            let room = (resource.capacity + ours).saturating_sub(resource.usage());
            (room / pieces.iter().map(demand).fold(1, u32::max)) as usize
        });
        let costs = pieces.iter().map(|&(index, knot)| {
            let cost = |layer| self.released[index].move_cost(graph, self.rc, knot, layer);
            layers.clone().map(cost).collect()
        });
        let chosen = flow::cheapest(&costs.collect::<Vec<_>>(), &slots.collect::<Vec<_>>());
        for (&(index, knot), layer) in pieces.iter().zip(chosen.unwrap_or_default()) {
            let flat = &mut self.released[index];
            if flat.set_layer(knot, layer) {
                let (net, route) = (flat.net, flat.route(&self.nets[flat.net]));
                self.redraw(net, route);
            }
        }
    }
}
