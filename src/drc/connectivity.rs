//! What conducts to what within a net: the one answer for the checker, the router and extraction.

use std::ops::Range;

use super::polygon::{self, Part, touching};
use crate::base::{DisjointSets, distinct};
use crate::design::{Design, LayerId, LayerKind, LayerRect, NetId, Owner, Slant, Wiring};
use crate::geom::{Axis, Quad, Rect};

/// A net's shapes by layer, numbered by the terminal, wire, patch or via that they belong to. All
/// shapes of one item, such as the pads of a via or the ports of a cell's pin, count as joined.
pub struct Items<'a> {
    pub design: &'a Design,
    pub layers: Vec<Vec<Part>>,
    pub count: u32,
    /// The items of special wiring.
    special: Range<u32>,
}

impl<'a> Items<'a> {
    pub fn new(design: &'a Design) -> Self {
        let layers = vec![Vec::new(); design.tech.layers.len()];
        Items { design, layers, count: 0, special: 0..0 }
    }

    /// All that never moves. Terminals take the first numbers, in their order.
    pub fn of_net(design: &'a Design, id: NetId) -> Self {
        let (mut items, net) = (Items::new(design), &design.nets[id]);
        for &terminal in &net.terminals {
            design.terminal_shapes(terminal).for_each(|shape| items.add_shape(shape, true));
            items.count += 1;
        }
        items.add_wiring(&net.fixed, true);
        let first = items.count;
        items.add_wiring(&net.special_wiring, true);
        Items { special: first..items.count, ..items }
    }

    pub fn add_wiring(&mut self, wiring: &Wiring, fixed: bool) {
        let tech = &self.design.tech;
        for wire in &wiring.wires {
            self.add_shape(LayerRect { layer: wire.layer, rect: wire.rect() }, fixed);
            self.count += 1;
        }
        for &patch in &wiring.patches {
            self.add_shape(patch, fixed);
            tech.contacts(patch).for_each(|contact| self.add_shape(contact, true));
            self.count += 1;
        }
        for via in &wiring.vias {
            via.rects(tech).for_each(|shape| self.add_shape(shape, fixed));
            self.count += 1;
        }
    }

    pub fn add_shape(&mut self, shape: LayerRect, fixed: bool) {
        if shape.rect.width() > 0 {
            self.layers[shape.layer.index()].push(Part::new(shape.rect, fixed, self.count));
        }
    }

    /// Every shape that is no cut, with its item.
    pub fn metal(&self) -> impl Iterator<Item = (usize, LayerRect)> {
        let layers = self.design.tech.layers.iter().zip(&self.layers);
        layers.filter(|((_, layer), _)| layer.kind != LayerKind::Cut).flat_map(
            |((layer, _), parts)| {
                parts
                    .iter()
                    .map(move |part| (part.item as usize, LayerRect { layer, rect: part.rect }))
            },
        )
    }
}

/// Which of a net's items conduct to each other.
pub struct Connectivity {
    sets: DisjointSets,
}

impl Connectivity {
    /// Joins the items, and shows `visit` each polygon of metal on the way.
    pub fn of_polygons(items: &mut Items, mut visit: impl FnMut(LayerId, &[Part])) -> Self {
        let mut sets = DisjointSets::new(items.count as usize);
        for ((id, layer), parts) in items.design.tech.layers.iter().zip(&mut items.layers) {
            if parts.is_empty() || layer.kind == LayerKind::Cut {
                continue;
            }
            for polygon in polygon::polygons(parts, layer.direction.other()) {
                for pair in polygon.windows(2) {
                    sets.union(pair[0].item as usize, pair[1].item as usize);
                }
                visit(id, polygon);
            }
        }
        Connectivity { sets }
    }

    /// The same for the items of a whole net, with all else that joins them.
    pub fn of_net(items: &mut Items, net: NetId, visit: impl FnMut(LayerId, &[Part])) -> Self {
        let mut all = Connectivity::of_polygons(items, visit);
        // A power grid may be closed only outside the block, and thin wires must not close it.
        if items.design.nets[net].is_supply {
            let first = items.special.start as usize;
            items.special.clone().for_each(|item| _ = all.sets.union(first, item as usize));
        }
        all.join_slants(items, net);
        all
    }

    /// The least item that is joined to `item`.
    pub fn group(&mut self, item: usize) -> usize {
        self.sets.find(item)
    }

    /// Joins the items that touch one slant, or slants that touch each other.
    fn join_slants(&mut self, items: &Items, net: NetId) {
        let (design, slants) = (items.design, items.design.slants_of(Owner::Net(net)));
        let count = items.count as usize;
        self.sets.extend(slants.len());
        let layers = distinct(slants.iter().map(|slant| slant.layer).collect());
        for layer in layers {
            let own = slants.iter().zip(items.count..).filter(|(slant, _)| slant.layer == layer);
            let mut parts = items.layers[layer.index()].clone();
            parts.extend(own.map(|(slant, item)| Part::new(slant.quad.bounds(), true, item)));
            parts.sort_unstable_by_key(|part| part.rect.lo.x);
            let slant =
                |part: Part| (part.item as usize).checked_sub(count).map(|at| slants[at].quad);
            let quad = |part: Part| slant(part).unwrap_or(Quad::of(part.rect));
            touching(&parts, Axis::X, |a, b| {
                if quad(parts[a]).touches(quad(parts[b])) {
                    self.sets.union(parts[a].item as usize, parts[b].item as usize);
                }
            });
        }
        for (Slant { terminal, .. }, item) in slants.iter().zip(count..) {
            let pin = terminal
                .and_then(|it| design.nets[net].terminals.iter().position(|&own| own == it));
            self.sets.union(pin.unwrap_or(item), item);
        }
    }

    /// A shape in each group of terminals or special wiring but the largest. Ties go by position,
    /// so that the order of the terminals does not matter.
    pub fn opens(mut self, items: &Items, net: NetId) -> Vec<LayerRect> {
        let (design, net) = (items.design, &items.design.nets[net]);
        let is_special = |it: &(usize, LayerRect)| items.special.contains(&(it.0 as u32));
        let special = || items.metal().take_while(|_| !items.special.is_empty()).filter(is_special);
        let mut wanted = (0..net.terminals.len()).chain(special().map(|(item, _)| item));
        if net.terminals.is_empty() || wanted.all(|item| self.sets.find(item) == 0) {
            return Vec::new();
        }
        let nowhere = LayerRect { layer: LayerId(0), rect: Rect::at(design.die.lo) };
        let pins = net.terminals.iter().enumerate().map(|(item, &terminal)| {
            (item, false, design.terminal_shapes(terminal).min().unwrap_or(nowhere))
        });
        let members = pins.chain(special().map(|(item, shape)| (item, true, shape)));
        let mut members: Vec<_> =
            members.map(|(item, a, b)| (self.sets.find(item), a, b)).collect();
        members.sort_unstable();
        let rank = |group: &[(usize, bool, LayerRect)]| {
            let pins = group.partition_point(|member| !member.1);
            (net.is_supply && pins < group.len(), pins, group[0].2)
        };
        let mut groups: Vec<_> = members.chunk_by(|a, b| a.0 == b.0).map(rank).collect();
        groups.sort_unstable();
        groups.pop();
        groups.into_iter().map(|(.., marker)| marker).collect()
    }
}

/// Whether the net, with `wiring` in place of its movable wiring, lacks a connection.
pub fn is_open(design: &Design, net: NetId, wiring: &Wiring) -> bool {
    let mut items = Items::of_net(design, net);
    items.add_wiring(wiring, false);
    !Connectivity::of_net(&mut items, net, |_, _| ()).opens(&items, net).is_empty()
}
