//! Measuring a net's connected pieces of wire over macros, along their centre lines.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use super::Macros;
use crate::base::{DisjointSets, distinct};
use crate::design::{Design, LayerId, LayerRect, NetId, Wire, Wiring};
use crate::geom::Rect;

/// The figures of a piece of wire that runs too far over macros, in microns.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MacroStretch {
    /// Of the piece, with all its branches.
    pub length: f64,
    /// The reach.
    pub limit: f64,
}

impl Display for MacroStretch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} um over macros, with a reach of {}", self.length, self.limit)
    }
}

pub struct Stretch {
    pub length: i64,
    pub bounds: Rect,
    /// That of its longest wire.
    pub layer: LayerId,
    /// The numbers of those that it lies over, sorted.
    pub macros: Vec<usize>,
}

impl Macros {
    /// The stretches beyond reach that a net has with `wiring` beside its fixed wires. A supply has none.
    pub fn too_long(&self, design: &Design, net: NetId, wiring: &Wiring) -> Vec<Stretch> {
        let net = &design.nets[net];
        let mut all =
            if net.is_power() { Vec::new() } else { self.stretches(&[wiring, &net.fixed]) };
        all.retain(|stretch| stretch.length > self.reach);
        all
    }

    fn stretches(&self, wirings: &[&Wiring]) -> Vec<Stretch> {
        let wires = wirings.iter().flat_map(|it| &it.wires);
        let parts = Vec::from_iter(wires.flat_map(|wire| self.covered(wire)));
        let has_via = |place: Rect| {
            wirings.iter().flat_map(|it| &it.vias).any(|via| place.contains(Rect::at(via.at)))
        };
        let mut joined = DisjointSets::new(parts.len());
        for (a, b) in (0..parts.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let place = parts[a].rect.intersection(parts[b].rect);
            if place.is_some_and(|place| parts[a].layer == parts[b].layer || has_via(place)) {
                joined.union(a, b);
            }
        }
        let mut parts =
            Vec::from_iter((0..).zip(parts).map(|(own, part)| (joined.find(own), part)));
        parts.sort_by_key(|&(piece, part)| (piece, -part.rect.length()));
        let stretch = |piece: &[(usize, LayerRect)]| {
            let rects = || piece.iter().map(|(_, part)| part.rect);
            Stretch {
                length: rects().map(|rect| i64::from(rect.length())).sum(),
                bounds: rects().fold(piece[0].1.rect, Rect::hull),
                layer: piece[0].1.layer,
                macros: distinct(rects().flat_map(|rect| self.touching(rect)).collect()),
            }
        };
        parts.chunk_by(|a, b| a.0 == b.0).map(stretch).collect()
    }

    /// The parts of the wire's centre line that lie over macros or on their outlines.
    fn covered(&self, wire: &Wire) -> Vec<LayerRect> {
        let line = Rect::spanning(wire.from, wire.to);
        let parts = self.touching(line).filter_map(|it| line.intersection(self.outlines[it]));
        let mut parts = distinct(parts.collect());
        parts.dedup_by(|later, kept| {
            let joins = later.touches(*kept);
            *kept = if joins { kept.hull(*later) } else { *kept };
            joins
        });
        parts.into_iter().map(|rect| LayerRect { layer: wire.layer, rect }).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::fixture;
    use crate::design::PlacedVia;
    use crate::geom::Point;

    /// Over two macros that abut and one that overlaps them. Each wire has a layer and two ends.
    fn lengths(wires: &[(usize, [i32; 4])], via_at: Option<Point>) -> Vec<i64> {
        let design = fixture::demo();
        let (tech, layers) = (&design.tech, Vec::from_iter(design.tech.metals()));
        let wire = |&(layer, [a, b, c, d]): &(usize, [i32; 4])| {
            Wire::new(tech, layers[layer], Point::new(a, b), Point::new(c, d), None)
        };
        let via = |at| PlacedVia::new(tech, tech.vias.ids().next().unwrap(), at, None);
        let (wires, vias) = (wires.iter().map(wire).collect(), Vec::from_iter(via_at.map(via)));
        let outlines = [(0, 100), (100, 200), (50, 150)].map(|(lo, hi)| Rect::new(lo, 0, hi, 100));
        let wiring = Wiring { wires, vias, patches: Vec::new() };
        Macros::of(outlines.into(), 0).stretches(&[&wiring]).iter().map(|it| it.length).collect()
    }

    #[test]
    fn macros_that_touch_count_as_one() {
        assert_eq!(lengths(&[(0, [-50, 50, 250, 50])], None), [200]);
        assert_eq!(lengths(&[(0, [-50, 100, 30, 100]), (0, [-50, 101, 250, 101])], None), [30]);
    }

    #[test]
    fn wires_that_cross_are_one_piece_only_if_they_are_joined() {
        let cross = |layer| [(0, [-50, 50, 250, 50]), (layer, [20, -50, 20, 150])];
        assert_eq!(lengths(&cross(1), None), [200, 100]);
        assert_eq!(lengths(&cross(1), Some(Point::new(20, 50))), [300]);
        assert_eq!(lengths(&cross(0), None), [300]);
    }
}
