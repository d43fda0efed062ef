//! A wire is cut near its gates and bridged on a higher layer, so that the gates meet the rest of
//! it only once that layer is built.

use super::Excess;
use super::moat::{Size, moat};
use crate::design::NetId;
use crate::detail::redraw::redraw;
use crate::detail::{Draft, Growth, KeepOut, Router, Wishes};

/// In the order of trying. A wide moat keeps the pads and patches on its two banks apart, and a
/// narrow one fits between the pins of a dense net.
const SIZES: [Size; 6] = [
    Size { margin: 2, width: 3 },
    Size { margin: 1, width: 3 },
    Size { margin: 4, width: 3 },
    Size { margin: 3, width: 2 },
    Size { margin: 1, width: 1 },
    Size { margin: 0, width: 1 },
];

/// A moat to try, and the gate that it is to save.
#[derive(Clone, PartialEq)]
pub struct Jumper {
    gate: usize,
    moat: KeepOut,
}

/// The moats that could mend `excess`. One jumper for many gates comes before one for each.
pub fn jumpers(router: &Router, excess: &Excess) -> Vec<Jumper> {
    let (design, grid) = (router.space.design, &router.space.grid);
    let (level, top) = (grid.nearest_level(excess.layer), grid.levels.len() - 1);
    // Nothing bridges the top level, but a cumulative ratio falls with the levels below it.
    let level = if excess.cumulative && level == top { level.saturating_sub(1) } else { level };
    if level == top || excess.layer < grid.levels[0].layer {
        return Vec::new();
    }
    let terminals = &design.nets[excess.net].terminals;
    let bounds = |&gate: &usize| Some((gate, design.terminal_bounds(terminals[gate])?));
    let mut gates: Vec<_> = excess.gates.iter().filter_map(bounds).collect();
    let mut jumpers = Vec::new();
    for (gate, centre) in gates.clone() {
        gates.sort_by_key(|&(other, rect)| (rect.distance(centre), other));
        let halves = std::iter::successors(Some(gates.len()), |n| (*n > 1).then(|| n / 2));
        for count in halves.filter(|&count| gate == excess.gates[0] || count == 1) {
            let core = gates[..count].iter().fold(centre, |core, (_, rect)| core.hull(*rect));
            let pins = router.access.pins(excess.net);
            let moats = SIZES.map(|size| moat(grid, core, level as u8, size, pins));
            jumpers.extend(moats.map(|moat| Jumper { gate, moat }));
        }
    }
    jumpers
}

impl Jumper {
    pub fn wish(&self, wishes: &mut Wishes, growth: Growth) {
        wishes.keep_outs.push(self.moat.clone().starting_at(growth));
    }

    pub fn draft(&self, router: &Router, net: NetId) -> Option<Draft> {
        redraw(router, net, &|node| self.moat.closes(&router.space.grid, node))
    }

    /// Whether the gate is first in excess on a higher layer than before, if at all.
    pub fn helps(&self, before: &[Excess], after: &[Excess]) -> bool {
        let first_fault = |excesses: &[Excess]| {
            let own = excesses.iter().find(|excess| excess.gates.contains(&self.gate));
            own.map_or(usize::MAX, |excess| excess.layer.index())
        };
        first_fault(after) > first_fault(before)
    }
}
