//! Mending the final wiring: a net that runs too far over a macro is kept out of it.

use rustc_hash::FxHashMap;

use super::Macros;
use super::stretch::Stretch;
use crate::base::{Stop, distinct, par_flat_map};
use crate::design::{NetId, Wiring};
use crate::detail::redraw::{Leeway, reroute_around};
use crate::detail::{Changes, Draft, KeepOut, Mend, OnClash, Router, Routing};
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

/// A net, and the macros to keep it out of.
type Case = (NetId, Vec<(usize, Remedy)>);

impl Mend for Mender<'_> {
    fn has_remedy(&self, router: &Router, net: NetId) -> bool {
        !self.remedies(router, net).is_empty()
    }

    fn try_all(&mut self, router: &mut Router) -> Changes {
        let (mut nets, mut changes) = (Vec::from_iter(router.space.design.nets.ids()), Vec::new());
        while !nets.is_empty() && router.clock.stop().is_none() {
            let cases: Vec<Case> = par_flat_map(&nets, |&net| {
                let has_tree = !router.route(net).tree.branches.is_empty();
                let remedies =
                    (has_tree && router.route(net).is_whole).then(|| self.remedies(router, net));
                Some((net, remedies.filter(|it| !it.is_empty())?))
            });
            nets = cases.iter().map(|case| case.0).collect();
            changes.extend(self.try_each(router, &nets, &cases));
        }
        changes
    }
}

impl Mender<'_> {
    fn too_long(&self, router: &Router, net: NetId, wiring: &Wiring) -> Vec<Stretch> {
        self.macros.too_long(router.space.design, net, wiring)
    }

    /// The next for each macro that the net runs too far over.
    fn remedies(&self, router: &Router, net: NetId) -> Vec<(usize, Remedy)> {
        let stretches = self.too_long(router, net, &router.route(net).wiring);
        let macros = distinct(stretches.into_iter().flat_map(|it| it.macros).collect());
        let next = |number: usize| REMEDIES.get(self.tried.get(&(net, number)).map_or(0, |it| *it));
        macros.into_iter().filter_map(|number| Some((number, *next(number)?))).collect()
    }

    /// The keep-outs stay only where they help. `nets` are those of the `cases`, and are sorted.
    fn try_each(&mut self, router: &mut Router, nets: &[NetId], cases: &[Case]) -> Changes {
        let mut old_counts = FxHashMap::default();
        for (net, remedies) in cases {
            old_counts.insert(*net, router.wishes[net.index()].keep_outs.len());
            for &(number, remedy) in remedies {
                *self.tried.entry((*net, number)).or_default() += 1;
                let keep_out = self.keep_out(router, *net, number, remedy);
                router.wishes[net.index()].keep_outs.push(keep_out);
            }
        }
        let draft = |net: &NetId| {
            let new = &router.wishes[net.index()].keep_outs[old_counts[net]..];
            self.draft(router, &cases[nets.partition_point(|other| other < net)], new)
        };
        let drafts = |batch: &[NetId]| router.search_each(batch, draft);
        let changes = router.pass(&router.first_batches(nets), OnClash::Keep, drafts).changes;
        changes.iter().for_each(|(net, _)| _ = old_counts.remove(net));
        for (net, count) in old_counts {
            router.wishes[net.index()].keep_outs.truncate(count);
        }
        changes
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

    /// None if the net runs no less far over the macros of the case.
    fn draft(&self, router: &Router, (net, remedies): &Case, new: &[KeepOut]) -> Option<Draft> {
        let is_closed = |node| new.iter().any(|it| it.closes(&router.space.grid, node));
        let clashes = remedies.iter().map(|(_, remedy)| remedy.clashes).max()?;
        let draft = reroute_around(router, *net, &is_closed, Leeway { clashes, ..Leeway::FAR })?;
        let excess = |wiring: &Wiring| -> i64 {
            let is_meant = |it: &Stretch| remedies.iter().any(|(own, _)| it.macros.contains(own));
            let stretches = self.too_long(router, *net, wiring).into_iter().filter(is_meant);
            stretches.map(|stretch| stretch.length - self.macros.reach).sum()
        };
        (excess(&draft.metal.wiring) < excess(&router.route(*net).wiring)).then_some(draft)
    }
}
