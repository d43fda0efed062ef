//! Seeded work for the fast grid, the search and Steiner trees.

use fastrand::Rng;

use super::fixture::{demo, random_end, random_piece, space};
use crate::design::NetId;
use crate::geom::{Point, Rect};
use crate::search::{Area, Cost, Costs, End, Request, Search, Tolls};
use crate::space::{FixedShapes, Piece, Space};
use crate::steiner;

/// Seeded wiring and connections on the bundled design.
pub struct Workload<'a> {
    space: Space<'a>,
    pieces: Vec<Piece>,
    pairs: Vec<[End; 2]>,
    areas: Vec<Area>,
    costs: Costs,
}

pub struct NoTolls;

impl Tolls for NoTolls {
    fn access(&mut self, _: u32) -> Option<Cost> {
        Some(0)
    }
}

pub fn with_workload(run: impl FnOnce(&Workload)) {
    let design = demo();
    let fixed = FixedShapes::new(&design);
    let (space, mut random) = (space(&design, &fixed), Rng::with_seed(1));
    let rect = Rect::new(10_000, 10_000, 20_000, 20_000);
    let pieces: Vec<_> = (0..1000).map(|_| random_piece(&space, rect, &mut random)).collect();
    let pairs = (0..20).map(|_| [(); 2].map(|()| random_end(&space, rect, &mut random))).collect();
    let areas = vec![Area { rect, levels: 0..=space.grid.levels.len() as u8 - 1, guided: true }];
    let costs = Costs { same_net_rules: false, ..Costs::contest(design.tech.score_pitch()) };
    space.add(NetId(0), &pieces);
    run(&Workload { space, pieces, pairs, areas, costs });
}

impl Workload<'_> {
    /// Rips up all wiring from both grids, and adds it again.
    pub fn restamp(&self) {
        self.space.remove(NetId(0), &self.pieces);
        self.space.add(NetId(0), &self.pieces);
    }

    /// The total cost of the connections.
    pub fn search_intervals(&self) -> Cost {
        let mut search = Search::new(&self.space);
        search.corridor().set(&self.space.grid, self.areas.clone());
        let paths = self.requests().filter_map(|request| {
            search.aim(&self.space, &request)?.cheapest_path(&mut NoTolls, Costs::UNBOUNDED)
        });
        paths.map(|path| path.cost).sum()
    }

    fn requests(&self) -> impl Iterator<Item = Request<'_>> {
        self.pairs.iter().map(|ends| Request {
            sources: &ends[..1],
            targets: &ends[1..],
            costs: &self.costs,
            bound: Costs::UNBOUNDED,
        })
    }
}

/// Uniform random pins on a die with nine macros, none of which covers a pin.
pub struct ScatteredNet {
    pins: Vec<Point>,
    macros: Vec<Rect>,
}

impl ScatteredNet {
    const DIE: Rect = Rect { lo: Point::new(0, 0), hi: Point::new(1_000_000, 1_000_000) };

    pub fn new(pins: usize, seed: u64) -> ScatteredNet {
        let centers = (0..9).map(|at| Point::new(at % 3 * 300_000, at / 3 * 300_000));
        let first = Rect::at(Point::new(200_000, 200_000)).grown(80_000);
        let macros: Vec<_> = centers.map(|by| first.shifted(by)).collect();
        let (mut random, side) = (Rng::with_seed(seed), Self::DIE.width());
        let places =
            std::iter::repeat_with(|| Point::new(random.i32(0..side), random.i32(0..side)));
        let free = places.filter(|&pin| !macros.iter().any(|it| it.overlaps(Rect::at(pin))));
        ScatteredNet { pins: free.take(pins).collect(), macros }
    }

    /// The number of edges in a tree that ignores the macros.
    pub fn tree(&self) -> usize {
        steiner::tree(&self.pins).edges.len()
    }

    /// The number of edges in a tree that goes around them.
    pub fn tree_around_macros(&self) -> usize {
        steiner::tree_around(&self.pins, &self.macros, Self::DIE).edges.len()
    }
}
