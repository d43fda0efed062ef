//! Making a legal route cheaper.
//!
//! Negotiation leaves detours around conflicts that have since gone, and a tree built pin by pin
//! is seldom the best. So each branch, or all that meet at a junction, is taken out, and the parts
//! are joined anew through free space. All of a net's are tried at once, and the best swaps are made.

mod propose;
mod swap;

use super::net::{Sides, Tree};
use super::pass::{Changes, OnClash, Outcome};
use super::route::Route;
use super::tuning::{JOBS_PER_NET, MOST_LINKS, SWEEPS};
use super::{Draft, Router, Sway};
use crate::design::NetId;
pub use propose::Depth;
use propose::Proposer;
use swap::{Swap, make_swaps};

/// How hard to try for less wire and fewer vias. It has no bearing on violations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Stop as soon as the design is clean.
    Fast,
    /// Then try each branch anew.
    #[default]
    Normal,
    /// Negotiate more slowly, and try each branch and each junction anew, three times.
    Best,
}

/// A net's tree between two sweeps.
struct Trial {
    net: NetId,
    tree: Tree,
    sides: Sides,
}

impl Router<'_> {
    /// Gives each net a turn, and another if a draft of its batch took the same room. Returns the
    /// old wiring of those that found better, and no more than `allowance` longer.
    pub fn refine(&self, batches: &[Vec<NetId>], terms: (Depth, i64)) -> Changes {
        let drafts = |batch: &[NetId]| self.refined(batch, terms);
        let Outcome { mut changes, dropped, .. } = self.pass(batches, OnClash::Drop, drafts);
        if !dropped.is_empty() {
            changes.extend(self.pass(&[dropped], OnClash::Drop, drafts).changes);
        }
        changes
    }

    fn refined(&self, batch: &[NetId], (depth, allowance): (Depth, i64)) -> Vec<Draft> {
        let mut trials = self.search_each(batch, |&net| self.trial(net, depth));
        for _ in 0..SWEEPS {
            trials = self.sweep(trials, Depth::Branches);
        }
        if depth == Depth::Junctions {
            trials = self.sweep(trials, depth);
        }
        trials.retain(|trial| trial.tree.clock != self.route(trial.net).tree.clock);
        self.search_each(trials, |trial| self.draft(trial, allowance))
    }

    fn trial(&self, net: NetId, depth: Depth) -> Option<Trial> {
        let route = self.route(net);
        // What was proven holds only for the same prices, and a thorough pass trusts none of it.
        let is_plain = depth == Depth::Branches && self.wishes[net.index()].sway() == Sway::Slight;
        if !route.is_whole
            || !self.scope.may_refine(route.origin)
            || (is_plain && route.tree.is_proven())
        {
            return None;
        }
        let mut tree = route.tree.clone();
        if !is_plain {
            tree.branches.iter_mut().for_each(|branch| branch.age.proven = 0);
        }
        Some(Trial { net, sides: Sides::new(&self.space.grid, self.access.pins(net), &tree), tree })
    }

    /// Tries all branches that are not proven, or all junctions.
    fn sweep(&self, trials: Vec<Trial>, depth: Depth) -> Vec<Trial> {
        let due = trials.iter().enumerate();
        let due = due.filter(|(_, it)| depth == Depth::Junctions || !it.tree.is_proven());
        let jobs = due.flat_map(|(index, trial)| {
            let count = trial.tree.branches.len();
            let size = MOST_LINKS.max(count / JOBS_PER_NET);
            (0..count).step_by(size).map(move |first| (index, first..count.min(first + size)))
        });
        let mut swaps: Vec<Option<Vec<Swap>>> = trials.iter().map(|_| None).collect();
        for (index, found) in self.search_each(jobs, |(index, branches)| {
            let Trial { net, tree, sides } = &trials[index];
            let (route, search) = (&*self.route(*net), &mut *self.search());
            let connector = self.connector(*net, (route, tree), self.costs, search);
            let sway = self.wishes[net.index()].sway();
            Some((index, Proposer { connector, tree, sides, sway }.swaps(branches, depth)))
        }) {
            swaps[index].get_or_insert_default().extend(found);
        }
        self.each(trials.into_iter().zip(swaps), |(mut trial, swaps)| {
            let pen = self.pen(trial.net);
            if swaps.is_some_and(|swaps| make_swaps(pen, &mut trial.tree, &trial.sides, swaps)) {
                trial.sides = Sides::new(&self.space.grid, pen.pins, &trial.tree);
            }
            trial
        })
    }

    fn draft(&self, Trial { net, tree, .. }: Trial, allowance: i64) -> Option<Draft> {
        let route = &*self.route(net);
        if self.is_dearer(net, route, &tree) {
            return None;
        }
        let draft = Draft::new(self.pen(net), net, route, tree, true);
        let growth = draft.metal.wiring.length() - route.wiring.length();
        // The search does not see patches, so they may have made the new tree illegal.
        (growth <= allowance && !self.adds_clash(&draft)).then_some(draft)
    }

    /// Whether the net's tolls rate its `new` tree worse than the `old`.
    fn is_dearer(&self, net: NetId, route: &Route, new: &Tree) -> bool {
        let tolls = self.wishes[net.index()].tolls.as_ref();
        let Some(rating) = tolls.and_then(|tolls| tolls.rating.as_ref()) else { return false };
        let search = &mut *self.search();
        let mut connector = self.connector(net, (route, new), self.costs, search);
        let [before, after] = [&*route.tree, new].map(|tree| {
            let cost = tree.branches.iter().map(|it| f64::from(connector.cost(it))).sum();
            rating(connector.pen, tree, cost)
        });
        after > before
    }

    pub(super) fn adds_clash(&self, Draft { net, added, .. }: &Draft) -> bool {
        let mut clashes = false;
        for piece in added {
            self.space.clashes(*net, piece, |other, _| clashes |= other != *net);
        }
        clashes
    }
}
