//! Polygons as rectangles, and what is left of them along slanted edges.

use super::{Dbu, Point, Quad, Rect};
use crate::base::distinct;

/// The steps of the staircase that lies under a slanted edge.
const STAIRS: i64 = 8;

type Edge = (Point, Point);

/// Pieces that tile an area.
#[derive(Debug, Default)]
pub struct Tiles {
    pub rects: Vec<Rect>,
    /// What the rectangles leave.
    pub slants: Vec<Quad>,
}

pub fn inside(corners: &[Point]) -> Tiles {
    fill(&edges(corners).collect::<Vec<_>>())
}

/// The rest of the polygon's bounding box, `bounds`.
pub fn outside(corners: &[Point], bounds: Rect) -> Tiles {
    let side = |x| (Point::new(x, bounds.lo.y), Point::new(x, bounds.hi.y));
    fill(&edges(corners).chain([side(bounds.lo.x), side(bounds.hi.x)]).collect::<Vec<_>>())
}

/// The edges that are not horizontal, each from its lower end.
fn edges(corners: &[Point]) -> impl Iterator<Item = Edge> {
    let sides = corners.iter().zip(corners.iter().cycle().skip(1));
    sides.filter(|(a, b)| a.y != b.y).map(|(&a, &b)| if a.y < b.y { (a, b) } else { (b, a) })
}

/// Fills between every other edge, one horizontal slab at a time, and joins equal pieces.
fn fill(edges: &[Edge]) -> Tiles {
    let (mut tiles, mut open) = (Tiles::default(), Vec::<Rect>::new());
    for slab in levels(edges).windows(2) {
        let (bottom, top) = (slab[0], slab[1]);
        let crossing = edges.iter().filter(|(a, b)| a.y <= bottom && top <= b.y);
        let mut sides: Vec<_> =
            crossing.map(|&edge| [bottom, top].map(|y| x_at(edge, y))).collect();
        sides.sort_by_key(|side| side[0] + side[1]);
        let mut between = |left: [Dbu; 2], right: [Dbu; 2]| {
            let corners = [(left[0], bottom), (right[0], bottom), (right[1], top), (left[1], top)];
            tiles
                .slants
                .extend((left != right).then(|| Quad(corners.map(|(x, y)| Point::new(x, y)))));
        };
        let mut below = std::mem::take(&mut open);
        for pair in sides.chunks_exact(2) {
            let (left, right) = (pair[0][0].max(pair[0][1]), pair[1][0].min(pair[1][1]));
            if left >= right {
                between(pair[0], pair[1]);
                continue;
            }
            between(pair[0], [left; 2]);
            between([right; 2], pair[1]);
            let same = below.iter().position(|rect| (rect.lo.x, rect.hi.x) == (left, right));
            let from = same.map_or(bottom, |index| below.remove(index).lo.y);
            open.push(Rect::new(left, from, right, top));
        }
        tiles.rects.extend(below);
    }
    tiles.rects.extend(open);
    tiles
}

fn levels(edges: &[Edge]) -> Vec<Dbu> {
    let mut levels = Vec::new();
    for (a, b) in edges {
        let steps = if a.x == b.x { 1 } else { STAIRS };
        levels.extend((0..=steps).map(|step| a.y + (i64::from(b.y - a.y) * step / steps) as Dbu));
    }
    distinct(levels)
}

/// Where an edge crosses a level: exactly, if it stands at 45 degrees or upright.
fn x_at((a, b): Edge, y: Dbu) -> Dbu {
    let (run, rise) = (i64::from(b.x - a.x) * i64::from(y - a.y), i64::from(b.y - a.y));
    a.x + (2 * run + rise).div_euclid(2 * rise) as Dbu
}

#[cfg(test)]
mod tests {
    use super::*;

    fn covering(rects: &[Rect], x: Dbu, y: Dbu) -> usize {
        rects.iter().filter(|rect| rect.contains(Rect::new(x, y, x + 1, y + 1))).count()
    }

    #[test]
    fn a_skyline_and_its_sky_tile_the_bounding_box() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let heights: Vec<Dbu> = (0..8).map(|_| random.i32(1..=6)).collect();
            let roofs = (0..).zip(&heights).flat_map(|(x, &y)| [(x, y), (x + 1, y)]);
            let corners: Vec<_> =
                roofs.chain([(8, 0), (0, 0)]).map(|(x, y)| Point::new(x, y)).collect();
            let (built, sky) =
                (inside(&corners).rects, outside(&corners, Rect::new(0, 0, 8, 6)).rects);
            for (x, y) in (0..8).flat_map(|x| (0..6).map(move |y| (x, y))) {
                let under = usize::from(y < heights[x as usize]);
                assert_eq!((covering(&built, x, y), covering(&sky, x, y)), (under, 1 - under));
            }
        }
    }

    #[test]
    fn the_tiles_of_a_triangle_reach_its_slanted_edge_and_no_farther() {
        let tiles = inside(&[Point::new(0, 0), Point::new(80, 0), Point::new(0, 80)]);
        let all: Vec<_> = tiles.rects.into_iter().map(Quad::of).chain(tiles.slants).collect();
        assert_eq!(all.iter().map(|tile| tile.area()).sum::<i64>(), 80 * 80 / 2);
        let holds = |x, y| all.iter().any(|tile| tile.touches(Quad::of(Rect::new(x, y, 99, 99))));
        assert!((0..=80).all(|x| holds(x, 80 - x) && !holds(x, 81 - x)));
    }
}
