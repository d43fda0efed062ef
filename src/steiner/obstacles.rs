//! Trees that go around rectangles.
//!
//! The parts of the plain tree that meet no obstacle stay. The rest is joined again by shortest
//! paths, nearest part first, on the grid of lines through the loose pins and the obstacles' sides.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Hanan, Tree, tree};
use crate::base::DisjointSets;
use crate::geom::{Axis, Dbu, Point, Rect, Span};

/// In a net of no more pins than this, a new path may end on any pin, loose or not.
const FEW_PINS: usize = 32;

/// How much dearer a step is inside an obstacle. It is finite so that walled-in pins are reached.
const TRESPASS: u64 = 1 << 24;

/// A tree within `area`, which holds the pins, each of whose edges can be drawn with at most one
/// bend so that it enters no obstacle. Their borders are free. A pin that cannot be reached so is
/// reached through as little obstacle as can be.
pub fn tree_around(pins: &[Point], obstacles: &[Rect], area: Rect) -> Tree {
    let mut tree = tree(pins);
    let Some(bounds) = Rect::around(pins.iter().copied().map(Rect::at)) else { return tree };
    let (window, obstacles) = in_the_way(bounds, obstacles);
    let loose = cut_blocked(&mut tree, pins.len(), &obstacles);
    if !loose.is_empty() {
        let ends = if pins.len() <= FEW_PINS { (0..pins.len()).collect() } else { loose };
        let places: Vec<_> = ends.iter().map(|&pin| pins[pin]).collect();
        let grid = Hanan::new(&places, &obstacles, window.between(area.hull(bounds)));
        rejoin(&mut tree, &ends, &grid, &blocked_edges(&grid, &obstacles));
    }
    tree
}

/// The least window around `bounds` whose border is free, so that no path gains by leaving it, and
/// the obstacles in it.
pub fn in_the_way(bounds: Rect, obstacles: &[Rect]) -> (Rect, Vec<Rect>) {
    let within =
        |window| obstacles.iter().copied().filter(move |o| o.width() > 0 && o.overlaps(window));
    let mut window = bounds;
    loop {
        match within(window).fold(window, Rect::hull) {
            grown if grown == window => return (window, within(window).collect()),
            grown => window = grown,
        }
    }
}

fn is_clear(a: Point, b: Point, obstacles: &[Rect]) -> bool {
    a == b
        || [Point::new(a.x, b.y), Point::new(b.x, a.y)].into_iter().any(|bend| {
            let legs = [Rect::spanning(a, bend), Rect::spanning(bend, b)];
            !obstacles.iter().any(|obstacle| legs.iter().any(|leg| leg.overlaps(*obstacle)))
        })
}

/// Removes each blocked edge with all that hangs on it up to the next pins, and returns those pins.
fn cut_blocked(tree: &mut Tree, pins: usize, obstacles: &[Rect]) -> Vec<usize> {
    let mut clusters = DisjointSets::new(tree.points.len());
    for &(a, b) in tree.edges.iter().filter(|&&(a, b)| a.min(b) >= pins) {
        clusters.union(a, b);
    }
    let cluster: Vec<_> = (0..tree.points.len()).map(|point| clusters.find(point)).collect();
    let blocked = |a: usize, b: usize| !is_clear(tree.points[a], tree.points[b], obstacles);
    let mut doomed = vec![false; tree.points.len()];
    for &(a, b) in tree.edges.iter().filter(|&&(a, b)| a.max(b) >= pins && blocked(a, b)) {
        doomed[cluster[a.max(b)]] = true;
    }
    let (cut, kept): (Vec<_>, Vec<_>) = tree.edges.iter().partition(|&&(a, b)| {
        if a.max(b) < pins { blocked(a, b) } else { doomed[cluster[a.max(b)]] }
    });
    let renumbered = tree.retain_points(|point| !doomed[cluster[point]]);
    tree.edges = kept.into_iter().filter_map(|(a, b)| renumbered[a].zip(renumbered[b])).collect();
    cut.into_iter().flat_map(|(a, b)| [a, b]).filter(|&point| point < pins).collect()
}

/// By edge of the grid, whether it lies inside an obstacle.
fn blocked_edges(grid: &Hanan, obstacles: &[Rect]) -> Vec<bool> {
    let mut blocked = vec![false; 2 * grid.vertices()];
    for (obstacle, step) in obstacles.iter().flat_map(|it| Axis::BOTH.map(|step| (it, step))) {
        let spans = Axis::BOTH
            .map(|axis| Span::new(obstacle.lo[axis] + Dbu::from(axis != step), obstacle.hi[axis]));
        grid.within(spans).for_each(|from| blocked[2 * from + step as usize] = true);
    }
    blocked
}

/// Grows one part of the forest to the others by Dijkstra's search. Each path found becomes a
/// source, and the labels stay, since they can only fall.
fn rejoin(tree: &mut Tree, ends: &[usize], grid: &Hanan, blocked: &[bool]) {
    let mut parts = DisjointSets::new(tree.points.len());
    tree.edges.iter().for_each(|&(a, b)| _ = parts.union(a, b));
    // Pins at one place share a vertex. The plain tree links them, so any one stands for all.
    let mut pin_at: FxHashMap<_, _> =
        ends.iter().map(|&pin| (grid.vertex(tree.points[pin]), pin)).collect();
    let mut apart: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for &pin in ends {
        apart.entry(parts.find(pin)).or_default().push(grid.vertex(tree.points[pin]));
    }
    let vertices = grid.vertices();
    let (mut costs, mut before) = (vec![u64::MAX; vertices], vec![0; vertices]);
    let start = grid.vertex(tree.points[ends[0]]);
    costs[start] = 0;
    let (mut queue, mut paths) = (BinaryHeap::from([Reverse((0, start))]), Vec::new());
    while let Some(Reverse((cost, vertex))) = queue.pop().filter(|_| !apart.is_empty()) {
        if cost > costs[vertex] {
            continue;
        }
        if let Some(part) = pin_at.get(&vertex).and_then(|&pin| apart.remove(&parts.find(pin))) {
            let back = |&at: &usize| (costs[at] > 0).then(|| before[at]);
            let path: Vec<_> = std::iter::successors(Some(vertex), back).collect();
            for &source in path.iter().chain(&part) {
                costs[source] = 0;
                queue.push(Reverse((0, source)));
            }
            paths.push(path);
            continue;
        }
        for step in grid.steps(vertex) {
            let cost = cost + step.length as u64 * if blocked[step.edge()] { TRESPASS } else { 1 };
            if cost < costs[step.to] {
                (costs[step.to], before[step.to]) = (cost, vertex);
                queue.push(Reverse((cost, step.to)));
            }
        }
    }
    draw(tree, &paths, grid, &mut pin_at);
}

/// Adds the paths to the tree as straight edges. `points` gives the tree's point on a vertex.
fn draw(tree: &mut Tree, paths: &[Vec<usize>], grid: &Hanan, points: &mut FxHashMap<usize, usize>) {
    for path in paths {
        let bends = path.windows(3).filter(|at| at[0] + at[2] != 2 * at[1]).map(|at| at[1]);
        for vertex in bends.chain(path.last().copied()) {
            points.entry(vertex).or_insert_with(|| {
                tree.points.push(grid.point(vertex));
                tree.points.len() - 1
            });
        }
    }
    for path in paths {
        let stops = path.iter().filter_map(|vertex| points.get(vertex).copied());
        tree.edges.extend(stops.clone().zip(stops.skip(1)));
    }
}
