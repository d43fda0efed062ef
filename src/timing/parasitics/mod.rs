//! Resistance and capacitance of wiring.
//!
//! The units are kilohms, femtofarads and microns, so that delays are picoseconds.

mod delays;
mod exposure;
mod extract;
mod field;
mod neighbours;
mod network;
mod script;
mod spef;
mod table;
mod units;

pub use exposure::{Exposure, Rates, exposure};
pub use extract::{Parasitics, extract};
pub use table::RcTable;
pub use units::RcUnits;
