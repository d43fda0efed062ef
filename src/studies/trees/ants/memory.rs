//! What the colony learns from one cycle to the next: scent, and the synergy between its ants.

use crate::reach::trees::Field;
use crate::steiner::{Step, Tree};
use crate::timing::trees::Problem;

/// The share of the scent that a cycle leaves: 1 − ρ.
const LASTING: f64 = 0.8;
/// No scent falls below this, so no choice is ruled out.
const FAINTEST: f64 = 0.02;
/// A deposit falls with this power of the tree's length.
const ELITISM: i32 = 100;
/// And with this power of one plus its breaches, as a share of its greatest delay: the λ of the method.
const STRICTNESS: i32 = 60;
/// What a sink that is late in all trees of a cycle loses of its synergy, and one in time gains.
const LOSS: f64 = 0.04;
const GAIN: f64 = 0.06;

/// What the ants heed. The published baselines differ from the method in this alone.
#[derive(Clone, Copy)]
pub struct Habits {
    /// The synergy between two ants at first, and at most: from 0 to 1.
    pub synergy: f64,
    /// Whether late trees leave a weaker scent and lower the synergy. If not, they are abandoned.
    pub has_feedback: bool,
}

impl Habits {
    pub const FULL: Habits = Habits { synergy: 1.0, has_feedback: true };
}

/// What a group of ants has built.
pub struct Trip {
    pub tree: Tree,
    pub steps: Vec<Step>,
    /// For each ant that walked: its pin, and the vertex at which it met the others.
    pub ends: Vec<(usize, usize)>,
    pub length: i64,
    /// By pin.
    pub delays: Vec<f64>,
    /// The most by which a budget is missed, or zero.
    pub lateness: f64,
}

pub struct Memory {
    habits: Habits,
    /// By edge.
    steps: Vec<f64>,
    /// By ant and vertex.
    ends: Vec<Vec<f64>>,
    /// By ant and mate.
    synergy: Vec<Vec<f64>>,
}

impl Memory {
    pub fn new(field: &Field, habits: Habits) -> Memory {
        let (pins, vertices) = (field.pins.len(), field.grid.vertices());
        Memory {
            habits,
            steps: vec![1.0; 2 * vertices],
            ends: vec![vec![1.0; vertices]; pins],
            synergy: vec![vec![habits.synergy; pins]; pins],
        }
    }

    pub fn scent_of_step(&self, step: Step) -> f64 {
        self.steps[step.edge()]
    }

    pub fn scent_of_end(&self, ant: usize, vertex: usize) -> f64 {
        self.ends[ant][vertex]
    }

    pub fn synergy(&self, ant: usize, mate: usize) -> f64 {
        self.synergy[ant][mate]
    }

    pub fn learn(&mut self, problem: &Problem, trips: &[Trip]) {
        let shortest = trips.iter().map(|trip| trip.length).min().unwrap_or(0);
        let merits = Vec::from_iter(trips.iter().map(|trip| self.merit(problem, trip, shortest)));
        let total: f64 = merits.iter().sum();
        if total > 0.0 {
            let scents = self.ends.iter_mut().flatten().chain(&mut self.steps);
            scents.for_each(|scent| *scent = (*scent * LASTING).max(FAINTEST));
            trips.iter().zip(merits).for_each(|(trip, merit)| self.deposit(trip, merit / total));
        }
        if self.habits.has_feedback {
            self.feed_back(problem, trips);
        }
    }

    fn merit(&self, problem: &Problem, trip: &Trip, shortest: i64) -> f64 {
        let merit = (shortest.max(1) as f64 / trip.length.max(1) as f64).powi(ELITISM);
        if trip.lateness == 0.0 || !self.habits.has_feedback {
            return if trip.lateness == 0.0 { merit } else { 0.0 };
        }
        let sinks = trip.delays.iter().zip(&problem.budgets).skip(1);
        let breaches: f64 = sinks.map(|(delay, budget)| (delay - budget).max(0.0)).sum();
        merit * (1.0 + breaches / trip.delays.iter().copied().fold(0.0, f64::max)).powi(-STRICTNESS)
    }

    fn deposit(&mut self, trip: &Trip, amount: f64) {
        trip.steps.iter().for_each(|step| self.steps[step.edge()] += amount);
        trip.ends.iter().for_each(|&(ant, vertex)| self.ends[ant][vertex] += amount);
    }

    /// A late sink merges less with others, and they with it, since their load would slow it.
    fn feed_back(&mut self, problem: &Problem, trips: &[Trip]) {
        let change = |pin: usize| {
            let late = trips.iter().filter(|it| pin > 0 && it.delays[pin] > problem.budgets[pin]);
            let share = late.count() as f64 / trips.len() as f64;
            GAIN * (1.0 - share) - LOSS * share
        };
        let changes = Vec::from_iter((0..self.synergy.len()).map(change));
        for (row, own) in self.synergy.iter_mut().zip(&changes) {
            for (synergy, mates) in row.iter_mut().zip(&changes) {
                *synergy = (*synergy + (own + mates) / 2.0).clamp(0.0, self.habits.synergy);
            }
        }
    }
}
