//! Rip-up and reroute: finding faults, blaming steps for them, and raising prices until they go.

mod adopt;
mod blame;
mod faults;
mod mend;
mod prices;
mod reroute;
mod rounds;
mod stubborn;
mod tally;

pub use mend::Mend;
pub use rounds::Routing;
