//! Mending antenna violations: a wire is cut near its gates and bridged on a higher layer, so
//! that the gates meet the rest of it only once that layer is built.

use rustc_hash::FxHashMap;

use super::moat::{Size, cut, moat};
use super::{Excess, excesses_of};
use crate::base::{Stop, par_filter, par_flat_map};
use crate::design::NetId;
use crate::design::Wiring;
use crate::detail::net::{Connector, Tree, parts_of};
use crate::detail::{Changes, Draft, KeepOut, OnClash, Origin, Router, Routing};
use crate::search::Costs;
use crate::space::Piece;

/// In the order of trying. A wide moat keeps the pads and patches on its two banks apart, and a
/// narrow one fits between the pins of a dense net.
const SIZES: [Size; 6] = [
    Size { margin: 2, width: 3 },
    Size { margin: 1, width: 3 },
    Size { margin: 4, width: 3 },
    Size { margin: 3, width: 2 },
    Size { margin: 1, width: 1 },
    Size { margin: 0, width: 1 },
];
/// A jumper crosses another net only where a way around it costs more than this many vias.
const CLASH_VIAS: u32 = 10;
/// A jumper that clashes more often lies where there is no room, and another moat is tried.
const MOST_CLASHES: usize = 6;

/// A moat to try, and the gate that it is to save.
#[derive(Clone, Copy, PartialEq)]
struct Plan {
    gate: usize,
    moat: KeepOut,
}

/// Adds jumpers until none helps.
pub fn add_jumpers(routing: &mut Routing) -> Result<(), Stop> {
    let mut tried = FxHashMap::default();
    // Making room for jumpers moves other nets, which may then need their own.
    loop {
        let (before, kept) = (routing.violations.len(), kept_to_jump(&routing.router));
        if kept.is_empty() {
            let changes = try_jumpers(&mut routing.router, &mut tried);
            if changes.is_empty() {
                return routing.router.clock.go_on();
            }
            routing.absorb(changes)?;
        } else {
            routing.adopt(kept)?;
        }
        // A net was left open, so the design as it was before is the better one.
        if routing.violations.len() > before {
            return Err(Stop::Stalled);
        }
    }
}

/// The nets that a jumper could help, but that have no tree to add it to.
fn kept_to_jump(router: &Router) -> Vec<NetId> {
    let design = router.space.design;
    let wants_jumper = |&net: &NetId| {
        let route = router.route(net);
        let excesses = || excesses_of(design, net, &route.wiring);
        route.origin == Origin::Kept
            && route.is_whole
            && design.nets[net].has_connections()
            && excesses().iter().any(|excess| !plans(router, excess).is_empty())
    };
    par_filter(design.nets.ids(), wants_jumper)
}

/// Tries every plan that is new, and returns the old wiring of the nets that changed.
fn try_jumpers(router: &mut Router, tried: &mut FxHashMap<NetId, Vec<Plan>>) -> Changes {
    let mut nets: Vec<_> = router.space.design.nets.ids().collect();
    let mut changes = Vec::new();
    while !nets.is_empty() && router.clock.stop().is_none() {
        let plan = |&net: &NetId| {
            Some((net, untried_plan(router, net, tried.get(&net).map_or(&[], Vec::as_slice))?))
        };
        let plans: Vec<Plan>;
        (nets, plans) = par_flat_map(&nets, plan).into_iter().unzip();
        for (&net, &plan) in nets.iter().zip(&plans) {
            tried.entry(net).or_default().push(plan);
            let moat = plan.moat.starting_at(router.route(net).growth);
            router.wishes[net.index()].keep_outs.push(moat);
        }
        let plan = |net: NetId| plans[nets.partition_point(|&other| other < net)];
        let drafts =
            |batch: &[NetId]| router.search_each(batch, |&net| jump(router, net, plan(net)));
        let mut jumped = router.pass(&router.first_batches(&nets), OnClash::Keep, drafts).changes;
        jumped.sort_by_key(|(net, _)| *net);
        for net in nets.iter().filter(|&net| jumped.binary_search_by_key(net, |it| it.0).is_err()) {
            router.wishes[net.index()].keep_outs.pop();
        }
        changes.extend(jumped);
    }
    changes.sort_by_key(|(net, _)| *net);
    changes.dedup_by_key(|(net, _)| *net);
    changes
}

fn untried_plan(router: &Router, net: NetId, tried: &[Plan]) -> Option<Plan> {
    let route = router.route(net);
    if !route.is_whole || route.tree.branches.is_empty() {
        return None;
    }
    let excesses = excesses_of(router.space.design, net, &route.wiring);
    excesses.iter().flat_map(|excess| plans(router, excess)).find(|plan| !tried.contains(plan))
}

/// The moats that could mend `excess`. One jumper for many gates comes before one for each.
fn plans(router: &Router, excess: &Excess) -> Vec<Plan> {
    let (design, grid) = (router.space.design, &router.space.grid);
    let (level, top) = (grid.nearest_level(excess.layer), grid.levels.len() - 1);
    // Nothing bridges the top level, but a cumulative ratio falls with the levels below it.
    let level = if excess.cumulative && level == top { level.saturating_sub(1) } else { level };
    if level == top || excess.layer < grid.levels[0].layer {
        return Vec::new();
    }
    let terminals = &design.nets[excess.net].terminals;
    let bounds = |&gate: &usize| Some((gate, design.terminal_bounds(terminals[gate])?));
    let mut gates: Vec<_> = excess.gates.iter().filter_map(bounds).collect();
    let mut plans = Vec::new();
    for (gate, centre) in gates.clone() {
        gates.sort_by_key(|&(other, rect)| (rect.distance(centre), other));
        let halves = std::iter::successors(Some(gates.len()), |n| (*n > 1).then(|| n / 2));
        for count in halves.filter(|&count| gate == excess.gates[0] || count == 1) {
            let core = gates[..count].iter().fold(centre, |core, (_, rect)| core.hull(*rect));
            let pins = router.access.pins(excess.net);
            let moats = SIZES.map(|size| moat(grid, core, level as u8, size, pins));
            plans.extend(moats.map(|moat| Plan { gate, moat }));
        }
    }
    plans
}

/// A draft that bridges the plan's moat, unless that is no help.
fn jump(router: &Router, net: NetId, plan: Plan) -> Option<Draft> {
    let (space, costs) =
        (router.space, Costs { clash: Some(CLASH_VIAS * router.costs.via), ..router.costs });
    let change = |connector: &mut Connector, tree: &mut Tree| {
        cut(plan.moat, &space.grid, tree).iter().for_each(|branch| connector.lift_cuts(branch));
        let parts = |tree: &Tree| parts_of(&space.grid, router.access.pins(net), tree);
        connector.connect(parts(tree)).into_iter().for_each(|branch| tree.add(branch, false));
        connector.tidy(tree);
        parts(tree).len() <= 1
    };
    // The lowest layer on which the gate is in excess.
    let first_fault = |wiring: &Wiring| {
        let excesses = excesses_of(space.design, net, wiring);
        let own = excesses.iter().find(|excess| excess.gates.contains(&plan.gate));
        own.map_or(usize::MAX, |excess| excess.layer.index())
    };
    let clashes = |pieces: &[Piece]| {
        let mut count = 0;
        pieces.iter().for_each(|piece| {
            space.clashes(net, piece, |other, _| count += usize::from(other != net))
        });
        count
    };
    let (draft, old) = (router.attempt(net, costs, change)?, router.route(net));
    let is_better = first_fault(&draft.metal.wiring) > first_fault(&old.wiring);
    (is_better && clashes(&draft.metal.pieces) <= clashes(&old.pieces) + MOST_CLASHES)
        .then_some(draft)
}
