//! The list of stages of [`route`].

use super::brief::Brief;
use super::diodes::add_diodes;
use super::run::Run;
use super::via_in_pin::ViaInPin;
use super::wire::{apply, wire};
use super::{RouteOptions, RouteReport};
use crate::antenna::{Diodes, excesses_of};
use crate::base::{Clock, Error, Stage};
use crate::bus::match_lengths;
use crate::clock;
use crate::design::{Design, Guides, NetId};
use crate::detail::{Effort, Guard, retouch};
use crate::report::LowerBound;
use crate::space::{complete_tracks, complete_vias, no_tracks_warning};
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
    complete(design, guides, Run::new(design, options, &clock))
}

/// Routes a design whose wiring was made in pieces, by a stage that took the time on the clock so far.
/// The `rough` nets are refined as new ones are.
pub fn rework(
    design: &mut Design,
    rough: Vec<NetId>,
    options: &RouteOptions,
    (clock, before): (&Clock, Stage),
) -> Result<RouteReport, Error> {
    let mut run = Run::new(design, options, clock);
    run.report.stages.push(before);
    run.rough = rough;
    complete(design, None, run)
}

fn complete(
    design: &mut Design,
    guides: Option<&Guides>,
    mut run: Run,
) -> Result<RouteReport, Error> {
    let (options, clock) = (run.options, run.clock);
    let mut brief = Brief::new(design, options)?;
    run.warn(clock::warning(options.clock_layers.as_ref(), &brief.bands));
    run.warn(no_tracks_warning(&complete_tracks(design, &brief.layers), design));
    complete_vias(design);
    let pins = ViaInPin::hold(design, options.via_in_pin.as_ref())?;
    run.warn(pins.warning());
    brief.named.reserve(design, &brief.layers, &clock.halt);
    let report = stages(design, guides, &brief, &mut run).map(|()| run.end(design, &brief));
    pins.release(design);
    report
}

fn stages(
    design: &mut Design,
    guides: Option<&Guides>,
    brief: &Brief,
    run: &mut Run,
) -> Result<(), Error> {
    let cell = run.options.diode.as_ref().zip(brief.headroom);
    let diodes = cell.map_or(Ok(None), |(cell, headroom)| {
        Diodes::new(design, cell, headroom, brief.layers[0])
    })?;
    let changes = wire(design, guides, brief, run)?;
    apply(design, changes, run);
    if let Some(diodes) = diodes {
        run.stage("diodes", |run| add_diodes(design, diodes, brief, run))?;
    }
    brief.named.alone(design, |design| finish(design, brief, run));
    if run.options.effort == Effort::Best {
        run.last_step("bound", |run| {
            run.report.lower_bound = Some(LowerBound::of(design, brief.layers[0]))
        });
    }
    Ok(())
}

/// The stages that retouch finished wiring.
fn finish(design: &mut Design, brief: &Brief, run: &mut Run) {
    let (options, layers) = (run.options, &brief.layers);
    let guard: Guard = &|design, net, wiring| {
        brief.headroom.map_or(0, |it| excesses_of(design, net, wiring, it).len())
            + brief.macros.as_ref().map_or(0, |it| it.too_long(design, net, wiring).len())
    };
    let terms = (run.clock, guard);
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
