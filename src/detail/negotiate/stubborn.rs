//! What is done about faults that rerouting alone does not mend.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Changes;
use super::faults::Fault;
use crate::access::Trouble;
use crate::base::{distinct, par_for_each};
use crate::design::{LayerRect, NetId};
use crate::detail::guides::on_levels;
use crate::detail::net::gaps;
use crate::detail::router::Router;
use crate::detail::tuning::{
    DETOUR_EVERY, HOPELESS_FROM, MANY, RESCUE_FROM, SEARCH_FROM, SEARCH_OPENS, SHAKE_EVERY,
    SHAKE_FROM,
};
use crate::geom::Rect;
use crate::global::Plan;

impl Router<'_> {
    pub fn rescue_pins(&self, faults: &[Fault]) {
        par_for_each(faults, |&Fault { place, nets }| {
            for net in nets {
                let trouble = match self.trouble(net) {
                    HOPELESS_FROM.. => Trouble::Hopeless,
                    SEARCH_FROM.. => Trouble::Long,
                    RESCUE_FROM.. => Trouble::Short,
                    _ => continue,
                };
                self.access.rescue(net, place.rect, trouble);
            }
        });
    }

    /// Adds global routes around the stubborn faults to the corridors of their nets, if the guides
    /// are the router's own.
    pub fn find_detours(&self, faults: &[Fault]) {
        let Some(plan) = self.plan else { return };
        let sides = faults.iter().flat_map(|fault| fault.nets.map(|net| (net, fault.place.rect)));
        let sides = sides.filter(|&(net, _)| self.given(net).is_none());
        let sides = distinct(
            sides.filter(|&(net, _)| self.trouble(net).is_multiple_of(DETOUR_EVERY)).collect(),
        );
        par_for_each(sides.chunk_by(|a, b| a.0 == b.0), |places| {
            let (net, route) = (places[0].0, &mut *self.route(places[0].0));
            route.avoided.extend(places.iter().map(|&(_, place)| place));
            route.detours.extend(on_levels(self.space, &plan.reroute(net, &route.avoided)));
            route.detours = distinct(std::mem::take(&mut route.detours));
            route.detours.retain(|guide| !self.guides(net).0.contains(guide));
        });
    }

    /// Gives the nets that found no way in their corridors global routes between their parts, and
    /// then other ways from their pins.
    pub fn find_links(&self, open: &[NetId]) {
        let grid = &self.space.grid;
        let is_lost = |&&net: &&NetId| self.route(net).growth.opens > 0 && grid.levels.len() > 1;
        let lost: Vec<_> = open.iter().filter(is_lost).copied().collect();
        if lost.is_empty() {
            return;
        }
        let spare = self.plan.is_none().then(|| Plan::empty(self.access));
        let Some(plan) = self.plan.or(spare.as_ref()) else { return };
        par_for_each(lost, |net| {
            if self.clock.stop().is_some() {
                return;
            }
            let (route, pins) = (&mut *self.route(net), self.access.pins(net));
            for ends in gaps(grid, pins, &route.tree) {
                route.detours.extend(on_levels(self.space, &plan.link(net, ends)));
                for (at, _) in ends.into_iter().filter(|_| route.growth.opens >= SEARCH_OPENS) {
                    self.access.rescue(net, Rect::at(at), Trouble::Hopeless);
                }
            }
            route.detours = distinct(std::mem::take(&mut route.detours));
        });
    }

    /// Clears all wiring from around the stubborn faults, and shuffles the turns of its nets, which
    /// are left open. The way out often needs a net to move that is not itself at fault.
    pub fn shake(&self, faults: &[Fault], round: u32) -> Changes {
        if !round.is_multiple_of(SHAKE_EVERY) || faults.len() > MANY {
            return Vec::new();
        }
        let mut windows = Vec::new();
        for window in faults.iter().flat_map(|fault| self.surroundings(fault)) {
            self.space
                .movable
                .visit(window.layer, window.rect, |net, _| windows.push((net, window)));
        }
        let windows = distinct(windows);
        let by_net: Vec<_> = windows.chunk_by(|a, b| a.0 == b.0).collect();
        let nets: Vec<_> = by_net.iter().map(|windows| windows[0].0).collect();
        self.pass(&nets, |index, route, _| {
            route.age = (0, FxBuildHasher.hash_one((round, nets[index])) as u32);
            let windows: Vec<_> = by_net[index].iter().map(|&(_, window)| window).collect();
            Some((nets[index], self.clear(nets[index], route, &windows)?))
        })
    }

    /// What to clear for a fault: nothing at first, and more the longer that it lasts.
    fn surroundings(&self, fault: &Fault) -> impl Iterator<Item = LayerRect> {
        let (grid, trouble) =
            (&self.space.grid, self.trouble(fault.nets[0]).min(self.trouble(fault.nets[1])));
        let rect = fault.place.rect.grown(self.tracks((2 + trouble / 16).min(8)));
        let level = grid.nearest_level(fault.place.layer);
        let levels = grid.levels.iter().take(level + 2).skip(level.saturating_sub(1));
        levels
            .filter(move |_| trouble >= SHAKE_FROM)
            .map(move |level| LayerRect { layer: level.layer, rect })
    }

    fn trouble(&self, net: NetId) -> u32 {
        self.route(net).growth.violations
    }
}
