//! The list of stages of [`route`].

use super::plan::plan;
use super::run::Run;
use super::{RouteOptions, RouteReport, diagnosis};
use crate::access::{Access, fitted_grid};
use crate::antenna::{add_jumpers, excesses_of};
use crate::base::{Error, Stop};
use crate::bus::match_lengths;
use crate::design::{Design, Guides, LayerId};
use crate::detail::{Changes, Effort, Guard, Router, Routing, Scope, Survey, retouch};
use crate::drc::{Checker, input};
use crate::global::reserves;
use crate::report::LowerBound;
use crate::search::Costs;
use crate::space::{
    FixedShapes, Grid, Space, complete_tracks, complete_vias, no_tracks_warning, routing_layers,
};
use crate::spread::{Spread, spread};
use crate::vias::{add_spare_vias, double_vias};

/// Routes the design's signal nets, along `guides`, or else along global routes of its own.
///
/// The result is the same for any number of threads. If it has violations, the design still holds
/// the best wiring found, and the report lists them.
pub fn route(
    design: &mut Design,
    guides: Option<&Guides>,
    options: &RouteOptions,
) -> Result<RouteReport, Error> {
    let clock = options.start_clock();
    let mut run = Run::new(design, options, &clock);
    let layers = load(design, &mut run)?;
    for (net, wiring) in wire(design, guides, &layers, &mut run)? {
        run.warn(diagnosis::unlisted(design, net));
        design.set_wiring(net, wiring);
    }
    finish(design, &layers, &mut run);
    if options.effort == Effort::Best {
        run.last_step("bound", |run| {
            run.report.lower_bound = Some(LowerBound::of(design, layers[0]))
        });
    }
    Ok(run.end(design))
}

/// Adds the tracks and vias that the design lacks, and returns the layers for wires.
fn load(design: &mut Design, run: &mut Run) -> Result<Vec<LayerId>, Error> {
    run.options.spread.map_or(Ok(()), Spread::check)?;
    let layers = routing_layers(design, run.options.layers.as_ref())?;
    run.warn(no_tracks_warning(&complete_tracks(design, &layers), design));
    complete_vias(design);
    Ok(layers)
}

/// The stages that search for paths. Returns the new wiring of each net that has any.
fn wire(
    design: &Design,
    given: Option<&Guides>,
    layers: &[LayerId],
    run: &mut Run,
) -> Result<Changes, Error> {
    let (options, clock) = (run.options, run.clock);
    let scope = Scope::new(design, &options.reroute)?;
    let reserve = reserves(design, layers, &options.reserve)?;
    let (fixed, costs) = (FixedShapes::new(design), Costs::contest(design.tech.score_pitch()));
    let checker = Checker::new(design, &fixed);

    let (space, Survey { routes, open, violations }) = run.stage("space", |run| {
        let space = Space::new(design, &fixed, grid(design, &fixed, layers, run));
        let survey = scope.survey(&space, &checker);
        (space, survey)
    });
    let access =
        run.stage("access", |_| Access::new(&space, &costs, &open, !options.no_taper, &clock.halt));
    let (plan, wishes) = plan(&access, (&scope, &open), (given, &reserve), run);
    let router = Router::new(&access, &scope, given, plan.as_ref(), routes, wishes, clock);
    run.diagnose(|| diagnosis::pins_and_guides(&router, &checker, &open));

    let mut routing = Routing::new(router, &checker, &open);
    let mend = |routing: &mut Routing| if options.antenna { add_jumpers(routing) } else { Ok(()) };
    run.step("route", |_| routing.remove_clashes(options.effort));
    run.step("refine", |_| routing.refine(options.effort));
    run.step("check", |_| {
        routing.check(violations.as_deref());
        Ok(())
    });
    run.step("repair", |_| routing.repair().and_then(|()| mend(&mut routing)));
    if let Some(aim) = options.spread {
        let tables = (options.timing.as_ref(), options.rc.as_ref());
        run.step("spread", |run| {
            spread(&mut routing, aim, tables, mend, &mut run.report.spreading)
        });
    }
    Ok(conclude(routing, run))
}

/// The tracks. Meanwhile it looks for shorts in the input.
fn grid(design: &Design, fixed: &FixedShapes, layers: &[LayerId], run: &mut Run) -> Grid {
    let (grid, shorts) =
        rayon::join(|| fitted_grid(design, fixed, layers), || input::shorts(design, fixed));
    run.warn(diagnosis::shorts(design, &shorts));
    run.shorts = shorts;
    grid
}

/// Takes the best wiring that was found, and says why its faults remain.
fn conclude(mut routing: Routing, run: &mut Run) -> Changes {
    let stop = run.report.stop;
    let wirings = routing.take_best(stop != Stop::Finished);
    let Routing { router, violations, tally, .. } = routing;
    if stop == Stop::Stalled || (stop == Stop::TimeLimit && tally.is_stuck()) {
        run.warn(diagnosis::stall(router.space, &violations));
    }
    run.diagnose(|| diagnosis::opens(router.access, &violations));
    (run.violations, run.report.rounds) = (violations, tally.rounds);
    let nets = &router.space.design.nets;
    nets.ids().zip(wirings).filter(|(net, new)| *new != nets[*net].wiring).collect()
}

/// The stages that retouch finished wiring.
fn finish(design: &mut Design, layers: &[LayerId], run: &mut Run) {
    let options = run.options;
    let antennas: Guard = |design, net, wiring| excesses_of(design, net, wiring).len();
    let terms = (run.clock, if options.antenna { antennas } else { |_: &_, _, _: &_| 0 });
    if let Some(tolerance) = options.match_length {
        run.last_step("match_length", |run| {
            let mut unmatched = Vec::new();
            retouch(design, &mut run.violations, terms, |retouch| {
                match_lengths(retouch, layers, (&options.buses, tolerance), &mut unmatched)
            });
            run.warn(unmatched);
        });
    }
    if options.double_vias {
        run.last_step("double_vias", |run| {
            add_spare_vias(design);
            retouch(design, &mut run.violations, terms, double_vias);
        });
    }
}
