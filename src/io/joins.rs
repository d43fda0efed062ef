//! Which net has which pin, and which pins a net must therefore reach.

use ripup_parsers::lef::Library;

use super::names::is_one_of;
use crate::design::{Design, InstanceId, LayerKind, NetId, Terminal};

pub fn net_of(design: &Design, terminal: Terminal) -> Option<NetId> {
    match terminal {
        Terminal::Pin { instance, pin } => design.instances[instance].nets[usize::from(pin)],
        Terminal::Port(port) => design.ports[port].net,
    }
}

/// Puts a free terminal on a net, or else returns the net that has it.
pub fn claim(design: &mut Design, terminal: Terminal, net: NetId) -> Option<NetId> {
    let owner = match terminal {
        Terminal::Pin { instance, pin } => &mut design.instances[instance].nets[usize::from(pin)],
        Terminal::Port(port) => &mut design.ports[port].net,
    };
    if owner.is_some() {
        return *owner;
    }
    *owner = Some(net);
    design.nets[net].terminals.push(terminal);
    None
}

/// Gives each net the pins and ports that must be joined to those which it has.
pub fn claim_partners(design: &mut Design) {
    for port in design.ports.ids() {
        if let Some(net) = design.ports[port].first.and_then(|first| design.ports[first].net) {
            claim(design, Terminal::Port(port), net);
        }
    }
    for set in sets(design) {
        if let Some(net) = set.iter().find_map(|&pin| net_of(design, pin)) {
            set.into_iter().for_each(|pin| _ = claim(design, pin, net));
        }
    }
}

/// The first `MUSTJOIN` of the libraries, if the pins of some set are on no net or on two.
pub fn left_apart<'a>(design: &Design, libraries: &[Library<'a>]) -> Option<&'a str> {
    let is_apart = |set: &Vec<Terminal>| {
        let net = net_of(design, set[0]).filter(|&net| !design.nets[net].special);
        let mut others = set[1..].iter().filter(|&&pin| !design.is_further_port(pin));
        others.any(|&pin| net.is_none() || net_of(design, pin) != net)
    };
    let mut keywords = libraries.iter().flat_map(|lef| &lef.other_constraints).copied();
    keywords
        .find(|&it| is_one_of(Some(it), &["MUSTJOIN"]))
        .filter(|_| sets(design).iter().any(is_apart))
}

/// The sets of pins that must be joined.
fn sets(design: &Design) -> Vec<Vec<Terminal>> {
    let by_master: Vec<Vec<(u16, u16)>> = (design.masters.iter())
        .map(|(_, master)| {
            let joins =
                master.pins.values().zip(0..).filter_map(|(pin, at)| Some((pin.joins?, at)));
            let mut joins: Vec<_> = joins.collect();
            joins.sort_unstable();
            joins
        })
        .collect();
    let set = |instance: InstanceId, joins: &[(u16, u16)]| {
        let pins = [joins[0].0].into_iter().chain(joins.iter().map(|join| join.1));
        pins.map(|pin| Terminal::Pin { instance, pin }).collect()
    };
    let sets = design.instances.iter().flat_map(|(id, instance)| {
        by_master[instance.master.index()].chunk_by(|a, b| a.0 == b.0).map(move |it| set(id, it))
    });
    sets.collect()
}

/// Leaves each net the terminals that wiring must reach, now that it has all its pins.
pub fn settle(design: &mut Design) {
    for id in design.nets.ids() {
        let mut terminals = std::mem::take(&mut design.nets[id].terminals);
        let net = &design.nets[id];
        let is_supply_pin = |&it: &Terminal| design.master_pin(it).is_some_and(|pin| pin.is_supply);
        let is_supply = net.is_supply || terminals.iter().any(is_supply_pin);
        terminals.retain(|&terminal| is_physical(design, terminal, is_supply));
        // Special wiring is drawn to meet supply pins, but nothing takes it to other pins.
        let is_tie = |&it: &Terminal| design.master_pin(it).is_some_and(|pin| !pin.is_supply);
        let special =
            net.special && (net.special_wiring.is_empty() || !terminals.iter().any(is_tie));
        if special {
            terminals = Vec::new();
        }
        let net = &mut design.nets[id];
        (net.terminals, net.special, net.is_supply) = (terminals, special, is_supply);
    }
}

/// A logical port has no shapes, and the pin by which a supply feeds a well has no metal.
pub fn is_physical(design: &Design, terminal: Terminal, on_supply: bool) -> bool {
    match (terminal, design.master_pin(terminal)) {
        (Terminal::Port(port), _) => !design.ports[port].shapes.is_empty(),
        (_, Some(pin)) if pin.is_supply => {
            let mut layers = pin.parts.iter().flatten().map(|it| &design.tech.layers[it.layer]);
            layers.any(|layer| layer.width > 0 && layer.kind != LayerKind::Cut)
        }
        (_, pin) => !on_supply || pin.is_some_and(|pin| !pin.parts.is_empty()),
    }
}
