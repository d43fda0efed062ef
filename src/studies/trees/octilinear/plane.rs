//! Lengths and shapes where wires may also run at 45°.

use std::f64::consts::SQRT_2;

use crate::geom::Point;

/// Of the shortest wire between two points.
pub fn distance(a: Point, b: Point) -> f64 {
    let (dx, dy) = (a.x.abs_diff(b.x), a.y.abs_diff(b.y));
    f64::from(dx.max(dy)) + (SQRT_2 - 1.0) * f64::from(dx.min(dy))
}

/// The way from `a` to `b`, with each coordinate −1, 0 or 1.
pub fn heading(a: Point, b: Point) -> Point {
    Point::new((b.x - a.x).signum(), (b.y - a.y).signum())
}

/// Whether one straight wire joins the points.
pub fn are_aligned(a: Point, b: Point) -> bool {
    a.x == b.x || a.y == b.y || a.x.abs_diff(b.x) == a.y.abs_diff(b.y)
}

/// Where a wire of two straight legs between the points may bend. The first two are the shortest.
pub fn bends(a: Point, b: Point) -> [Point; 4] {
    let (way, slant) = (heading(a, b), (a.x - b.x).abs().min((a.y - b.y).abs()));
    let diagonal = Point::new(way.x * slant, way.y * slant);
    [b - diagonal, a + diagonal, Point::new(a.x, b.y), Point::new(b.x, a.y)]
}
