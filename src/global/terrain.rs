//! Distances in the plane around closed steps. A maze search that knows them goes round a macro
//! without trying every way into it.

use std::collections::VecDeque;

use super::graph::{Graph, Tile};
use super::net::Net;
use super::tree::Move;
use crate::geom::{Axis, Point, Rect};

/// What crossing a closed step counts for, in steps: more than any way round.
pub const WALL: u32 = 1 << 13;
/// A region of fewer tiles that walls enclose is a pocket.
const POCKET: usize = 1024;
/// A flood goes on for this many steps, and a quarter of its way, beyond the place that it sought.
const SLACK: u32 = 8;

#[derive(Default)]
pub struct Terrain {
    from_sources: Flood,
    from_goal: Flood,
}

/// The part of the graph that a net may use.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub graph: &'a Graph<'a>,
    pub net: &'a Net,
    pub window: Rect,
}

impl Terrain {
    /// Measures from `goal`, as far as a search from `sources` will ask.
    pub fn survey(&mut self, ground: Ground, sources: &[Tile], goal: &[Tile]) {
        // A flood that waited for sources in a pocket would first fill all else, so it stops at the
        // tiles to which they can break out.
        let (mut walls, mut count) = (0, 0);
        self.from_sources.run(ground, sources, |_, distance| {
            count = if distance / WALL > walls { 1 } else { count + 1 };
            walls = distance / WALL;
            count > POCKET + sources.len()
        });
        let (sources, mut limit) = (&self.from_sources, u32::MAX);
        self.from_goal.run(ground, goal, |at, distance| {
            let has_broken_out = |own: &u32| *own == 0 || (walls > 0 && own / WALL == walls);
            if let Some(rest) = sources.known(at).filter(has_broken_out) {
                limit = limit.min(distance + distance % WALL / 4 + rest % WALL + SLACK);
            }
            distance > limit
        });
    }

    /// No way from `at` to the goal has fewer steps, with walls counted as [`WALL`].
    #[inline]
    pub fn distance(&self, at: Point) -> u32 {
        self.from_goal.known(at).unwrap_or(self.from_goal.front)
    }
}

#[derive(Default)]
struct Flood {
    /// For each tile of the window, the run that last reached it, and its distance then.
    labels: Vec<[u32; 2]>,
    run: u32,
    window: Rect,
    /// The distance at which it stopped.
    front: u32,
}

impl Flood {
    /// Labels tiles, nearest first, until one `is_last`.
    fn run(&mut self, ground: Ground, seeds: &[Tile], mut is_last: impl FnMut(Point, u32) -> bool) {
        self.start(ground.window);
        // Steps have two lengths, so two queues that are each in order take the place of a heap.
        let mut queues = [seeds.iter().map(|seed| (0, seed.point())).collect(), VecDeque::new()];
        while let Some((distance, at)) = take_nearest(&mut queues) {
            if self.known(at).is_some() {
                continue;
            }
            let index = self.index(at);
            (self.labels[index], self.front) = ([self.run, distance], distance);
            if is_last(at, distance) {
                return;
            }
            for way in &Move::ALL[..4] {
                let (step, next) = way.from(Tile::at(at, 0));
                let next = next.point();
                if ground.window.contains(Rect::at(next)) && self.known(next).is_none() {
                    match ground.graph.has_room(step, ground.net) {
                        true => queues[0].push_back((distance + 1, next)),
                        false => queues[1].push_back((distance + WALL, next)),
                    }
                }
            }
        }
    }

    fn start(&mut self, window: Rect) {
        self.window = window;
        let size = self.index(window.hi) + 1;
        if size > self.labels.len() || self.run == u32::MAX {
            (self.labels, self.run) = (vec![[0; 2]; size.next_power_of_two()], 0);
        }
        self.run += 1;
    }

    #[inline]
    fn index(&self, at: Point) -> usize {
        let at = at - self.window.lo;
        at.y as usize * (self.window.size(Axis::X) as usize + 1) + at.x as usize
    }

    #[inline]
    fn known(&self, at: Point) -> Option<u32> {
        let [run, distance] = self.labels[self.index(at)];
        (run == self.run).then_some(distance)
    }
}

#[inline]
fn take_nearest(queues: &mut [VecDeque<(u32, Point)>; 2]) -> Option<(u32, Point)> {
    let [open, closed] = [0, 1].map(|at| queues[at].front().map_or(u32::MAX, |first| first.0));
    queues[usize::from(closed < open)].pop_front()
}
