//! How late a tree would be if a loose part were joined to it, in time linear in its depth.

use super::Problem;
use super::rooted::Rooted;
use crate::geom::Point;

/// A place on some shortest path between `vertex` and its parent.
#[derive(Clone, Copy)]
pub struct Joint {
    pub vertex: usize,
    pub at: Point,
}

impl Rooted {
    pub fn joint_at(&self, vertex: usize) -> Joint {
        Joint { vertex, at: self.points[vertex] }
    }

    /// Hangs the loose part with this `top` from a joint.
    pub fn join(&mut self, top: usize, Joint { vertex, at }: Joint) {
        let parent = self.parents[vertex];
        self.parents[top] = if at == self.points[vertex] {
            vertex
        } else if at == self.points[parent] {
            parent
        } else {
            self.parents[vertex] = self.add(at, parent);
            self.parents[vertex]
        };
    }
}

/// The timing of a tree and of its loose parts.
pub struct Survey<'a> {
    problem: &'a Problem,
    tree: &'a Rooted,
    /// The vertices that are joined to the driver.
    pub joined: Vec<usize>,
    below: Vec<f64>,
    delays: Vec<f64>,
    /// From the driver's source to each joined vertex; infinite for the others.
    resistances: Vec<f64>,
    /// The greatest lateness in each subtree.
    worst: Vec<f64>,
}

impl<'a> Survey<'a> {
    pub fn new(problem: &'a Problem, tree: &'a Rooted) -> Survey<'a> {
        let upwards = tree.upwards();
        let below = tree.capacitances(problem, &upwards);
        let delays = tree.delays_under(problem, &upwards, &below);
        let mut worst = vec![f64::NEG_INFINITY; below.len()];
        for sink in 1..problem.points.len() {
            worst[sink] = delays[sink] - problem.budgets[sink];
        }
        for &vertex in &upwards {
            worst[tree.parents[vertex]] = worst[tree.parents[vertex]].max(worst[vertex]);
        }
        let mut resistances = vec![f64::INFINITY; below.len()];
        resistances[0] = problem.driver_resistance;
        for &vertex in upwards.iter().rev() {
            resistances[vertex] =
                resistances[tree.parents[vertex]] + problem.resistance * tree.edge(vertex) as f64;
        }
        let joined = (0..below.len()).filter(|&at| resistances[at].is_finite()).collect();
        Survey { problem, tree, joined, below, delays, resistances, worst }
    }

    /// The tops of the loose parts.
    pub fn loose(&self) -> impl Iterator<Item = usize> {
        (1..self.problem.points.len()).filter(|&pin| self.tree.parents[pin] == pin)
    }

    /// The lateness, after joining `top`, of groups of sinks among which is the latest. Each is
    /// concave in the joint's place, from the parent to where the edge comes nearest to `top`.
    pub fn groups(&self, top: usize, Joint { vertex, at }: Joint) -> impl Iterator<Item = f64> {
        let (problem, tree, parent) = (self.problem, self.tree, self.tree.parents[vertex]);
        let [before, after, branch] =
            [parent, vertex, top].map(|end| f64::from(at.distance(tree.points[end])));
        let added = problem.capacitance * branch + self.below[top];
        let resistance = self.resistances[parent] + problem.resistance * before;
        let onward = problem.capacitance * after + self.below[vertex];
        let delay = self.delays[parent] + problem.wire_delay(before, onward) + added * resistance;
        let own = delay + problem.wire_delay(branch, self.below[top]) + self.worst[top];
        let above =
            tree.lineage(parent).map(move |at| self.worst[at] + added * self.resistances[at]);
        [own, self.worst[vertex] + added * resistance].into_iter().chain(above)
    }

    pub fn lateness(&self, top: usize, joint: Joint) -> f64 {
        self.groups(top, joint).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The offer that leaves the tree least late, and of those the shortest.
    pub fn best(&self, offers: impl Iterator<Item = (usize, Joint)>) -> Option<(usize, Joint)> {
        let (mut least, mut best) = ((f64::INFINITY, 0), None);
        for (top, joint) in offers {
            if self.groups(top, joint).any(|lateness| lateness > least.0) {
                continue;
            }
            let rating = (self.lateness(top, joint), joint.at.distance(self.tree.points[top]));
            if best.is_none() || rating < least {
                (least, best) = (rating, Some((top, joint)));
            }
        }
        best
    }
}
