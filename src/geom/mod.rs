//! Integer points, rectangles and orientations: the one geometry vocabulary.

pub mod outline;
mod point;
pub mod polygon;
mod quad;
mod rect;
mod side;
mod sweep;
mod transform;

pub use point::{Axis, Point};
pub use quad::Quad;
pub use rect::{Rect, Span};
pub use side::{Edge, Side};
pub use sweep::{clusters, sweep, touching_pairs};
pub use transform::{Orient, Transform};

/// A length or coordinate in database units.
pub type Dbu = i32;
