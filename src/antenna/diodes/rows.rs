//! The rows on which a diode can stand, and what is on them.

use std::collections::BTreeMap;

use super::fillers::{Fillers, is_filler};
use crate::design::{Design, InstanceId, Master};
use crate::geom::{Axis, Dbu, Rect, Span};
use crate::io::{Floorplan, Row};

/// In tracks of distance: the price of taking a filler's place, and of leaving a gap that no filler closes.
const DISPLACING_TRACKS: Dbu = 20;
const GAP_TRACKS: Dbu = 100;

pub struct Rows {
    /// From the bottom up.
    pub lanes: Vec<Lane>,
    /// By the step of a row.
    fillers: BTreeMap<Dbu, Fillers>,
    /// Those of the diode.
    width: Dbu,
    height: Dbu,
    pitch: Dbu,
}

pub struct Lane {
    pub row: Row,
    pub occupants: Vec<Occupant>,
}

#[derive(Clone, Copy)]
pub struct Occupant {
    pub across: Span,
    pub cell: Option<InstanceId>,
    pub tenure: Tenure,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tenure {
    Stays,
    /// A filler that may give way.
    Yields,
    /// One that has.
    Gone,
}

/// A place for a diode.
#[derive(Clone, Copy)]
pub struct Spot {
    pub lane: usize,
    pub rect: Rect,
}

/// What a diode is to be near.
#[derive(Clone, Copy)]
pub struct Aim<'a> {
    pub gate: Rect,
    pub metal: &'a [Rect],
}

impl Aim<'_> {
    /// The wire that a diode needs counts in full, and the way to the gate as a half.
    fn distance(self, spot: Spot) -> i64 {
        let wire = self
            .metal
            .iter()
            .fold(spot.rect.distance(self.gate), |least, it| least.min(it.distance(spot.rect)));
        i64::from(wire) + self.least(spot)
    }

    fn least(self, spot: Spot) -> i64 {
        i64::from(spot.rect.distance(self.gate)) / 2
    }
}

fn overlap(a: Span, b: Span) -> bool {
    a.lo < b.hi && b.lo < a.hi
}

impl Rows {
    pub fn new(design: &Design, plan: &Floorplan, diode: &Master) -> Rows {
        let [width, height] = Axis::BOTH.map(|axis| diode.outline.size(axis));
        let suits = |row: &&Row| {
            diode.site.as_ref().is_none_or(|site| *site == row.site)
                && row.height.is_none_or(|own| own == height)
        };
        let lanes =
            plan.rows.iter().filter(suits).cloned().map(|row| Lane { row, occupants: Vec::new() });
        let (mut lanes, mut fillers) = (Vec::from_iter(lanes), BTreeMap::new());
        lanes.sort_by_key(|lane| (lane.row.bottom, lane.row.across));
        for step in lanes.iter().map(|lane| lane.row.step) {
            fillers.entry(step).or_insert_with(|| Fillers::new(design, diode, step));
        }
        let mut rows = Rows { lanes, fillers, width, height, pitch: design.tech.score_pitch() };
        plan.blockages.iter().for_each(|&rect| rows.occupy(rect, None, |_| false));
        for (id, cell) in design.instances.iter() {
            let master = &design.masters[cell.master];
            for rect in master.footprint.iter().map(|&rect| cell.transform.rect(rect)) {
                rows.occupy(rect, Some(id), |row| {
                    is_filler(master, diode, row.step)
                        && rect.lo.y == row.bottom
                        && row.across.contains(rect.lo.x)
                        && row.across.contains(rect.hi.x)
                        && (rect.lo.x - row.across.lo) % row.step == 0
                        && plan.pinned.binary_search(&id).is_err()
                });
            }
        }
        rows
    }

    fn occupy(&mut self, rect: Rect, cell: Option<InstanceId>, yields: impl Fn(&Row) -> bool) {
        let (across, lanes) = (rect.span(Axis::X), self.lanes_in(rect.span(Axis::Y)));
        for lane in self.lanes[lanes].iter_mut().filter(|lane| overlap(lane.row.across, across)) {
            let tenure = if yields(&lane.row) { Tenure::Yields } else { Tenure::Stays };
            lane.occupants.push(Occupant { across, cell, tenure });
        }
    }

    fn lanes_in(&self, heights: Span) -> std::ops::Range<usize> {
        let first = self.lanes.partition_point(|it| it.row.bottom + self.height <= heights.lo);
        first..self.lanes.partition_point(|it| it.row.bottom < heights.hi).max(first)
    }

    /// The best spot in `window` that `is_fit`: near the gate and its metal, and in free room if
    /// there is some.
    pub fn best(&self, aim: Aim, window: Rect, is_fit: impl Fn(Spot) -> bool) -> Option<Spot> {
        let mut lanes = Vec::from_iter(self.lanes_in(window.span(Axis::Y)));
        lanes.sort_by_key(|&lane| aim.least(self.spot(lane, aim.gate.lo.x)));
        let (mut least, mut best) = (i64::MAX, None);
        for lane in lanes {
            let mut spots =
                Vec::from_iter(self.spots(lane, window).filter(|&it| aim.least(it) < least));
            spots.sort_by_key(|&spot| aim.least(spot));
            let near = self.occupants_near(lane, &spots);
            for spot in spots {
                if aim.least(spot) >= least {
                    break;
                }
                let cost = self
                    .price(&self.lanes[lane].row, &near, spot)
                    .map(|it| it + aim.distance(spot));
                if let Some(cost) = cost.filter(|&cost| cost < least && is_fit(spot)) {
                    (least, best) = (cost, Some(spot));
                }
            }
        }
        best
    }

    /// Those that bear on the price of any of `spots`.
    fn occupants_near(&self, lane: usize, spots: &[Spot]) -> Vec<Occupant> {
        let Some(bounds) = Rect::around(spots.iter().map(|spot| spot.rect)) else {
            return Vec::new();
        };
        let bounds = bounds.span(Axis::X).grown(GAP_TRACKS.saturating_mul(self.pitch).min(1 << 28));
        let present = self.lanes[lane].occupants.iter().filter(|it| it.tenure != Tenure::Gone);
        present.filter(|it| overlap(it.across, bounds)).copied().collect()
    }

    fn spot(&self, lane: usize, left: Dbu) -> Spot {
        let bottom = self.lanes[lane].row.bottom;
        Spot { lane, rect: Rect::new(left, bottom, left + self.width, bottom + self.height) }
    }

    /// Those on the sites of a row that lie in `window`.
    fn spots(&self, lane: usize, window: Rect) -> impl Iterator<Item = Spot> {
        let Row { across, step, .. } = self.lanes[lane].row;
        let first = across.lo + (window.lo.x - across.lo + step - 1).max(0) / step * step;
        let lefts = (first..=across.hi.min(window.hi.x) - self.width).step_by(step as usize);
        lefts.map(move |left| self.spot(lane, left)).filter(move |spot| window.contains(spot.rect))
    }

    /// What a spot costs besides its distance. None if it is taken.
    fn price(&self, row: &Row, near: &[Occupant], spot: Spot) -> Option<i64> {
        let (own, mut room, mut tracks) = (spot.rect.span(Axis::X), row.across, 0);
        for &Occupant { across, tenure, .. } in near {
            match (overlap(across, own), tenure) {
                (true, Tenure::Stays) => return None,
                (true, _) => tracks += i64::from(DISPLACING_TRACKS),
                _ if across.hi <= own.lo => room.lo = room.lo.max(across.hi),
                _ => room.hi = room.hi.min(across.lo),
            }
        }
        let gaps = [own.lo - room.lo, room.hi - own.hi];
        let open = gaps.iter().filter(|&&gap| self.fillers[&row.step].cannot_close(gap)).count();
        Some((tracks + open as i64 * i64::from(GAP_TRACKS)) * i64::from(self.pitch))
    }

    /// Puts a diode on a spot, and returns the fillers that it displaces.
    pub fn take(&mut self, spot: Spot) -> Vec<InstanceId> {
        let under = self.lanes[spot.lane].occupants.iter_mut();
        let under = under.filter(|it| {
            it.tenure == Tenure::Yields && overlap(it.across, spot.rect.span(Axis::X))
        });
        let gone = under.filter_map(|filler| {
            filler.tenure = Tenure::Gone;
            filler.cell
        });
        let gone = gone.collect();
        self.occupy(spot.rect, None, |_| false);
        gone
    }

    pub fn fillers(&self, lane: &Lane) -> &Fillers {
        &self.fillers[&lane.row.step]
    }
}

impl Lane {
    /// The stretches that fillers have left, and no diode has taken.
    pub fn gaps(&self) -> Vec<Span> {
        let with = |tenure| {
            self.occupants.iter().filter(move |it| it.tenure == tenure).map(|it| it.across)
        };
        let mut gaps = Vec::from_iter(with(Tenure::Gone));
        for taken in with(Tenure::Stays) {
            let sides = |gap: Span| {
                [Span::new(gap.lo, gap.hi.min(taken.lo)), Span::new(gap.lo.max(taken.hi), gap.hi)]
            };
            gaps = gaps.into_iter().flat_map(sides).filter(|gap| gap.length() > 0).collect();
        }
        gaps.sort_unstable();
        gaps.dedup_by(|next, gap| {
            let joins = next.lo <= gap.hi;
            gap.hi = if joins { gap.hi.max(next.hi) } else { gap.hi };
            joins
        });
        gaps
    }
}
