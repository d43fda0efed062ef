//! The part of the grid in which a net is searched.

use std::ops::RangeInclusive;

use super::cone::Lane;
use super::{Cost, Costs};
use crate::geom::{Rect, Span};
use crate::space::{Grid, Level, Node, PAGE_TRACKS, ones, word_mask};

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
    /// By level: where its pages start in `directory`, and how many lie along a track.
    levels: Vec<[usize; 2]>,
    /// By page of the grid: its place in `pages`. The first of those stands for all that are unpainted.
    directory: Vec<u32>,
    pub(super) pages: Vec<Page>,
}

pub(super) const NO_ROW: u32 = u32::MAX;

pub(super) struct Page {
    /// Its place in the directory.
    number: usize,
    pub has_rows: bool,
    pub inside: [u64; PAGE_TRACKS],
    pub guided: [u64; PAGE_TRACKS],
    /// Where the search keeps each track's row, or [`NO_ROW`].
    pub rows: [u32; PAGE_TRACKS],
}

impl Page {
    fn blank(number: usize) -> Page {
        let (inside, guided, rows) = ([0; PAGE_TRACKS], [0; PAGE_TRACKS], [NO_ROW; PAGE_TRACKS]);
        Page { number, has_rows: false, inside, guided, rows }
    }
}

impl Corridor {
    pub fn new(grid: &Grid) -> Corridor {
        let (mut levels, mut count) = (Vec::new(), 0);
        for level in &grid.levels {
            levels.push([count, level.stops.len().div_ceil(64)]);
            count += level.page_count();
        }
        let (directory, pages) = (vec![0; count], vec![Page::blank(0)]);
        Corridor { areas: Vec::new(), lanes: Vec::new(), levels, directory, pages }
    }

    pub fn set(&mut self, grid: &Grid, areas: Vec<Area>) {
        self.lanes.clear();
        for area in areas.iter().filter(|area| area.guided) {
            self.lanes.extend(area.levels.clone().map(|level| lane(grid, level, area.rect)));
        }
        join_lanes(&mut self.lanes);
        self.areas = areas;
        self.pages.drain(1..).for_each(|page| self.directory[page.number] = 0);
    }

    /// Lets the future cost count on one lane for each level. That is quicker where many overlap, and
    /// as good for a short path.
    pub fn blur(&mut self) {
        self.lanes.dedup_by(|next, lane| {
            if next.level == lane.level {
                lane.rect = lane.rect.hull(next.rect);
            }
            next.level == lane.level
        });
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
        if from.track == to.track {
            return self.wire_cost(grid, costs, from, to.stop);
        }
        let off_track = Cost::from(!grid.level(from).on_track_jogs[from.stop as usize]);
        let (mut cost, rate) = (0, 1 + costs.wrong_way_rate + off_track * costs.off_track_rate);
        while from != to {
            let next = from.towards(to);
            let guided = self.is_guided(grid, from) && self.is_guided(grid, next);
            let length = grid.point(from).distance(grid.point(next)) as Cost;
            cost += length * (rate + if guided { 0 } else { costs.off_guide_rate });
            from = next;
        }
        cost
    }

    fn wire_cost(&mut self, grid: &Grid, costs: &Costs, from: Node, last_stop: u32) -> Cost {
        let (stops, steps) = (&grid.level(from).stops, from.stop as usize..last_stop as usize);
        let mut astray = 0;
        for word in steps.start / 64..steps.end.div_ceil(64) {
            let page = self.page(grid, Node { stop: word as u32 * 64, ..from });
            let guided = guided_steps(page.guided[from.track as usize % PAGE_TRACKS]);
            let steps = ones(word_mask(&steps, word) & !guided).map(|bit| word * 64 + bit as usize);
            astray += steps.map(|step| stops[step].abs_diff(stops[step + 1])).sum::<Cost>();
        }
        stops[steps.start].abs_diff(stops[steps.end]) + astray * costs.off_guide_rate
    }

    #[cfg(feature = "bench")]
    pub fn holds(&mut self, grid: &Grid, node: Node) -> bool {
        self.page(grid, node).inside[node.track as usize % PAGE_TRACKS] >> (node.stop % 64) & 1 != 0
    }

    fn is_guided(&mut self, grid: &Grid, node: Node) -> bool {
        self.page(grid, node).guided[node.track as usize % PAGE_TRACKS] >> (node.stop % 64) & 1 != 0
    }

    #[inline(always)]
    fn number(&self, node: Node) -> usize {
        let [first, words] = self.levels[node.level as usize];
        first + node.track as usize / PAGE_TRACKS * words + node.stop as usize / 64
    }

    /// The row of `node`, or [`NO_ROW`].
    #[inline(always)]
    pub(super) fn row(&self, node: Node) -> u32 {
        self.pages[self.directory[self.number(node)] as usize].rows
            [node.track as usize % PAGE_TRACKS]
    }

    fn page(&mut self, grid: &Grid, node: Node) -> &Page {
        let index = self.page_index(grid, node);
        &self.pages[index]
    }

    #[inline]
    pub(super) fn page_index(&mut self, grid: &Grid, node: Node) -> usize {
        let number = self.number(node);
        if self.directory[number] == 0 {
            self.directory[number] = self.pages.len() as u32;
            self.paint(grid, node, number);
        }
        self.directory[number] as usize
    }

    #[cold]
    fn paint(&mut self, grid: &Grid, node: Node, number: usize) {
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
        let mut page = Page::blank(number);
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

/// The steps to the next stop that follow the guides, given the stops that do. A search sees one word
/// at a time, so the step out of a word goes by its first stop.
#[inline]
pub(super) fn guided_steps(stops: u64) -> u64 {
    stops & (stops >> 1 | 1 << 63)
}
