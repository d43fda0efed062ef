//! Mending faults that the checker does not know, by remedies that a feature supplies.

use rustc_hash::FxHashMap;

use super::Routing;
use crate::base::{Stop, par_filter, par_flat_map};
use crate::design::NetId;
use crate::detail::{Changes, Draft, OnClash, Origin, Router, Wishes};

pub trait Mend: Sync {
    type Remedy: Send + Sync;

    fn has_remedy(&self, router: &Router, net: NetId) -> bool;

    /// The next one for a net that has a whole tree.
    fn untried(&self, router: &Router, net: NetId) -> Option<Self::Remedy>;

    /// Notes the remedy as tried, and gives the net's wishes with it.
    fn wish(&mut self, router: &Router, net: NetId, remedy: &Self::Remedy) -> Wishes;

    /// The net under those wishes. None if the remedy is no help.
    fn draft(&self, router: &Router, net: NetId, remedy: &Self::Remedy) -> Option<Draft>;

    /// Whether the wishes stay once the remedy has helped.
    fn lasts(_: &Self::Remedy) -> bool {
        true
    }
}

impl Routing<'_> {
    /// Tries remedies until none helps.
    pub fn mend(&mut self, mender: &mut impl Mend) -> Result<(), Stop> {
        // Making room for one net moves others, which may then need mending too.
        loop {
            let (before, kept) = (self.violations.len(), kept_to_mend(&self.router, mender));
            if kept.is_empty() {
                let changes = try_all(&mut self.router, mender);
                if changes.is_empty() {
                    return self.router.clock.go_on();
                }
                self.absorb(changes)?;
            } else {
                self.adopt(kept)?;
            }
            // A net was left open, so the design as it was before is the better one.
            if self.violations.len() > before {
                return Err(Stop::Stalled);
            }
        }
    }
}

/// The nets that have a remedy, but no tree to apply it to.
fn kept_to_mend(router: &Router, mender: &impl Mend) -> Vec<NetId> {
    let nets = &router.space.design.nets;
    let wants_remedy = |&net: &NetId| {
        let is_kept = router.route(net).origin == Origin::Kept;
        is_kept
            && router.route(net).is_whole
            && nets[net].has_connections()
            && mender.has_remedy(router, net)
    };
    par_filter(nets.ids(), wants_remedy)
}

/// Tries every remedy that is new, and returns the old wiring of the nets that changed.
fn try_all(router: &mut Router, mender: &mut impl Mend) -> Changes {
    let (mut nets, mut changes) = (Vec::from_iter(router.space.design.nets.ids()), Vec::new());
    while !nets.is_empty() && router.clock.stop().is_none() {
        let remedies: Vec<_>;
        let next = |&net: &NetId| {
            let route = router.route(net);
            let has_tree = route.is_whole && !route.tree.branches.is_empty();
            Some((net, has_tree.then(|| mender.untried(router, net))??))
        };
        (nets, remedies) = par_flat_map(&nets, next).into_iter().unzip();
        changes.extend(try_each(router, mender, &nets, &remedies));
    }
    changes.sort_by_key(|(net, _)| *net);
    changes.dedup_by_key(|(net, _)| *net);
    changes
}

/// Gives each of the sorted `nets` its remedy. The wish for it stays only where it helps.
fn try_each<M: Mend>(
    router: &mut Router,
    mender: &mut M,
    nets: &[NetId],
    remedies: &[M::Remedy],
) -> Changes {
    let mut old_wishes = FxHashMap::default();
    for (&net, remedy) in nets.iter().zip(remedies) {
        let wishes = mender.wish(router, net, remedy);
        old_wishes.insert(net, std::mem::replace(&mut router.wishes[net.index()], wishes));
    }
    let remedy = |net: NetId| &remedies[nets.partition_point(|&other| other < net)];
    let drafts =
        |batch: &[NetId]| router.search_each(batch, |&net| mender.draft(router, net, remedy(net)));
    let changes = router.pass(&router.first_batches(nets), OnClash::Keep, drafts).changes;
    let lasting = changes.iter().filter(|it| M::lasts(remedy(it.0)));
    lasting.for_each(|(net, _)| _ = old_wishes.remove(net));
    old_wishes.into_iter().for_each(|(net, wishes)| router.wishes[net.index()] = wishes);
    changes
}
