//! Pins of one net that face each other across a seam, where no vertex may lie between them.

use super::proof::Prover;
use super::tuning::SEAM_TRACKS;
use crate::base::DisjointSets;
use crate::design::{LayerRect, Wire, Wiring};
use crate::geom::{Point, Side, touching_pairs};

/// Straight wires between those of `metal` that are not yet `joined`, by their numbers.
pub fn across_seams(
    prover: Prover,
    metal: &[(usize, LayerRect)],
    joined: &mut DisjointSets,
) -> Wiring {
    let (space, mut pairs, mut bridges) = (prover.solver.space, Vec::new(), Wiring::default());
    let near = |(_, it): &(usize, LayerRect)| {
        it.rect.grown(space.design.tech.layers[it.layer].pitch * SEAM_TRACKS / 2)
    };
    touching_pairs(&metal.iter().map(near).collect::<Vec<_>>(), |a, b| {
        let [(first, a), (second, b)] = [metal[a], metal[b]];
        if first != second && a.layer == b.layer && space.grid.level_of(a.layer).is_some() {
            pairs.push((a.rect.distance(b.rect), [first, second], [a, b]));
        }
    });
    pairs.sort_unstable();
    for (_, [first, second], shapes) in pairs {
        if joined.find(first) != joined.find(second)
            && let Some(wiring) = straight(prover, shapes)
        {
            bridges.append(&wiring, Point::default());
            joined.union(first, second);
        }
    }
    bridges
}

fn straight(prover: Prover, [a, b]: [LayerRect; 2]) -> Option<Wiring> {
    let (tech, axis) = (&prover.solver.space.design.tech, a.rect.facing(b.rect)?);
    let [low, high] =
        if Side::facing(a.rect, b.rect, axis).high { [a.rect, b.rect] } else { [b.rect, a.rect] };
    let across = tech.steps_around(low.between(high).center()[axis.other()])[0];
    let ends = [tech.steps_around(low.hi[axis])[0], tech.steps_around(high.lo[axis])[1]];
    let [from, to] = ends.map(|along| Point::on(axis, along, across));
    let mut wire = Wire::new(tech, a.layer, from, to, prover.solver.rule);
    let depths = [ends[0] - low.lo[axis], high.hi[axis] - ends[1]];
    wire.extension = depths.map(|depth| tech.steps_around(depth.max(0))[0].min(wire.width / 2));
    prover.mended(Wiring { wires: vec![wire], ..Wiring::default() })
}
