//! Global routing of a design: its tracks and pins as a tile graph, and the routes as guides.

mod capacity;
mod drawn;
mod guides;
mod landing;
mod link;
mod plan;
mod report;
#[cfg(test)]
mod tests;
mod tiling;

pub use capacity::reserves;
pub use landing::Landing;
pub use plan::{Drawn, Plan};
pub use report::{Congestion, GlobalReport, Shortage};
pub use tiling::{Tiling, each};
