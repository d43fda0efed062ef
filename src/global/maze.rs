//! Maze routing: replacing branches of a route by cheaper paths, found by A* in three dimensions.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::terrain::{Ground, MOST_TILES, TILES_BETWEEN_ASKS, Terrain};
use super::tree::{Move, Tree};
use super::tuning::{ROUNDABOUT, Reach};
use super::{Edge, Graph, Net, Route, Tile, Toll};
use crate::geom::{Axis, Point, Rect};

// The second word of a label: the move that led to it, whether it is settled, and its search.
const MOVE: u32 = 15;
const SOURCE: u32 = 15;
const SETTLED: u32 = 16;
const SEARCH: u32 = 32;

#[derive(Default)]
pub struct Maze {
    /// For each tile of the window, the bits of its cost and a second word. Plain zeros take no
    /// memory until they are written, so a vast window costs only what is searched of it.
    labels: Vec<[u32; 2]>,
    search: u32,
    window: Rect,
    layers: usize,
    queue: BinaryHeap<Reverse<(u32, Tile)>>,
    terrain: Terrain,
}

impl Maze {
    /// The route with each branch that `is_due` replaced by a cheaper path, if there is one.
    pub fn improve(
        &mut self,
        graph: &Graph,
        net: &Net,
        route: &Route,
        toll: &impl Toll,
        reach: Reach,
        is_due: impl Fn(&[Edge]) -> bool,
    ) -> Route {
        let (mut tree, mut branch) = (Tree::new(route, &net.pins), Vec::new());
        for step in route.steps() {
            if let Some(ends) = tree.branch(step, &mut branch).filter(|_| is_due(&branch)) {
                self.replace(graph, net, &mut tree, (&branch, &ends), toll, reach);
            }
        }
        tree.route()
    }

    /// The route with the branches at each fork replaced by cheaper ones, where it finds any.
    pub fn move_forks(
        &mut self,
        graph: &Graph,
        net: &Net,
        route: &Route,
        toll: &impl Toll,
        reach: Reach,
    ) -> Route {
        let (mut tree, mut branches, mut last) = (Tree::new(route, &net.pins), Vec::new(), None);
        let mut tiles: Vec<_> =
            route.edges().iter().flat_map(|edge| [edge.from, edge.to()]).collect();
        tiles.sort_unstable();
        for tile in tiles {
            if last != Some(tile.point())
                && let Some(ends) = tree.fork(tile, &mut branches)
            {
                self.replace(graph, net, &mut tree, (&branches, &ends), toll, reach);
                last = Some(tile.point());
            }
        }
        tree.route()
    }

    /// Takes `old` out of the tree, and joins the parts at its `ends` for less if it can.
    fn replace(
        &mut self,
        graph: &Graph,
        net: &Net,
        tree: &mut Tree,
        (old, ends): (&[Edge], &[Tile]),
        toll: &impl Toll,
        reach: Reach,
    ) {
        let all = Rect::new(0, 0, i32::from(graph.columns) - 1, i32::from(graph.rows) - 1);
        let tiles = old.iter().flat_map(|edge| [edge.from, edge.to()]);
        let is_blocked = old.iter().any(|&edge| graph.is_closed(edge, net));
        let window = if is_blocked { all } else { bounds(tiles).grown(reach.margin).between(all) };
        let span = bounds(ends.iter().copied());
        let is_roundabout = old.len() > span.lo.distance(span.hi) as usize + ROUNDABOUT;
        let patience = reach.patience.saturating_mul(old.len() + ROUNDABOUT);
        // The terrain leads round steps with no capacity, but not round those with too little.
        let is_walled =
            old.iter().any(|&edge| !edge.is_via() && graph.resource(edge).capacity == 0);
        let patience = if is_walled { MOST_TILES * graph.layers.len() } else { patience };
        tree.toggle(old);
        let mut sides: Vec<_> = ends.iter().map(|&end| tree.side(end, window)).collect();
        let (mut budget, mut new) = (graph.priced(old, toll), Vec::new());
        while sides.len() > 1 {
            // The smaller the target, the better the estimate of the way to it.
            sides.sort_by_key(|side| Reverse(side.len()));
            let mut goal = Goal::new(graph, sides.pop().unwrap_or_default(), budget, reach.greed);
            let sources = sides.concat();
            // The terrain knows no diagonals, so its distances would be too long.
            goal.is_surveyed = (is_blocked || is_roundabout) && graph.diagonal().is_none();
            if goal.is_surveyed {
                self.terrain.survey(Ground { graph, window }, &sources, &goal.tiles);
            }
            self.start(window, graph.layers.len());
            let Some(path) = self.path(graph, tree, &sources, &goal, toll, patience) else {
                tree.toggle(&new);
                return tree.toggle(old);
            };
            tree.toggle(&path);
            budget -= graph.priced(&path, toll);
            let first = path[path.len() - 1];
            let is_joined = |tile: &Tile| [first.from, first.to()].contains(tile);
            if let Some(joined) = sides.iter_mut().find(|side| side.iter().any(is_joined)) {
                *joined = tree.side(first.from, window);
            }
            new.extend(path);
        }
    }

    fn start(&mut self, window: Rect, layers: usize) {
        (self.window, self.layers) = (window, layers);
        let size = self.index(Tile::at(window.hi, layers - 1)) + 1;
        if size > self.labels.len() || self.search.checked_add(2 * SEARCH).is_none() {
            (self.labels, self.search) = (vec![[0; 2]; size.next_power_of_two()], 0);
        }
        self.search += SEARCH;
        self.queue.clear();
    }

    #[inline]
    fn index(&self, tile: Tile) -> usize {
        let (at, columns) = (tile.point() - self.window.lo, self.window.size(Axis::X) as usize + 1);
        (at.y as usize * columns + at.x as usize) * self.layers + usize::from(tile.layer)
    }

    fn path(
        &mut self,
        graph: &Graph,
        tree: &Tree,
        sources: &[Tile],
        goal: &Goal,
        toll: &impl Toll,
        mut patience: usize,
    ) -> Option<Vec<Edge>> {
        sources.iter().for_each(|&source| self.offer(source, 0.0, SOURCE, goal));
        while let Some(Reverse((_, tile))) = self.queue.pop() {
            let index = self.index(tile);
            let [cost, state] = self.labels[index];
            self.labels[index][1] |= SETTLED;
            if state & SETTLED != 0 {
                continue;
            }
            patience = patience.checked_sub(usize::from(state & MOVE != SOURCE))?;
            if patience.is_multiple_of(TILES_BETWEEN_ASKS) && graph.halt.is_due() {
                return None;
            }
            if state & MOVE != SOURCE && tree.touches(tile) {
                match goal.tiles.binary_search(&tile) {
                    Ok(_) => return Some(self.trace(tile)),
                    // This part of the tree may hang on either side.
                    Err(_) => continue,
                }
            }
            let from = (tile, f32::from_bits(cost));
            self.spread(graph, from, Move::UPRIGHT, goal, toll);
            if graph.diagonal().is_some() {
                self.spread(graph, from, Move::DIAGONAL, goal, toll);
            }
        }
        None
    }

    #[inline]
    fn spread<const N: usize>(
        &mut self,
        graph: &Graph,
        (tile, cost): (Tile, f32),
        ways: [Move; N],
        goal: &Goal,
        toll: &impl Toll,
    ) {
        for way in ways {
            let (edge, next) = way.from(tile);
            let Some(base) = graph.edge_cost(edge) else { continue };
            let cost = cost + base as f32;
            if self.window.contains(Rect::at(next.point())) && self.gains(next, cost) {
                let cost = if edge.is_via() { cost } else { cost + toll(edge) };
                self.offer(next, cost, way.0.into(), goal);
            }
        }
    }

    #[inline]
    fn gains(&self, tile: Tile, cost: f32) -> bool {
        let [known, state] = self.labels[self.index(tile)];
        state < self.search || (state & SETTLED == 0 && cost < f32::from_bits(known))
    }

    #[inline]
    fn offer(&mut self, tile: Tile, cost: f32, way: u32, goal: &Goal) {
        let rest = goal.estimate(tile, &self.terrain);
        if cost + rest < goal.limit && self.gains(tile, cost) {
            let index = self.index(tile);
            self.labels[index] = [cost.to_bits(), self.search | way];
            // The bits of positive numbers are ordered as the numbers are.
            self.queue.push(Reverse(((cost + goal.greed * rest).to_bits(), tile)));
        }
    }

    fn trace(&self, mut tile: Tile) -> Vec<Edge> {
        let back = || {
            let way = self.labels[self.index(tile)][1] & MOVE;
            let (edge, previous) = (way != SOURCE).then(|| Move(way as u8).back().from(tile))?;
            tile = previous;
            Some(edge)
        };
        std::iter::from_fn(back).collect()
    }
}

struct Goal {
    /// Sorted.
    tiles: Vec<Tile>,
    bounds: Rect,
    steps: [f32; 2],
    /// What a diagonal step costs less than one along each axis.
    saving: f32,
    /// By layer, and by a bit for each axis along which steps remain: the cost of the vias to come.
    vias: Vec<[f32; 4]>,
    /// A path must cost less.
    limit: f32,
    greed: f32,
    /// Whether the terrain holds the distances to it.
    is_surveyed: bool,
}

impl Goal {
    fn new(graph: &Graph, mut tiles: Vec<Tile>, limit: f32, greed: f32) -> Goal {
        tiles.sort_unstable();
        let layers = || tiles.iter().map(|tile| usize::from(tile.layer));
        let (low, high) = (layers().min().unwrap_or(0), layers().max().unwrap_or(0));
        let vias = (0..graph.layers.len()).map(|layer| {
            let by_way_of = |axis: usize| {
                let turns =
                    graph.layers.iter().enumerate().filter(|(_, l)| l.steps[axis].is_some());
                turns
                    .map(|(turn, _)| {
                        graph.climb(layer, turn) + graph.climb(turn, turn.clamp(low, high))
                    })
                    .fold(f32::INFINITY, f32::min)
            };
            let (x, y) = (by_way_of(0), by_way_of(1));
            let direct = graph.climb(layer, layer.clamp(low, high));
            // A diagonal gains along both axes on one layer.
            if graph.diagonal().is_some() { [direct; 4] } else { [direct, x, y, x.max(y)] }
        });
        let (vias, steps) = (vias.collect(), graph.least_steps.map(|step| step as f32));
        let bounds = bounds(tiles.iter().copied());
        let saving = graph.diagonal().map_or(0.0, |cost| steps[0] + steps[1] - cost as f32);
        Goal { bounds, tiles, steps, saving, vias, limit, greed, is_surveyed: false }
    }

    /// No way from `tile` to the goal costs less.
    #[inline]
    fn estimate(&self, tile: Tile, terrain: &Terrain) -> f32 {
        let (at, Rect { lo, hi }) = (tile.point(), self.bounds);
        let gap = Point::new(
            (lo.x - at.x).max(at.x - hi.x).max(0),
            (lo.y - at.y).max(at.y - hi.y).max(0),
        );
        let axes = usize::from(gap.x > 0) + 2 * usize::from(gap.y > 0);
        let detour = match self.is_surveyed {
            true => terrain.distance(at).saturating_sub((gap.x + gap.y) as u32),
            false => 0,
        };
        gap.x as f32 * self.steps[0]
            + detour as f32 * self.steps[0].min(self.steps[1])
            + gap.y as f32 * self.steps[1]
            + self.vias[usize::from(tile.layer)][axes]
            - gap.x.min(gap.y) as f32 * self.saving
    }
}

fn bounds(tiles: impl Iterator<Item = Tile>) -> Rect {
    Rect::around(tiles.map(|tile| Rect::at(tile.point()))).unwrap_or_default()
}
