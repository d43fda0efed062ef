//! A net's wire moves below the layer at fault, where it is thinner, or meets its driver in time.

use super::Excess;
use crate::design::NetId;
use crate::detail::net::Tree;
use crate::detail::redraw::{Leeway, cut, redraw, reroute_around};
use crate::detail::{Band, Draft, Growth, Priority, Router, Wishes};

/// A net that is then in violation for this many rounds may rise again.
const PATIENCE: u32 = 6;
/// How many levels below the one at fault are tried as the highest.
const DEPTH: u8 = 2;

#[derive(Clone, Copy, PartialEq)]
pub struct Lowering {
    band: Band,
    /// Whether the branches that rise go whole, and get new global routes, as round a macro.
    goes_round: bool,
}

/// The lowerings that could mend `excess`, the slightest first. Each leaves both directions.
pub fn lowerings(router: &Router, excess: &Excess) -> Vec<Lowering> {
    let (grid, wishes) = (&router.space.grid, &router.wishes[excess.net.index()]);
    let Some(level) = grid.level_of(excess.layer) else { return Vec::new() };
    let allowed = wishes.band.map_or(0..=u8::MAX, Band::levels);
    // A net that is on high layers for its delay leaves them only where no jumper can help.
    let is_top = level + 1 == grid.levels.len();
    let has_chosen = wishes.priority == Priority::High || *allowed.start() > 0;
    if has_chosen && !is_top {
        return Vec::new();
    }
    let ceilings = (1..=DEPTH).filter_map(|depth| (level as u8).checked_sub(depth));
    let ceilings = ceilings.filter(|ceiling| allowed.start() < ceiling && ceiling < allowed.end());
    let bands = ceilings.map(|ceiling| Band::new(*allowed.start()..=ceiling, PATIENCE));
    let mut all = Vec::from_iter(bands.map(|band| Lowering { band, goes_round: false }));
    all.extend(all.first().filter(|_| is_top).map(|&first| Lowering { goes_round: true, ..first }));
    all
}

impl Lowering {
    pub fn wish(self, wishes: &mut Wishes, growth: Growth) {
        wishes.band = Some(self.band.starting_at(growth));
    }

    pub fn draft(self, router: &Router, net: NetId) -> Option<Draft> {
        let (grid, pins) = (&router.space.grid, router.access.pins(net));
        let is_closed = self.band.closes(grid, pins);
        if !self.goes_round {
            return redraw(router, net, &is_closed);
        }
        router.add_links(&[net], |net| {
            let mut tree = Tree::clone(&router.route(net).tree);
            cut(&mut tree, &is_closed);
            tree.tidy(grid, pins, |_| ());
            tree
        });
        reroute_around(router, net, &is_closed, Leeway::FAR)
    }

    /// Whether fewer excesses remain. Those on the top level count most, as nothing bridges it.
    pub fn helps(router: &Router, before: &[Excess], after: &[Excess]) -> bool {
        let top = router.space.grid.levels.last().map(|level| level.layer);
        let weigh =
            |all: &[Excess]| (all.iter().filter(|it| Some(it.layer) == top).count(), all.len());
        weigh(after) < weigh(before)
    }
}
