//! A net's route as a tree of branches, each running from a pin or junction to the next.

use smallvec::SmallVec;

use crate::access::{MAX_CANDIDATES, Pin};
use crate::base::DisjointSets;
use crate::geom::{Dbu, Rect};
use crate::search::Path;
use crate::space::{Grid, Node};

/// The use of one of a pin's access candidates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tap(pub u32);

impl Tap {
    pub fn new(pin: usize, candidate: usize) -> Tap {
        Tap((pin * MAX_CANDIDATES + candidate) as u32)
    }

    pub fn pin(self) -> usize {
        self.0 as usize / MAX_CANDIDATES
    }

    pub fn candidate(self) -> usize {
        self.0 as usize % MAX_CANDIDATES
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Branch {
    /// The corners. Neighbours differ in stop, in track or in level.
    pub nodes: SmallVec<[Node; 6]>,
    /// The pin at the first node, and the pin at the last.
    pub taps: [Option<Tap>; 2],
    pub age: Age,
}

/// Times on the clock of a tree, which ticks with each branch that is added.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Age {
    /// When the branch was made.
    pub born: u32,
    /// No cheaper path joins what its two sides were at this time.
    pub proven: u32,
}

/// Where a branch ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Joint {
    Pin(usize),
    Node(Node),
}

impl Joint {
    /// In the order of the joints.
    fn number(self) -> u64 {
        match self {
            Joint::Pin(pin) => pin as u64,
            Joint::Node(node) => 1 << 63 | node.number(),
        }
    }
}

impl Branch {
    pub fn new(nodes: impl IntoIterator<Item = Node>, taps: [Option<Tap>; 2]) -> Branch {
        Branch { nodes: nodes.into_iter().collect(), taps, age: Age::default() }
    }

    pub fn joint(&self, end: usize) -> Joint {
        let node = self.nodes[end * (self.nodes.len() - 1)];
        self.taps[end].map_or(Joint::Node(node), |tap| Joint::Pin(tap.pin()))
    }

    /// The straight wires and the vias, each from its lower node to its higher.
    pub fn legs(&self) -> impl Iterator<Item = (Node, Node)> {
        self.nodes.windows(2).map(|pair| (pair[0].min(pair[1]), pair[0].max(pair[1])))
    }

    /// What is left at each end without the stretch from its first entry into `window` to its last.
    /// A branch that never enters it stays whole.
    pub fn outside(&self, grid: &Grid, window: Rect) -> impl Iterator<Item = Branch> + use<> {
        let mut reversed = self.clone();
        reversed.reverse();
        let ends = match self.lead(grid, window) {
            Some(lead) if lead.nodes == self.nodes => [Some(self.clone()), None],
            lead => [lead, reversed.lead(grid, window)],
        };
        ends.into_iter().flatten()
    }

    /// The branch as far as the last vertex before `window`, if that is any wire.
    fn lead(&self, grid: &Grid, window: Rect) -> Option<Branch> {
        let is_inside = |node: Node| window.contains(Rect::at(grid.point(node)));
        let mut at = Some(self.nodes[0]).filter(|&node| !is_inside(node))?;
        let mut lead = Branch::new([at], [self.taps[0], None]);
        for &corner in &self.nodes[1..] {
            while at != corner && !is_inside(at.towards(corner)) {
                at = at.towards(corner);
            }
            Node::extend_path(&mut lead.nodes, at);
            if at != corner {
                return Some(lead).filter(|lead| lead.nodes.len() > 1);
            }
        }
        Some(lead)
    }

    fn reverse(&mut self) {
        self.nodes.reverse();
        self.taps.reverse();
    }

    /// The index of the corner at or before `node`, if the branch passes it.
    fn find(&self, node: Node) -> Option<usize> {
        let inside = |(lo, hi): (Node, Node)| {
            (lo.level, hi.level) == (node.level, node.level)
                && (lo.track..=hi.track).contains(&node.track)
                && (lo.stop..=hi.stop).contains(&node.stop)
        };
        self.nodes
            .iter()
            .position(|&corner| corner == node)
            .or_else(|| self.legs().position(inside))
    }

    /// Cuts the branch at `node`, which follows corner `index`, and returns the second half.
    fn split(&mut self, index: usize, node: Node) -> Branch {
        let nodes = [node].into_iter().chain(self.nodes.drain(index + 1..)).collect();
        if self.nodes[index] != node {
            self.nodes.push(node);
        }
        Branch { nodes, taps: [None, self.taps[1].take()], age: self.age }
    }
}

impl From<Path> for Branch {
    fn from(path: Path) -> Branch {
        Branch::new(path.nodes, path.accesses.map(|access| access.map(Tap)))
    }
}

/// Perhaps in several parts, while it is being rerouted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    pub branches: Vec<Branch>,
    pub clock: u32,
}

impl Tree {
    /// Adds a branch whose ends are pins or lie on the tree.
    pub fn add(&mut self, mut branch: Branch, is_proven: bool) {
        self.clock += 1;
        branch.age = Age { born: self.clock, proven: if is_proven { self.clock } else { 0 } };
        for end in 0..2 {
            if let Joint::Node(node) = branch.joint(end) {
                self.split_at(node);
            }
        }
        self.branches.push(branch);
    }

    /// Makes `node` the end of every branch that passes it.
    pub fn split_at(&mut self, node: Node) {
        for index in 0..self.branches.len() {
            let branch = &mut self.branches[index];
            let is_end = (0..2).any(|end| branch.joint(end) == Joint::Node(node));
            if let Some(corner) = branch.find(node).filter(|_| !is_end) {
                let second = branch.split(corner, node);
                self.branches.push(second);
            }
        }
    }

    /// Each end of each branch, sorted by where it is.
    pub fn joints(&self) -> Vec<(Joint, usize, usize)> {
        self.joints_by(|joint| joint)
    }

    /// The same with each joint replaced by its `hub`.
    pub fn joints_by(&self, hub: impl Fn(Joint) -> Joint) -> Vec<(Joint, usize, usize)> {
        let joint = |end: usize| hub(self.branches[end / 2].joint(end % 2));
        // Numbers sort several times as fast as joints do.
        let key = |end: usize| u128::from(joint(end).number()) << 64 | end as u128;
        let mut keys = Vec::from_iter((0..2 * self.branches.len()).map(key));
        keys.sort_unstable();
        keys.into_iter().map(|key| key as usize).map(|end| (joint(end), end / 2, end % 2)).collect()
    }

    /// Whether no branch could be cheaper, for all that is known.
    pub fn is_proven(&self) -> bool {
        self.branches.iter().all(|branch| branch.age.proven == self.clock)
    }

    /// Takes out what is not needed to join the pins.
    pub fn tidy(&mut self, grid: &Grid, pins: &[Pin], mut removed: impl FnMut(&Branch)) {
        self.break_loops(grid, pins, &mut removed);
        self.simplify(Some(removed));
    }

    /// Takes out the longest branch of each loop. A path makes one where it crosses its own net.
    fn break_loops(&mut self, grid: &Grid, pins: &[Pin], mut removed: impl FnMut(&Branch)) {
        let mut hubs = vec![[0; 2]; self.branches.len()];
        let mut count = pins.len();
        for meeting in self.joints().chunk_by(|a, b| a.0 == b.0) {
            let hub = match meeting[0].0 {
                Joint::Pin(pin) => pins[pin].group as usize,
                Joint::Node(_) => count,
            };
            count += usize::from(hub == count);
            meeting.iter().for_each(|&(_, branch, end)| hubs[branch][end] = hub);
        }
        let mut sets = DisjointSets::new(count);
        if hubs.iter().all(|&[a, b]| sets.union(a, b)) {
            return;
        }
        let length = |branch: &Branch| {
            branch.legs().map(|(lo, hi)| grid.point(lo).distance(grid.point(hi))).sum::<Dbu>()
        };
        let mut order: Vec<_> = self.branches.iter().map(length).zip(0..).collect();
        order.sort_unstable();
        let mut sets = DisjointSets::new(count);
        for (_, index) in order
            .into_iter()
            .filter(|&(_, index): &(Dbu, usize)| !sets.union(hubs[index][0], hubs[index][1]))
        {
            removed(&self.branches[index]);
            self.branches[index].nodes.clear();
        }
        self.branches.retain(|branch| !branch.nodes.is_empty());
    }

    /// Joins the branches that meet without a third.
    pub fn straighten(&mut self) {
        self.simplify(None::<fn(&Branch)>);
    }

    /// Dead ends go only if there is a `removed` to tell.
    fn simplify(&mut self, mut removed: Option<impl FnMut(&Branch)>) {
        loop {
            let mut changed = vec![false; self.branches.len()];
            for meeting in self.joints().chunk_by(|a, b| a.0 == b.0) {
                if meeting.iter().any(|&(_, index, _)| changed[index]) {
                    continue;
                }
                match *meeting {
                    [(Joint::Node(_), index, _)] => {
                        let Some(removed) = &mut removed else { continue };
                        removed(&self.branches[index]);
                        self.branches[index].nodes.clear();
                    }
                    [(Joint::Node(_), a, a_end), (_, b, b_end)] if a != b => {
                        self.join((a, a_end), (b, b_end))
                    }
                    _ => continue,
                }
                meeting.iter().for_each(|&(_, index, _)| changed[index] = true);
            }
            if !changed.contains(&true) {
                return;
            }
            self.branches.retain(|branch| !branch.nodes.is_empty());
        }
    }

    /// Moves branch `b` onto the end of branch `a`, which leaves it without nodes.
    fn join(&mut self, (a, a_end): (usize, usize), (b, b_end): (usize, usize)) {
        let empty = Branch::new([], [None; 2]);
        let mut second = std::mem::replace(&mut self.branches[b], empty);
        let first = &mut self.branches[a];
        if a_end == 0 {
            first.reverse();
        }
        if b_end == 1 {
            second.reverse();
        }
        second.nodes.into_iter().for_each(|node| Node::extend_path(&mut first.nodes, node));
        first.taps[1] = second.taps[1];
        first.age = Age { born: first.age.born.max(second.age.born), proven: 0 };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::fixture::{demo, space};
    use crate::space::FixedShapes;

    /// A branch on level 1 through corners given as track and stop.
    fn branch(corners: &[(u32, u32)]) -> Branch {
        let nodes = corners.iter().map(|&(track, stop)| Node { level: 1, track, stop });
        Branch::new(nodes, [None; 2])
    }

    #[test]
    fn a_loop_loses_its_longest_branch_and_a_tear_keeps_both_ends() {
        let design = demo();
        let fixed = FixedShapes::new(&design);
        let grid = space(&design, &fixed).grid;
        let (straight, around) =
            (branch(&[(5, 10), (5, 30)]), branch(&[(5, 15), (7, 15), (7, 20), (5, 20)]));
        let (mut tree, mut removed) = (Tree::default(), Vec::new());
        tree.add(straight.clone(), false);
        tree.add(around.clone(), false);
        tree.break_loops(&grid, &[], |branch| removed.push(branch.nodes.clone()));
        assert_eq!((removed, tree.branches.len()), (vec![around.nodes], 3));

        let [from, to] = [18, 22].map(|stop| grid.point(Node { level: 1, track: 5, stop }));
        let ends: Vec<_> = straight.outside(&grid, Rect::spanning(from, to)).collect();
        assert_eq!(ends, [branch(&[(5, 10), (5, 17)]), branch(&[(5, 30), (5, 23)])]);
    }
}
