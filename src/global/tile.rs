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
        let east = |by: i8| self.x.wrapping_add_signed(by.into());
        let north = self.y.wrapping_add_signed(by.into());
        match direction {
            Direction::East => Tile { x: east(by), ..self },
            Direction::North => Tile { y: north, ..self },
            Direction::Up => Tile { layer: self.layer.wrapping_add_signed(by), ..self },
            Direction::NorthEast => Tile { x: east(by), y: north, ..self },
            Direction::NorthWest => Tile { x: east(-by), y: north, ..self },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    East,
    North,
    Up,
    NorthEast,
    NorthWest,
}

impl Direction {
    pub const ALL: [Self; 5] =
        [Self::East, Self::North, Self::Up, Self::NorthEast, Self::NorthWest];
    /// Those that every graph has.
    pub const UPRIGHT: [Self; 3] = [Self::East, Self::North, Self::Up];
    pub const STEPS: [Self; 4] = [Self::East, Self::North, Self::NorthEast, Self::NorthWest];

    pub fn along(axis: Axis) -> Direction {
        Direction::ALL[axis as usize]
    }

    /// The place of a step's direction in [`Self::STEPS`].
    #[inline]
    pub fn place(self) -> usize {
        self as usize - usize::from(self.is_diagonal())
    }

    #[inline]
    pub fn is_diagonal(self) -> bool {
        self > Direction::Up
    }

    /// For a step's direction, the other one that the same layers allow.
    pub fn partner(self) -> Direction {
        Direction::STEPS[self.place() ^ 2]
    }
}

/// A step to the next column or row or both, or a via to the next layer. Only steps have a capacity.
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
