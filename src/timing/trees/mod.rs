//! Trees that trade length for delay from a driver, under Elmore's model.

mod bounded_elmore;
mod bounded_path;
mod branch_and_bound;
mod exchange;
mod greedy;
mod joint;
pub mod non_hanan;
mod overlaps;
pub mod prim_dijkstra;
mod problem;
mod rooted;
mod sliding;
#[cfg(test)]
mod tests;

pub use problem::Problem;
pub use rooted::Rooted;

use crate::geom::Point;
use crate::steiner;
use crate::steiner::Tree;

/// The ways that know no obstacles. [`crate::TreeMethod`] says what each gives.
#[derive(Clone, Copy, Debug)]
pub enum Method {
    Shortest,
    BoundedPath(f64),
    BoundedElmore(f64),
    Greedy,
    BranchAndBound,
    NonHanan,
    PrimDijkstra(f64),
}

/// What is tried when the shortest tree is late, each with the most pins for which it is quick.
const CANDIDATES: [(Method, usize); 12] = [
    (Method::BoundedElmore(8.0), usize::MAX),
    (Method::BoundedElmore(2.0), usize::MAX),
    (Method::PrimDijkstra(0.1), 1000),
    (Method::PrimDijkstra(1.0), 150),
    (Method::PrimDijkstra(0.02), 60),
    (Method::PrimDijkstra(0.4), 60),
    (Method::BoundedPath(1.5), 150),
    (Method::BoundedPath(1.15), 60),
    (Method::BoundedElmore(0.5), 40),
    (Method::Greedy, 20),
    (Method::NonHanan, 12),
    (Method::BranchAndBound, 5),
];

/// The most pins for which the best candidate's branches are then joined anew.
const MOST_PINS_TO_REJOIN: usize = 20;

impl Problem {
    /// The Elmore delay at each of `points`, the driver's own resistance included.
    pub fn delays(&self, tree: &Tree) -> Vec<f64> {
        let mut delays = Rooted::from(tree).delays(self);
        delays.truncate(self.points.len());
        delays
    }

    /// The length of wire between the driver and each of `points`.
    pub fn path_lengths(&self, tree: &Tree) -> Vec<i64> {
        let mut paths = Rooted::from(tree).paths();
        paths.truncate(self.points.len());
        paths
    }

    /// The most by which a sink exceeds its budget; not positive if all are met.
    pub fn lateness(&self, tree: &Tree) -> f64 {
        Rooted::from(tree).lateness(self)
    }
}

/// [`Method::BranchAndBound`] takes exponential time, the other greedy methods cubic time or more.
pub fn build(problem: &Problem, method: Method) -> Tree {
    if problem.points.len() <= 2 {
        return steiner::tree(&problem.points);
    }
    construct(problem, method, || shortest(&problem.points)).into_tree(problem.points.len())
}

/// The shortest candidate that meets every budget, or else the one that misses by least.
pub fn shortest_meeting_budget(problem: &Problem) -> Tree {
    let pins = problem.points.len();
    if pins <= 2 {
        return steiner::tree(&problem.points);
    }
    let shortest = shortest(&problem.points);
    if shortest.lateness(problem) <= 0.0 {
        return shortest.into_tree(pins);
    }
    let mut best = (shortest.rating(problem), shortest.clone());
    for (method, _) in CANDIDATES.into_iter().filter(|&(_, most)| pins <= most) {
        let tree = construct(problem, method, || shortest.clone());
        let rating = tree.rating(problem);
        if rating < best.0 {
            best = (rating, tree);
        }
    }
    match pins {
        ..=MOST_PINS_TO_REJOIN => non_hanan::rejoin(problem, best.1).into_tree(pins),
        _ => best.1.into_tree(pins),
    }
}

fn construct(problem: &Problem, method: Method, shortest: impl FnOnce() -> Rooted) -> Rooted {
    let pins = &problem.points;
    let steinerised = |spanning| sliding::slide(overlaps::merge(spanning), pins.len());
    match method {
        Method::Shortest => shortest(),
        Method::BoundedPath(stretch) => steinerised(bounded_path::tree(pins, stretch)),
        Method::BoundedElmore(epsilon) => bounded_elmore::tree(problem, &shortest(), epsilon),
        Method::Greedy => greedy::tree(problem),
        Method::BranchAndBound => branch_and_bound::tree(problem),
        Method::NonHanan => non_hanan::rejoin(problem, non_hanan::grow(problem)),
        Method::PrimDijkstra(alpha) => {
            steinerised(prim_dijkstra::improve(prim_dijkstra::grow(pins, alpha), alpha))
        }
    }
}

fn shortest(pins: &[Point]) -> Rooted {
    sliding::slide(Rooted::from(&steiner::tree(pins)), pins.len())
}
