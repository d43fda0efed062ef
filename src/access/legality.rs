//! Whether wiring may be attached to a pin.

use super::stacks::may_follow;
use crate::design::{Entry, LayerId, LayerKind, LayerRect, NetId, Owner, PortShape, Wire, Wiring};
use crate::drc::fits_pin;
use crate::drc::via_in_pin::breaches_of;
use crate::geom::{Axis, Dbu, Rect};
use crate::space::{Piece, Space, pieces_of};

/// A pin and what lies around it.
pub struct Site<'a> {
    space: &'a Space<'a>,
    pub shapes: Vec<PortShape>,
    entry: Entry,
    own: Vec<Piece>,
    /// Each with the box inside which it can clash with wiring.
    obstacles: Vec<(Piece, Rect)>,
}

impl<'a> Site<'a> {
    pub fn new(
        space: &'a Space<'a>,
        shapes: Vec<PortShape>,
        obstacles: impl Iterator<Item = Piece>,
    ) -> Self {
        let mut site = Site::alone(space, shapes);
        let surroundings = site.surroundings();
        site.add_obstacles(obstacles.filter(|piece| {
            piece
                .rect
                .grown(space.clearance(piece.layer).reach_of_piece(piece))
                .touches(surroundings)
        }));
        site
    }

    /// The pin among the fixed shapes of the chip.
    pub fn in_place(space: &'a Space<'a>, net: NetId, shapes: Vec<PortShape>) -> Self {
        let mut site = Site::alone(space, shapes);
        let surroundings = site.surroundings();
        for layer in space.design.tech.layers.ids() {
            let fixed = space.fixed_pieces(layer, surroundings, None).into_iter();
            let foreign =
                fixed.filter(|(owner, it)| *owner != Owner::Net(net) || !site.overlaps(it));
            let foreign: Vec<_> = foreign.map(|(_, piece)| piece).collect();
            site.add_obstacles(foreign.into_iter());
        }
        site
    }

    /// The same for a pin that wiring may meet only by `entry`.
    pub fn entered_by(self, entry: Entry) -> Self {
        Site { entry, ..self }
    }

    fn alone(space: &'a Space<'a>, all: Vec<PortShape>) -> Self {
        let is_metal = |layer: LayerId| space.design.tech.layers[layer].kind != LayerKind::Cut;
        let (mut shapes, mut own) = (Vec::new(), Vec::new());
        for part in all.chunk_by(|a, b| a.0 == b.0) {
            let mut pieces = part.iter().map(|(_, s)| Piece::new(s.layer, s.rect)).collect();
            pieces_of(&mut pieces);
            pieces.retain(|piece| is_metal(piece.layer));
            shapes.extend(
                pieces.iter().map(|p| (part[0].0, LayerRect { layer: p.layer, rect: p.rect })),
            );
            own.append(&mut pieces);
        }
        let mut site = Site { space, shapes, entry: Entry::Any, own, obstacles: Vec::new() };
        let cuts = all.iter().filter(|(_, shape)| !is_metal(shape.layer));
        site.add_obstacles(cuts.map(|(_, cut)| Piece::new(cut.layer, cut.rect)));
        site
    }

    /// Whether `piece` is the pin itself, or metal joined to it.
    fn overlaps(&self, piece: &Piece) -> bool {
        self.own.iter().any(|own| own.layer == piece.layer && own.rect.overlaps(piece.rect))
    }

    fn add_obstacles(&mut self, pieces: impl Iterator<Item = Piece>) {
        let reach = |piece: &Piece| self.space.clearance(piece.layer).reach_of_piece(piece);
        self.obstacles.extend(pieces.map(|piece| (piece, piece.rect.grown(reach(&piece)))));
    }

    /// The box in which access wiring can lie.
    fn surroundings(&self) -> Rect {
        let reach = |piece: &Piece| {
            let level = &self.space.grid.levels[self.space.grid.nearest_level(piece.layer)];
            piece.rect.grown(stub_reach(self.space, piece.layer) + 3 * level.pitch)
        };
        Rect::around(self.own.iter().map(reach)).unwrap_or_default()
    }

    pub fn encloses(&self, shape: LayerRect) -> bool {
        self.own.iter().any(|own| own.layer == shape.layer && own.rect.contains(shape.rect))
    }

    /// The pieces that `wiring` adds to the pin, unless it would break a rule.
    pub fn attach(&self, wiring: &Wiring) -> Option<Vec<Piece>> {
        let design = self.space.design;
        let may_run = |wire: &Wire| {
            let layer = &design.tech.layers[wire.layer];
            wire.axis() == layer.direction || layer.rules.allows_wrong_way(wire.width)
        };
        let pin = self.shapes.iter().map(|(_, shape)| *shape);
        if !wiring.wires.iter().all(may_run)
            || !breaches_of(&design.tech, self.entry, pin.clone(), wiring).is_empty()
        {
            return None;
        }
        let rects =
            wiring.rects(&self.space.design.tech).filter(|(shape, _)| !self.encloses(*shape));
        let mut all: Vec<_> =
            rects.map(|(s, margin)| Piece::new(s.layer, s.rect).with_margin(margin)).collect();
        let drawn = all.clone();
        if drawn.iter().any(|piece| self.is_thin_on_pin(piece, &drawn)) || self.lacks_area(&drawn) {
            return None;
        }
        let is_near = |own: &&Piece| {
            let reach = self.space.clearance(own.layer).wiring_reach();
            drawn
                .iter()
                .any(|new| new.layer == own.layer && new.rect.grown(reach).touches(own.rect))
        };
        all.extend(self.own.iter().filter(is_near).map(|own| Piece::new(own.layer, own.rect)));
        pieces_of(&mut all);
        let is_new = |piece: &&Piece| {
            let is_drawn = |new: &Piece| new.layer == piece.layer && new.rect.overlaps(piece.rect);
            drawn.iter().any(is_drawn)
                && !self.encloses(LayerRect { layer: piece.layer, rect: piece.rect })
        };
        let added: Vec<_> = all.iter().filter(is_new).copied().collect();
        let is_legal =
            added.iter().all(|piece| self.is_clear(piece) && self.joins_well(piece, &all))
                && wiring.vias.windows(2).all(|it| {
                    may_follow(&design.tech, [it[0], it[1]], |patch| self.is_clear(patch))
                })
                && fits_pin(design, pin, wiring);
        is_legal.then_some(added)
    }

    /// Whether `piece` is a pad below the least width that sticks out of the pin, and no wire hides it.
    fn is_thin_on_pin(&self, piece: &Piece, drawn: &[Piece]) -> bool {
        let least = self.space.design.tech.layers[piece.layer].rules.min_width;
        let hides = |it: &Piece| {
            it.layer == piece.layer && it.rect.width() >= least && it.rect.contains(piece.rect)
        };
        piece.rect.width() < least
            && self.own.iter().any(|own| own.layer == piece.layer)
            && !drawn.iter().any(hides)
    }

    /// Whether `drawn` hides the pin, whose area then no longer counts, and has too little itself.
    fn lacks_area(&self, drawn: &[Piece]) -> bool {
        let layers = &self.space.design.tech.layers;
        let is_small = |piece: &Piece| piece.rect.area() < layers[piece.layer].rules.min_area;
        self.own.iter().all(|own| {
            let here = || drawn.iter().filter(|it| it.layer == own.layer);
            here().any(|it| it.rect.contains(own.rect)) && here().all(is_small)
        })
    }

    fn is_clear(&self, piece: &Piece) -> bool {
        let clearance = self.space.clearance(piece.layer);
        let mut near = self
            .obstacles
            .iter()
            .filter(|(other, reach)| other.layer == piece.layer && reach.touches(piece.rect));
        near.all(|(other, _)| !clearance.clash(piece, other))
    }

    /// Whether `piece` leaves neither a notch nor a thin neck among the pin's other pieces.
    fn joins_well(&self, piece: &Piece, all: &[Piece]) -> bool {
        let rules = &self.space.design.tech.layers[piece.layer].rules;
        let others =
            || all.iter().filter(|other| other.layer == piece.layer && other.rect != piece.rect);
        others().all(|other| {
            let between = piece.rect.between(other.rect);
            let is_sound = if piece.rect.touches(other.rect) {
                let diagonal: i64 =
                    Axis::BOTH.map(|axis| i64::from(between.size(axis)).pow(2)).iter().sum();
                diagonal >= i64::from(rules.min_width).pow(2)
            } else {
                !self.space.clearance(piece.layer).clash_within_net(piece, other)
            };
            is_sound
                || others().any(|third| third.rect != other.rect && third.rect.contains(between))
        })
    }
}

/// How far beyond a small pin a wire must go before the pin no longer blocks it.
pub fn stub_reach(space: &Space, layer: LayerId) -> Dbu {
    space.clearance(layer).wiring_reach() + space.design.tech.layers[layer].width
}
