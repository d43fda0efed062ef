//! A tree's length and delays.

use super::method::Built;
use super::read::{Net, UNITS_PER_MICRON};
use crate::geom::Rect;
use crate::steiner::Tree;
use crate::studies::trees::octilinear::Front;
use crate::timing::trees::Problem;

/// What [`route_points`](crate::route_points) built.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TreeReport {
    /// Of all wire, in microns.
    pub length: f64,
    /// In the order of the file.
    pub sinks: Vec<TreeSink>,
    /// The octilinear trees that there were to choose from, the shortest first. Other methods have none.
    pub front: Vec<TreeChoice>,
    pub(super) tree: Tree,
    pub(super) obstacles: Vec<Rect>,
}

/// A tree on the front of length against radius.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TreeChoice {
    /// Of all wire, in microns.
    pub length: f64,
    /// The longest path from the driver, in microns.
    pub radius: f64,
    /// The places at which wires of different directions meet.
    pub bends: usize,
    /// The greatest Elmore delay, in picoseconds.
    pub delay: f64,
    /// Whether it is the tree of the report.
    pub is_chosen: bool,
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
    pub(super) fn new(problem: &Problem, Net { pins, obstacles }: Net, built: Built) -> TreeReport {
        let measured = built.measured();
        let (tree, front) = match built {
            Built::Rectilinear(tree) => (tree, Vec::new()),
            Built::Octilinear(front, at) => (front.trees[at].tree.clone(), choices(&front, at)),
        };
        let (paths, delays) = (problem.path_lengths(&measured), problem.delays(&measured));
        let sink = |at: usize| TreeSink {
            path: microns(paths[at]),
            delay: delays[at],
            budget: pins[at].budget,
        };
        let sinks = (1..pins.len()).map(sink).collect();
        TreeReport { length: microns(measured.length()), sinks, front, tree, obstacles }
    }

    /// A row for each tree of the front, one for each sink, and the totals.
    pub fn to_text(&self) -> String {
        let mut text = self.front_table();
        text += "sink          x          y    path µm   delay ps   slack ps\n";
        for (number, sink) in (1..).zip(&self.sinks) {
            let (at, TreeSink { path, delay, budget }) = (self.tree.points[number], sink);
            let (x, y) = (microns(at.x), microns(at.y));
            let slack = budget.map_or("-".to_owned(), |budget| format!("{:.3}", budget - delay));
            text += &format!("{number:4} {x:10.3} {y:10.3} {path:10.3} {delay:10.3} {slack:>10}\n");
        }
        text + &self.totals() + "\n"
    }

    fn front_table(&self) -> String {
        let row = |&TreeChoice { length, radius, bends, delay, is_chosen }| {
            let mark = if is_chosen { "  chosen" } else { "" };
            format!("{length:15.3} {radius:10.3} {bends:10} {delay:10.3}{mark}\n")
        };
        match String::from_iter(self.front.iter().map(row)) {
            rows if rows.is_empty() => rows,
            rows => format!("      length µm  radius µm      bends   delay ps\n{rows}\n"),
        }
    }

    pub(super) fn totals(&self) -> String {
        let delay = self.sinks.iter().map(|sink| sink.delay).fold(0.0, f64::max);
        let late = self.sinks.iter().filter(|sink| sink.is_late()).count();
        format!("length {:.3} µm, greatest delay {delay:.3} ps, {late} late", self.length)
    }
}

fn choices(front: &Front, chosen: usize) -> Vec<TreeChoice> {
    let choices = front.trees.iter().enumerate().map(|(place, it)| TreeChoice {
        length: microns(it.length),
        radius: microns(it.radius),
        bends: it.bends,
        delay: it.delay,
        is_chosen: place == chosen,
    });
    choices.collect()
}

fn microns(units: impl Into<i64>) -> f64 {
    units.into() as f64 / UNITS_PER_MICRON
}
