//! What a caller gives the router, and what it gets back.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::antenna::{Diode, DiodeCell};
use crate::base::{Progress, Round, Stage, Stop};
use crate::bus::{Buses, Tolerance};
use crate::design::Guides;
use crate::detail::Effort;
use crate::drc::Kind;
use crate::report::{CheckReport, LowerBound, Object, Violation};
use crate::spread::{Spread, SpreadStep};
use crate::timing::Timing;
use crate::timing::parasitics::RcTable;

/// How to route.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct RouteOptions {
    /// The names of the lowest and the highest layer for wires. By default all may carry them.
    pub layers: Option<(String, String)>,
    /// The same for clock nets that feed only buffers and gates. They leave these layers to reach their pins.
    pub clock_layers: Option<(String, String)>,
    /// Names of layers, each with the share of its tracks that global routing leaves free, from 0
    /// to 1. It has no effect if guides are given.
    pub reserve: Vec<(String, f64)>,
    /// The timing table of the design. Its critical nets are routed for least delay.
    pub timing: Option<Timing>,
    /// The buses of the design. Bits whose pins are arranged alike share a backbone.
    pub buses: Buses,
    /// If set, the short bits of each bus get detours until they are this near to the longest.
    pub match_length: Option<Tolerance>,
    /// Whether to mend antenna violations by lowering nets and with jumpers, and to report those
    /// that remain. A margin or a diode implies it.
    pub antenna: bool,
    /// The percentage by which every antenna limit is tightened, from 0 to under 100.
    pub antenna_margin: f64,
    /// If set, gates that wiring does not save get diodes, in free room or in place of fillers.
    pub diode: Option<DiodeCell>,
    /// Leave the wiring as it is, and mend antennas with diodes alone.
    pub diodes_only: bool,
    /// If set, no net has more microns of wire in one connected piece over macros, which take no buffer.
    pub macro_reach: Option<f64>,
    /// Whether to swap in vias of several cuts wherever they are legal.
    pub double_vias: bool,
    /// Whether to move wires apart once the design is routed, and why.
    pub spread: Option<Spread>,
    /// How much time to trade for wire.
    pub effort: Effort,
    /// The only nets to route or move: names, in which `*` and `?` are wild. By default, all.
    pub nets: Vec<String>,
    /// The lowest and the highest layer on which only vias, wholly within them, may meet the pins of cells.
    pub via_in_pin: Option<(String, String)>,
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

/// How a run went.
#[derive(Debug)]
#[non_exhaustive]
pub struct RouteReport {
    /// What the exact checker finds in the result.
    pub check: CheckReport,
    /// With [`RouteOptions::nets`]: the sorted names of the other nets that are open.
    pub left_open: Vec<String>,
    /// The diodes that were placed.
    pub diodes: Vec<Diode>,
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
    /// With [`Effort::Best`]: what is left to gain at the very most.
    pub lower_bound: Option<LowerBound>,
    /// The router's own guides, if it made any and [`RouteOptions::keep_guides`] is set.
    pub guides: Option<Guides>,
}

impl RouteReport {
    /// The violations of the result, but for the opens of the nets that were not to be routed.
    pub fn faults(&self) -> impl Iterator<Item = &Violation> {
        self.check.violations().iter().filter(|it| match (it.kind, &it.objects[..]) {
            (Kind::Open, [Object::Net(net)]) => self.left_open.binary_search(net).is_err(),
            _ => true,
        })
    }
}

/// How to route globally.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GlobalOptions {
    /// The names of the lowest and the highest layer for wires. By default all may carry them.
    pub layers: Option<(String, String)>,
    /// The same for clock nets that feed only buffers and gates. They leave these layers to reach their pins.
    pub clock_layers: Option<(String, String)>,
    /// Names of layers, each with the share of its tracks to leave free, from 0 to 1.
    pub reserve: Vec<(String, f64)>,
    /// The timing table of the design. Its critical nets get trees and layers for least delay.
    pub timing: Option<Timing>,
    /// The resistance and capacitance of the layers. By default they are the LEF's.
    pub rc: Option<RcTable>,
    /// If set, the guides run no farther over a macro than this many microns, as far as tiles can tell.
    pub macro_reach: Option<f64>,
    /// Leave out the lower bound, which takes longer than the routes.
    pub no_bound: bool,
    /// Stop once this is set, with an error.
    pub cancel: Option<Arc<AtomicBool>>,
}
