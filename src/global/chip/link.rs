//! The global route of one connection, for a net that has found no way. The plan does not change.

use std::ops::RangeInclusive;

use super::{Landing, Plan};
use crate::design::{LayerRect, NetId};
use crate::geom::{Point, Rect};
use crate::global::net::{Net, Route};
use crate::global::sharing::toll;
use crate::global::solver::Solver;
use crate::global::tuning::DETOUR;

/// Two points, each on a level.
type Ends = [(Point, u8); 2];

impl Plan<'_> {
    /// Guides for a wire of `net` between `ends`, on `levels` as far as it can be.
    pub fn link(&self, net: NetId, ends: Ends, levels: RangeInclusive<u8>) -> Vec<LayerRect> {
        let (_, route, landings) = self.route_link(net, ends, levels);
        self.guides_along(route.edges(), &landings)
    }

    /// A place at which even the best way between `ends` is closed, if there is one.
    pub fn wall_between(&self, net: NetId, ends: Ends) -> Option<Rect> {
        let (net, route, _) = self.route_link(net, ends, 0..=u8::MAX);
        let step = route.steps().find(|&step| self.graph.is_closed(step, &net))?;
        Some(self.tiling.area(Rect::spanning(step.from.point(), step.to().point())))
    }

    fn route_link(
        &self,
        net: NetId,
        ends: Ends,
        levels: RangeInclusive<u8>,
    ) -> (Net, Route, [Landing; 2]) {
        let (space, graph) = (self.space, &self.graph);
        let mut landings =
            ends.map(|(at, level)| Landing::on_level(space, &self.tiling, at, level));
        landings.iter_mut().for_each(|landing| landing.escape(graph, &self.tiling));
        let pins = landings.iter().map(|landing| (landing.tile, landing.at)).collect();
        let net = Net::new(pins, self.demands_within(net, levels));
        let route = {
            let (toll, mut solver) = (toll(graph, &net), Solver::default());
            let route = solver.patterns.route(graph, &net, &toll);
            solver.maze.improve(graph, &net, &route, &toll, DETOUR, |_| true)
        };
        (net, route, landings)
    }
}
