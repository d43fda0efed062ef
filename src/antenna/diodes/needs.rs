//! How many diodes a net needs, and at which gates.

use super::cell::Model;
use crate::antenna::ratios::Antenna;
use crate::antenna::{Excess, Headroom};
use crate::design::{Design, LayerId, NetId, Terminal};
use crate::geom::Rect;

/// More than this many on one island would load the net more than a buffer does.
pub const MOST_DIODES: usize = 8;

/// The diodes that one island needs.
pub struct Need {
    pub net: NetId,
    /// The gate that is worst off.
    pub gate: Terminal,
    /// They must be joined to it once this layer is built.
    pub layer: LayerId,
    /// The island's metal up to that layer, which they may be wired to.
    pub metal: Vec<Rect>,
    /// None if no fair number mends it.
    pub count: Option<usize>,
}

/// From the lowest layer up, since a diode serves on all layers above too. Below the `lowest`
/// layer for wires, none can be joined to a gate.
pub fn needs(
    design: &Design,
    net: NetId,
    diode: Model,
    headroom: Headroom,
    lowest: LayerId,
) -> Vec<Need> {
    let terminals = &design.nets[net].terminals;
    let mut antenna = Antenna::new(design, net, &design.nets[net].wiring);
    let (mut needs, mut seen) = (Vec::new(), Vec::new());
    let is_at = |excess: &Excess, &(layer, gate): &(LayerId, usize)| {
        excess.layer == layer && excess.gates.contains(&gate)
    };
    loop {
        let unseen = |excess: Excess| {
            let gate = excess.gates.iter().copied().find(|&gate| gate < terminals.len())?;
            (!seen.iter().any(|it| is_at(&excess, it))).then_some((excess.layer, gate))
        };
        let Some((layer, gate)) = antenna.excesses(headroom).into_iter().find_map(unseen) else {
            return needs;
        };
        let mut trial = antenna.clone();
        let count = (1..=MOST_DIODES).filter(|_| layer >= lowest).find(|_| {
            trial.suppose(diode.figures(design), gate);
            !trial.excesses(headroom).iter().any(|excess| is_at(excess, &(layer, gate)))
        });
        if count.is_some() {
            antenna = trial;
        }
        seen.push((layer, gate));
        needs.push(Need {
            net,
            gate: terminals[gate],
            layer,
            metal: antenna.metal(gate, layer),
            count,
        });
    }
}
