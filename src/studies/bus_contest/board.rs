//! What lies on and beside each track.

use std::ops::Range;

use super::problem::{Paths, Problem, Shape};
use crate::base::distinct;
use crate::geom::{Dbu, Rect, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Obstacle,
    Pin { bus: usize, bit: usize, row: usize },
    Wiring { bus: usize },
}

/// A shape as a track sees it.
#[derive(Clone, Copy)]
pub struct Block {
    pub along: Span,
    /// From the track's centre line.
    pub distance: Dbu,
    pub owner: Owner,
}

pub struct Board<'a> {
    pub problem: &'a Problem<'a>,
    /// By bus. Empty while it is unrouted.
    pub paths: Vec<Paths>,
    /// By layer and track: the shapes that the widest wire there could come too near.
    blocks: Vec<Vec<Vec<Block>>>,
    /// By layer: how far from a track such a shape can be.
    margins: Vec<Dbu>,
    shapes: Vec<(Shape, Owner)>,
}

impl<'a> Board<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Board<'a> {
        let margin = |layer: usize| {
            let halves = (0..problem.buses.len()).map(|bus| problem.half_width(bus, layer));
            halves.max().unwrap_or(0) + problem.layers[layer].spacing
        };
        let mut board = Board {
            problem,
            paths: vec![Vec::new(); problem.buses.len()],
            blocks: problem.layers.iter().map(|it| vec![Vec::new(); it.tracks.len()]).collect(),
            margins: (0..problem.layers.len()).map(margin).collect(),
            shapes: Vec::new(),
        };
        problem.obstacles.iter().for_each(|&shape| board.insert(shape, Owner::Obstacle));
        for (bus, it) in problem.buses.iter().enumerate() {
            for (bit, it) in it.bits.iter().enumerate() {
                for (row, &pin) in it.pins.iter().enumerate() {
                    board.insert(pin, Owner::Pin { bus, bit, row });
                }
            }
        }
        board
    }

    pub fn blocks(&self, layer: usize, track: usize) -> &[Block] {
        &self.blocks[layer][track]
    }

    /// The shapes that touch a window.
    pub fn touching(&self, layer: usize, window: Rect) -> impl Iterator<Item = &(Shape, Owner)> {
        self.shapes.iter().filter(move |(it, _)| it.layer == layer && it.rect.touches(window))
    }

    /// Adds to the paths of a bus.
    pub fn add(&mut self, bus: usize, paths: Paths) {
        self.paths[bus].resize(paths.len(), Vec::new());
        for (bit, path) in paths.into_iter().enumerate() {
            for shape in metal(self.problem, bus, &path) {
                self.insert(shape, Owner::Wiring { bus });
            }
            self.paths[bus][bit].extend(path);
        }
    }

    pub fn remove(&mut self, bus: usize) -> Paths {
        let (paths, owner) = (std::mem::take(&mut self.paths[bus]), Owner::Wiring { bus });
        for shape in paths.iter().flat_map(|path| metal(self.problem, bus, path)) {
            for track in self.tracks_near(shape) {
                self.blocks[shape.layer][track].retain(|block| block.owner != owner);
            }
        }
        self.shapes.retain(|shape| shape.1 != owner);
        paths
    }

    /// The other buses whose wiring is too near that of `bus`.
    pub fn victims(&self, bus: usize) -> Vec<usize> {
        let wiring = self.shapes.iter().filter_map(|&(shape, owner)| match owner {
            Owner::Wiring { bus } => Some((shape, bus)),
            _ => None,
        });
        let (shapes, buses): (Vec<_>, Vec<_>) = wiring.unzip();
        let mut victims = Vec::new();
        self.problem.near_pairs(&shapes, |a, b| {
            let spacing = i64::from(self.problem.layers[shapes[a].layer].spacing);
            if (buses[a] == bus) != (buses[b] == bus)
                && shapes[a].rect.distance_squared(shapes[b].rect) < spacing.pow(2)
            {
                victims.push(if buses[a] == bus { buses[b] } else { buses[a] });
            }
        });
        distinct(victims)
    }

    fn tracks_near(&self, shape: Shape) -> Range<usize> {
        let layer = &self.problem.layers[shape.layer];
        layer.tracks.within(shape.rect.span(layer.axis.other()).grown(self.margins[shape.layer]))
    }

    fn insert(&mut self, shape: Shape, owner: Owner) {
        let layer = &self.problem.layers[shape.layer];
        let (along, across) = (shape.rect.span(layer.axis), shape.rect.span(layer.axis.other()));
        for track in self.tracks_near(shape) {
            let distance = across.gap(Span::new(layer.tracks[track], layer.tracks[track]));
            self.blocks[shape.layer][track].push(Block { along, distance, owner });
        }
        self.shapes.push((shape, owner));
    }
}

/// The metal of a path, less the via ends that lie on its wires.
fn metal(problem: &Problem, bus: usize, path: &[Shape]) -> Vec<Shape> {
    let is_covered = |end: &Shape| {
        path.iter().any(|it| !it.is_point() && it.layer == end.layer && it.rect.touches(end.rect))
    };
    let all = path.iter().flat_map(|&step| problem.metal(bus, step));
    all.filter(|shape| !(shape.is_point() && is_covered(shape))).collect()
}
