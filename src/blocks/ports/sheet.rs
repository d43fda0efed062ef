//! The ground of one net of a pin: a lattice of the columns and rows in which it has reason to turn.
//!
//! Its edges are whole segments, so its size does not grow with the chip.

use super::exact::{Pin, Vertex};
use super::tuning::{EVEN_LINES, MACRO_LINES, MARGIN_TILES};
use super::venue::Venue;
use crate::base::distinct;
use crate::geom::{Axis, Dbu, Point, Rect};
use crate::global::{Edge, Tile};

/// Where a net can be met.
#[derive(Clone, Copy)]
pub struct Target {
    /// On the chip, or in the block's inside.
    pub at: Rect,
    pub tiles: Rect,
    /// None if any serves.
    pub level: Option<u8>,
}

pub struct Sheet<'a> {
    venue: &'a Venue<'a>,
    /// By axis, rising.
    lines: [Vec<Dbu>; 2],
    levels: usize,
}

impl<'a> Sheet<'a> {
    /// One that holds the `doors`, by which it leads to the block, and the `targets`.
    pub fn new(venue: &'a Venue<'a>, doors: &[Tile], targets: &[Target]) -> Self {
        let doors = doors.iter().map(|door| Rect::at(door.point()));
        let mut boxes = Vec::from_iter(doors.chain(targets.iter().map(|target| target.tiles)));
        let window = Rect::around(boxes.iter().copied()).unwrap_or_default().grown(MARGIN_TILES);
        let macros = venue.macros.iter().filter(|tiles| tiles.touches(window));
        boxes.extend(macros.take(MACRO_LINES).map(|tiles| tiles.grown(1)));
        let lines = Axis::BOTH.map(|axis| {
            let even =
                (0..=EVEN_LINES).map(|it| window.lo[axis] + window.size(axis) * it / EVEN_LINES);
            let lines = boxes.iter().flat_map(|it| [it.lo[axis], it.hi[axis]]).chain(even);
            distinct(lines.map(|at| at.clamp(0, venue.plan.tiling.all().hi[axis])).collect())
        });
        Sheet { venue, lines, levels: venue.plan.graph.layers.len() }
    }

    pub fn vertices(&self) -> usize {
        self.lines[0].len() * self.lines[1].len() * self.levels
    }

    /// The tile must lie on the lattice.
    pub fn vertex(&self, tile: Tile) -> Vertex {
        let [x, y] = Axis::BOTH
            .map(|axis| self.lines[axis as usize].partition_point(|&it| it < tile.point()[axis]));
        (y * self.lines[0].len() + x) * self.levels + usize::from(tile.layer)
    }

    /// The vertices at which any of `targets` is met, after `first` others.
    pub fn pin(&self, targets: &[Target], first: Vertex) -> Pin {
        let meets = |&vertex: &Vertex| {
            let tile = self.tile(vertex);
            targets.iter().any(|it| {
                it.tiles.contains(Rect::at(tile.point()))
                    && it.level.is_none_or(|it| it == tile.layer)
            })
        };
        (0..self.vertices()).filter(meets).map(|vertex| (first + vertex, 0)).collect()
    }

    pub fn neighbours(&self, vertex: Vertex, mut visit: impl FnMut(Vertex, u64)) {
        let (tile, graph) = (self.tile(vertex), &self.venue.plan.graph);
        let (level, axis) = (usize::from(tile.layer), self.venue.axis(tile.layer));
        let (lines, place) = (&self.lines[axis as usize], self.place(vertex)[axis as usize]);
        let stride = self.levels * if axis == Axis::X { 1 } else { self.lines[0].len() };
        if place > 0 {
            visit(vertex - stride, self.venue.price(self.tile(vertex - stride), lines[place]));
        }
        if let Some(&end) = lines.get(place + 1) {
            visit(vertex + stride, self.venue.price(tile, end));
        }
        if level > 0 {
            visit(vertex - 1, graph.layers[level - 1].via.into());
        }
        if level + 1 < self.levels {
            visit(vertex + 1, graph.layers[level].via.into());
        }
    }

    /// The steps between two neighbours.
    pub fn steps(&self, [a, b]: [Vertex; 2]) -> impl Iterator<Item = Edge> + use<> {
        let (from, to) = (self.tile(a.min(b)), self.tile(a.max(b)).point());
        let axis = self.venue.axis(from.layer);
        let tile = move |at| Tile::at(Point::on(axis, at, to[axis.other()]), from.layer.into());
        (from.point()[axis]..to[axis]).map(move |at| Edge::step(tile(at), axis))
    }

    fn place(&self, vertex: Vertex) -> [usize; 2] {
        let (spot, columns) = (vertex / self.levels, self.lines[0].len());
        [spot % columns, spot / columns]
    }

    fn tile(&self, vertex: Vertex) -> Tile {
        let [x, y] = self.place(vertex);
        Tile::at(Point::new(self.lines[0][x], self.lines[1][y]), vertex % self.levels)
    }
}
