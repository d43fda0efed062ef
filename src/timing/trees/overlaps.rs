//! Steiner points for a spanning tree, where two edges of a vertex can share wire.

use std::collections::BinaryHeap;

use super::rooted::Rooted;
use crate::steiner::median;

/// Merges pairs of edges, the greatest saving first. No path from the driver gets longer.
pub fn merge(mut tree: Rooted) -> Rooted {
    let mut around = vec![Vec::new(); tree.points.len()];
    for (vertex, &parent) in tree.parents.iter().enumerate().skip(1) {
        around[vertex].push(parent);
        around[parent].push(vertex);
    }
    let offer = |tree: &Rooted, around: &[Vec<usize>], at: usize| {
        best_pair(tree, at, &around[at]).map(|pair| (pair, at))
    };
    let mut offers: BinaryHeap<_> =
        (0..around.len()).filter_map(|at| offer(&tree, &around, at)).collect();
    while let Some(((_, a, b), at)) = offers.pop() {
        if around[at].contains(&a) && around[at].contains(&b) {
            let fork = tree.add(median(tree.points[at], tree.points[a], tree.points[b]), at);
            for end in [a, b] {
                if tree.parents[at] == end {
                    (tree.parents[fork], tree.parents[at]) = (end, fork);
                } else {
                    tree.parents[end] = fork;
                }
                around[end]
                    .iter_mut()
                    .filter(|other| **other == at)
                    .for_each(|other| *other = fork);
            }
            around[at].retain(|&other| other != a && other != b);
            around[at].push(fork);
            around.push(vec![at, a, b]);
            offers.extend([at, a, b].into_iter().filter_map(|at| offer(&tree, &around, at)));
        }
    }
    tree
}

/// The two neighbours of a vertex whose edges overlap most, after the length of that overlap.
fn best_pair(tree: &Rooted, at: usize, around: &[usize]) -> Option<(i32, usize, usize)> {
    let here = tree.points[at];
    let apart = around.iter().enumerate().filter(|&(_, &a)| tree.points[a] != here);
    let pairs = apart.flat_map(|(index, &a)| around[..index].iter().map(move |&b| (a, b)));
    let overlap = |a: usize, b: usize| here.distance(median(here, tree.points[a], tree.points[b]));
    pairs.map(|(a, b)| (overlap(a, b), a, b)).max().filter(|&(saving, ..)| saving > 0)
}
