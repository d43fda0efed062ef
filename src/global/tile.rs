//! The vertices and edges of the tile graph.

use crate::geom::{Axis, Point};

/// A capacity, or a demand for it, in any one unit.
pub type Amount = u32;

/// A vertex: a tile on one layer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tile {
    pub x: u16,
    pub y: u16,
    pub layer: u8,
}

impl Tile {
    /// Its column and row.
    pub fn point(self) -> Point {
        Point::new(self.x.into(), self.y.into())
    }

    pub fn at(point: Point, layer: usize) -> Tile {
        Tile { x: point.x as u16, y: point.y as u16, layer: layer as u8 }
    }

    /// The neighbour `by` 1 or -1 in `direction`. It may lie outside the graph.
    #[inline]
    pub fn moved(self, direction: Direction, by: i8) -> Tile {
        match direction {
            Direction::East => Tile { x: self.x.wrapping_add_signed(by.into()), ..self },
            Direction::North => Tile { y: self.y.wrapping_add_signed(by.into()), ..self },
            Direction::Up => Tile { layer: self.layer.wrapping_add_signed(by), ..self },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    East,
    North,
    Up,
}

impl Direction {
    pub const ALL: [Direction; 3] = [Direction::East, Direction::North, Direction::Up];

    pub fn along(axis: Axis) -> Direction {
        Direction::ALL[axis as usize]
    }
}

/// A step to the next column or row, or a via to the next layer. Only steps have a capacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    pub from: Tile,
    pub direction: Direction,
}

impl Edge {
    pub fn step(from: Tile, axis: Axis) -> Edge {
        Edge { from, direction: Direction::along(axis) }
    }

    pub fn to(self) -> Tile {
        self.from.moved(self.direction, 1)
    }

    pub fn is_via(self) -> bool {
        self.direction == Direction::Up
    }
}
