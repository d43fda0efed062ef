//! A lower bound on the cost from any vertex to the targets: the cost through an empty corridor.
//!
//! It is the least of a few cones. Each target has one, and each cone gives rise to another for
//! every guide that it can be reached through.

use smallvec::SmallVec;

use super::cone::{Cone, Lane, Rates, point};
use super::costs::{BOXES, MAX_CONES, STEEP};
use super::outlook::Field;
use super::{Cost, Costs, End, Request};
use crate::geom::{Rect, Span};
use crate::space::Grid;

#[derive(Default)]
pub struct FutureCost {
    cones: Vec<Cone>,
    /// The cones yet to be led through the lanes, each with the least cost of a path by it.
    pending: Vec<(Cost, Cone)>,
    lanes: Vec<Lane>,
    /// Each source, and the cost from it if all wire were in a lane.
    sources: Vec<(Cone, Cost)>,
    rates: Rates,
    /// The cones, for a search to read.
    pub field: Field,
}

impl FutureCost {
    /// Sets the bound for `request`, and returns its value at the sources if that is below the
    /// request's own bound.
    pub fn aim(&mut self, grid: &Grid, lanes: &[Lane], request: &Request) -> Option<Cost> {
        let costs = request.costs;
        let targets = gather(grid, request.targets, costs.via);
        let rates = Rates { via: costs.via, astray: 0 };
        let plainly = |source: Cone| {
            (
                source,
                targets
                    .iter()
                    .map(|target| target.reach(&source, rates))
                    .fold(Costs::UNBOUNDED, Cost::min),
            )
        };
        self.sources.clear();
        self.sources.extend(request.sources.iter().map(|end| plainly(cone(grid, end))));
        let astray = costs.off_guide_rate.min(costs.wrong_way_rate);
        let (mut least, shortcut) = self.spread(lanes, &targets, request, astray)?;
        // The corridor has no room for a long shortcut, and a search that counted on one would flood.
        if shortcut > costs.slack && !lanes.is_empty() {
            least = self.spread(lanes, &targets, request, STEEP)?.0;
        }
        self.field.set(&self.cones, self.rates, targets[0].core().lo);
        Some(least)
    }

    /// Finds the cones. Returns the least cost from a source, and how far from a lane that starts.
    fn spread(
        &mut self,
        lanes: &[Lane],
        targets: &[Cone],
        request: &Request,
        astray: Cost,
    ) -> Option<(Cost, Cost)> {
        let Costs { via, slack, .. } = *request.costs;
        let within = self.sources.iter().filter(|source| source.1 < request.bound);
        let origin = within.map(|source| source.0).reduce(|a, b| hull(&a, &b))?;
        self.rates = Rates { via, astray };
        self.cones.clear();
        self.pending.clear();
        self.lanes.clear();

        self.pending
            .extend(targets.iter().map(|target| (target.reach(&origin, self.rates), *target)));
        let (mut best, mut limit) = ((Costs::UNBOUNDED, 0), request.bound.min(Costs::UNBOUNDED));
        while let Some(cone) = self.next_cone(limit) {
            for (source, plain) in &self.sources {
                if *plain < best.0.min(limit) {
                    let key =
                        source.base + cone.over(source.core(), source.levels.lo as u8, self.rates);
                    if key < best.0 {
                        best = (key, cone.cheap().distance(source.core()) as Cost);
                    }
                }
            }
            limit = limit.min(best.0.saturating_add(slack));
            if self.lanes.is_empty() {
                self.choose_lanes(lanes, &origin, targets, limit);
            }
            self.lead_through_lanes(&cone, &origin, limit, slack / 3);
        }
        (best.0 < request.bound).then_some(best)
    }

    /// Moves the most promising of the pending cones that adds anything to `cones`.
    fn next_cone(&mut self, limit: Cost) -> Option<Cone> {
        while self.cones.len() < MAX_CONES {
            let first = (0..self.pending.len()).min_by_key(|&index| self.pending[index].0)?;
            let (total, cone) = self.pending.swap_remove(first);
            if total >= limit {
                break;
            }
            if !self.cones.iter().any(|known| known.covers(&cone, self.rates)) {
                self.cones.retain(|known| !cone.covers(known, self.rates));
                self.cones.push(cone);
                return Some(cone);
            }
        }
        None
    }

    fn choose_lanes(&mut self, lanes: &[Lane], origin: &Cone, targets: &[Cone], limit: Cost) {
        let goal = Rect::around(targets.iter().map(Cone::core)).unwrap_or_default();
        let is_near = |lane: &&Lane| {
            ((lane.rect.distance(origin.core()) + lane.rect.distance(goal)) as Cost) < limit
        };
        self.lanes.extend(lanes.iter().filter(is_near));
    }

    fn lead_through_lanes(&mut self, cone: &Cone, origin: &Cone, limit: Cost, gap: Cost) {
        let cheap = cone.cheap();
        for lane in &self.lanes {
            let adds_room = cheap.lo[lane.axis] > lane.rect.lo[lane.axis]
                || cheap.hi[lane.axis] < lane.rect.hi[lane.axis];
            if adds_room && cheap.distance(lane.rect) as Cost <= gap {
                let next = cone.through(lane, self.rates);
                let total = next.reach(origin, self.rates);
                if total < limit {
                    self.pending.push((total, next));
                }
            }
        }
    }

    /// For each source, a cost below which no path from it is.
    pub fn source_keys(&self) -> impl Iterator<Item = Cost> {
        self.sources.iter().map(|source| source.1)
    }
}

fn cone(grid: &Grid, end: &End) -> Cone {
    Cone::around(end.rect(grid), point(end.first.level.into()), end.cost)
}

fn hull(a: &Cone, b: &Cone) -> Cone {
    let levels = Span::new(a.levels.lo.min(b.levels.lo), a.levels.hi.max(b.levels.hi));
    Cone::around(a.core().hull(b.core()), levels, a.base.min(b.base))
}

/// A few cones that together are nowhere above the cones of `ends`.
fn gather(grid: &Grid, ends: &[End], via: Cost) -> SmallVec<[Cone; BOXES]> {
    let size = |cone: &Cone| {
        cone.core().lo.distance(cone.core().hi) as Cost + cone.levels.length() as Cost * 2 * via
    };
    let mut boxes = SmallVec::<[Cone; BOXES]>::new();
    for new in ends.iter().map(|end| cone(grid, end)) {
        let growth =
            |old: &Cone| size(&hull(old, &new)) - size(old) + old.base.saturating_sub(new.base);
        let has_room = boxes.len() < BOXES;
        match boxes.iter_mut().min_by_key(|old| growth(old)) {
            Some(old) if !has_room || growth(old) < via => *old = hull(old, &new),
            _ => boxes.push(new),
        }
    }
    boxes
}
