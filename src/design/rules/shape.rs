//! Rules on the shape of one polygon.

use std::ops::Range;

use crate::geom::outline::Ring;
use crate::geom::{Axis, Dbu, Rect};

/// The least area of a polygon, by its shape.
#[derive(Clone, Debug, Default)]
pub struct Areas {
    /// What always holds.
    pub floor: i64,
    /// Rising widths, each with the area of rectangles that are no wider.
    pub by_width: Vec<(Dbu, i64)>,
    /// For other rectangles.
    pub rectangles: i64,
    /// For polygons that are none.
    pub others: i64,
}

impl Areas {
    /// `width` is that of the polygon, if it is a rectangle.
    pub fn least(&self, width: Option<Dbu>) -> i64 {
        let by_width = |width| self.by_width.iter().find(|row| width <= row.0).map(|row| row.1);
        width
            .map_or(self.others, |width| by_width(width).unwrap_or(self.rectangles))
            .max(self.floor)
    }

    pub fn largest(&self) -> i64 {
        self.by_width.iter().map(|row| row.1).fold(self.least(None), i64::max)
    }
}

/// The share of each window that metal must cover, in percent.
#[derive(Clone, Copy, Debug, Default)]
pub struct Density {
    pub least: Option<f64>,
    pub most: Option<f64>,
    /// In x and in y. Without one, the window is the die.
    pub window: Option<[Dbu; 2]>,
    pub step: Option<Dbu>,
}

/// The legal widths, rising. Whatever exceeds the last is legal too, and so is all if none is given.
#[derive(Clone, Debug, Default)]
pub struct WidthTable {
    pub right_way: Vec<Dbu>,
    /// If empty, `right_way` holds for both directions.
    pub wrong_way: Vec<Dbu>,
    /// Whether two concave corners must lie the least width apart, in x or in y.
    pub is_orthogonal: bool,
}

impl WidthTable {
    /// Whether two concave corners at opposite ends of `span` are far enough apart.
    pub fn allows_neck(&self, span: Rect, direction: Axis) -> bool {
        let [right_way, wrong_way] =
            [&self.right_way, &self.wrong_way].map(|it| it.first().copied());
        span.size(direction.other()) >= right_way.unwrap_or(0)
            || span.size(direction) >= wrong_way.or(right_way).unwrap_or(0)
    }

    pub fn is_empty(&self) -> bool {
        self.right_way.is_empty() && self.wrong_way.is_empty()
    }

    /// Whether `rect` has a legal width, on a layer that prefers `direction`.
    pub fn allows(&self, rect: Rect, direction: Axis) -> bool {
        let wrong_way = if self.wrong_way.is_empty() { &self.right_way } else { &self.wrong_way };
        [(direction.other(), &self.right_way), (direction, wrong_way)].into_iter().any(
            |(across, widths)| rect.size(across) == rect.width() && lists(widths, rect.width()),
        )
    }
}

pub fn lists(widths: &[Dbu], width: Dbu) -> bool {
    widths.last().is_none_or(|last| width > *last) || widths.contains(&width)
}

/// Limits runs of edges that are shorter than `length`.
#[derive(Clone, Copy, Debug)]
pub struct MinStep {
    pub length: Dbu,
    pub form: StepForm,
    /// A run that is no longer than this in all is legal.
    pub length_sum: Dbu,
    /// No line end narrower than the first may have a short edge beside it, and none narrower than
    /// the second one on both sides.
    pub line_ends: [Dbu; 2],
    pub except_rectangles: bool,
}

/// The runs that a `MinStep` forbids. The long edges at a run's ends decide if it is a corner.
#[derive(Clone, Copy, Debug)]
pub enum StepForm {
    OutsideCorner,
    InsideCorner,
    Step,
    /// Those of more edges than `most`, and those next to an edge shorter than `adjacent`.
    Edges {
        most: usize,
        adjacent: Dbu,
    },
}

impl MinStep {
    /// The illegal runs, as ranges of edges.
    pub fn breaches(&self, ring: &Ring) -> Vec<Range<usize>> {
        let sides = ring.sides();
        if self.except_rectangles && sides == 4 {
            return Vec::new();
        }
        let mut long: Vec<_> = (0..sides).filter(|&n| ring.length(n) >= self.length).collect();
        long.extend(long.first().map(|first| first + sides));
        let between = long.windows(2).map(|pair| pair[0] + 1..pair[1]);
        let runs = between.chain(long.is_empty().then_some(0..sides));
        runs.filter(|run| !run.is_empty() && self.forbids(ring, run))
            .chain(self.at_line_ends(ring))
            .collect()
    }

    /// The line ends that lie beside short edges where they may not, each with those.
    fn at_line_ends(&self, ring: &Ring) -> impl Iterator<Item = Range<usize>> {
        let edges = if self.line_ends == [0; 2] { 0..0 } else { 1..ring.sides() + 1 };
        edges.filter_map(|edge| {
            let [before, after] = [edge - 1, edge + 1].map(|edge| ring.length(edge) < self.length);
            let [beside, between] = self.line_ends.map(|width| ring.is_line_end(edge, width));
            (beside && (before || after) || between && before && after)
                .then(|| edge - usize::from(before)..edge + 1 + usize::from(after))
        })
    }

    fn forbids(&self, ring: &Ring, run: &Range<usize>) -> bool {
        let turn: i32 = (run.start..=run.end).map(|n| if ring.is_convex(n) { 1 } else { -1 }).sum();
        let has_form = match self.form {
            StepForm::OutsideCorner => turn > 0 && run.len() > 1,
            StepForm::InsideCorner => turn < 0 && run.len() > 1,
            StepForm::Step => turn == 0,
            StepForm::Edges { most, adjacent } => {
                let mut neighbours =
                    run.clone().flat_map(|edge| [edge + ring.sides() - 1, edge + 1]);
                run.len() > most || neighbours.any(|edge| ring.length(edge) < adjacent)
            }
        };
        let sum: i64 = run.clone().map(|edge| i64::from(ring.length(edge))).sum();
        has_form && sum > self.length_sum.into()
    }
}

/// The least area of a hole, if some metal around it is wider than `width`.
#[derive(Clone, Copy, Debug)]
pub struct MinHole {
    pub area: i64,
    pub width: Option<Dbu>,
}
