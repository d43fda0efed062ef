//! The ways to build a tree, what each takes, and where it is built.

use std::ops::RangeInclusive;

use super::read::{FARTHEST, LARGEST, units};
use crate::geom::Rect;
use crate::reach::trees::{Field, length_limited};
use crate::steiner::Tree;
use crate::studies::trees::ants::{self, Habits};
use crate::studies::trees::octilinear::{Front, unfolded};
use crate::timing::trees::{self, Method, Problem};

/// Beyond these a method could take more than seconds.
pub const MOST_OBSTACLES: usize = 100;
const MOST_ANTS: usize = 50;

/// A way to build a tree.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum TreeMethod {
    /// Least length, and then short paths from the driver. It avoids obstacles.
    Shortest,
    /// No path is longer than this many times its sink's distance. At least 1.
    BoundedPath(f64),
    /// For this positive ε, no path is longer than 1 + ε times its sink's distance, and the
    /// capacitance is at most 1 + 2/ε times that of the shortest tree.
    BoundedElmore(f64),
    /// A spanning tree, grown by the edge that leaves the latest sink least late.
    Greedy,
    /// The spanning tree whose latest sink is least late.
    BranchAndBound,
    /// A short tree within the budgets, which may branch off the Hanan grid.
    NonHanan,
    /// Between a shortest spanning tree (0) and a tree of shortest paths (1).
    PrimDijkstra(f64),
    /// A short tree in which no connected piece over obstacles has more than so many microns.
    LengthLimited(f64),
    /// A short tree around obstacles and within the budgets, which ants search for.
    AntColony,
    /// A tree with wires at 45° too. Of those on the front of length against radius that are at
    /// most this many times as long as the shortest, it is the least late.
    Octilinear(f64),
}

/// What a method gives.
pub enum Built {
    Rectilinear(Tree),
    /// The front, and the place on it of the tree that was chosen.
    Octilinear(Front, usize),
}

impl Built {
    /// A tree whose rectilinear lengths and delays are those of the one that was built.
    pub fn measured(&self) -> Tree {
        match self {
            Built::Rectilinear(tree) => tree.clone(),
            Built::Octilinear(front, chosen) => unfolded(&front.trees[*chosen].tree),
        }
    }
}

impl TreeMethod {
    /// The name of its parameter, the value, and the values that it may have.
    pub(super) fn parameter(self) -> Option<(&'static str, f64, RangeInclusive<f64>)> {
        Some(match self {
            Self::BoundedPath(stretch) | Self::Octilinear(stretch) => {
                ("stretch", stretch, 1.0..=LARGEST)
            }
            Self::BoundedElmore(epsilon) => ("epsilon", epsilon, 1e-6..=LARGEST),
            Self::PrimDijkstra(alpha) => ("alpha", alpha, 0.0..=1.0),
            Self::LengthLimited(reach) => ("reach", reach, 0.0..=20.0 * FARTHEST),
            _ => return None,
        })
    }

    pub(super) fn avoids_obstacles(self) -> bool {
        matches!(self, Self::Shortest | Self::LengthLimited(_) | Self::AntColony)
    }
}

/// Beyond these a method could take more than seconds.
pub fn most_pins(method: Option<TreeMethod>, has_obstacles: bool) -> usize {
    match method {
        Some(TreeMethod::BranchAndBound) => 9,
        Some(TreeMethod::AntColony) => MOST_ANTS,
        Some(TreeMethod::Octilinear(_)) => 100,
        Some(TreeMethod::Greedy | TreeMethod::NonHanan | TreeMethod::LengthLimited(_)) => 200,
        _ if has_obstacles => 200,
        _ => 1000,
    }
}

/// The error is the number of a pin that the obstacles wall in.
pub fn build(
    problem: &Problem,
    obstacles: &[Rect],
    method: Option<TreeMethod>,
    seed: u64,
) -> Result<Built, usize> {
    let field = |reach: f64| Field::new(&problem.points, obstacles, units(reach).into());
    let plain = |method: Method| trees::build(problem, method);
    Ok(Built::Rectilinear(match method {
        None if obstacles.is_empty() => trees::shortest_meeting_budget(problem),
        None => shortest_in_time(problem, &field(0.0), seed)?,
        Some(TreeMethod::Shortest) if obstacles.is_empty() => plain(Method::Shortest),
        Some(TreeMethod::Shortest) => length_limited(&field(0.0))?,
        Some(TreeMethod::BoundedPath(stretch)) => plain(Method::BoundedPath(stretch)),
        Some(TreeMethod::BoundedElmore(epsilon)) => plain(Method::BoundedElmore(epsilon)),
        Some(TreeMethod::Greedy) => plain(Method::Greedy),
        Some(TreeMethod::BranchAndBound) => plain(Method::BranchAndBound),
        Some(TreeMethod::NonHanan) => plain(Method::NonHanan),
        Some(TreeMethod::PrimDijkstra(alpha)) => plain(Method::PrimDijkstra(alpha)),
        Some(TreeMethod::LengthLimited(reach)) => length_limited(&field(reach))?,
        Some(TreeMethod::AntColony) => ants::tree(problem, &field(0.0), Habits::FULL, seed)?,
        Some(TreeMethod::Octilinear(stretch)) => {
            let front = Front::new(problem, seed);
            let chosen = front.pick(stretch);
            return Ok(Built::Octilinear(front, chosen));
        }
    }))
}

/// The shortest tree around the obstacles, unless it is late and the ants find one that is less so.
fn shortest_in_time(problem: &Problem, field: &Field, seed: u64) -> Result<Tree, usize> {
    let shortest = length_limited(field)?;
    let lateness = problem.lateness(&shortest);
    if lateness <= 0.0 || problem.points.len() > MOST_ANTS {
        return Ok(shortest);
    }
    let other = ants::tree(problem, field, Habits::FULL, seed)?;
    Ok(if problem.lateness(&other) < lateness { other } else { shortest })
}
