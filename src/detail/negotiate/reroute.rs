//! Ripping up and rerouting the offending branches of one net.

use super::adopt::trace;
use super::blame::{Step, culprits, places};
use super::prices::Phase;
use crate::base::distinct;
use crate::design::{LayerRect, NetId};
use crate::detail::Draft;
use crate::detail::corridor::Growth;
use crate::detail::net::{Branch, Item, Part, Pen, Ports, Tap, Tree, jobs, parts_of};

use crate::detail::route::{Origin, Route};
use crate::detail::router::Router;
use crate::detail::tuning::{LOOSE_OPENS, NEAR_TRACKS, TEAR_TRACKS, WARM_UP_TRACKS, WIDEST_TEAR};
use crate::geom::{Dbu, Rect, clusters};

/// A net whose faults have been torn out.
struct Torn {
    net: NetId,
    tree: Tree,
    ports: Ports,
    /// How many branches will make it whole.
    gaps: usize,
}

impl Router<'_> {
    /// Drafts that complete the nets of a batch, without the branches that are at fault in their
    /// `places`.
    pub fn reroute(
        &self,
        batch: &[NetId],
        places: impl Fn(NetId) -> Vec<LayerRect> + Sync,
        phase: Phase,
    ) -> Vec<Draft> {
        let (nets, jobs): (Vec<_>, Vec<_>) = self
            .each(batch, |&net| self.tear_faults(net, &places(net), phase))
            .into_iter()
            .flatten()
            .unzip();
        let jobs = jobs.into_iter().enumerate();
        let jobs = jobs.flat_map(|(index, jobs)| jobs.into_iter().map(move |it| (index, it)));
        let mut branches = vec![Vec::new(); nets.len()];
        for (index, found) in
            self.search_each(jobs, |(index, it)| Some((index, self.join(&nets[index], it, phase))))
        {
            branches[index].extend(found);
        }
        self.search_each(nets.into_iter().zip(branches), |(net, new)| Some(self.complete(net, new)))
    }

    /// The net without its faults, and the parts that each job is to join. None if it is sound.
    fn tear_faults(
        &self,
        net: NetId,
        places: &[LayerRect],
        phase: Phase,
    ) -> Option<(Torn, Vec<Vec<Part>>)> {
        let (pen, route) = (self.pen(net), &mut *self.route_mut(net));
        if places.is_empty() && route.is_whole {
            return None;
        }
        let mut tree = self.tree(net, route);
        let faults = self.blame(pen, &tree, places, &mut route.tap_history);
        let is_mend = route.is_whole && route.origin != Origin::Kept;
        if faults.is_empty() && is_mend {
            return None;
        }
        let radius = match phase {
            Phase::WarmUp(_) => self.tracks(WARM_UP_TRACKS),
            Phase::Earnest(_) => self.tear_radius(net, route.growth),
        };
        let windows = faults.into_iter().map(|(index, place)| (index, place.grown(radius)));
        let holes = tear(pen, &mut tree, windows.collect(), self.tracks(NEAR_TRACKS));
        let (mut parts, mut ports) =
            (parts_of(&self.space.grid, pen.pins, &tree), Ports::of(pen, &tree));
        if is_mend {
            let is_near = |item: &Item| holes.iter().any(|it| it.distance(item.rect) <= 2 * radius);
            parts.iter_mut().for_each(|part| part.keep(is_near));
        }
        let gaps = parts.len().saturating_sub(1);
        let jobs = match route.growth.opens {
            0 => jobs(pen, parts, is_mend.then_some(radius), &mut ports),
            _ => vec![parts],
        };
        Some((Torn { net, tree, ports, gaps }, jobs))
    }

    /// A tear widens as its net keeps failing, and once more so that the net can take a detour.
    fn tear_radius(&self, net: NetId, growth: Growth) -> Dbu {
        let width = (1 + growth.violations / 2).min(WIDEST_TEAR)
            << u32::from(self.takes_detour(net, growth));
        self.tracks(TEAR_TRACKS * width)
    }

    fn join(&self, torn: &Torn, parts: Vec<Part>, phase: Phase) -> Vec<Branch> {
        let (net, route, search) = (torn.net, &*self.route(torn.net), &mut *self.search());
        let costs = self.prices(net, route.growth, phase);
        let mut connector = self.connector(net, (route, &torn.tree), costs, search);
        connector.ports.clone_from(&torn.ports);

        connector.connect(parts)
    }

    fn complete(&self, Torn { net, mut tree, gaps, .. }: Torn, branches: Vec<Branch>) -> Draft {
        let (pen, grid, route) = (self.pen(net), &self.space.grid, &*self.route(net));
        let (are_all, is_first) = (branches.len() >= gaps, route.tree.branches.is_empty());
        branches.into_iter().for_each(|branch| tree.add(branch, is_first));
        let pinned = || parts_of(grid, pen.pins, &tree).iter().filter(|it| it.has_pin()).count();
        let is_whole = are_all || pinned() <= 1;
        if is_whole || route.growth.opens >= LOOSE_OPENS {
            tree.tidy(grid, pen.pins, |_| ());
        }
        Draft::new(pen, net, route, tree, is_whole)
    }

    /// A draft of a kept net with a tree, whose gaps are closed through free space.
    pub fn retrace(&self, net: NetId) -> Option<Draft> {
        let (pen, tree) = (self.pen(net), self.tree(net, &self.route(net)));
        let (parts, ports) = (parts_of(&self.space.grid, pen.pins, &tree), Ports::of(pen, &tree));
        let gaps = parts.len().saturating_sub(1);
        let branches = match gaps {
            0 => Vec::new(),
            _ => self
                .connector(net, (&self.route(net), &tree), self.costs, &mut self.search())
                .connect(parts),
        };
        let draft = self.complete(Torn { net, tree, ports, gaps }, branches);
        (draft.is_whole && !self.adds_clash(&draft)).then_some(draft)
    }

    /// A draft of the net that is open, since it lacks its branches inside `windows`.
    pub fn clear(&self, net: NetId, windows: impl Iterator<Item = LayerRect>) -> Draft {
        let (pen, route, mut torn) = (self.pen(net), &*self.route(net), Vec::new());
        let mut tree = self.tree(net, route);
        for window in windows {
            if let (0, steps) = culprits(pen, &tree, window) {
                let window = window.rect.grown(self.tracks(2));
                torn.extend(steps.into_iter().map(|(branch, _)| (branch, window)));
            }
        }
        tear(pen, &mut tree, torn, self.tracks(NEAR_TRACKS));
        Draft::new(pen, net, route, tree, false)
    }

    pub fn tracks(&self, count: u32) -> Dbu {
        self.pitch.saturating_mul(count as Dbu).min(1 << 28)
    }

    /// A copy of the net's tree. That of a kept net is traced from its wires.
    fn tree(&self, net: NetId, route: &Route) -> Tree {
        match route.origin {
            Origin::Kept => trace(self.pen(net), &route.wiring),
            Origin::New | Origin::Adopted => route.tree.clone(),
        }
    }

    pub fn still_clashes(&self, net: NetId, place: LayerRect) -> bool {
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
        pen: Pen,
        tree: &Tree,
        violations: &[LayerRect],
        tap_history: &mut Vec<Tap>,
    ) -> Vec<(usize, Rect)> {
        let (mut torn, mut taps, mut nodes) = (Vec::new(), Vec::new(), Vec::new());
        for &place in violations {
            let (distance, steps) = culprits(pen, tree, place);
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
        tap_history.extend(distinct(taps));
        torn
    }
}

/// Takes out of each numbered branch what lies in its windows, or between two that are less than
/// `near` apart. The rest stays, so that mending a long branch is a short search.
/// Returns the loose ends.
fn tear(pen: Pen, tree: &mut Tree, windows: Vec<(usize, Rect)>, near: Dbu) -> Vec<Rect> {
    let (grid, mut holes) = (&pen.space.grid, Vec::new());
    for same in distinct(windows).chunk_by(|a, b| a.0 == b.0).rev() {
        let branch = tree.branches.swap_remove(same[0].0);
        let mut rest = vec![branch.clone()];
        for window in clusters(same.iter().map(|&(_, window)| window), near) {
            rest = rest.iter().flat_map(|part| part.outside(grid, window)).collect();
        }
        // If no vertex of it lies in a window, its fault is at a pin or between two vertices.
        rest.retain(|part| *part != branch);
        let ends =
            rest.iter().chain([&branch]).flat_map(|it| [it.nodes[0], it.nodes[it.nodes.len() - 1]]);
        let mut ends = Vec::from_iter(ends);
        ends.sort_unstable();
        let loose = ends.chunk_by(|a, b| a == b).filter(|same| same.len() == 1 || rest.is_empty());
        holes.extend(loose.map(|same| Rect::at(grid.point(same[0]))));
        tree.branches.append(&mut rest);
    }
    holes
}
