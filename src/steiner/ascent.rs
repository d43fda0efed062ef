//! Wong's dual ascent: a lower bound on the cost of every tree that joins some vertices of a lattice.
//! It is exact for two.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// An arc that does not exist.
const NONE: u32 = u32::MAX;

/// Its memory is reused from net to net.
#[derive(Default)]
pub struct Ascent {
    /// By vertex and way: what is left of the cost of the arc that comes from that neighbour.
    arcs: Vec<[u32; 6]>,
    /// By way: the change in the vertex's index.
    strides: [isize; 6],
    /// By vertex: it is the root, or a pin that no other such pin reaches for free.
    is_active: Vec<bool>,
    /// By vertex; `NONE` between searches.
    distances: Vec<u32>,
    reached: Vec<usize>,
    /// The vertices at the present distance, which need no place in the queue.
    level: Vec<usize>,
    queue: BinaryHeap<Reverse<u64>>,
}

impl Ascent {
    /// Starts on a lattice that has no edges yet. A step in a direction adds its stride to the index.
    pub fn start(&mut self, vertices: usize, strides: [usize; 3]) {
        let [x, y, z] = strides.map(|stride| stride as isize);
        self.strides = [x, -x, y, -y, z, -z];
        self.arcs.clear();
        self.arcs.resize(vertices, [NONE; 6]);
    }

    /// Sets the cost of the edge that leads from `vertex` in `direction`.
    #[inline]
    pub fn join(&mut self, vertex: usize, direction: usize, cost: u32) {
        self.arcs[vertex][2 * direction] = cost;
        self.arcs[vertex.wrapping_add_signed(self.strides[2 * direction])][2 * direction + 1] =
            cost;
    }

    /// Every tree directed away from the first pin enters each set of vertices that holds another
    /// pin but not that one. Such sets grow around the pins, the smallest first, and each claims
    /// a part of the cost of the arcs that enter it.
    pub fn ascend(&mut self, pins: &[usize]) -> u64 {
        self.distances.resize(self.arcs.len().max(self.distances.len()), NONE);
        self.is_active.clear();
        self.is_active.resize(self.arcs.len(), false);
        pins.iter().for_each(|&pin| self.is_active[pin] = true);
        let mut turns: BinaryHeap<_> = pins[1..].iter().map(|&pin| Reverse((0, pin))).collect();
        let mut bound = 0;
        while let Some(Reverse((size, pin))) = turns.pop() {
            let limit = if turns.is_empty() { usize::MAX } else { 2 * size + 1 };
            let (radius, size) = self.grow(pin, limit);
            self.claim(radius);
            bound += u64::from(radius);
            match size {
                Some(size) => turns.push(Reverse((size, pin))),
                None => self.is_active[pin] = false,
            }
        }
        bound
    }

    /// Searches backwards from `pin` until it has passed `limit` vertices. Returns how far it
    /// came, and the number of vertices unless it met an active pin.
    fn grow(&mut self, pin: usize, limit: usize) -> (u32, Option<usize>) {
        self.queue.clear();
        self.level.clear();
        self.level.push(pin);
        self.reached.push(pin);
        self.distances[pin] = 0;
        let (mut radius, mut size) = (0, 0);
        loop {
            while let Some(vertex) = self.level.pop() {
                if self.is_active[vertex] && vertex != pin {
                    return (radius, None);
                }
                size += 1;
                for (&cost, stride) in self.arcs[vertex].iter().zip(self.strides) {
                    let (next, distance) =
                        (vertex.wrapping_add_signed(stride), radius.saturating_add(cost));
                    if cost == NONE || distance >= self.distances[next] {
                        continue;
                    }
                    if std::mem::replace(&mut self.distances[next], distance) == NONE {
                        self.reached.push(next);
                    }
                    match cost {
                        0 => self.level.push(next),
                        _ => self.queue.push(Reverse(u64::from(distance) << 32 | next as u64)),
                    }
                }
            }
            let Some(Reverse(entry)) = self.queue.pop() else { return (radius, None) };
            let (distance, vertex) = ((entry >> 32) as u32, entry as u32 as usize);
            if distance == self.distances[vertex] {
                if distance > radius && size >= limit {
                    return (distance, Some(size));
                }
                radius = distance;
                self.level.push(vertex);
            }
        }
    }

    /// Takes from each arc what the sets of the last search, up to `radius`, claim of it.
    fn claim(&mut self, radius: u32) {
        for &vertex in self.reached.iter().filter(|&&vertex| self.distances[vertex] < radius) {
            for way in 0..6 {
                let cost = &mut self.arcs[vertex][way];
                if *cost != NONE {
                    let tail = self.distances[vertex.wrapping_add_signed(self.strides[way])];
                    *cost -= tail.min(radius).saturating_sub(self.distances[vertex]);
                }
            }
        }
        self.reached.drain(..).for_each(|vertex| self.distances[vertex] = NONE);
    }
}
