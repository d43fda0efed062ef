//! Prices for a unit of capacity that make the lower bound tight.
//!
//! Resource sharing raises a price as the edge fills, so its last user pays more than its first.
//! The bound needs one price for all, at which the nets ask for just what there is. This starts
//! from the prices of sharing, and follows the subgradient.

use std::sync::atomic::{AtomicU32, Ordering};

use super::graph::Resource;
use super::sharing::price;
use super::solver::Solvers;
use super::table::StepTable;
use super::tuning::{START, STRIDE, TRIAL_CLOSED, TRIALS};
use super::{Edge, Graph, Net};
use crate::base::par_for_each;

#[derive(Default)]
struct Rent {
    price: f32,
    capacity: f32,
    asked: AtomicU32,
}

pub struct Rents(StepTable<Rent>);

impl Rents {
    /// The nets must be laid in `graph`.
    pub fn new(graph: &Graph, nets: &[Net], solvers: &Solvers) -> Rents {
        let least =
            nets.iter().flat_map(|net| net.demands.iter().copied()).min().unwrap_or(1).max(1);
        let unit = graph.unit() / least as f32;
        // A price on capacity that is left over only lowers the bound.
        let is_full = |own: &Resource| own.capacity >= least && own.usage() + least > own.capacity;
        let first = |step: Edge| {
            let own = graph.resource(step);
            let price =
                if is_full(own) { price(own, own.capacity - least, least).min(1.0) } else { 0.0 };
            Rent { price: START * unit * price, capacity: own.capacity as f32, ..Rent::default() }
        };
        let mut rents = Rents(StepTable::new(graph.columns, graph.rows, graph.layers.len()));
        for trial in 0..TRIALS {
            par_for_each(nets, |net| {
                let toll = |step: Edge| {
                    let (rent, demand) =
                        (rents.0.get_or_init(step, first), net.demand(step) as f32);
                    if demand > rent.capacity {
                        TRIAL_CLOSED * graph.unit()
                    } else {
                        rent.price * demand
                    }
                };
                for step in solvers.own().patterns.route(graph, net, &toll).steps() {
                    let rent = rents.0.get_or_init(step, first);
                    rent.asked.fetch_add(net.demand(step), Ordering::Relaxed);
                }
            });
            let stride = STRIDE * unit / (1.0 + trial as f32 / 2.0);
            rents.0.update(|rent| {
                let asked = std::mem::take(rent.asked.get_mut()) as f32;
                if rent.capacity >= least as f32 {
                    let excess = (asked / rent.capacity - 1.0).min(2.0);
                    rent.price = (rent.price + stride * excess).max(0.0);
                }
            });
        }
        rents
    }

    #[inline]
    pub fn price(&self, step: Edge) -> f64 {
        self.0.get(step).map_or(0.0, |rent| rent.price.into())
    }

    /// The price of all capacity.
    pub fn total(&self) -> f64 {
        let priced = self.0.select(|rent| rent.price > 0.0);
        priced.iter().map(|(_, rent)| f64::from(rent.price) * f64::from(rent.capacity)).sum()
    }
}
