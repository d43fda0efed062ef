//! From the shapes of a spanning tree's edges to wires that do not overlap, and their measures.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexSet;

use super::plane::{are_aligned, distance, heading};
use crate::base::distinct;
use crate::geom::{Dbu, Point};
use crate::steiner::{Tree, both_ways};
use crate::timing::trees::Rooted;

/// A tree of straight edges on `pins`, which lie at the points of `spanning`. Wires join where one
/// ends on another. Those that only cross are on different layers.
pub fn draw(pins: &[Point], spanning: &Rooted, bends: &[Point]) -> Tree {
    let places = IndexSet::<Point>::from_iter(spanning.points.iter().chain(bends).copied());
    let mut neighbours = vec![Vec::new(); places.len()];
    for (pin, &bend) in bends.iter().enumerate() {
        for end in [pin, spanning.parents[pin]].map(|end| spanning.points[end]) {
            let stops = on_wire(&places, bend, end);
            for (a, b) in stops.iter().zip(&stops[1..]).flat_map(|(&a, &b)| [(a, b), (b, a)]) {
                neighbours[a].push(b);
            }
        }
    }
    let parents = shortest_paths(&places, &neighbours);
    simplified(pins, &Rooted { points: places.into_iter().collect(), parents })
}

/// The places on the straight wire from `a` to `b`, in order.
fn on_wire(places: &IndexSet<Point>, a: Point, b: Point) -> Vec<usize> {
    let is_on = |at: Point| {
        let is_within = heading(a, at) == heading(a, b) && a.distance(at) <= a.distance(b);
        at == a || (is_within && are_aligned(a, at))
    };
    let mut stops = Vec::from_iter((0..places.len()).filter(|&at| is_on(places[at])));
    stops.sort_by_key(|&at| a.distance(places[at]));
    stops
}

/// The parent of each place on its shortest path from the first. This opens any loop.
fn shortest_paths(places: &IndexSet<Point>, neighbours: &[Vec<usize>]) -> Vec<usize> {
    let mut parents = vec![usize::MAX; places.len()];
    // The bits of positive numbers are ordered as the numbers are.
    let mut queue = BinaryHeap::from([Reverse((0, 0, 0))]);
    while let Some(Reverse((path, at, parent))) = queue.pop() {
        if parents[at] == usize::MAX {
            parents[at] = parent;
            let path = |next: usize| f64::from_bits(path) + distance(places[at], places[next]);
            queue.extend(
                neighbours[at].iter().map(|&next| Reverse((path(next).to_bits(), next, at))),
            );
        }
    }
    parents
}

/// The paths to the pins, with no other points than where they bend or fork.
fn simplified(pins: &[Point], wires: &Rooted) -> Tree {
    let mut tree = Tree { points: pins.to_vec(), edges: Vec::new() };
    let mut numbers = vec![None; wires.points.len()];
    for (pin, at) in pins.iter().enumerate() {
        let place = wires.points.iter().position(|it| it == at).unwrap_or(0);
        let first = *numbers[place].get_or_insert(pin);
        tree.edges.extend((first != pin).then_some((first, pin)));
    }
    // For each place, the nearest points below it that stay.
    let mut below = vec![Vec::new(); wires.points.len()];
    for place in wires.upwards().into_iter().chain([0]) {
        let (at, parent) = (wires.points[place], wires.parents[place]);
        let mut own: Vec<usize> = std::mem::take(&mut below[place]);
        let turns =
            |&next: &usize| heading(wires.points[parent], at) != heading(at, tree.points[next]);
        if numbers[place].is_none() && own.iter().any(turns) {
            numbers[place] = Some(tree.points.len());
            tree.points.push(at);
        }
        if let Some(number) = numbers[place] {
            tree.edges.extend(own.drain(..).map(|next| (number, next)));
            own.push(number);
        }
        below[parent].append(&mut own);
    }
    tree
}

/// The places at which wires of different directions meet.
pub fn count_bends(tree: &Tree) -> usize {
    let ends = both_ways(&tree.edges).map(|(a, b)| (tree.points[a], tree.points[b]));
    let lines = ends.filter(|(a, b)| a != b).map(|(a, b)| (a, heading(a, b).max(heading(b, a))));
    distinct(lines.collect()).chunk_by(|a, b| a.0 == b.0).filter(|lines| lines.len() > 1).count()
}

/// A tree with the same edges, each as long as here, that lies along one line. It has the same
/// paths and delays, and the rectilinear measures apply to it.
pub fn unfolded(tree: &Tree) -> Tree {
    let (rooted, mut points) = (Rooted::from(tree), vec![Point::new(0, 0); tree.points.len()]);
    for point in rooted.upwards().into_iter().rev() {
        let parent = rooted.parents[point];
        let length = distance(tree.points[point], tree.points[parent]).round() as Dbu;
        // Folding back towards the origin keeps a long path within range.
        points[point].x = points[parent].x + if points[parent].x > 0 { -length } else { length };
    }
    Tree { points, edges: tree.edges.clone() }
}
