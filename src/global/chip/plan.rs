//! The global routes of a design's nets.

use std::sync::Arc;

use rayon::prelude::*;

use super::buses::BitGuides;
use super::capacity::{Capacities, demands};
use super::guides::Painter;
use super::landing::{Landing, has_wide_pin, landings};
use super::tiling::Tiling;
use super::timing;
use crate::access::Access;
use crate::base::Halt;
use crate::design::{LayerRect, NetId, Wiring};
use crate::geom::{Axis, Rect};
use crate::global::graph::{Graph, Layer};
use crate::global::maze::Reach;
use crate::global::negotiate::PATIENCE;
use crate::global::net::Net;
use crate::global::sharing::step_toll;
use crate::global::solver::Solver;
use crate::global::tile::{Edge, Tile};
use crate::global::{Effort, Solution, layering, solve};
use crate::space::Space;
use crate::timing::Criticality;

/// What a step into or out of a place that a net should avoid costs, in steps.
const AVOIDED: f32 = 8.0;
/// Where all layers together are fuller than this, vias find no room between the wires.
const STACK_SHARE: f32 = 0.86;
/// An obstacle shapes the Steiner trees if it is this many tiles wide.
const WALL_TILES: i32 = 3;

pub struct Plan<'a> {
    pub(super) space: &'a Space<'a>,
    pub(super) tiling: Tiling,
    pub(super) graph: Graph<'a>,
    /// Sorted. The other lists have the same order.
    pub(super) ids: Vec<NetId>,
    landings: Vec<Vec<Landing>>,
    pub(super) nets: Vec<Net>,
    pub(super) solution: Solution,
    /// These nets' own routes are not laid. They serve only to find detours.
    pub(super) bits: BitGuides,
}

impl<'a> Plan<'a> {
    /// A plan for the detailed router, for those of the `open` nets that have no wiring yet. There
    /// is none if they are few among wired ones, if wires cannot change layers, or if `halt` is due.
    pub fn for_routing<'w>(
        access: &Access<'a>,
        open: &[NetId],
        kept: impl Fn(NetId) -> &'w Wiring + Sync,
        reserve: &[f64],
        critical: Option<&Criticality>,
        halt: &Halt,
    ) -> Option<Self> {
        let design = access.space.design;
        let is_bare = |&net: &NetId| kept(net).is_empty() && !design.nets[net].has_immovable();
        let bare: Vec<_> = open.iter().copied().filter(is_bare).collect();
        let wired = design.nets.ids().filter(|&net| !kept(net).is_empty()).count();
        // Overflow is only an estimate, and the detailed router negotiates anyway.
        let effort = Effort { phases: 4, patience: 1, bound: false, halt };
        (20 * bare.len() > wired && access.space.grid.levels.len() > 1 && !halt.is_due()).then(
            || Plan::new(access, Tiling::regular(design), bare, kept, reserve, critical, effort),
        )
    }

    /// A plan with no nets, which serves only for single links.
    pub fn empty(access: &Access<'a>) -> Self {
        let (space, none) = (access.space, Wiring::default());
        let effort = Effort { phases: 0, patience: 0, bound: false, halt: access.halt() };
        let (tiling, reserve) = (Tiling::regular(space.design), vec![0.0; space.grid.levels.len()]);
        Plan::new(access, tiling, Vec::new(), |_| &none, &reserve, None, effort)
    }

    pub(super) fn new<'w>(
        access: &Access<'a>,
        tiling: Tiling,
        mut ids: Vec<NetId>,
        kept: impl Fn(NetId) -> &'w Wiring + Sync,
        reserve: &[f64],
        critical: Option<&Criticality>,
        effort: Effort,
    ) -> Self {
        let (space, design) = (access.space, access.space.design);
        ids.sort_unstable();
        let mut landings: Vec<_> =
            ids.par_iter().map(|&net| landings(access, &tiling, net)).collect();
        let capacities = Arc::new(Capacities::new(space, &tiling, reserve));
        landings.par_iter().flatten_iter().for_each(|landing| capacities.add_pin(landing));
        let all: Vec<_> = design.nets.ids().collect();
        all.par_iter().for_each(|&net| capacities.add_wiring(kept(net)));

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
        let walls = walls(space, &tiling, &graph);
        let nets = landings.par_iter_mut().zip(&ids).map(|(landings, &id)| {
            landings.iter_mut().for_each(|landing| landing.escape(&graph, &tiling));
            let pins = landings.iter().map(|landing| (landing.tile, landing.at)).collect();
            let mut net = Net::new(pins, demands[space.wire_type(design.nets[id].rule)].clone());
            if let Some((all, own)) = critical.and_then(|all| Some((all, all.of(id)?))) {
                timing::shape(&mut net, own, landings, &tiling, &all.metals);
            }
            net.has_wide_pin = has_wide_pin(access, &tiling, id);
            net.go_around(&walls, tiling.all());
            net
        });
        let nets: Vec<_> = nets.collect();
        graph.stack_share = Some(STACK_SHARE);
        let solution = solve(&mut graph, &nets, effort);
        let mut plan = Plan {
            space,
            tiling,
            graph,
            ids,
            landings,
            nets,
            solution,
            bits: BitGuides::default(),
        };
        critical.filter(|_| !effort.halt.is_due()).inspect(|critical| plan.assign_layers(critical));
        plan
    }

    fn assign_layers(&mut self, critical: &Criticality) {
        let timed = self.ids.iter().enumerate().filter_map(|(index, &net)| {
            timing::timed(index, critical.of(net)?, &self.landings[index])
        });
        let mut timed: Vec<_> = timed.collect();
        timed.sort_by(|a, b| b.price.total_cmp(&a.price));
        let rc = timing::step_rc(&self.space.grid, &self.tiling, &critical.metals);
        let (graph, solution) = (&self.graph, &mut self.solution);
        layering::assign(graph, &rc, &self.nets, &mut solution.routes, &timed);
        solution.cost = solution.routes.iter().map(|route| graph.cost(route.edges())).sum();
        solution.overflow = graph.overflow();
    }

    pub fn has(&self, net: NetId) -> bool {
        self.ids.binary_search(&net).is_ok()
    }

    /// Whether the net's delay depends on the shape and the layers of its guides, or its bus does.
    pub fn binds(&self, net: NetId) -> bool {
        self.has_backbone(net)
            || self.ids.binary_search(&net).is_ok_and(|index| self.nets[index].keeps_shape)
    }

    /// The guides of a net, which are connected and cover its pins; none if it is not in the plan.
    pub fn guides(&self, net: NetId) -> Vec<LayerRect> {
        if let Some(guides) = self.bits.get(&net) {
            return guides.clone();
        }
        let Ok(index) = self.ids.binary_search(&net) else { return Vec::new() };
        Painter::new(self.space, &self.tiling)
            .route(&self.solution.routes[index], &self.landings[index])
    }

    /// Other guides for a net, which keep out of the tiles of `avoid` where a detour allows it.
    ///
    /// The plan does not change, so threads may call this at once, and each call for a net must
    /// name all the places that it is to avoid.
    pub fn reroute(&self, net: NetId, avoid: &[Rect]) -> Vec<LayerRect> {
        let Ok(index) = self.ids.binary_search(&net) else { return Vec::new() };
        let is_laid = !self.has_backbone(net);
        let (graph, net, old) = (&self.graph, &self.nets[index], &self.solution.routes[index]);
        let avoid: Vec<_> = avoid.iter().map(|&rect| self.tiling.cover(rect)).collect();
        let is_avoided = |edge: &Edge| {
            let tiles = Rect::spanning(edge.from.point(), edge.to().point());
            avoid.iter().any(|rect| rect.touches(tiles))
        };
        let toll = |step: Edge| {
            step_toll(graph, step, net.demand(step), is_laid && old.contains(step))
                + graph.unit() * AVOIDED * f32::from(is_avoided(&step))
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
        let route = solver.maze.move_forks(graph, net, &route, &toll, reach);
        Painter::new(self.space, &self.tiling).route(&route, &self.landings[index])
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
