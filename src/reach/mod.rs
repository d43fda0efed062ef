//! Wires may cross a macro, but no buffer can sit on it. So the wire in one piece over macros is
//! held to a reach: in trees, in global routes, and in the final wiring.

mod macros;
mod mend;
mod plan;
mod stretch;
pub mod trees;

pub use macros::Macros;
pub use mend::mend;
pub use stretch::MacroStretch;
