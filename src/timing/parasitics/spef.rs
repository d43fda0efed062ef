//! Writing the Standard Parasitic Exchange Format (IEEE 1481).

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::path::Path;

use super::Parasitics;
use crate::base::{Error, distinct};
use crate::design::{Design, InstanceId, NetId, Terminal};
use crate::io::write_atomically;

/// The date is left empty, so that the same design gives the same bytes.
const HEADER: &str = concat!(
    "*DATE \"\"\n*VENDOR \"ripup\"\n*PROGRAM \"ripup\"\n*VERSION \"",
    env!("CARGO_PKG_VERSION"),
    "\"\n*DESIGN_FLOW \"NAME_SCOPE LOCAL\" \"PIN_CAP NONE\"\n",
    "*DIVIDER /\n*DELIMITER :\n*BUS_DELIMITER []\n",
    "*T_UNIT 1 PS\n*C_UNIT 1 FF\n*R_UNIT 1 OHM\n*L_UNIT 1 HENRY\n",
);

impl Parasitics<'_> {
    /// Writes every net that has wiring as SPEF.
    pub fn write_spef(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write_atomically(path.as_ref(), |out| {
            let name = self.design.name.replace(['"', '\\'], "_");
            write!(out, "*SPEF \"IEEE 1481-1999\"\n*DESIGN \"{name}\"\n{HEADER}")?;
            self.write_names(out)?;
            self.wired_nets().try_for_each(|net| self.write_net(net, out))
        })
    }

    fn write_names(&self, out: &mut dyn Write) -> io::Result<()> {
        let design = self.design;
        let terminals = || self.wired_nets().flat_map(|net| &design.nets[net].terminals);
        let (mut instances, mut ports) = (Vec::new(), Vec::new());
        for &terminal in terminals().filter(|&&it| !design.is_further_port(it)) {
            match terminal {
                Terminal::Pin { instance, .. } => instances.push(instance),
                Terminal::Port(port) => ports.push((port, direction(design, terminal))),
            }
        }
        let instances = distinct(instances);
        if terminals().next().is_some() {
            writeln!(out, "\n*NAME_MAP")?;
        }
        for net in self.wired_nets() {
            writeln!(out, "*{} {}", net.index() + 1, escaped(design.nets.name(net)))?;
        }
        for instance in instances {
            let name = escaped(design.instances.name(instance));
            writeln!(out, "*{} {name}", instance_number(design, instance))?;
        }
        if !ports.is_empty() {
            writeln!(out, "\n*PORTS")?;
        }
        ports.into_iter().try_for_each(|(port, direction)| {
            writeln!(out, "{} {direction}", escaped(design.ports.name(port)))
        })
    }

    fn write_net(&self, net: NetId, out: &mut dyn Write) -> io::Result<()> {
        let (design, capacitors) = (self.design, &self.capacitors[net.index()]);
        let node = |node| Node { design, net, node };
        let total: f64 = capacitors.grounded().iter().sum();
        writeln!(out, "\n*D_NET *{} {total:.6}\n*CONN", net.index() + 1)?;
        let terminals = design.nets[net].terminals.iter().enumerate();
        for (index, &terminal) in terminals.filter(|&(_, &it)| !design.is_further_port(it)) {
            let kind = if matches!(terminal, Terminal::Port(_)) { 'P' } else { 'I' };
            writeln!(out, "*{kind} {} {}", node(index), direction(design, terminal))?;
        }
        writeln!(out, "*CAP")?;
        for (index, femtofarads) in capacitors.ground.iter().enumerate() {
            writeln!(out, "{} {} {femtofarads:.6}", index + 1, node(index))?;
        }
        for (it, number) in capacitors.couplings.iter().zip(capacitors.ground.len() + 1..) {
            let other = Node { design, net: it.other.0, node: it.other.1 };
            writeln!(out, "{number} {} {other} {:.6}", node(it.node), it.femtofarads)?;
        }
        let resistors = &self.networks[net.index()].resistors;
        if !resistors.is_empty() {
            writeln!(out, "*RES")?;
        }
        for (&([a, b], kilohms), number) in resistors.iter().zip(1_usize..) {
            writeln!(out, "{number} {} {} {:.4}", node(a), node(b), kilohms * 1e3)?;
        }
        writeln!(out, "*END")
    }
}

/// Instances follow the nets in the name map.
fn instance_number(design: &Design, instance: InstanceId) -> usize {
    design.nets.len() + instance.index() + 1
}

fn direction(design: &Design, terminal: Terminal) -> char {
    match terminal {
        Terminal::Port(port) if design.ports[port].is_inout => 'B',
        _ if design.master_pin(terminal).is_some_and(|pin| pin.is_inout) => 'B',
        _ if design.drives(terminal) == matches!(terminal, Terminal::Port(_)) => 'I',
        _ => 'O',
    }
}

struct Node<'a> {
    design: &'a Design,
    net: NetId,
    node: usize,
}

impl Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let design = self.design;
        match design.nets[self.net]
            .terminals
            .get(self.node)
            .filter(|&&it| !design.is_further_port(it))
        {
            None => write!(f, "*{}:{}", self.net.index() + 1, self.node),
            Some(&Terminal::Port(port)) => f.write_str(&escaped(design.ports.name(port))),
            Some(&Terminal::Pin { instance, pin }) => {
                let pins = &design.masters[design.instances[instance].master].pins;
                let pin = pins.get_index(pin.into()).map_or("", |(name, _)| name);
                write!(f, "*{}:{}", instance_number(design, instance), escaped(pin))
            }
        }
    }
}

/// A DEF name as SPEF spells it. Both escape with a backslash, but SPEF asks for one before every
/// sign that is not the hierarchy's divider or the bracket of a final bus index.
fn escaped(name: &str) -> String {
    let is_index = |&(stem, index): &(&str, &str)| {
        !stem.ends_with('\\') && !index.is_empty() && index.bytes().all(|it| it.is_ascii_digit())
    };
    let bus = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')).filter(is_index);
    let (stem, index) = name.split_at(bus.map_or(name.len(), |(stem, _)| stem.len()));
    let (mut text, mut characters) = (String::with_capacity(name.len()), stem.chars());
    while let Some(character) = characters.next() {
        match character {
            '\\' => text.extend(['\\', characters.next().unwrap_or('\\')]),
            plain if plain.is_alphanumeric() || matches!(plain, '_' | '/') => text.push(plain),
            sign => text.extend(['\\', sign]),
        }
    }
    text + index
}
