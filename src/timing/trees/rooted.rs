//! A tree that hangs from the driver, and its measures.

use std::iter::successors;

use super::Problem;
use crate::base::DisjointSets;
use crate::geom::Point;
use crate::steiner::{Tree, both_ways};

/// The pins come first, and the driver is vertex 0. It is its own parent, as is the top of
/// anything that is not joined to it.
#[derive(Clone)]
pub struct Rooted {
    pub points: Vec<Point>,
    pub parents: Vec<usize>,
}

impl From<&Tree> for Rooted {
    fn from(tree: &Tree) -> Rooted {
        // When all but one of a vertex's neighbours are peeled off, their XOR is the last.
        let (mut degrees, mut parents) = (vec![0; tree.points.len()], vec![0; tree.points.len()]);
        for (from, to) in both_ways(&tree.edges) {
            degrees[from] += 1;
            parents[from] ^= to;
        }
        for mut leaf in 1..parents.len() {
            while leaf != 0 && degrees[leaf] == 1 {
                let parent = parents[leaf];
                degrees[leaf] = 0;
                degrees[parent] -= 1;
                parents[parent] ^= leaf;
                leaf = parent;
            }
        }
        Rooted { points: tree.points.clone(), parents }
    }
}

impl Rooted {
    pub fn unjoined(pins: &[Point]) -> Rooted {
        Rooted { points: pins.to_vec(), parents: (0..pins.len()).collect() }
    }

    /// Drops the points after the first `pins` that lie on a neighbour or where nothing branches.
    pub fn into_tree(self, pins: usize) -> Tree {
        let mut merged = DisjointSets::new(self.points.len());
        let mut edges = Vec::with_capacity(self.points.len());
        for (vertex, &parent) in self.parents.iter().enumerate().skip(1) {
            if self.edge(vertex) == 0 && merged.find(vertex).max(merged.find(parent)) >= pins {
                merged.union(vertex, parent);
            } else {
                edges.push((parent, vertex));
            }
        }
        edges.iter_mut().for_each(|(a, b)| (*a, *b) = (merged.find(*a), merged.find(*b)));
        let mut tree = Tree { points: self.points, edges };
        tree.prune(pins);
        tree
    }

    /// The same as [`Self::into_tree`], for further work.
    pub fn tidied(self, pins: usize) -> Rooted {
        Rooted::from(&self.into_tree(pins))
    }

    pub fn add(&mut self, point: Point, parent: usize) -> usize {
        self.points.push(point);
        self.parents.push(parent);
        self.points.len() - 1
    }

    /// Cuts the edge above `top`, and hangs what comes off from `parent` by its vertex `entry`.
    pub fn rehang(&mut self, top: usize, mut entry: usize, mut parent: usize) {
        while parent != top {
            (parent, entry) = (entry, std::mem::replace(&mut self.parents[entry], parent));
        }
    }

    pub fn length(&self) -> i64 {
        (0..self.points.len()).map(|vertex| self.edge(vertex)).sum()
    }

    pub fn distance(&self, a: usize, b: usize) -> i64 {
        self.points[a].distance(self.points[b]).into()
    }

    /// The length of the edge above a vertex.
    pub fn edge(&self, vertex: usize) -> i64 {
        self.distance(vertex, self.parents[vertex])
    }

    /// A vertex and its ancestors, upwards.
    pub fn lineage(&self, vertex: usize) -> impl Iterator<Item = usize> {
        successors(Some(vertex), |&at| Some(self.parents[at]).filter(|&parent| parent != at))
    }

    /// The vertices that have a parent, each before that parent.
    pub fn upwards(&self) -> Vec<usize> {
        let mut waiting = vec![0_u32; self.parents.len()];
        self.parents.iter().for_each(|&parent| waiting[parent] += 1);
        let mut order = Vec::with_capacity(waiting.len());
        for start in 0..waiting.len() {
            let mut vertex = start;
            while waiting[vertex] == 0 {
                order.push(vertex);
                waiting[vertex] = u32::MAX;
                vertex = self.parents[vertex];
                waiting[vertex] -= 1;
            }
        }
        order
    }

    pub fn paths(&self) -> Vec<i64> {
        let mut paths = vec![0; self.points.len()];
        for vertex in self.upwards().into_iter().rev() {
            paths[vertex] = paths[self.parents[vertex]] + self.edge(vertex);
        }
        paths
    }

    /// All capacitance at and below each vertex, given the order of [`Self::upwards`].
    pub fn capacitances(&self, problem: &Problem, upwards: &[usize]) -> Vec<f64> {
        let mut below = problem.loads.clone();
        below.resize(self.points.len(), 0.0);
        for &vertex in upwards {
            below[self.parents[vertex]] +=
                below[vertex] + problem.capacitance * self.edge(vertex) as f64;
        }
        below
    }

    pub fn delays(&self, problem: &Problem) -> Vec<f64> {
        let upwards = self.upwards();
        self.delays_under(problem, &upwards, &self.capacitances(problem, &upwards))
    }

    /// Elmore delays. What is not joined to the driver counts from its own top.
    pub fn delays_under(&self, problem: &Problem, upwards: &[usize], below: &[f64]) -> Vec<f64> {
        let mut delays = vec![0.0; below.len()];
        delays[0] = problem.driver_resistance * below[0];
        for &vertex in upwards.iter().rev() {
            let wire = problem.wire_delay(self.edge(vertex) as f64, below[vertex]);
            delays[vertex] = delays[self.parents[vertex]] + wire;
        }
        delays
    }

    pub fn lateness(&self, problem: &Problem) -> f64 {
        let sinks = self.delays(problem).into_iter().zip(&problem.budgets).skip(1);
        sinks.map(|(delay, budget)| delay - budget).fold(f64::NEG_INFINITY, f64::max)
    }

    /// Less is better: by how much the budgets are missed, and then the length.
    pub fn rating(&self, problem: &Problem) -> (f64, i64) {
        (self.lateness(problem).max(0.0), self.length())
    }
}

impl Problem {
    /// The delay along a wire with `load` at its far end.
    pub fn wire_delay(&self, length: f64, load: f64) -> f64 {
        self.resistance * length * (self.capacitance * length / 2.0 + load)
    }
}
