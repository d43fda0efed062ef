//! Guides that the caller draws for some nets, in place of their global routes.

use super::tiling::each;
use super::{Drawn, Plan};
use crate::base::distinct;
use crate::design::{LayerRect, NetId};
use crate::global::negotiate::negotiate;
use crate::global::net::Route;
use crate::global::solver::{Solver, Solvers};
use crate::global::tile::{Edge, Tile};
use crate::global::tuning::Budget;

impl Plan<'_> {
    /// Lifts `nets` and lets `draw` give guides to any of them. The other nets then make room.
    pub fn redraw(&mut self, nets: &[NetId], draw: impl FnOnce(&Plan) -> Drawn) {
        let nets: Vec<_> = nets.iter().filter_map(|&net| self.index(net)).collect();
        nets.iter().for_each(|&net| self.graph.lift(&self.nets[net], &self.solution.routes[net]));
        self.drawn = draw(self);
        // Negotiation moves what has a route, so the drawn nets have none until it ends.
        let mut own_routes = Vec::new();
        for net in nets {
            match self.drawn.get(&self.ids[net]) {
                Some(guides) => {
                    self.graph.lay(&self.nets[net], &self.steps_of(guides));
                    own_routes.push((net, std::mem::take(&mut self.solution.routes[net])));
                }
                None => self.graph.lay(&self.nets[net], &self.solution.routes[net]),
            }
        }
        let (routes, solvers) = (&mut self.solution.routes, Solvers::new(Solver::default));
        negotiate(&mut self.graph, &self.nets, routes, &solvers, Budget::BEFORE_DETAIL);
        own_routes.into_iter().for_each(|(net, route)| routes[net] = route);
    }

    /// The steps between tiles that a net takes along its guides.
    fn steps_of(&self, guides: &[LayerRect]) -> Route {
        let (grid, mut steps) = (&self.space.grid, Vec::new());
        for &LayerRect { layer, rect } in guides {
            let level = grid.nearest_level(layer);
            let (axis, mut tiles) = (grid.levels[level].axis, self.tiling.cover(rect));
            let row = self.tiling.locate(rect.center())[axis.other()];
            (tiles.lo[axis.other()], tiles.hi[axis.other()]) = (row, row);
            tiles.hi[axis] -= 1;
            steps.extend(each(tiles).map(|from| Edge::step(Tile::at(from, level), axis)));
        }
        Route::new(distinct(steps))
    }
}
