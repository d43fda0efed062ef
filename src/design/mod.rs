//! The chip as the router and the checker see it: technology, cells, nets and wiring.
//!
//! Everything refers to everything else by typed index, and all lengths are database units.

pub mod antenna;
mod cell;
mod electrical;
mod guides;
mod ids;
mod net;
mod original;
pub mod rules;
mod shape;
mod tech;
mod wiring;

pub use cell::{Entry, Instance, Master, MasterPin, Role};
pub use electrical::{Electrical, LayerElectrical};
pub use guides::Guides;
pub use ids::{Id, InstanceId, LayerId, MasterId, Named, NetId, PortId, RuleId, Terminal, ViaId};
pub use net::{Net, Port};
pub use original::{Original, Source};
pub use shape::{LayerRect, Margin, Owner, PortShape, Shape, Slant};
pub use tech::{Layer, LayerKind, Tech, Via, ViaOrigin, WireRule};
pub use wiring::{PlacedVia, Wire, Wiring};

use std::ops::Range;

use rustc_hash::FxHashMap;
use wildmatch::WildMatch;

use crate::base::{Error, suggest};
use crate::geom::{Dbu, Point, Rect, Span};

/// A placed, and perhaps routed, chip with its technology.
#[derive(Debug, Default)]
pub struct Design {
    pub(crate) name: String,
    pub(crate) tech: Tech,
    /// The bounding box of the die.
    pub(crate) die: Rect,
    /// By axis, for each `GCELLGRID`: the span from its first line to its last, and its step.
    pub(crate) gcells: [Vec<(Span, Dbu)>; 2],
    /// The width and height of each kind of row site.
    pub(crate) sites: FxHashMap<Box<str>, Point>,
    pub(crate) masters: Named<MasterId, Master>,
    pub(crate) instances: Named<InstanceId, Instance>,
    pub(crate) ports: Named<PortId, Port>,
    pub(crate) nets: Named<NetId, Net>,
    /// Blockages, fills, the parts of `die` outside its polygon, and the obstructions of cells
    /// that only stop signals.
    pub(crate) obstacles: Vec<Shape>,
    /// Where the fills are among them.
    pub(crate) fills: Range<usize>,
    /// Copies of the pin shapes that have a margin of their own, with that margin.
    pub(crate) halos: Vec<Shape>,
    /// Sorted by owner.
    pub(crate) slants: Vec<Slant>,
    pub(crate) antennas: antenna::Antennas,
    /// Whether the DEF says so, as that of a part does.
    pub(crate) takes_guides_as_advice: bool,
    pub(crate) warnings: Vec<String>,
    pub(crate) original: Original,
}

impl Design {
    /// Replaces the movable wiring of a net that is not special.
    pub(crate) fn set_wiring(&mut self, net: NetId, wiring: Wiring) {
        self.nets[net].wiring = wiring;
        self.original.rerouted.insert(net);
    }

    /// Adds a generated via, under a longer name if another has this one.
    pub(crate) fn add_via(&mut self, mut name: String, via: Via) -> ViaId {
        let vias = &mut self.tech.vias;
        while vias.find(&name).is_some_and(|other| vias[other].rects != via.rects) {
            name.push('_');
        }
        // An equal via of this name is our own, from an earlier run.
        let is_defined = vias.find(&name).is_some();
        let id = vias.insert(&name, via);
        self.original.undefined_vias.extend((!is_defined).then_some(id));
        id
    }

    /// Whether the net has a statement in `NETS`.
    pub(crate) fn is_listed(&self, net: NetId) -> bool {
        net.index() < self.original.nets.len()
    }

    /// The shapes of a terminal where they lie on the chip.
    pub(crate) fn terminal_shapes(&self, terminal: Terminal) -> impl Iterator<Item = LayerRect> {
        self.terminal_parts(terminal).map(|(_, shape)| shape)
    }

    pub(crate) fn terminal_bounds(&self, terminal: Terminal) -> Option<Rect> {
        Rect::around(self.terminal_shapes(terminal).map(|shape| shape.rect))
    }

    pub(crate) fn terminal_parts(&self, terminal: Terminal) -> impl Iterator<Item = PortShape> {
        let (parts, transform) = match terminal {
            Terminal::Port(port) => {
                (std::slice::from_ref(&self.ports[port].shapes), Default::default())
            }
            Terminal::Pin { instance, pin } => {
                let instance = &self.instances[instance];
                (&self.masters[instance.master].pins[pin as usize].parts[..], instance.transform)
            }
        };
        let placed = move |it: &LayerRect| LayerRect { rect: transform.rect(it.rect), ..*it };
        (0..).zip(parts).flat_map(move |(part, all)| all.iter().map(move |it| (part, placed(it))))
    }

    /// The pin of the library cell, unless the terminal is a port of the chip.
    pub(crate) fn master_pin(&self, terminal: Terminal) -> Option<&MasterPin> {
        let Terminal::Pin { instance, pin } = terminal else { return None };
        Some(&self.masters[self.instances[instance].master].pins[pin as usize])
    }

    pub(crate) fn entry(&self, terminal: Terminal) -> Entry {
        self.master_pin(terminal).map_or(Entry::Any, |pin| pin.entry)
    }

    /// Whether the cell has been taken off the chip. It stays in the table, as a cell of nothing, so
    /// that the others keep their numbers.
    pub(crate) fn is_removed(&self, instance: InstanceId) -> bool {
        self.masters.name(self.instances[instance].master).is_empty()
    }

    /// Whether a terminal stands for a `PORT` of another, and so is unknown to the netlist.
    pub(crate) fn is_further_port(&self, terminal: Terminal) -> bool {
        match terminal {
            Terminal::Port(port) => self.ports[port].first.is_some(),
            pin => self.master_pin(pin).is_some_and(|pin| pin.is_further_port),
        }
    }

    /// The nets that a name or a glob stands for; an error if there is none.
    pub(crate) fn nets_named(&self, pattern: &str) -> Result<Vec<NetId>, Error> {
        if let Some(net) = self.nets.find(pattern) {
            return Ok(vec![net]);
        }
        let glob = WildMatch::new(&pattern.replace('\\', ""));
        let matches = |&net: &NetId| glob.matches(&self.nets.name(net).replace('\\', ""));
        let nets: Vec<_> = self.nets.ids().filter(matches).collect();
        if nets.is_empty() {
            let remedy = "give a net's name as the DEF has it; * and ? are wild";
            let remedy = suggest(pattern, self.nets.names(), remedy);
            return Err(Error::new(format!("no net matches `{pattern}`"), remedy));
        }
        Ok(nets)
    }

    /// By master: whether it has an instance.
    pub(crate) fn placed_masters(&self) -> Vec<bool> {
        let mut is_placed = vec![false; self.masters.len()];
        self.instances.iter().for_each(|(_, instance)| is_placed[instance.master.index()] = true);
        is_placed
    }

    pub(crate) fn slants_of(&self, owner: Owner) -> &[Slant] {
        let from = &self.slants[self.slants.partition_point(|slant| slant.owner < owner)..];
        &from[..from.partition_point(|slant| slant.owner == owner)]
    }

    /// Whether one of two owners is a supply, and the other an obstacle that lets it through.
    pub(crate) fn may_cross(&self, a: Owner, b: Owner) -> bool {
        let obstacle = a.max(b);
        obstacle != obstacle.plain()
            && matches!(a.min(b), Owner::Net(net) if self.nets[net].is_supply)
    }

    /// Whether a terminal is a port of the chip or a pin of a macro.
    pub(crate) fn is_on_macro_or_die(&self, terminal: Terminal) -> bool {
        match terminal {
            Terminal::Port(_) => true,
            Terminal::Pin { instance, .. } => {
                self.masters[self.instances[instance].master].is_macro
            }
        }
    }

    /// Whether a terminal is an output of a cell or an input of the chip.
    pub(crate) fn drives(&self, terminal: Terminal) -> bool {
        match terminal {
            Terminal::Port(port) => self.ports[port].is_input,
            pin => self.master_pin(pin).is_some_and(|pin| pin.is_output),
        }
    }

    /// `instance/pin`, or `PIN name` for a port.
    pub(crate) fn terminal_name(&self, terminal: Terminal) -> String {
        match terminal {
            Terminal::Port(port) => format!("PIN {}", self.ports.name(port)),
            Terminal::Pin { instance, pin } => {
                let pins = &self.masters[self.instances[instance].master].pins;
                let pin = pins.get_index(pin as usize).map_or("", |(name, _)| name);
                format!("{}/{pin}", self.instances.name(instance))
            }
        }
    }
}
