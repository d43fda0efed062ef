//! A net's wiring as a tree of resistors. Metal is joined wherever it touches.

use super::RcTable;
use crate::base::DisjointSets;
use crate::design::{Design, LayerId, LayerKind, LayerRect, NetId, Owner, Wire};
use crate::geom::{Dbu, Point, Rect, touching_pairs};

/// The first nodes are the net's terminals, in their order.
#[derive(Debug, Default)]
pub struct Network {
    pub nodes: usize,
    /// The wires, cut at each contact. Each runs towards higher coordinates.
    pub segments: Vec<Wire>,
    /// The nodes at the ends of each segment.
    pub ends: Vec<[usize; 2]>,
    /// Pairs of nodes with their kilohms, but for those that would close a loop.
    pub resistors: Vec<([usize; 2], f64)>,
}

/// What a rectangle of metal is part of.
#[derive(Clone, Copy)]
enum Metal {
    Wire(usize),
    /// A via's pad, with its node and the via's origin.
    Pad(usize, Point),
    /// A pin or patch, all of which is one node.
    Lump(usize),
}

/// A network whose nodes are yet to be merged.
struct Draft<'a> {
    wires: Vec<&'a Wire>,
    nodes: usize,
    /// A wire, a position along it, and the node there.
    taps: Vec<(usize, Dbu, usize)>,
    contacts: Vec<[usize; 2]>,
    vias: Vec<([usize; 2], f64)>,
}

impl Network {
    pub fn new(design: &Design, rc: &RcTable, id: NetId) -> Network {
        let net = &design.nets[id];
        let mut draft = Draft {
            wires: net.wirings().into_iter().flat_map(|wiring| &wiring.wires).collect(),
            nodes: net.terminals.len(),
            taps: Vec::new(),
            contacts: Vec::new(),
            vias: Vec::new(),
        };
        let mut metal = draft.metal(design, rc, id);
        metal.sort_by_key(|(shape, _)| shape.layer);
        for layer in metal.chunk_by(|a, b| a.0.layer == b.0.layer) {
            let rects: Vec<_> = layer.iter().map(|(shape, _)| shape.rect).collect();
            touching_pairs(&rects, |a, b| {
                draft.join([layer[a].1, layer[b].1], rects[a].between(rects[b]));
            });
        }
        draft.finish(design, rc, net.terminals.len())
    }
}

impl Draft<'_> {
    fn node(&mut self) -> usize {
        self.nodes += 1;
        self.nodes - 1
    }

    fn metal(&mut self, design: &Design, rc: &RcTable, id: NetId) -> Vec<(LayerRect, Metal)> {
        let (tech, net, mut metal) = (&design.tech, &design.nets[id], Vec::new());
        for (node, &terminal) in net.terminals.iter().enumerate() {
            metal.extend(design.terminal_shapes(terminal).map(|shape| (shape, Metal::Lump(node))));
        }
        for index in 0..self.wires.len() {
            let wire = self.wires[index];
            metal.push((LayerRect { layer: wire.layer, rect: wire.rect() }, Metal::Wire(index)));
            self.tap(index, wire.from);
            self.tap(index, wire.to);
        }
        for placed in net.wirings().into_iter().flat_map(|wiring| &wiring.vias) {
            let (via, ends) = (&tech.vias[placed.via], [self.node(), self.node()]);
            self.vias.push((ends, rc.via_resistance(tech, placed.via)));
            let side = |layer: LayerId| [via.bottom, via.top].iter().position(|&it| it == layer);
            let pad = |at: LayerRect| Some((at, Metal::Pad(ends[side(at.layer)?], placed.at)));
            metal.extend(placed.rects(tech).filter_map(pad));
        }
        for &patch in net.wirings().into_iter().flat_map(|wiring| &wiring.patches) {
            if tech.layers[patch.layer].kind != LayerKind::Cut {
                metal.push((patch, Metal::Lump(self.node())));
                continue;
            }
            let ends = [self.node(), self.node()];
            let pads = tech.contacts(patch).zip(ends);
            metal.extend(pads.map(|(pad, node)| (pad, Metal::Pad(node, patch.rect.center()))));
            self.vias.push((ends, rc.resistance(patch.layer)));
        }
        for slant in design.slants_of(Owner::Net(id)) {
            let pin = net.terminals.iter().position(|&it| Some(it) == slant.terminal);
            let node = pin.unwrap_or_else(|| self.node());
            metal.push((
                LayerRect { layer: slant.layer, rect: slant.quad.bounds() },
                Metal::Lump(node),
            ));
        }
        metal
    }

    /// A new node where the wire comes nearest to `point`.
    fn tap(&mut self, index: usize, point: Point) -> usize {
        let (wire, node) = (self.wires[index], self.node());
        let (from, to) = (wire.from[wire.axis()], wire.to[wire.axis()]);
        self.taps.push((index, point[wire.axis()].clamp(from.min(to), from.max(to)), node));
        node
    }

    fn join(&mut self, pair: [Metal; 2], overlap: Rect) {
        let point = match pair {
            [Metal::Pad(_, origin), _] | [_, Metal::Pad(_, origin)] => Some(origin),
            [Metal::Wire(index), _] | [_, Metal::Wire(index)] => {
                let ends = [self.wires[index].from, self.wires[index].to];
                ends.into_iter().find(|&end| overlap.contains(Rect::at(end)))
            }
            _ => None,
        };
        let nodes = pair.map(|metal| match metal {
            Metal::Wire(index) => self.tap(index, point.unwrap_or(overlap.center())),
            Metal::Pad(node, _) | Metal::Lump(node) => node,
        });
        self.contacts.push(nodes);
    }

    fn finish(mut self, design: &Design, rc: &RcTable, terminals: usize) -> Network {
        let (mut network, mut resistors) = (Network::default(), Vec::new());
        self.taps.sort_unstable();
        for pair in self.taps.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let (wire, ends) = (self.wires[pair[0].0], [pair[0].2, pair[1].2]);
            let point = |along| Point::on(wire.axis(), along, wire.from[wire.axis().other()]);
            let segment =
                Wire { from: point(pair[0].1), to: point(pair[1].1), extension: [0; 2], ..*wire };
            if segment.length() == 0 {
                self.contacts.push(ends);
            } else {
                resistors.push((ends, rc.wire_resistance(&design.tech, &segment)));
                network.segments.push(segment);
                network.ends.push(ends);
            }
        }
        let mut merged = DisjointSets::new(self.nodes);
        self.contacts.iter().for_each(|&[a, b]| _ = merged.union(a, b));

        // A set goes by its least node, but each terminal keeps a node of its own.
        let mut numbers = Vec::with_capacity(self.nodes);
        for node in 0..self.nodes {
            let is_new = node < terminals || merged.find(node) == node;
            numbers.push(if is_new { network.nodes } else { numbers[merged.find(node)] });
            network.nodes += usize::from(is_new);
        }
        let abutments = (0..terminals).map(|node| ([node, merged.find(node)], 0.0));
        let mut joined = DisjointSets::new(network.nodes);
        network.resistors = (abutments.chain(self.vias).chain(resistors))
            .map(|(ends, kilohms)| (ends.map(|node| numbers[node]), kilohms))
            .filter(|&([a, b], _)| joined.union(a, b))
            .collect();
        network.ends.iter_mut().for_each(|ends| *ends = ends.map(|node| numbers[node]));
        network
    }
}
