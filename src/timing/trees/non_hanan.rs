//! Short trees within delay budgets, which may branch off the Hanan grid (after Hou, Hu and
//! Sapatnekar).

use std::cmp::Reverse;

use super::joint::{Joint, Survey};
use super::rooted::Rooted;
use super::{Problem, greedy};
use crate::geom::{Dbu, Point};
use crate::steiner::median;

/// Later passes find next to nothing.
const MOST_PASSES: usize = 3;
/// Bisection finds the least lateness to within this share of it.
const PRECISION: f64 = 1e-6;

/// Grows a tree greedily. A sink joins at a vertex, or where an edge comes nearest to it.
pub fn grow(problem: &Problem) -> Rooted {
    greedy::grow(problem, |tree, vertex, sink| [tree.joint_at(vertex), nearest(tree, vertex, sink)])
}

/// Takes off each subtree, the farthest first, and joins it by the shortest edge that keeps the
/// budgets, or else misses them by least.
pub fn rejoin(problem: &Problem, mut tree: Rooted) -> Rooted {
    let mut rating = tree.rating(problem);
    for _ in 0..MOST_PASSES {
        let before = rating;
        let mut tops: Vec<usize> = (1..tree.points.len()).collect();
        tops.sort_by_key(|&top| Reverse(tree.distance(0, top)));
        for top in tops {
            let Some(other) = rejoined(problem, &tree, top, rating.0) else { continue };
            let other_rating = other.rating(problem);
            if other_rating < rating {
                (tree, rating) = (other, other_rating);
            }
        }
        if rating == before {
            break;
        }
    }
    tree
}

fn rejoined(problem: &Problem, tree: &Rooted, top: usize, lateness: f64) -> Option<Rooted> {
    // An earlier move may have done away with a Steiner point.
    let old = tree.points[*tree.parents.get(top)?];
    let mut cut = tree.clone();
    cut.parents[top] = top;
    let survey = Survey::new(problem, &cut);
    let shortest_within = |allowed: f64| {
        let joints =
            survey.joined.iter().filter_map(|&at| on_edge(&survey, &cut, at, top, allowed));
        joints.min_by_key(|joint| joint.at.distance(cut.points[top]))
    };
    let joint = match shortest_within(0.0) {
        Some(joint) => joint,
        None => least_late(lateness, shortest_within)?,
    };
    cut.join(top, joint);
    (joint.at != old).then(|| cut.tidied(problem.points.len()))
}

/// What `within` gives for the least lateness, up to `present`, for which it gives anything.
fn least_late(present: f64, within: impl Fn(f64) -> Option<Joint>) -> Option<Joint> {
    let (mut low, mut high) = (0.0, present * (1.0 - PRECISION));
    let Some(mut best) = within(high) else { return within(present) };
    while high - low > present * PRECISION {
        let middle = f64::midpoint(low, high);
        match within(middle) {
            Some(joint) => (best, high) = (joint, middle),
            None => low = middle,
        }
    }
    Some(best)
}

/// The joint nearest to `top`, on the edge above `vertex`, that leaves no sink later than allowed.
/// Beyond the nearest point of the edge both length and delay are worse.
fn on_edge(survey: &Survey, tree: &Rooted, vertex: usize, top: usize, limit: f64) -> Option<Joint> {
    let (start, end) = (tree.points[tree.parents[vertex]], nearest(tree, vertex, top).at);
    let joint = |along: Dbu| Joint { vertex, at: towards(start, end, along) };
    let mut along = start.distance(end);
    // Lateness is concave, so each group forbids one interval, which is passed once.
    while let Some(group) = survey.groups(top, joint(along)).position(|late| late > limit) {
        let fits = |along| survey.groups(top, joint(along)).nth(group) <= Some(limit);
        if !fits(0) {
            return None;
        }
        let mut late = std::mem::take(&mut along);
        while late - along > 1 {
            let middle = along.midpoint(late);
            *(if fits(middle) { &mut along } else { &mut late }) = middle;
        }
    }
    Some(joint(along))
}

fn nearest(tree: &Rooted, vertex: usize, to: usize) -> Joint {
    let [a, b, c] = [tree.parents[vertex], vertex, to].map(|at| tree.points[at]);
    Joint { vertex, at: median(a, b, c) }
}

/// The point at a distance from `start` on a shortest path to `end`.
fn towards(start: Point, end: Point, distance: Dbu) -> Point {
    let x = (end.x - start.x).clamp(-distance, distance);
    start + Point::new(x, (end.y - start.y).signum() * (distance - x.abs()))
}
