//! Trees around obstacles under delay budgets, by an ant colony with synergy and feedback.

mod group;
mod memory;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use crate::reach::trees::{Field, Forest};
use crate::steiner::Tree;
use crate::timing::trees::Problem;
use group::{Group, Land};
pub use memory::Habits;
use memory::{Memory, Trip};

const CYCLES: usize = 50;
const GROUPS: usize = 20;

/// The shortest tree that the ants find within the budgets, or else the least late. Its edges are
/// straight, and keep off the field's obstacles. If a pin is walled in, its number is the error.
pub fn tree(problem: &Problem, field: &Field, habits: Habits, seed: u64) -> Result<Tree, usize> {
    let (land, mut random) = (Land::new(field)?, Rng::with_seed(seed));
    let mut memory = Memory::new(field, habits);
    let mut best = trip(problem, Group::new(&land, &memory), &mut random);
    for _ in 0..CYCLES {
        let trips = (0..GROUPS).map(|_| trip(problem, Group::new(&land, &memory), &mut random));
        let trips = Vec::from_iter(trips);
        memory.learn(problem, &trips);
        for trip in trips {
            if (trip.lateness, trip.length) < (best.lateness, best.length) {
                best = trip;
            }
        }
    }
    Ok(best.tree)
}

fn trip(problem: &Problem, mut group: Group, random: &mut Rng) -> Trip {
    let ends = Vec::from_iter(std::iter::from_fn(|| group.send_next(random)));
    let forest: &Forest = &group.forest;
    let (tree, steps) = (forest.tree(), forest.walk(forest.field.pins[0], |_| true));
    let delays = problem.delays(&tree);
    let breaches = delays.iter().zip(&problem.budgets).skip(1).map(|(delay, most)| delay - most);
    let lateness = breaches.fold(0.0, f64::max);
    Trip { tree, steps, ends, length: forest.length, delays, lateness }
}
