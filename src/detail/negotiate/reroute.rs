//! Ripping up and rerouting the offending branches of one net.

use super::adopt::trace;
use super::blame::{Step, culprits, places};
use crate::base::{compact, distinct};
use crate::design::{LayerRect, NetId, Wiring};
use crate::detail::net::{Pen, Tree, finish};
use crate::detail::route::{Origin, Route};
use crate::detail::router::Router;
use crate::detail::tuning::{LOOSE_OPENS, NEAR_TRACKS, ROAM_TRACKS, TEAR_TRACKS, WIDEST_TEAR};
use crate::geom::{Dbu, Rect, clusters};
use crate::search::{Cost, Costs, Search};

/// A violation that a net is asked to mend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Charge {
    pub place: LayerRect,
    /// Whether the other net had its turn first, and may have mended it.
    pub is_second: bool,
}

impl Router<'_> {
    /// Completes the net, without the branches that are still at fault. Returns its old wiring,
    /// unless there was nothing to do.
    pub fn reroute(
        &self,
        net: NetId,
        route: &mut Route,
        charges: &[Charge],
        costs: Costs,
        search: &mut Search,
    ) -> Option<Wiring> {
        let stands = |charge: &&Charge| !charge.is_second || self.still_clashes(net, charge.place);
        let standing: Vec<_> = charges.iter().filter(stands).map(|charge| charge.place).collect();
        if route.origin == Origin::Kept && !(standing.is_empty() && route.is_whole) {
            self.adopt(net, route);
        }
        let torn = self.blame(net, route, standing.into_iter());
        if torn.is_empty() && route.is_whole {
            return None;
        }
        let tap_history = std::mem::take(&mut route.tap_history);
        let roam = self.tracks(ROAM_TRACKS * (1 << (2 * route.growth.opens))) as Cost;
        let mut connector = self.pick_up(net, route, Costs { roam, ..costs }, &tap_history, search);
        let radius = self.tracks(TEAR_TRACKS * (1 + route.growth.violations / 2).min(WIDEST_TEAR));
        tear(
            connector.pen,
            net,
            &mut route.tree,
            torn.into_iter().map(|(index, place)| (index, place.grown(radius))).collect(),
            self.tracks(NEAR_TRACKS),
        );
        route.is_whole = connector.connect(&mut route.tree);
        if route.is_whole || route.growth.opens >= LOOSE_OPENS {
            connector.tidy(&mut route.tree);
        }
        compact(&mut route.tree.branches);
        route.tap_history = tap_history;
        let metal = finish(self.pen(net), net, &route.tree);
        self.put_down(net, route, Some(metal))
    }

    /// Takes out the net's branches inside `windows` and leaves it open. Returns its old wiring.
    pub fn clear(&self, net: NetId, route: &mut Route, windows: &[LayerRect]) -> Option<Wiring> {
        if route.origin == Origin::Kept {
            self.adopt(net, route);
        }
        let (pen, mut torn) = (self.pen(net), Vec::new());
        for &window in windows {
            let (distance, steps) = culprits(pen, &route.tree, window);
            torn.extend(
                steps
                    .into_iter()
                    .filter(|_| distance == 0)
                    .map(|(branch, _)| (branch, window.rect.grown(self.tracks(2)))),
            );
        }
        self.space.lift(&route.metal.pieces);
        tear(pen, net, &mut route.tree, torn, self.tracks(NEAR_TRACKS));
        route.is_whole = false;
        let metal = finish(pen, net, &route.tree);
        self.put_down(net, route, Some(metal))
    }

    pub fn tracks(&self, count: u32) -> Dbu {
        self.pitch.saturating_mul(count as Dbu).min(1 << 28)
    }

    /// Swaps the pieces of a kept net for a tree. Its wiring stays until it is put down.
    fn adopt(&self, net: NetId, route: &mut Route) {
        let (pen, pieces) = (self.pen(net), std::mem::take(&mut route.metal.pieces));
        self.space.lift(&pieces);
        self.space.movable.remove(net, &pieces);
        route.tree = trace(pen, &route.metal.wiring);
        route.tree.branches.iter().for_each(|branch| pen.place_cuts(net, branch));
        (route.origin, route.is_whole) = (Origin::Adopted, false);
    }

    fn still_clashes(&self, net: NetId, place: LayerRect) -> bool {
        let window = place.rect.grown(1);
        let mut own = Vec::new();
        self.space.movable.visit(place.layer, window, |owner, piece| {
            own.extend((owner == net).then_some(*piece))
        });
        let mut clashes = false;
        for piece in own {
            self.space.clashes(net, &piece, |_, other| clashes |= other.rect.touches(window));
        }
        clashes
    }

    /// Makes the steps that caused the violations dearer, and returns their branches, each
    /// with the place at which it offends.
    fn blame(
        &self,
        net: NetId,
        route: &mut Route,
        violations: impl Iterator<Item = LayerRect>,
    ) -> Vec<(usize, Rect)> {
        let pen = self.pen(net);
        let (mut torn, mut taps, mut nodes) = (Vec::new(), Vec::new(), Vec::new());
        for place in violations {
            let (distance, steps) = culprits(pen, &route.tree, place);
            for (branch, step) in steps {
                torn.push((branch, place.rect.grown(distance)));
                match step {
                    Step::Tap(tap) => {
                        // The way from a pin to the grid can be longer than the tear is wide.
                        let vertex = pen.candidate(tap).vertex + pen.pins[tap.pin()].origin;
                        torn.push((branch, Rect::at(vertex)));
                        taps.push(tap);
                    }
                    Step::Leg(lo, hi) => {
                        places(pen, lo, hi, place.rect.grown(distance), |node, model| {
                            nodes.push((node, model))
                        })
                    }
                }
            }
        }
        for (node, model) in distinct(nodes) {
            self.space.add_history(node, model);
        }
        route.tap_history.extend(distinct(taps));
        torn
    }
}

/// Takes out of each numbered branch what lies in its windows, or between two that are less than
/// `near` apart. The rest stays, so that mending a long branch is a short search.
fn tear(pen: Pen, net: NetId, tree: &mut Tree, windows: Vec<(usize, Rect)>, near: Dbu) {
    for same in distinct(windows).chunk_by(|a, b| a.0 == b.0).rev() {
        let branch = tree.branches.swap_remove(same[0].0);
        pen.lift_cuts(net, &branch);
        let mut rest = vec![branch.clone()];
        for window in clusters(same.iter().map(|&(_, window)| window), near) {
            rest = rest.iter().flat_map(|part| part.outside(&pen.space.grid, window)).collect();
        }
        // If no vertex of it lies in a window, its fault is at a pin or between two vertices.
        rest.retain(|part| *part != branch);
        rest.iter().for_each(|part| pen.place_cuts(net, part));
        tree.branches.append(&mut rest);
    }
}
