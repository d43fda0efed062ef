//! The pins of the chip itself.

use ripup_parsers::{ParseError, def};
use rustc_hash::FxHashMap;

use super::Result;
use super::catalog::Catalog;
use super::draw::orient;
use super::drawing::{Drawing, Extra};
use super::names::is_one_of;
use crate::design::{Design, Named, Owner, Port, PortId, Terminal};
use crate::geom::Transform;

/// The ports, without their nets.
#[derive(Default)]
pub struct Ports {
    pub all: Named<PortId, Port>,
    pub extras: Vec<(PortId, Extra)>,
    /// How many ports each pin has so far.
    counts: FxHashMap<PortId, usize>,
}

/// A pin that is not placed has no shapes, and a name that is repeated adds ports to its pin.
pub fn read(catalog: &Catalog, pins: &[def::Pin]) -> Result<Ports> {
    let (mut ports, mut nets) = (Ports::default(), FxHashMap::default());
    for pin in pins {
        if let Some(net) = pin.net
            && let Some(other) = nets.insert(pin.name, net).filter(|&other| other != net)
        {
            let cause = format!("port `{}` is on both net `{other}` and net `{net}`", pin.name);
            return Err(ParseError::at(pin.name, cause, "rename one of the two"));
        }
        let all = &mut ports.all;
        let first = all.find(pin.name).unwrap_or_else(|| all.insert(pin.name, Port::default()));
        all[first].is_input |= is_one_of(pin.direction, &["INPUT"]);
        all[first].is_inout |= is_one_of(pin.direction, &["INOUT", "FEEDTHRU"]);
        for port in &pin.ports {
            let drawing = catalog.pencil(catalog.def).metal(&port.shapes)?;
            let Some(placement) = port.placement.filter(|_| drawing != Drawing::default()) else {
                continue;
            };
            let shift = catalog.def.point(placement.at)?;
            let transform = Transform { orient: orient(placement.orientation), shift };
            ports.add(first, drawing.moved(transform, pin.name)?);
        }
    }
    Ok(ports)
}

impl Ports {
    /// No name in a file has a blank, so that of a further port is free.
    fn add(&mut self, first: PortId, Drawing { rects, extras }: Drawing) {
        let id = match *self.counts.entry(first).and_modify(|count| *count += 1).or_insert(1) {
            1 => first,
            number => {
                let name = format!("{} (port {number})", self.all.name(first));
                self.all.insert(&name, Port { first: Some(first), ..Port::default() })
            }
        };
        self.all[id].shapes = rects;
        self.extras.extend(extras.into_iter().map(|extra| (id, extra)));
    }
}

/// Puts the extras on the chip, once the ports have their nets.
pub fn place_extras(design: &mut Design, extras: Vec<(PortId, Extra)>) {
    for (id, extra) in extras {
        let owner = design.ports[id].net.map_or(Owner::Port(id), Owner::Net);
        extra.place(design, owner, Some(Terminal::Port(id)));
    }
}
