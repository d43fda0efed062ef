//! The state of a routing run, and the one way in which it changes: a pass over some nets.

use std::sync::OnceLock;

use parking_lot::Mutex;
use parking_lot::MutexGuard;
use rayon::prelude::*;

use super::connect::Connector;
use super::corridor::{Corridors, Growth, Hold};
use super::draw::Pen;
use super::guides::{Flaw, Guide, mend, on_levels};
use super::moat::{Moat, dig};
use super::patch::Metal;
use super::priority::Priorities;
use super::progress::Clock;
use super::schedule::{Footprint, Schedule, Work, waves};
use super::scope::Scope;
use super::tree::{Tap, Tree};
use crate::access::Access;
use crate::base::{PerThread, distinct};
use crate::design::{Guides, NetId, Wiring};
use crate::geom::{Dbu, Rect};
use crate::global::Plan;
use crate::search::{Area, Costs, Search};
use crate::space::{Piece, Space, pieces_of};

/// A bit of a bus is free of its backbone once it has been in violation for this many rounds.
const BACKBONE_ROUNDS: u32 = 10;

pub struct Router<'a> {
    pub space: &'a Space<'a>,
    pub access: &'a Access<'a>,
    pub scope: &'a Scope<'a>,
    given: Option<&'a Guides>,
    /// The router's own global routes, if no guides are given or some nets are critical.
    pub plan: Option<&'a Plan<'a>>,
    pub priorities: Option<Priorities<'a>>,
    /// By net, once they are needed.
    guides: Vec<OnceLock<MendedGuides>>,
    corridors: Corridors<'a>,
    pub costs: Costs,
    /// The distance between the tracks of the second metal.
    pub pitch: Dbu,
    pub clock: &'a Clock<'a>,
    routes: Vec<Mutex<Route>>,
    searches: PerThread<Search>,
    work: Mutex<Work>,
}

type MendedGuides = (Vec<Guide>, Option<Flaw>);

/// What the router knows of one net.
#[derive(Debug, Default)]
pub struct Route {
    pub tree: Tree,
    /// Before the net is routed, the pieces are those of an access candidate for each pin.
    pub metal: Metal,
    pub origin: Origin,
    pub growth: Growth,
    pub moats: Vec<Moat>,
    /// The places that would not clear, and the guides around them that it has been given.
    pub avoided: Vec<Rect>,
    pub detours: Vec<Guide>,
    pub tap_history: Vec<Tap>,
    pub is_whole: bool,
    /// When it was last routed, by pass and place in the pass.
    pub age: (u32, u32),
}

/// Where a net's wiring comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    #[default]
    New,
    /// The design's own, untouched. It has no tree, and its cuts are among its pieces.
    Kept,
    /// The design's own, repaired.
    Adopted,
}

impl Route {
    /// A net as the design has it, added to `space`.
    pub fn initial(space: &Space, net: NetId, wiring: &Wiring) -> Route {
        let rects = wiring.rects(&space.design.tech);
        let mut pieces = rects
            .map(|(shape, margin)| Piece::new(shape.layer, shape.rect).with_margin(margin))
            .collect();
        pieces_of(&mut pieces);
        space.add_initial(net, &pieces);
        let origin = if wiring.is_empty() { Origin::New } else { Origin::Kept };
        // The net that was routed last is the last to be asked to move.
        let age = (u32::MAX, 0);
        Route {
            metal: Metal { wiring: wiring.clone(), pieces },
            origin,
            is_whole: true,
            age,
            ..Route::default()
        }
    }
}

impl<'a> Router<'a> {
    /// `routes` has every net's initial route.
    pub fn new(
        access: &'a Access,
        scope: &'a Scope,
        given: Option<&'a Guides>,
        plan: Option<&'a Plan<'a>>,
        routes: Vec<Route>,
        clock: &'a Clock<'a>,
    ) -> Self {
        let (space, costs) = (access.space, *access.costs);
        let searches = PerThread::new(|| Search::new(space).halted_by(clock.halt.clone()));
        let guides = routes.iter().map(|_| OnceLock::new()).collect();
        let (corridors, routes) =
            (Corridors::new(access), routes.into_iter().map(Mutex::new).collect());
        Router {
            space,
            access,
            scope,
            given,
            plan,
            priorities: None,
            guides,
            corridors,
            costs,
            pitch: space.design.tech.score_pitch(),
            clock,
            routes,
            searches,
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

    /// Whether others give way to the net, for its delay or for its bus.
    pub fn is_critical(&self, net: NetId) -> bool {
        self.priorities.as_ref().is_some_and(|priorities| priorities.is_critical(net))
            || self.plan.is_some_and(|plan| plan.has_backbone(net))
    }

    /// The given guides, unless the net is to follow the router's own.
    pub fn given(&self, net: NetId) -> Option<&'a Guides> {
        let is_planned = || self.plan.is_some_and(|plan| plan.has(net));
        self.given.filter(|_| !(self.is_critical(net) && is_planned()))
    }

    fn hold(&self, net: NetId, growth: Growth) -> Hold {
        let is_stuck_bit = growth.violations >= BACKBONE_ROUNDS
            && self.plan.is_some_and(|plan| plan.has_backbone(net));
        match (self.given(net), self.is_critical(net)) {
            (Some(_), _) if growth.is_free => Hold::Advice,
            (Some(_), _) => Hold::Binding,
            (None, _) if is_stuck_bit => Hold::Advice,
            (None, true) if self.plan.is_some_and(|plan| plan.binds(net)) => Hold::Binding,
            (None, true) => Hold::Outline,
            (None, false) => Hold::Advice,
        }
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
    /// nets of about one size are ordered so that many can be routed at once. Critical nets go
    /// before all others.
    pub fn order(&self, nets: &[NetId]) -> Vec<NetId> {
        let size = |net: NetId| {
            Rect::around(self.access.pins(net).iter().map(|pin| pin.bounds))
                .map_or(0, |all| all.lo.distance(all.hi))
        };
        let mut sized: Vec<_> = nets.par_iter().map(|&net| (size(net) / self.pitch, net)).collect();
        sized.par_sort_unstable();
        let class = |size: Dbu| (size + 4).ilog2();
        let classes: Vec<_> = sized.chunk_by(|a, b| class(a.0) == class(b.0)).collect();
        let ordered = classes.par_iter().flat_map_iter(|class| {
            let footprints: Vec<_> =
                class.par_iter().map(|&(_, net)| self.footprint(net)).collect();
            let places = waves(&footprints)
                .into_iter()
                .zip(&footprints)
                .map(|(wave, tiles)| (wave, tiles.first().copied()));
            distinct(places.zip(class.iter().map(|&(_, net)| net)).collect())
                .into_iter()
                .map(|(_, net)| net)
        });
        let mut ordered: Vec<_> = ordered.collect();
        if self.priorities.is_some() || !self.clock.options.buses.is_empty() {
            ordered.sort_by_key(|&net| !self.is_critical(net));
        }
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
        let schedule =
            Schedule::new(&nets.par_iter().map(|&net| self.footprint(net)).collect::<Vec<_>>());
        let count_net = self.clock.count_nets(nets.len());
        let (results, work) = schedule.run(|index| {
            let mut search = self.clock.stop().is_none().then(|| self.searches.own())?;
            let result = job(index, &mut self.route(nets[index]), &mut search);
            search.set_crowding(None);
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
        if let Some(priorities) = &self.priorities {
            // A caller's own tolls, as those of spreading, come first.
            if !search.has_crowding() {
                let has_layers = self.hold(net, route.growth) == Hold::Binding;
                search.set_crowding(Some(priorities.crowding(net, has_layers)));
            }
            costs.via = priorities.via(net, costs.via);
        }
        Connector {
            pen: self.pen(net),
            net,
            costs,
            search,
            tap_history,
            ports: vec![None; self.access.pins(net).len()],
        }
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

    /// Visits each piece of `metal` and each cut of `tree`.
    pub fn each_piece(
        &self,
        net: NetId,
        tree: &Tree,
        metal: &Metal,
        mut visit: impl FnMut(&Piece),
    ) {
        metal.pieces.iter().for_each(&mut visit);
        tree.branches
            .iter()
            .for_each(|branch| self.pen(net).cuts(branch).iter().for_each(&mut visit));
    }

    fn areas(&self, net: NetId, route: &Route) -> Vec<Area> {
        let guides = [&self.guides(net).0[..], &route.detours].concat();
        let (kept, hold) = (self.scope.kept(net), self.hold(net, route.growth));
        let areas = self.corridors.areas(net, &guides, kept, route.growth, hold);
        dig(&self.space.grid, self.space.design.die, areas, &route.moats, route.growth)
    }

    /// The work of the passes since the last call.
    pub fn take_work(&self) -> Work {
        std::mem::take(&mut self.work.lock())
    }
}
