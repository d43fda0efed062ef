//! The record of the rounds, and the way back to the best of them.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::base::{Event, Round, Stop};
use crate::design::{NetId, Wiring};
use crate::detail::pass::Changes;
use crate::detail::router::Router;
use crate::detail::tuning::{FEW, MANY, PATIENCE};

#[derive(Default)]
pub struct Tally {
    pub rounds: Vec<Round>,
    length: i64,
    vias: usize,
    /// The fewest violations so far, and the round that first had them.
    best: (usize, usize),
    /// The wiring in the best round of the nets that have changed since.
    undo: FxHashMap<NetId, Wiring>,
    patience: usize,
}

impl Tally {
    pub fn new(router: &Router) -> Tally {
        let kept = || router.space.design.nets.ids().map(|net| router.scope.kept(net));
        let (length, vias) =
            (kept().map(Wiring::length).sum(), kept().map(|wiring| wiring.vias.len()).sum());
        Tally { length, vias, best: (usize::MAX, 0), patience: PATIENCE, ..Tally::default() }
    }

    /// Takes the present wiring, which has `violations`, as the best.
    pub fn accept(&mut self, violations: usize) {
        self.best = (violations, self.rounds.len());
        self.undo = FxHashMap::default();
    }

    /// Takes `wirings` as the best, whatever has come since. No round may follow.
    pub fn settle_on(&mut self, wirings: impl Iterator<Item = (NetId, Wiring)>) {
        self.undo = wirings.collect();
    }

    /// Notes a round that left `violations`, and says whether to go on. A run that has stalled once
    /// has less patience afterwards.
    pub fn record(
        &mut self,
        router: &Router,
        changes: Changes,
        violations: usize,
    ) -> Result<(), Stop> {
        let (number, nets, is_best) =
            (self.rounds.len() + 1, changes.len(), violations <= self.best.0);
        for (net, old) in changes {
            let new = &router.route(net).wiring;
            self.length += new.length() - old.length();
            self.vias = self.vias + new.vias.len() - old.vias.len();
            if !is_best {
                self.undo.entry(net).or_insert(old);
            }
        }
        if is_best {
            self.best = (violations, if violations < self.best.0 { number } else { self.best.1 });
            self.undo = FxHashMap::default();
        }
        let wire_um = router.space.design.tech.microns(self.length as f64);
        let (work, seconds) = (router.take_work(), router.clock.seconds());
        let (work_seconds, critical_seconds) =
            (work.total.as_secs_f64(), work.critical.as_secs_f64());
        let round = Round {
            number,
            nets,
            violations,
            wire_um,
            vias: self.vias,
            seconds,
            work_seconds,
            critical_seconds,
        };
        router.clock.tell(Event::Round(&round));
        self.rounds.push(round);
        router.clock.go_on()?;
        if self.since_best() < self.limit() {
            return Ok(());
        }
        self.patience /= 4;
        Err(Stop::Stalled)
    }

    /// The rounds since violations were at a new low.
    fn since_best(&self) -> usize {
        self.rounds.len() - self.best.1
    }

    /// How many of those the run may have. The fewer the violations, the cheaper the rounds.
    fn limit(&self) -> usize {
        match self.best.0 {
            ..=FEW => 3 * self.patience,
            MANY.. => self.patience / 4,
            _ => self.patience,
        }
    }

    /// Whether half of the patience is used up.
    pub fn is_desperate(&self) -> bool {
        2 * self.since_best() >= self.limit()
    }

    /// Whether violations have stopped falling, though it is too early to give up.
    pub fn is_stuck(&self) -> bool {
        self.since_best() >= PATIENCE / 8
    }

    /// The wiring of `net` in the round with the fewest violations.
    pub fn take_best<'a>(&mut self, router: &Router<'a>, net: NetId) -> Cow<'a, Wiring> {
        match self.undo.remove(&net) {
            Some(wiring) => Cow::Owned(wiring),
            None if router.has_route(net) => std::mem::take(&mut router.route_mut(net).wiring),
            None => Cow::Borrowed(router.scope.kept(net)),
        }
    }
}
