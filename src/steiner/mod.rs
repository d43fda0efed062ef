//! Rectilinear Steiner trees on points.

mod ascent;
mod boxes;
mod exact;
mod greedy;
mod hanan;
mod obstacles;
mod shape;
pub mod spanning;
#[cfg(test)]
mod tests;

use crate::geom::Point;
use shape::Few;

pub use ascent::Ascent;
pub use boxes::least_length;
pub use hanan::{Hanan, Step};
pub use obstacles::{in_the_way, tree_around};
pub use shape::{Tree, both_ways, median};

/// A tree that joins `pins`: a shortest one if they lie at no more than nine places, and else one
/// that is typically within 1% of it. Pins at one place are joined by edges of no length.
pub fn tree(pins: &[Point]) -> Tree {
    if pins.len() <= 2 {
        return Tree { points: pins.to_vec(), edges: (1..pins.len()).map(|to| (0, to)).collect() };
    }
    let mut order: Few<usize> = (0..pins.len()).collect();
    order.sort_unstable_by_key(|&pin| (pins[pin], pin));
    let places = || order.chunk_by(|&a, &b| pins[a] == pins[b]);
    let firsts: Few<usize> = places().map(|same| same[0]).collect();
    let distinct: Few<Point> = firsts.iter().map(|&pin| pins[pin]).collect();
    let mut tree = match distinct.len() {
        ..=exact::MOST_PINS => exact::tree(&distinct),
        _ => greedy::tree(&distinct),
    };
    let index = |at: usize| firsts.get(at).copied().unwrap_or(at + pins.len() - firsts.len());
    tree.edges.iter_mut().for_each(|(a, b)| (*a, *b) = (index(*a), index(*b)));
    tree.edges.extend(places().flat_map(|same| same[1..].iter().map(|&twin| (same[0], twin))));
    tree.points.splice(..firsts.len(), pins.iter().copied());
    tree
}
