//! The global routes of the chip, or of the block's inside, with prices for whole segments.

use std::cmp::Reverse;
use std::sync::OnceLock;

use super::prefix_sums::PrefixSums;
use crate::design::LayerRect;
use crate::geom::{Axis, Dbu, Point, Rect};
use crate::global::{Edge, Landing, Net, Plan, Route, Tile, step_toll};

pub struct Venue<'a> {
    pub plan: &'a Plan<'a>,
    /// The tiles of the macros, the largest first.
    pub macros: Vec<Rect>,
    /// By level and by row or column, once a route has looked at it.
    lines: Vec<Vec<OnceLock<PrefixSums>>>,
    /// It takes one track of each step.
    plain_net: Net,
}

impl<'a> Venue<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        let (design, levels) = (plan.space.design, &plan.space.grid.levels);
        let cells =
            design.instances.iter().map(|(_, it)| (it.transform, &design.masters[it.master]));
        let macros = cells
            .filter(|it| it.1.is_macro)
            .map(|(place, it)| plan.tiling.cover(place.rect(it.outline)));
        let mut macros = Vec::from_iter(macros);
        macros.sort_by_key(|tiles| Reverse(tiles.area()));
        let unpriced = |count: u16| (0..count).map(|_| OnceLock::new()).collect();
        let lines =
            levels.iter().map(|level| unpriced(plan.tiling.count(level.axis.other()))).collect();
        Venue { plan, macros, lines, plain_net: Net::new(Vec::new(), vec![1; levels.len()].into()) }
    }

    pub fn axis(&self, level: u8) -> Axis {
        self.plan.space.grid.levels[usize::from(level)].axis
    }

    /// The nearest open tile to a place on a level.
    pub fn tile(&self, at: Point, level: u8) -> Tile {
        let Plan { space, tiling, graph, .. } = self.plan;
        let mut landing = Landing::on_level(space, tiling, at, level);
        landing.escape(graph, tiling);
        landing.tile
    }

    pub fn tile_of(&self, shape: LayerRect) -> Tile {
        self.tile(shape.rect.center(), self.plan.space.grid.nearest_level(shape.layer) as u8)
    }

    /// The cost and tolls of the steps from `from` up to the column or row `end`, along its level.
    pub fn price(&self, from: Tile, end: Dbu) -> u64 {
        let (axis, at) = (self.axis(from.layer), from.point());
        let line =
            self.lines[usize::from(from.layer)][at[axis.other()] as usize].get_or_init(|| {
                let tiles = (0..self.plan.tiling.all().hi[axis])
                    .map(|it| Point::on(axis, it, at[axis.other()]));
                let steps = tiles.map(|it| Edge::step(Tile::at(it, from.layer.into()), axis));
                PrefixSums::new(steps.map(|step| self.step_price(step)).collect())
            });
        line.sum(at[axis] as usize..end as usize)
    }

    pub fn lay(&mut self, route: &Route) {
        self.plan.graph.lay(&self.plain_net, route);
        self.reprice(route);
    }

    pub fn lift(&mut self, route: &Route) {
        self.plan.graph.lift(&self.plain_net, route);
        self.reprice(route);
    }

    fn step_price(&self, step: Edge) -> u64 {
        let graph = &self.plan.graph;
        graph.cost(&[step]) + step_toll(graph, step, 1, false) as u64
    }

    /// A step has a part in the tolls of those above and below it.
    fn reprice(&mut self, route: &Route) {
        let levels = 0..self.lines.len() as u8;
        for (step, layer) in route.steps().flat_map(|step| levels.clone().map(move |it| (step, it)))
        {
            let (axis, at) = (self.axis(step.from.layer), step.from.point());
            if self.axis(layer) == axis {
                let price = self.step_price(Edge { from: Tile { layer, ..step.from }, ..step });
                let line = self.lines[usize::from(layer)][at[axis.other()] as usize].get_mut();
                line.into_iter().for_each(|line| line.set(at[axis] as usize, price));
            }
        }
    }
}
