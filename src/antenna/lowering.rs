//! A net's wire moves below the layer at fault, where it is thinner, or meets its driver in time.

use super::Excess;
use super::redraw::redraw;
use crate::design::NetId;
use crate::detail::{Band, Draft, Growth, Priority, Router, Wishes};

/// A net that is then in violation for this many rounds may rise again.
const PATIENCE: u32 = 6;
/// How many levels below the one at fault are tried as the highest.
const DEPTH: u8 = 2;

#[derive(Clone, Copy, PartialEq)]
pub struct Lowering(Band);

/// The lowerings that could mend `excess`, the slightest first. Each leaves both directions.
pub fn lowerings(router: &Router, excess: &Excess) -> Vec<Lowering> {
    let (grid, wishes) = (&router.space.grid, &router.wishes[excess.net.index()]);
    let Some(level) = grid.level_of(excess.layer) else { return Vec::new() };
    let allowed = wishes.band.map_or(0..=u8::MAX, Band::levels);
    // A net that is on high layers for its delay leaves them only where no jumper can help.
    let has_chosen = wishes.priority == Priority::High || *allowed.start() > 0;
    if has_chosen && level + 1 < grid.levels.len() {
        return Vec::new();
    }
    let ceilings = (1..=DEPTH).filter_map(|depth| (level as u8).checked_sub(depth));
    let ceilings = ceilings.filter(|ceiling| allowed.start() < ceiling && ceiling < allowed.end());
    ceilings.map(|ceiling| Lowering(Band::new(*allowed.start()..=ceiling, PATIENCE))).collect()
}

impl Lowering {
    pub fn wish(self, wishes: &mut Wishes, growth: Growth) {
        wishes.band = Some(self.0.starting_at(growth));
    }

    pub fn draft(self, router: &Router, net: NetId) -> Option<Draft> {
        redraw(router, net, &self.0.closes(&router.space.grid, router.access.pins(net)))
    }

    /// Whether fewer excesses remain. Those on the top level count most, as nothing bridges it.
    pub fn helps(router: &Router, before: &[Excess], after: &[Excess]) -> bool {
        let top = router.space.grid.levels.last().map(|level| level.layer);
        let weigh =
            |all: &[Excess]| (all.iter().filter(|it| Some(it.layer) == top).count(), all.len());
        weigh(after) < weigh(before)
    }
}
