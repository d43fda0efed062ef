//! The pins of a bit, and when two bits have them arranged alike.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::groups::Bus;
use crate::design::{Design, LayerId, NetId, Terminal};
use crate::geom::{Dbu, Point};

/// An offset of fewer tracks is no bend, and puts no pin to one side of another.
const JOG_TRACKS: Dbu = 4;

/// Streak's similarity vector: how many of a bit's pins lie in each of eight directions from a
/// point. The driver outweighs all others.
pub type Bearings = [u32; 8];

#[derive(Clone, Copy)]
pub struct BitPin {
    pub terminal: Terminal,
    pub at: Point,
    pub layer: LayerId,
}

#[derive(Clone)]
pub struct Bit {
    pub net: NetId,
    /// The driver, and then the sinks in an order that pairs them with those of the other bits.
    pub pins: Vec<BitPin>,
    /// The least offset that counts.
    pub jog: Dbu,
}

impl Bus {
    /// The bits that have two pins with shapes. Sinks correspond by their cells if all bits lead
    /// to the same ones, and otherwise by their distance, the farthest first.
    pub fn placed_bits(&self, design: &Design, pitch: Dbu) -> Vec<Bit> {
        let bits = self.bits.iter().map(|&net| Bit::new(design, net, pitch));
        let mut bits: Vec<_> = bits.filter(|bit| bit.pins.len() > 1).collect();
        let cell = |pin: &BitPin| match pin.terminal {
            Terminal::Pin { instance, .. } => Some(instance),
            Terminal::Port(_) => None,
        };
        let cells = |bit: &Bit| {
            let mut cells: Vec<_> = bit.pins[1..].iter().map(cell).collect();
            cells.sort_unstable();
            cells
        };
        if bits.windows(2).all(|pair| cells(&pair[0]) == cells(&pair[1])) {
            bits.iter_mut().for_each(|bit| bit.pins[1..].sort_by_key(cell));
        }
        bits
    }
}

impl Bit {
    fn new(design: &Design, net: NetId, pitch: Dbu) -> Bit {
        let pins = design.nets[net].terminals.iter().filter_map(|&terminal| {
            let layer = design.terminal_shapes(terminal).map(|shape| shape.layer).max()?;
            Some(BitPin { terminal, at: design.terminal_bounds(terminal)?.center(), layer })
        });
        let mut pins: Vec<_> = pins.collect();
        pins.sort_by_key(|pin| !design.drives(pin.terminal));
        if let [driver, sinks @ ..] = &mut pins[..] {
            sinks.sort_by_key(|sink| Reverse(sink.at.distance(driver.at)));
        }
        Bit { net, pins, jog: pitch.saturating_mul(JOG_TRACKS) }
    }

    pub fn bearings(&self, from: Point) -> Bearings {
        let mut bearings = Bearings::default();
        for (index, pin) in self.pins.iter().enumerate() {
            if let Some(direction) = direction(pin.at - from, self.jog) {
                bearings[direction] += if index == 0 { self.pins.len() as u32 } else { 1 };
            }
        }
        bearings
    }
}

/// East, north-east and so on anticlockwise; none if both offsets are below `least`.
pub fn direction(offset: Point, least: Dbu) -> Option<usize> {
    const ALL: [[Dbu; 2]; 8] =
        [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];
    let signs = [offset.x, offset.y].map(|by| if by.abs() < least { 0 } else { by.signum() });
    ALL.iter().position(|&other| other == signs)
}

/// The indices of `bits`, in sets whose pins have the same bearings.
pub fn alike(bits: &[Bit]) -> Vec<Vec<usize>> {
    let mut sets = BTreeMap::<Vec<Bearings>, Vec<usize>>::new();
    for (index, bit) in bits.iter().enumerate() {
        let key = bit.pins.iter().map(|pin| bit.bearings(pin.at)).collect();
        sets.entry(key).or_default().push(index);
    }
    sets.into_values().collect()
}
