//! A design's signal wiring as plain records, by name and in microns.

use crate::design::{Design, Wiring};
use crate::geom::Point;

/// One straight piece of a net.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct WireRecord<'a> {
    /// The name of its net.
    pub net: &'a str,
    /// The name of its layer.
    pub layer: &'a str,
    /// The x and y of both ends of its centre line.
    pub ends: [[f64; 2]; 2],
    /// Across that line.
    pub width: f64,
}

/// One via of a net.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ViaRecord<'a> {
    /// The name of its net.
    pub net: &'a str,
    /// The name of its kind.
    pub name: &'a str,
    /// The names of the lower and the upper layer that it joins.
    pub layers: [&'a str; 2],
    /// Its x and y.
    pub at: [f64; 2],
}

impl Design {
    /// The name that the DEF gives it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// All wires but the special ones, net by net.
    pub fn wires(&self) -> impl Iterator<Item = WireRecord<'_>> {
        self.regular_wiring().flat_map(move |(net, wiring)| {
            wiring.wires.iter().map(move |wire| WireRecord {
                net,
                layer: self.tech.layers.name(wire.layer),
                ends: [wire.from, wire.to].map(|end| self.in_microns(end)),
                width: self.tech.microns(wire.width),
            })
        })
    }

    /// All vias but the special ones, net by net.
    pub fn vias(&self) -> impl Iterator<Item = ViaRecord<'_>> {
        self.regular_wiring().flat_map(move |(net, wiring)| {
            wiring.vias.iter().map(move |placed| {
                let (via, name) = (&self.tech.vias[placed.via], self.tech.vias.name(placed.via));
                let layers = [via.bottom, via.top].map(|layer| self.tech.layers.name(layer));
                ViaRecord { net, name, layers, at: self.in_microns(placed.at) }
            })
        })
    }

    fn regular_wiring(&self) -> impl Iterator<Item = (&str, &Wiring)> {
        self.nets
            .iter()
            .flat_map(|(id, net)| [&net.wiring, &net.fixed].map(|it| (self.nets.name(id), it)))
    }

    fn in_microns(&self, point: Point) -> [f64; 2] {
        [point.x, point.y].map(|it| self.tech.microns(it))
    }
}
