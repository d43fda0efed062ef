//! The spanning tree whose latest sink is least late (Boese, Kahng, McCoy and Robins).

use super::joint::Survey;
use super::rooted::Rooted;
use super::{Problem, greedy};

pub fn tree(problem: &Problem) -> Rooted {
    let (tree, best) = (Rooted::unjoined(&problem.points), greedy::tree(problem));
    let pins = 0..problem.points.len();
    let least_delay = |sink: usize| {
        let edges = pins.clone().filter(|&pin| pin != sink).map(|pin| tree.distance(pin, sink));
        let wire = problem.capacitance * edges.min().unwrap_or(0) as f64;
        problem.driver_resistance * (problem.loads[sink] + wire)
    };
    let tolls = pins.clone().map(least_delay).collect();
    let least = best.lateness(problem);
    let mut search = Search { problem, tolls, tree, order: vec![0], least, best };
    search.extend(0, 0);
    search.best
}

struct Search<'a> {
    problem: &'a Problem,
    /// The least that joining each sink delays all the others.
    tolls: Vec<f64>,
    tree: Rooted,
    /// The joined pins, breadth first and with siblings ascending, so no tree is met twice.
    order: Vec<usize>,
    least: f64,
    best: Rooted,
}

impl Search<'_> {
    /// Tries each next edge, given that the last went from `order[first]` to `newest`.
    fn extend(&mut self, first: usize, newest: usize) {
        for (bound, place, sink) in self.branches(first, newest) {
            if bound >= self.least {
                break;
            }
            self.tree.parents[sink] = self.order[place];
            self.order.push(sink);
            if self.order.len() == self.tree.points.len() {
                (self.least, self.best) = (bound, self.tree.clone());
            } else {
                self.extend(place, sink);
            }
            self.order.pop();
            self.tree.parents[sink] = sink;
        }
    }

    /// A lower bound, the parent's place in the order and the sink for each edge, best first.
    fn branches(&self, first: usize, newest: usize) -> Vec<(f64, usize, usize)> {
        let survey = Survey::new(self.problem, &self.tree);
        let mut branches = Vec::new();
        for sink in survey.loose() {
            let rest: f64 = survey.loose().filter(|&at| at != sink).map(|at| self.tolls[at]).sum();
            for place in first + usize::from(sink < newest)..self.order.len() {
                let lateness = survey.lateness(sink, self.tree.joint_at(self.order[place]));
                branches.push((lateness + rest, place, sink));
            }
        }
        branches.sort_by(|a, b| a.0.total_cmp(&b.0));
        branches
    }
}
