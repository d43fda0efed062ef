//! A LEF/DEF router and design-rule checker.
//!
//! Load a [`Design`], [`route`] it, and write it back:
//!
//! ```
//! use ripup::{Design, Guides, RouteOptions};
//!
//! # let folder = tempfile::tempdir().unwrap();
//! # let output = folder.path().join("routed.def");
//! let lefs = ["testdata/demo/tech.lef", "testdata/demo/cells.lef"];
//! let mut design = Design::load(&lefs, "testdata/demo/placed.def")?;
//! let guides = Guides::load("testdata/demo/route.guide", &design)?;
//! let report = ripup::route(&mut design, Some(&guides), &RouteOptions::default())?;
//! assert!(report.check.is_clean());
//! design.write_def(output)?;
//! # Ok::<(), ripup::Error>(())
//! ```
//!
//! |To|Call|
//! |-|-|
//! |Make guides alone|[`route_globally`]|
//! |Route a large design in parts|[`split`], [`merge`]|
//! |Place the ports of a soft block|[`assign_ports`]|
//! |Check any routed design|[`check`]|
//! |Score it as the ISPD contests do|[`score`]|
//! |Build one timing-driven tree on a list of points|[`route_points`]|
//! |Extract its parasitics as SPEF|[`extract`]|
//! |Route or check an ICCAD 2018 bus problem|[`route_bus_problem`], [`check_bus_solution`]|
//! |Route buses, and measure them|[`RouteOptions::buses`], [`Buses::measure`]|
//! |Mend antennas, with diodes if need be|[`RouteOptions::antenna`], [`RouteOptions::diode`]|
//! |List wires and vias|[`Design::wires`], [`Design::vias`]|
//! |Follow a run, or stop it|[`RouteOptions::progress`], [`RouteOptions::cancel`]|
//!
//! Options are `#[non_exhaustive]`: start from `default()` and set fields. The work runs on the
//! current rayon pool, and no result depends on its size. An [`Error`] is a `miette::Diagnostic`
//! with the file, the line and a remedy.

#![warn(missing_docs)]

// The command line names the library as any other program does.
extern crate self as ripup;

mod access;
mod antenna;
mod base;
#[cfg(any(test, feature = "bench"))]
#[doc(hidden)]
pub mod bench;
mod blocks;
mod bus;
mod cli;
mod clock;
mod design;
mod detail;
mod drc;
mod flow;
mod geom;
mod global;
mod io;
mod reach;
mod report;
mod search;
mod space;
mod spread;
mod steiner;
mod studies;
mod timing;
mod vias;

pub use antenna::{AntennaRatio, Diode, DiodeCell};
pub use base::{Error, Event, Progress, Round, Stage, Stop};
pub use blocks::{BlockPort, BlockPorts, PortOptions, assign_ports};
pub use blocks::{Part, PartSize, SplitOptions, SplitReport, merge, split};
pub use bus::{BusReport, Buses, Tolerance};
#[doc(hidden)]
pub use cli::run_command;
pub use design::rules::Unenforced;
pub use design::{Design, Guides};
pub use detail::Effort;
pub use drc::Kind;
pub use flow::{GlobalOptions, RouteOptions, RouteReport, route, route_globally};
pub use global::{Congestion, GlobalReport, Shortage};
pub use io::write_atomically;
pub use reach::MacroStretch;
pub use report::{Baseline, Changes, Contest, Score, ScoreTerm, View, ViewOptions, score};
pub use report::{CheckOptions, CheckReport, DensityShare, LowerBound, Object, Violation, check};
pub use report::{ViaRecord, WireRecord};
pub use spread::{Spread, SpreadStep};
pub use studies::{BusProblemReport, check_bus_solution, route_bus_problem};
pub use studies::{GridOptions, GridReport, route_grid, route_grid_with};
pub use studies::{TreeChoice, TreeMethod, TreeOptions, TreeReport, TreeSink, route_points};
pub use timing::Timing;
pub use timing::parasitics::{Parasitics, RcTable, RcUnits, extract};
