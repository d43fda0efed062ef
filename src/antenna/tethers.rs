//! A diode of the net is wired to the gate's own island, on no higher layer than the one at fault.
//! Joined anywhere else, it would meet the gate too late.

use super::Excess;
use super::ratios::Antenna;
use crate::design::antenna::Quantity;
use crate::design::{Design, NetId, Terminal};
use crate::detail::net::{Item, Part, parts_of};
use crate::detail::redraw::{Leeway, cut, rework};
use crate::detail::{Band, Draft, Router, Wishes};

/// Only this many diodes are tried, the nearest first.
const MOST_TRIED: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub struct Tether {
    diode: Terminal,
    gate: Terminal,
    level: u8,
}

pub fn tethers(router: &Router, antenna: &Antenna, excess: &Excess) -> Vec<Tether> {
    let (design, grid) = (router.space.design, &router.space.grid);
    let (terminals, gate) = (&design.nets[excess.net].terminals, excess.gates[0]);
    let is_apart = |&(at, &terminal): &(usize, &Terminal)| {
        is_diode(design, terminal, excess) && !antenna.joins([at, gate], excess.layer)
    };
    let mut diodes = Vec::from_iter(terminals.iter().enumerate().filter(is_apart).map(|it| *it.1));
    diodes.sort_by_key(|&it| design.terminal_bounds(it).map(|rect| rect.distance(excess.rect)));
    let (gate, level) = (terminals[gate], grid.nearest_level(excess.layer) as u8);
    diodes.into_iter().take(MOST_TRIED).map(|diode| Tether { diode, gate, level }).collect()
}

fn is_diode(design: &Design, terminal: Terminal, excess: &Excess) -> bool {
    let Terminal::Pin { instance, pin } = terminal else { return false };
    let master = design.instances[instance].master;
    Quantity::Diffusion.of(design.antennas.of_pin(master, pin), excess.layer) > 0.0
        && design.masters[master].signal_pins().count() == 1
        && !design.drives(terminal)
}

impl Tether {
    /// It is for this one wire, and must be taken back afterwards.
    pub fn wish(self, wishes: &mut Wishes) {
        wishes.band = Some(Band::new(0..=self.level, u32::MAX));
    }

    pub fn draft(self, router: &Router, net: NetId) -> Option<Draft> {
        let (grid, pins) = (&router.space.grid, router.access.pins(net));
        let pin = |terminal| pins.iter().position(|pin| pin.terminal == Some(terminal));
        let (diode, gate) = (pin(self.diode)?, pin(self.gate)?);
        rework(router, net, Leeway::nearby(router), |connector, tree| {
            let taps = tree.branches.iter_mut().flat_map(|branch| &mut branch.taps);
            taps.for_each(|tap| _ = tap.take_if(|tap| tap.pin() == diode));
            connector.tidy(tree);
            let mut low = tree.clone();
            cut(&mut low, &|node| node.level > self.level);
            let island =
                parts_of(grid, pins, &low).into_iter().find(|it| it.pins().any(|it| it == gate));
            let ends = island.into_iter().chain([Part { items: vec![Item::pin(pins, diode)] }]);
            connector
                .connect(ends.collect())
                .into_iter()
                .for_each(|branch| tree.add(branch, false));
        })
    }

    /// An island may need several diodes, so it is enough that the ratios come nearer their limits.
    pub fn helps(before: &[Excess], after: &[Excess]) -> bool {
        let overshoot = |all: &[Excess]| all.iter().map(|it| it.ratio / it.limit).sum::<f64>();
        after.len() <= before.len() && overshoot(after) < 0.99 * overshoot(before)
    }
}
