use std::collections::BTreeSet;

use fastrand::Rng;

use super::plane::{are_aligned, distance, heading};
use super::*;
use crate::base::DisjointSets;
use crate::bench::nets::problem;
use crate::bench::rivals::octilinear_gains;

/// The length of the unit steps of a tree. It panics unless they are distinct and join the pins.
fn recount(tree: &Tree, pins: &[Point]) -> f64 {
    let (mut units, mut joined) = (BTreeSet::new(), DisjointSets::new(tree.points.len()));
    assert_eq!((&tree.points[..pins.len()], tree.edges.len() + 1), (pins, tree.points.len()));
    for &(a, b) in &tree.edges {
        let (mut at, end) =
            (tree.points[a].min(tree.points[b]), tree.points[a].max(tree.points[b]));
        assert!(are_aligned(at, end) && joined.union(a, b));
        while at != end {
            let next = at + heading(at, end);
            assert!(units.insert((at, next)), "{pins:?}");
            at = next;
        }
    }
    units.into_iter().map(|(a, b)| distance(a, b)).sum()
}

fn points(places: &[(i32, i32)]) -> Vec<Point> {
    places.iter().map(|&(x, y)| Point::new(x, y)).collect()
}

#[test]
fn each_tree_of_a_front_joins_its_pins_with_no_overlap_and_trades_length_for_radius() {
    let (mut random, mut choices) = (Rng::with_seed(1), 0);
    for seed in 0..30 {
        let mut place = || Point::new(100 * random.i32(0..12), 100 * random.i32(0..12));
        let pins = Vec::from_iter((0..2 + seed % 12).map(|_| place()));
        recount(&short_tree(&pins), &pins);
        let front = Front::new(&problem(pins.clone(), 10.0), seed).trees;
        for Candidate { tree, length, .. } in &front {
            // Each edge is rounded to a whole unit.
            assert!((recount(tree, &pins) - *length as f64).abs() <= tree.edges.len() as f64 / 2.0);
        }
        assert!(front.is_sorted_by(|a, b| a.length < b.length && a.radius > b.radius));
        choices += front.len() - 1;
    }
    assert!(choices > 20, "{choices}");
}

#[test]
fn legs_that_overlap_count_once_and_fork_in_one_bend() {
    let front = Front::new(&problem(points(&[(0, 0), (3000, 1000), (3000, -1000)]), 10.0), 0);
    assert_eq!((front.trees[0].length, front.trees[0].bends), (2000 + 2 * 1414, 1));
}

#[test]
fn diagonals_save_wire_and_a_little_more_saves_much_delay() {
    let [saved, delay, added] = octilinear_gains(20, 8);
    assert!(saved > 0.066 && delay > 0.1 && added < 0.03, "{saved} {delay} {added}");
}
