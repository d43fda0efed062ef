//! Distances in the plane around closed steps. A maze search that knows them goes round a macro
//! without trying every way into it.

use super::tree::Move;
use super::tuning::{FLOOD_SLACK, POCKET};
use super::{Graph, Tile};
use crate::geom::{Axis, Point, Rect};
use crate::search::Queue;

/// What crossing a closed step counts for, in steps: more than any way round.
pub const WALL: u32 = 1 << 13;
/// No search takes more tiles of a layer than this, which bounds its memory on a vast die.
pub const MOST_TILES: usize = 1 << 20;
/// A search asks whether it must end each time that it has taken this many tiles.
pub const TILES_BETWEEN_ASKS: usize = 1024;

#[derive(Default)]
pub struct Terrain {
    from_sources: Flood,
    from_goal: Flood,
}

/// The part of the graph that a net may use.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub graph: &'a Graph<'a>,
    pub window: Rect,
}

impl Terrain {
    /// Measures from `goal`, as far as a search from `sources` will ask.
    pub fn survey(&mut self, ground: Ground, sources: &[Tile], goal: &[Tile]) {
        // A flood that waited for sources in a pocket would first fill all else, so it stops at the
        // tiles to which they can break out.
        let (mut walls, mut count) = (0, 0);
        self.from_sources.run(ground, sources, ground.window, |_, distance| {
            count = if distance / WALL > walls { 1 } else { count + 1 };
            walls = distance / WALL;
            count > POCKET + sources.len()
        });
        let toward =
            Rect::around(sources.iter().map(|it| Rect::at(it.point()))).unwrap_or_default();
        let (sources, mut limit) = (&self.from_sources, u32::MAX);
        self.from_goal.run(ground, goal, toward, |at, key| {
            let has_broken_out = |own: &u32| *own == 0 || (walls > 0 && own / WALL == walls);
            if let Some(rest) = sources.known(at).filter(has_broken_out) {
                limit = limit.min(key + key % WALL / 16 + rest % WALL + FLOOD_SLACK);
            }
            key > limit
        });
    }

    /// No way from `at` to the goal has fewer steps, with walls counted as [`WALL`].
    #[inline]
    pub fn distance(&self, at: Point) -> u32 {
        let Flood { front, toward, .. } = self.from_goal;
        let unknown = || front.saturating_sub(toward.distance(Rect::at(at)) as u32);
        self.from_goal.known(at).unwrap_or_else(unknown)
    }
}

#[derive(Default)]
struct Flood {
    /// For each tile of the window, the run that last reached it, and its distance then.
    labels: Vec<[u32; 2]>,
    run: u32,
    window: Rect,
    /// Tiles take their turns by a key: their distance, plus that from them to this box.
    toward: Rect,
    /// The key at which it stopped.
    front: u32,
    offers: Vec<(Point, u32)>,
    queue: Queue,
}

impl Flood {
    /// Labels tiles until one, which is shown with its key, `is_last`.
    fn run(
        &mut self,
        ground: Ground,
        seeds: &[Tile],
        toward: Rect,
        mut is_last: impl FnMut(Point, u32) -> bool,
    ) {
        self.start(ground.window, toward);
        seeds.iter().for_each(|seed| self.offer(seed.point(), 0));
        let mut taken = 0;
        while let Some(offer) = self.queue.pop_below(u32::MAX) {
            let (at, distance) = self.offers[offer as usize];
            if self.known(at).is_some() {
                continue;
            }
            let index = self.index(at);
            (self.labels[index], self.front) = ([self.run, distance], self.key(at, distance));
            taken += 1;
            let must_end = taken % TILES_BETWEEN_ASKS == 0 && ground.graph.halt.is_due();
            if is_last(at, self.front) || must_end || taken == MOST_TILES {
                return;
            }
            for way in &Move::UPRIGHT[..4] {
                let (step, next) = way.from(Tile::at(at, 0));
                let next = next.point();
                if ground.window.contains(Rect::at(next)) && self.known(next).is_none() {
                    self.offer(next, distance + if ground.graph.has_room(step) { 1 } else { WALL });
                }
            }
        }
    }

    #[inline]
    fn offer(&mut self, at: Point, distance: u32) {
        self.queue.push(self.key(at, distance), self.offers.len() as u32);
        self.offers.push((at, distance));
    }

    #[inline]
    fn key(&self, at: Point, distance: u32) -> u32 {
        distance + self.toward.distance(Rect::at(at)) as u32
    }

    fn start(&mut self, window: Rect, toward: Rect) {
        (self.window, self.toward) = (window, toward);
        self.offers.clear();
        self.queue.reset(0, 1);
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

#[cfg(test)]
mod tests {
    use std::hash::BuildHasher;

    use rustc_hash::{FxBuildHasher, FxHashMap};

    use super::*;
    use crate::global::graph::Layer;
    use crate::global::tile::Edge;

    /// The distances from `goal`, by relaxing every step until nothing changes.
    fn plain(ground: Ground, goal: Tile) -> FxHashMap<Point, u32> {
        let (mut known, mut changed) = (FxHashMap::from_iter([(goal.point(), 0)]), vec![goal]);
        while !changed.is_empty() {
            for (tile, way) in std::mem::take(&mut changed)
                .into_iter()
                .flat_map(|it| (0..4).map(move |way| (it, Move(way))))
            {
                let (step, next) = way.from(tile);
                if ground.graph.edge_cost(step).is_none() {
                    continue;
                }
                let length = if ground.graph.resource(step).capacity > 0 { 1 } else { WALL };
                let distance = known[&tile.point()] + length;
                if known.get(&next.point()).is_none_or(|&old| distance < old) {
                    known.insert(next.point(), distance);
                    changed.push(next);
                }
            }
        }
        known
    }

    #[test]
    fn distances_are_never_too_long_and_are_exact_at_a_source_that_no_wall_parts() {
        let (mut random, mut terrain, mut exact) =
            (fastrand::Rng::with_seed(4), Terrain::default(), 0);
        for seed in 0..60 {
            let capacity =
                move |edge: Edge| u32::from(FxBuildHasher.hash_one((edge, seed)) % 101 > 38);
            let graph = Graph::new(60, 50, vec![Layer { steps: [Some(1); 2], via: 1 }], capacity);
            let ground = Ground { graph: &graph, window: Rect::new(0, 0, 59, 49) };
            let [source, goal] =
                [0; 2].map(|_| Tile { x: random.u16(..60), y: random.u16(..50), layer: 0 });
            terrain.survey(ground, &[source], &[goal]);
            let plain = plain(ground, goal);
            assert!(plain.iter().all(|(&at, &distance)| terrain.distance(at) <= distance));
            if plain[&source.point()] < WALL {
                assert_eq!(terrain.distance(source.point()), plain[&source.point()]);
                exact += 1;
            }
        }
        assert!(exact > 20, "{exact}");
    }
}
