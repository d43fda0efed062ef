//! Cutting a chip into blocks that can be routed alone and fit together: the ports of a soft block,
//! and the parts for a cluster. Both choose from global routes where each net crosses a border.

mod def_text;
mod parts;
mod plan;
mod ports;

pub use parts::{Part, PartSize, SplitOptions, SplitReport, merge, split};
pub use ports::{BlockPort, BlockPorts, PortOptions, assign_ports};
