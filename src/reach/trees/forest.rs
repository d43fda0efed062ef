//! Wire on a field, in one part or several, that never closes a loop.

use bitvec::bitvec;
use bitvec::vec::BitVec;
use rustc_hash::FxHashMap;

use super::Field;
use crate::steiner::{Step, Tree};

pub struct Forest<'a> {
    pub field: &'a Field,
    /// By edge.
    laid: BitVec,
    /// By vertex.
    pins: BitVec,
    pub length: i64,
}

impl<'a> Forest<'a> {
    /// Each of the field's pins is a part.
    pub fn new(field: &'a Field) -> Self {
        let mut forest = Forest::bare(field);
        field.pins.iter().for_each(|&pin| forest.pins.set(pin, true));
        forest
    }

    /// It has not even pins, so nothing ends a search on it.
    pub fn bare(field: &'a Field) -> Self {
        let vertices = field.grid.vertices();
        Forest { field, laid: bitvec![0; 2 * vertices], pins: bitvec![0; vertices], length: 0 }
    }

    /// Lays the steps that it lacks, and lifts those that it has.
    pub fn toggle(&mut self, steps: &[Step]) {
        for step in steps {
            let was_laid = self.has(*step);
            self.laid.set(step.edge(), !was_laid);
            self.length += if was_laid { -step.length } else { step.length };
        }
    }

    pub fn has(&self, step: Step) -> bool {
        self.laid[step.edge()]
    }

    pub fn is_pin(&self, vertex: usize) -> bool {
        self.pins[vertex]
    }

    pub fn wires(&self, from: usize) -> impl Iterator<Item = Step> {
        self.field.grid.steps(from).filter(|&step| self.has(step))
    }

    pub fn touches(&self, vertex: usize) -> bool {
        self.is_pin(vertex) || self.wires(vertex).next().is_some()
    }

    /// The wires that lead away from `start`, each after the one before it. The walk goes on only
    /// from the vertices that it `passes`.
    pub fn walk(&self, start: usize, passes: impl Fn(usize) -> bool) -> Vec<Step> {
        let (mut steps, mut done) = (Vec::from_iter(self.wires(start)), 0);
        while let Some(&Step { from, to, .. }) = steps.get(done) {
            done += 1;
            if passes(to) {
                steps.extend(self.wires(to).filter(|next| next.to != from));
            }
        }
        steps
    }

    /// The vertices that wire joins to `start`.
    pub fn part(&self, start: usize) -> Vec<usize> {
        [start].into_iter().chain(self.walk(start, |_| true).iter().map(|step| step.to)).collect()
    }

    /// The length of the piece over obstacles that `vertex` is in.
    pub fn piece(&self, vertex: usize) -> i64 {
        match self.field.is_inside(vertex) {
            true => {
                self.walk(vertex, |at| self.field.is_inside(at)).iter().map(|it| it.length).sum()
            }
            false => 0,
        }
    }

    /// The steps from `first` on to the next pin, fork or loose end.
    pub fn branch(&self, first: Step) -> Vec<Step> {
        let onward = |last: &Step| {
            let mut next = self.wires(last.to).filter(|next| next.to != last.from);
            next.next().filter(|_| !self.is_pin(last.to) && next.next().is_none())
        };
        std::iter::successors(Some(first), onward).collect()
    }

    /// The wire that leads only to `end`, if that is no pin.
    pub fn stub(&self, end: usize) -> Vec<Step> {
        match Vec::from_iter(self.wires(end))[..] {
            [only] if !self.is_pin(end) => self.branch(only),
            _ => Vec::new(),
        }
    }

    /// The part with the first pin, as straight edges. It must hold all pins.
    pub fn tree(&self) -> Tree {
        let Field { grid, pins, .. } = self.field;
        let points = pins.iter().map(|&pin| grid.point(pin)).collect();
        let mut tree = Tree { points, edges: Vec::new() };
        // For each vertex: the point on it, or else the last one before it.
        let mut latest = FxHashMap::default();
        for (number, &pin) in pins.iter().enumerate() {
            let first = *latest.entry(pin).or_insert(number);
            tree.edges.extend((first != number).then_some((first, number)));
        }
        for Step { from, to, axis, .. } in self.walk(pins[0], |_| true) {
            let before = latest[&from];
            let own = *latest.entry(to).or_insert_with(|| {
                if self.wires(to).all(|it| it.axis == axis) {
                    return before;
                }
                tree.points.push(grid.point(to));
                tree.points.len() - 1
            });
            tree.edges.extend((own != before).then_some((before, own)));
        }
        tree
    }
}
