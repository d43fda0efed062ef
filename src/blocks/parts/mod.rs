//! Routing a design in parts, on any machines: [`split`] writes each as an ordinary problem, and
//! [`merge`] joins the results.

mod crossings;
mod cut;
mod excerpt;
mod folder;
mod margins;
mod merge;
mod names;
mod paste;
mod pieces;
mod problem;
mod split;
mod stamp;
mod tuning;

pub use merge::merge;
pub use split::{Part, PartSize, SplitOptions, SplitReport, split};
