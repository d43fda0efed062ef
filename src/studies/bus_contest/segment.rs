//! The wires that the bits of a bus lay side by side.

use super::problem::{Paths, Problem, Shape};
use crate::geom::{Dbu, Point, Rect, Span};

/// One wire for each bit.
#[derive(Clone)]
pub struct Segment {
    pub layer: usize,
    /// Rising or falling with the bits.
    pub tracks: Vec<Dbu>,
    pub from: Vec<Dbu>,
    pub to: Vec<Dbu>,
}

/// The vias of one bit between two layers.
pub struct Stack {
    pub bit: usize,
    pub at: Point,
    pub layers: [usize; 2],
}

pub fn hull(values: &[Dbu]) -> Span {
    let (lo, hi) =
        values.iter().fold((Dbu::MAX, Dbu::MIN), |(lo, hi), &it| (lo.min(it), hi.max(it)));
    Span::new(lo, hi)
}

impl Segment {
    pub fn span(&self, bit: usize) -> Span {
        hull(&[self.from[bit], self.to[bit]])
    }

    /// The same wires, ending elsewhere. Each new end must lie past the start and within the wire.
    pub fn cut(&self, ends: &[Dbu]) -> Option<Segment> {
        let fits =
            |(bit, &end): (usize, &Dbu)| end != self.from[bit] && self.span(bit).contains(end);
        let cut = || Segment { to: ends.to_vec(), ..self.clone() };
        ends.iter().enumerate().all(fits).then(cut)
    }

    /// Whether two segments of a bus come too near each other.
    pub fn clashes(&self, other: &Segment, problem: &Problem, bus: usize) -> bool {
        let (pitch, spacing) = (problem.pitch(bus, self.layer), problem.layers[self.layer].spacing);
        if self.layer != other.layer || hull(&self.tracks).gap(hull(&other.tracks)) >= pitch {
            return false;
        }
        let mut others: Vec<_> = other.tracks.iter().copied().zip(0..).collect();
        others.sort_unstable();
        self.tracks.iter().enumerate().any(|(bit, &track)| {
            let first = others.partition_point(|it| it.0 <= track - pitch);
            let mut near = others[first..].iter().take_while(|it| it.0 < track + pitch);
            near.any(|it| self.span(bit).gap(other.span(it.1)) < spacing)
        })
    }

    pub fn wire(&self, problem: &Problem, bit: usize) -> Shape {
        let across = Span::new(self.tracks[bit], self.tracks[bit]);
        let rect = Rect::on(problem.layers[self.layer].axis, self.span(bit), across);
        Shape { layer: self.layer, rect }
    }

    /// The vias from one end of each wire to the layer that `layer` gives for its bit.
    pub fn stacks(
        &self,
        problem: &Problem,
        ends: &[Dbu],
        layer: impl Fn(usize) -> usize,
    ) -> Vec<Stack> {
        let stack = |bit: usize| Stack {
            bit,
            at: Point::on(problem.layers[self.layer].axis, ends[bit], self.tracks[bit]),
            layers: [self.layer.min(layer(bit)), self.layer.max(layer(bit))],
        };
        (0..ends.len()).map(stack).collect()
    }
}

/// The wires and vias that join one more row of pins.
pub struct Branch {
    pub segments: Vec<Segment>,
    pub stacks: Vec<Stack>,
}

impl Branch {
    /// Whether a stack passes through one of the wires.
    pub fn pierces_itself(&self, problem: &Problem, bus: usize) -> bool {
        self.segments.iter().any(|segment| {
            let (layer, axis) = (segment.layer, problem.layers[segment.layer].axis);
            let half = problem.half_width(bus, layer);
            let mut passing =
                self.stacks.iter().filter(|it| it.layers[0] < layer && layer < it.layers[1]);
            passing.any(|&Stack { at, .. }| {
                segment.tracks.iter().enumerate().any(|(bit, track)| {
                    (track - at[axis.other()]).abs() <= half && segment.span(bit).contains(at[axis])
                })
            })
        })
    }

    pub fn paths(&self, problem: &Problem) -> Paths {
        let wires = |bit| self.segments.iter().map(|it| it.wire(problem, bit)).collect();
        let mut paths: Paths = (0..self.segments[0].tracks.len()).map(wires).collect();
        for &Stack { bit, at, layers: [low, high] } in &self.stacks {
            paths[bit].extend((low..high).map(|layer| Shape { layer, rect: Rect::at(at) }));
        }
        paths
    }
}
