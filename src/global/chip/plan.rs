//! The global routes of a design's nets.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use rustc_hash::FxHashMap;

use super::capacity::{Capacities, demands};
use super::guides::Painter;
use super::landing::{has_wide_pin, landings};
use super::{Landing, Tiling};
use crate::access::Access;
use crate::base::{par_for_each, par_map};
use crate::design::{LayerRect, NetId, Wiring};
use crate::geom::{Axis, Point, Rect};
use crate::global::graph::{Graph, Layer};
use crate::global::net::Net;
use crate::global::sharing::step_toll;
use crate::global::solution::{Solution, solve};
use crate::global::solver::Solver;
use crate::global::tile::{Amount, Edge, Tile};
use crate::global::tuning::{
    AVOIDED, Budget, HEAT, PATIENCE, Reach, STACK_SHARE, UNMET_TILES, WALL_TILES,
};
use crate::space::Space;

/// Guides by net.
pub type Drawn = FxHashMap<NetId, Vec<LayerRect>>;

pub struct Plan<'a> {
    pub space: &'a Space<'a>,
    pub tiling: Tiling,
    pub graph: Graph<'a>,
    /// Sorted. The other lists have the same order.
    pub ids: Vec<NetId>,
    pub landings: Vec<Vec<Landing>>,
    pub nets: Vec<Net>,
    pub solution: Solution,
    /// Guides that the caller drew. These nets' own routes are not laid, and serve only to find detours.
    pub(super) drawn: Drawn,
}

impl<'a> Plan<'a> {
    /// A plan for the detailed router, for those of the `open` nets that have no wiring yet. There
    /// is none if they are few among wired ones, if wires cannot change layers, or if time is up.
    pub fn for_routing<'w>(
        access: &Access<'a>,
        open: &[NetId],
        kept: impl Fn(NetId) -> &'w Wiring + Sync,
        reserve: &[f64],
    ) -> Option<Self> {
        let Space { design, grid, .. } = access.space;
        let is_bare = |&net: &NetId| kept(net).is_empty() && !design.nets[net].has_immovable();
        let bare: Vec<_> = open.iter().copied().filter(is_bare).collect();
        let wired = design.nets.ids().filter(|&net| !kept(net).is_empty()).count();
        (20 * bare.len() > wired && grid.levels.len() > 1 && !access.halt().is_due())
            .then(|| Plan::new(access, Tiling::regular(design), bare, &kept, reserve))
    }

    /// A plan with no nets, which serves only for single links.
    pub fn empty(access: &Access<'a>) -> Self {
        let (space, none) = (access.space, Wiring::default());
        let (tiling, reserve) = (Tiling::regular(space.design), vec![0.0; space.grid.levels.len()]);
        Plan::new(access, tiling, Vec::new(), &|_| &none, &reserve)
    }

    /// The nets have their shortest trees, which the caller may change before it calls [`Self::solve`].
    pub fn new<'w>(
        access: &Access<'a>,
        tiling: Tiling,
        mut ids: Vec<NetId>,
        kept: &(dyn Fn(NetId) -> &'w Wiring + Sync),
        reserve: &[f64],
    ) -> Self {
        let (space, design) = (access.space, access.space.design);
        ids.sort_unstable();
        let mut landings = par_map(&ids, |&net| landings(access, &tiling, net));
        let capacities = Arc::new(Capacities::new(space, &tiling, reserve));
        par_for_each(landings.iter().flatten(), |landing| capacities.add_pin(landing));
        par_for_each(design.nets.ids(), |net| capacities.add_wiring(kept(net)));

        let layers = space.grid.levels.iter().map(|level| Layer {
            steps: Axis::BOTH.map(|axis| (axis == level.axis).then(|| tiling.size(axis) as u32)),
            via: access.costs.via,
        });
        let [columns, rows] = Axis::BOTH.map(|axis| tiling.count(axis));
        let limits = capacities.clone();
        let mut graph =
            Graph::new(columns, rows, layers.collect(), move |step| capacities.of(step));
        graph.limit = Some(Box::new(move |step| limits.limit(step)));
        let demands: Vec<_> =
            space.wire_types.iter().map(|kind| demands(space, &tiling, kind.rule)).collect();
        (graph.stack_share, graph.halt) = (Some(STACK_SHARE), access.halt().clone());
        let nets = par_map(landings.iter_mut().zip(&ids), |(landings, &id)| {
            landings.iter_mut().for_each(|landing| landing.escape(&graph, &tiling));
            let pins = landings.iter().map(|landing| (landing.tile, landing.at)).collect();
            let net = Net::new(pins, demands[space.wire_type(design.nets[id].rule)].clone());
            Net { has_wide_pin: has_wide_pin(access, &tiling, id), ..net }
        });
        let (solution, drawn) = Default::default();
        Plan { space, tiling, graph, ids, landings, nets, solution, drawn }
    }

    /// Closes all other levels to the net.
    pub fn confine(&mut self, net: NetId, levels: RangeInclusive<u8>) {
        if let Some(index) = self.index(net) {
            self.nets[index].demands = self.demands_within(net, levels);
        }
    }

    /// On the other levels they are more than any tile meets.
    pub(super) fn demands_within(&self, net: NetId, levels: RangeInclusive<u8>) -> Arc<[Amount]> {
        let usual = demands(self.space, &self.tiling, self.space.design.nets[net].rule);
        let all = self.space.grid.levels.iter().zip(usual.iter()).zip(0..);
        let demands = all.map(|((level, &demand), number)| match levels.contains(&number) {
            true => demand,
            false => {
                UNMET_TILES * (self.tiling.size(level.axis.other()) / level.pitch + 1) as Amount
            }
        });
        demands.collect()
    }

    pub fn solve(&mut self, budget: Budget) {
        let (walls, all) = (walls(self.space, &self.tiling, &self.graph), self.tiling.all());
        par_for_each(&mut self.nets, |net| net.go_around(&walls, all));
        self.solution = solve(&mut self.graph, &self.nets, budget);
    }

    /// The place of the net in the lists, if it is in the plan.
    pub fn index(&self, net: NetId) -> Option<usize> {
        self.ids.binary_search(&net).ok()
    }

    /// The guides of a net that is not in the plan, which follow its wiring.
    pub fn guides_of_wiring(&self, net: NetId) -> Vec<LayerRect> {
        Painter::new(self.space, &self.tiling).wiring(self.space.design.nets[net].wirings())
    }

    /// The guides of a net, which are connected and cover its pins; none if it is not in the plan.
    pub fn guides(&self, net: NetId) -> Vec<LayerRect> {
        if let Some(guides) = self.drawn.get(&net) {
            return guides.clone();
        }
        let Some(index) = self.index(net) else { return Vec::new() };
        self.guides_along(self.solution.routes[index].edges(), &self.landings[index])
    }

    pub fn guides_along(&self, edges: &[Edge], landings: &[Landing]) -> Vec<LayerRect> {
        Painter::new(self.space, &self.tiling).route(edges, landings)
    }

    /// Makes the steps into and out of the tile of a violation dearer for all later detours.
    pub fn note_fault(&self, LayerRect { layer, rect }: LayerRect) {
        let (level, at) = (self.space.grid.nearest_level(layer), self.tiling.locate(rect.center()));
        let axis = self.space.grid.levels[level].axis;
        for from in [at - Point::on(axis, 1, 0), at].into_iter().filter(|it| it[axis] >= 0) {
            let resource = self.graph.resource(Edge::step(Tile::at(from, level), axis));
            resource.faults.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// Other guides for a net, which keep out of the tiles of `avoid` where a detour allows it.
    ///
    /// The plan does not change, so threads may call this at once.
    pub fn reroute(&self, net: NetId, avoid: &[Rect]) -> Vec<LayerRect> {
        let Some(index) = self.index(net) else { return Vec::new() };
        let is_laid = !self.drawn.contains_key(&net);
        let (graph, net, old) = (&self.graph, &self.nets[index], &self.solution.routes[index]);
        let avoid: Vec<_> = avoid.iter().map(|&rect| self.tiling.cover(rect)).collect();
        let is_avoided = |edge: &Edge| {
            let tiles = Rect::spanning(edge.from.point(), edge.to().point());
            avoid.iter().any(|rect| rect.touches(tiles))
        };
        let toll = |step: Edge| {
            let faults = graph.resource(step).faults.load(Ordering::Relaxed) as f32;
            step_toll(graph, step, net.demand(step), is_laid && old.contains(step))
                + graph.unit() * (AVOIDED * f32::from(is_avoided(&step)) + HEAT * faults)
        };
        let mut solver = Solver::default();
        let pattern = solver.patterns.route(graph, net, &toll);
        let is_better = graph.priced(pattern.edges(), &toll) < graph.priced(old.edges(), &toll);
        let reach = Reach {
            margin: 4 + avoid.iter().map(|rect| rect.length()).max().unwrap_or(0),
            greed: 1.1,
            patience: PATIENCE,
        };
        let start = if is_better { &pattern } else { old };
        let route = solver
            .maze
            .improve(graph, net, start, &toll, reach, |branch| branch.iter().any(is_avoided));

        self.guides_along(route.edges(), &self.landings[index])
    }
}

/// The large macros and blockages that no layer crosses, each as the box of the tiles around it.
fn walls(space: &Space, tiling: &Tiling, graph: &Graph) -> Vec<Rect> {
    let design = space.design;
    let top = space.grid.levels[space.grid.levels.len() - 1].layer;
    let blockages =
        design.obstacles.iter().filter(|shape| shape.layer == top).map(|shape| shape.rect);
    let macros = design.instances.iter().flat_map(|(_, instance)| {
        let shapes = design.masters[instance.master].obstructions.iter();
        shapes
            .filter(|(shape, _)| shape.layer == top)
            .map(|(shape, _)| instance.transform.rect(shape.rect))
    });
    let is_closed = |tiles: &Rect| {
        let mut levels = space.grid.levels.iter().enumerate();
        levels.all(|(index, level)| {
            graph.resource(Edge::step(Tile::at(tiles.center(), index), level.axis)).capacity == 0
        })
    };
    let large = macros
        .chain(blockages)
        .map(|rect| tiling.cover(rect))
        .filter(|tiles| tiles.width() >= WALL_TILES);
    large.filter(is_closed).map(|tiles| tiles.grown(1)).collect()
}
