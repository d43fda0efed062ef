//! Global routing: for each net, the tiles and layers that its wires should use.
//!
//! [`solve`] knows only a [`Graph`] of tiles and [`Net`]s on it. It shares the edges among the nets
//! by prices, rounds the result, and negotiates away what overflow is left.

mod bound;
mod chip;
mod graph;
mod maze;
mod negotiate;
mod net;
mod pattern;
mod rents;
mod sharing;
mod shortage;
mod solution;
pub mod solver;
mod table;
mod terrain;
#[cfg(test)]
mod tests;
mod tile;
mod tree;
mod tuning;

pub use chip::{Congestion, Drawn, GlobalReport, Landing, Plan, Shortage, Tiling, each, reserves};
pub use graph::{Graph, Layer, Toll};
pub use negotiate::negotiate;
pub use net::{Net, Route};
pub use sharing::step_toll;
pub use solution::solve;
pub use tile::{Amount, Direction, Edge, Tile};
pub use tree::branches;
pub use tuning::{Budget, Reach};
