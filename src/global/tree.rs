//! A route in a form that lets branches be taken out and put in.

use rustc_hash::FxHashMap;

use super::{Direction, Edge, Route, Tile};
use crate::geom::Rect;

/// A way out of a tile: twice a direction, and one more if against it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move(pub u8);

impl Move {
    /// Along the axes, and then up and down.
    pub const UPRIGHT: [Move; 6] = [Move(0), Move(1), Move(2), Move(3), Move(4), Move(5)];
    pub const DIAGONAL: [Move; 4] = [Move(6), Move(7), Move(8), Move(9)];

    pub fn back(self) -> Move {
        Move(self.0 ^ 1)
    }

    /// The edge that it takes from `tile`, and where that leads. Neither need exist.
    #[inline]
    pub fn from(self, tile: Tile) -> (Edge, Tile) {
        let (direction, forward) = (Direction::ALL[usize::from(self.0 / 2)], self.0 & 1 == 0);
        let next = tile.moved(direction, if forward { 1 } else { -1 });
        (Edge { from: if forward { tile } else { next }, direction }, next)
    }
}

#[derive(Clone, Copy, Default)]
struct Knot {
    /// A bit for each move that stays in the tree.
    moves: u16,
    /// A bit for each direction whose edge has been part of a branch.
    visited: u8,
    is_pin: bool,
}

impl Knot {
    fn moves(self) -> impl Iterator<Item = Move> {
        let mut left = self.moves;
        std::iter::from_fn(move || {
            let way = (left != 0).then(|| Move(left.trailing_zeros() as u8))?;
            left &= left - 1;
            Some(way)
        })
    }
}

#[derive(Default)]
pub struct Tree {
    knots: FxHashMap<Tile, Knot>,
}

impl Tree {
    pub fn new(route: &Route, pins: &[Tile]) -> Tree {
        let mut tree = Tree::default();
        tree.knots.reserve(route.edges().len() + 1);
        tree.knots.extend(pins.iter().map(|&pin| (pin, Knot { is_pin: true, ..Knot::default() })));
        tree.toggle(route.edges());
        tree
    }

    pub fn route(&self) -> Route {
        let edges = self.knots.iter().flat_map(|(&tile, knot)| {
            knot.moves().filter(|way| way.0 & 1 == 0).map(move |way| way.from(tile).0)
        });
        Route::new(edges.collect())
    }

    /// Adds the edges that the tree lacks, and removes those that it has.
    pub fn toggle(&mut self, edges: &[Edge]) {
        for edge in edges {
            self.knots.entry(edge.from).or_default().moves ^= 1 << (2 * edge.direction as u8);
            self.knots.entry(edge.to()).or_default().moves ^= 2 << (2 * edge.direction as u8);
        }
    }

    #[inline]
    pub fn touches(&self, tile: Tile) -> bool {
        self.knots.get(&tile).is_some_and(|knot| knot.moves != 0 || knot.is_pin)
    }

    /// Fills `edges` with the path through `edge` between two pins or forks, and returns its ends.
    /// Gives nothing if the tree has lost the edge, or if it was in an earlier branch.
    pub fn branch(&mut self, edge: Edge, edges: &mut Vec<Edge>) -> Option<[Tile; 2]> {
        let (knot, forward) = (self.knots[&edge.from], Move(2 * edge.direction as u8));
        if knot.moves >> forward.0 & 1 == 0 || knot.visited >> edge.direction as u8 & 1 != 0 {
            return None;
        }
        edges.clear();
        edges.push(edge);
        let ends = [
            self.follow(edge.from, forward, edges).0,
            self.follow(edge.to(), forward.back(), edges).0,
        ];
        for edge in edges {
            self.knots.entry(edge.from).or_default().visited |= 1 << edge.direction as u8;
        }
        Some(ends)
    }

    /// If the tree forks at `tile`, which is no pin, fills `edges` with the branches of that fork and
    /// of those stacked on it, and returns their far ends.
    pub fn fork(&self, tile: Tile, edges: &mut Vec<Edge>) -> Option<Vec<Tile>> {
        let is_fork = |at: Tile| {
            at.point() == tile.point()
                && !self.knots[&at].is_pin
                && self.knots[&at].moves.count_ones() > 2
        };
        let (mut ends, mut forks) = (Vec::new(), is_fork(tile).then(|| vec![(tile, None)])?);
        edges.clear();
        while let Some((fork, back)) = forks.pop() {
            for way in self.knots[&fork].moves().filter(|&way| Some(way) != back) {
                edges.push(way.from(fork).0);
                match self.follow(way.from(fork).1, way.back(), edges) {
                    (end, back) if is_fork(end) => forks.push((end, Some(back))),
                    (end, _) => ends.push(end),
                }
            }
        }
        Some(ends)
    }

    /// Walks on from `tile`, but not `back`, to a pin or fork. Returns that, and the way back from it.
    fn follow(&self, mut tile: Tile, mut back: Move, edges: &mut Vec<Edge>) -> (Tile, Move) {
        loop {
            let knot = self.knots[&tile];
            let is_end = knot.is_pin || knot.moves.count_ones() != 2;
            let Some(way) = knot.moves().find(|&way| !is_end && way != back) else {
                return (tile, back);
            };
            edges.push(way.from(tile).0);
            (tile, back) = (way.from(tile).1, way.back());
        }
    }

    /// The tiles that the tree joins to `start` without leaving `window`.
    pub fn side(&self, start: Tile, window: Rect) -> Vec<Tile> {
        let (mut tiles, mut stack) = (Vec::new(), vec![(start, None)]);
        while let Some((tile, back)) = stack.pop() {
            tiles.push(tile);
            let onward = self.knots[&tile].moves().filter(|&way| Some(way) != back);
            let onward = onward.map(|way| (way.from(tile).1, Some(way.back())));
            stack.extend(onward.filter(|(next, _)| window.contains(Rect::at(next.point()))));
        }
        tiles
    }
}

/// The paths of `route` between its pins and forks that have a step.
pub fn branches(route: &Route, pins: &[Tile]) -> Vec<Vec<Edge>> {
    let mut tree = Tree::new(route, pins);
    let branch = |step: Edge| {
        let mut edges = Vec::new();
        tree.branch(step, &mut edges).map(|_| edges)
    };
    route.steps().filter_map(branch).collect()
}
