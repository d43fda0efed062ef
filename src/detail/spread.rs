//! Moving wires apart, for yield or for power.
//!
//! Both are refinement with a toll for running beside other metal. The toll rises from step to
//! step, which traces the trade-off between the aim and the length of wire.

use std::sync::Arc;

use serde::Serialize;

use super::Stop;
use super::jumpers::add_jumpers;
use super::negotiate::Negotiation;
use super::refine::Depth;
use super::router::Router;
use super::tally::Changes;
use crate::base::Error;
use crate::design::{NetId, Wiring};
use crate::drc::Violation;
use crate::parasitics::{Exposure, Rates, RcTable, exposure};
use crate::search::{Costs, Crowding, LevelTariff, Tariff};

/// Step by step, how many units of length it is worth to be rid of the harm of one of lone wire.
const PRICES: [f64; 4] = [1.0, 3.0, 9.0, 27.0];
/// The share of extra wire that spreading for yield may use.
const YIELD_SHARE: f64 = 0.03;
/// The nets of a batch share the wire that is left, so none need know what the others take.
const BATCHES: usize = 32;
/// The part of the extra wire that is kept for mending what the exact checker finds.
const KEPT_BACK: f64 = 0.05;

/// Why to move wires apart once the design is routed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Spread {
    /// For less critical area.
    Yield,
    /// For less capacitance times activity, with at most this share of extra wire, from 0 to 1.
    Power(f64),
}

/// The design before its wires were moved apart, or after a step of that.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SpreadStep {
    /// The length of the signal wires in microns.
    pub wire_um: f64,
    /// The number of signal vias.
    pub vias: usize,
    /// The sum of each net's wire capacitance times its activity, in femtofarads.
    pub switched_ff: f64,
    /// The critical area for shorts, in square microns.
    pub short_area_um2: f64,
    /// The critical area for opens, in square microns.
    pub open_area_um2: f64,
}

impl Spread {
    pub(super) fn check(self) -> Result<(), Error> {
        if (0.0..=1.0).contains(&self.share()) {
            return Ok(());
        }
        let cause = format!("the share of extra wire, {}, is not from 0 to 1", self.share());
        Err(Error::new(cause, "give 0.03 for 3%"))
    }

    fn share(self) -> f64 {
        match self {
            Spread::Yield => YIELD_SHARE,
            Spread::Power(share) => share,
        }
    }

    fn harm(self, exposure: Exposure) -> f64 {
        match self {
            Spread::Yield => exposure.short_area + exposure.open_area,
            Spread::Power(_) => exposure.capacitance,
        }
    }
}

struct Spreader<'a> {
    router: &'a Router<'a>,
    aim: Spread,
    rates: Rates<'a>,
    /// By net.
    activities: Vec<f64>,
}

/// The wiring of all nets at one time.
struct Snapshot {
    wirings: Vec<Wiring>,
    length: i64,
    exposure: Exposure,
}

/// Spreads `nets` in a design that has `violations`, and returns those left, which are no more.
/// `curve` gets the start and each step that was kept.
pub fn spread(
    router: &Router,
    negotiation: &mut Negotiation,
    aim: Spread,
    nets: &[NetId],
    mut violations: Vec<Violation>,
    curve: &mut Vec<SpreadStep>,
) -> Result<Vec<Violation>, Stop> {
    let (design, options) = (router.space.design, router.clock.options);
    let rc = options.rc.clone().unwrap_or_else(|| RcTable::from_lef(design));
    let rates = Rates::new(&design.tech, &rc);
    let spreader = Spreader { router, aim, rates, activities: activities(router) };
    let mut best = spreader.snapshot();
    curve.push(spreader.step(&best));
    let extra = best.length as f64 * aim.share();
    let limit = best.length + extra as i64;
    for price in PRICES {
        let changes = spreader.pass(nets, price, limit - (extra * KEPT_BACK) as i64 - best.length);
        let left =
            negotiation.absorb(&violations, changes).and_then(|left| match options.antenna {
                true => add_jumpers(router, negotiation, left),
                false => Ok(left),
            });
        let now = spreader.snapshot();
        let is_better = now.length <= limit && aim.harm(now.exposure) <= aim.harm(best.exposure);
        let Some(left) = left.ok().filter(|left| is_better && left.len() <= violations.len())
        else {
            break;
        };
        curve.push(spreader.step(&now));
        (best, violations) = (now, left);
    }
    negotiation.tally.settle_on(design.nets.ids().zip(best.wirings));
    router.clock.stop().map_or(Ok(violations), Err)
}

/// By net. One that the timing table leaves out gets the mean of the others.
fn activities(router: &Router) -> Vec<f64> {
    let (nets, timing) = (&router.space.design.nets, router.clock.options.timing.as_ref());
    let stated = |net: NetId| timing?.activities.get(&net).copied();
    let usual = mean(nets.ids().filter_map(stated)).unwrap_or(1.0);
    nets.ids().map(|net| stated(net).unwrap_or(usual)).collect()
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

impl Spreader<'_> {
    /// Gives each net a turn. Together they grow by at most `spare`.
    fn pass(&self, nets: &[NetId], price: f64, mut spare: i64) -> Changes {
        let (router, tariff) = (self.router, Arc::new(self.tariff(price)));
        let costs = Costs { clash: None, history: 0, ..router.costs };
        let mut changes = Changes::new();
        for batch in nets.chunks(nets.len().div_ceil(BATCHES).max(1)) {
            let allowance = spare.max(0) / batch.len() as i64;
            let moved = router.pass(batch, |index, route, search| {
                let net = batch[index];
                search.set_crowding(Some(Crowding::new(tariff.clone(), net)));
                let old = router.refine_at(net, route, Depth::Branches, costs, allowance, search);
                Some((net, old?))
            });
            for (net, old) in moved {
                spare -= router.route(net).metal.wiring.length() - old.length();
                changes.push((net, old));
            }
        }
        changes
    }

    fn tariff(&self, price: f64) -> Tariff {
        let space = self.router.space;
        let levels = space.grid.levels.iter().map(|level| {
            let (layer, reach) = (level.layer, self.rates.reach(level.layer));
            let width = space.design.tech.layers[layer].width;
            LevelTariff::new(reach, |gap| self.aim.harm(self.rates.side(layer, width, gap)))
        });
        let levels: Vec<_> = levels.collect();
        let (weights, fixed_weight) = match self.aim {
            Spread::Yield => (vec![1.0; self.activities.len()], 1.0),
            Spread::Power(_) => (self.activities.clone(), 0.0),
        };
        // The lower layers hold most of the wire.
        let alone = mean(levels.iter().take(3).map(|level| level.alone));
        let usual = alone.zip(mean(weights.iter().copied())).map(|(alone, weight)| alone * weight);
        let price = usual.filter(|&usual| usual > 0.0).map_or(0.0, |usual| price / usual);
        Tariff { levels, weights, fixed_weight, price }
    }

    fn snapshot(&self) -> Snapshot {
        let (router, space) = (self.router, self.router.space);
        let wirings: Vec<_> =
            space.design.nets.ids().map(|net| router.route(net).metal.wiring.clone()).collect();
        let wires: Vec<_> = wirings.iter().map(|wiring| &wiring.wires[..]).collect();
        let exposure = exposure(space.design, space.fixed, &self.rates, &wires, &self.activities);
        Snapshot { length: wirings.iter().map(Wiring::length).sum(), wirings, exposure }
    }

    fn step(&self, snapshot: &Snapshot) -> SpreadStep {
        SpreadStep {
            wire_um: self.router.space.design.tech.microns(snapshot.length as f64),
            vias: snapshot.wirings.iter().map(|wiring| wiring.vias.len()).sum(),
            switched_ff: snapshot.exposure.capacitance,
            short_area_um2: snapshot.exposure.short_area,
            open_area_um2: snapshot.exposure.open_area,
        }
    }
}
