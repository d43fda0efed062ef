//! Moving wires apart, for yield or for power.
//!
//! Both are refinement with a toll for running beside other metal. The toll rises from step to
//! step, which traces the trade-off between the aim and the length of wire.

mod aim;

use std::sync::Arc;

pub use aim::{Spread, SpreadStep};

use crate::base::Stop;
use crate::design::{Design, NetId, Wiring};
use crate::detail::{Changes, Depth, Routing, Sway, Tolls};
use crate::drc::Violation;
use crate::search::{LevelTariff, Tariff};
use crate::space::Space;
use crate::timing::Timing;
use crate::timing::parasitics::{Exposure, Rates, RcTable, exposure};

/// Step by step, how many units of length it is worth to be rid of the harm of one of lone wire.
const PRICES: [f64; 4] = [1.0, 3.0, 9.0, 27.0];
/// The part of the extra wire that is kept for mending what the exact checker finds.
const KEPT_BACK: f64 = 0.05;

struct Spreader<'a> {
    space: &'a Space<'a>,
    aim: Spread,
    rates: Rates<'a>,
    /// By net.
    activities: Vec<f64>,
}

/// The wiring of all nets at one time.
struct Snapshot {
    wirings: Vec<Wiring>,
    violations: Vec<Violation>,
    length: i64,
    exposure: Exposure,
}

/// Spreads the routed nets, and leaves no more violations than there are. After each step, `mend`
/// may restore what the step has undone. `curve` gets the start and each step that was kept.
pub fn spread(
    routing: &mut Routing,
    aim: Spread,
    (timing, rc): (Option<&Timing>, Option<&RcTable>),
    mend: impl Fn(&mut Routing) -> Result<(), Stop>,
    curve: &mut Vec<SpreadStep>,
) -> Result<(), Stop> {
    let (space, design) = (routing.router.space, routing.router.space.design);
    let rc = rc.cloned().unwrap_or_else(|| RcTable::from_lef(design));
    let rates = Rates::new(&design.tech, &rc);
    let spreader = Spreader { space, aim, rates, activities: activities(design, timing) };
    let mut best = spreader.snapshot(routing);
    curve.push(spreader.step(&best));
    let extra = best.length as f64 * aim.share();
    let limit = best.length + extra as i64;
    for price in PRICES {
        let spare = limit - (extra * KEPT_BACK) as i64 - best.length;
        let changes = with_tariff(routing, spreader.tariff(price), |routing| pass(routing, spare));
        let has_settled = routing.absorb(changes).and_then(|()| mend(routing)).is_ok();
        let now = spreader.snapshot(routing);
        let is_better = now.length <= limit && aim.harm(now.exposure) <= aim.harm(best.exposure);
        if !(has_settled && is_better && now.violations.len() <= best.violations.len()) {
            break;
        }
        curve.push(spreader.step(&now));
        best = now;
    }
    routing.tally.settle_on(design.nets.ids().zip(best.wirings));
    routing.violations = best.violations;
    routing.router.clock.go_on()
}

/// Runs `work` while every net pays by `tariff` for its neighbours, in place of any other.
fn with_tariff<T>(routing: &mut Routing, tariff: Tariff, work: impl FnOnce(&Routing) -> T) -> T {
    let (plain, before) =
        (Arc::new(Tolls::beside(Arc::new(tariff))), routing.router.wishes.clone());
    for wishes in &mut routing.router.wishes {
        let changed = |own: &Tolls| Tolls {
            tariff: plain.tariff.clone(),
            levels: None,
            sway: Sway::Full,
            ..own.clone()
        };
        wishes.tolls = wishes.tolls.as_deref().map(changed).map(Arc::new).or(Some(plain.clone()));
    }
    let result = work(routing);
    routing.router.wishes = before;
    result
}

/// Gives each net a turn. Together they grow by at most `spare`.
fn pass(Routing { router, batches, .. }: &Routing, mut spare: i64) -> Changes {
    let mut changes = Changes::new();
    for batch in batches {
        // The nets of a batch share the wire that is left, so none need know what the others take.
        let terms = (Depth::Branches, spare.max(0) / batch.len() as i64);
        for (net, old) in router.refine(std::slice::from_ref(batch), terms) {
            spare -= router.route(net).wiring.length() - old.length();
            changes.push((net, old));
        }
    }
    changes
}

/// By net. One that the timing table leaves out gets the mean of the others.
fn activities(design: &Design, timing: Option<&Timing>) -> Vec<f64> {
    let stated = |net: NetId| timing?.activities.get(&net).copied();
    let usual = mean(design.nets.ids().filter_map(stated)).unwrap_or(1.0);
    design.nets.ids().map(|net| stated(net).unwrap_or(usual)).collect()
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

impl Spreader<'_> {
    fn tariff(&self, price: f64) -> Tariff {
        let space = self.space;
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

    fn snapshot(&self, routing: &Routing) -> Snapshot {
        let (router, space) = (&routing.router, self.space);
        let wirings: Vec<_> =
            space.design.nets.ids().map(|net| Wiring::clone(&router.route(net).wiring)).collect();
        let wires: Vec<_> = wirings.iter().map(|wiring| &wiring.wires[..]).collect();
        let exposure = exposure(space.design, space.fixed, &self.rates, &wires, &self.activities);
        let (length, violations) =
            (wirings.iter().map(Wiring::length).sum(), routing.violations.clone());
        Snapshot { wirings, violations, length, exposure }
    }

    fn step(&self, snapshot: &Snapshot) -> SpreadStep {
        SpreadStep {
            wire_um: self.space.design.tech.microns(snapshot.length as f64),
            vias: snapshot.wirings.iter().map(|wiring| wiring.vias.len()).sum(),
            switched_ff: snapshot.exposure.capacitance,
            short_area_um2: snapshot.exposure.short_area,
            open_area_um2: snapshot.exposure.open_area,
        }
    }
}
