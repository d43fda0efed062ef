//! Joining the parts of one net's tree by cheapest paths.

use super::parts::near;
use super::ports::Ports;
use super::taps::TapTolls;
use super::{Branch, Item, Part, Pen, Tap, Tree, distance};
use crate::design::NetId;
use crate::detail::tuning::{DETOUR_VIAS, JOIN_TRIES};
use crate::geom::Dbu;
use crate::search::{Cost, Costs, Path, Request, Search};
use crate::space::Piece;

/// Greater gaps count as this, so that the limits made from them fit.
const FARTHEST: Cost = 1 << 26;

/// Finds paths for one net, and changes nothing that other nets see.
pub struct Connector<'a> {
    pub pen: Pen<'a>,
    pub net: NetId,
    pub costs: Costs,
    pub search: &'a mut Search,
    /// A tap for each violation that one has had a part in.
    pub tap_history: &'a [Tap],
    pub ports: Ports,
    /// Those of its branches. The search sees them, since a net's own cuts must keep apart too.
    pub cuts: Vec<Piece>,
}

/// How far a search looks.
#[derive(Clone, Copy)]
pub struct Limits {
    /// The ends are those at most this far apart.
    pub reach: Cost,
    /// The path must cost less than this.
    pub bound: Cost,
    /// It may cost this much more than it would in an empty corridor.
    pub detour: Cost,
    /// No search starts if it would cost more than this there.
    pub least: Cost,
}

/// A part that is yet to be joined.
struct Stray {
    part: Part,
    gap: Cost,
    tries: u32,
}

impl Stray {
    /// What is near as the crow flies may be far along the guides, and should have a later turn.
    fn limits(&self, via: Cost, is_last_try: bool) -> Limits {
        let (gap, tries, free) = (self.gap.min(FARTHEST), self.tries, Costs::UNBOUNDED);
        let detour = if is_last_try { free } else { (DETOUR_VIAS * via + gap / 4) << (2 * tries) };
        // Ends much farther apart than the nearest are seldom the best, and they cost time.
        let reach = (gap + gap / 2 + 4 * via).max(if tries > 0 { detour } else { 0 });
        let least = if is_last_try { free } else { (2 * gap + 12 * via) << tries };
        Limits { reach, bound: free, detour, least }
    }
}

impl Connector<'_> {
    pub fn place_cuts(&mut self, branch: &Branch) {
        let cuts = self.pen.cuts(branch);
        self.search.view().stamp(self.pen.space, &cuts);
        self.cuts.extend(cuts);
    }

    pub fn lift_cuts(&mut self, branch: &Branch) {
        let cuts = self.pen.cuts(branch);
        self.search.view().lift(self.pen.space, &cuts);
        for cut in cuts {
            let index = self.cuts.iter().position(|other| *other == cut);
            index.map(|index| self.cuts.swap_remove(index));
        }
    }

    /// Takes out of the tree what is not needed to join its pins.
    pub fn tidy(&mut self, tree: &mut Tree) {
        tree.tidy(&self.pen.space.grid, self.pen.pins, |branch| self.lift_cuts(branch));
    }

    /// What the branch costs, clashes and history aside.
    pub fn cost(&mut self, branch: &Branch) -> Cost {
        let taps: Cost =
            branch.taps.iter().flatten().map(|&tap| self.pen.candidate(tap).cost).sum();
        let (space, nodes) = (self.pen.space, &branch.nodes);
        taps + self.search.crowding_cost(space, &self.costs, nodes)
            + self.search.corridor().path_cost(&space.grid, &self.costs, nodes)
    }

    /// Branches that join the parts, nearest first, to the largest: one for each that could be.
    pub fn connect(&mut self, mut others: Vec<Part>) -> Vec<Branch> {
        let mut main = Part::take_largest(&mut others);
        let stray =
            |part: Part| Stray { gap: distance(&main.items, &part.items) as Cost, tries: 0, part };
        let (mut others, mut branches) =
            (Vec::from_iter(others.into_iter().map(stray)), Vec::new());
        while let Some(nearest) = (0..others.len()).min_by_key(|&index| others[index].gap) {
            let stray = others.swap_remove(nearest);
            let has_no_choice = others.is_empty() && main.items.len() + stray.part.items.len() <= 2;
            let is_last_try = stray.tries == JOIN_TRIES || has_no_choice;
            let limits = stray.limits(self.costs.via, is_last_try);
            match self.path([&main.items, &stray.part.items], limits, None) {
                Ok(path) => {
                    let known = main.items.len();
                    branches.push(self.graft(&mut main, stray.part, path));
                    for other in &mut others {
                        other.gap = other
                            .gap
                            .min(distance(&main.items[known..], &other.part.items) as Cost);
                    }
                }
                Err(_) if is_last_try => (),
                Err(least) => {
                    let gap = stray.gap.saturating_mul(2).max(least).max(limits.detour);
                    others.push(Stray { gap, tries: stray.tries + 1, ..stray });
                }
            }
        }
        branches
    }

    /// Adds `path` and the part that it leads to to `main`, and returns the path as a branch.
    pub fn graft(&mut self, main: &mut Part, part: Part, path: Path) -> Branch {
        let branch = Branch::from(path);
        main.add(&self.pen.space.grid, &branch);
        main.items.extend(part.items);
        self.ports.note_branch(self.pen, &branch);
        self.place_cuts(&branch);
        branch
    }

    /// The cheapest path between two parts. The cuts of the branch that it is `replacing` are not
    /// in its way. If there is none, the error is a cost below which none can be.
    pub fn path(
        &mut self,
        [from, to]: [&[Item]; 2],
        limits: Limits,
        replacing: Option<&Branch>,
    ) -> Result<Path, Cost> {
        let (pen, net) = (self.pen, self.net);
        let ends = |items: &[Item]| {
            let mut ends = Vec::with_capacity(64);
            items
                .iter()
                .for_each(|item| item.ends(&pen.space.grid, pen.pins, &self.ports, &mut ends));
            ends
        };
        let reach = limits.reach.min(limits.bound) as Dbu;
        let targets = near(to, from, reach);
        if targets.is_empty() {
            return Err(limits.bound);
        }
        let (mut sources, mut targets) = (ends(&near(from, &targets, reach)), ends(&targets));
        let replaced = replacing.map(|branch| pen.cuts(branch)).unwrap_or_default();
        let mut tolls =
            TapTolls::new(pen, net, &self.costs, self.tap_history, [&self.cuts, &replaced]);
        tolls.pay_ahead([&mut sources, &mut targets]);
        let (costs, bound) = (&self.costs, limits.bound);
        let request = Request { sources: &sources, targets: &targets, costs, bound };
        let mut aim = self.search.aim(pen.space, &request).ok_or(limits.bound)?;
        let least = aim.least;
        if least > limits.least {
            return Err(least);
        }
        aim.view().lift(pen.space, &replaced);
        let path = aim.cheapest_path(&mut tolls, limits.detour);
        self.search.view().stamp(pen.space, &replaced);
        path.ok_or(least)
    }
}
