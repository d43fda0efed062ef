//! What a net pays for the room that others want.

use super::faults::Fault;
use crate::base::distinct;
use crate::design::NetId;
use crate::detail::corridor::Growth;
use crate::detail::router::Router;
use crate::detail::tuning::{
    DEAREST_CLASH, DEAREST_GUIDED_CLASH, HASTY_FROM, HASTY_PATIENCE, ROAM_TRACKS, WARM_UP_ROUNDS,
};
use crate::search::{Cost, Costs};

/// How far negotiation has come.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    /// So many rounds into those in which a clash costs next to nothing. The net that loses least by
    /// moving then moves first, which saves wire, and no net is held to be in trouble.
    WarmUp(u32),
    /// So many rounds after them.
    Earnest(u32),
}

impl Router<'_> {
    /// Notes another round in violation for the nets of `faults`.
    pub fn charge(&self, faults: &[Fault]) {
        let sides =
            faults.iter().flat_map(|&Fault { nets: [a, b], .. }| [(a, a != b), (b, a != b)]);
        for same in distinct(sides.collect()).chunk_by(|a, b| a.0 == b.0) {
            self.route_mut(same[0].0).growth.charge(same.iter().any(|it| it.1));
        }
    }

    /// In a full region, high prices send nets on long ways that make it fuller, so they stay low.
    /// A net with given guides needs high ones, which must outweigh that of leaving the guides.
    pub fn prices(&self, net: NetId, growth: Growth, phase: Phase) -> Costs {
        let (via, is_guided) = (self.costs.via, self.given(net).is_some());
        let dearest = if is_guided { DEAREST_GUIDED_CLASH } else { DEAREST_CLASH };
        let is_hasty = growth.is_contested && growth.violations >= HASTY_FROM;
        let (clash, history) = match phase {
            Phase::WarmUp(rounds) => (via * (1 + rounds) / (2 * WARM_UP_ROUNDS), via / 12),
            Phase::Earnest(rounds) => (
                via * (2 + rounds).min(4 * dearest) / 4,
                if growth.is_contested && !is_guided { via / 4 } else { via },
            ),
        };
        Costs {
            clash: Some(clash),
            history,
            patience: if is_hasty { HASTY_PATIENCE } else { self.costs.patience },
            roam: self.tracks(ROAM_TRACKS << (2 * growth.opens)) as Cost,
            ..self.costs
        }
    }
}
