//! Nets, and which pins they connect.

use ripup_parsers::ParseError;
use ripup_parsers::def::{self, Connection};

use super::catalog::Catalog;
use super::names::{Lookup, define, plain, unknown};
use super::{Result, in_batches, wiring};
use crate::design::{Design, Instance, InstanceId, Master, Net, NetId, Port, PortId, Terminal};
use crate::suggest::suggest;

/// A net as one statement gives it.
struct Draft<'a> {
    name: &'a str,
    net: Net,
    /// The pins that it connects on every instance, as in `( * VDD )`.
    wildcards: Vec<&'a str>,
}

struct Reader<'a> {
    catalog: &'a Catalog<'a>,
    design: &'a Design,
    instances: Lookup<'a, InstanceId, Instance>,
    ports: Lookup<'a, PortId, Port>,
}

/// Adds the regular nets, in the order of their statements, and then the special ones.
pub fn read(
    design: &mut Design,
    catalog: &Catalog,
    def: &def::Design,
    nets: &[&str],
) -> Result<()> {
    let (instances, ports) = (Lookup::new(&design.instances), Lookup::new(&design.ports));
    let reader = Reader { catalog, design, instances, ports };
    let mut drafts = Vec::with_capacity(nets.len());
    for (statements, special) in [(nets, false), (&def.statements("SPECIALNETS"), true)] {
        let keep = |draft| {
            drafts.push(draft);
            Ok(())
        };
        in_batches(statements, |statement| reader.draft(statement, special), keep)?;
    }
    design.nets.reserve(drafts.len());
    let mut wildcards = Vec::new();
    for Draft { name, net, wildcards: pins } in drafts {
        let special = net.special;
        let id = add(design, name, net)?;
        wildcards.extend(pins.into_iter().map(|pin| (id, pin, special)));
    }
    for (net, pin, special) in wildcards {
        connect_all(design, net, pin, special);
    }
    adopt_ports(design, &def.pins);
    Ok(())
}

impl Reader<'_> {
    fn draft<'a>(&self, statement: &'a str, special: bool) -> Result<Draft<'a>> {
        let parse = if special { def::Net::parse_special } else { def::Net::parse };
        let syntax = parse(statement)?;
        let mut net = wiring::read(self.catalog, &syntax, special)?;
        let mut wildcards = Vec::new();
        net.terminals.reserve_exact(syntax.connections.len());
        for connection in &syntax.connections {
            match connection.component {
                "*" => wildcards.push(connection.pin),
                word if self.means_port(word) => {
                    net.terminals.push(self.port(connection.pin, special)?)
                }
                _ => net.terminals.push(self.pin(connection)?),
            }
        }
        Ok(Draft { name: syntax.name, net, wildcards })
    }

    /// The keyword `PIN` may come in any case, but an instance may be named `pin` too.
    fn means_port(&self, word: &str) -> bool {
        word == "PIN"
            || (word.eq_ignore_ascii_case("PIN") && self.design.instances.find(word).is_none())
    }

    fn port(&self, name: &str, special: bool) -> Result<Terminal> {
        let port = self
            .ports
            .find(name)
            .ok_or_else(|| unknown("port", name, "the DEF's PINS", self.ports.names()))?;
        if !special && self.design.ports[port].parts.is_empty() {
            let cause = format!("port `{name}` is not placed on a routing layer");
            return Err(ParseError::at(name, cause, "give it a LAYER and a place in PINS"));
        }
        Ok(Terminal::Port(port))
    }

    fn pin(&self, &Connection { component, pin, .. }: &Connection) -> Result<Terminal> {
        let instance = self.instances.find(component);
        let instance = instance
            .ok_or_else(|| unknown("instance", component, "COMPONENTS", self.instances.names()))?;
        let master = self.design.instances[instance].master;
        let pin = find_pin(&self.design.masters[master], pin).ok_or_else(|| {
            let cell = self.design.masters.name(master);
            let cause = format!("cell `{cell}` of instance `{component}` has no pin `{pin}`");
            let known = self.design.masters[master].pins.keys().map(|pin| &**pin);
            let remedy = "correct the name, or use the LEF that the design was made with";
            ParseError::at(pin, cause, suggest(pin, known, remedy))
        })?;
        Ok(Terminal::Pin { instance, pin })
    }
}

fn find_pin(master: &Master, name: &str) -> Option<u16> {
    let alike = || {
        let name = plain(name);
        master.pins.keys().position(|pin| plain(pin) == name)
    };
    master.pins.get_index_of(name).or_else(alike).map(|index| index as u16)
}

/// Adds a net, or the special part of one that is known, and marks its pins as taken.
fn add(design: &mut Design, name: &str, mut net: Net) -> Result<NetId> {
    let (terminals, special) = (std::mem::take(&mut net.terminals), net.special);
    let id = match special.then(|| design.nets.find(name)).flatten() {
        Some(id) => {
            let fixed = &mut design.nets[id].fixed;
            fixed.wires.extend(net.fixed.wires);
            fixed.vias.extend(net.fixed.vias);
            fixed.patches.extend(net.fixed.patches);
            id
        }
        None => define(&mut design.nets, "net", name, net)?,
    };
    if !special {
        design.nets[id].terminals.reserve_exact(terminals.len());
    }
    for terminal in terminals {
        if let Some(other) = claim(design, terminal, id, special).filter(|&other| other != id) {
            let (pin, other) = (design.terminal_name(terminal), design.nets.name(other));
            let cause = format!("`{pin}` is on both net `{other}` and net `{name}`");
            return Err(ParseError::at(name, cause, "take it off one of them"));
        }
    }
    Ok(id)
}

/// Puts a free terminal on a net, or else returns the net that has it.
fn claim(design: &mut Design, terminal: Terminal, net: NetId, special: bool) -> Option<NetId> {
    let owner = match terminal {
        Terminal::Pin { instance, pin } => &mut design.instances[instance].nets[usize::from(pin)],
        Terminal::Port(port) => &mut design.ports[port].net,
    };
    if owner.is_some() {
        return *owner;
    }
    *owner = Some(net);
    if !special {
        design.nets[net].terminals.push(terminal);
    }
    None
}

/// Connects every pin of this name that no net has asked for by its instance.
fn connect_all(design: &mut Design, net: NetId, pin: &str, special: bool) {
    let pins: Vec<_> = design.masters.iter().map(|(_, master)| find_pin(master, pin)).collect();
    for instance in design.instances.ids() {
        if let Some(pin) = pins[design.instances[instance].master.index()] {
            claim(design, Terminal::Pin { instance, pin }, net, special);
        }
    }
}

/// A port that no net lists still belongs to the net that it names itself.
fn adopt_ports(design: &mut Design, pins: &[def::Pin]) {
    for pin in pins {
        let net = pin.net.and_then(|name| design.nets.find(name));
        if let Some((port, net)) = design.ports.find(pin.name).zip(net) {
            let special = pin.special || design.nets[net].special;
            let unreachable = design.ports[port].parts.is_empty();
            claim(design, Terminal::Port(port), net, special || unreachable);
        }
    }
}
