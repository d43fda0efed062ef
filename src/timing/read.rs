//! Reading the timing table.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash};
use std::ops::RangeInclusive;
use std::path::Path;

use ripup_parsers::timing::{self, Statement};
use ripup_parsers::{Decimal, ParseError};

use super::Timing;
use super::table::Sink;
use crate::base::{Error, suggest};
use crate::design::{Design, Instance, InstanceId, Net, NetId, Port, PortId, Terminal};
use crate::io::{Lookup, Result, Source, locate, plain};

/// No product of a few such numbers overflows.
const LARGEST: f64 = 1e9;

impl Timing {
    /// Reads the timing table of a design from a file, which may be gzipped.
    pub fn load(path: impl AsRef<Path>, design: &Design) -> Result<Timing, Error> {
        let source = Source::read(path.as_ref())?;
        read(&source.text, design).map_err(|error| locate(&error, [&source]))
    }
}

fn read(text: &str, design: &Design) -> Result<Timing> {
    let (names, mut table) = (Names::new(design), Timing::default());
    let amount = |value, what| number(value, what, 0.0..=LARGEST);
    for statement in timing::parse(text)? {
        match statement {
            Statement::Sink { pin, slack, load } => {
                let terminal = names.terminal(pin)?;
                let slack = number(slack, "a slack", -1e6 * LARGEST..=1e6 * LARGEST)?;
                let load = load.map(|load| amount(load, "a load")).transpose()?;
                add(&mut table.sinks, pin, terminal, Sink { slack, load })?;
            }
            Statement::Driver { net, resistance } => {
                add(&mut table.drivers, net, names.net(net)?, amount(resistance, "a resistance")?)?
            }
            Statement::Activity { net, toggles } => {
                add(&mut table.activities, net, names.net(net)?, amount(toggles, "an activity")?)?
            }
        }
    }
    Ok(table)
}

fn number(value: Decimal, what: &str, range: RangeInclusive<f64>) -> Result<f64> {
    let text = value.text();
    text.parse().ok().filter(|number| range.contains(number)).ok_or_else(|| {
        let remedy = format!("give a number from {:e} to {:e}", range.start(), range.end());
        ParseError::at(text, format!("{what} cannot be `{text}`"), remedy.replace("0e0", "0"))
    })
}

fn add<K: Eq + Hash, V>(
    map: &mut HashMap<K, V, impl BuildHasher>,
    name: &str,
    key: K,
    value: V,
) -> Result<()> {
    match map.insert(key, value) {
        None => Ok(()),
        Some(_) => Err(ParseError::at(name, format!("`{name}` is listed twice"), "keep one line")),
    }
}

struct Names<'a> {
    design: &'a Design,
    instances: Lookup<'a, InstanceId, Instance>,
    ports: Lookup<'a, PortId, Port>,
    nets: Lookup<'a, NetId, Net>,
}

impl<'a> Names<'a> {
    fn new(design: &'a Design) -> Self {
        let (instances, ports) = (Lookup::new(&design.instances), Lookup::new(&design.ports));
        Names { design, instances, ports, nets: Lookup::new(&design.nets) }
    }

    fn net(&self, name: &str) -> Result<NetId> {
        self.nets.find(name).ok_or_else(|| stranger("net", name, self.nets.names()))
    }

    fn terminal(&self, name: &str) -> Result<Terminal> {
        if let Some(port) = name.strip_prefix("PIN/") {
            let found = self.ports.find(port).map(Terminal::Port);
            return found.ok_or_else(|| stranger("port", port, self.ports.names()));
        }
        // The name of an instance may hold slashes too.
        let (owner, pin) = name.rsplit_once('/').ok_or_else(|| {
            let remedy = "write INSTANCE/PIN, or PIN/NAME for a port";
            ParseError::at(name, format!("`{name}` names no pin"), remedy)
        })?;
        let instance = self.instances.find(owner);
        let instance =
            instance.ok_or_else(|| stranger("instance", owner, self.instances.names()))?;
        let pins = &self.design.masters[self.design.instances[instance].master].pins;
        let alike = || pins.keys().position(|known| plain(known) == plain(pin));
        let index = pins.get_index_of(pin).or_else(alike);
        let index = index.ok_or_else(|| stranger("pin", pin, pins.keys().map(|name| &**name)))?;
        Ok(Terminal::Pin { instance, pin: index as u16 })
    }
}

fn stranger<'a>(kind: &str, name: &str, known: impl Iterator<Item = &'a str>) -> ParseError {
    let remedy = suggest(name, known, "use the timing table that was made for this DEF");
    ParseError::at(name, format!("unknown {kind} `{name}`"), remedy)
}
