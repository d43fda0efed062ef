//! A bus problem in the terms of `geom`, with its pins sorted into rows.

use ripup_parsers::bus as syntax;

use crate::geom::{Axis, Dbu, Point, Rect, Span, touching_pairs};
use crate::space::Coords;

pub struct Problem<'a> {
    /// For length, segments, width, a spacing violation and a failed bus.
    pub weights: [u32; 5],
    pub boundary: Rect,
    pub layers: Vec<Layer<'a>>,
    pub buses: Vec<Bus<'a>>,
    pub obstacles: Vec<Shape>,
}

pub struct Layer<'a> {
    pub name: &'a str,
    pub axis: Axis,
    /// At least 1, because metal that touches is a short.
    pub spacing: Dbu,
    pub tracks: Coords,
    /// By track: its stretches from low to high, each with the widest wire that it takes.
    stretches: Vec<Vec<(Span, Dbu)>>,
}

pub struct Bus<'a> {
    pub name: &'a str,
    pub widths: Vec<Dbu>,
    /// In the order of their pins along the first row.
    pub bits: Vec<Bit<'a>>,
}

pub struct Bit<'a> {
    pub name: &'a str,
    /// Its place in the file.
    pub listed: usize,
    /// Pins with the same index form a row across the bits.
    pub pins: Vec<Shape>,
}

/// Metal, or in a path a centre line. There, a point is a via from the layer up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape {
    pub layer: usize,
    pub rect: Rect,
}

/// The paths of a bus, by bit. An unrouted bit has an empty one.
pub type Paths = Vec<Vec<Shape>>;

impl Shape {
    pub fn is_point(self) -> bool {
        self.rect.lo == self.rect.hi
    }
}

impl From<&syntax::Shape> for Shape {
    fn from(shape: &syntax::Shape) -> Shape {
        Shape { layer: shape.layer, rect: rect(shape.corners) }
    }
}

fn rect([[x0, y0], [x1, y1]]: [syntax::Point; 2]) -> Rect {
    Rect::new(x0, y0, x1, y1)
}

impl<'a> Problem<'a> {
    pub fn new(syntax: &syntax::Problem<'a>) -> Problem<'a> {
        Problem {
            weights: syntax.weights,
            boundary: rect(syntax.boundary),
            layers: (0..syntax.layers.len()).map(|layer| Layer::new(syntax, layer)).collect(),
            buses: syntax.buses.iter().map(Bus::new).collect(),
            obstacles: syntax.obstacles.iter().map(Shape::from).collect(),
        }
    }

    /// A shape as the files write it.
    pub fn place(&self, shape: Shape) -> String {
        let (name, Rect { lo, hi }) = (self.layers[shape.layer].name, shape.rect);
        match shape.is_point() {
            true => format!("{name} ({} {})", lo.x, lo.y),
            false => format!("{name} ({} {}) ({} {})", lo.x, lo.y, hi.x, hi.y),
        }
    }

    /// The least distance between the tracks of two bits.
    pub fn pitch(&self, bus: usize, layer: usize) -> Dbu {
        2 * self.half_width(bus, layer) + self.layers[layer].spacing
    }

    pub fn half_width(&self, bus: usize, layer: usize) -> Dbu {
        (self.buses[bus].widths[layer] + 1) / 2
    }

    /// The metal of a step in a path. A wire does not reach past its ends, and a via is a point
    /// on each of its layers.
    pub fn metal(&self, bus: usize, step: Shape) -> impl Iterator<Item = Shape> + use<> {
        let axis = self.layers[step.layer].axis;
        let half = if step.is_point() { 0 } else { self.half_width(bus, step.layer) };
        let rect = Rect::on(axis, step.rect.span(axis), step.rect.span(axis.other()).grown(half));
        (step.layer..=step.layer + usize::from(step.is_point()))
            .map(move |layer| Shape { layer, rect })
    }

    /// Visits the pairs of shapes that may be nearer than their layer's spacing.
    pub fn near_pairs(&self, shapes: &[Shape], mut visit: impl FnMut(usize, usize)) {
        for (index, layer) in self.layers.iter().enumerate() {
            // The sweep goes along x, and meets the fewest wires if it goes across them.
            let turned = |rect: Rect| {
                Rect::on(Axis::X, rect.span(layer.axis.other()), rect.span(layer.axis))
            };
            let on_layer = shapes.iter().enumerate().filter(|(_, shape)| shape.layer == index);
            let (rects, places): (Vec<_>, Vec<_>) = on_layer
                .map(|(at, shape)| (turned(shape.rect).grown((layer.spacing + 1) / 2), at))
                .unzip();
            touching_pairs(&rects, |a, b| visit(places[a], places[b]));
        }
    }
}

impl<'a> Layer<'a> {
    fn new(problem: &syntax::Problem<'a>, index: usize) -> Layer<'a> {
        let syntax::Layer { name, is_vertical, spacing, .. } = problem.layers[index];
        let axis = if is_vertical { Axis::Y } else { Axis::X };
        let own = problem.tracks.iter().filter(|(line, _)| line.layer == index);
        let inside = own.filter_map(|(line, width)| {
            Some((rect(line.corners).intersection(rect(problem.boundary))?, *width))
        });
        let mut lines: Vec<_> = inside.collect();
        lines.sort_unstable();
        let tracks = Coords::new(lines.iter().map(|(line, _)| line.lo[axis.other()]).collect());
        let mut stretches = vec![Vec::new(); tracks.len()];
        for (line, width) in lines {
            stretches[tracks.below(line.lo[axis.other()])].push((line.span(axis), width));
        }
        Layer { name, axis, spacing: spacing.max(1), tracks, stretches }
    }

    /// How far a wire of this width can run both ways from `at`, if nothing is in its way.
    pub fn run(&self, track: usize, at: Dbu, width: Dbu) -> Option<Span> {
        let mut run: Option<Span> = None;
        for &(span, _) in self.stretches[track].iter().filter(|&&(_, limit)| limit >= width) {
            match &mut run {
                Some(run) if span.lo <= run.hi => run.hi = run.hi.max(span.hi),
                _ if span.lo > at => break,
                _ => run = Some(span),
            }
        }
        run.filter(|run| run.contains(at))
    }
}

impl<'a> Bus<'a> {
    fn new(bus: &syntax::Bus<'a>) -> Bus<'a> {
        let mut bits: Vec<Bit> = Vec::new();
        for (listed, bit) in bus.bits.iter().enumerate() {
            let pins: Vec<_> = bit.pins.iter().map(Shape::from).collect();
            let pins = bits.last().map_or(pins.clone(), |last| matched(&last.pins, &pins));
            bits.push(Bit { name: bit.name, listed, pins });
        }
        let place = |bit: &Bit| bit.pins[0].rect.center();
        let row = Rect::around(bits.iter().map(|bit| Rect::at(place(bit)))).unwrap_or_default();
        let axis = if row.size(Axis::X) > row.size(Axis::Y) { Axis::X } else { Axis::Y };
        bits.sort_by_key(|bit| place(bit)[axis]);
        Bus { name: bus.name, widths: bus.widths.clone(), bits }
    }

    pub fn rows(&self) -> usize {
        self.bits[0].pins.len()
    }

    /// The bounding box of a row of pins.
    pub fn row(&self, row: usize) -> Rect {
        Rect::around(self.bits.iter().map(|bit| bit.pins[row].rect)).unwrap_or_default()
    }

    pub fn center(&self) -> Point {
        Rect::around((0..self.rows()).map(|row| self.row(row))).unwrap_or_default().center()
    }
}

/// Puts `pins` in the order of the `model` pins that they stand beside. Files list the pins of
/// a bit in any order.
fn matched(model: &[Shape], pins: &[Shape]) -> Vec<Shape> {
    let mut pairs = Vec::new();
    for (row, a) in model.iter().enumerate() {
        for (pin, b) in pins.iter().enumerate() {
            let is_askew = Axis::BOTH.iter().all(|&axis| a.rect.gap(b.rect, axis) > 0);
            pairs.push((a.layer != b.layer, is_askew, a.rect.distance(b.rect), row, pin));
        }
    }
    pairs.sort_unstable();
    let (mut rows, mut is_used) = (vec![None; pins.len()], vec![false; pins.len()]);
    for (.., row, pin) in pairs {
        if rows[row].is_none() && !is_used[pin] {
            (rows[row], is_used[pin]) = (Some(pins[pin]), true);
        }
    }
    rows.into_iter().flatten().collect()
}
