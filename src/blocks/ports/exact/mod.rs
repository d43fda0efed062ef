//! The cheapest tree for one net, where a vertex may restrict which pins share a subtree at it.
//!
//! It is Dijkstra's search on labels, each the cheapest tree from a vertex to a set of pins. Labels
//! spread along edges, and those of one vertex join. Subtrees that share an edge each pay for it.

#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

pub type Vertex = usize;
/// A bit for each pin.
pub type Pins = u64;
/// The vertices at which a pin can be met, each with the price of that. It does not join them.
pub type Pin = Vec<(Vertex, u64)>;

pub trait Terrain {
    fn vertices(&self) -> usize;
    /// Visits the neighbours, each with the cost of the edge to it.
    fn neighbours(&self, vertex: Vertex, visit: impl FnMut(Vertex, u64));
    /// Whether a subtree with just these pins may have its root at the vertex.
    fn admits(&self, vertex: Vertex, pins: Pins) -> bool;
}

pub struct Tree {
    /// Where each pin is met.
    pub ends: Vec<Vertex>,
    pub edges: Vec<[Vertex; 2]>,
}

#[derive(Clone, Copy)]
struct Label {
    pins: Pins,
    cost: u64,
    origin: Origin,
    is_settled: bool,
}

#[derive(Clone, Copy)]
enum Origin {
    Pin,
    Step(Vertex),
    /// Of these pins and the others, at the same vertex.
    Join(Pins),
}

struct Search<'a, T> {
    terrain: &'a T,
    labels: Vec<SmallVec<[Label; 1]>>,
    queue: BinaryHeap<Reverse<(u64, Pins, Vertex)>>,
}

/// None if the terrain admits no tree. There are from 1 to 64 pins.
pub fn cheapest_tree(terrain: &impl Terrain, pins: &[Pin]) -> Option<Tree> {
    let labels = vec![SmallVec::new(); terrain.vertices()];
    let mut search = Search { terrain, labels, queue: BinaryHeap::new() };
    for (number, pin) in pins.iter().enumerate() {
        pin.iter().for_each(|&(vertex, cost)| search.offer(vertex, 1 << number, cost, Origin::Pin));
    }
    let all = Pins::MAX >> (Pins::BITS - pins.len() as u32);
    while let Some(Reverse((_, set, vertex))) = search.queue.pop() {
        if set == all {
            let mut tree = Tree { ends: vec![vertex; pins.len()], edges: Vec::new() };
            search.trace(vertex, all, &mut tree);
            return Some(tree);
        }
        search.settle(vertex, set);
    }
    None
}

impl<T: Terrain> Search<'_, T> {
    fn offer(&mut self, vertex: Vertex, pins: Pins, cost: u64, origin: Origin) {
        let (labels, new) =
            (&mut self.labels[vertex], Label { pins, cost, origin, is_settled: false });
        match labels.iter_mut().find(|label| label.pins == pins) {
            Some(old) if cost < old.cost => *old = new,
            None if self.terrain.admits(vertex, pins) => labels.push(new),
            _ => return,
        }
        self.queue.push(Reverse((cost, pins, vertex)));
    }

    fn settle(&mut self, vertex: Vertex, pins: Pins) {
        let label = self.label(vertex, pins);
        if std::mem::replace(&mut label.is_settled, true) {
            return;
        }
        let (cost, terrain) = (label.cost, self.terrain);
        terrain.neighbours(vertex, |next, more| {
            self.offer(next, pins, cost + more, Origin::Step(vertex))
        });
        for index in 0..self.labels[vertex].len() {
            let other = self.labels[vertex][index];
            if other.is_settled && other.pins & pins == 0 {
                self.offer(vertex, pins | other.pins, cost + other.cost, Origin::Join(pins));
            }
        }
    }

    fn trace(&mut self, mut vertex: Vertex, mut pins: Pins, tree: &mut Tree) {
        loop {
            match self.label(vertex, pins).origin {
                Origin::Pin => return tree.ends[pins.trailing_zeros() as usize] = vertex,
                Origin::Step(from) => tree.edges.push([std::mem::replace(&mut vertex, from), from]),
                Origin::Join(some) => {
                    self.trace(vertex, some, tree);
                    pins ^= some;
                }
            }
        }
    }

    fn label(&mut self, vertex: Vertex, pins: Pins) -> &mut Label {
        let found = self.labels[vertex].iter_mut().find(|label| label.pins == pins);
        found.expect("only labels that were made are asked for")
    }
}
