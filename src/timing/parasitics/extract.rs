//! Giving each net's network its capacitances.

use super::RcTable;
use super::neighbours::{Neighbour, Neighbours};
use super::network::Network;
use crate::base::{par_filter, par_map};
use crate::design::{Design, NetId};
use crate::drc::is_open;
use crate::geom::{Point, Span};
use crate::space::FixedShapes;

/// The resistors and capacitors of a routed design.
#[derive(Debug)]
pub struct Parasitics<'a> {
    pub(super) design: &'a Design,
    /// By net.
    pub(super) networks: Vec<Network>,
    pub(super) capacitors: Vec<Capacitors>,
}

#[derive(Debug, Default)]
pub struct Capacitors {
    /// By node.
    pub ground: Vec<f64>,
    /// Each stands in the lists of both its nets.
    pub couplings: Vec<Coupling>,
}

#[derive(Clone, Copy, Debug)]
pub struct Coupling {
    pub node: usize,
    pub other: (NetId, usize),
    pub femtofarads: f64,
}

/// Makes an RC tree of each signal net, with coupling to the wires beside it.
pub fn extract<'a>(design: &'a Design, rc: &RcTable) -> Parasitics<'a> {
    let nets: Vec<_> = design.nets.ids().collect();
    let network = |&id: &NetId| match &design.nets[id] {
        net if net.terminals.is_empty() || net.is_power() => Network::default(),
        _ => Network::new(design, rc, id),
    };
    let networks = par_map(&nets, network);
    let fixed = FixedShapes::new(design);
    let segments: Vec<_> = networks.iter().map(|network| &network.segments[..]).collect();
    let neighbours = Neighbours::new(&design.tech, &fixed, &segments);
    let mut all = par_map(&nets, |&net| capacitors(design, rc, &networks, &neighbours, net));
    for &net in nets.iter().rev() {
        for Coupling { node, other, femtofarads } in all[net.index()].couplings.clone() {
            let mirror = Coupling { node: other.1, other: (net, node), femtofarads };
            all[other.0.index()].couplings.push(mirror);
        }
    }
    Parasitics { design, networks, capacitors: all }
}

/// Those to ground, and those to later nets.
fn capacitors(
    design: &Design,
    rc: &RcTable,
    networks: &[Network],
    neighbours: &Neighbours,
    net: NetId,
) -> Capacitors {
    let (tech, network) = (&design.tech, &networks[net.index()]);
    let (mut ground, mut couplings) = (vec![0.0; network.nodes], Vec::new());
    for (index, wire) in network.segments.iter().enumerate() {
        neighbours.stretches(net, wire, |span, beside| {
            let flank = rc.flank(tech, wire.layer, wire.width, beside.map(|(gap, _)| gap));
            let microns = tech.microns(span.length());
            // Shared out by the lever rule, which keeps the Elmore delay exact.
            let (share, [first, last]) = (place(network, index, span), network.ends[index]);
            for (node, end, share) in [(first, wire.from, 1.0 - share), (last, wire.to, share)] {
                let femtofarads = flank.coupling * microns * share;
                ground[node] += flank.ground * microns * share;
                match beside {
                    Some((_, Neighbour::Fixed)) => ground[node] += femtofarads,
                    Some((_, Neighbour::Wire(other, theirs))) if other > net => {
                        let other = (other, nearest_node(&networks[other.index()], theirs, end));
                        couplings.push(Coupling { node, other, femtofarads });
                    }
                    _ => {}
                }
            }
        });
    }
    couplings.sort_by_key(|coupling| (coupling.node, coupling.other));
    couplings.dedup_by(|next, kept| {
        let is_parallel = (next.node, next.other) == (kept.node, kept.other);
        kept.femtofarads += if is_parallel { next.femtofarads } else { 0.0 };
        is_parallel
    });
    Capacitors { ground, couplings }
}

/// How far along a segment the middle of `span` lies, from 0 to 1.
fn place(network: &Network, segment: usize, span: Span) -> f64 {
    let wire = &network.segments[segment];
    let middle = f64::from(span.lo) + f64::from(span.length()) / 2.0;
    (middle - f64::from(wire.from[wire.axis()])) / f64::from(wire.length())
}

fn nearest_node(network: &Network, segment: usize, point: Point) -> usize {
    let wire = &network.segments[segment];
    network.ends[segment][usize::from(wire.to.distance(point) < wire.from.distance(point))]
}

impl Parasitics<'_> {
    /// The names of the nets whose wiring does not join all their pins.
    pub fn open_nets(&self) -> Vec<&str> {
        let nets = &self.design.nets;
        let wired = nets.ids().filter(|&net| nets[net].has_connections());
        let open = par_filter(wired, |&net| is_open(self.design, net, &nets[net].wiring));
        open.into_iter().map(|net| nets.name(net)).collect()
    }

    /// The nets that have any parasitics.
    pub(super) fn wired_nets(&self) -> impl Iterator<Item = NetId> {
        self.design.nets.ids().filter(|net| {
            let network = &self.networks[net.index()];
            !network.resistors.is_empty() || !network.segments.is_empty()
        })
    }
}

impl Capacitors {
    /// By node, with coupling counted as capacitance to ground.
    pub fn grounded(&self) -> Vec<f64> {
        let mut all = self.ground.clone();
        self.couplings.iter().for_each(|coupling| all[coupling.node] += coupling.femtofarads);
        all
    }
}
