//! Choosing the ports of a soft block, alike for all its copies (Dirk Müller, "Fast Resource Sharing
//! in VLSI Routing", 2009).

mod assign;
mod block;
mod chooser;
mod contraction;
mod exact;
mod lef_edit;
mod prefix_sums;
mod sheet;
mod slots;
mod template;
mod tuning;
mod venue;

pub use assign::{BlockPort, BlockPorts, PortOptions, assign_ports};
