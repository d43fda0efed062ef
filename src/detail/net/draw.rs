//! From a tree on the grid to wires and vias.

use smallvec::SmallVec;

use super::{Branch, Tap, Tree};
use crate::access::{Candidate, Pin};
use crate::design::{PlacedVia, Wire, Wiring};
use crate::geom::Rect;
use crate::search::Taper;
use crate::space::{Node, Piece, Space, WireType};

/// What it takes to draw one net.
#[derive(Clone, Copy)]
pub struct Pen<'a> {
    pub space: &'a Space<'a>,
    pub pins: &'a [Pin],
    pub wire_type: &'a WireType,
    pub tapers: &'a [Taper],
    pub bridges: Option<&'a Wiring>,
}

impl<'a> Pen<'a> {
    pub fn candidate(self, tap: Tap) -> &'a Candidate {
        self.pins[tap.pin()].candidate(tap.candidate())
    }

    pub fn tap_pieces(self, tap: Tap) -> impl Iterator<Item = Piece> {
        self.pins[tap.pin()].pieces(tap.candidate())
    }

    /// The via from `lower` to the level above.
    pub fn via(self, lower: Node) -> PlacedVia {
        let wire_type = self.type_at(lower, lower.level + 1);
        let via = wire_type.levels[lower.level as usize].via;
        let via = via.expect("the search takes no via where there is none");
        PlacedVia::new(&self.space.design.tech, via, self.space.grid.point(lower), wire_type.rule)
    }

    /// Visits the wires from `lo` to `hi`: one, unless the way leads through a taper.
    pub fn wires(self, lo: Node, hi: Node, mut visit: impl FnMut(Wire)) {
        let (tech, grid) = (&self.space.design.tech, &self.space.grid);
        let wire = |from, to, rule| {
            Wire::new(tech, grid.level(lo).layer, grid.point(from), grid.point(to), rule)
        };
        if self.tapers.is_empty() {
            return visit(wire(lo, hi, self.wire_type.rule));
        }
        let (mut start, mut at) = (lo, lo);
        while at != hi {
            let rule = self.type_at(at, at.level).rule;
            at = at.towards(hi);
            if at == hi || self.type_at(at, at.level).rule != rule {
                visit(wire(start, at, rule));
                start = at;
            }
        }
    }

    /// The type of the step that starts at `node` and rises as far as level `top`.
    fn type_at(self, node: Node, top: u8) -> &'a WireType {
        let holds = |taper: &Taper| {
            top <= taper.top && taper.rect.contains(Rect::at(self.space.grid.point(node)))
        };
        if self.tapers.iter().any(holds) { &self.space.wire_types[0] } else { self.wire_type }
    }

    pub fn cuts(self, branch: &Branch) -> SmallVec<[Piece; 8]> {
        let vias =
            branch.legs().filter(|(lo, hi)| lo.level != hi.level).map(|(lo, _)| self.via(lo));
        let rects = vias.flat_map(|via| via.rects(&self.space.design.tech));
        let taps = branch.taps.iter().flatten().flat_map(|&tap| self.tap_pieces(tap));
        let pieces = rects.map(|shape| Piece::new(shape.layer, shape.rect)).chain(taps);
        pieces.filter(|piece| self.space.clearance(piece.layer).is_cut()).collect()
    }

    /// The tree's wires and vias, without patches.
    pub fn wiring(self, tree: &Tree) -> Wiring {
        let mut wiring = Wiring::default();
        for branch in &tree.branches {
            for (lo, hi) in branch.legs() {
                if lo.level == hi.level {
                    self.wires(lo, hi, |wire| wiring.wires.push(wire));
                } else {
                    wiring.vias.push(self.via(lo));
                }
            }
            for &tap in branch.taps.iter().flatten() {
                wiring.append(&self.candidate(tap).wiring, self.pins[tap.pin()].origin);
            }
        }
        wiring.vias.sort_unstable();
        wiring.vias.dedup();
        join_wires(&mut wiring.wires);
        wiring
    }
}

/// Joins wires that continue or overlap each other.
fn join_wires(wires: &mut Vec<Wire>) {
    for wire in wires.iter_mut() {
        (wire.from, wire.to) = (wire.from.min(wire.to), wire.from.max(wire.to));
    }
    let line = |wire: &Wire| (wire.layer, wire.rule, wire.axis(), wire.from[wire.axis().other()]);
    wires.sort_unstable_by_key(|wire| (line(wire), wire.from, wire.to));
    wires.dedup_by(|next, wire| {
        let joins = line(next) == line(wire) && next.from <= wire.to;
        if joins {
            wire.to = wire.to.max(next.to);
        }
        joins
    });
}
