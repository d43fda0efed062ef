//! The state of a routing run, and the one way in which it changes: a pass over some nets.

use std::sync::OnceLock;

use parking_lot::{Mutex, MutexGuard};
use rayon::prelude::*;

use super::corridor::{Corridors, Growth};
use super::guides::{Flaw, Guide, mend, on_levels, summary};
use super::keep_out::dig;
use super::net::{Connector, Metal, Pen, Tap, Tree, finish};
use super::schedule::{Footprint, Work, waves};
use super::{Hold, Origin, Priority, Route, Schedule, Scope, Wishes};
use crate::access::Access;
use crate::base::{Clock, PerThread, compact, distinct, par_flat_map, par_map};
use crate::design::{Guides, NetId, Wiring};
use crate::geom::{Dbu, Rect};
use crate::global::Plan;
use crate::search::{Area, Costs, Search};
use crate::space::Space;

pub struct Router<'a> {
    pub space: &'a Space<'a>,
    pub access: &'a Access<'a>,
    pub scope: &'a Scope<'a>,
    given: Option<&'a Guides>,
    /// The router's own global routes, if no guides are given or some nets have a wish for them.
    pub plan: Option<&'a Plan<'a>>,
    /// By net. They may change between passes.
    pub wishes: Vec<Wishes>,
    /// By net, once they are needed.
    guides: Vec<OnceLock<MendedGuides>>,
    corridors: Corridors<'a>,
    pub costs: Costs,
    /// The distance between the tracks of the second metal.
    pub pitch: Dbu,
    pub clock: &'a Clock,
    routes: Vec<Mutex<Route>>,
    searches: PerThread<Search>,
    work: Mutex<Work>,
}

type MendedGuides = (Vec<Guide>, Option<Flaw>);

impl<'a> Router<'a> {
    /// `routes` has every net's initial route.
    pub fn new(
        access: &'a Access,
        scope: &'a Scope,
        given: Option<&'a Guides>,
        plan: Option<&'a Plan<'a>>,
        routes: Vec<Route>,
        wishes: Vec<Wishes>,
        clock: &'a Clock,
    ) -> Self {
        let space = access.space;
        Router {
            space,
            access,
            scope,
            given,
            plan,
            wishes,
            guides: routes.iter().map(|_| OnceLock::new()).collect(),
            corridors: Corridors::new(access),
            costs: *access.costs,
            pitch: space.design.tech.score_pitch(),
            clock,
            routes: routes.into_iter().map(Mutex::new).collect(),
            searches: PerThread::new(|| Search::new(space).halted_by(clock.halt.clone())),
            work: Mutex::default(),
        }
    }

    /// Marks the net as yet to be connected, and keeps a way to each of its pins free until then.
    pub fn open(&self, net: NetId) {
        let mut route = self.route(net);
        route.is_whole = false;
        if route.origin == Origin::New {
            let pins = self.access.pins(net).iter().filter(|pin| pin.terminal.is_some());
            let pieces = pins.flat_map(|pin| pin.pieces(pin.reserved()));
            let pieces =
                pieces.filter(|piece| !self.space.clearance(piece.layer).is_cut()).collect();
            self.put_down(net, &mut route, Some(Metal { pieces, ..Metal::default() }));
        }
    }

    pub(super) fn has_priority(&self, net: NetId) -> bool {
        self.wishes[net.index()].priority == Priority::High
    }

    /// The given guides, unless the net is to follow the router's own.
    pub(super) fn given(&self, net: NetId) -> Option<&'a Guides> {
        let is_planned = || self.plan.is_some_and(|plan| plan.index(net).is_some());
        self.given.filter(|_| !(self.wishes[net.index()].corridor.is_some() && is_planned()))
    }

    fn hold(&self, net: NetId, growth: Growth) -> Hold {
        match (self.given(net), self.wishes[net.index()].corridor) {
            (Some(_), _) if !growth.is_free => Hold::Binding,
            (None, Some(grip)) if growth.violations < grip.rounds => grip.hold,
            _ => Hold::Advice,
        }
    }

    /// One sentence on what had to be mended in the guides of `nets`, if anything.
    pub fn guide_flaws(&self, nets: &[NetId]) -> Option<String> {
        let flaw = |&net: &NetId| Some((self.guides(net).1?, self.space.design.nets.name(net)));
        summary(par_flat_map(nets, flaw))
    }

    pub fn guides(&self, net: NetId) -> &MendedGuides {
        self.guides[net.index()].get_or_init(|| match self.given(net) {
            Some(given) => mend(self.space, given.of(net), self.access.pins(net)),
            None => (
                self.plan.map_or(Vec::new(), |plan| on_levels(self.space, &plan.guides(net))),
                None,
            ),
        })
    }

    pub fn route(&self, net: NetId) -> MutexGuard<'_, Route> {
        self.routes[net.index()].lock()
    }

    pub fn pen(&self, net: NetId) -> Pen<'a> {
        let wire_type =
            &self.space.wire_types[self.space.wire_type(self.space.design.nets[net].rule)];
        let access = self.access.of(net);
        let (pins, tapers, bridges) = (&access.pins, &access.tapers, access.bridges.as_deref());
        Pen { space: self.space, pins, wire_type, tapers, bridges }
    }

    /// The order in which to route `nets`. Small nets have the fewest ways to go, so they choose first;
    /// nets of about one size are ordered so that many can be routed at once. Those with priority go
    /// before all others.
    pub fn order(&self, nets: &[NetId]) -> Vec<NetId> {
        let size = |net: NetId| {
            Rect::around(self.access.pins(net).iter().map(|pin| pin.bounds))
                .map_or(0, |all| all.lo.distance(all.hi))
        };
        let mut sized = par_map(nets, |&net| (size(net) / self.pitch, net));
        sized.par_sort_unstable();
        let class = |size: Dbu| (size + 4).ilog2();
        let mut ordered = par_flat_map(sized.chunk_by(|a, b| class(a.0) == class(b.0)), |class| {
            let footprints = par_map(class, |&(_, net)| self.footprint(net));
            let places = waves(&footprints)
                .into_iter()
                .zip(&footprints)
                .map(|(wave, tiles)| (wave, tiles.first().copied()));
            distinct(places.zip(class.iter().map(|&(_, net)| net)).collect())
                .into_iter()
                .map(|(_, net)| net)
        });

        ordered.sort_by_key(|&net| !self.has_priority(net));
        ordered
    }

    fn footprint(&self, net: NetId) -> Footprint {
        self.corridors.footprint(&self.areas(net, &self.route(net)))
    }

    /// Runs `job` on each net, in parallel but with the result of doing so in order, and gives it
    /// the net's place in the list. Once time is up, the remaining nets are skipped.
    pub fn pass<T: Send>(
        &self,
        nets: &[NetId],
        job: impl Fn(usize, &mut Route, &mut Search) -> Option<T> + Sync,
    ) -> Vec<T> {
        if self.clock.stop().is_some() {
            return Vec::new();
        }
        let schedule = Schedule::new(&par_map(nets, |&net| self.footprint(net)));
        let count_net = self.clock.count_nets(nets.len());
        let (results, work) = schedule.run(|index| {
            let mut search = self.clock.stop().is_none().then(|| self.searches.own())?;
            let result = job(index, &mut self.route(nets[index]), &mut search);
            count_net();
            result
        });
        let mut sum = self.work.lock();
        *sum = Work { total: sum.total + work.total, critical: sum.critical + work.critical };
        results
    }

    /// Lifts the net's metal from the fast grid and readies a search for it. The job must end
    /// with [`Self::put_down`].
    pub fn pick_up<'b>(
        &'b self,
        net: NetId,
        route: &Route,
        mut costs: Costs,
        tap_history: &'b [Tap],
        search: &'b mut Search,
    ) -> Connector<'b> {
        self.space.lift(&route.metal.pieces);
        search.corridor().set(&self.space.grid, self.areas(net, route));
        search.set_wire_type(
            self.space.wire_type(self.space.design.nets[net].rule),
            &self.access.of(net).tapers,
        );
        let tolls = self.wishes[net.index()].tolls.as_deref();
        let has_layers = || self.hold(net, route.growth) == Hold::Binding;
        search.set_crowding(tolls.map(|tolls| tolls.crowding(net, has_layers())));
        costs.via = tolls.and_then(|tolls| tolls.via).unwrap_or(costs.via);
        let ports = vec![None; self.access.pins(net).len()];
        Connector { pen: self.pen(net), net, costs, search, tap_history, ports }
    }

    /// Lets `change` work on a copy of the net's tree. That stays if `change` approves and its metal
    /// `is_better` than the old, and else is undone. Returns the wiring that it replaced.
    pub fn attempt(
        &self,
        net: NetId,
        route: &mut Route,
        (costs, search): (Costs, &mut Search),
        change: impl FnOnce(&mut Connector, &Tree, &mut Tree) -> bool,
        is_better: impl FnOnce(&Metal, &Metal) -> bool,
    ) -> Option<Wiring> {
        let (mut connector, mut tree) =
            (self.pick_up(net, route, costs, &[], search), route.tree.clone());
        let metal = change(&mut connector, &route.tree, &mut tree)
            .then(|| finish(connector.pen, net, &tree));
        let metal = metal.filter(|new| is_better(&route.metal, new));
        if metal.is_some() {
            route.tree = tree;
            compact(&mut route.tree.branches);
        } else if tree != route.tree {
            tree.branches.iter().for_each(|branch| connector.lift_cuts(branch));
            route.tree.branches.iter().for_each(|branch| connector.place_cuts(branch));
        }
        self.put_down(net, route, metal)
    }

    /// Puts the net back, with new metal if there is any. Returns the wiring that it replaced.
    pub fn put_down(&self, net: NetId, route: &mut Route, metal: Option<Metal>) -> Option<Wiring> {
        let old = metal.map(|metal| std::mem::replace(&mut route.metal, metal));
        if let Some(old) = &old {
            self.space.movable.remove(net, &old.pieces);
            self.space.movable.insert(net, &route.metal.pieces);
        }
        self.space.stamp(&route.metal.pieces);
        old.map(|old| old.wiring)
    }

    fn areas(&self, net: NetId, route: &Route) -> Vec<Area> {
        let guides = [&self.guides(net).0[..], &route.detours].concat();
        let (kept, hold) = (self.scope.kept(net), self.hold(net, route.growth));
        let areas = self.corridors.areas(net, &guides, kept, route.growth, hold);
        let rings = &self.wishes[net.index()].keep_outs;
        dig(&self.space.grid, self.space.design.die, areas, rings, route.growth)
    }

    /// The work of the passes since the last call.
    pub fn take_work(&self) -> Work {
        std::mem::take(&mut self.work.lock())
    }
}
