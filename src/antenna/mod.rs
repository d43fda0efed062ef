//! Antenna rules: the ratios of each gate, and jumpers that mend them.

mod jumpers;
mod moat;
mod ratios;
mod report;

pub use jumpers::add_jumpers;
pub use ratios::{Excess, excesses, excesses_of};
pub use report::AntennaRatio;
