//! Traces each bit from its geometry, and compares the bits of a bus.

use super::problem::{Problem, Shape};
use crate::geom::{Axis, Dbu, Rect};

/// A wire as the way from one pin to another runs along it.
#[derive(Clone, Copy)]
pub struct Leg {
    pub layer: usize,
    pub track: Dbu,
    is_forward: bool,
    /// Which of the bit's wires it is.
    pub wire: usize,
}

/// The tree of one bit.
pub struct Trace {
    pub wires: Vec<Shape>,
    /// From the first pin to each of the others.
    pub ways: Vec<Vec<Leg>>,
}

/// Follows a path from the first pin. The error ends a sentence about the bit.
pub fn trace(
    problem: &Problem,
    bus: usize,
    pins: &[Shape],
    path: &[Shape],
) -> Result<Trace, String> {
    let (vias, pieces): (Vec<Shape>, Vec<Shape>) = path.iter().partition(|it| it.is_point());
    pieces.iter().try_for_each(|&piece| on_track(problem, bus, piece))?;
    let wires = merged(problem, pieces);
    let shapes = [pins, &wires, &vias].concat();
    let (first_wire, first_via) = (pins.len(), pins.len() + wires.len());
    let top = |at: usize| shapes[at].layer + usize::from(at >= first_via);
    let joins = |a: usize, b: usize| {
        shapes[a].layer <= top(b)
            && shapes[b].layer <= top(a)
            && shapes[a].rect.touches(shapes[b].rect)
    };
    let (mut parents, mut reached, mut done) = (vec![None; shapes.len()], vec![0], 0);
    parents[0] = Some(0);
    while let Some(&at) = reached.get(done) {
        for (next, parent) in parents.iter_mut().enumerate() {
            if parent.is_none() && joins(at, next) {
                *parent = Some(at);
                reached.push(next);
            }
        }
        done += 1;
    }
    if let Some(apart) = parents.iter().position(Option::is_none) {
        let what = if apart < first_wire { "is open at its pin" } else { "has loose wiring" };
        return Err(format!("{what} on {}", problem.place(shapes[apart])));
    }
    let way = |pin: usize| {
        let back = std::iter::successors(Some(pin), |&at| parents[at].filter(|_| at != 0));
        let back: Vec<_> = back.collect();
        let on_wires = back.windows(3).rev().filter(|it| (first_wire..first_via).contains(&it[1]));
        let leg = |it: &[usize]| {
            let Shape { layer, rect } = shapes[it[1]];
            let axis = problem.layers[layer].axis;
            let middle = |at: usize| shapes[at].rect.center()[axis];
            let is_forward = middle(it[0]) > middle(it[2]);
            Leg { layer, track: rect.lo[axis.other()], is_forward, wire: it[1] - first_wire }
        };
        on_wires.map(leg).collect()
    };
    Ok(Trace { ways: (1..pins.len()).map(way).collect(), wires })
}

fn on_track(problem: &Problem, bus: usize, wire: Shape) -> Result<(), String> {
    let (layer, width) = (&problem.layers[wire.layer], problem.buses[bus].widths[wire.layer]);
    let (along, across) = (wire.rect.span(layer.axis), wire.rect.span(layer.axis.other()));
    let track = layer.tracks.index_of(across.lo).filter(|_| across.length() == 0);
    match track.and_then(|track| layer.run(track, along.lo, width)) {
        Some(run) if run.contains(along.hi) => Ok(()),
        _ => Err(format!("leaves the tracks that are wide enough on {}", problem.place(wire))),
    }
}

/// Pieces that continue each other count as one wire.
fn merged(problem: &Problem, mut pieces: Vec<Shape>) -> Vec<Shape> {
    let across = |it: &Shape| -> Axis { problem.layers[it.layer].axis.other() };
    pieces.sort_by_key(|it| (it.layer, it.rect.lo[across(it)], it.rect));
    pieces.dedup_by(|next, kept| {
        let continues = next.layer == kept.layer && next.rect.touches(kept.rect);
        if continues {
            kept.rect = Rect::hull(kept.rect, next.rect);
        }
        continues
    });
    pieces
}

/// How a bit differs from the first, as the end of a sentence about it.
pub fn difference(first: &Trace, other: &Trace) -> Option<&'static str> {
    let pairs = || first.ways.iter().flatten().zip(other.ways.iter().flatten());
    let counts = |it: &Trace| (it.wires.len(), it.ways.iter().map(Vec::len).collect::<Vec<_>>());
    if counts(first) != counts(other) {
        Some("has another number of wires")
    } else if pairs().any(|(a, b)| a.layer != b.layer) {
        Some("has another sequence of layers")
    } else if pairs().any(|(a, b)| a.is_forward != b.is_forward) {
        Some("has another sequence of directions")
    } else {
        None
    }
}

/// The layer of each segment and its tracks by bit, for bits that do not differ.
pub fn segments(traces: &[Trace]) -> Vec<(usize, Vec<Dbu>)> {
    let mut is_seen = vec![false; traces[0].wires.len()];
    let mut segments = Vec::new();
    for (way, legs) in traces[0].ways.iter().enumerate() {
        for (place, leg) in legs.iter().enumerate() {
            if !std::mem::replace(&mut is_seen[leg.wire], true) {
                segments
                    .push((leg.layer, traces.iter().map(|it| it.ways[way][place].track).collect()));
            }
        }
    }
    segments
}
