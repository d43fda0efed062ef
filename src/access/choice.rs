//! What a candidate costs, and which of a pin's candidates are kept.

use super::{Candidate, PATTERN_SIZE};
use crate::design::{LayerId, Tech, Wiring};
use crate::geom::{Axis, Point};
use crate::search::{Cost, Costs};

/// Which candidates to look for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Breadth {
    /// Those on the tracks, and those between them if the first are few.
    Regular,
    /// Both in any case.
    Thorough,
    /// Only others: those that step aside to the next track at once, or rise a level more.
    Rescue,
}

pub fn cost(tech: &Tech, costs: &Costs, wiring: &Wiring) -> Cost {
    let on_track = |layer: LayerId, axis: Axis, at: Point| {
        tech.layers[layer].tracks_along(axis).binary_search(&at[axis.other()]).is_ok()
    };
    let wires = wiring.wires.iter().map(|wire| {
        let wrong_way = Cost::from(wire.axis() != tech.layers[wire.layer].direction);
        let off_track = Cost::from(!on_track(wire.layer, wire.axis(), wire.from));
        wire.length() as Cost
            * (1 + wrong_way * costs.wrong_way_rate + off_track * costs.off_track_rate)
    });
    let vias = wiring.vias.iter().map(|placed| {
        let via = &tech.vias[placed.via];
        let is_on = [via.bottom, via.top]
            .iter()
            .all(|&layer| on_track(layer, tech.layers[layer].direction, placed.at));
        costs.via + if is_on { 0 } else { costs.off_track_via }
    });
    wires.chain(vias).sum()
}

/// The two cheapest candidates for each vertex, thinned evenly if they are too many.
pub fn best_spread(mut found: Vec<Candidate>, breadth: Breadth) -> Vec<Candidate> {
    let vertex = |candidate: &Candidate| (candidate.level, candidate.vertex, candidate.part);
    found.sort_by_key(|candidate| (vertex(candidate), candidate.cost));
    found.dedup_by(|a, b| a.wiring == b.wiring);
    let mut kept: Vec<_> = found
        .chunk_by(|a, b| vertex(a) == vertex(b))
        .flat_map(|same| same.iter().take(2))
        .collect();
    kept.sort_by_key(|candidate| candidate.cost);
    // Whole classes of equal cost stay while they fit; the one that does not is sampled.
    let mut best = Vec::new();
    // In a rescue, variety counts for more than cost.
    for class in kept.chunk_by(|a, b| a.cost == b.cost || breadth == Breadth::Rescue) {
        let room = (PATTERN_SIZE - best.len()).min(class.len());
        best.extend(
            (0..room).map(|index| class[index * (class.len() - 1) / (room - 1).max(1)].clone()),
        );
    }
    best
}
