//! The bus options of `ripup route`, and what it tells of each bus.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use miette::Result;
use ripup::{BusReport, Buses, Design, Tolerance};

use super::terminal::Terminal;

/// The most stray bits that a line names.
const SHOWN: usize = 4;

#[derive(Args)]
#[command(group(ArgGroup::new("any_bus").args(["bus", "buses"]).multiple(true)))]
pub struct BusesArgs {
    /// Route the nets that match as one bus; `auto` finds buses by bit names; repeatable
    #[arg(long, value_name = "GLOB")]
    bus: Vec<String>,
    /// A file of buses, each on a line as `bus NAME NET-OR-GLOB...`
    #[arg(long, value_name = "FILE")]
    buses: Option<PathBuf>,
    /// Lengthen short bits until each bus is within this, such as 2% or 0.5 microns
    #[arg(long, value_name = "TOLERANCE", requires = "any_bus")]
    pub match_length: Option<Tolerance>,
    /// Only report on the buses, and route them as ordinary nets
    #[arg(long, requires = "any_bus", conflicts_with = "match_length")]
    pub measure_buses: bool,
}

impl BusesArgs {
    pub fn load(&self, design: &Design, terminal: &Terminal) -> Result<Buses> {
        let listed = self.buses.as_ref().map(|path| Buses::load(path, design)).transpose()?;
        let mut buses = listed.unwrap_or_default();
        buses.add_all(&self.bus, design)?;
        if buses.is_empty() && (self.buses.is_some() || !self.bus.is_empty()) {
            terminal.alert("warning: found no bus; name one with --bus GLOB");
        }
        Ok(buses)
    }
}

pub fn summarise(buses: &[BusReport], terminal: &Terminal) {
    for bus in buses {
        let named = bus.strays[..bus.strays.len().min(SHOWN)].join(", ");
        let strays = match bus.strays.len() {
            0 => "none".to_owned(),
            1..=SHOWN => named,
            count => format!("{named} and {} more", count - SHOWN),
        };
        terminal.note(format_args!(
            "bus {}: {} bits, {:.1}% regular, spread {:.2} um ({:.1}%), deviation {:.1} um; off the pattern: {strays}",
            bus.name,
            bus.bits.len(),
            100.0 * bus.regularity,
            bus.spread_um,
            bus.spread_percent,
            bus.deviation_um,
        ));
    }
}
