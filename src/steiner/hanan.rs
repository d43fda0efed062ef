//! The grid of lines through some places and the sides of some rectangles.

use std::ops::Range;

use crate::base::distinct;
use crate::geom::{Axis, Dbu, Point, Rect, Span};

/// Its vertices are numbered row by row.
pub struct Hanan {
    lines: [Vec<Dbu>; 2],
}

/// A move from a vertex to its neighbour.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub from: usize,
    pub to: usize,
    pub axis: Axis,
    pub length: i64,
}

impl Step {
    /// A number below twice that of the vertices, which is the same in both directions.
    pub fn edge(self) -> usize {
        2 * self.from.min(self.to) + self.axis as usize
    }
}

impl Hanan {
    /// Only the lines within `window` are drawn.
    pub fn new(places: &[Point], rects: &[Rect], window: Rect) -> Hanan {
        let lines = Axis::BOTH.map(|axis| {
            let corners = rects.iter().flat_map(|rect| [rect.lo, rect.hi]);
            let lines = corners.chain(places.iter().copied()).map(|at| at[axis]);
            distinct(lines.filter(|&line| window.span(axis).contains(line)).collect())
        });
        Hanan { lines }
    }

    pub fn vertices(&self) -> usize {
        self.lines[0].len() * self.lines[1].len()
    }

    pub fn vertex(&self, point: Point) -> usize {
        self.below(Axis::Y, point.y) * self.lines[0].len() + self.below(Axis::X, point.x)
    }

    pub fn point(&self, vertex: usize) -> Point {
        let [xs, ys] = &self.lines;
        Point::new(xs[vertex % xs.len()], ys[vertex / xs.len()])
    }

    /// The vertices from the low ends of the spans up to their high ends, which are left out.
    pub fn within(&self, spans: [Span; 2]) -> impl Iterator<Item = usize> {
        let [columns, rows]: [Range<usize>; 2] = Axis::BOTH.map(|axis| {
            let Span { lo, hi } = spans[axis as usize];
            self.below(axis, lo)..self.below(axis, hi)
        });
        let width = self.lines[0].len();
        rows.flat_map(move |row| columns.clone().map(move |column| row * width + column))
    }

    pub fn steps(&self, from: usize) -> impl Iterator<Item = Step> {
        let width = self.lines[0].len();
        let axes = [(Axis::X, from % width, 1), (Axis::Y, from / width, width)];
        axes.into_iter().flat_map(move |(axis, line, stride)| {
            let lines = &self.lines[axis as usize];
            let step = |to: usize, line: usize| Step {
                from,
                to,
                axis,
                length: (lines[line + 1] - lines[line]).into(),
            };
            let back = (line > 0).then(|| step(from - stride, line - 1));
            back.into_iter().chain((line + 1 < lines.len()).then(|| step(from + stride, line)))
        })
    }

    fn below(&self, axis: Axis, at: Dbu) -> usize {
        self.lines[axis as usize].partition_point(|&line| line < at)
    }
}
