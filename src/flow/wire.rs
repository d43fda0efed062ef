//! The stages that search for paths.

use super::brief::Brief;
use super::diagnosis;
use super::plan::plan;
use super::run::Run;
use crate::access::{Access, fitted_grid};
use crate::antenna::{self, Means};
use crate::base::{Error, Stop, distinct};
use crate::design::{Design, Guides, LayerId};
use crate::detail::{Changes, Router, Routing, Scope, Survey};
use crate::drc::{Checker, input};
use crate::global::reserves;
use crate::reach;
use crate::search::Costs;
use crate::space::{FixedShapes, Grid, Space};
use crate::spread::spread;

/// Returns the new wiring of each named net that has any.
pub fn wire(
    design: &mut Design,
    given: Option<&Guides>,
    brief: &Brief,
    run: &mut Run,
) -> Result<Changes, Error> {
    brief.named.alone(design, |design| stages(design, given, brief, run))
}

/// Gives the design its new wiring.
pub fn apply(design: &mut Design, changes: Changes, run: &mut Run) {
    for (net, wiring) in changes {
        run.warn(diagnosis::unlisted(design, net));
        design.set_wiring(net, wiring);
    }
}

fn stages(
    design: &Design,
    given: Option<&Guides>,
    brief: &Brief,
    run: &mut Run,
) -> Result<Changes, Error> {
    let (options, clock, layers) = (run.options, run.clock, &brief.layers);
    let scope = Scope::new(design, &options.reroute, std::mem::take(&mut run.rough))?;
    let reserve = reserves(design, layers, &options.reserve)?;
    let (fixed, costs) = (FixedShapes::new(design), Costs::contest(design.tech.score_pitch()));
    let checker = Checker::new(design, &fixed);

    let (space, Survey { open, violations }) = run.stage("space", |run| {
        let space = Space::new(design, &fixed, grid(design, &fixed, layers, run));
        let survey = scope.survey(&space, &checker);
        (space, survey)
    });
    let access = run.stage("access", |_| {
        let nets = distinct([&open, scope.rough()].concat());
        Access::new(&space, &costs, &nets, !options.no_taper, &clock.halt)
    });
    let (plan, wishes) = plan(&access, (&scope, &open), (given, &reserve), brief, run);
    let router = Router::new(&access, &scope, given, plan.as_ref(), wishes, clock);
    run.diagnose(|| diagnosis::pins_and_guides(&router, &checker, &open));

    let mut routing = Routing::new(router, &checker, &open);
    let means = if options.diodes_only { Means::Diodes } else { Means::All };
    let mend = |routing: &mut Routing| mend(routing, brief, means);
    run.step("route", |_| routing.remove_clashes(options.effort));
    run.step("refine", |_| routing.take_in_rough().and_then(|()| routing.refine(options.effort)));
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

/// Mends the faults that the checker does not know.
fn mend(routing: &mut Routing, brief: &Brief, means: Means) -> Result<(), Stop> {
    // The remedies for one kind move wires, which can bring back the other.
    let turns = if brief.macros.is_some() && brief.headroom.is_some() { 2 } else { 1 };
    for _ in 0..turns {
        brief.macros.as_ref().map_or(Ok(()), |it| reach::mend(routing, it))?;
        brief.headroom.map_or(Ok(()), |it| antenna::mend(routing, it, means))?;
    }
    Ok(())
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
    let changed = nets.ids().zip(wirings).filter(|(net, new)| **new != nets[*net].wiring);
    changed.map(|(net, new)| (net, new.into_owned())).collect()
}
