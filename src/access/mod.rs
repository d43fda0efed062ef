//! Pin access: the legal ways from each pin to a vertex of the grid.
//!
//! Cells of one master and orientation that lie alike on the tracks form a class, which is
//! solved once. Each instance then strikes out the candidates that its surroundings forbid. Those
//! come from a list of shapes; a pin that the list does not serve is searched on exact geometry.

mod bridges;
mod choice;
mod classes;
mod escape;
mod exact;
mod fan;
mod groups;
mod joins;
mod large;
mod legality;
mod lines;
mod nets;
mod proof;
mod proposals;
mod reserve;
mod rows;
mod stacks;
mod terminals;
mod tuning;

use std::sync::{Arc, OnceLock};

pub use groups::needs_wiring;
pub use joins::NetAccess;
pub use lines::fitted_grid;
pub use nets::{Access, Trouble};

use crate::design::{
    Design, InstanceId, LayerId, LayerKind, LayerRect, PortShape, Terminal, Wiring,
};
use crate::geom::{Point, Rect};
use crate::search::Cost;
use crate::space::{Piece, Space};

/// A pattern keeps at most this many candidates.
const PATTERN_SIZE: usize = 32;
/// A pin has one pattern, and perhaps two more once it is in trouble.
pub const MAX_CANDIDATES: usize = 3 * PATTERN_SIZE;

/// One way from a pin to the grid. Positions are relative to [`Pin::origin`].
#[derive(Clone, Debug)]
pub struct Candidate {
    pub vertex: Point,
    pub level: u8,
    pub cost: Cost,
    /// The `PORT` of the pin that it touches, and the layer on which it does.
    pub part: u32,
    pub pin_layer: LayerId,
    pub wiring: Wiring,
    /// The metal and cuts that it adds to the pin's own.
    pub pieces: Vec<Piece>,
}

/// The candidates that the pins of a class share.
#[derive(Clone, Debug, Default)]
struct Pattern {
    candidates: Vec<Candidate>,
    /// The one that leaves the cell's other pins one too.
    preferred: usize,
    /// The box around the candidates' pieces on each layer.
    extents: Vec<LayerRect>,
}

/// One terminal of a net, a section of a large one, or a stretch of its fixed wiring.
#[derive(Clone, Debug)]
pub struct Pin {
    pattern: Arc<Pattern>,
    pub origin: Point,
    /// A bit for each of the pattern's candidates that is legal in this place.
    legal: u32,
    /// The box around the vertices of the legal candidates.
    pub bounds: Rect,
    /// The first of the net's pins to which this one is joined already, or else its own index.
    pub group: u32,
    /// None for fixed wiring.
    pub terminal: Option<Terminal>,
    /// Irregular candidates, listed and searched. They are found only for a pin that keeps being in trouble.
    rescues: OnceLock<Box<[OnceLock<Pattern>; 2]>>,
}

/// The shapes of a terminal that routing can use. A plate serves only through a contact from the
/// first metal, and only a pin that has no metal.
fn terminal_shapes(design: &Design, terminal: Terminal) -> Vec<PortShape> {
    let mut shapes = Vec::from_iter(design.terminal_parts(terminal));
    let kind = |shape: &LayerRect| design.tech.layers[shape.layer].kind;
    if shapes.iter().any(|(_, shape)| kind(shape) == LayerKind::Plate) {
        let has_metal = shapes.iter().any(|(_, shape)| kind(shape) == LayerKind::Metal);
        let first = design.tech.metals().next().filter(|_| !has_metal);
        shapes.retain(|(_, shape)| kind(shape) != LayerKind::Plate || Some(shape.layer) < first);
    }
    shapes
}

/// The candidates that clash with nothing fixed outside their own cell.
fn legal_in_place(space: &Space, pattern: &Pattern, instance: InstanceId, origin: Point) -> u32 {
    let mut legal = ((1u64 << pattern.candidates.len()) - 1) as u32;
    for extent in &pattern.extents {
        let clearance = space.clearance(extent.layer);
        for (_, other) in
            space.fixed_pieces(extent.layer, extent.rect.shifted(origin), Some(instance))
        {
            let other = other.shifted(Point::default() - origin);
            let near = other.rect.grown(clearance.reach_of_piece(&other));
            let clashes = |own: &Piece| {
                own.layer == other.layer && own.rect.touches(near) && clearance.clash(own, &other)
            };
            for (index, candidate) in pattern.candidates.iter().enumerate() {
                legal &= !(u32::from(candidate.pieces.iter().any(clashes)) << index);
            }
        }
    }
    legal
}

impl Pattern {
    fn new(candidates: Vec<Candidate>) -> Pattern {
        let mut extents: Vec<LayerRect> = Vec::new();
        for piece in candidates.iter().flat_map(|candidate| &candidate.pieces) {
            match extents.iter_mut().find(|extent| extent.layer == piece.layer) {
                Some(extent) => extent.rect = extent.rect.hull(piece.rect),
                None => extents.push(LayerRect { layer: piece.layer, rect: piece.rect }),
            }
        }
        Pattern { candidates, preferred: 0, extents }
    }
}

impl Pin {
    fn new(pattern: Arc<Pattern>, origin: Point, legal: u32) -> Option<Pin> {
        let (bounds, rescues) = Default::default();
        let mut pin = Pin { pattern, origin, legal, bounds, group: 0, terminal: None, rescues };
        pin.bounds = Rect::around(pin.candidates().map(|(_, c)| Rect::at(c.vertex + origin)))?;
        Some(pin)
    }

    /// A pin with candidates of its own, which are legal and lie where they say.
    fn of(candidates: Vec<Candidate>) -> Option<Pin> {
        let all = (1u64 << candidates.len()) - 1;
        Pin::new(Arc::new(Pattern::new(candidates)), Point::default(), all as u32)
    }

    /// The legal candidates, each with its index.
    pub fn candidates(&self) -> impl Iterator<Item = (usize, &Candidate)> {
        let all = self.pattern.candidates.iter().enumerate();
        let regular = all.filter(|(index, _)| self.legal >> index & 1 != 0);
        let rescues = self.rescues().flat_map(|(first, rescue)| (first..).zip(&rescue.candidates));
        regular.chain(rescues)
    }

    pub fn candidate(&self, index: usize) -> &Candidate {
        if index < PATTERN_SIZE {
            return &self.pattern.candidates[index];
        }
        let rescue =
            self.rescues().find(|(first, _)| index / PATTERN_SIZE * PATTERN_SIZE == *first);
        &rescue.expect("the index is a candidate's").1.candidates[index % PATTERN_SIZE]
    }

    /// The patterns of irregular candidates, each with the index of its first.
    fn rescues(&self) -> impl Iterator<Item = (usize, &Pattern)> {
        let all = self.rescues.get().map_or(&[][..], |all| &all[..]).iter().zip(1..);
        all.filter_map(|(rescue, number)| Some((number * PATTERN_SIZE, rescue.get()?)))
    }

    /// The pieces of a candidate where they lie on the chip.
    pub fn pieces(&self, index: usize) -> impl Iterator<Item = Piece> {
        self.candidate(index).pieces.iter().map(|piece| piece.shifted(self.origin))
    }

    /// The candidate to keep free until the pin's net is routed.
    pub fn reserved(&self) -> usize {
        let preferred = self.pattern.preferred;
        if self.legal >> preferred & 1 != 0 {
            preferred
        } else {
            self.legal.trailing_zeros() as usize
        }
    }

    /// The vertex of that candidate where it lies on the chip, and its level.
    pub fn start(&self) -> (Point, u8) {
        let candidate = self.candidate(self.reserved());
        (candidate.vertex + self.origin, candidate.level)
    }

    /// The box around everything that any candidate draws.
    pub fn extent(&self) -> Rect {
        let rescues = self.rescues().flat_map(|(_, rescue)| &rescue.extents);
        let extents = self.pattern.extents.iter().chain(rescues);
        extents.map(|extent| extent.rect.shifted(self.origin)).fold(self.bounds, Rect::hull)
    }
}
