//! Mending the final wiring: a net that runs too far over a macro is kept out of it.

use rustc_hash::FxHashMap;

use super::Macros;
use super::stretch::Stretch;
use crate::base::{Stop, distinct};
use crate::design::{NetId, Wiring};
use crate::detail::redraw::{Leeway, reroute_around};
use crate::detail::{Draft, KeepOut, Mend, Router, Routing, Wishes};
use crate::geom::{Axis, Dbu};

/// How a net is kept out of a macro. The measures are in tracks.
#[derive(Clone, Copy)]
struct Remedy {
    /// Whether it may still cross where that is within reach.
    may_cross: bool,
    /// The room around the way from each of its pins.
    gate: Dbu,
    /// The room for the way round.
    room: Dbu,
    clashes: usize,
}

/// In the order of trying.
const REMEDIES: [Remedy; 6] = [
    Remedy { may_cross: true, gate: 2, room: 10, clashes: 6 },
    Remedy { may_cross: true, gate: 1, room: 20, clashes: 24 },
    Remedy { may_cross: false, gate: 2, room: 20, clashes: 24 },
    Remedy { may_cross: false, gate: 1, room: 40, clashes: 100 },
    Remedy { may_cross: false, gate: 0, room: 80, clashes: 100 },
    Remedy { may_cross: false, gate: 1, room: 400, clashes: 1000 },
];

/// Tries remedies until none helps.
pub fn mend(routing: &mut Routing, macros: &Macros) -> Result<(), Stop> {
    routing.mend(&mut Mender { macros, tried: FxHashMap::default() })
}

struct Mender<'a> {
    macros: &'a Macros,
    /// By net and macro: how many remedies it has had.
    tried: FxHashMap<(NetId, usize), usize>,
}

impl Mender<'_> {
    fn too_long(&self, router: &Router, net: NetId, wiring: &Wiring) -> Vec<Stretch> {
        self.macros.too_long(router.space.design, net, wiring)
    }

    fn keep_out(&self, router: &Router, net: NetId, number: usize, remedy: Remedy) -> KeepOut {
        let (macros, levels) = (self.macros, &router.space.grid.levels);
        let pins = router.access.pins(net).iter();
        let gates = pins.filter(|pin| pin.extent().touches(macros.hulls[number])).map(|pin| {
            let near = levels.iter().take(usize::from(pin.start().1) + 2);
            let pitch = near.map(|level| level.pitch).fold(1, Dbu::max);
            macros.way_out(number, pin.extent()).grown(remedy.gate * pitch)
        });
        let shorter = Axis::BOTH.into_iter().min_by_key(|&axis| macros.hulls[number].size(axis));
        let passage = shorter.filter(|&axis| remedy.may_cross && macros.can_cross(number, axis));
        KeepOut::over(macros.outlines[number], gates.collect(), passage, remedy.room * router.pitch)
            .starting_at(router.route(net).growth)
    }
}

impl Mend for Mender<'_> {
    /// One for each macro that the net runs too far over.
    type Remedy = Vec<(usize, Remedy)>;

    fn has_remedy(&self, router: &Router, net: NetId) -> bool {
        self.untried(router, net).is_some()
    }

    fn untried(&self, router: &Router, net: NetId) -> Option<Self::Remedy> {
        let stretches = self.too_long(router, net, &router.route(net).wiring);
        let macros = distinct(stretches.into_iter().flat_map(|it| it.macros).collect());
        let next = |number: usize| REMEDIES.get(self.tried.get(&(net, number)).map_or(0, |it| *it));
        let remedies = macros.into_iter().filter_map(|number| Some((number, *next(number)?)));
        Some(Vec::from_iter(remedies)).filter(|it| !it.is_empty())
    }

    fn wish(&mut self, router: &Router, net: NetId, remedies: &Self::Remedy) -> Wishes {
        let mut wishes = router.wishes[net.index()].clone();
        for &(number, remedy) in remedies {
            *self.tried.entry((net, number)).or_default() += 1;
            wishes.keep_outs.push(self.keep_out(router, net, number, remedy));
        }
        wishes
    }

    fn draft(&self, router: &Router, net: NetId, remedies: &Self::Remedy) -> Option<Draft> {
        let keep_outs = &router.wishes[net.index()].keep_outs;
        let new = &keep_outs[keep_outs.len() - remedies.len()..];
        let is_closed = |node| new.iter().any(|it| it.closes(&router.space.grid, node));
        let clashes = remedies.iter().map(|(_, remedy)| remedy.clashes).max()?;
        let draft = reroute_around(router, net, &is_closed, Leeway { clashes, ..Leeway::FAR })?;
        let excess = |wiring: &Wiring| -> i64 {
            let is_meant = |it: &Stretch| remedies.iter().any(|(own, _)| it.macros.contains(own));
            let stretches = self.too_long(router, net, wiring).into_iter().filter(is_meant);
            stretches.map(|stretch| stretch.length - self.macros.reach).sum()
        };
        (excess(&draft.metal.wiring) < excess(&router.route(net).wiring)).then_some(draft)
    }
}
