//! Rounds of rip-up and reroute, with prices that rise until no two nets want one place.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::faults::Fault;
use super::prices::Phase;
use super::tally::Tally;
use crate::base::{Stop, distinct, par_flat_map, par_for_each};
use crate::design::{LayerRect, NetId, Wiring};
use crate::detail::batches::Batcher;
use crate::detail::corridor::Growth;
use crate::detail::pass::{Changes, OnClash, Outcome};
use crate::detail::refine::{Depth, Effort};
use crate::detail::router::Router;
use crate::detail::tuning::{
    CONFIRM_FROM, HEAD_START, NEAR_FAULTS_TRACKS, SPARED_ROUNDS, WARM_UP_ROUNDS,
};
use crate::detail::{Origin, Sway};
use crate::drc::{Checker, Violation};

/// A design while it is being routed.
pub struct Routing<'a> {
    pub router: Router<'a>,
    /// The nets that the run connects, in the order in which they choose.
    pub batches: Vec<Vec<NetId>>,
    /// What the exact checker finds, from [`Self::check`] on.
    pub violations: Vec<Violation>,
    pub tally: Tally,
    checker: &'a Checker<'a>,
    /// The nets that are not yet whole.
    open: Vec<NetId>,
    head_start: u32,
    /// How many rounds warm up.
    warm_up: u32,
}

impl<'a> Routing<'a> {
    /// Readies `nets` to be routed, and gives the long ones their tracks.
    pub fn new(router: Router<'a>, checker: &'a Checker<'a>, nets: &[NetId]) -> Self {
        par_for_each(nets, |&net| router.open(net));
        router.assign_tracks(nets);
        let batches = router.first_batches(nets);
        let keeps_wiring =
            router.space.design.nets.ids().any(|net| !router.scope.kept(net).is_empty());
        let head_start = if keeps_wiring { HEAD_START } else { 0 };
        let (tally, open) = (Tally::new(&router), nets.to_vec());
        Routing {
            router,
            batches,
            violations: Vec::new(),
            tally,
            checker,
            open,
            head_start,
            warm_up: 0,
        }
    }

    /// Routes until no clashes are left, or they stop falling.
    pub fn remove_clashes(&mut self, effort: Effort) -> Result<(), Stop> {
        if effort == Effort::Best && self.head_start == 0 {
            self.warm_up = WARM_UP_ROUNDS;
        }
        let mut faults = Vec::new();
        while !faults.is_empty() || self.hopeful().next().is_some() {
            let Outcome { changes, suspects, .. } = self.round(&faults);
            faults = self.router.clashes(suspects, &faults);
            if self.phase() >= Phase::Earnest(CONFIRM_FROM) {
                faults = self.router.confirmed(self.checker, faults);
            }
            match self.tally.record(&self.router, changes, faults.len() + self.open.len()) {
                Err(Stop::Stalled) => break,
                result => result?,
            }
        }
        self.warm_up = 0;
        Ok(())
    }

    /// Gives trees to the rough nets, so that they are refined too. One that could not have a tree
    /// without a new clash stays as it is: in a full channel, such clashes would spread.
    pub fn take_in_rough(&mut self) -> Result<(), Stop> {
        let (router, rough) = (&self.router, self.router.scope.rough().iter().copied());
        let kept = Vec::from_iter(rough.filter(|&net| router.route(net).origin == Origin::Kept));
        if kept.is_empty() {
            return Ok(());
        }
        let batches = router.first_batches(&kept);
        let drafts = |batch: &[NetId]| router.search_each(batch, |&net| router.retrace(net));
        let changes = router.pass(&batches, OnClash::Drop, drafts).changes;
        self.batches.extend(batches);
        self.tally.accept(usize::MAX);
        self.tally.record(router, changes, self.open.len())
    }

    /// Gives the nets their turns to become cheaper.
    pub fn refine(&mut self, effort: Effort) -> Result<(), Stop> {
        let router = &self.router;
        let depths = match effort {
            Effort::Fast => &[][..],
            Effort::Normal => &[Depth::Branches],
            Effort::Best => &[Depth::Junctions; 3],
        };
        self.batches.iter().flatten().for_each(|&net| router.route_mut(net).growth.is_free = false);
        // Nets with tolls go last, and take the room that the others have left beside them.
        let of_kind = |is_plain: bool| {
            self.batches.iter().map(move |batch| {
                let nets = batch
                    .iter()
                    .filter(|net| (router.wishes[net.index()].sway() == Sway::Slight) == is_plain);
                Vec::from_iter(nets.copied())
            })
        };
        let batches = Vec::from_iter(of_kind(true).chain(of_kind(false)));
        depths.iter().try_for_each(|&depth| {
            let changes = router.refine(&batches, (depth, i64::MAX));
            self.tally.accept(usize::MAX);
            self.tally.record(router, changes, self.open.len())
        })
    }

    /// Finds the violations, given those with which the design came if they are known.
    pub fn check(&mut self, at_first: Option<&[Violation]>) {
        let (router, nets) = (&self.router, &self.router.space.design.nets);
        let touched = nets.ids().filter(|&net| router.has_route(net));
        let olds = touched.map(|net| (net, router.scope.kept(net)));
        self.violations = if let Some(at_first) = at_first {
            let changes = olds.filter(|&(net, old)| *old != *router.route(net).wiring);
            router.recheck(self.checker, at_first, &changes.collect::<Vec<_>>())
        } else {
            let routes = Vec::from_iter(olds.map(|(net, _)| (net, router.route(net))));
            let mut wirings = Vec::from_iter(nets.ids().map(|net| router.scope.kept(net)));
            routes.iter().for_each(|(net, route)| wirings[net.index()] = &route.wiring);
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
    pub fn take_best(&mut self, was_stopped: bool) -> Vec<Cow<'a, Wiring>> {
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
            let changes = self.round(&faults).changes;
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

    fn phase(&self) -> Phase {
        let rounds = self.head_start + self.tally.rounds.len() as u32;
        rounds.checked_sub(self.warm_up).map_or(Phase::WarmUp(rounds), Phase::Earnest)
    }

    /// Reroutes the open nets and those at fault.
    fn round(&mut self, faults: &[Fault]) -> Outcome {
        let (router, number) = (&self.router, self.tally.rounds.len() as u32 + 1);
        let (mut outcome, shaken) =
            router.shake(&router.worth_shaking(faults, self.tally.is_desperate()), number);
        if let Phase::Earnest(_) = self.phase() {
            router.charge(faults);
            router.rescue_pins(faults);
            router.find_detours(faults);
        }
        router.find_links(&self.hopeful().collect::<Vec<_>>());
        let [mut first, second] = self.charges(faults);
        if number == 1 {
            self.reroute(&self.batches, &first, false, &mut outcome);
        } else {
            self.hopeful()
                .chain(shaken.iter().map(|it| it.0))
                .for_each(|net| _ = first.entry(net).or_default());
            self.reroute(&self.mending_batches(&first, &shaken), &first, false, &mut outcome);
        }
        let standing = par_flat_map(second, |(net, mut places)| {
            places.retain(|&place| router.still_clashes(net, place));
            (!places.is_empty()).then_some((net, places))
        });
        let second = standing.into_iter().collect();
        self.reroute(&self.mending_batches(&second, &[]), &second, true, &mut outcome);
        let changes = &mut outcome.changes;
        changes.sort_by_key(|(net, _)| *net);
        changes.dedup_by_key(|(net, _)| *net);
        let nets = self.open.iter().chain(changes.iter().map(|(net, _)| net)).copied();
        self.open = distinct(nets.filter(|&net| !router.route(net).is_whole).collect());
        for &net in &self.open {
            let growth = &mut router.route_mut(net).growth;
            growth.opens = (growth.opens + 1).min(Growth::MAX_OPENS);
        }
        outcome
    }

    fn mending_batches(&self, charges: &Charges, shaken: &[(NetId, LayerRect)]) -> Vec<Vec<NetId>> {
        let mut batcher = Batcher::new(self.router.tracks(NEAR_FAULTS_TRACKS));
        for (_, net) in distinct(charges.keys().map(|&net| (self.turn(net), net)).collect()) {
            let rest = &shaken[shaken.partition_point(|it| it.0 < net)..];
            let cleared = rest.iter().take_while(|it| it.0 == net).map(|it| &it.1);
            batcher.add(net, charges[&net].iter().chain(cleared).map(|place| place.rect.center()));
        }
        batcher.finish()
    }

    fn reroute(
        &self,
        batches: &[Vec<NetId>],
        charges: &Charges,
        is_second: bool,
        all: &mut Outcome,
    ) {
        let (router, phase) = (&self.router, self.phase());
        let places = |net: NetId| {
            let mut places = charges.get(&net).cloned().unwrap_or_default();
            places.retain(|&place| !is_second || router.still_clashes(net, place));
            places
        };
        let new = router.pass(batches, OnClash::Keep, |batch| router.reroute(batch, places, phase));
        for (net, old) in new.changes {
            router.route_mut(net).age =
                (self.tally.rounds.len() as u32 + 1, all.changes.len() as u32);
            all.changes.push((net, old));
        }
        all.suspects.extend(new.suspects);
    }

    /// Nets take their turns by age. In the early rounds one with priority waits for the others, which
    /// often leaves it nothing to mend.
    fn turn(&self, net: NetId) -> (bool, (u32, u32)) {
        let is_early = (1..=SPARED_ROUNDS).contains(&self.tally.rounds.len());
        (is_early && self.router.has_priority(net), self.router.route(net).age)
    }

    /// What each net is asked to mend. Of two nets, the one that was routed last has already
    /// weighed the conflict, so the other goes first.
    fn charges(&self, faults: &[Fault]) -> [Charges; 2] {
        let [mut first, mut second] = <[Charges; 2]>::default();
        for &Fault { place, mut nets } in faults {
            nets.sort_by_key(|&net| (self.turn(net), net));
            first.entry(nets[0]).or_default().push(place);
            if nets[1] != nets[0] {
                second.entry(nets[1]).or_default().push(place);
            }
        }
        [first, second]
    }
}

/// The places that each net is asked to mend.
type Charges = FxHashMap<NetId, Vec<LayerRect>>;
