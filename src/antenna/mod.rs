//! Antenna rules: the ratios of each gate, and the three ways to mend them: lowering a net, a
//! jumper, and a diode.

mod diodes;
mod headroom;
mod jumpers;
mod lowering;
mod mend;
mod moat;
mod ratios;
mod report;
mod tethers;

pub use diodes::{Diode, DiodeCell, Diodes, Trial};
pub use headroom::Headroom;
pub use mend::{Means, mend};
pub use ratios::{Excess, excesses, excesses_of};
pub use report::AntennaRatio;
