//! The one way in which wiring changes: a pass over batches of nets.
//!
//! The nets of a batch are searched at the same time. All see the space as it was before the batch,
//! and only then do their drafts enter it. Batches do not depend on the threads, so no result does.

use std::borrow::Cow;
use std::time::Instant;

use super::{Draft, Origin, Router};
use crate::base::{par_for_each, par_map};
use crate::design::{NetId, Wiring};
use crate::space::Piece;

/// Some nets, each with the wiring that it had before a change, or is to have after one.
pub type Changes = Vec<(NetId, Wiring)>;

/// What becomes of two drafts of a batch that clash with each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnClash {
    /// Both are kept, for negotiation to mend.
    Keep,
    /// That of the smaller net is dropped.
    Drop,
}

/// What a pass has done.
#[derive(Default)]
pub struct Outcome {
    pub changes: Changes,
    /// The new pieces that clashed when they came.
    pub suspects: Vec<(NetId, Piece)>,
    pub dropped: Vec<NetId>,
}

impl Router<'_> {
    /// Puts in the `drafts` of each batch in turn. Once time is up, the rest is skipped.
    pub fn pass(
        &self,
        batches: &[Vec<NetId>],
        on_clash: OnClash,
        drafts: impl Fn(&[NetId]) -> Vec<Draft>,
    ) -> Outcome {
        let mut count_nets = self.clock.count_nets(batches.iter().map(Vec::len).sum());
        let mut outcome = Outcome::default();
        for batches in self.regions.split(batches) {
            if self.regions.must_shelve(batches.iter().map(Vec::len).sum()) {
                self.shelve();
            }
            for batch in batches.iter().take_while(|_| self.clock.stop().is_none()) {
                self.commit(drafts(batch), on_clash, &mut outcome);
                count_nets(batch.len());
            }
        }
        outcome
    }

    /// Runs `job` on all threads, and notes the work. Once time is up, the rest is skipped.
    pub fn search_each<T: Send, U: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        job: impl Fn(T) -> Option<U> + Sync,
    ) -> Vec<U> {
        let results = self.each(items, |item| self.clock.stop().is_none().then(|| job(item))?);
        results.into_iter().flatten().collect()
    }

    /// Runs `job` on all threads, and notes the work.
    pub(super) fn each<T: Send, U: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        job: impl Fn(T) -> U + Sync,
    ) -> Vec<U> {
        let timed = par_map(items, |item| {
            let start = Instant::now();
            (job(item), start.elapsed())
        });
        let (times, work) = (timed.iter().map(|it| it.1), &mut *self.work.lock());
        work.total += times.clone().sum();
        work.critical += times.max().unwrap_or_default();
        timed.into_iter().map(|it| it.0).collect()
    }

    /// Packs all wiring, so that only that of the region in hand takes its full room.
    fn shelve(&self) {
        self.space.shelve();
        let nets = self.space.design.nets.ids().filter(|&net| self.has_route(net));
        par_for_each(nets, |net| self.route_mut(net).shelve());
    }

    fn commit(&self, drafts: Vec<Draft>, on_clash: OnClash, outcome: &mut Outcome) {
        self.each(&drafts, |draft| self.space.movable.insert(draft.net, &draft.added));
        let suspects = self.each(&drafts, |draft| self.suspects(draft, on_clash));
        let olds = self.each(drafts.into_iter().zip(&suspects), |(draft, suspects)| {
            if on_clash == OnClash::Keep || suspects.is_empty() {
                return (draft.net, Some(self.replace(draft)));
            }
            self.space.movable.remove(draft.net, &draft.added);
            (draft.net, None)
        });
        for ((net, old), suspects) in olds.into_iter().zip(suspects) {
            match old {
                Some(old) => {
                    outcome.changes.push((net, old));
                    outcome.suspects.extend(suspects.into_iter().map(|piece| (net, piece)));
                }
                None => outcome.dropped.push(net),
            }
        }
    }

    /// The new pieces of a draft for which it must answer.
    fn suspects(&self, draft: &Draft, on_clash: OnClash) -> Vec<Piece> {
        let rank = |net: NetId| (self.space.design.nets[net].terminals.len(), net);
        let counts = |other: NetId, theirs: &Piece| match other == draft.net {
            true => draft.metal.pieces.binary_search(theirs).is_ok(),
            false => on_clash == OnClash::Keep || rank(other) > rank(draft.net),
        };
        let clashes = |piece: &&Piece| {
            let mut clashes = false;
            self.space.clashes(draft.net, piece, |other, theirs| clashes |= counts(other, theirs));
            clashes
        };
        draft.added.iter().filter(clashes).copied().collect()
    }

    /// Makes a draft the net's route, and returns the old wiring.
    fn replace(&self, draft: Draft) -> Wiring {
        self.space.remove(draft.net, &draft.gone);
        self.space.stamp(&draft.added);
        let route = &mut *self.route_mut(draft.net);
        (route.tree, route.is_whole) = (draft.tree.into(), draft.is_whole);
        route.pieces = draft.metal.pieces.into();
        if route.origin == Origin::Kept {
            route.origin = Origin::Adopted;
        }
        std::mem::replace(&mut route.wiring, Cow::Owned(draft.metal.wiring)).into_owned()
    }
}
