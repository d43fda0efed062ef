//! A tree's length and delays, as a table and as a picture.

use super::read::{Pin, UNITS_PER_MICRON};
use crate::geom::{Axis, Point};
use crate::steiner::Tree;
use crate::timing::trees::Problem;

/// The longer side of a drawn tree, and the room around it, in pixels.
const SIDE: f64 = 600.0;
const MARGIN: f64 = 40.0;

/// What [`route_points`](crate::route_points) built.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TreeReport {
    /// Of all wire, in microns.
    pub length: f64,
    /// In the order of the file.
    pub sinks: Vec<TreeSink>,
    tree: Tree,
}

/// One sink of a [`TreeReport`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TreeSink {
    /// The wire between the driver and the sink, in microns.
    pub path: f64,
    /// The Elmore delay, in picoseconds.
    pub delay: f64,
    /// The delay that the file allows, in picoseconds.
    pub budget: Option<f64>,
}

impl TreeSink {
    /// Whether the delay exceeds the budget.
    pub fn is_late(&self) -> bool {
        self.budget.is_some_and(|budget| self.delay > budget)
    }
}

impl TreeReport {
    pub(super) fn new(problem: &Problem, pins: &[Pin], tree: Tree) -> TreeReport {
        let (paths, delays) = (problem.path_lengths(&tree), problem.delays(&tree));
        let sink = |at: usize| TreeSink {
            path: microns(paths[at]),
            delay: delays[at],
            budget: pins[at].budget,
        };
        let sinks = (1..pins.len()).map(sink).collect();
        TreeReport { length: microns(tree.length()), sinks, tree }
    }

    /// A row for each sink, and the totals.
    pub fn to_text(&self) -> String {
        let mut text = "sink          x          y    path µm   delay ps   slack ps\n".to_owned();
        for (number, sink) in (1..).zip(&self.sinks) {
            let (at, TreeSink { path, delay, budget }) = (self.tree.points[number], sink);
            let (x, y) = (microns(at.x), microns(at.y));
            let slack = budget.map_or("-".to_owned(), |budget| format!("{:.3}", budget - delay));
            text += &format!("{number:4} {x:10.3} {y:10.3} {path:10.3} {delay:10.3} {slack:>10}\n");
        }
        text + &self.totals() + "\n"
    }

    /// The tree, with each edge as an L. The driver is a square, and late sinks are red.
    pub fn to_svg(&self) -> String {
        let points = &self.tree.points;
        let [(left, right), (bottom, top)] = Axis::BOTH.map(|axis| {
            let ends = (points[0][axis], points[0][axis]);
            points.iter().fold(ends, |(low, high), at| (low.min(at[axis]), high.max(at[axis])))
        });
        let scale = SIDE / f64::from((right - left).max(top - bottom).max(1));
        let pixel = |at: Point| [at.x - left, top - at.y].map(|d| MARGIN + scale * f64::from(d));
        let (width, height) = (SIDE + 2.0 * MARGIN, pixel(Point::new(left, bottom))[1] + MARGIN);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height:.0}\" \
             font-family=\"sans-serif\" font-size=\"12\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
             <text x=\"{MARGIN}\" y=\"16\">{}</text>\n",
            self.totals()
        );
        svg += "<g fill=\"none\" stroke=\"steelblue\" stroke-width=\"2\">\n";
        for &(from, to) in &self.tree.edges {
            let [[x1, y1], [x2, y2]] = [from, to].map(|end| pixel(points[end]));
            svg += &format!("<path d=\"M{x1:.1} {y1:.1}H{x2:.1}V{y2:.1}\"/>\n");
        }
        let [x, y] = pixel(points[0]).map(|middle| middle - 6.0);
        svg += &format!("</g>\n<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"12\" height=\"12\"/>\n");
        for (number, sink) in (1..).zip(&self.sinks) {
            let [x, y] = pixel(points[number]);
            let colour = if sink.is_late() { "crimson" } else { "black" };
            svg += &format!(
                "<g fill=\"{colour}\" transform=\"translate({x:.1} {y:.1})\"><title>{:.3} ps</title>\
                 <circle r=\"4\"/><text x=\"6\" y=\"-6\">{number}</text></g>\n",
                sink.delay
            );
        }
        svg + "</svg>\n"
    }

    fn totals(&self) -> String {
        let delay = self.sinks.iter().map(|sink| sink.delay).fold(0.0, f64::max);
        let late = self.sinks.iter().filter(|sink| sink.is_late()).count();
        format!("length {:.3} µm, greatest delay {delay:.3} ps, {late} late", self.length)
    }
}

fn microns(units: impl Into<i64>) -> f64 {
    units.into() as f64 / UNITS_PER_MICRON
}
