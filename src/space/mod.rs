//! The routing space: where metal is, and where more of it may go.
//!
//! The shape grid ([`FixedShapes`] and [`MovableShapes`]) holds exact geometry. The fast grid
//! caches, as bits along tracks, where each model of wire or via would clash with it. Both take
//! their verdicts from [`Clearance`].

mod clearance;
mod coords;
mod counter;
mod fast;
mod fixed;
mod grid;
mod layers;
mod models;
mod movable;
mod packing;
mod paged;
mod pages;
mod piece;
mod raster;
#[cfg(test)]
mod tests;
mod tracks;
mod view;

pub use clearance::Clearance;
pub use coords::Coords;
pub use fast::{RowBits, ones, word_mask};
pub use fixed::FixedShapes;
pub use grid::{Grid, Level, Line, Node, Way};
pub use layers::{no_tracks_warning, routing_layers};
pub use models::{LevelModels, Model, WireType, are_too_near, complete_vias, pad, ranked_vias};
pub use movable::MovableShapes;
pub use pages::{History, PAGE_TRACKS};
pub use piece::{Piece, near_pairs, pieces_of};
pub use tracks::complete_tracks;
pub use view::View;

use std::sync::atomic::AtomicI32;

use crate::base::distinct;
use crate::design::{Design, InstanceId, LayerId, Margin, NetId, Owner, RuleId};
use crate::geom::{Axis, Rect, Span};
use pages::FastGrid;

/// Everything that a net must avoid. Threads share it; it changes through `&self`, but
/// never while a search reads it.
pub struct Space<'a> {
    pub design: &'a Design,
    pub grid: Grid,
    /// The default type, then one for each non-default rule in use.
    pub wire_types: Vec<WireType>,
    clearances: Vec<Clearance>,
    pub fixed: &'a FixedShapes<'a>,
    pub movable: MovableShapes,
    /// By layer: the farthest that a movable piece has reached.
    reaches: Vec<AtomicI32>,
    fast: FastGrid,
}

impl<'a> Space<'a> {
    pub fn new(design: &'a Design, fixed: &'a FixedShapes<'a>, grid: Grid) -> Self {
        let tech = &design.tech;
        let rules = distinct(design.nets.iter().map(|(_, net)| net.rule).chain([None]).collect());
        let wire_types: Vec<_> = rules.iter().map(|&r| WireType::new(tech, &grid, r)).collect();
        let clearances = tech.layers.ids().map(|layer| Clearance::new(tech, layer)).collect();
        let (movable, fast) = (MovableShapes::new(design), FastGrid::new(&grid));
        let reaches = tech.layers.ids().map(|_| AtomicI32::new(0)).collect();
        Space { design, grid, wire_types, clearances, fixed, movable, reaches, fast }
    }

    /// Adds wiring to both grids.
    pub fn add(&self, net: NetId, pieces: &[Piece]) {
        self.movable.insert(net, pieces);
        self.stamp(pieces);
    }

    /// Undoes [`Self::add`].
    pub fn remove(&self, net: NetId, pieces: &[Piece]) {
        self.movable.remove(net, pieces);
        self.lift(pieces);
    }

    /// Frees what memory it can. Each part is restored when it is next used.
    pub fn shelve(&self) {
        self.forget_counters();
        self.movable.shelve();
    }

    pub fn clearance(&self, layer: LayerId) -> &Clearance {
        &self.clearances[layer.index()]
    }

    /// The index in `wire_types` of the type that follows `rule`.
    pub fn wire_type(&self, rule: Option<RuleId>) -> usize {
        self.wire_types.iter().position(|kind| kind.rule == rule).unwrap_or(0)
    }

    /// Visits the other nets' movable pieces that clash with `piece`. Cuts keep their distance
    /// within a net too, so on a cut layer the net's own are visited unless they are `piece`.
    pub fn clashes(&self, net: NetId, piece: &Piece, mut visit: impl FnMut(NetId, &Piece)) {
        let clearance = self.clearance(piece.layer);
        let window = piece.rect.grown(clearance.wiring_reach());
        self.movable.visit(piece.layer, window, |owner, other| {
            let foreign = owner != net || (clearance.is_cut() && other.rect != piece.rect);
            if foreign && clearance.clash(piece, other) {
                visit(owner, other);
            }
        });
    }

    /// The fixed pieces on `layer` that could clash with wiring inside `window`, the outside of
    /// the die among them, but for those of the cell `except`.
    pub fn fixed_pieces(
        &self,
        layer: LayerId,
        window: Rect,
        except: Option<InstanceId>,
    ) -> Vec<(Owner, Piece)> {
        let clearance = self.clearance(layer);
        let mut shapes = Vec::new();
        let reach = clearance.reach_of(self.fixed.widest(layer), self.fixed.largest_margin(layer));
        self.fixed.visit_except(layer, window.grown(reach), except, |shape| shapes.push(shape));
        shapes.sort_unstable_by_key(|shape| (shape.owner, shape.rect));
        let (mut found, mut group) = (Vec::with_capacity(shapes.len()), Vec::new());
        for owned in shapes.chunk_by(|a, b| a.owner == b.owner) {
            group.clear();
            group.extend(owned.iter().map(|s| Piece::new(layer, s.rect).with_margin(s.margin)));
            pieces_of(&mut group);
            found.extend(group.iter().map(|piece| (owned[0].owner, *piece)));
        }
        let outside = outside(self.design.die, window.grown(1));
        let walls = outside.map(|rect| Piece::new(layer, rect).with_margin(Margin::Exactly(0)));
        found.extend(walls.map(|wall| (Owner::Obstacle, wall)));
        found
    }
}

/// The parts of `window` beyond each edge of `die`.
fn outside(die: Rect, window: Rect) -> impl Iterator<Item = Rect> {
    Axis::BOTH.into_iter().flat_map(move |axis| {
        let (die, along) = (die.span(axis), window.span(axis));
        let sides = [Span::new(along.lo, die.lo), Span::new(die.hi, along.hi)];
        let beyond = sides.into_iter().filter(|side| side.length() > 0);
        beyond.map(move |side| Rect::on(axis, side, window.span(axis.other())))
    })
}
