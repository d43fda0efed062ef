//! Global routes within reach: length-limited trees, on a graph that lacks the ways that are too long.

use rustc_hash::FxHashSet;

use super::Macros;
use super::trees::{Field, length_limited};
use crate::base::par_for_each;
use crate::geom::{Axis, Dbu, Point, Rect};
use crate::global::{Amount, Edge, Landing, Net, Plan, Tiling, each};
use crate::steiner::in_the_way;

/// With more places and macros than this, a net is left to the maze search.
const MOST_THINGS: usize = 64;

impl Macros {
    /// Prepares a plan that is yet to be solved.
    pub fn confine(&self, plan: &mut Plan) {
        let tiling = &plan.tiling;
        par_for_each(plan.nets.iter_mut().zip(&plan.landings), |(net, landings)| {
            self.shape(net, landings, tiling)
        });
        let levels = &plan.space.grid.levels;
        let (macros, tiling, exits) = (self.clone(), tiling.clone(), self.exits(plan));
        plan.graph.restrict(move |step: Edge| {
            let (level, from) = (&levels[usize::from(step.from.layer)], step.from.point());
            let area = tiling.step_area(from, level.axis);
            match macros.free_width(area, level.axis) {
                Some(free) if !exits.contains(&(from, level.axis)) => {
                    (free / level.pitch) as Amount
                }
                _ => Amount::MAX,
            }
        });
    }

    /// How much of the width of a step is not barred, if any is. A macro that is too long to cross
    /// bars what it covers from end to end.
    fn free_width(&self, step: Rect, axis: Axis) -> Option<Dbu> {
        let barring = self.touching(step).filter(|&number| !self.can_cross(number, axis));
        let parts = barring.filter_map(|number| step.intersection(self.outlines[number]));
        let bars = parts.filter(|part| part.span(axis) == step.span(axis));
        let barred = bars.map(|bar| bar.size(axis.other())).reduce(Dbu::saturating_add)?;
        Some((step.size(axis.other()) - barred).max(0))
    }

    /// The steps by which pins over macros leave them, each as its first tile and its axis.
    fn exits(&self, plan: &Plan) -> FxHashSet<(Point, Axis)> {
        let mut exits = FxHashSet::default();
        for landing in plan.landings.iter().flatten() {
            let pin = Rect::at(landing.at);
            let Some(number) = self.touching(pin).next() else { continue };
            let way = self.way_out(number, pin);
            let axis = if way.size(Axis::X) > 0 { Axis::X } else { Axis::Y };
            let tiles = plan.tiling.cover(way).hull(Rect::at(landing.tile.point()));
            exits.extend(each(tiles).map(|from| (from, axis)));
        }
        exits
    }

    /// Gives the net a length-limited tree, if macros lie in its way.
    fn shape(&self, net: &mut Net, landings: &[Landing], tiling: &Tiling) {
        let mut stops = Vec::from_iter(landings.iter().map(|it| (it.tile.point(), it.at)));
        stops.sort_unstable();
        stops.dedup_by_key(|(tile, _)| *tile);
        let (tiles, places): (Vec<_>, Vec<_>) = stops.into_iter().unzip();
        let bounds = Rect::around(places.iter().copied().map(Rect::at)).unwrap_or_default();
        let is_within_reach =
            places.len() == 2 && i64::from(bounds.lo.distance(bounds.hi)) <= self.reach;
        if places.len() < 2 || is_within_reach || self.touching(bounds).next().is_none() {
            return;
        }
        let (_, obstacles) = in_the_way(bounds, &self.outlines);
        if places.len() + obstacles.len() <= MOST_THINGS
            && let Ok(mut tree) = length_limited(&Field::new(&places, &obstacles, self.reach))
        {
            tree.points.iter_mut().for_each(|at| *at = tiling.locate(*at));
            tree.points[..tiles.len()].copy_from_slice(&tiles);
            net.follow(&tree, tiles.len());
        }
    }
}
