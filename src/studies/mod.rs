//! Published problems with formats of their own. The path from LEF and DEF uses none of this.

mod bus_contest;
mod grid;
pub mod points;
pub mod trees;

pub use bus_contest::{BusProblemReport, check_bus_solution, route_bus_problem};
pub use grid::{GridOptions, GridReport, route_grid, route_grid_with};
pub use points::{TreeChoice, TreeMethod, TreeOptions, TreeReport, TreeSink, route_points};
