//! The state of a routing run.

use std::sync::OnceLock;
use std::time::Duration;

use parking_lot::{Mutex, MutexGuard, RwLock, RwLockReadGuard, RwLockWriteGuard};

use super::corridor::{Corridors, Growth};
use super::guides::{Flaw, Guide, mend, on_levels, summary};
use super::keep_out::dig;
use super::net::{Connector, Pen, Ports, Tree};
use super::regions::Regions;
use super::{Draft, Hold, Origin, Priority, Route, Scope, Wishes};
use crate::access::Access;
use crate::base::{Clock, PerThread, par_flat_map};
use crate::design::{Guides, NetId};
use crate::geom::Dbu;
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
    /// By net, once they are needed: a run on a wired design touches few.
    routes: Vec<OnceLock<Box<RwLock<Route<'a>>>>>,
    pub(super) regions: Regions,
    searches: PerThread<Search>,
    pub(super) work: Mutex<Work>,
}

/// How long jobs took.
#[derive(Clone, Copy, Default)]
pub struct Work {
    pub total: Duration,
    /// The longest job of each step, summed: a step waits for the one before.
    pub critical: Duration,
}

type MendedGuides = (Vec<Guide>, Option<Flaw>);

impl<'a> Router<'a> {
    /// The space must hold the wiring that `scope` keeps.
    pub fn new(
        access: &'a Access,
        scope: &'a Scope,
        given: Option<&'a Guides>,
        plan: Option<&'a Plan<'a>>,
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
            guides: wishes.iter().map(|_| OnceLock::new()).collect(),
            routes: wishes.iter().map(|_| OnceLock::new()).collect(),
            wishes,
            corridors: Corridors::new(access),
            costs: *access.costs,
            pitch: space.design.tech.score_pitch(),
            clock,
            regions: scope.regions(),
            searches: PerThread::new(|| Search::new(space).halted_by(clock.halt.clone())),
            work: Mutex::default(),
        }
    }

    /// Marks the net as yet to be connected, and keeps a way to each of its pins free until then.
    pub fn open(&self, net: NetId) {
        let mut route = self.route_mut(net);
        route.is_whole = false;
        if route.origin == Origin::New {
            let mut pieces = Vec::from_iter(self.access.reserved(net));
            pieces.sort_unstable();
            self.space.add(net, &pieces);
            route.pieces = pieces.into();
        }
    }

    pub(super) fn has_priority(&self, net: NetId) -> bool {
        self.wishes[net.index()].priority == Priority::High
    }

    /// The given guides, unless the net is to follow the router's own.
    pub(super) fn given(&self, net: NetId) -> Option<&'a Guides> {
        self.followed(net).filter(|it| !it.are_advice)
    }

    fn followed(&self, net: NetId) -> Option<&'a Guides> {
        let is_planned = || self.plan.is_some_and(|plan| plan.index(net).is_some());
        self.given.filter(|_| !(self.wishes[net.index()].corridor.is_some() && is_planned()))
    }

    pub(super) fn hold(&self, net: NetId, growth: Growth) -> Hold {
        match (self.given(net), self.wishes[net.index()].corridor) {
            (Some(_), _) if !growth.is_free => Hold::Binding,
            (None, Some(grip)) if growth.violations < grip.rounds => grip.hold,
            _ => Hold::Advice,
        }
    }

    /// One sentence on what had to be mended in the guides of `nets`, if anything.
    pub fn guide_flaws(&self, nets: &[NetId]) -> Option<String> {
        let flaw = |&net: &NetId| {
            Some((self.given(net).and(self.guides(net).1)?, self.space.design.nets.name(net)))
        };
        summary(par_flat_map(nets, flaw))
    }

    pub fn guides(&self, net: NetId) -> &MendedGuides {
        self.guides[net.index()].get_or_init(|| match self.followed(net) {
            Some(given) => mend(self.space, given.of(net), self.access.pins(net)),
            None => (
                self.plan.map_or(Vec::new(), |plan| on_levels(self.space, &plan.guides(net))),
                None,
            ),
        })
    }

    pub fn route(&self, net: NetId) -> RwLockReadGuard<'_, Route<'a>> {
        self.slot(net).read()
    }

    pub(super) fn route_mut(&self, net: NetId) -> RwLockWriteGuard<'_, Route<'a>> {
        self.slot(net).write()
    }

    /// Whether the net's route has been asked for. If not, it has the wiring that it came with.
    pub(super) fn has_route(&self, net: NetId) -> bool {
        self.routes[net.index()].get().is_some()
    }

    fn slot(&self, net: NetId) -> &RwLock<Route<'a>> {
        self.routes[net.index()]
            .get_or_init(|| Box::new(Route::initial(self.scope.kept(net)).into()))
    }

    pub fn pen(&self, net: NetId) -> Pen<'a> {
        let wire_type =
            &self.space.wire_types[self.space.wire_type(self.space.design.nets[net].rule)];
        let access = self.access.of(net);
        let (pins, tapers, bridges) = (&access.pins, &access.tapers, access.bridges.as_deref());
        Pen { space: self.space, pins, wire_type, tapers, bridges }
    }

    /// Readies a search for the net, as if it had `tree` in place of its metal.
    pub fn connector<'b>(
        &'b self,
        net: NetId,
        (route, tree): (&'b Route, &Tree),
        mut costs: Costs,
        search: &'b mut Search,
    ) -> Connector<'b> {
        let (pen, space) = (self.pen(net), self.space);
        let cuts = Vec::from_iter(tree.branches.iter().flat_map(|branch| pen.cuts(branch)));
        search.view().start(space, &route.pieces(space), &cuts);
        search.corridor().set(&space.grid, self.areas(net, route));
        // After violations, a wide corridor and its detours make many lanes that overlap.
        if route.is_whole
            && route.growth.violations > 0
            && self.hold(net, route.growth) == Hold::Advice
        {
            search.corridor().blur();
        }
        search.set_wire_type(space.wire_type(space.design.nets[net].rule), pen.tapers);
        let tolls = self.wishes[net.index()].tolls.as_deref();
        let has_layers = || self.hold(net, route.growth) == Hold::Binding;
        search.set_crowding(tolls.map(|tolls| tolls.crowding(net, has_layers())));
        costs.via = tolls.and_then(|tolls| tolls.via).unwrap_or(costs.via);
        // Without a price for clashes there is none for those of the past.
        let tap_history = if costs.history > 0 { &route.tap_history[..] } else { &[] };
        Connector { pen, net, costs, search, tap_history, ports: Ports::of(pen, tree), cuts }
    }

    /// Lets `change` work on a copy of the net's tree. The result is a draft if `change` approves.
    pub fn attempt(
        &self,
        net: NetId,
        costs: Costs,
        change: impl FnOnce(&mut Connector, &mut Tree) -> bool,
    ) -> Option<Draft> {
        let (route, search) = (&*self.route(net), &mut *self.search());
        let mut tree = route.tree.clone();
        let is_changed = change(&mut self.connector(net, (route, &tree), costs, search), &mut tree);
        is_changed.then(|| Draft::new(self.pen(net), net, route, tree, true))
    }

    /// That of the calling thread.
    pub fn search(&self) -> MutexGuard<'_, Search> {
        self.searches.own()
    }

    fn areas(&self, net: NetId, route: &Route) -> Vec<Area> {
        let guides = [&self.guides(net).0[..], &route.detours].concat();
        let (kept, hold) = (self.scope.kept(net), self.hold(net, route.growth));
        let mut areas = self.corridors.areas(net, &guides, kept, route.growth, hold);
        let Wishes { band, keep_outs, .. } = &self.wishes[net.index()];
        let (grid, die) = (&self.space.grid, self.space.design.die);
        if let Some(band) = band {
            areas = band.confine(grid, die, areas, self.access.pins(net), route.growth);
        }
        dig(grid, die, areas, keep_outs, route.growth)
    }

    /// The work of the passes since the last call.
    pub fn take_work(&self) -> Work {
        std::mem::take(&mut self.work.lock())
    }
}
