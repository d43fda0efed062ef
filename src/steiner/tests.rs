use std::ops::RangeInclusive;

use fastrand::Rng;

use super::*;
use crate::base::DisjointSets;
use crate::geom::{Dbu, Rect};

fn scattered(random: &mut Rng, count: usize, side: Dbu) -> Vec<Point> {
    (0..count).map(|_| Point::new(random.i32(0..side), random.i32(0..side))).collect()
}

fn length(points: &[Point], edges: &[(usize, usize)]) -> i64 {
    edges.iter().map(|&(a, b)| i64::from(points[a].distance(points[b]))).sum()
}

/// The length of a tree, which must be one, start with the pins, and have only pins for leaves.
#[track_caller]
fn checked_length(Tree { points, edges }: &Tree, pins: &[Point]) -> i64 {
    assert_eq!(&points[..pins.len()], pins);
    assert_eq!(edges.len(), points.len().saturating_sub(1), "{pins:?}");
    let (mut joined, mut degree) = (DisjointSets::new(points.len()), vec![0; points.len()]);
    assert!(edges.iter().all(|&(a, b)| joined.union(a, b)), "a cycle on {pins:?}");
    both_ways(edges).for_each(|(from, _)| degree[from] += 1);
    assert!(degree[pins.len()..].iter().all(|&degree| degree > 1), "a stub on {pins:?}");
    length(points, edges)
}

/// The optimum in a graph with these distances, trying every split of every set at every vertex.
fn optimum(pins: &[usize], distances: &[Vec<i64>]) -> i64 {
    let (vertices, mut best) = (0..distances.len(), vec![Vec::new()]);
    for set in 1_usize..1 << (pins.len() - 1) {
        let parts: Vec<_> = (1..set).filter(|part| part & set == *part).collect();
        let branching = vertices.clone().map(|at| {
            let splits = parts.iter().map(|&part| best[part][at] + best[set ^ part][at]);
            splits.min().unwrap_or(distances[pins[set.ilog2() as usize]][at])
        });
        let branching: Vec<i64> = branching.collect();
        let stemmed = |row: &Vec<i64>| row.iter().zip(&branching).map(|(a, b)| a + b).min();
        best.push(distances.iter().filter_map(stemmed).collect());
    }
    best[best.len() - 1][pins[pins.len() - 1]]
}

fn hanan_optimum(pins: &[Point]) -> i64 {
    let grid: Vec<_> =
        pins.iter().flat_map(|a| pins.iter().map(|b| Point::new(a.x, b.y))).collect();
    let row = |a: &Point| grid.iter().map(|&b| i64::from(a.distance(b))).collect();
    let diagonal: Vec<_> = (0..pins.len()).map(|pin| pin * (pins.len() + 1)).collect();
    optimum(&diagonal, &grid.iter().map(row).collect::<Vec<_>>())
}

#[test]
fn trees_of_up_to_nine_pins_are_optimal() {
    let mut random = Rng::with_seed(1);
    for count in 2..=9 {
        // Small boxes make pins share lines and places.
        for side in [3, 6, 20, 1_000_000].repeat(if count < 8 { 25 } else { 6 }) {
            let pins = scattered(&mut random, count, side);
            assert_eq!(checked_length(&tree(&pins), &pins), hanan_optimum(&pins), "{pins:?}");
        }
    }
}

#[test]
fn degenerate_nets_get_the_obvious_tree() {
    let line = |step: Point| (0..500).map(|at| Point::new(at * step.x, at * step.y)).collect();
    let far = 500_000_000;
    let cross = [(far, 0), (-far, 0), (0, far), (0, -far)].map(|(x, y)| Point::new(x, y));
    let square = [(1, 1), (1, -1), (-1, 1), (-1, -1)].map(|(x, y)| Point::new(x * far, y * far));
    let cases: [(Vec<Point>, i64); 7] = [
        (vec![], 0),
        (vec![Point::new(3, 4)], 0),
        (line(Point::new(0, 0)), 0),
        (line(Point::new(0, 2)), 998),
        (line(Point::new(1, -1)), 998),
        (cross.repeat(5), 4 * i64::from(far)),
        (square.to_vec(), 6 * i64::from(far)),
    ];
    for (pins, expected) in cases {
        assert_eq!(checked_length(&tree(&pins), &pins), expected);
    }
}

#[test]
fn octant_links_hold_a_shortest_spanning_tree() {
    let mut random = Rng::with_seed(2);
    for side in [4, 12, 1000].repeat(30) {
        let points = scattered(&mut random, 60, side);
        let sparse = spanning::among(&points, &spanning::octant_links(&points));
        let plain = length(&points, &spanning::of_few(&points));
        assert!(checked_length(&tree(&points), &points) <= plain);
        assert_eq!(checked_length(&Tree { points: points.clone(), edges: sparse }, &points), plain);
    }
}

#[test]
fn large_trees_are_a_tenth_shorter_than_spanning_trees() {
    let mut random = Rng::with_seed(3);
    for (count, samples) in [(100, 100), (1000, 10)] {
        let ratios = (0..samples).map(|_| {
            let pins = scattered(&mut random, count, 1_000_000);
            let spanning = length(&pins, &spanning::of_few(&pins));
            checked_length(&tree(&pins), &pins) as f64 / spanning as f64
        });
        let saving = 1.0 - ratios.sum::<f64>() / f64::from(samples);
        assert!(saving >= 0.105, "{saving} on {count} pins");
    }
}

const SIDE: Dbu = 12;
const FAR: i64 = 1 << 40;

/// The distances between all points of a small square, by breadth-first search in unit steps.
fn distances_around(obstacles: &[Rect]) -> Vec<Vec<i64>> {
    let from = |start: Point| {
        let (mut distances, mut queue) = (vec![FAR; (SIDE * SIDE) as usize], vec![start]);
        distances[cell(start)] = 0;
        for visited in 0.. {
            let Some(&at) = queue.get(visited) else { break };
            for next in [(1, 0), (-1, 0), (0, 1), (0, -1)].map(|(x, y)| at + Point::new(x, y)) {
                let inside = square(SIDE).contains(Rect::at(next));
                if inside && distances[cell(next)] == FAR && is_free(at, next, obstacles) {
                    distances[cell(next)] = distances[cell(at)] + 1;
                    queue.push(next);
                }
            }
        }
        distances
    };
    (0..SIDE * SIDE).map(|cell| from(Point::new(cell % SIDE, cell / SIDE))).collect()
}

fn cell(point: Point) -> usize {
    (point.y * SIDE + point.x) as usize
}

fn square(side: Dbu) -> Rect {
    Rect::new(0, 0, side - 1, side - 1)
}

fn is_free(a: Point, b: Point, obstacles: &[Rect]) -> bool {
    !obstacles.iter().any(|obstacle| obstacle.overlaps(Rect::spanning(a, b)))
}

#[track_caller]
fn assert_avoids(Tree { points, edges }: &Tree, obstacles: &[Rect]) {
    for (a, b) in edges.iter().map(|&(a, b)| (points[a], points[b])) {
        let by = |bend| is_free(a, bend, obstacles) && is_free(bend, b, obstacles);
        assert!(by(Point::new(a.x, b.y)) || by(Point::new(b.x, a.y)), "{a:?} {b:?} {obstacles:?}");
    }
}

fn blocks(random: &mut Rng, count: usize, side: Dbu, sizes: RangeInclusive<Dbu>) -> Vec<Rect> {
    let corners = scattered(random, count, side).into_iter().map(|at| at - Point::new(2, 2));
    let mut size = || random.i32(sizes.clone());
    corners.map(|at| Rect::spanning(at, at + Point::new(size(), size()))).collect()
}

#[test]
fn trees_around_obstacles_come_close_to_a_plain_search() {
    let (mut random, mut ours, mut best, mut detours) = (Rng::with_seed(4), 0, 0, 0);
    for _ in 0..40 {
        let obstacles = blocks(&mut random, 4, SIDE, 2..=7);
        let distances = distances_around(&obstacles);
        for count in [2, 2, 2, 2, 3, 3, 4, 5].repeat(3) {
            let pins = scattered(&mut random, count, SIDE);
            let around = tree_around(&pins, &obstacles, square(SIDE));
            let found = checked_length(&around, &pins);
            assert!(around.points.iter().all(|&point| square(SIDE).contains(Rect::at(point))));
            let cells: Vec<_> = pins.iter().copied().map(cell).collect();
            let reachable = cells.iter().all(|&to| distances[cells[0]][to] < FAR);
            if reachable && pins.iter().all(|&pin| is_free(pin, pin, &obstacles)) {
                assert_avoids(&around, &obstacles);
                let least = optimum(&cells, &distances);
                assert!(found == least || count > 2 && found > least, "{pins:?} {obstacles:?}");
                (ours, best) = (ours + found, best + least);
                detours += usize::from(around != tree(&pins));
            }
        }
    }
    assert!(detours >= 50 && ours * 100 <= best * 102, "{detours}: {ours} against {best}");
}

#[test]
fn a_large_net_goes_around_obstacles() {
    let mut random = Rng::with_seed(5);
    let mut obstacles = blocks(&mut random, 12, 900, 20..=150);
    obstacles.push(Rect::new(500, -10, 510, 950));
    let mut pins = scattered(&mut random, 1500, 1000);
    pins.retain(|&pin| is_free(pin, pin, &obstacles));
    let around = tree_around(&pins, &obstacles, square(1000).grown(200));
    assert_avoids(&around, &obstacles);
    let plain = checked_length(&tree(&pins), &pins);
    assert!((plain + 1..plain * 21 / 20).contains(&checked_length(&around, &pins)));
}

#[test]
fn a_pin_inside_an_obstacle_leaves_by_the_nearest_side() {
    let (pins, obstacle) = ([Point::new(9, 5), Point::new(0, 5)], Rect::new(1, 1, 10, 9));
    let around = tree_around(&pins, &[obstacle], square(SIDE));
    assert_eq!(checked_length(&around, &pins), 1 + 4 + 10 + 4);
}
