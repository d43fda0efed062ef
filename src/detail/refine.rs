//! Making a legal route cheaper.
//!
//! Negotiation leaves detours around conflicts that have since gone, and a tree built pin by pin
//! is seldom the best. So each branch in turn, or all that meet at a junction, is taken out, and
//! the parts are joined anew through free space if that costs less.

use smallvec::SmallVec;

use super::net::{Branch, Connector, Item, Joint, Limits, Metal, Part, Sides, Tree, distance};
use super::tuning::{MOST_BRANCHES, REFINE_VIAS, SWEEPS};
use super::{Origin, Route, Router};
use crate::design::{NetId, Wiring};
use crate::geom::{Dbu, Rect};
use crate::search::{Cost, Search};

/// How hard to try for less wire and fewer vias. It has no bearing on violations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Stop as soon as the design is clean.
    Fast,
    /// Then try each branch anew.
    #[default]
    Normal,
    /// Try each branch and each junction anew, three times.
    Best,
}

/// What is taken out at a time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    Branches,
    /// Branches, and then junctions.
    Junctions,
}

struct Refiner<'a, 'b> {
    connector: &'a mut Connector<'b>,
    tree: &'a mut Tree,
    sides: Sides,
}

impl Router<'_> {
    /// Returns the net's old wiring if it found better, and no more than `allowance` longer.
    pub fn refine(
        &self,
        net: NetId,
        route: &mut Route,
        (depth, allowance): (Depth, i64),
        search: &mut Search,
    ) -> Option<Wiring> {
        if !route.is_whole || route.origin != Origin::New {
            return None;
        }
        let change = |connector: &mut Connector, old: &Tree, tree: &mut Tree| {
            let mut refiner = Refiner::new(connector, tree);
            refiner.replace_all_branches();
            if depth == Depth::Junctions {
                refiner.replace_junctions();
            }
            tree != old && !self.is_dearer(connector, old, tree)
        };
        // The search does not see patches, so they may have made the new tree illegal.
        let is_better = |old: &Metal, new: &Metal| {
            new.wiring.length() - old.wiring.length() <= allowance
                && !self.adds_clash(net, old, new)
        };
        self.attempt(net, route, (self.costs, search), change, is_better)
    }

    /// Whether the net's tolls rate its `new` tree worse than the `old`.
    fn is_dearer(&self, connector: &mut Connector, old: &Tree, new: &Tree) -> bool {
        let tolls = self.wishes[connector.net.index()].tolls.as_ref();
        let Some(rating) = tolls.and_then(|tolls| tolls.rating.as_ref()) else { return false };
        let [before, after] = [old, new].map(|tree| {
            let cost = tree.branches.iter().map(|it| f64::from(connector.cost(it))).sum();
            rating(connector.pen, tree, cost)
        });
        after > before
    }

    fn adds_clash(&self, net: NetId, old: &Metal, new: &Metal) -> bool {
        let mut clashes = false;
        for piece in new.pieces.iter().filter(|piece| !old.pieces.contains(piece)) {
            self.space.clashes(net, piece, |_, _| clashes = true);
        }
        clashes
    }
}

impl<'a, 'b> Refiner<'a, 'b> {
    fn new(connector: &'a mut Connector<'b>, tree: &'a mut Tree) -> Self {
        connector.note_ports(&tree.branches);
        let sides = Sides::new(&connector.pen.space.grid, connector.pen.pins, tree);
        Refiner { connector, tree, sides }
    }

    /// Tries each branch, and then those that this has made or changed.
    fn replace_all_branches(&mut self) {
        let mut tried = Vec::new();
        for _ in 0..SWEEPS {
            let is_new = |branch: &&Branch| tried.binary_search(*branch).is_err();
            let untried: Vec<_> = self.tree.branches.iter().filter(is_new).cloned().collect();
            if !self.replace_branches(&untried) {
                return;
            }
            tried.extend(untried);
            tried.sort_unstable();
        }
    }

    /// Tries each of `branches` that the tree still has. Returns whether any was replaced.
    fn replace_branches(&mut self, branches: &[Branch]) -> bool {
        let mut has_gained = false;
        for (place, branch) in branches.iter().enumerate() {
            let now = &self.tree.branches;
            let index = (now.get(place) == Some(branch)).then_some(place);
            let Some(index) = index.or_else(|| now.iter().position(|other| other == branch)) else {
                continue;
            };
            let bound = self.connector.cost(branch);
            let window = self.sides.bounds(index).grown((bound / 2) as Dbu);
            let mut parts = [0, 1].map(|end| self.sides.past(index, end, window));
            parts.sort_by_key(|part| part.items.len());
            let [part, mut main] = parts;
            let limits = self.limits(bound);
            if let Ok(path) = self.connector.path([&main, &part], limits, Some(branch)) {
                let better = self.connector.graft(&mut main, part, path);
                self.swap(&[index], [better]);
                has_gained = true;
            }
        }
        has_gained
    }

    fn replace_junctions(&mut self) {
        let joints = self.tree.joints();
        let junctions = joints
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|meeting| (2..=MOST_BRANCHES).contains(&meeting.len()));
        let mut now = joints.clone();
        for joint in junctions.map(|meeting| meeting[0].0) {
            let meeting = now[now.partition_point(|other| other.0 < joint)..]
                .iter()
                .take_while(|other| other.0 == joint);
            let ends: SmallVec<[_; 4]> = meeting.map(|&(_, index, end)| (index, end)).collect();
            if ends.len() > 1 && self.replace_junction(joint, &ends) {
                now = self.tree.joints();
            }
        }
    }

    /// Tries the branches whose `ends` meet at `joint`. Returns whether it found better.
    fn replace_junction(&mut self, joint: Joint, ends: &[(usize, usize)]) -> bool {
        let pins = self.connector.pen.pins;
        let hub = match joint {
            // Fixed wiring joins more to this pin than the branches that meet here.
            Joint::Pin(pin)
                if pins.iter().filter(|other| other.group == pins[pin].group).count() > 1 =>
            {
                return false;
            }
            Joint::Pin(pin) => Some(Part { items: vec![Item::pin(pins, pin)] }),
            Joint::Node(_) => None,
        };
        let indices: SmallVec<[_; 4]> = ends.iter().map(|&(index, _)| index).collect();
        let bound: Cost =
            indices.iter().map(|&index| self.connector.cost(&self.tree.branches[index])).sum();
        let bounds =
            Rect::around(indices.iter().map(|&index| self.sides.bounds(index))).unwrap_or_default();
        let window = bounds.grown((bound / 4) as Dbu);
        let sides = ends.iter().map(|&(index, end)| self.sides.past(index, 1 - end, window));
        let parts = sides.chain(hub).collect();
        indices.iter().for_each(|&index| self.connector.lift_cuts(&self.tree.branches[index]));
        let Some(better) = self.join(parts, bound) else {
            indices.iter().for_each(|&index| self.connector.place_cuts(&self.tree.branches[index]));
            return false;
        };
        self.swap(&indices, better);
        true
    }

    /// Branches that join `parts`, nearest first, for less than `bound` in all.
    fn join(&mut self, mut parts: Vec<Part>, mut bound: Cost) -> Option<Vec<Branch>> {
        let (mut main, mut added) = (Part::take_largest(&mut parts), Vec::new());
        while let Some(nearest) =
            (0..parts.len()).min_by_key(|&index| distance(&main.items, &parts[index].items))
        {
            let part = parts.swap_remove(nearest);
            let limits = self.limits(bound);
            let Ok(path) = self.connector.path([&main, &part], limits, None) else {
                added.iter().for_each(|branch| self.connector.lift_cuts(branch));
                return None;
            };
            bound -= path.cost;
            added.push(self.connector.graft(&mut main, part, path));
        }
        Some(added)
    }

    fn limits(&self, bound: Cost) -> Limits {
        // Tolls count as a detour, so with them no limit is safe.
        let costs = &self.connector.costs;
        let detour =
            if self.connector.search.has_crowding() { bound } else { REFINE_VIAS * costs.via };
        Limits { reach: bound, bound, detour, least: bound }
    }

    /// Puts `better` in place of the branches at the rising `indices`.
    fn swap(&mut self, indices: &[usize], better: impl IntoIterator<Item = Branch>) {
        indices.iter().rev().for_each(|&index| _ = self.tree.branches.swap_remove(index));
        better.into_iter().for_each(|branch| self.tree.add(branch));
        self.connector.tidy(self.tree);
        self.sides = Sides::new(&self.connector.pen.space.grid, self.connector.pen.pins, self.tree);
    }
}
