//! The outline of a union of rectangles.

use super::{Axis, Dbu, Point, Rect, Span};
use crate::base::distinct;

/// A closed outline with the inside on its left. Edge `n` leads from corner `n` to the next, and
/// indices wrap around.
#[derive(Debug)]
pub struct Ring(Vec<Point>);

impl Ring {
    /// The number of corners, and of edges.
    pub fn sides(&self) -> usize {
        self.0.len()
    }

    pub fn corner(&self, index: usize) -> Point {
        self.0[index % self.sides()]
    }

    pub fn length(&self, edge: usize) -> Dbu {
        self.corner(edge).distance(self.corner(edge + 1))
    }

    pub fn is_convex(&self, corner: usize) -> bool {
        let before = self.corner(corner + self.sides() - 1);
        turns_left(before, self.corner(corner), self.corner(corner + 1))
    }

    /// Whether an edge is shorter than `width`, and lies between two convex corners.
    pub fn is_line_end(&self, edge: usize, width: Dbu) -> bool {
        self.length(edge) < width && self.is_convex(edge) && self.is_convex(edge + 1)
    }

    /// The box around some of the corners.
    pub fn bounds(&self, corners: impl Iterator<Item = usize>) -> Rect {
        Rect::around(corners.map(|index| Rect::at(self.corner(index)))).unwrap_or_default()
    }

    /// The area inside the ring, if it is the rim of a hole.
    pub fn hole_area(&self) -> Option<i64> {
        let swept = |edge| {
            let (from, to) = (self.corner(edge), self.corner(edge + 1));
            i64::from(from.x) * i64::from(from.y - to.y)
        };
        Some((0..self.sides()).map(swept).sum()).filter(|area| *area > 0)
    }
}

/// The outer rims and the holes of the union. Rectangles that meet at a corner are joined there.
pub fn rings(rects: impl IntoIterator<Item = Rect>) -> Vec<Ring> {
    let mut rects: Vec<Rect> = rects.into_iter().filter(|rect| rect.width() > 0).collect();
    let mut edges = Vec::new();
    for axis in Axis::BOTH {
        add_edges(&mut rects, axis, &mut edges);
    }
    edges.sort_unstable();
    let next = |edge: usize| {
        let (from, at) = edges[edge];
        let first = edges.partition_point(|other| other.0 < at);
        let forks = edges.get(first + 1).is_some_and(|other| other.0 == at);
        first + usize::from(forks && turns_left(from, at, edges[first].1))
    };
    let (mut rings, mut used) = (Vec::new(), vec![false; edges.len()]);
    for mut edge in 0..edges.len() {
        let mut corners = Vec::new();
        while !std::mem::replace(&mut used[edge], true) {
            corners.push(edges[edge].0);
            edge = next(edge);
        }
        rings.extend((!corners.is_empty()).then_some(Ring(corners)));
    }
    rings
}

/// A quick test that is false of most unions without a hole: one line crosses all their parts.
pub fn may_have_hole(rects: impl Iterator<Item = Rect> + Clone) -> bool {
    Axis::BOTH.iter().all(|&axis| {
        let highest_start = rects.clone().map(|rect| rect.lo[axis]).max();
        highest_start > rects.clone().map(|rect| rect.hi[axis]).min()
    })
}

fn turns_left(from: Point, at: Point, to: Point) -> bool {
    let (a, b) = (at - from, to - at);
    a.x.signum() * b.y.signum() > a.y.signum() * b.x.signum()
}

/// Adds the edges that face along `axis`, which lie wherever a sweep's cross-section changes.
fn add_edges(rects: &mut [Rect], axis: Axis, edges: &mut Vec<(Point, Point)>) {
    let stops = distinct(rects.iter().flat_map(|r| [r.lo[axis], r.hi[axis]]).collect());
    rects.sort_unstable_by_key(|rect| rect.lo[axis]);
    let mut waiting = rects.iter().peekable();
    let (mut crossed, mut before) = (Vec::<&Rect>::new(), Vec::new());
    for at in stops {
        crossed.retain(|rect| rect.hi[axis] > at);
        crossed.extend(std::iter::from_fn(|| waiting.next_if(|rect| rect.lo[axis] == at)));
        let after = union(crossed.iter().map(|rect| rect.span(axis.other())).collect());
        for (inside, outside, high) in [(&before, &after, true), (&after, &before, false)] {
            difference(inside, outside, |span| {
                let [lo, hi] = [span.lo, span.hi].map(|across| Point::on(axis, at, across));
                edges.push(if high == (axis == Axis::X) { (lo, hi) } else { (hi, lo) });
            });
        }
        before = after;
    }
}

fn union(mut spans: Vec<Span>) -> Vec<Span> {
    spans.sort_unstable();
    spans.dedup_by(|next, span| {
        let joins = next.lo <= span.hi;
        if joins {
            span.hi = span.hi.max(next.hi);
        }
        joins
    });
    spans
}

/// Visits what `cutters` leave of `spans`. Both are sorted and disjoint.
fn difference(spans: &[Span], cutters: &[Span], mut visit: impl FnMut(Span)) {
    for &Span { mut lo, hi } in spans {
        let first = cutters.partition_point(|cutter| cutter.hi <= lo);
        for cutter in cutters[first..].iter().take_while(|cutter| cutter.lo < hi) {
            if lo < cutter.lo {
                visit(Span::new(lo, cutter.lo));
            }
            lo = cutter.hi;
        }
        if lo < hi {
            visit(Span::new(lo, hi));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rings_have_the_perimeter_and_the_holes_of_a_bitmap() {
        let (mut random, mut holes) = (fastrand::Rng::with_seed(2), 0);
        for _ in 0..300 {
            let random_rect = |_| {
                let (x, y) = (random.i32(1..8), random.i32(1..8));
                Rect::new(x, y, x + random.i32(1..4), y + random.i32(1..4))
            };
            let rects: Vec<Rect> = (0..12).map(random_rect).collect();
            let is_set = |(x, y)| rects.iter().any(|r| r.contains(Rect::new(x, y, x + 1, y + 1)));
            let around = |(x, y): (Dbu, Dbu)| [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)];
            let cells = || (0..12).flat_map(|x| (0..12).map(move |y| (x, y)));
            let borders = cells().filter(|&cell| is_set(cell)).flat_map(around);
            let perimeter = borders.filter(|&cell| !is_set(cell)).count();
            let mut enclosed: Vec<_> = cells().filter(|&cell| !is_set(cell)).collect();
            let mut flood = vec![(0, 0)];
            while let Some(cell) = flood.pop() {
                flood.extend(enclosed.extract_if(.., |other| around(cell).contains(other)));
            }

            let rings = rings(rects.iter().copied());
            let lengths = rings.iter().flat_map(|ring| (0..ring.sides()).map(|n| ring.length(n)));
            assert_eq!(lengths.sum::<Dbu>() as usize, perimeter);
            let area: i64 = rings.iter().filter_map(Ring::hole_area).sum();
            assert_eq!(area as usize, enclosed.len());
            assert!(area == 0 || may_have_hole(rects.iter().copied()));
            holes += usize::from(area > 0);
        }
        assert!(holes > 20, "{holes}");
    }
}
