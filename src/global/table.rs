//! A value for each step of the tile graph, in blocks that exist only where they are used.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::{Direction, Edge, Tile};

const SIDE: usize = 8;

type Block<T> = [T; SIDE * SIDE];

pub struct StepTable<T> {
    shape: Shape,
    blocks: Vec<OnceLock<Box<Block<T>>>>,
}

/// In blocks. There is a plane of this shape for each layer and direction.
#[derive(Clone, Copy)]
struct Shape {
    columns: usize,
    rows: usize,
    directions: usize,
}

impl Shape {
    #[inline]
    fn locate(self, Edge { from, direction }: Edge) -> (usize, usize) {
        debug_assert!(direction != Direction::Up);
        let (x, y) = (usize::from(from.x), usize::from(from.y));
        let plane = usize::from(from.layer) * self.directions + direction.place();
        ((plane * self.rows + y / SIDE) * self.columns + x / SIDE, y % SIDE * SIDE + x % SIDE)
    }

    fn edge(self, block: usize, slot: usize) -> Edge {
        let (line, plane) = (block / self.columns, block / self.columns / self.rows);
        let x = block % self.columns * SIDE + slot % SIDE;
        let y = line % self.rows * SIDE + slot / SIDE;
        let from = Tile { x: x as u16, y: y as u16, layer: (plane / self.directions) as u8 };
        Edge { from, direction: Direction::STEPS[plane % self.directions] }
    }
}

impl<T: Send + Sync> StepTable<T> {
    /// For steps along the axes.
    pub fn new(columns: u16, rows: u16, layers: usize) -> Self {
        Self::with_directions(columns, rows, layers, 2)
    }

    /// For the first so many of [`Direction::STEPS`].
    pub fn with_directions(columns: u16, rows: u16, layers: usize, directions: usize) -> Self {
        let [columns, rows] = [columns, rows].map(|tiles| usize::from(tiles).div_ceil(SIDE));
        let blocks = (0..columns * rows * layers * directions).map(|_| OnceLock::new()).collect();
        StepTable { shape: Shape { columns, rows, directions }, blocks }
    }

    pub fn get(&self, edge: Edge) -> Option<&T> {
        let (block, slot) = self.shape.locate(edge);
        Some(&self.blocks[block].get()?[slot])
    }

    pub fn get_mut(&mut self, edge: Edge) -> Option<&mut T> {
        let (block, slot) = self.shape.locate(edge);
        Some(&mut self.blocks[block].get_mut()?[slot])
    }

    /// `make` is asked for a whole block, which may reach beyond the graph.
    #[inline]
    pub fn get_or_init(&self, edge: Edge, make: impl Fn(Edge) -> T) -> &T {
        let (block, slot) = self.shape.locate(edge);
        let fill = || Box::new(std::array::from_fn(|slot| make(self.shape.edge(block, slot))));
        &self.blocks[block].get_or_init(fill)[slot]
    }

    /// The values that exist and pass `filter`, in a fixed order.
    pub fn select(&self, filter: impl Fn(&T) -> bool + Sync) -> Vec<(Edge, &T)> {
        let filter = &filter;
        let blocks = self.blocks.par_iter().enumerate();
        let found = blocks.flat_map_iter(|(index, block)| {
            let values = block.get().into_iter().flat_map(|block| block.iter().enumerate());
            values
                .filter(move |(_, value)| filter(value))
                .map(move |(slot, value)| (self.shape.edge(index, slot), value))
        });
        found.collect()
    }

    pub fn clear(&mut self) {
        self.blocks.fill_with(OnceLock::new);
    }

    /// Changes every value that exists.
    pub fn update(&mut self, change: impl Fn(&mut T) + Sync) {
        let blocks = self.blocks.par_iter_mut().filter_map(OnceLock::get_mut);
        blocks.for_each(|block| block.iter_mut().for_each(&change));
    }
}
