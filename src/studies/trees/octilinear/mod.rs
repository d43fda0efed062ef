//! Trees whose wires may also run at 45°.

mod particle;
pub mod plane;
mod shapes;
mod swarm;
#[cfg(test)]
mod tests;
mod wires;

pub use wires::unfolded;

use indexmap::IndexSet;

use crate::geom::Point;
use crate::steiner::Tree;
use crate::timing::trees::Problem;
use particle::Particle;

/// A tree on the front, measured as it is drawn.
pub struct Candidate {
    /// Its edges are straight.
    pub tree: Tree,
    pub length: i64,
    /// The longest path from the driver.
    pub radius: i64,
    pub bends: usize,
    /// The greatest of a sink.
    pub delay: f64,
    /// The most by which a budget is missed, or zero.
    lateness: f64,
}

/// The trees of which none is both shorter than another and smaller in radius.
pub struct Front {
    /// The shortest comes first.
    pub trees: Vec<Candidate>,
}

impl Candidate {
    fn new(problem: &Problem, tree: Tree) -> Candidate {
        let line = unfolded(&tree);
        Candidate {
            length: line.length(),
            radius: problem.path_lengths(&line).into_iter().max().unwrap_or(0),
            bends: wires::count_bends(&tree),
            delay: problem.delays(&line).into_iter().fold(0.0, f64::max),
            lateness: problem.lateness(&line).max(0.0),
            tree,
        }
    }
}

impl Front {
    pub fn new(problem: &Problem, seed: u64) -> Front {
        let (pins, found) = (&problem.points, swarm::front(&places(&problem.points), seed));
        let mut trees =
            Vec::from_iter(found.iter().map(|it| Candidate::new(problem, draw(pins, it))));
        trees.sort_by_key(|it| (it.length, it.radius, it.bends));
        trees.dedup_by(|later, kept| later.radius >= kept.radius);
        Front { trees }
    }

    /// Of the trees that are at most `stretch` times as long as the first: the place of the shortest
    /// that meets the budgets, or else of the least late.
    pub fn pick(&self, stretch: f64) -> usize {
        let longest = stretch * self.trees[0].length as f64;
        let allowed = self.trees.iter().take_while(|it| it.length as f64 <= longest).enumerate();
        allowed.min_by(|(_, a), (_, b)| a.lateness.total_cmp(&b.lateness)).map_or(0, |it| it.0)
    }
}

/// A short tree of straight edges, with no search: the shortest spanning tree in its best shapes.
pub fn short_tree(pins: &[Point]) -> Tree {
    draw(pins, &Particle::grown(&places(pins), 0.0))
}

fn places(pins: &[Point]) -> Vec<Point> {
    IndexSet::<Point>::from_iter(pins.iter().copied()).into_iter().collect()
}

fn draw(pins: &[Point], particle: &Particle) -> Tree {
    wires::draw(pins, &particle.tree, &particle.shapes.bends)
}
