//! Short spanning trees in which no path is much longer than it must be (Tu, Chow and Young).

use super::exchange::{self, Layout};
use super::rooted::Rooted;
use crate::geom::Point;

/// Far beyond any path, and safe to add to.
const NO_LIMIT: i64 = i64::MAX / 2;

pub fn tree(pins: &[Point], stretch: f64) -> Rooted {
    let limit = |pin: &Point| (stretch * f64::from(pins[0].distance(*pin))) as i64;
    let limits: Vec<i64> = pins.iter().map(|pin| limit(pin).min(NO_LIMIT)).collect();
    let study = |tree: &Rooted, layout: &Layout| slacks(tree, layout, &limits);
    let cut = |tree: &Rooted, layout: &Layout, slacks: &Vec<[i64; 2]>, from, to| {
        longest_legal_cut(tree, layout, slacks, from, to)
    };
    exchange::sweep(safe_tree(pins, &limits), study, cut)
}

/// Each sink takes its shortest edge that is legal even if the parent's path is at its limit.
fn safe_tree(pins: &[Point], limits: &[i64]) -> Rooted {
    let mut tree = Rooted::unjoined(pins);
    let mut order: Vec<usize> = (0..pins.len()).collect();
    order.sort_by_key(|&pin| limits[pin]);
    for (index, &sink) in order.iter().enumerate().skip(1) {
        let edges = order[..index].iter().map(|&parent| (tree.distance(parent, sink), parent));
        let safe = edges.filter(|&(length, parent)| limits[parent] + length <= limits[sink]);
        tree.parents[sink] = safe.min().map_or(0, |(_, parent)| parent);
    }
    tree
}

/// For each vertex, the two least among its own slack and the least of each child's subtree.
fn slacks(tree: &Rooted, layout: &Layout, limits: &[i64]) -> Vec<[i64; 2]> {
    let own = limits.iter().zip(&layout.paths).map(|(limit, path)| [limit - path, NO_LIMIT]);
    let mut slacks: Vec<_> = own.collect();
    for &vertex in &layout.upwards {
        let (slack, [least, next]) = (slacks[vertex][0], slacks[tree.parents[vertex]]);
        slacks[tree.parents[vertex]] = [least.min(slack), next.min(least.max(slack))];
    }
    slacks
}

fn longest_legal_cut(
    tree: &Rooted,
    layout: &Layout,
    slacks: &[[i64; 2]],
    from: usize,
    to: usize,
) -> Option<usize> {
    let (mut longest, mut cut) = (tree.distance(from, to), None);
    let mut leaving = None;
    for (vertex, rise) in layout.chain(tree, from, to) {
        // The child by which the chain came no longer hangs from this vertex.
        let [least, next] = slacks[vertex];
        if rise > if leaving == Some(least) { next } else { least } {
            break;
        }
        leaving = Some(least);
        if tree.edge(vertex) > longest {
            (longest, cut) = (tree.edge(vertex), Some(vertex));
        }
    }
    cut
}
