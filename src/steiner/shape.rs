//! A tree on points, whatever built it.

use smallvec::{SmallVec, smallvec};

use crate::geom::{Dbu, Point};

/// Most nets are small enough to be solved without the heap.
pub type Few<T> = SmallVec<[T; 24]>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    /// The pins in the order given, then the points that were added.
    pub points: Vec<Point>,
    /// Indices of `points`. An edge stands for any shortest path between its ends.
    pub edges: Vec<(usize, usize)>,
}

impl Tree {
    pub fn length(&self) -> i64 {
        self.edges.iter().map(|&(a, b)| i64::from(self.points[a].distance(self.points[b]))).sum()
    }

    /// Drops the points after the first `pins` at which the tree does not branch. That never makes
    /// it longer. Returns the new index of each point that stays.
    pub fn prune(&mut self, pins: usize) -> Few<Option<usize>> {
        // The XOR of a point's neighbours gives any one of them from the others.
        let mut degree: Few<u32> = smallvec![0; self.points.len()];
        let mut neighbours: Few<usize> = smallvec![0; self.points.len()];
        for (from, to) in both_ways(&self.edges) {
            degree[from] += 1;
            neighbours[from] ^= to;
        }
        for mut leaf in pins..self.points.len() {
            while leaf >= pins && degree[leaf] == 1 {
                let stem = neighbours[leaf];
                degree[leaf] = 0;
                degree[stem] -= 1;
                neighbours[stem] ^= leaf;
                leaf = stem;
            }
        }
        let renumbered = self.retain_points(|point| point < pins || degree[point] > 2);
        let live = both_ways(&self.edges).filter(|&(_, to)| degree[to] > 0);
        let spliced = live.filter_map(|(mut from, mut to)| {
            let start = renumbered[from]?;
            while renumbered[to].is_none() {
                (from, to) = (to, neighbours[to] ^ from);
            }
            renumbered[to].filter(|&end| start < end).map(|end| (start, end))
        });
        let mut edges = Vec::with_capacity(self.edges.len());
        edges.extend(spliced);
        self.edges = edges;
        renumbered
    }

    /// Returns the new index of each point that stays, which the caller must give to the edges.
    pub fn retain_points(&mut self, stays: impl Fn(usize) -> bool) -> Few<Option<usize>> {
        let mut fresh = 0..;
        let renumbered: Few<_> =
            (0..self.points.len()).map(|at| if stays(at) { fresh.next() } else { None }).collect();
        let mut fates = renumbered.iter();
        self.points.retain(|_| fates.next().is_some_and(Option::is_some));
        renumbered
    }
}

pub fn both_ways(edges: &[(usize, usize)]) -> impl Iterator<Item = (usize, usize)> {
    edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)])
}

/// The point where the shortest tree on three points branches.
pub fn median(a: Point, b: Point, c: Point) -> Point {
    let middle = |a: Dbu, b: Dbu, c: Dbu| a.min(b).max(a.max(b).min(c));
    Point::new(middle(a.x, b.x, c.x), middle(a.y, b.y, c.y))
}
