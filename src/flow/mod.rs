//! The stages of a run, in order, and the one place where features meet the core.

mod brief;
mod diagnosis;
mod diodes;
mod global;
mod named;
mod options;
mod plan;
mod route;
mod run;
mod via_in_pin;
mod wire;

pub use global::route_globally;
pub use options::{GlobalOptions, RouteOptions, RouteReport};
pub use route::{rework, route};
