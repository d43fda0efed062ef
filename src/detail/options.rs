//! What a caller gives the router, and what it gets back.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::Serialize;

use super::{Spread, SpreadStep};
use crate::bus::{Buses, Tolerance};
use crate::design::Guides;
use crate::parasitics::RcTable;
use crate::report::CheckReport;
use crate::timing::Timing;

/// A function that is told what happens during a run.
pub type Progress = Arc<dyn Fn(Event) + Send + Sync>;

/// Something that has just happened.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A pass over some nets has come this far. Threads may tell of it slightly out of order.
    Nets {
        /// How many nets it has dealt with; 0 as it starts.
        done: usize,
        /// How many it has in all.
        total: usize,
    },
    /// A stage has ended.
    Stage(&'a Stage),
    /// A round has ended.
    Round(&'a Round),
    /// Something is wrong, but the run goes on. The report repeats it.
    Warning(&'a str),
}

/// How to route.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct RouteOptions {
    /// The names of the lowest and the highest layer for wires. By default all may carry them.
    pub layers: Option<(String, String)>,
    /// Names of layers, each with the share of its tracks that global routing leaves free, from 0
    /// to 1. It has no effect if guides are given.
    pub reserve: Vec<(String, f64)>,
    /// The timing table of the design. Its critical nets are routed for least delay.
    pub timing: Option<Timing>,
    /// The buses of the design. Bits whose pins are arranged alike share a backbone.
    pub buses: Buses,
    /// If set, the short bits of each bus get detours until they are this near to the longest.
    pub match_length: Option<Tolerance>,
    /// Whether to mend antenna violations with jumpers, and to report those that remain.
    pub antenna: bool,
    /// Whether to swap in vias of several cuts wherever they are legal.
    pub double_vias: bool,
    /// Whether to move wires apart once the design is routed, and why.
    pub spread: Option<Spread>,
    /// How much time to trade for wire.
    pub effort: Effort,
    /// Nets to route anew although they are wired: names, in which `*` and `?` are wild.
    pub reroute: Vec<String>,
    /// Keep to non-default rules right up to the pins.
    pub no_taper: bool,
    /// The resistance and capacitance of the layers. By default they are the LEF's.
    pub rc: Option<RcTable>,
    /// Whether the report is to hold the guides that the router makes when it is given none.
    pub keep_guides: bool,
    /// Stop after this long, with the best result so far.
    pub time_limit: Option<Duration>,
    /// Stop once this is set, with the best result so far.
    pub cancel: Option<Arc<AtomicBool>>,
    /// Told how the run goes, from any of its threads.
    pub progress: Option<Progress>,
}

/// How hard to try for less wire and fewer vias. It has no bearing on violations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Stop as soon as the design is clean.
    Fast,
    /// Then try each branch anew.
    #[default]
    Normal,
    /// Try each branch and each junction anew, three times.
    Best,
}

/// How a run went.
#[derive(Debug)]
#[non_exhaustive]
pub struct RouteReport {
    /// What the exact checker finds in the result.
    pub check: CheckReport,
    /// Why the run ended.
    pub stop: Stop,
    /// What was wrong with the input but did not stop the run.
    pub warnings: Vec<String>,
    /// Where the time went.
    pub stages: Vec<Stage>,
    /// The passes over the nets.
    pub rounds: Vec<Round>,
    /// With [`RouteOptions::spread`]: the design before that, and after each step.
    pub spreading: Vec<SpreadStep>,
    /// The length of the signal wires in microns.
    pub wire_um: f64,
    /// The number of signal vias.
    pub vias: usize,
    /// How many of them have several cuts.
    pub multi_cut_vias: usize,
    /// The router's own guides, if it made any and [`RouteOptions::keep_guides`] is set.
    pub guides: Option<Guides>,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stop {
    /// Nothing was left that rerouting could mend.
    Finished,
    /// The time limit came first.
    TimeLimit,
    /// The caller cancelled it.
    Cancelled,
    /// Violations stopped falling.
    Stalled,
}

/// One step of a run.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Stage {
    /// What was done.
    pub name: &'static str,
    /// How long it took.
    pub seconds: f64,
}

/// One pass over the nets that needed it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Round {
    /// Counts from 1.
    pub number: usize,
    /// How many nets it changed.
    pub nets: usize,
    /// How many violations the router knew of afterwards. Only the final check is exact.
    pub violations: usize,
    /// The length of the new wires in microns.
    pub wire_um: f64,
    /// The number of new vias.
    pub vias: usize,
    /// The time since routing began.
    pub seconds: f64,
    /// The time that its nets took, summed over all threads.
    pub work_seconds: f64,
    /// The time of its longest chain of nets that had to wait for each other. The work over this is
    /// the most threads that the round could keep busy.
    pub critical_seconds: f64,
}
