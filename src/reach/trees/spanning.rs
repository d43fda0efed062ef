//! Peyer's tree: a shortest spanning tree of the distances between the pins, by Mehlhorn's method.
//! An obstacle is crossed in a straight line or not at all.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Field, Forest};
use crate::base::DisjointSets;
use crate::steiner::Step;

/// A length, and the steps over obstacles. Two crossings of a rectangle that meet are as long as two
/// ways along its outline, so with this order they never do.
type Cost = (i64, usize);

/// The way from a vertex to its nearest pin.
#[derive(Clone)]
struct Home {
    cost: Cost,
    pin: usize,
    /// The steps by which the search came to the vertex from the one before.
    leap: Vec<Step>,
}

/// Pins that straight crossings do not reach stay apart.
pub fn forest(field: &Field) -> Forest<'_> {
    let (homes, mut links) = (homes(field), Vec::new());
    for (vertex, own) in homes.iter().enumerate().filter_map(|(at, it)| Some((at, it.as_ref()?))) {
        for leap in leaps(field, vertex) {
            if let Some(other) = homes[end(&leap)].as_ref().filter(|other| own.pin < other.pin) {
                let (length, crossed) = after(field, own.cost, &leap);
                let cost = (length + other.cost.0, crossed + other.cost.1);
                links.push((cost, [own.pin, other.pin], leap));
            }
        }
    }
    links.sort_by_key(|link| link.0);
    let (mut forest, mut joined) = (Forest::new(field), DisjointSets::new(field.pins.len()));
    for (_, [a, b], leap) in links {
        if joined.find(a) != joined.find(b) && lay(&mut forest, &homes, leap) {
            joined.union(a, b);
        }
    }
    forest
}

/// Lays a leap with the ways home from its ends. Obstacles of other shapes than rectangles can make
/// crossings meet; it then lays nothing.
fn lay(forest: &mut Forest, homes: &[Option<Home>], leap: Vec<Step>) -> bool {
    let mut steps = leap.clone();
    for mut at in [leap[0].from, end(&leap)] {
        while let Some(home) = homes[at].as_ref().filter(|_| !forest.touches(at)) {
            steps.extend(&home.leap);
            at = home.leap[0].from;
        }
    }
    let inner = steps.iter().map(|step| step.to).filter(|&at| forest.field.is_inside(at));
    let mut inner = Vec::from_iter(inner);
    inner.sort_unstable();
    let is_free = inner.is_sorted_by(|a, b| a < b) && !inner.iter().any(|&at| forest.touches(at));
    if is_free {
        forest.toggle(&steps);
    }
    is_free
}

fn homes(field: &Field) -> Vec<Option<Home>> {
    let (mut homes, mut queue) = (vec![None; field.grid.vertices()], BinaryHeap::new());
    for (pin, &vertex) in field.pins.iter().enumerate().filter(|it| !field.is_inside(*it.1)) {
        homes[vertex] = Some(Home { cost: (0, 0), pin, leap: Vec::new() });
        queue.push(Reverse(((0, 0), vertex, pin)));
    }
    while let Some(Reverse((cost, vertex, pin))) = queue.pop() {
        if homes[vertex].as_ref().is_some_and(|home| (home.cost, home.pin) != (cost, pin)) {
            continue;
        }
        for leap in leaps(field, vertex) {
            let (cost, next) = (after(field, cost, &leap), end(&leap));
            if homes[next].as_ref().is_none_or(|known| cost < known.cost) {
                homes[next] = Some(Home { cost, pin, leap });
                queue.push(Reverse((cost, next, pin)));
            }
        }
    }
    homes
}

/// The free steps from a vertex, and the straight crossings that are within reach.
fn leaps(field: &Field, from: usize) -> impl Iterator<Item = Vec<Step>> {
    field.grid.steps(from).filter_map(|first| {
        let onward = |last: &Step| {
            let mut steps = field.grid.steps(last.to).filter(|_| field.is_inside(last.to));
            steps.find(|next| next.axis == last.axis && next.to != last.from)
        };
        let leap = Vec::from_iter(std::iter::successors(Some(first), onward));
        (!field.covers(first) || after(field, (0, 0), &leap).0 <= field.reach).then_some(leap)
    })
}

fn after(field: &Field, cost: Cost, leap: &[Step]) -> Cost {
    leap.iter().fold(cost, |(length, crossed), &step| {
        (length + step.length, crossed + usize::from(field.covers(step)))
    })
}

fn end(leap: &[Step]) -> usize {
    leap[leap.len() - 1].to
}
