//! How the die is cut into tiles.

use crate::design::Design;
use crate::geom::{Axis, Dbu, Point, Rect, Span};
use crate::global::tuning::{LEAST_TRACKS, MOST_IN_A_ROW, TILE_TRACKS};

#[derive(Clone)]
pub struct Tiling {
    /// By axis: the borders, from one edge of the die to the other.
    lines: [Vec<Dbu>; 2],
}

impl Tiling {
    /// Square tiles of the router's own choice.
    pub fn regular(design: &Design) -> Tiling {
        Tiling { lines: Axis::BOTH.map(|axis| regular(design, axis)) }
    }

    /// The tiles of the DEF's `GCELLGRID`, if it has one.
    pub fn of_def(design: &Design) -> Tiling {
        let lines = Axis::BOTH.map(|axis| {
            let (patterns, least) = (&design.gcells[axis as usize], side(design, LEAST_TRACKS));
            let lines = patterns.iter().flat_map(|&(span, step)| {
                (span.lo..=span.hi).step_by((least as usize).next_multiple_of(step.max(1) as usize))
            });
            match patterns.is_empty() {
                true => regular(design, axis),
                false => borders(design.die.span(axis), lines.collect(), least),
            }
        });
        Tiling { lines }
    }

    pub fn count(&self, axis: Axis) -> u16 {
        self.lines[axis as usize].len() as u16 - 1
    }

    /// The median size of a tile.
    pub fn size(&self, axis: Axis) -> Dbu {
        let mut sizes: Vec<_> =
            self.lines[axis as usize].windows(2).map(|at| at[1] - at[0]).collect();
        sizes.sort_unstable();
        sizes[(sizes.len() - 1) / 2]
    }

    /// The column and row of `point`, or the nearest.
    pub fn locate(&self, point: Point) -> Point {
        let [x, y] = Axis::BOTH.map(|axis| {
            let lines = &self.lines[axis as usize];
            lines[1..lines.len() - 1].partition_point(|&line| line <= point[axis]) as Dbu
        });
        Point::new(x, y)
    }

    /// The columns and rows that `rect` reaches.
    pub fn cover(&self, rect: Rect) -> Rect {
        Rect { lo: self.locate(rect.lo), hi: self.locate(rect.hi) }
    }

    /// The area of some columns and rows.
    pub fn area(&self, Rect { lo, hi }: Rect) -> Rect {
        let corner =
            |at: Point| Point::new(self.lines[0][at.x as usize], self.lines[1][at.y as usize]);
        Rect { lo: corner(lo), hi: corner(hi + Point::new(1, 1)) }
    }

    /// The area of a step along `axis`: from the middle of a tile to the middle of the next.
    pub fn step_area(&self, from: Point, axis: Axis) -> Rect {
        let [from, to] = [from, from + Point::on(axis, 1, 0)].map(|at| self.area(Rect::at(at)));
        Rect::on(axis, Span::new(from.center()[axis], to.center()[axis]), from.span(axis.other()))
    }

    pub fn all(&self) -> Rect {
        let [x, y] = Axis::BOTH.map(|axis| Dbu::from(self.count(axis)) - 1);
        Rect::new(0, 0, x, y)
    }
}

/// Each column and row of `tiles`.
pub fn each(Rect { lo, hi }: Rect) -> impl Iterator<Item = Point> {
    (lo.y..=hi.y).flat_map(move |y| (lo.x..=hi.x).map(move |x| Point::new(x, y)))
}

fn regular(design: &Design, axis: Axis) -> Vec<Dbu> {
    let (die, side) = (design.die.span(axis), side(design, TILE_TRACKS));
    borders(die, (die.lo..die.hi).step_by(side as usize).collect(), side)
}

/// About `tracks` wide, and a whole number of DEF units.
fn side(design: &Design, tracks: Dbu) -> Dbu {
    let (tech, die) = (&design.tech, design.die.length());
    let side = tech.score_pitch().saturating_mul(tracks).clamp(die / MOST_IN_A_ROW + 1, die.max(1));
    (side as u32).next_multiple_of(tech.def_unit as u32) as Dbu
}

/// The ends of `die`, and between them those of `lines` that leave no tile narrower than `least`.
fn borders(die: Span, mut lines: Vec<Dbu>, least: Dbu) -> Vec<Dbu> {
    lines.sort_unstable();
    let mut borders = vec![die.lo];
    for line in lines {
        if line - borders[borders.len() - 1] >= least && die.hi - line >= least {
            borders.push(line);
        }
    }
    borders.push(die.hi);
    borders
}
