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
//! |Check any routed design|[`check`]|
//! |Score it as the ISPD contests do|[`score`]|
//! |Build one timing-driven tree on a list of points|[`route_points`]|
//! |Extract its parasitics as SPEF|[`extract`]|
//! |Route or check an ICCAD 2018 bus problem|[`route_bus_problem`], [`check_bus_solution`]|
//! |Route buses, and measure them|[`RouteOptions::buses`], [`Buses::measure`]|
//! |Follow a run, or stop it|[`RouteOptions::progress`], [`RouteOptions::cancel`]|
//!
//! Options are `#[non_exhaustive]`: start from `default()` and set fields. The work runs on the
//! current rayon pool, and no result depends on its size. An [`Error`] is a `miette::Diagnostic`
//! with the file, the line and a remedy.

#![warn(missing_docs)]

mod access;
mod base;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
mod bus;
mod design;
mod detail;
mod drc;
#[cfg(any(test, feature = "bench"))]
mod fixture;
mod geom;
mod global;
mod io;
mod parasitics;
mod points;
mod report;
mod search;
mod space;
mod steiner;
mod timing;

pub use base::Error;
pub use bus::{BusProblemReport, check_bus_solution, route_bus_problem};
pub use bus::{BusReport, Buses, Tolerance};
pub use design::rules::Unenforced;
pub use design::{Design, Guides};
pub use detail::{Effort, Event, Progress, Round, RouteOptions, RouteReport, Stage, Stop, route};
pub use detail::{Spread, SpreadStep};
pub use drc::Kind;
pub use global::{Congestion, GlobalOptions, GlobalReport, Shortage, route_globally};
pub use global::{GridReport, route_grid};
pub use io::write_atomically;
pub use parasitics::{Parasitics, RcTable, RcUnits, extract};
pub use points::{TreeOptions, TreeReport, TreeSink, route_points};
pub use report::{AntennaRatio, CheckOptions, CheckReport, DensityShare, Object, Violation, check};
pub use report::{Baseline, Changes, View, ViewOptions};
pub use report::{Contest, Score, ScoreTerm, score};
pub use steiner::timed::Method as TreeMethod;
pub use timing::Timing;
