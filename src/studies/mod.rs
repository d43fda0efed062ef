//! Published problems with formats of their own. The path from LEF and DEF uses none of this.

mod bus_contest;
mod grid;
mod points;

pub use bus_contest::{BusProblemReport, check_bus_solution, route_bus_problem};
pub use grid::{GridReport, route_grid};
pub use points::{TreeOptions, TreeReport, TreeSink, route_points};
