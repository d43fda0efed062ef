//! Taking the wiring of routed parts into the whole design.

use std::collections::BTreeMap;

use super::cut::overlap;
use super::names::Names;
use super::tuning::{BARE_SHARE, FEW_BARE};
use crate::access::needs_wiring;
use crate::base::{distinct, par_filter};
use crate::design::{Design, LayerRect, NetId, RuleId, Via, ViaId, ViaOrigin, Wire, Wiring};
use crate::geom::{Axis, Point, Rect};

/// Why a routed part is of no use.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flaw {
    Missing,
    Stale,
    CutOff,
    Unwired,
    Changed,
}

/// The wiring so far. The design gets it only once all parts have been found sound.
pub struct Paste {
    names: Names,
    /// By net.
    wirings: Vec<Wiring>,
    /// The metal of each crossing, by its number.
    crossings: BTreeMap<usize, (NetId, LayerRect)>,
    /// The nets that come near a seam.
    at_seams: Vec<NetId>,
}

impl Paste {
    pub fn new(design: &Design) -> Paste {
        let wirings = vec![Wiring::default(); design.nets.len()];
        Paste {
            names: Names::new(design),
            wirings,
            crossings: BTreeMap::new(),
            at_seams: Vec::new(),
        }
    }

    /// The design gains the vias that the part's router has made up.
    pub fn add(&mut self, design: &mut Design, mut part: Design) -> Result<(), Flaw> {
        if !has_same_cells(design, &part) {
            return Err(Flaw::Changed);
        } else if is_unwired(&part) {
            return Err(Flaw::Unwired);
        }
        let (vias, rules) = (vias(design, &part), rules(design, &part).ok_or(Flaw::Changed)?);
        let whole =
            |part: &Design, net| self.names.whole(design, part.nets.name(net)).ok_or(Flaw::Changed);
        let inland = inland(design, part.die);
        for id in part.nets.ids().take(part.original.nets.len()) {
            let (net, mut wiring) = (whole(&part, id)?, std::mem::take(&mut part.nets[id].wiring));
            let own = |rule: Option<RuleId>| rule.map(|rule| rules[rule.index()]);
            wiring.wires.iter_mut().for_each(|wire| wire.rule = own(wire.rule));
            for via in &mut wiring.vias {
                (via.via, via.rule) = (vias[via.via.index()], own(via.rule));
            }
            if wiring.rects(&design.tech).any(|(shape, _)| !inland.contains(shape.rect)) {
                self.at_seams.push(net);
            }
            append_tightly(&mut self.wirings[net.index()], &wiring);
        }
        for (id, port) in part.ports.iter() {
            let number = self.names.crossing_number(part.ports.name(id));
            if let (Some(number), Some(net), &[half]) = (number, port.net, &port.shapes[..]) {
                let (_, metal) = self.crossings.entry(number).or_insert((whole(&part, net)?, half));
                metal.rect = metal.rect.hull(half.rect);
            }
        }
        Ok(())
    }

    /// Gives the design its wiring, and returns the nets that cross seams or come near them.
    pub fn finish(mut self, design: &mut Design) -> Vec<NetId> {
        for &(net, LayerRect { layer, rect }) in self.crossings.values() {
            let rule = design.nets[net].rule;
            let width = design.tech.wire_width(layer, rule);
            let (unit, axis) = (design.tech.def_unit, longer_axis(rect));
            let inset = (width / 2 + unit - 1) / unit * unit;
            let middle = rect.lo[axis.other()] + inset;
            let [from, to] = [rect.lo[axis] + inset, rect.hi[axis] - inset]
                .map(|at| Point::on(axis, at, middle));
            self.wirings[net.index()].wires.push(Wire::new(&design.tech, layer, from, to, rule));
        }
        for (net, wiring) in design.nets.ids().zip(self.wirings).filter(|it| !it.1.is_empty()) {
            design.set_wiring(net, wiring);
        }
        distinct(self.crossings.into_values().map(|(net, _)| net).chain(self.at_seams).collect())
    }
}

/// Most nets have a wire or two, for which a list's usual spare room would double the memory.
fn append_tightly(all: &mut Wiring, more: &Wiring) {
    all.wires.reserve_exact(more.wires.len());
    all.vias.reserve_exact(more.vias.len());
    all.patches.reserve_exact(more.patches.len());
    all.append(more, Point::default());
}

/// Where a part with this die has its wires to itself, with their spacing.
fn inland(design: &Design, die: Rect) -> Rect {
    let (mut inland, shared) = (die, 3 * overlap(design));
    for axis in Axis::BOTH {
        inland.lo[axis] += if die.lo[axis] > design.die.lo[axis] { shared } else { 0 };
        inland.hi[axis] -= if die.hi[axis] < design.die.hi[axis] { shared } else { 0 };
    }
    inland
}

fn longer_axis(rect: Rect) -> Axis {
    if rect.size(Axis::X) >= rect.size(Axis::Y) { Axis::X } else { Axis::Y }
}

/// Wiring to a cell that the design lacks, such as a diode, would lead nowhere.
fn has_same_cells(design: &Design, part: &Design) -> bool {
    let is_same = |id| {
        let (cell, own) = (&part.instances[id], design.instances.find(part.instances.name(id)));
        own.map(|own| &design.instances[own]).is_some_and(|own| {
            own.transform == cell.transform
                && design.masters.name(own.master) == part.masters.name(cell.master)
        })
    };
    design.tech.units == part.tech.units
        && design.tech.layers.names().eq(part.tech.layers.names())
        && part.instances.ids().all(is_same)
}

fn is_unwired(part: &Design) -> bool {
    let is_bare = |&net: &NetId| part.nets[net].wiring.is_empty() && needs_wiring(part, net);
    par_filter(part.nets.ids(), is_bare).len() > FEW_BARE + part.nets.len() / BARE_SHARE
}

/// The design's via for each of the part's.
fn vias(design: &mut Design, part: &Design) -> Vec<ViaId> {
    let own = |id| {
        let (name, via) = (part.tech.vias.name(id), &part.tech.vias[id]);
        let known =
            design.tech.vias.find(name).filter(|&it| design.tech.vias[it].rects == via.rects);
        let made_up = || Via { origin: ViaOrigin::Generated, ..via.clone() };
        known.unwrap_or_else(|| design.add_via(name.to_owned(), made_up()))
    };
    part.tech.vias.ids().map(own).collect()
}

fn rules(design: &Design, part: &Design) -> Option<Vec<RuleId>> {
    part.tech.wire_rules.names().map(|name| design.tech.wire_rules.find(name)).collect()
}
