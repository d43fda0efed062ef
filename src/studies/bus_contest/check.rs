//! Judges a solution from its geometry alone, and sums the contest's cost.

use std::fmt::Write;

use super::problem::{Paths, Problem, Shape};
use super::segment::hull;
use super::topology::{Trace, difference, segments, trace};
use crate::geom::{Axis, Rect};

/// How many spacing violations the text lists.
const LISTED: usize = 20;

/// The verdict on a solution of a bus problem. Each cost holds its weight already.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BusProblemReport {
    /// How many buses the problem has.
    pub buses: usize,
    /// The name of each failed bus, and its first fault.
    pub failed: Vec<(String, String)>,
    /// Each wire and shape that are too near each other, in words.
    pub spacing_violations: Vec<String>,
    /// The length of all wires of the buses that did not fail.
    pub length: u64,
    /// `ALPHA` times the sum over those buses of their length over its lower bound.
    pub length_cost: f64,
    /// The same with `BETA` and the number of segments.
    pub segment_cost: f64,
    /// The same with `GAMMA` and the mean width of a segment.
    pub width_cost: f64,
    /// `DELTA` for each spacing violation.
    pub spacing_cost: f64,
    /// `EPSILON` for each failed bus.
    pub failure_cost: f64,
}

impl BusProblemReport {
    /// Whether no bus failed and no spacing is violated.
    pub fn is_clean(&self) -> bool {
        self.failed.is_empty() && self.spacing_violations.is_empty()
    }

    /// The sum of the five costs.
    pub fn cost(&self) -> f64 {
        self.length_cost
            + self.segment_cost
            + self.width_cost
            + self.spacing_cost
            + self.failure_cost
    }

    /// The faults, and a line for each term of the cost.
    pub fn to_text(&self) -> String {
        let mut text = String::new();
        for (bus, fault) in &self.failed {
            _ = writeln!(text, "bus {bus} failed: {fault}");
        }
        for violation in self.spacing_violations.iter().take(LISTED) {
            _ = writeln!(text, "spacing: {violation}");
        }
        let (failed, spacing) = (self.failed.len(), self.spacing_violations.len());
        let (routed, buses, length) = (self.buses - failed, self.buses, self.length);
        _ = writeln!(
            text,
            "buses routed: {routed} of {buses}, spacing violations: {spacing}, wire: {length}"
        );
        for (term, cost) in [
            ("length", self.length_cost),
            ("segments", self.segment_cost),
            ("width", self.width_cost),
            ("spacing", self.spacing_cost),
            ("failed", self.failure_cost),
            ("total", self.cost()),
        ] {
            _ = writeln!(text, "{term:<8} {cost:>12.2}");
        }
        text
    }
}

pub fn check(problem: &Problem, solution: &[Paths]) -> BusProblemReport {
    let [alpha, beta, gamma, delta, epsilon] = problem.weights.map(f64::from);
    let (mut shorts, spacing_violations) = clashes(problem, solution);
    let mut report =
        BusProblemReport { buses: solution.len(), spacing_violations, ..Default::default() };
    for (bus, paths) in solution.iter().enumerate() {
        match alike(problem, bus, paths)
            .and_then(|traces| shorts[bus].take().map_or(Ok(traces), Err))
        {
            Ok(traces) => {
                let wires = traces.iter().flat_map(|it| &it.wires);
                let length: u64 = wires.map(|it| it.rect.length() as u64).sum();
                let [longer, more, wider] = ratios(problem, bus, &traces, length);
                report.length += length;
                report.length_cost += alpha * longer;
                report.segment_cost += beta * more;
                report.width_cost += gamma * wider;
            }
            Err(fault) => report.failed.push((problem.buses[bus].name.to_owned(), fault)),
        }
    }
    report.spacing_cost = delta * report.spacing_violations.len() as f64;
    report.failure_cost = epsilon * report.failed.len() as f64;
    report
}

/// The trees of the bits, if they are whole and share a topology.
fn alike(problem: &Problem, bus: usize, paths: &Paths) -> Result<Vec<Trace>, String> {
    if paths.iter().all(Vec::is_empty) {
        return Err("it is not routed".to_owned());
    }
    let (bits, mut traces) = (&problem.buses[bus].bits, Vec::new());
    for (bit, path) in bits.iter().zip(paths) {
        let traced = trace(problem, bus, &bit.pins, path);
        let traced = traced.map_err(|fault| format!("bit {} {fault}", bit.name))?;
        if let Some(fault) = traces.first().and_then(|first| difference(first, &traced)) {
            return Err(format!("bit {} {fault} than bit {}", bit.name, bits[0].name));
        }
        traces.push(traced);
    }
    let is_ordered = |tracks: &[_]| tracks.is_sorted() || tracks.iter().rev().is_sorted();
    match segments(&traces).iter().position(|(_, tracks)| !is_ordered(tracks)) {
        Some(segment) => Err(format!("the bits are out of order in segment {}", segment + 1)),
        None => Ok(traces),
    }
}

/// The length, the number of segments and their mean width, each over its lower bound.
fn ratios(problem: &Problem, bus: usize, traces: &[Trace], length: u64) -> [f64; 3] {
    let bits = &problem.buses[bus].bits;
    let boxes = bits
        .iter()
        .filter_map(|bit| Rect::around(bit.pins.iter().map(|it| Rect::at(it.rect.center()))));
    let boxes: Vec<_> = boxes.collect();
    let least_length: f64 = boxes.iter().map(|it| f64::from(it.width() + it.length())).sum();
    let spans = |axis: &Axis| boxes.iter().any(|it| it.size(*axis) > 0);
    let least_segments = Axis::BOTH.into_iter().filter(spans).count().max(1);
    let segments = segments(traces);
    let widths = segments.iter().map(|(layer, tracks)| match bits.len() - 1 {
        0 => 1.0,
        gaps => {
            f64::from(hull(tracks).length()) / (gaps as f64 * f64::from(problem.pitch(bus, *layer)))
        }
    });
    [
        length as f64 / least_length.max(1.0),
        traces[0].wires.len() as f64 / least_segments as f64,
        widths.sum::<f64>() / segments.len().max(1) as f64,
    ]
}

#[derive(Clone, Copy)]
struct Role {
    /// A bus and a bit, or none for an obstacle.
    owner: Option<(usize, usize)>,
    is_wiring: bool,
}

/// By bus, a short of its wiring to foreign metal; and all spacing violations.
fn clashes(problem: &Problem, solution: &[Paths]) -> (Vec<Option<String>>, Vec<String>) {
    let obstacle = Role { owner: None, is_wiring: false };
    let mut all: Vec<_> = problem.obstacles.iter().map(|&it| (it, obstacle)).collect();
    for (bus, paths) in solution.iter().enumerate() {
        for (bit, it) in problem.buses[bus].bits.iter().enumerate() {
            let role = |is_wiring| Role { owner: Some((bus, bit)), is_wiring };
            all.extend(it.pins.iter().map(|&pin| (pin, role(false))));
            let wiring =
                paths.get(bit).into_iter().flatten().flat_map(|&it| problem.metal(bus, it));
            all.extend(wiring.map(|metal| (metal, role(true))));
        }
    }
    let (shapes, roles): (Vec<Shape>, Vec<Role>) = all.into_iter().unzip();
    let name = |at: usize| match roles[at] {
        Role { owner: Some((bus, bit)), is_wiring } => {
            let (bus, pin) = (&problem.buses[bus], if is_wiring { "" } else { "a pin of " });
            format!("{pin}bit {} of {}", bus.bits[bit].name, bus.name)
        }
        _ => "an obstacle".to_owned(),
    };
    let (mut shorts, mut violations) = (vec![None; solution.len()], Vec::new());
    problem.near_pairs(&shapes, |a, b| {
        let [a, b] = if roles[a].is_wiring { [a, b] } else { [b, a] };
        if !roles[a].is_wiring || roles[a].owner == roles[b].owner {
            return;
        }
        let (Shape { layer, rect }, other) = (shapes[a], shapes[b].rect);
        let place = || problem.place(Shape { layer, rect: rect.between(other) });
        let is_via = |at: usize| roles[at].is_wiring && shapes[at].is_point();
        if rect.touches(other) {
            let at_fault = [roles[a], roles[b]].into_iter().filter(|it| it.is_wiring);
            for (bus, _) in at_fault.filter_map(|it| it.owner) {
                shorts[bus].get_or_insert_with(|| {
                    format!("{} touches {} on {}", name(a), name(b), place())
                });
            }
        } else if !is_via(a)
            && !is_via(b)
            && rect.distance_squared(other) < i64::from(problem.layers[layer].spacing).pow(2)
        {
            violations.push(format!("{} is too near {} on {}", name(a), name(b), place()));
        }
    });
    violations.sort();
    (shorts, violations)
}
