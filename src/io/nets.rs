//! Nets, and which pins they connect.

use ripup_parsers::ParseError;
use ripup_parsers::def::{self, Connection};
use rustc_hash::FxHashSet;
use wildmatch::WildMatchPattern;

use super::catalog::Catalog;
use super::drawing::Extra;
use super::joins::{claim, claim_partners, net_of};
use super::names::{define, is_one_of, unknown};
use super::{Lookup, Result, in_batches, plain, wiring};
use crate::base::suggest;
use crate::design::{
    Design, Instance, InstanceId, Master, Net, NetId, Owner, Port, PortId, Terminal,
};
use crate::geom::Point;

/// A net as one statement gives it.
struct Draft<'a> {
    name: &'a str,
    net: Net,
    /// The pins that it connects on many instances, as in `( * VDD )`.
    patterns: Vec<Connection<'a>>,
    extras: Vec<Extra>,
    constraints: Vec<&'a str>,
}

struct Reader<'a> {
    catalog: &'a Catalog<'a>,
    design: &'a Design,
    instances: Lookup<'a, InstanceId, Instance>,
    ports: Lookup<'a, PortId, Port>,
    /// The names of the pins of the chip that are meant to have shapes.
    drawn_ports: FxHashSet<&'a str>,
}

/// Adds the regular nets and then the special ones, and returns the statements of the first. The
/// keywords of what they ask for in vain go to `constraints`.
pub fn read<'a>(
    design: &mut Design,
    catalog: &Catalog,
    def: &def::Design<'a>,
    constraints: &mut Vec<&'a str>,
) -> Result<Vec<&'a str>> {
    let [regular, joins] = statements(def);
    let reader = Reader::new(design, catalog, def);
    let mut drafts = reader.drafts(&regular, false)?;
    drafts.append(&mut reader.drafts(&def.statements("SPECIALNETS"), true)?);
    let joins = reader.drafts(&joins, false)?;

    design.nets.reserve(drafts.len());
    let mut patterns = Vec::new();
    for Draft { name, net, patterns: own, extras, constraints: asked } in drafts {
        let id = add(design, name, net)?;
        patterns.extend(own.into_iter().map(|pattern| (id, pattern)));
        extras.into_iter().for_each(|extra| extra.place(design, Owner::Net(id), None));
        constraints.extend(asked);
    }
    patterns.into_iter().for_each(|(net, pattern)| connect_all(design, net, pattern));
    adopt_ports(design, &def.pins);
    claim_partners(design);
    if !joins.is_empty() {
        joins.into_iter().for_each(|join| add_prewiring(design, join, constraints));
        claim_partners(design);
    }
    Ok(regular)
}

/// The statements of `NETS` that define a net, and those that say `MUSTJOIN`.
pub fn statements<'a>(def: &def::Design<'a>) -> [Vec<&'a str>; 2] {
    let is_join =
        |statement: &mut &str| is_one_of(statement.split_ascii_whitespace().next(), &["MUSTJOIN"]);
    let mut regular = def.statements("NETS");
    let joins = regular.extract_if(.., is_join).collect();
    [regular, joins]
}

impl<'r> Reader<'r> {
    fn new(design: &'r Design, catalog: &'r Catalog, def: &'r def::Design) -> Self {
        let (instances, ports) = (Lookup::new(&design.instances), Lookup::new(&design.ports));
        let drawn = def.pins.iter().filter(|pin| !pin.ports.is_empty());
        let drawn_ports = drawn.map(|pin| pin.name).collect();
        Reader { catalog, design, instances, ports, drawn_ports }
    }

    fn drafts<'a>(&self, statements: &[&'a str], special: bool) -> Result<Vec<Draft<'a>>> {
        let mut drafts = Vec::with_capacity(statements.len());
        let keep = |draft| {
            drafts.push(draft);
            Ok(())
        };
        in_batches(statements, |statement| self.draft(statement, special), keep)?;
        Ok(drafts)
    }

    fn draft<'a>(&self, statement: &'a str, special: bool) -> Result<Draft<'a>> {
        let parse = if special { def::Net::parse_special } else { def::Net::parse };
        let syntax = parse(statement)?;
        let (mut net, extras) = wiring::read(self.catalog, &syntax, special)?;
        net.is_supply = is_one_of(syntax.usage, &["POWER", "GROUND"]);
        net.is_clock = is_one_of(syntax.usage, &["CLOCK"]);
        let mut patterns = Vec::new();
        net.terminals.reserve_exact(syntax.connections.len());
        for connection in &syntax.connections {
            match connection.component {
                word if word.contains('*') && self.instances.find(word).is_none() => {
                    patterns.push(*connection);
                }
                word if self.means_port(word) => {
                    net.terminals.extend(self.port(connection.pin, special)?)
                }
                _ => net.terminals.push(self.pin(connection)?),
            }
        }
        let constraints = syntax.other_constraints;
        Ok(Draft { name: syntax.name, net, patterns, extras, constraints })
    }

    /// The keyword `PIN` may come in any case, but an instance may be named `pin` too.
    fn means_port(&self, word: &str) -> bool {
        word == "PIN"
            || (word.eq_ignore_ascii_case("PIN") && self.design.instances.find(word).is_none())
    }

    /// A special net may name a port that is not declared.
    fn port(&self, name: &str, special: bool) -> Result<Option<Terminal>> {
        let is_lost = |port| {
            self.design.ports[port].shapes.is_empty()
                && self.drawn_ports.contains(self.design.ports.name(port))
        };
        match self.ports.find(name) {
            None if !special => Err(unknown("port", name, "the DEF's PINS", self.ports.names())),
            Some(port) if !special && is_lost(port) => {
                let cause = format!("port `{name}` is not placed on a routing layer");
                Err(ParseError::at(name, cause, "give it a LAYER and a place in PINS"))
            }
            port => Ok(port.map(Terminal::Port)),
        }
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
    let terminals = std::mem::take(&mut net.terminals);
    let id = match net.special.then(|| design.nets.find(name)).flatten() {
        Some(id) => {
            let known = &mut design.nets[id];
            known.special_wiring.append(&net.special_wiring, Point::default());
            known.is_supply |= net.is_supply;
            id
        }
        None => define(&mut design.nets, "net", name, net)?,
    };
    design.nets[id].terminals.reserve_exact(terminals.len());
    for terminal in terminals {
        if let Some(other) = claim(design, terminal, id).filter(|&other| other != id) {
            let (pin, other) = (design.terminal_name(terminal), design.nets.name(other));
            let cause = format!("`{pin}` is on both net `{other}` and net `{name}`");
            return Err(ParseError::at(name, cause, "take it off one of them"));
        }
    }
    Ok(id)
}

/// Connects the pins that match, unless a net has asked for them by their instance.
fn connect_all(design: &mut Design, net: NetId, Connection { component, pin, .. }: Connection) {
    let pins: Vec<_> = design.masters.iter().map(|(_, master)| find_pin(master, pin)).collect();
    // No name holds the second sign, which would stand for any one character.
    let pattern = (component != "*").then(|| WildMatchPattern::<'*', '\0'>::new(&plain(component)));
    for instance in design.instances.ids() {
        if let Some(pin) = pins[design.instances[instance].master.index()]
            && pattern.as_ref().is_none_or(|it| it.matches(&plain(design.instances.name(instance))))
        {
            claim(design, Terminal::Pin { instance, pin }, net);
        }
    }
}

/// A port that no net lists still belongs to the net that it names itself.
fn adopt_ports(design: &mut Design, pins: &[def::Pin]) {
    for pin in pins {
        let net = pin.net.and_then(|name| design.nets.find(name));
        if let Some((port, net)) = design.ports.find(pin.name).zip(net) {
            claim(design, Terminal::Port(port), net);
            design.nets[net].is_supply |= is_one_of(pin.usage, &["POWER", "GROUND"]);
        }
    }
}

/// Gives the wiring of a `MUSTJOIN` statement to the net of its pin, as fixed wiring. If the pin
/// has none, it gets one that is only there to be avoided.
fn add_prewiring<'a>(design: &mut Design, join: Draft<'a>, constraints: &mut Vec<&'a str>) {
    let (Draft { name, net, extras, .. }, count) = (join, design.nets.len());
    let pin = net.terminals.first().copied();
    let id = pin.and_then(|pin| net_of(design, pin)).unwrap_or_else(|| {
        constraints.push(name);
        let pin = pin.map_or(count.to_string(), |pin| design.terminal_name(pin));
        design.nets.insert(&format!("{name} {pin}"), Net { special: true, ..Net::default() })
    });
    net.terminals.iter().for_each(|&pin| _ = claim(design, pin, id));
    for wiring in net.wirings() {
        design.nets[id].fixed.append(wiring, Point::default());
    }
    extras.into_iter().for_each(|extra| extra.place(design, Owner::Net(id), None));
}
