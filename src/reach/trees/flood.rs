//! Dijkstra's search from a part of a forest, on paths that keep every piece within reach.
//!
//! Over an obstacle a longer way may have more reach left, so a vertex there can have several labels.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::successors;

use rustc_hash::FxHashMap;

use super::Forest;
use crate::steiner::Step;

#[derive(Clone, Copy)]
pub struct Label {
    pub vertex: usize,
    pub length: i64,
    /// The length of the piece that it is in.
    used: i64,
    /// The label before it, and the step from there.
    origin: Option<(usize, Step)>,
}

pub struct Flood<'a> {
    forest: &'a Forest<'a>,
    labels: Vec<Label>,
    queue: BinaryHeap<Reverse<(i64, i64, usize)>>,
    /// By vertex: the least reach that a settled label has used.
    least: FxHashMap<usize, i64>,
}

impl<'a> Flood<'a> {
    pub fn new(forest: &'a Forest<'a>, part: &[usize]) -> Self {
        // No path may come back to its own part.
        let least = part.iter().map(|&vertex| (vertex, -1)).collect();
        let mut flood = Flood { forest, labels: Vec::new(), queue: BinaryHeap::new(), least };
        for &vertex in part {
            flood.labels.push(Label {
                vertex,
                length: 0,
                used: forest.piece(vertex),
                origin: None,
            });
            flood.spread(flood.labels.len() - 1);
        }
        flood
    }

    /// The nearest label that is not yet settled and `is_wanted`. Paths end where they meet the forest.
    pub fn next(&mut self, is_wanted: impl Fn(&Label) -> bool) -> Option<Label> {
        while let Some(Reverse((.., index))) = self.queue.pop() {
            let label = self.labels[index];
            if self.gains(&label) && is_wanted(&label) {
                self.least.insert(label.vertex, label.used);
                if !self.forest.touches(label.vertex) {
                    self.spread(index);
                }
                return Some(label);
            }
        }
        None
    }

    /// The shortest path to another part, if it is shorter than `limit`. It is listed from its far end.
    pub fn link(mut self, limit: i64) -> Option<Vec<Step>> {
        loop {
            let label = self.next(|label| label.length < limit)?;
            if self.forest.touches(label.vertex) {
                return Some(self.trail(&label).collect());
            }
        }
    }

    fn trail(&self, label: &Label) -> impl Iterator<Item = Step> {
        successors(label.origin, |&(before, _)| self.labels[before].origin).map(|(_, step)| step)
    }

    fn gains(&self, label: &Label) -> bool {
        // A path that crossed itself would join two of its pieces.
        self.least.get(&label.vertex).is_none_or(|&least| {
            label.used < least && self.trail(label).all(|step| step.from != label.vertex)
        })
    }

    fn spread(&mut self, index: usize) {
        let (forest, from) = (self.forest, self.labels[index]);
        let field = forest.field;
        for step in field.grid.steps(from.vertex) {
            let piece = if field.covers(step) { from.used + step.length } else { 0 };
            let used = if field.is_inside(step.to) { piece } else { 0 };
            let (length, origin) = (from.length + step.length, Some((index, step)));
            let label = Label { vertex: step.to, length, used, origin };
            if self.gains(&label) && piece + forest.piece(step.to) <= field.reach {
                self.queue.push(Reverse((length, used, self.labels.len())));
                self.labels.push(label);
            }
        }
    }
}
