//! What is done about faults that rerouting alone does not mend.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::faults::Fault;
use crate::access::Trouble;
use crate::base::{distinct, par_flat_map, par_for_each};
use crate::design::{LayerRect, NetId};
use crate::detail::band::Band;
use crate::detail::corridor::{Growth, Hold};
use crate::detail::guides::on_levels;
use crate::detail::net::{Tree, gaps};
use crate::detail::pass::{OnClash, Outcome};
use crate::detail::router::Router;
use crate::detail::tuning::{
    DETOUR_EVERY, HOPELESS_FROM, MOST_SHAKEN, RESCUE_FROM, SEARCH_FROM, SEARCH_OPENS, SHAKE_EVERY,
    SHAKE_FROM,
};
use crate::geom::{Point, Rect};
use crate::global::Plan;

impl Router<'_> {
    pub fn rescue_pins(&self, faults: &[Fault]) {
        par_for_each(faults, |&Fault { place, nets }| {
            for net in nets {
                let trouble = match self.trouble(net) {
                    HOPELESS_FROM.. => Trouble::Hopeless,
                    SEARCH_FROM.. if self.has_blamed_tap(net, place.rect) => Trouble::Long,
                    RESCUE_FROM.. if self.has_blamed_tap(net, place.rect) => Trouble::Short,
                    _ => continue,
                };
                self.access.rescue(net, place.rect, trouble);
            }
        });
    }

    /// Whether a way from one of the net's pins near `place` has been at fault.
    fn has_blamed_tap(&self, net: NetId, place: Rect) -> bool {
        let (pins, near) = (self.access.pins(net), place.grown(self.tracks(2)));
        self.route(net).tap_history.iter().any(|tap| pins[tap.pin()].extent().touches(near))
    }

    /// Adds global routes around the stubborn faults to the corridors of their nets, if the guides
    /// are the router's own.
    pub fn find_detours(&self, faults: &[Fault]) {
        let Some(plan) = self.plan else { return };
        par_for_each(faults, |fault| plan.note_fault(fault.place));
        let sides = faults.iter().flat_map(|fault| fault.nets.map(|net| (net, fault.place.rect)));
        let sides = distinct(
            sides.filter(|&(net, _)| self.takes_detour(net, self.route(net).growth)).collect(),
        );
        par_for_each(sides.chunk_by(|a, b| a.0 == b.0), |places| {
            let (net, route) = (places[0].0, &mut *self.route_mut(places[0].0));
            let avoided = Vec::from_iter(places.iter().map(|&(_, place)| place));
            route.detours.extend(on_levels(self.space, &plan.reroute(net, &avoided)));
            route.detours = distinct(std::mem::take(&mut route.detours));
            route.detours.retain(|guide| !self.guides(net).0.contains(guide));
        });
    }

    /// Whether it is time for a net to be routed globally again.
    pub(super) fn takes_detour(&self, net: NetId, growth: Growth) -> bool {
        self.given(net).is_none()
            && self.hold(net, growth) != Hold::Binding
            && growth.violations.is_multiple_of(DETOUR_EVERY)
    }

    /// Gives the nets that found no way in their corridors global routes between their parts, and
    /// then other ways from their pins.
    pub fn find_links(&self, open: &[NetId]) {
        let grid = &self.space.grid;
        let is_lost = |&&net: &&NetId| self.route(net).growth.opens > 0 && grid.levels.len() > 1;
        let (lost, mut rescues) =
            (Vec::from_iter(open.iter().filter(is_lost).copied()), Vec::new());
        for (net, ends) in self.add_links(&lost, |net| self.route(net).tree.clone()) {
            let opens = self.route(net).growth.opens;
            rescues.extend(
                ends.map(|(at, _)| (net, at)).into_iter().filter(|_| opens >= SEARCH_OPENS),
            );
        }
        par_for_each(rescues.chunk_by(|a, b| a.0 == b.0), |ends| {
            ends.iter()
                .for_each(|&(net, at)| self.access.rescue(net, Rect::at(at), Trouble::Hopeless));
        });
    }

    /// Adds to the corridor of each net a global route for each gap that it would have with the tree
    /// from `tree_of`, and returns those gaps.
    pub fn add_links(
        &self,
        nets: &[NetId],
        tree_of: impl Fn(NetId) -> Tree + Sync,
    ) -> Vec<(NetId, [(Point, u8); 2])> {
        let spare = (self.plan.is_none() && !nets.is_empty()).then(|| Plan::empty(self.access));
        let Some(plan) = self.plan.or(spare.as_ref()) else { return Vec::new() };
        par_flat_map(nets, |&net| {
            if self.clock.stop().is_some() {
                return Vec::new();
            }
            let gaps = gaps(&self.space.grid, self.access.pins(net), &tree_of(net));
            let route = &mut *self.route_mut(net);
            let band = self.wishes[net.index()].band.filter(|band| band.holds_for(route.growth));
            let levels = band.map_or(0..=u8::MAX, Band::levels);
            for &ends in &gaps {
                route.detours.extend(on_levels(self.space, &plan.link(net, ends, levels.clone())));
            }
            route.detours = distinct(std::mem::take(&mut route.detours));
            gaps.into_iter().map(|ends| (net, ends)).collect()
        })
    }

    /// Those of `faults` that are worth a shake. That leaves several faults for each that it clears,
    /// and in a full region hundreds, so it is the last resort of nets that can get global detours.
    pub fn worth_shaking(&self, faults: &[Fault], is_desperate: bool) -> Vec<Fault> {
        let has_no_detour = |&&Fault { nets: [a, b], .. }: &&Fault| {
            a == b || self.given(a).or(self.given(b)).is_some()
        };
        let is_worth =
            |fault: &&Fault| is_desperate || (faults.len() <= MOST_SHAKEN && has_no_detour(fault));
        faults.iter().filter(is_worth).copied().collect()
    }

    /// Clears all wiring from around the stubborn faults, and shuffles the turns of its nets, which
    /// are left open. The way out often needs a net to move that is not itself at fault.
    pub fn shake(&self, faults: &[Fault], round: u32) -> (Outcome, Vec<(NetId, LayerRect)>) {
        if !round.is_multiple_of(SHAKE_EVERY) {
            return Default::default();
        }
        let mut windows = Vec::new();
        for window in faults.iter().flat_map(|fault| self.surroundings(fault)) {
            self.space
                .movable
                .visit(window.layer, window.rect, |net, _| windows.push((net, window)));
        }
        let windows = distinct(windows);
        let of_net = |net: NetId| {
            let rest = &windows[windows.partition_point(|it| it.0 < net)..];
            rest.iter().take_while(move |it| it.0 == net).map(|it| it.1)
        };
        let nets = distinct(windows.iter().map(|it| it.0).collect());
        let outcome = self.pass(&[nets], OnClash::Keep, |nets| {
            self.search_each(nets, |&net| {
                self.route_mut(net).age = (0, FxBuildHasher.hash_one((round, net)) as u32);
                Some(self.clear(net, of_net(net)))
            })
        });
        (outcome, windows)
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
