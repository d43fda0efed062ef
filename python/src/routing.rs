//! Detailed and global routing.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ripup::{
    DiodeCell, Effort, GlobalOptions, GlobalReport, RouteOptions, RouteReport, Spread, Timing,
    Tolerance,
};
use serde_json::{Value, json};

use crate::design::{Design, Guides, Rc};
use crate::inspect::Check;
use crate::task::{Threads, follow};

pub type Layers = Option<(String, String)>;

/// What both kinds of routing take.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Common {
    layers: Layers,
    clock_layers: Layers,
    reserve: Vec<(String, f64)>,
    macro_reach: Option<f64>,
    timing: Option<PathBuf>,
    rc: Rc,
    threads: Threads,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Detail {
    nets: Vec<String>,
    reroute: Vec<String>,
    via_in_pin: Layers,
    effort: String,
    antennas: Antennas,
    double_vias: bool,
    taper: bool,
    spread: bool,
    power: Option<f64>,
    buses: Vec<String>,
    match_length: Option<String>,
    time_limit: Option<f64>,
}

/// Whether to mend antennas, the margin, the diode, and whether to use diodes alone.
#[derive(FromPyObject)]
pub struct Antennas(bool, f64, Option<String>, bool);

impl Antennas {
    pub fn set(self, options: &mut RouteOptions) {
        (options.antenna, options.antenna_margin) = (self.0, self.1);
        (options.diode, options.diodes_only) = (self.2.map(DiodeCell::from), self.3);
    }
}

impl Common {
    fn timing(&self, design: &ripup::Design) -> Result<Option<Timing>, ripup::Error> {
        self.timing.as_ref().map(|path| Timing::load(path, design)).transpose()
    }
}

impl Detail {
    /// All that needs no design.
    fn options(self) -> Result<RouteOptions, String> {
        let mut options = RouteOptions::default();
        options.effort = match self.effort.as_str() {
            "fast" => Effort::Fast,
            "normal" => Effort::Normal,
            "best" => Effort::Best,
            other => return Err(format!("effort is fast, normal or best, not {other}")),
        };
        options.spread = match (self.spread, self.power) {
            (true, Some(_)) => return Err("give spread or power, but not both".into()),
            (spread, power) => power.map(Spread::Power).or(spread.then_some(Spread::Yield)),
        };
        let limit = self.time_limit.map(Duration::try_from_secs_f64).transpose();
        options.time_limit =
            limit.map_err(|_| "time_limit is a number of seconds, zero or more")?;
        let tolerance = self.match_length.map(|it| it.parse::<Tolerance>()).transpose();
        options.match_length = tolerance.map_err(|error| format!("match_length: {error}"))?;
        self.antennas.set(&mut options);
        (options.nets, options.reroute, options.via_in_pin) =
            (self.nets, self.reroute, self.via_in_pin);
        (options.double_vias, options.no_taper) = (self.double_vias, !self.taper);
        Ok(options)
    }
}

#[pyfunction]
pub fn route(
    py: Python,
    design: &Design,
    guides: Option<&Guides>,
    common: Common,
    mut detail: Detail,
    listener: Option<Bound<PyAny>>,
) -> PyResult<(Check, String)> {
    let (shared, guides, buses) =
        (design.shared.clone(), design.own(guides)?, std::mem::take(&mut detail.buses));
    let mut options = detail.options().map_err(PyValueError::new_err)?;
    follow(py, common.threads, listener, move |link| {
        let design = &mut *shared.write();
        (options.timing, options.rc) = (common.timing(design)?, common.rc.load(design)?);
        (options.layers, options.clock_layers, options.reserve) =
            (common.layers, common.clock_layers, common.reserve);
        options.macro_reach = common.macro_reach;
        (options.cancel, options.progress) = (Some(link.cancel), link.progress);
        options.buses.add_all(&buses, design)?;
        ripup::route(design, guides.as_deref(), &options).map(result)
    })
}

pub fn result(report: RouteReport) -> (Check, String) {
    let figures = figures(&report).to_string();
    (Check(report.check), figures)
}

fn figures(report: &RouteReport) -> Value {
    json!({
        "stop": report.stop,
        "wire_um": report.wire_um,
        "vias": report.vias,
        "multi_cut_vias": report.multi_cut_vias,
        "diodes": report.diodes,
        "left_open": report.left_open,
        "warnings": report.warnings,
        "stages": report.stages,
        "rounds": report.rounds,
    })
}

#[pyfunction]
pub fn route_globally(
    py: Python,
    design: &Design,
    common: Common,
    bound: bool,
) -> PyResult<(Guides, String)> {
    let shared = design.shared.clone();
    follow(py, common.threads, None, move |link| {
        let (design, mut options) = (&mut *shared.write(), GlobalOptions::default());
        (options.timing, options.rc) = (common.timing(design)?, common.rc.load(design)?);
        (options.layers, options.clock_layers, options.reserve) =
            (common.layers, common.clock_layers, common.reserve);
        options.macro_reach = common.macro_reach;
        (options.no_bound, options.cancel) = (!bound, Some(link.cancel));
        let (guides, report) = ripup::route_globally(design, &options)?;
        Ok((
            Guides { design: shared.clone(), guides: Arc::new(guides) },
            global_figures(&report).to_string(),
        ))
    })
}

fn global_figures(report: &GlobalReport) -> Value {
    let congested = report.congested.iter().map(|it| {
        json!({ "rect": it.area_um, "overflow": it.overflow, "layers": it.layers, "nets": it.nets })
    });
    json!({
        "nets": report.nets,
        "wire_um": report.wire_um,
        "vias": report.vias,
        "cost_um": report.cost_um,
        "lower_bound_um": report.lower_bound_um,
        "overflow": report.overflow,
        "congested": Vec::from_iter(congested),
        "warnings": report.warnings,
    })
}
