//! A soft block, its copies on the chip, and its inside if that is known.

use std::path::Path;

use crate::base::{Error, suggest};
use crate::design::{Design, InstanceId, LayerId, MasterId, NetId, PortId, Terminal};
use crate::geom::{Rect, Transform};
use crate::io::Lookup;
use crate::space::complete_tracks;

pub struct Block {
    pub master: MasterId,
    pub outline: Rect,
    pub copies: Vec<InstanceId>,
    /// The numbers of its signal pins. All lists by pin have this order.
    pub pins: Vec<u16>,
}

/// The placed design of the block itself.
pub struct Inside {
    pub design: Design,
    /// By pin.
    pub ports: Vec<PortId>,
}

impl Block {
    pub fn find(design: &Design, name: &str) -> Result<Block, Error> {
        let master = design.masters.find(name).ok_or_else(|| {
            let remedy = suggest(name, design.masters.names(), "name a MACRO of the LEF files");
            Error::new(format!("unknown block `{name}`"), remedy)
        })?;
        let copies = design.instances.iter().filter(|(_, it)| it.master == master).map(|it| it.0);
        let (copies, cell) = (Vec::from_iter(copies), &design.masters[master]);
        let pins =
            Vec::from_iter(cell.signal_pins().filter(|it| !it.1.is_further_port).map(|it| it.0));
        if copies.is_empty() {
            return Err(Error::new(
                format!("the design has no copy of `{name}`"),
                "give the DEF in which it is placed",
            ));
        } else if pins.is_empty() {
            return Err(Error::new(
                format!("`{name}` has no signal pin"),
                "list its pins in its MACRO; they need no PORT",
            ));
        }
        Ok(Block { master, outline: cell.outline, copies, pins })
    }

    pub fn pin_name<'a>(&self, design: &'a Design, pin: usize) -> &'a str {
        let pins = &design.masters[self.master].pins;
        pins.get_index(self.pins[pin].into()).map_or("", |(name, _)| name)
    }

    /// Whether the net has a pin of a copy.
    pub fn is_on(&self, design: &Design, net: NetId) -> bool {
        let mut terminals = design.nets[net].terminals.iter();
        terminals.any(|it| matches!(*it, Terminal::Pin { instance, .. } if design.instances[instance].master == self.master))
    }

    /// Shows `work` the design without the shapes that the signal pins have had so far.
    pub fn without_ports<T>(&self, design: &mut Design, work: impl FnOnce(&Design) -> T) -> T {
        let saved = design.masters[self.master].clone();
        let pins = design.masters[self.master].pins.values_mut();
        pins.filter(|pin| !pin.is_supply).for_each(|pin| pin.parts.clear());
        let result = work(design);
        design.masters[self.master] = saved;
        result
    }
}

impl Inside {
    /// Its ports lose the shapes that they have had so far.
    pub fn load(
        path: &Path,
        chip: &Design,
        block: &Block,
        layers: &[LayerId],
    ) -> Result<Inside, Error> {
        let (mut design, file) = (chip.load_another(path)?, path.display());
        if design.tech.units != chip.tech.units || design.die.hi - design.die.lo != block.outline.hi
        {
            let [.., width, height] = chip.tech.box_in_microns(block.outline);
            let cause = format!("{file} has another size or other units than the block");
            return Err(Error::new(
                cause,
                format!("give it the chip's UNITS, and a die of {width} by {height} um"),
            ));
        }
        let known = Lookup::new(&design.ports);
        let port = |pin: usize| {
            let name = block.pin_name(chip, pin);
            known.find(name).ok_or_else(|| {
                let remedy =
                    suggest(name, known.names(), "list each signal pin of the block in its PINS");
                Error::new(format!("{file} has no pin `{name}`"), remedy)
            })
        };
        let ports = (0..block.pins.len()).map(port).collect::<Result<Vec<_>, _>>()?;
        for id in design.ports.ids() {
            if ports.contains(&design.ports[id].first.unwrap_or(id)) {
                design.ports[id].shapes.clear();
            }
        }
        complete_tracks(&mut design, layers);
        Ok(Inside { design, ports })
    }

    /// From the block's coordinates to those of this design.
    pub fn transform(&self) -> Transform {
        Transform { shift: self.design.die.lo, ..Transform::default() }
    }

    /// The net on a pin of the block.
    pub fn net(&self, pin: usize) -> Option<NetId> {
        self.design.ports[self.ports[pin]].net
    }
}
