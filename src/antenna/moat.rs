//! A ring around some gates that their net may cross only above a level. The crossing is a jumper.
//!
//! A moat is a keep-out of the net's corridor, so every later reroute keeps the jumper.

use crate::access::Pin;
use crate::detail::KeepOut;
use crate::detail::net::{Branch, Tree};
use crate::geom::{Dbu, Rect};
use crate::space::{Grid, Node};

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

/// Takes out of `tree` what lies in the moat, and returns it. The loose ends stay.
pub fn cut(moat: KeepOut, grid: &Grid, tree: &mut Tree) -> Vec<Branch> {
    let mut banks = Vec::new();
    for (lo, hi) in tree.branches.iter().flat_map(Branch::legs) {
        let nodes: Vec<_> = nodes(lo, hi).map(|node| (moat.closes(grid, node), node)).collect();
        let crossings = nodes.windows(2).filter(|pair| pair[0].0 != pair[1].0);
        banks.extend(crossings.map(|pair| pair[0].min(pair[1]).1));
    }
    banks.into_iter().for_each(|node| tree.split_at(node));
    let is_wet = |branch: &mut Branch| {
        branch.legs().flat_map(|(lo, hi)| nodes(lo, hi)).any(|node| moat.closes(grid, node))
    };
    tree.branches.extract_if(.., is_wet).collect()
}

/// The vertices of a leg, from its lower end.
fn nodes(lo: Node, hi: Node) -> impl Iterator<Item = Node> {
    std::iter::successors(Some(lo), move |&node| (node != hi).then(|| node.towards(hi)))
}
