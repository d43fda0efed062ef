//! What a net pays for the room that others want.

use super::faults::Fault;
use crate::base::distinct;
use crate::design::NetId;
use crate::detail::corridor::Growth;
use crate::detail::router::Router;
use crate::detail::tuning::{
    DEAREST_CLASH, DEAREST_GUIDED_CLASH, HASTY_FROM, HASTY_PATIENCE, ROAM_TRACKS,
};
use crate::search::{Cost, Costs};

impl Router<'_> {
    /// Notes another round in violation for the nets of `faults`.
    pub fn charge(&self, faults: &[Fault]) {
        let sides =
            faults.iter().flat_map(|&Fault { nets: [a, b], .. }| [(a, a != b), (b, a != b)]);
        for same in distinct(sides.collect()).chunk_by(|a, b| a.0 == b.0) {
            self.route_mut(same[0].0).growth.charge(same.iter().any(|it| it.1));
        }
    }

    /// The prices of a net after `progress` rounds.
    ///
    /// In a full region, high prices send nets on long ways that make it fuller, so they stay low.
    /// A net with given guides needs high ones, which must outweigh that of leaving the guides.
    pub fn prices(&self, net: NetId, growth: Growth, progress: u32) -> Costs {
        let (via, is_guided) = (self.costs.via, self.given(net).is_some());
        let dearest = if is_guided { DEAREST_GUIDED_CLASH } else { DEAREST_CLASH };
        let is_hasty = growth.is_contested && growth.violations >= HASTY_FROM;
        Costs {
            clash: Some(via * (2 + progress).min(4 * dearest) / 4),
            history: if growth.is_contested && !is_guided { via / 4 } else { via },
            patience: if is_hasty { HASTY_PATIENCE } else { self.costs.patience },
            roam: self.tracks(ROAM_TRACKS << (2 * growth.opens)) as Cost,
            ..self.costs
        }
    }
}
