//! Rectilinear spanning trees, and the sparse graph that holds one.

use super::shape::Few;
use crate::base::DisjointSets;
use crate::geom::{Dbu, Point};

/// A shortest spanning tree by Prim's method, which takes quadratic time.
pub fn of_few(points: &[Point]) -> Vec<(usize, usize)> {
    let mut outside: Few<_> = (1..points.len()).map(|point| (Dbu::MAX, 0, point)).collect();
    let mut edges = Vec::with_capacity(outside.len());
    let mut newest = 0;
    while !outside.is_empty() {
        let mut nearest = (Dbu::MAX, 0);
        for (index, (distance, anchor, point)) in outside.iter_mut().enumerate() {
            let direct = points[newest].distance(points[*point]);
            (*distance, *anchor) =
                if direct < *distance { (direct, newest) } else { (*distance, *anchor) };
            nearest = if *distance < nearest.0 { (*distance, index) } else { nearest };
        }
        let (_, anchor, point) = outside.swap_remove(nearest.1);
        edges.push((anchor, point));
        newest = point;
    }
    edges
}

/// A shortest spanning tree among `links`, by Kruskal's method.
pub fn among(points: &[Point], links: &[(usize, usize)]) -> Vec<(usize, usize)> {
    let mut joined = DisjointSets::new(points.len());
    shortest_first(points, links).filter(|&(a, b)| joined.union(a, b)).collect()
}

pub fn shortest_first(
    points: &[Point],
    links: &[(usize, usize)],
) -> impl Iterator<Item = (usize, usize)> {
    let length = |(a, b): (usize, usize)| points[a].distance(points[b]) as u64;
    let mut keys: Vec<u64> = links.iter().zip(0..).map(|(&l, at)| length(l) << 32 | at).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| links[key as u32 as usize])
}

/// Links each point to its nearest neighbour in each of the four octants above it. These links
/// hold a shortest spanning tree (Zhou, Shenoy and Nicholls).
pub fn octant_links(points: &[Point]) -> Vec<(usize, usize)> {
    let mut links = Vec::with_capacity(4 * points.len());
    let mut order: Vec<usize> = (0..points.len()).collect();
    // The points that still lack a neighbour form a staircase, kept in the order of `v`.
    let mut waiting: Vec<(i64, i64, usize)> = Vec::new();
    for mirror in [1, -1] {
        let place =
            |point: usize| (mirror * i64::from(points[point].x), i64::from(points[point].y));
        order.sort_unstable_by_key(|&point| place(point).0 + place(point).1);
        for steep in [false, true] {
            waiting.clear();
            for &point in &order {
                let (x, y) = place(point);
                let (u, v) = if steep { (y, x) } else { (x, y) };
                let end = waiting.partition_point(|&(other, ..)| other <= v);
                let served = waiting[..end].iter().rev().take_while(|other| other.1 <= u - v);
                let start = end - served.count();
                links.extend(waiting.drain(start..end).map(|(.., other)| (other, point)));
                waiting.insert(start, (v, u - v, point));
            }
        }
    }
    links
}
