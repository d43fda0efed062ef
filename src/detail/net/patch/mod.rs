//! Metal added to a net's wires and vias so that they obey the rules within one net.

mod area;
mod outline;

use smallvec::SmallVec;

use super::{Pen, Tree};
use crate::base::{DisjointSets, compact};
use crate::design::{Layer, LayerId, LayerRect, NetId, Owner, Wiring};
use crate::detail::tuning::FILL_PASSES;
use crate::geom::{Axis, Point, Rect, Span};
use crate::space::{Piece, near_pairs, pieces_of};

/// A net's finished geometry.
#[derive(Clone, Debug, Default)]
pub struct Metal {
    pub wiring: Wiring,
    /// Its metal and cuts, in order.
    pub pieces: Vec<Piece>,
}

type Rects = SmallVec<[Rect; 8]>;

struct Patcher<'a> {
    pen: Pen<'a>,
    net: NetId,
    metal: Metal,
}

pub fn finish(pen: Pen, net: NetId, tree: &Tree) -> Metal {
    let mut patcher =
        Patcher { pen, net, metal: Metal { wiring: pen.wiring(tree), pieces: Vec::new() } };
    // What a tap draws on its pin's layer was proven against the pin, and shares its area.
    let mut on_pins = Vec::new();
    let mut joined = Vec::new();
    for &tap in tree.branches.iter().flat_map(|branch| branch.taps.iter().flatten()) {
        let (candidate, origin) = (pen.candidate(tap), pen.pins[tap.pin()].origin);
        let drawn = candidate.wiring.rects(&pen.space.design.tech).map(|(shape, _)| shape);
        let drawn = drawn.filter(|shape| shape.layer == candidate.pin_layer);
        let drawn = drawn.map(|shape| LayerRect { rect: shape.rect.shifted(origin), ..shape });
        if candidate.wiring.vias.is_empty() {
            joined.extend(drawn);
        } else {
            on_pins.extend(drawn);
        }
    }
    on_pins.sort_unstable();
    patcher.outline(&on_pins);
    patcher.fill_notches(&on_pins);
    if patcher.add_area(&joined) {
        patcher.outline(&on_pins);
        patcher.fill_notches(&on_pins);
    }
    for _ in 0..FILL_PASSES {
        if !patcher.fill_outlines() {
            break;
        }
        patcher.outline(&on_pins);
        patcher.fill_notches(&on_pins);
    }
    let mut metal = patcher.metal;
    for &tap in tree.branches.iter().flat_map(|branch| branch.taps.iter().flatten()) {
        let candidate = pen.candidate(tap);
        if !candidate.wiring.vias.is_empty() {
            metal
                .pieces
                .extend(pen.tap_pieces(tap).filter(|piece| piece.layer == candidate.pin_layer));
        }
    }
    let shapes = metal.wiring.vias.iter().flat_map(|via| via.rects(&pen.space.design.tech));
    let cuts = shapes.filter(|shape| pen.space.clearance(shape.layer).is_cut());
    metal.pieces.extend(cuts.map(|cut| Piece::new(cut.layer, cut.rect)));
    if let Some(bridges) = pen.bridges {
        metal.wiring.append(bridges, Point::default());
        let rects = bridges.rects(&pen.space.design.tech);
        metal
            .pieces
            .extend(rects.map(|(it, margin)| Piece::new(it.layer, it.rect).with_margin(margin)));
    }
    metal.pieces.sort_unstable();
    compact(&mut metal.pieces);
    compact(&mut metal.wiring.wires);
    compact(&mut metal.wiring.vias);
    compact(&mut metal.wiring.patches);
    metal
}

impl Patcher<'_> {
    /// Finds the pieces of the wiring, but for the pads in `on_pins`.
    fn outline(&mut self, on_pins: &[LayerRect]) {
        let (space, Metal { wiring, pieces }) = (self.pen.space, &mut self.metal);
        let rects = wiring.rects(&space.design.tech);
        let rects = rects.filter(|(s, _)| {
            !space.clearance(s.layer).is_cut() && on_pins.binary_search(s).is_err()
        });
        pieces.clear();
        pieces.extend(
            rects.map(|(shape, margin)| Piece::new(shape.layer, shape.rect).with_margin(margin)),
        );
        pieces_of(pieces);
    }

    fn fill_notches(&mut self, on_pins: &[LayerRect]) {
        for _ in 0..FILL_PASSES {
            let before = self.metal.wiring.patches.len();
            let mut pairs = SmallVec::<[(usize, usize); 32]>::new();
            let space = self.pen.space;
            let reach = |layer| space.clearance(layer).wiring_reach();
            near_pairs(&mut self.metal.pieces, reach, |a, b| pairs.push((a, b)));
            for (a, b) in pairs {
                let fill = self.fill(&self.metal.pieces[a], &self.metal.pieces[b]);
                self.metal.wiring.patches.extend(fill);
            }
            if self.metal.wiring.patches.len() == before {
                return;
            }
            self.outline(on_pins);
        }
    }

    /// The patch that joins two pieces of the net, if they are too near to stay apart.
    fn fill(&self, a: &Piece, b: &Piece) -> Option<LayerRect> {
        let (space, layer) = (self.pen.space, a.layer);
        let (width, gap) = (space.design.tech.layers[layer].width, a.rect.between(b.rect));
        let is_sound = match a.rect.touches(b.rect) {
            true => gap.length() >= width,
            false => !space.clearance(layer).clash_within_net(a, b),
        };
        let covers = |third: &Piece| {
            third.layer == layer
                && third.rect.contains(gap)
                && third.rect != a.rect
                && third.rect != b.rect
        };
        if is_sound || self.metal.pieces.iter().any(covers) {
            return None;
        }
        let Layer { rules, direction, .. } = &space.design.tech.layers[layer];
        if !rules.allows_wrong_way(width) && a.rect.gap(b.rect, direction.other()) > 0 {
            return self.overtake(a, b, *direction).map(|rect| LayerRect { layer, rect });
        }
        // Where the pieces share too little of an axis, the patch reaches into both.
        let hull = a.rect.hull(b.rect);
        let broad = Axis::BOTH.iter().any(|&axis| -a.rect.gap(b.rect, axis) >= width);
        let attached = self.metal.pieces.iter().any(|third| {
            third.layer == layer
                && third.rect.touches(a.rect)
                && third.rect.touches(b.rect)
                && third.rect.touches(gap)
                && third.rect != a.rect
                && third.rect != b.rect
        });
        let rect = if broad || (attached && gap.area() > 0) {
            gap
        } else {
            gap.grown(width).between(hull)
        };
        Some(LayerRect { layer, rect })
    }

    /// Where wires on two tracks may not be joined, one can grow until their ends are past each other.
    fn overtake(&self, a: &Piece, b: &Piece, along: Axis) -> Option<Rect> {
        let (space, layer) = (self.pen.space, a.layer);
        let gap = a.rect.span(along).between(b.rect.span(along)).grown(space.design.tech.step());
        let grown = |(own, other): (&Piece, &Piece)| {
            let span = own.rect.span(along);
            let span = Span::new(span.lo.min(gap.lo), span.hi.max(gap.hi));
            let rect = Rect::on(along, span, own.rect.span(along.other()));
            (!space.clearance(layer).clash_within_net(&Piece::new(layer, rect), other))
                .then_some(rect)
        };
        let options: Rects = [(a, b), (b, a)].into_iter().filter_map(grown).collect();
        self.least_clashing(layer, &options, &[a.rect, b.rect])
    }

    /// The rectangles of each polygon.
    fn polygons(&mut self) -> Vec<(LayerId, Rects)> {
        let pieces = &mut self.metal.pieces;
        let mut sets = DisjointSets::new(pieces.len());
        near_pairs(pieces, |_| 0, |a, b| _ = sets.union(a, b));
        let mut members: Vec<_> =
            (0..pieces.len()).map(|index| (sets.find(index), index)).collect();
        members.sort_unstable();
        let polygon = |members: &[(usize, usize)]| {
            (
                pieces[members[0].1].layer,
                members.iter().map(|&(_, index)| pieces[index].rect).collect(),
            )
        };
        members.chunk_by(|a, b| a.0 == b.0).map(polygon).collect()
    }

    /// The first of the rectangles that clashes least with all but the net's pieces `own`.
    fn least_clashing(&self, layer: LayerId, options: &[Rect], own: &[Rect]) -> Option<Rect> {
        let clearance = self.pen.space.clearance(layer);
        let neighbours = self.neighbours(layer, Rect::around(options.iter().copied())?, own);
        let mut best = (usize::MAX, None);
        for &option in options {
            let piece = Piece::new(layer, option);
            let clashing = neighbours.iter().filter(|(other, _)| clearance.clash(&piece, other));
            let weight = clashing.map(|(_, weight)| weight).sum();
            if weight < best.0 {
                best = (weight, Some(option));
            }
            if weight == 0 {
                break;
            }
        }
        best.1
    }

    /// The pieces near `window` other than `own`, each with how bad it is to clash with it.
    fn neighbours(
        &self,
        layer: LayerId,
        window: Rect,
        own: &[Rect],
    ) -> SmallVec<[(Piece, usize); 16]> {
        let space = self.pen.space;
        let near = window.grown(space.clearance(layer).wiring_reach());
        let mut found = SmallVec::new();
        space.movable.visit(layer, near, |net, piece| {
            if net != self.net {
                found.push((*piece, 4));
            }
        });
        let mine = self
            .metal
            .pieces
            .iter()
            .filter(|p| p.layer == layer && p.rect.touches(near) && !own.contains(&p.rect));
        found.extend(mine.map(|piece| (*piece, 1)));
        let weight = |owner| if owner == Owner::Net(self.net) { 2 } else { 64 };
        found.extend(
            space
                .fixed_pieces(layer, window, None)
                .into_iter()
                .map(|(owner, piece)| (piece, weight(owner))),
        );
        found
    }
}
