//! The connected parts of a torn tree, as places at which a path may start or finish.

use super::ports::Ports;
use super::{Branch, Joint, Tap, Tree};
use crate::access::Pin;
use crate::base::DisjointSets;
use crate::geom::{Dbu, Point, Rect};
use crate::search::End;
use crate::space::{Grid, Node};

#[derive(Clone, Debug, Default)]
pub struct Part {
    pub items: Vec<Item>,
}

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub rect: Rect,
    /// When it became part of the tree.
    pub born: u32,
    kind: Kind,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Pin(usize),
    Run { first: Node, last_stop: u32 },
}

/// The parts of `tree`. A pin that it does not reach is a part of its own.
pub fn parts_of(grid: &Grid, pins: &[Pin], tree: &Tree) -> Vec<Part> {
    let mut sets = DisjointSets::new(pins.len() + tree.branches.len());
    pins.iter().enumerate().for_each(|(index, pin)| _ = sets.union(index, pin.group as usize));
    for meeting in tree.joints().chunk_by(|a, b| a.0 == b.0) {
        let hub = match meeting[0] {
            (Joint::Pin(pin), ..) => pin,
            (Joint::Node(_), branch, _) => pins.len() + branch,
        };
        meeting.iter().for_each(|&(_, branch, _)| _ = sets.union(hub, pins.len() + branch));
    }
    let mut parts = vec![Part::default(); pins.len() + tree.branches.len()];
    for index in 0..pins.len() {
        parts[sets.find(index)].items.push(Item::pin(pins, index));
    }
    for (index, branch) in tree.branches.iter().enumerate() {
        parts[sets.find(pins.len() + index)].add(grid, branch);
    }
    parts.retain(|part| !part.items.is_empty());
    parts
}

/// The shortest lines that would join the parts of `tree`, each as a point and a level at both ends.
pub fn gaps(grid: &Grid, pins: &[Pin], tree: &Tree) -> Vec<[(Point, u8); 2]> {
    let (mut others, mut gaps) = (parts_of(grid, pins, tree), Vec::new());
    let mut main = Part::take_largest(&mut others);
    others.sort_by_cached_key(|part| distance(&main.items, &part.items));
    for part in others {
        let pairs = main.items.iter().flat_map(|a| part.items.iter().map(move |b| (a, b)));
        if let Some((a, b)) = pairs.min_by_key(|(a, b)| a.rect.distance(b.rect)) {
            let from = a.nearest(pins, b.rect.center());
            gaps.push([from, b.nearest(pins, from.0)]);
        }
        main.items.extend(part.items);
    }
    gaps
}

impl Part {
    pub fn take_largest(parts: &mut Vec<Part>) -> Part {
        let size = |&index: &usize| (parts[index].has_pin(), parts[index].items.len());
        let largest = (0..parts.len()).rev().max_by_key(size);
        largest.map(|index| parts.swap_remove(index)).unwrap_or_default()
    }

    pub fn has_pin(&self) -> bool {
        self.pins().next().is_some()
    }

    /// Keeps the items that pass `test`, or all if none does.
    pub fn keep(&mut self, test: impl Fn(&Item) -> bool) {
        let kept = Vec::from_iter(self.items.iter().copied().filter(test));
        if !kept.is_empty() {
            self.items = kept;
        }
    }

    pub fn pins(&self) -> impl Iterator<Item = usize> {
        self.items.iter().filter_map(|item| match item.kind {
            Kind::Pin(pin) => Some(pin),
            Kind::Run { .. } => None,
        })
    }

    pub fn add(&mut self, grid: &Grid, branch: &Branch) {
        let mut run = |first: Node, last_stop: u32| {
            let rect =
                Rect::spanning(grid.point(first), grid.point(Node { stop: last_stop, ..first }));
            self.items.push(Item {
                rect,
                born: branch.age.born,
                kind: Kind::Run { first, last_stop },
            });
        };
        let along = |a: Node, b: Node| (a.level, a.track) == (b.level, b.track);
        for (lo, hi) in branch.legs().filter(|(lo, hi)| lo.level == hi.level) {
            if along(lo, hi) {
                run(lo, hi.stop);
            }
            (lo.track + 1..hi.track).for_each(|track| run(Node { track, ..lo }, lo.stop));
        }
        for (index, &node) in branch.nodes.iter().enumerate() {
            let mut neighbours = [index.wrapping_sub(1), index + 1]
                .into_iter()
                .filter_map(|at| branch.nodes.get(at));
            if !neighbours.any(|&other| along(node, other)) {
                run(node, node.stop);
            }
        }
    }
}

/// The distance between the nearest items of two lists.
pub fn distance(a: &[Item], b: &[Item]) -> Dbu {
    a.iter().flat_map(|a| b.iter().map(|b| a.rect.distance(b.rect))).min().unwrap_or(Dbu::MAX)
}

/// Those of `items` within `reach` of one of `others`.
pub fn near(items: &[Item], others: &[Item], reach: Dbu) -> Vec<Item> {
    let bounds = Rect::around(others.iter().map(|other| other.rect)).unwrap_or_default();
    let is_near = |item: &&Item| {
        item.rect.distance(bounds) <= reach
            && others.iter().any(|other| item.rect.distance(other.rect) <= reach)
    };
    items.iter().filter(is_near).copied().collect()
}

impl Item {
    pub fn is_pin(&self) -> bool {
        matches!(self.kind, Kind::Pin(_))
    }

    pub fn pin(pins: &[Pin], index: usize) -> Item {
        Item { rect: pins[index].bounds, born: 0, kind: Kind::Pin(index) }
    }

    pub fn holds(&self, joint: Joint) -> bool {
        match (self.kind, joint) {
            (Kind::Pin(pin), Joint::Pin(other)) => pin == other,
            (Kind::Run { first, last_stop }, Joint::Node(node)) => {
                (first..=Node { stop: last_stop, ..first }).contains(&node)
            }
            _ => false,
        }
    }

    pub fn born_at(self, born: u32) -> Item {
        Item { born, ..self }
    }

    /// The point of the item that is nearest to `other`, and its level.
    fn nearest(&self, pins: &[Pin], other: Point) -> (Point, u8) {
        let Rect { lo, hi } = self.rect;
        match self.kind {
            Kind::Run { first, .. } => {
                (Point::new(other.x.clamp(lo.x, hi.x), other.y.clamp(lo.y, hi.y)), first.level)
            }
            Kind::Pin(pin) => {
                let ends =
                    pins[pin].candidates().map(|(_, it)| (it.vertex + pins[pin].origin, it.level));
                ends.min_by_key(|(at, _)| at.distance(other)).expect("a pin has a candidate")
            }
        }
    }

    /// Adds the ends that the item offers.
    pub fn ends(&self, grid: &Grid, pins: &[Pin], ports: &Ports, ends: &mut Vec<End>) {
        match self.kind {
            Kind::Run { first, last_stop } => {
                ends.push(End { first, last_stop, cost: 0, access: None, from_below: false })
            }
            Kind::Pin(index) => {
                let usable = pins[index].candidates().filter(|(_, c)| ports.allows(index, c.part));
                ends.extend(usable.filter_map(|(number, candidate)| {
                    let first =
                        grid.node(candidate.level as usize, candidate.vertex + pins[index].origin)?;
                    let from_below = candidate.pin_layer < grid.level(first).layer;
                    Some(End {
                        first,
                        last_stop: first.stop,
                        cost: candidate.cost,
                        access: Some(Tap::new(index, number).0),
                        from_below,
                    })
                }));
            }
        }
    }
}
