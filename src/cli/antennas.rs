//! The antenna options of `ripup route`, and what it tells of each diode.

use clap::Args;
use ripup::{Diode, DiodeCell, RouteOptions, RouteReport, Stop};

use super::terminal::Terminal;
use super::values::percent;

#[derive(Args)]
pub struct AntennaArgs {
    /// Mend antenna violations by lowering nets and with jumpers
    #[arg(long)]
    antenna: bool,
    /// Tighten every antenna limit by this much; implies --antenna
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    antenna_margin: Option<f64>,
    /// Place this cell where wiring does not help, or with `auto` the LEF's ANTENNACELL; implies --antenna
    #[arg(long, value_name = "CELL")]
    diode: Option<String>,
    /// Mend antenna violations with diodes alone
    #[arg(long, requires = "diode")]
    diodes_only: bool,
}

impl AntennaArgs {
    pub fn set(&self, options: &mut RouteOptions) {
        options.antenna = self.antenna || self.antenna_margin.is_some();
        options.antenna_margin = self.antenna_margin.unwrap_or_default();
        options.diode = self.diode.clone().map(DiodeCell::from);
        options.diodes_only = self.diodes_only;
    }

    pub fn summarise(&self, report: &RouteReport, terminal: &Terminal) {
        for Diode { instance, net, gate, rect: [x, y, ..], replaced, .. } in &report.diodes {
            let instead = if replaced.is_empty() { "" } else { ", in place of " };
            let fillers = replaced.join(" and ");
            terminal.note(format_args!(
                "diode {instance} at ({x}, {y}) on net {net}, for gate {gate}{instead}{fillers}"
            ));
        }
        // A run that was cut short has not tried every jumper.
        if report.stop == Stop::Finished && self.diode.is_none() {
            for net in report.check.antenna_nets() {
                terminal.alert(format_args!(
                    "net {net} needs a diode: no jumper was found that mends it; give --diode"
                ));
            }
        }
    }
}
