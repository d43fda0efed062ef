//! Routing for delay: what a timing analyser says of a design, what wires add to that, and what
//! follows for the trees, the layers and the tolls of each net.

mod critical;
mod elmore;
pub mod layering;
pub mod parasitics;
mod plan;
mod read;
mod table;
mod tolls;
pub mod trees;

pub use critical::Criticality;
pub use table::Timing;
