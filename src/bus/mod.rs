//! Buses: which nets form them, the backbones that their bits share, the meanders that match
//! their lengths, and the figures of their wiring.

mod backbones;
mod bit;
mod groups;
mod matching;
mod meanders;
mod report;
mod tolerance;
mod topology;
mod trace;

pub use backbones::add_backbones;
pub use groups::Buses;
pub use matching::match_lengths;
pub use report::BusReport;
pub use tolerance::Tolerance;
