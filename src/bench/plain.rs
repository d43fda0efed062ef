//! A plain search that labels every vertex: the yardstick of tests.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::geom::Rect;
use crate::search::{Area, Cost, Costs, End, Request, Tolls};
use crate::space::{Model, Node, Space};

pub struct PlainSearch<'a> {
    pub space: &'a Space<'a>,
    pub areas: &'a [Area],
    pub costs: &'a Costs,
}

impl PlainSearch<'_> {
    /// The cost of the cheapest path.
    pub fn cheapest(&self, request: &Request, tolls: &mut impl Tolls) -> Option<Cost> {
        let mut ends = |ends: &[End]| {
            let mut nodes = Vec::new();
            for end in ends {
                let Some(toll) = end.access.map_or(Some(0), |access| tolls.access(access)) else {
                    continue;
                };
                nodes.extend(
                    (end.first.stop..=end.last_stop)
                        .map(|stop| (end.cost + toll, Node { stop, ..end.first })),
                );
            }
            nodes
        };
        let mut queue: BinaryHeap<_> = ends(request.sources).into_iter().map(Reverse).collect();
        let mut distances = FxHashMap::default();
        while let Some(Reverse((distance, node))) = queue.pop() {
            if let Entry::Vacant(entry) = distances.entry(node) {
                entry.insert(distance);
                queue.extend(self.steps(node).map(|(cost, next)| Reverse((distance + cost, next))));
            }
        }
        let arrivals = ends(request.targets)
            .into_iter()
            .filter_map(|(cost, node)| Some(distances.get(&node)? + cost));
        arrivals.min().filter(|&cost| cost < request.bound)
    }

    /// The neighbours of `node` that may be stepped to, each with the cost.
    pub fn steps(&self, node: Node) -> impl Iterator<Item = (Cost, Node)> {
        let nexts = self.space.grid.neighbours(node);
        nexts.filter_map(move |next| Some((self.step_cost(node.min(next), node.max(next))?, next)))
    }

    fn step_cost(&self, lo: Node, hi: Node) -> Option<Cost> {
        let (grid, costs) = (&self.space.grid, self.costs);
        let (lo_guided, hi_guided) = (self.is_guided(lo)?, self.is_guided(hi)?);
        let off_guide = Cost::from(
            !(lo_guided && (hi_guided || (lo.level == hi.level && lo.stop / 64 != hi.stop / 64))),
        );
        if lo.level != hi.level {
            return Some(
                costs.via
                    + off_guide * costs.off_guide_via
                    + self.toll(lo, Model::Up)?
                    + self.toll(hi, Model::Down)?,
            );
        }
        let (length, rate) =
            (grid.point(lo).distance(grid.point(hi)) as Cost, 1 + off_guide * costs.off_guide_rate);
        if lo.track == hi.track {
            return Some(length * rate + self.toll(lo, Model::Wire)?);
        }
        let off_track = Cost::from(!grid.level(lo).on_track_jogs[lo.stop as usize]);
        Some(
            length * (rate + costs.wrong_way_rate + off_track * costs.off_track_rate)
                + self.toll(lo, Model::Jog)?,
        )
    }

    /// None outside the corridor.
    fn is_guided(&self, node: Node) -> Option<bool> {
        let at = Rect::at(self.space.grid.point(node));
        let areas = self
            .areas
            .iter()
            .filter(|area| area.levels.contains(&node.level) && area.rect.touches(at));
        areas.map(|area| area.guided).max()
    }

    fn toll(&self, node: Node, model: Model) -> Option<Cost> {
        let (bit, mut history) = (node.stop % 64, 0);
        let bits = self.space.row(0, node, |row| history = row[model as usize][bit as usize]);
        let is_set = |words: [u64; 4]| words[model as usize] >> bit & 1 != 0;
        let clash = if is_set(bits.movable) { self.costs.clash? } else { 0 };
        (!is_set(bits.fixed)).then_some(clash + Cost::from(history) * self.costs.history)
    }
}
