//! The stages of a run, in order, and the one place where features meet the core.

mod diagnosis;
mod global;
mod options;
mod plan;
mod route;
mod run;

pub use global::route_globally;
pub use options::{GlobalOptions, RouteOptions, RouteReport};
pub use route::route;
