//! Mending faults that the checker does not know, by remedies that a feature supplies.

use super::Routing;
use crate::base::{Stop, par_filter};
use crate::design::NetId;
use crate::detail::{Changes, Origin, Router};

pub trait Mend: Sync {
    fn has_remedy(&self, router: &Router, net: NetId) -> bool;

    /// Tries every remedy that is new. Returns the old wiring of a net each time that it changed.
    fn try_all(&mut self, router: &mut Router) -> Changes;
}

impl Routing<'_> {
    /// Tries remedies until none helps.
    pub fn mend(&mut self, mender: &mut impl Mend) -> Result<(), Stop> {
        // Making room for one net moves others, which may then need mending too.
        loop {
            let (before, kept) = (self.violations.len(), kept_to_mend(&self.router, mender));
            if kept.is_empty() {
                let mut changes = mender.try_all(&mut self.router);
                if changes.is_empty() {
                    return self.router.clock.go_on();
                }
                changes.sort_by_key(|(net, _)| *net);
                changes.dedup_by_key(|(net, _)| *net);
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
