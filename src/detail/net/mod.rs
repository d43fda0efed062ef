//! The wiring of one net: its tree, the paths that join it, and the metal that is drawn for it.

mod connect;
mod draw;
pub mod parts;
mod patch;
mod sides;
mod taps;
mod tree;

pub use connect::{Connector, Limits};
pub use draw::Pen;
pub use parts::{Item, Part, distance, gaps};
pub use patch::{Metal, finish};
pub use sides::Sides;
pub use tree::{Branch, Joint, Tap, Tree};
