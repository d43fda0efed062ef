//! What critical nets ask of the detailed router: the prices of their delay, in wire.

use std::sync::Arc;

use super::Criticality;
use super::critical::{CriticalNet, Metal};
use super::elmore::lateness;
use super::parasitics::Rates;
use crate::detail::net::{Pen, Tree};
use crate::detail::{Grip, Hold, Priority, Sway, Tolls, Wishes};
use crate::global::Plan;
use crate::search::{Cost, LevelTariff, Tariff};
use crate::space::Space;

/// The share of a net's wire and load that lies before, and beyond, a typical piece of it.
const MIDWAY: f64 = 0.4;
/// However much a net's wire counts, a via keeps this share of its price, for the room that it takes.
const LEAST_VIA: f64 = 0.2;
/// A layer costs at most this many times what the best does.
const DEAREST_LAYER: f64 = 2.0;

impl Criticality {
    /// Gives the critical nets priority, a corridor and their tolls, and the others a toll for
    /// running beside them.
    pub fn wish(self, space: &Space, plan: Option<&Plan>, via: Cost, wishes: &mut [Wishes]) {
        let plain = Tolls { sway: Sway::Slight, ..Tolls::beside(Arc::new(self.tariff(space))) };
        let (plain, all) = (Arc::new(plain), Arc::new(self));
        for (net, wishes) in space.design.nets.ids().zip(wishes) {
            wishes.tolls = Some(plain.clone());
            let Some(own) = all.of(net) else { continue };
            let keeps_shape = plan.and_then(|plan| Some(plan.nets[plan.index(net)?].keeps_shape));
            let hold = if keeps_shape == Some(true) { Hold::Binding } else { Hold::Outline };
            (wishes.priority, wishes.corridor) =
                (Priority::High, Some(Grip { hold, rounds: u32::MAX }));
            let weight = plain.tariff.weights[net.index()];
            // A length of its wire counts this many times more than that of others.
            let worth = 1.0 + weight * all.metals[0].capacitance;
            let (levels, all) = (all.harms(own, weight), all.clone());
            let rating = move |pen: Pen, tree: &Tree, cost: f64| {
                let delay = |own: &CriticalNet| own.price * lateness(pen, tree, own, &all.metals);
                worth * cost + all.of(net).map_or(0.0, delay)
            };
            wishes.tolls = Some(Arc::new(Tolls {
                tariff: plain.tariff.clone(),
                levels: Some(levels),
                via: Some((f64::from(via) * worth.recip().max(LEAST_VIA)).ceil() as Cost),
                rating: Some(Arc::new(rating)),
                sway: Sway::Some,
            }));
        }
    }

    /// Its harm is capacitance per unit of length, and its weights are the worth of that in wire.
    fn tariff(&self, space: &Space) -> Tariff {
        let (design, typical) = (space.design, self.metals[self.metals.len() / 2]);
        let weight = |net: &CriticalNet| {
            net.price * (net.resistance + MIDWAY * net.span * typical.resistance)
        };
        let weights = design.nets.ids().map(|net| self.of(net).map_or(0.0, weight)).collect();
        let (tech, rates) = (&design.tech, Rates::new(&design.tech, &self.rc));
        let levels = space.grid.levels.iter().map(|level| {
            let (layer, units) = (level.layer, f64::from(tech.units));
            LevelTariff::new(rates.reach(layer), |gap| {
                self.rc.flank(tech, layer, tech.layers[layer].width, gap).total() / units
            })
        });
        Tariff { levels: levels.collect(), weights, fixed_weight: 0.0, price: 1.0 }
    }

    /// By level: what a length of the net's wire adds to its delay, in wire.
    fn harms(&self, own: &CriticalNet, weight: f64) -> Vec<f64> {
        let load = own.load();
        let harm = |metal: &Metal| {
            let beyond = MIDWAY * (load + own.span * metal.capacitance);
            weight * metal.capacitance + own.price * metal.resistance * beyond
        };
        let least = self.metals.iter().map(harm).fold(f64::INFINITY, f64::min);
        self.metals
            .iter()
            .map(|metal| harm(metal).min(DEAREST_LAYER * (1.0 + least) - 1.0))
            .collect()
    }
}
