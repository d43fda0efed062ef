//! Joining the parts of one net's tree by cheapest paths.

use super::parts::{near, parts_of};
use super::taps::TapTolls;
use super::{Branch, Item, Part, Pen, Tap, Tree, distance};
use crate::design::NetId;
use crate::detail::tuning::{DETOUR_VIAS, JOIN_TRIES};
use crate::geom::Dbu;
use crate::search::{Cost, Costs, Path, Request, Search};

/// Greater gaps count as this, so that the limits made from them fit.
const FARTHEST: Cost = 1 << 26;

/// Works on the tree of one net whose metal is lifted from the fast grid. The cuts of its
/// branches stay in the space, since a net's own cuts must keep apart too.
pub struct Connector<'a> {
    pub pen: Pen<'a>,
    pub net: NetId,
    pub costs: Costs,
    pub search: &'a mut Search,
    /// A tap for each violation that one has had a part in.
    pub tap_history: &'a [Tap],
    /// The `PORT` by which each pin is connected.
    pub ports: Vec<Option<u32>>,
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
    pub fn place_cuts(&self, branch: &Branch) {
        self.pen.place_cuts(self.net, branch);
    }

    pub fn lift_cuts(&self, branch: &Branch) {
        self.pen.lift_cuts(self.net, branch);
    }

    /// Takes out of the tree what is not needed to join its pins.
    pub fn tidy(&self, tree: &mut Tree) {
        tree.break_loops(&self.pen.space.grid, self.pen.pins, |branch| self.lift_cuts(branch));
        tree.prune(|branch| self.lift_cuts(branch));
    }

    /// What the branch costs, clashes and history aside.
    pub fn cost(&mut self, branch: &Branch) -> Cost {
        let taps: Cost =
            branch.taps.iter().flatten().map(|&tap| self.pen.candidate(tap).cost).sum();
        let (space, nodes) = (self.pen.space, &branch.nodes);
        taps + self.search.crowding_cost(space, &self.costs, nodes)
            + self.search.corridor().path_cost(&space.grid, &self.costs, nodes)
    }

    /// Joins the tree's parts, nearest first, to the largest. Returns whether all could be joined.
    pub fn connect(&mut self, tree: &mut Tree) -> bool {
        let Pen { space, pins, .. } = self.pen;
        self.note_ports(&tree.branches);
        let mut others = parts_of(&space.grid, pins, tree);
        let mut main = Part::take_largest(&mut others);
        let stray =
            |part: Part| Stray { gap: distance(&main.items, &part.items) as Cost, tries: 0, part };
        let (mut others, mut is_whole) = (others.into_iter().map(stray).collect::<Vec<_>>(), true);
        while let Some(nearest) = (0..others.len()).min_by_key(|&index| others[index].gap) {
            let stray = others.swap_remove(nearest);
            let has_no_choice = others.is_empty() && main.items.len() + stray.part.items.len() <= 2;
            let is_last_try = stray.tries == JOIN_TRIES || has_no_choice;
            let limits = stray.limits(self.costs.via, is_last_try);
            match self.path([&main, &stray.part], limits, None) {
                Ok(path) => {
                    let known = main.items.len();
                    tree.add(self.graft(&mut main, stray.part, path));
                    for other in &mut others {
                        other.gap = other
                            .gap
                            .min(distance(&main.items[known..], &other.part.items) as Cost);
                    }
                }
                Err(_) if is_last_try => is_whole &= !stray.part.has_pin(),
                Err(least) => {
                    let gap = stray.gap.saturating_mul(2).max(least).max(limits.detour);
                    others.push(Stray { gap, tries: stray.tries + 1, ..stray });
                }
            }
        }
        is_whole
    }

    /// Adds `path` and the part that it leads to to `main`, and returns the path as a branch.
    pub fn graft(&mut self, main: &mut Part, part: Part, path: Path) -> Branch {
        let branch = Branch::from(path);
        main.add(&self.pen.space.grid, &branch);
        main.items.extend(part.items);
        self.note_ports(std::slice::from_ref(&branch));
        self.place_cuts(&branch);
        branch
    }

    pub fn note_ports(&mut self, branches: &[Branch]) {
        for &tap in branches.iter().flat_map(|branch| branch.taps.iter().flatten()) {
            // The sections of a large pin follow each other.
            let (pins, part) = (self.pen.pins, Some(self.pen.candidate(tap).part));
            let is_same = |pin: &usize| {
                pins[*pin].terminal.is_some() && pins[*pin].terminal == pins[tap.pin()].terminal
            };
            let (before, after) = ((0..tap.pin()).rev(), tap.pin()..pins.len());
            before
                .take_while(is_same)
                .chain(after.take_while(is_same))
                .for_each(|pin| self.ports[pin] = part);
        }
    }

    /// The cheapest path between two parts. If there is one, the cuts of the branch that it is
    /// `replacing` are left lifted. If there is none, the error is a cost below which none can be.
    pub fn path(
        &mut self,
        [from, to]: [&Part; 2],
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
        let targets = near(&to.items, &from.items, reach);
        let (mut sources, mut targets) =
            (ends(&near(&from.items, &targets, reach)), ends(&targets));
        let mut tolls = TapTolls::new(pen, net, &self.costs, self.tap_history);
        tolls.pay_ahead([&mut sources, &mut targets]);
        let (costs, bound) = (&self.costs, limits.bound);
        let request = Request { sources: &sources, targets: &targets, costs, bound };
        let aim = self.search.aim(pen.space, &request).ok_or(limits.bound)?;
        let least = aim.least;
        if least > limits.least {
            return Err(least);
        }
        replacing.inspect(|branch| pen.lift_cuts(net, branch));
        let path = aim.cheapest_path(&mut tolls, limits.detour);
        replacing.filter(|_| path.is_none()).inspect(|branch| pen.place_cuts(net, branch));
        path.ok_or(least)
    }
}
