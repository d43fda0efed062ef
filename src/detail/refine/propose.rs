//! Searching for what could take the place of a branch, or of a junction.

use std::ops::Range;

use super::swap::Swap;
use crate::detail::Sway;
use crate::detail::net::{Branch, Connector, Item, Joint, Limits, Part, Sides, Tree, distance};
use crate::detail::tuning::{GAINS_PER_VIA, MOST_BRANCHES, REFINE_VIAS};
use crate::geom::{Dbu, Rect};
use crate::search::Cost;

/// What is taken out at a time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    Branches,
    /// Branches, and then junctions.
    Junctions,
}

pub struct Proposer<'a> {
    pub connector: Connector<'a>,
    pub tree: &'a Tree,
    pub sides: &'a Sides,
    pub sway: Sway,
}

impl Proposer<'_> {
    /// The swaps that would gain, of `branches` or of the junctions whose first branch is one of them.
    pub fn swaps(mut self, branches: Range<usize>, depth: Depth) -> Vec<Swap> {
        if depth == Depth::Branches {
            return branches.filter_map(|index| self.for_branch(index)).collect();
        }
        let joints = self.tree.joints();
        let junctions = joints.chunk_by(|a, b| a.0 == b.0).filter(|meeting| {
            (2..=MOST_BRANCHES).contains(&meeting.len()) && branches.contains(&meeting[0].1)
        });
        junctions.filter_map(|meeting| self.for_junction(meeting)).collect()
    }

    /// Only a path from or to what has come since the branch was proven can be cheaper.
    fn for_branch(&mut self, index: usize) -> Option<Swap> {
        let branch = &self.tree.branches[index];
        if branch.age.proven == self.tree.clock {
            return None;
        }
        let bound = self.connector.cost(branch);
        let window = self.sides.bounds(index).grown((bound / 2) as Dbu);
        let mut parts = [0, 1].map(|end| self.sides.past(index, end, window).items);
        parts.sort_by_key(Vec::len);
        let ([mut small, mut large], limits) = (parts, self.limits(bound));
        let is_young = |item: &Item| branch.age.proven == 0 || item.born > branch.age.proven;
        let young = Vec::from_iter(small.extract_if(.., |item| is_young(item)));
        let path = self.connector.path([&large, &young], limits, Some(branch)).or_else(|_| {
            large.retain(is_young);
            self.connector.path([&large, &small], limits, Some(branch))
        });
        let path = path.ok()?;
        Some(Swap { gain: bound - path.cost, old: vec![index], new: vec![path.into()] })
    }

    fn for_junction(&mut self, meeting: &[(Joint, usize, usize)]) -> Option<Swap> {
        let pins = self.connector.pen.pins;
        let hub = match meeting[0].0 {
            // Fixed wiring joins more to this pin than the branches that meet here.
            Joint::Pin(pin) if pins.iter().filter(|it| it.group == pins[pin].group).count() > 1 => {
                return None;
            }
            Joint::Pin(pin) => Some(Part { items: vec![Item::pin(pins, pin)] }),
            Joint::Node(_) => None,
        };
        let (old, tree) = (Vec::from_iter(meeting.iter().map(|&(_, index, _)| index)), self.tree);
        let branches = || old.iter().map(|&index| &tree.branches[index]);
        let bound: Cost = branches().map(|branch| self.connector.cost(branch)).sum();
        let bounds = Rect::around(old.iter().map(|&index| self.sides.bounds(index)))?;
        let window = bounds.grown((bound / 4) as Dbu);
        let sides = meeting.iter().map(|&(_, index, end)| self.sides.past(index, 1 - end, window));
        let (parts, mut new) = (sides.chain(hub).collect(), Vec::new());
        branches().for_each(|branch| self.connector.lift_cuts(branch));
        let gain = self.join(parts, bound, &mut new);
        new.iter().for_each(|branch| self.connector.lift_cuts(branch));
        branches().for_each(|branch| self.connector.place_cuts(branch));
        Some(Swap { gain: gain?, old, new })
    }

    /// Adds to `new` branches that join `parts`, nearest first. Returns what is left of `bound`.
    fn join(
        &mut self,
        mut parts: Vec<Part>,
        mut bound: Cost,
        new: &mut Vec<Branch>,
    ) -> Option<Cost> {
        let mut main = Part::take_largest(&mut parts);
        while let Some(nearest) =
            (0..parts.len()).min_by_key(|&index| distance(&main.items, &parts[index].items))
        {
            let (part, limits) = (parts.swap_remove(nearest), self.limits(bound));
            let path = self.connector.path([&main.items, &part.items], limits, None).ok()?;
            bound -= path.cost;
            new.push(self.connector.graft(&mut main, part, path));
        }
        Some(bound)
    }

    fn limits(&self, bound: Cost) -> Limits {
        let costs = &self.connector.costs;
        // Tolls count as a detour.
        let detour = REFINE_VIAS * costs.via + if self.sway == Sway::Full { bound } else { 0 };
        let bound = bound.saturating_sub(costs.via / GAINS_PER_VIA);
        Limits { reach: bound, bound, detour, least: bound }
    }
}
