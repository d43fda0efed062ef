//! Rounds of rip-up and reroute, with prices that rise until no two nets want one place.

use rustc_hash::FxHashMap;

use super::Changes;
use super::faults::Fault;
use super::reroute::Charge;
use super::tally::Tally;
use crate::base::{Stop, distinct, par_for_each};
use crate::design::{NetId, Wiring};
use crate::detail::corridor::Growth;
use crate::detail::refine::{Depth, Effort};
use crate::detail::router::Router;
use crate::detail::tuning::{CONFIRM_FROM, DEAREST_CLASH, HEAD_START, SPARED_ROUNDS};
use crate::drc::{Checker, Violation};
use crate::search::Costs;

/// A design while it is being routed.
pub struct Routing<'a> {
    pub router: Router<'a>,
    /// The nets that the run connects, in the order in which they choose.
    pub nets: Vec<NetId>,
    /// What the exact checker finds, from [`Self::check`] on.
    pub violations: Vec<Violation>,
    pub tally: Tally,
    checker: &'a Checker<'a>,
    /// The nets that are not yet whole.
    open: Vec<NetId>,
    head_start: u32,
}

impl<'a> Routing<'a> {
    /// Readies `nets` to be routed, and gives the long ones their tracks.
    pub fn new(router: Router<'a>, checker: &'a Checker<'a>, nets: &[NetId]) -> Self {
        par_for_each(nets, |&net| router.open(net));
        router.assign_tracks(nets);
        let nets = router.order(nets);
        for (place, &net) in nets.iter().enumerate() {
            router.route(net).age = (0, place as u32);
        }
        let keeps_wiring =
            router.space.design.nets.ids().any(|net| !router.scope.kept(net).is_empty());
        let head_start = if keeps_wiring { HEAD_START } else { 0 };
        let (tally, open) = (Tally::new(&router), nets.clone());
        Routing { router, nets, violations: Vec::new(), tally, checker, open, head_start }
    }

    /// Routes until no clashes are left, or they stop falling.
    pub fn remove_clashes(&mut self) -> Result<(), Stop> {
        let mut faults = Vec::new();
        while !faults.is_empty() || self.hopeful().next().is_some() {
            let changes = self.round(&faults);
            let suspects = changes
                .iter()
                .map(|(net, _)| *net)
                .chain(faults.iter().flat_map(|fault| fault.nets));
            faults = self.router.clashes(&distinct(suspects.collect()));
            if self.progress() >= CONFIRM_FROM {
                let windows = faults.iter().map(|fault| fault.place.rect).collect();
                faults = self.faults(&self.router.violations_in(self.checker, windows));
            }
            match self.tally.record(&self.router, changes, faults.len() + self.open.len()) {
                Err(Stop::Stalled) => break,
                result => result?,
            }
        }
        Ok(())
    }

    /// Gives the nets their turns to become cheaper.
    pub fn refine(&mut self, effort: Effort) -> Result<(), Stop> {
        let (router, nets) = (&self.router, &self.nets);
        let depths = match effort {
            Effort::Fast => &[][..],
            Effort::Normal => &[Depth::Branches],
            Effort::Best => &[Depth::Junctions; 3],
        };
        // Room that one net leaves beside a wire with tolls is of use only to those after it.
        let repeats = 1 + usize::from(router.wishes.iter().any(|wishes| wishes.tolls.is_some()));
        depths.repeat(repeats).into_iter().try_for_each(|depth| {
            let changes = router.pass(nets, |index, route, search| {
                route.growth.is_free = false;
                Some((nets[index], router.refine(nets[index], route, (depth, i64::MAX), search)?))
            });
            self.tally.accept(usize::MAX);
            self.tally.record(router, changes, self.open.len())
        })
    }

    /// Finds the violations, given those with which the design came if they are known.
    pub fn check(&mut self, at_first: Option<&[Violation]>) {
        let (router, nets) = (&self.router, &self.router.space.design.nets);
        let olds = nets.ids().map(|net| (net, router.scope.kept(net)));
        self.violations = if let Some(at_first) = at_first {
            let changes = olds.filter(|&(net, old)| *old != router.route(net).metal.wiring);
            router.recheck(self.checker, at_first, &changes.collect::<Vec<_>>())
        } else {
            let routes: Vec<_> = nets.ids().map(|net| router.route(net)).collect();
            let wirings: Vec<_> = routes.iter().map(|route| &route.metal.wiring).collect();
            self.checker.all(|net| wirings[net.index()])
        };
    }

    /// Routes until the exact checker finds no violation that can be mended.
    pub fn repair(&mut self) -> Result<(), Stop> {
        self.tally.accept(self.violations.len());
        // What is left then is opens, which are no worse than the shorts of an earlier round.
        self.settle().map(|()| self.tally.accept(self.violations.len()))
    }

    /// Makes room for `changes`. If that fails, the design without them remains the best.
    pub fn absorb(&mut self, changes: Changes) -> Result<(), Stop> {
        self.tally.accept(self.violations.len());
        self.recheck(changes)?;
        self.settle()
    }

    /// Gives trees to kept `nets`.
    pub fn adopt(&mut self, nets: Vec<NetId>) -> Result<(), Stop> {
        nets.iter().for_each(|&net| self.router.open(net));
        self.open.extend(nets);
        self.repair()
    }

    /// The best wiring of each net. If the run `was_stopped`, the violations are found anew for it.
    pub fn take_best(&mut self, was_stopped: bool) -> Vec<Wiring> {
        let nets = self.router.space.design.nets.ids();
        let wirings: Vec<_> = nets.map(|net| self.tally.take_best(&self.router, net)).collect();
        if was_stopped {
            self.violations = self.checker.all(|net| &wirings[net.index()]);
        }
        wirings
    }

    fn settle(&mut self) -> Result<(), Stop> {
        loop {
            let faults = self.faults(&self.violations);
            if faults.is_empty() && self.hopeful().next().is_none() {
                return Ok(());
            }
            let changes = self.round(&faults);
            self.recheck(changes)?;
        }
    }

    /// Ends a round that has made `changes`.
    fn recheck(&mut self, changes: Changes) -> Result<(), Stop> {
        let old: Vec<_> = changes.iter().map(|(net, wiring)| (*net, wiring)).collect();
        self.violations = self.router.recheck(self.checker, &self.violations, &old);
        self.tally.record(&self.router, changes, self.violations.len())
    }

    fn faults(&self, violations: &[Violation]) -> Vec<Fault> {
        violations.iter().filter_map(|violation| self.router.fault(violation)).collect()
    }

    /// The open nets that could still be connected in a wider corridor.
    fn hopeful(&self) -> impl Iterator<Item = NetId> {
        self.open
            .iter()
            .copied()
            .filter(|&net| self.router.route(net).growth.opens < Growth::MAX_OPENS)
    }

    fn progress(&self) -> u32 {
        self.head_start + self.tally.rounds.len() as u32
    }

    /// Reroutes the open nets and those at fault.
    fn round(&mut self, faults: &[Fault]) -> Changes {
        let (router, number) = (&self.router, self.tally.rounds.len() as u32 + 1);
        let mut changes = router.shake(faults, number);
        let charges = self.charges(faults);
        charges.keys().for_each(|&net| router.route(net).growth.charge());
        router.rescue_pins(faults);
        router.find_detours(faults);
        router.find_links(&self.hopeful().collect::<Vec<_>>());
        let nets = self
            .hopeful()
            .chain(charges.keys().copied())
            .chain(changes.iter().map(|(net, _)| *net));
        let turns = distinct(nets.map(|net| (self.turn(net), net)).collect());
        let nets: Vec<_> = turns.into_iter().map(|(_, net)| net).collect();
        let via = router.costs.via;
        let clash = via * (2 + self.progress()).min(2 * DEAREST_CLASH) / 2;
        let costs = Costs { clash: Some(clash), history: via, ..router.costs };
        changes.extend(router.pass(&nets, |index, route, search| {
            let charges = charges.get(&nets[index]).map_or(&[][..], Vec::as_slice);
            let old = router.reroute(nets[index], route, charges, costs, search)?;
            route.age = (number, index as u32);
            route.growth.opens =
                (route.growth.opens + u32::from(!route.is_whole)).min(Growth::MAX_OPENS);
            Some((nets[index], old))
        }));
        let open =
            self.open.iter().chain(&nets).copied().filter(|&net| !router.route(net).is_whole);
        self.open = distinct(open.collect());
        changes.sort_by_key(|(net, _)| *net);
        changes.dedup_by_key(|(net, _)| *net);
        changes
    }

    /// Nets take their turns by age. In the early rounds one with priority waits for the others, which
    /// often leaves it nothing to mend.
    fn turn(&self, net: NetId) -> (bool, (u32, u32)) {
        let is_early = (1..=SPARED_ROUNDS).contains(&self.tally.rounds.len());
        (is_early && self.router.has_priority(net), self.router.route(net).age)
    }

    /// What each net is asked to mend. Of two nets, the one that was routed last has already
    /// weighed the conflict, so the other goes first.
    fn charges(&self, faults: &[Fault]) -> FxHashMap<NetId, Vec<Charge>> {
        let mut charges = FxHashMap::<NetId, Vec<Charge>>::default();
        for &Fault { place, mut nets } in faults {
            nets.sort_by_key(|&net| (self.turn(net), net));
            charges.entry(nets[0]).or_default().push(Charge { place, is_second: false });
            if nets[1] != nets[0] {
                charges.entry(nets[1]).or_default().push(Charge { place, is_second: true });
            }
        }
        charges
    }
}
