//! The wiring of one net: its tree, the paths that join it, and the metal that is drawn for it.

mod connect;
mod draw;
mod packing;
pub mod parts;
mod patch;
mod ports;
mod sides;
mod taps;
mod tree;
mod windows;

pub use connect::{Connector, Limits};
pub use draw::Pen;
pub use parts::{Item, Part, distance, gaps, parts_of};
pub use patch::{Metal, finish};
pub use ports::Ports;
pub use sides::Sides;
pub use tree::{Branch, Joint, Tap, Tree};
pub use windows::jobs;
