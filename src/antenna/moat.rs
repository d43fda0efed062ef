//! A ring around some gates that their net may cross only above a level. The crossing is a jumper.
//!
//! A moat is a keep-out of the net's corridor, so every later reroute keeps the jumper.

use crate::access::Pin;
use crate::detail::KeepOut;
use crate::geom::{Dbu, Rect};
use crate::space::Grid;

/// A moat's measures, in tracks.
#[derive(Clone, Copy)]
pub struct Size {
    /// The room inside it for a stack of vias.
    pub margin: Dbu,
    pub width: Dbu,
}

/// The moat around `gates`, and around those of `pins` that it would otherwise cover.
pub fn moat(grid: &Grid, gates: Rect, level: u8, size: Size, pins: &[Pin]) -> KeepOut {
    let pitch = |top: u8| grid.levels[..=top as usize].iter().map(|l| l.pitch).fold(1, Dbu::max);
    let (margin, width) = (size.margin * pitch(level + 1), size.width * pitch(level));
    let (mut inner, width) = (gates.grown(margin), width.max(pitch(level + 1)));
    let low = pins.iter().filter(|pin| pin.start().1 <= level);
    let low: Vec<_> = low.map(Pin::extent).collect();
    while let Some(pin) =
        low.iter().find(|&&pin| pin.touches(inner.grown(width)) && !inner.contains(pin))
    {
        inner = inner.hull(pin.grown(margin));
    }
    KeepOut::around(inner, width, level)
}
