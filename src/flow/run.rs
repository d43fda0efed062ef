//! What happens around every stage: timing, progress, stopping and warnings.

use std::time::Instant;

use super::brief::Brief;
use super::{RouteOptions, RouteReport};
use crate::base::{Clock, Event, Halt, Round, Stage, Stop};
use crate::design::{Design, NetId, Wiring};
use crate::drc::{self, Violation, merged};
use crate::report::CheckReport;
use crate::space::FixedShapes;

/// A run, and all that it has found so far.
pub struct Run<'a> {
    pub options: &'a RouteOptions,
    pub clock: &'a Clock,
    pub report: RouteReport,
    /// Those that wiring has a part in, and the shorts between fixed shapes.
    pub violations: Vec<Violation>,
    pub shorts: Vec<Violation>,
    /// Wired nets that are to be refined.
    pub rough: Vec<NetId>,
}

impl RouteOptions {
    pub(crate) fn start_clock(&self) -> Clock {
        let start = Instant::now();
        let deadline = self.time_limit.and_then(|limit| start.checked_add(limit));
        let halt = Halt { cancel: self.cancel.clone(), deadline };
        Clock { start, halt, progress: self.progress.clone() }
    }
}

impl<'a> Run<'a> {
    pub fn new(design: &Design, options: &'a RouteOptions, clock: &'a Clock) -> Self {
        let (stages, rounds, spreading, wire_um, vias, multi_cut_vias, guides) = Default::default();
        let (check, stop) = (CheckReport::new(design, Vec::new()), Stop::Finished);
        let warnings = design.warnings.clone();
        let report = RouteReport {
            check,
            stop,
            warnings,
            stages,
            rounds,
            spreading,
            wire_um,
            vias,
            multi_cut_vias,
            lower_bound: None,
            diodes: Vec::new(),
            left_open: Vec::new(),
            guides,
        };
        Run {
            options,
            clock,
            report,
            violations: Vec::new(),
            shorts: Vec::new(),
            rough: Vec::new(),
        }
    }

    /// Does `work`, and records the time since the last stage under `name`.
    pub fn stage<T>(&mut self, name: &'static str, work: impl FnOnce(&mut Self) -> T) -> T {
        let result = work(self);
        let before: f64 = self.report.stages.iter().map(|stage| stage.seconds).sum();
        let stage = Stage { name, seconds: self.clock.seconds() - before };
        self.clock.tell(Event::Stage(&stage));
        self.report.stages.push(stage);
        result
    }

    /// A stage that builds on the one before: it may stop the run, and does nothing once that has stopped.
    pub fn step(&mut self, name: &'static str, work: impl FnOnce(&mut Self) -> Result<(), Stop>) {
        self.stage(name, |run| {
            if run.report.stop == Stop::Finished {
                run.report.stop = work(run).err().unwrap_or(Stop::Finished);
            }
        });
    }

    /// A stage that is of use to a stalled run too, as long as there is time.
    pub fn last_step(&mut self, name: &'static str, work: impl FnOnce(&mut Self)) {
        self.stage(name, |run| run.clock.stop().is_none().then(|| work(run)));
        self.report.stop = self.clock.stop().unwrap_or(self.report.stop);
    }

    pub fn warn(&mut self, found: impl IntoIterator<Item = String>) {
        let tell = |warning: &String| self.clock.tell(Event::Warning(warning));
        self.report.warnings.extend(found.into_iter().inspect(tell));
    }

    /// Warns of what `find` gives, unless time is up: work that was cut short would mislead it.
    pub fn diagnose(&mut self, find: impl FnOnce() -> Vec<String>) {
        self.warn(self.clock.stop().is_none().then(find).unwrap_or_default());
    }

    /// Takes the rounds of another run as its own.
    pub fn add_rounds(&mut self, rounds: Vec<Round>) {
        for round in rounds {
            let round = Round { number: self.report.rounds.len() + 1, ..round };
            self.clock.tell(Event::Round(&round));
            self.report.rounds.push(round);
        }
    }

    /// Completes the report with the verdict and the figures of the result.
    pub fn end(self, design: &Design, brief: &Brief) -> RouteReport {
        // So far the checker has seen only the named nets as nets.
        let found = match brief.named.are_all() {
            true => merged([self.violations, self.shorts].concat()),
            false => drc::violations(design, &FixedShapes::new(design)),
        };
        let left_open = brief.named.left_open(design, &found);
        let mut check = CheckReport::new(design, found);
        if let Some(headroom) = brief.headroom {
            check.add_antennas(design, headroom);
        }
        brief.macros.iter().for_each(|macros| check.add_stretches(design, macros));
        let wirings = || design.nets.iter().map(|(_, net)| &net.wiring);
        let wire_um = design.tech.microns(wirings().map(Wiring::length).sum::<i64>() as f64);
        let cuts = || wirings().flat_map(|it| &it.vias).map(|it| design.tech.vias[it.via].cuts);
        let (vias, multi_cut_vias) = (cuts().count(), cuts().filter(|&cuts| cuts > 1).count());
        RouteReport { check, left_open, wire_um, vias, multi_cut_vias, ..self.report }
    }
}
