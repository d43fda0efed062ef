//! The figures that `route --json` writes.

use std::path::Path;
use std::time::Duration;

use ripup::{BusReport, Diode, Error, LowerBound, Round, RouteReport, SpreadStep, Stop};
use serde::Serialize;

/// Rises when a field goes or changes its meaning.
const FORMAT_VERSION: u32 = 1;

#[derive(Serialize)]
pub struct Statistics<'a> {
    format_version: u32,
    clean: bool,
    violations: usize,
    stop: Stop,
    wire_um: f64,
    vias: usize,
    multi_cut_vias: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    lower_bound: Option<LowerBound>,
    threads: usize,
    seconds: f64,
    peak_memory_mb: Option<f64>,
    stages: Vec<Stage>,
    rounds: &'a [Round],
    spreading: &'a [SpreadStep],
    buses: &'a [BusReport],
    warnings: &'a [String],
    antenna_nets: Vec<&'a str>,
    diodes: &'a [Diode],
    left_open: &'a [String],
    unenforced_rules: usize,
}

#[derive(Serialize)]
struct Stage {
    name: &'static str,
    seconds: f64,
}

impl<'a> Statistics<'a> {
    pub fn new(
        report: &'a RouteReport,
        buses: &'a [BusReport],
        load: Duration,
        write: Duration,
        total: Duration,
    ) -> Self {
        let timed = |name, time: Duration| Stage { name, seconds: time.as_secs_f64() };
        let routing = report.stages.iter().map(|s| Stage { name: s.name, seconds: s.seconds });
        Statistics {
            format_version: FORMAT_VERSION,
            clean: report.check.is_clean(),
            violations: report.check.violations().len(),
            stop: report.stop,
            wire_um: report.wire_um,
            vias: report.vias,
            multi_cut_vias: report.multi_cut_vias,
            lower_bound: report.lower_bound,
            threads: rayon::current_num_threads(),
            seconds: total.as_secs_f64(),
            peak_memory_mb: peak_memory_mb(),
            stages: [timed("load", load)]
                .into_iter()
                .chain(routing)
                .chain([timed("write", write)])
                .collect(),
            rounds: &report.rounds,
            spreading: &report.spreading,
            buses,
            warnings: &report.warnings,
            antenna_nets: report.check.antenna_nets(),
            diodes: &report.diodes,
            left_open: &report.left_open,
            unenforced_rules: report.check.unenforced().len(),
        }
    }

    pub fn write(&self, path: &Path) -> Result<(), Error> {
        let json = serde_json::to_string_pretty(self).expect("the statistics have only text keys");
        ripup::write_atomically(path, |out| writeln!(out, "{json}"))
    }
}

/// Known on Linux only.
fn peak_memory_mb() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}
