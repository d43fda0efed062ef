//! Trees among obstacles, measured and solved by brute force on the lattice of all whole points.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use fastrand::Rng;

use crate::base::DisjointSets;
use crate::geom::{Dbu, Point, Rect};
use crate::global::each;
use crate::steiner::Tree;

const WAYS: [(Dbu, Dbu); 4] = [(1, 0), (0, 1), (-1, 0), (0, -1)];

/// Pins, and up to `obstacles` rectangles that lie apart and hold no pin, on a square of `side`.
pub fn scene(
    random: &mut Rng,
    pins: usize,
    obstacles: usize,
    side: Dbu,
) -> (Vec<Point>, Vec<Rect>) {
    let mut rects: Vec<Rect> = Vec::new();
    for _ in 0..20 * obstacles {
        let [width, height] = [0; 2].map(|_| random.i32(side / 7..=side / 2));
        let lo = Point::new(random.i32(0..=side - width), random.i32(0..=side - height));
        let rect = Rect { lo, hi: lo + Point::new(width, height) };
        if rects.len() < obstacles && !rects.iter().any(|other| other.touches(rect)) {
            rects.push(rect);
        }
    }
    let points = std::iter::repeat_with(|| Point::new(random.i32(0..=side), random.i32(0..=side)));
    let free = points.filter(|&at| !rects.iter().any(|rect| rect.overlaps(Rect::at(at))));
    (free.take(pins).collect(), rects)
}

pub struct Lattice<'a> {
    pins: &'a [Point],
    obstacles: &'a [Rect],
}

/// For each point, and each length of the piece that it is in: the least wire.
type Table = BTreeMap<(Point, i64), i64>;

impl<'a> Lattice<'a> {
    pub fn new(pins: &'a [Point], obstacles: &'a [Rect]) -> Self {
        Lattice { pins, obstacles }
    }

    /// Whether obstacles cover all unit squares that hold both points.
    fn covers(&self, a: Point, b: Point) -> bool {
        let span = Rect::spanning(a, b);
        let squares = each(Rect { lo: span.hi - Point::new(1, 1), hi: span.lo });
        let mut squares = squares.map(|lo| Rect { lo, hi: lo + Point::new(1, 1) });
        squares.all(|square| self.obstacles.iter().any(|it| it.contains(square)))
    }

    /// The longest piece over obstacles. It panics unless the tree's edges are straight, join the
    /// pins, and neither overlap nor close a loop.
    pub fn longest_piece(&self, tree: &Tree) -> i64 {
        let mut units = Vec::new();
        for &(a, b) in &tree.edges {
            let span = Rect::spanning(tree.points[a], tree.points[b]);
            assert_eq!(span.width(), 0);
            units.extend(each(span).zip(each(span).skip(1)).map(<[Point; 2]>::from));
        }
        let points = BTreeSet::from_iter(units.concat().into_iter().chain(self.pins.to_vec()));
        let points = Vec::from_iter(points);
        let (number, mut joined) =
            (|at: Point| points.partition_point(|&it| it < at), DisjointSets::new(points.len()));
        assert!(units.iter().all(|&[a, b]| joined.union(number(a), number(b))));
        assert_eq!((units.len() + 1, &tree.points[..self.pins.len()]), (points.len(), self.pins));
        units.retain(|&[a, b]| self.covers(a, b));
        let mut pieces = DisjointSets::new(units.len() + points.len());
        for (unit, ends) in units.iter().enumerate() {
            let inner = ends.iter().filter(|&&end| self.covers(end, end));
            inner.for_each(|&end| _ = pieces.union(unit, units.len() + number(end)));
        }
        let mut lengths = vec![0; units.len()];
        (0..units.len()).for_each(|unit| lengths[pieces.find(unit)] += 1);
        lengths.into_iter().max().unwrap_or(0)
    }

    /// No tree within `reach` is shorter: Dreyfus and Wagner's recursion over all sets of pins. It
    /// lets pieces cross each other, which can only lower the result.
    pub fn least_length(&self, reach: i64) -> i64 {
        let mut tables = vec![Table::new()];
        for set in 1_usize..1 << (self.pins.len() - 1) {
            let mut forks = Vec::new();
            if set.is_power_of_two() {
                forks.push((0, self.pins[1 + set.ilog2() as usize], 0));
            }
            for part in (1..set).filter(|&part| part & set == part && part < set ^ part) {
                for (&(at, used), length) in &tables[part] {
                    let others = tables[set ^ part].range((at, 0)..=(at, reach - used));
                    forks.extend(others.map(|((_, more), rest)| (length + rest, at, used + more)));
                }
            }
            tables.push(self.spread(forks, reach));
        }
        tables[tables.len() - 1][&(self.pins[0], 0)]
    }

    fn spread(&self, forks: Vec<(i64, Point, i64)>, reach: i64) -> Table {
        let all = self.pins.iter().copied().map(Rect::at).chain(self.obstacles.iter().copied());
        let bounds = Rect::around(all).unwrap_or_default();
        let (mut table, mut queue) =
            (Table::new(), BinaryHeap::from_iter(forks.into_iter().map(Reverse)));
        while let Some(Reverse((length, at, used))) = queue.pop() {
            if table.range((at, 0)..=(at, used)).next().is_some() {
                continue;
            }
            table.insert((at, used), length);
            for next in WAYS.map(|(x, y)| at + Point::new(x, y)) {
                let used = used + i64::from(self.covers(at, next));
                if used <= reach && bounds.contains(Rect::at(next)) {
                    let used = if self.covers(next, next) { used } else { 0 };
                    queue.push(Reverse((length + 1, next, used)));
                }
            }
        }
        table
    }
}
