//! Detailed routing: every net as wires and vias, with no violation.

mod adopt;
mod assign;
mod blame;
mod connect;
mod corridor;
mod diagnosis;
mod double_vias;
mod draw;
mod elmore;
mod faults;
mod guides;
mod jumpers;
mod meanders;
mod moat;
mod negotiate;
mod options;
mod parts;
mod patch;
mod priority;
mod progress;
mod refine;
#[cfg(feature = "bench")]
pub mod replay;
mod reroute;
mod router;
mod schedule;
mod scope;
mod sides;
mod spread;
mod stubborn;
mod tally;
mod tolls;
mod tree;

pub use options::{Effort, Event, Progress, Round, RouteOptions, RouteReport, Stage, Stop};
pub use spread::{Spread, SpreadStep};

use rayon::prelude::*;

use crate::access::{Access, fitted_grid};
use crate::base::Error;
use crate::design::{Design, Guides, LayerId, NetId, Wiring};
use crate::drc::{Checker, Violation, input, merged};
use crate::global::{Plan, reserves};
use crate::report::CheckReport;
use crate::search::Costs;
use crate::space::{
    FixedShapes, Space, complete_tracks, complete_vias, no_tracks_warning, routing_layers,
};
use crate::timing::Criticality;
use negotiate::Negotiation;
use priority::Priorities;
use progress::Clock;
use router::{Route, Router};
use scope::Scope;

/// Routes the design's signal nets, along `guides`, or else along global routes of its own.
///
/// The result is the same for any number of threads. If it has violations, the design still holds
/// the best wiring found, and the report lists them.
pub fn route(
    design: &mut Design,
    guides: Option<&Guides>,
    options: &RouteOptions,
) -> Result<RouteReport, Error> {
    let clock = Clock::start(options);
    options.spread.map_or(Ok(()), Spread::check)?;
    let layers = routing_layers(design, options.layers.as_ref())?;
    let mut warnings = design.warnings.clone();
    clock.warn(&mut warnings, no_tracks_warning(&complete_tracks(design, &layers), design));
    complete_vias(design);
    let scope = Scope::new(design, &options.reroute)?;
    let reserve = reserves(design, &layers, &options.reserve)?;
    let mut outcome = run(design, &scope, guides, &layers, &reserve, &clock);
    warnings.append(&mut outcome.warnings);
    for (net, wiring) in outcome.wirings {
        clock.warn(&mut warnings, diagnosis::unlisted(design, net));
        design.set_wiring(net, wiring);
    }
    if let Some(tolerance) = options.match_length.filter(|_| clock.stop().is_none()) {
        let known = &outcome.violations;
        outcome.violations =
            meanders::match_lengths(design, &layers, tolerance, known, &clock, &mut warnings);
        outcome.stop = clock.stop().unwrap_or(outcome.stop);
        clock.end_stage(&mut outcome.stages, "match_length");
    }
    if options.double_vias && clock.stop().is_none() {
        outcome.violations = double_vias::double_vias(design, &outcome.violations, &clock);
        outcome.stop = clock.stop().unwrap_or(outcome.stop);
        clock.end_stage(&mut outcome.stages, "double_vias");
    }
    outcome.violations.append(&mut outcome.shorts);
    let mut check = CheckReport::new(design, merged(outcome.violations));
    if options.antenna {
        check.add_antennas(design);
    }
    let signals = || design.nets.iter().map(|(_, net)| &net.wiring);
    Ok(RouteReport {
        check,
        stop: outcome.stop,
        warnings,
        stages: outcome.stages,
        rounds: outcome.rounds,
        spreading: outcome.spreading,
        guides: outcome.guides,
        wire_um: signals().map(Wiring::length).sum::<i64>() as f64 / f64::from(design.tech.units),
        vias: signals().map(|wiring| wiring.vias.len()).sum(),
        multi_cut_vias: signals()
            .flat_map(|wiring| &wiring.vias)
            .filter(|placed| design.tech.vias[placed.via].cuts > 1)
            .count(),
    })
}

struct Outcome {
    wirings: Vec<(NetId, Wiring)>,
    violations: Vec<Violation>,
    /// Those between fixed shapes.
    shorts: Vec<Violation>,
    stop: Stop,
    warnings: Vec<String>,
    stages: Vec<Stage>,
    rounds: Vec<Round>,
    spreading: Vec<SpreadStep>,
    guides: Option<Guides>,
}

fn run(
    design: &Design,
    scope: &Scope,
    guides: Option<&Guides>,
    layers: &[LayerId],
    reserve: &[f64],
    clock: &Clock,
) -> Outcome {
    let (mut stages, mut warnings) = (Vec::new(), Vec::new());
    let fixed = FixedShapes::new(design);
    let (grid, shorts) =
        rayon::join(|| fitted_grid(design, &fixed, layers), || input::shorts(design, &fixed));
    clock.warn(&mut warnings, diagnosis::shorts(design, &shorts));
    let (space, checker) = (Space::new(design, &fixed, grid), Checker::new(design, &fixed));
    let survey = scope.survey(&checker);
    let all: Vec<_> = design.nets.ids().collect();
    let routes = all.par_iter().map(|&net| Route::initial(&space, net, scope.kept(net))).collect();
    clock.end_stage(&mut stages, "space");

    let (costs, nets) = (Costs::contest(design.tech.score_pitch()), survey.open);
    let access = Access::new(&space, &costs, &nets, !clock.options.no_taper, &clock.halt);
    clock.end_stage(&mut stages, "access");
    let buses = &clock.options.buses;
    let critical = |table| Criticality::new(design, &space.grid, table, clock.options.rc.as_ref());
    let (critical, mut plan) = (clock.options.timing.as_ref().and_then(critical), None);
    if guides.is_none() || critical.is_some() || !buses.is_empty() {
        plan = Plan::for_routing(
            &access,
            &nets,
            |net| scope.kept(net),
            reserve,
            critical.as_ref(),
            &clock.halt,
        );
        clock.end_stage(&mut stages, "global");
        clock.warn(
            &mut warnings,
            plan.iter().filter(|_| clock.stop().is_none()).flat_map(Plan::warnings),
        );
        if let Some(plan) = plan.as_mut().filter(|_| !buses.is_empty()) {
            plan.add_buses(buses, &clock.halt);
            clock.end_stage(&mut stages, "backbones");
        }
    }
    let own_guides = plan
        .as_ref()
        .filter(|_| clock.options.keep_guides)
        .map(|plan| Guides { by_net: all.par_iter().map(|&net| plan.guides(net)).collect() });
    let mut router = Router::new(&access, scope, guides, plan.as_ref(), routes, clock);
    router.priorities = critical.as_ref().map(|critical| Priorities::new(&space, critical));
    nets.par_iter().for_each(|&net| router.open(net));
    clock.warn(&mut warnings, input_warnings(&router, &checker, &nets));

    router.assign_tracks(&nets);
    let nets = router.order(&nets);
    let mut negotiation = Negotiation::new(&router, &checker, nets.clone());
    let result = negotiation.remove_clashes();
    clock.end_stage(&mut stages, "route");
    let result = result.and_then(|()| negotiation.refine(&nets, clock.options.effort));
    clock.end_stage(&mut stages, "refine");
    let result = result.and_then(|()| {
        let violations = negotiation.violations(survey.violations.as_deref());
        clock.end_stage(&mut stages, "check");
        let violations = negotiation.remove_violations(violations)?;
        match clock.options.antenna {
            true => jumpers::add_jumpers(&router, &mut negotiation, violations),
            false => Ok(violations),
        }
    });
    let mut spreading = Vec::new();
    let result = result.and_then(|left| {
        let Some(aim) = clock.options.spread else { return Ok(left) };
        clock.end_stage(&mut stages, "repair");
        spread::spread(&router, &mut negotiation, aim, &nets, left, &mut spreading)
    });
    let wirings: Vec<_> =
        design.nets.ids().map(|net| negotiation.tally.take_best(&router, net)).collect();
    let stop = result.as_ref().err().copied().unwrap_or(Stop::Finished);
    let violations = result.unwrap_or_else(|_| checker.all(|net| &wirings[net.index()]));
    if stop == Stop::Stalled || (stop == Stop::TimeLimit && negotiation.tally.is_stuck()) {
        clock.warn(&mut warnings, diagnosis::stall(&space, &violations));
    }
    if clock.stop().is_none() {
        clock.warn(&mut warnings, diagnosis::opens(&access, &violations));
    }
    clock.end_stage(&mut stages, if spreading.is_empty() { "repair" } else { "spread" });
    let wirings = all
        .into_iter()
        .zip(wirings)
        .filter(|(net, new)| *new != design.nets[*net].wiring)
        .collect();
    Outcome {
        wirings,
        violations,
        shorts,
        stop,
        warnings,
        stages,
        rounds: negotiation.tally.rounds,
        spreading,
        guides: own_guides,
    }
}

/// What is wrong with the pins and guides of `nets`.
fn input_warnings(router: &Router, checker: &Checker, nets: &[NetId]) -> Vec<String> {
    if router.clock.stop().is_some() {
        return Vec::new();
    }
    let space = router.space;
    let pins = nets.par_iter().flat_map_iter(|&net| {
        let terminals = router.access.of(net).unreachable.iter();
        terminals.map(move |&terminal| diagnosis::unreachable(space, checker, net, terminal))
    });
    let flaws = nets
        .par_iter()
        .filter_map(|&net| Some((router.guides(net).1?, space.design.nets.name(net))));
    pins.chain(guides::summary(flaws.collect())).collect()
}
