//! The stage that places diodes and wires them. Cells are fixed metal to the router, so each set
//! of diodes takes a run of its own, which keeps all other wiring.

use super::RouteOptions;
use super::brief::Brief;
use super::run::Run;
use super::wire::{apply, wire};
use crate::antenna::{Diodes, Trial};
use crate::base::{Clock, Error, Stop, distinct};
use crate::design::Design;
use crate::drc::Violation;

/// Wiring diodes moves other nets, which may then need their own, and some diodes need another place.
const MOST_TRIALS: usize = 20;

pub fn add_diodes(
    design: &mut Design,
    mut diodes: Diodes,
    brief: &Brief,
    run: &mut Run,
) -> Result<(), Error> {
    // More pins would not help a design that does not route as it is.
    if run.report.stop != Stop::Finished && !run.violations.is_empty() {
        return Ok(());
    }
    let nets = Vec::from_iter(design.nets.ids().filter(|&net| brief.named.has(net)));
    let (options, clock) =
        (only_to_mend(run.options), Clock { progress: None, ..run.clock.clone() });
    for trials in 0.. {
        if let Some(stop) = run.clock.stop() {
            run.report.stop = stop;
            break;
        }
        let plan = diodes.plan(design, &nets);
        if plan.diodes.is_empty() || trials == MOST_TRIALS {
            run.report.stop = if plan.diodes.is_empty() { Stop::Finished } else { Stop::Stalled };
            run.warn(plan.warnings);
            break;
        }
        let trial = Trial::new(plan, design);
        let mut inner = Run::new(design, &options, &clock);
        let changes = wire(design, None, brief, &mut inner)?;
        if diodes.holds(&trial, design, &changes, &new_violations(run, &inner)) {
            let (placed, warnings) = trial.keep(design);
            apply(design, changes, run);
            run.report.diodes.extend(placed);
            run.warn(warnings);
            run.add_rounds(inner.report.rounds);
            (run.violations, run.shorts) = (inner.violations, inner.shorts);
        } else {
            trial.undo(design);
        }
    }
    Ok(())
}

/// None, unless there are more than before: the marker of an old open can move.
fn new_violations(before: &Run, after: &Run) -> Vec<Violation> {
    let [old, mut new] = [before, after].map(|run| [&run.violations[..], &run.shorts].concat());
    let (are_more, old) = (new.len() > old.len(), distinct(old));
    new.retain(|it| are_more && old.binary_search(it).is_err());
    new
}

/// Those of the options that bear on how a wired net is changed.
fn only_to_mend(options: &RouteOptions) -> RouteOptions {
    let RouteOptions { no_taper, diodes_only, .. } = *options;
    let (timing, rc) = (options.timing.clone(), options.rc.clone());
    RouteOptions { no_taper, diodes_only, timing, rc, ..RouteOptions::default() }
}
