//! Shorter paths for no more wire, by sliding segments towards the driver (after Peyer,
//! Zachariasen and Jørgensen).
//!
//! A *run* is a connected set of vertices with one coordinate in common. If its top's parent lies
//! ahead, it can slide that way. Edges that lead ahead shrink, and the sinks beyond them gain twice
//! the distance. A pin, or a vertex with an edge that cannot follow, stays and needs a new edge.

use super::rooted::Rooted;
use crate::geom::{Axis, Dbu};

/// Slides until nothing gains. Neither the tree nor any path from the driver gets longer.
pub fn slide(tree: Rooted, pins: usize) -> Rooted {
    let mut tree = tree.tidied(pins);
    let ways = [(Axis::X, 1), (Axis::Y, 1), (Axis::X, -1), (Axis::Y, -1)];
    let mut idle = 0;
    for (axis, sign) in ways.into_iter().cycle() {
        if slide_runs(&mut tree, pins, axis, sign) {
            (tree, idle) = (tree.tidied(pins), 0);
        } else {
            idle += 1;
        }
        if idle == ways.len() {
            break;
        }
    }
    tree
}

/// What a slide does for each unit of its distance.
#[derive(Clone, Copy)]
struct Effect {
    length: i32,
    /// The number of sinks whose paths shrink.
    gainers: i32,
    /// How far it can go before an edge vanishes.
    reach: Dbu,
}

impl Effect {
    const NONE: Effect = Effect { length: 0, gainers: 0, reach: Dbu::MAX };
    const NEW_EDGE: Effect = Effect { length: 1, ..Effect::NONE };

    fn and(self, other: Effect) -> Effect {
        Effect {
            length: self.length + other.length,
            gainers: self.gainers + other.gainers,
            reach: self.reach.min(other.reach),
        }
    }

    fn beats(self, other: Effect) -> bool {
        (self.length, -self.gainers) < (other.length, -other.gainers)
    }
}

/// The two ways in which a vertex can take part in a slide.
#[derive(Clone, Copy)]
struct Choice {
    /// It moves with all its children in the run, if nothing holds it.
    whole: Option<Effect>,
    /// A copy moves, with those children that gain by it.
    split: Effect,
}

impl Choice {
    fn better_whole(self) -> Option<Effect> {
        self.whole.filter(|whole| whole.beats(self.split))
    }

    fn best(self) -> Effect {
        self.better_whole().unwrap_or(self.split)
    }

    fn add(&mut self, whole: Option<Effect>, split: Effect) {
        self.whole = self.whole.zip(whole).map(|(a, b)| a.and(b));
        self.split = self.split.and(split);
    }
}

/// Slides the best part of every run one way, and returns whether any moved. Runs that slide the
/// same way do not disturb each other.
fn slide_runs(tree: &mut Rooted, pins: usize, axis: Axis, sign: Dbu) -> bool {
    let (upwards, count) = (tree.upwards(), tree.points.len());
    let lead = |at: usize| sign * (tree.points[at][axis] - tree.points[tree.parents[at]][axis]);
    let leads: Vec<Dbu> = (0..count).map(lead).collect();
    let choices = choices(tree, pins, &upwards, &leads);
    // The copy of each vertex that moved, and how far it did.
    let mut moved: Vec<Option<(usize, Dbu)>> = vec![None; count];
    for &vertex in upwards.iter().rev() {
        let (parent, best) = (tree.parents[vertex], choices[vertex].best());
        let slid = match (leads[vertex], moved[parent]) {
            (lead @ ..0, _) => {
                let all = best.and(Effect { length: -1, gainers: 0, reach: -lead });
                all.beats(Effect::NONE).then_some((parent, all.reach))
            }
            (0, above) => above
                .filter(|_| choices[parent].better_whole().is_some() || best.beats(Effect::NONE)),
            (_, above) => {
                tree.parents[vertex] = above.map_or(parent, |(copy, _)| copy);
                None
            }
        };
        if let Some((anchor, distance)) = slid {
            let mut point = tree.points[vertex];
            point[axis] += sign * distance;
            tree.parents[vertex] = tree.add(point, anchor);
            moved[vertex] = Some((tree.parents[vertex], distance));
        }
    }
    tree.points.len() > count
}

/// `leads` tells how far each vertex lies ahead of its parent.
fn choices(tree: &Rooted, pins: usize, upwards: &[usize], leads: &[Dbu]) -> Vec<Choice> {
    let alone =
        |at| Choice { whole: (at >= pins).then_some(Effect::NONE), split: Effect::NEW_EDGE };
    let mut choices: Vec<Choice> = (0..leads.len()).map(alone).collect();
    let mut sinks: Vec<i32> = (0..leads.len()).map(|at| i32::from(at < pins)).collect();
    for &vertex in upwards {
        let (parent, best) = (tree.parents[vertex], choices[vertex].best());
        sinks[parent] += sinks[vertex];
        match leads[vertex] {
            ..0 => choices[parent].add(None, Effect::NONE),
            0 if best.beats(Effect::NONE) => choices[parent].add(Some(best), best),
            0 => choices[parent].add(Some(best), Effect::NONE),
            reach => {
                let shrunk = Effect { length: -1, gainers: sinks[vertex], reach };
                choices[parent].add(Some(shrunk), shrunk);
            }
        }
    }
    choices
}
