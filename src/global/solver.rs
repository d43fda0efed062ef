//! The searches for one net, with a set of their scratch memory for each thread.
//! They see resources only through a toll.

use super::maze::Maze;
use super::pattern::Patterns;
use crate::base::PerThread;

#[derive(Default)]
pub struct Solver {
    pub patterns: Patterns,
    pub maze: Maze,
}

pub type Solvers = PerThread<Solver>;
