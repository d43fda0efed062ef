//! The stage that places diodes and wires them. Cells are fixed metal to the router, so each set
//! of diodes takes a run of its own, which keeps all other wiring.

use super::RouteOptions;
use super::brief::Brief;
use super::run::Run;
use super::wire::{apply, wire};
use crate::antenna::Diodes;
use crate::base::{Clock, Error, Stop};
use crate::design::Design;

/// Wiring diodes moves other nets, which may then need their own, and some diodes need another place.
const MOST_TRIALS: usize = 8;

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
    let mut trials = 0;
    while run.clock.stop().is_none() {
        let plan = diodes.plan(design, &nets)?;
        if plan.diodes.is_empty() || trials == MOST_TRIALS {
            run.report.stop = if plan.diodes.is_empty() { Stop::Finished } else { Stop::Stalled };
            run.warn(plan.warnings);
            return Ok(());
        }
        trials += 1;
        let trial = plan.try_on(design);
        let bands = [brief.bands.clone(), trial.bands(&brief.layers)].concat();
        let mut inner = Run::new(design, &options, &clock);
        let changes = wire(design, None, &Brief { bands, ..brief.clone() }, &mut inner)?;
        run.add_rounds(inner.report.rounds);
        if inner.violations.len() <= run.violations.len() && inner.shorts.len() <= run.shorts.len()
        {
            let (placed, warnings) = trial.keep(design);
            apply(design, changes, run);
            run.report.diodes.extend(placed);
            run.warn(warnings);
            (run.violations, run.shorts) = (inner.violations, inner.shorts);
        } else if !diodes.reject(trial, design, &[inner.violations, inner.shorts].concat()) {
            trials = MOST_TRIALS;
        }
    }
    run.report.stop = run.clock.stop().unwrap_or(run.report.stop);
    Ok(())
}

/// Those of the options that bear on how a wired net is changed.
fn only_to_mend(options: &RouteOptions) -> RouteOptions {
    let RouteOptions { no_taper, diodes_only, .. } = *options;
    let (timing, rc) = (options.timing.clone(), options.rc.clone());
    RouteOptions { no_taper, diodes_only, timing, rc, ..RouteOptions::default() }
}
