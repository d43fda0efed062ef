//! The part of the grid in which a net is searched.

use std::ops::RangeInclusive;

use super::cone::Lane;
use super::{Cost, Costs};
use crate::geom::{Rect, Span};
use crate::space::{Grid, Level, Node, PAGE_TRACKS, word_mask};

/// A box of the grid.
#[derive(Clone, Debug)]
pub struct Area {
    pub rect: Rect,
    pub levels: RangeInclusive<u8>,
    /// Whether wires here count as following the guides.
    pub guided: bool,
}

/// The surroundings of a pin, in which a net with a non-default rule uses default wires and vias.
#[derive(Clone, Copy, Debug)]
pub struct Taper {
    pub rect: Rect,
    /// The highest level that it holds.
    pub top: u8,
}

/// The union of a net's areas, as bits. A page is painted when a search first reaches it.
pub struct Corridor {
    areas: Vec<Area>,
    pub(super) lanes: Vec<Lane>,
    /// By level and page: where in `pages` to look. Stale entries fail the look.
    directory: Vec<Vec<u32>>,
    pages: Vec<Page>,
}

pub(super) const NO_ROW: u32 = u32::MAX;

pub(super) struct Page {
    key: (u8, u32),
    pub index: u32,
    pub has_rows: bool,
    pub inside: [u64; PAGE_TRACKS],
    pub guided: [u64; PAGE_TRACKS],
    /// Where the search keeps each track's row, or [`NO_ROW`].
    pub rows: [u32; PAGE_TRACKS],
}

impl Corridor {
    pub fn new(grid: &Grid) -> Corridor {
        let pages = |level: &Level| words(level) * level.tracks.len().div_ceil(PAGE_TRACKS);
        let directory = grid.levels.iter().map(|level| vec![0; pages(level)]).collect();
        Corridor { areas: Vec::new(), lanes: Vec::new(), directory, pages: Vec::new() }
    }

    pub fn set(&mut self, grid: &Grid, areas: Vec<Area>) {
        self.lanes.clear();
        for area in areas.iter().filter(|area| area.guided) {
            self.lanes.extend(area.levels.clone().map(|level| lane(grid, level, area.rect)));
        }
        join_lanes(&mut self.lanes);
        self.areas = areas;
        self.pages.clear();
    }

    pub(super) fn forget_rows(&mut self, pages: impl Iterator<Item = u32>) {
        for index in pages {
            if let Some(page) = self.pages.get_mut(index as usize) {
                (page.has_rows, page.rows) = (false, [NO_ROW; PAGE_TRACKS]);
            }
        }
    }

    /// What the path through `nodes` costs, tolls aside.
    pub fn path_cost(&mut self, grid: &Grid, costs: &Costs, nodes: &[Node]) -> Cost {
        nodes
            .windows(2)
            .map(|pair| self.leg_cost(grid, costs, pair[0].min(pair[1]), pair[0].max(pair[1])))
            .sum()
    }

    fn leg_cost(&mut self, grid: &Grid, costs: &Costs, mut from: Node, to: Node) -> Cost {
        if from.level != to.level {
            let guided = self.is_guided(grid, from) && self.is_guided(grid, to);
            return costs.via + if guided { 0 } else { costs.off_guide_via };
        }
        let is_jog = from.track != to.track;
        let off_track = Cost::from(!grid.level(from).on_track_jogs[from.stop as usize]);
        let rate =
            1 + Cost::from(is_jog) * (costs.wrong_way_rate + off_track * costs.off_track_rate);
        let (mut cost, mut was_guided) = (0, self.is_guided(grid, from));
        while from != to {
            let next = from.towards(to);
            let is_guided = self.is_guided(grid, next);
            // The search sees one word at a time, so a step out of a word goes by its first stop.
            let guided = was_guided && (is_guided || next.stop / 64 != from.stop / 64);
            let length = grid.point(from).distance(grid.point(next)) as Cost;
            cost += length * (rate + if guided { 0 } else { costs.off_guide_rate });
            (from, was_guided) = (next, is_guided);
        }
        cost
    }

    #[cfg(feature = "bench")]
    pub fn holds(&mut self, grid: &Grid, node: Node) -> bool {
        self.page(grid, node).inside[node.track as usize % PAGE_TRACKS] >> (node.stop % 64) & 1 != 0
    }

    fn is_guided(&mut self, grid: &Grid, node: Node) -> bool {
        self.page(grid, node).guided[node.track as usize % PAGE_TRACKS] >> (node.stop % 64) & 1 != 0
    }

    #[inline(always)]
    pub(super) fn page(&mut self, grid: &Grid, node: Node) -> &mut Page {
        let number =
            node.track as usize / PAGE_TRACKS * words(grid.level(node)) + node.stop as usize / 64;
        let key = (node.level, number as u32);
        let mut index = self.directory[node.level as usize][number] as usize;
        if self.pages.get(index).is_none_or(|page| page.key != key) {
            index = self.pages.len();
            self.directory[node.level as usize][number] = index as u32;
            self.paint(grid, node, key);
        }
        &mut self.pages[index]
    }

    #[cold]
    fn paint(&mut self, grid: &Grid, node: Node, key: (u8, u32)) {
        let level = grid.level(node);
        let (first, word) =
            (node.track as usize / PAGE_TRACKS * PAGE_TRACKS, node.stop as usize / 64);
        let span = |at: &[i32], first: usize, count: usize| {
            Span::new(at[first], at[(first + count).min(at.len()) - 1])
        };
        let window = Rect::on(
            level.axis,
            span(&level.stops, word * 64, 64),
            span(&level.tracks, first, PAGE_TRACKS),
        );
        let mut page = Page {
            key,
            index: self.pages.len() as u32,
            has_rows: false,
            inside: [0; PAGE_TRACKS],
            guided: [0; PAGE_TRACKS],
            rows: [NO_ROW; PAGE_TRACKS],
        };
        for area in
            self.areas.iter().filter(|a| a.rect.touches(window) && a.levels.contains(&node.level))
        {
            let rect = area.rect.between(window);
            let stops = word_mask(&level.stops.within(rect.span(level.axis)), word);
            let guided = if area.guided { stops } else { 0 };
            for track in level.tracks.within(rect.span(level.axis.other())) {
                page.inside[track - first] |= stops;
                page.guided[track - first] |= guided;
            }
        }
        self.pages.push(page);
    }
}

#[inline]
fn words(level: &Level) -> usize {
    level.stops.len().div_ceil(64)
}

/// A step counts as guided by the stops at its ends, so a lane runs on to the next stop where
/// another may begin.
fn lane(grid: &Grid, level: u8, mut rect: Rect) -> Lane {
    let Level { axis, ref stops, .. } = grid.levels[level as usize];
    if let Some(&next) = stops.get(stops.below(rect.hi[axis] + 1)) {
        rect.hi[axis] = next;
    }
    Lane { level, axis, rect }
}

/// Joins the lanes that continue each other.
fn join_lanes(lanes: &mut Vec<Lane>) {
    let line = |lane: &Lane| (lane.level, lane.rect.span(lane.axis.other()));
    lanes.sort_unstable_by_key(|lane| (line(lane), lane.rect.span(lane.axis)));
    lanes.dedup_by(|next, lane| {
        let joins = line(next) == line(lane) && next.rect.touches(lane.rect);
        if joins {
            lane.rect = lane.rect.hull(next.rect);
        }
        joins
    });
}
