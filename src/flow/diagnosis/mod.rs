//! Saying why a pin cannot be reached, why a net stays open, and why violations will not go.

mod channel;
mod input;
mod opens;
mod pins;
mod stall;

pub use input::{pins_and_guides, shorts, unlisted};
pub use opens::opens;
pub use stall::stall;

use crate::design::Design;
use crate::geom::Rect;

/// So many places, and so many open nets, are explained.
const TOLD: usize = 5;

fn place(design: &Design, rect: Rect) -> String {
    let [left, bottom, right, top] = design.tech.box_in_microns(rect);
    format!("({left}, {bottom}) to ({right}, {top})")
}
