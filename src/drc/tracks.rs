//! Layers on which wiring must follow the tracks.

use super::Kind;
use super::polygon::{Part, fixed_rects, subtract};
use super::violation::LayerReport;
use crate::design::{LayerId, Tech, Wiring};
use crate::geom::{Axis, Point, Rect};

/// Checks the wires and pads of `wiring` that add to the fixed ones among a net's `layers`.
pub fn check(tech: &Tech, layers: &[Vec<Part>], wiring: &Wiring, report: LayerReport) {
    let mut judge = |id: LayerId, rect: Rect, at: Point, along: Axis| {
        let layer = &tech.layers[id];
        let tracks = layer.tracks_along(layer.direction);
        let is_on = tracks.is_empty() || tracks.binary_search(&at[along.other()]).is_ok();
        if (along != layer.direction || !is_on)
            && !subtract(rect, fixed_rects(&layers[id.index()])).is_empty()
        {
            report(Kind::OffTrack, id, rect);
        }
    };
    let is_bound = |layer: LayerId| tech.layers[layer].rules.on_tracks;
    for wire in wiring.wires.iter().filter(|wire| is_bound(wire.layer)) {
        let along = if wire.length() > 0 { wire.axis() } else { tech.layers[wire.layer].direction };
        judge(wire.layer, wire.rect(), wire.from, along);
    }
    for placed in &wiring.vias {
        let via = &tech.vias[placed.via];
        for layer in [via.bottom, via.top].into_iter().filter(|&layer| is_bound(layer)) {
            for pad in placed.rects(tech).filter(|shape| shape.layer == layer) {
                judge(layer, pad.rect, placed.at, tech.layers[layer].direction);
            }
        }
    }
}
