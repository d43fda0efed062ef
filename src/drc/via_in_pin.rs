//! Pins that only vias may reach, and only within their shapes.

use super::polygon::subtract;
use crate::design::{Design, LayerKind, LayerRect, Terminal, Wiring};

/// Where `wiring` meets such a pin in another way.
pub fn breaches(design: &Design, terminal: Terminal, wiring: &Wiring) -> Vec<LayerRect> {
    let (tech, mut found) = (&design.tech, Vec::new());
    if !design.master_pin(terminal).is_some_and(|pin| pin.takes_vias_only) {
        return found;
    }
    let pin = Vec::from_iter(design.terminal_shapes(terminal));
    let on = |layer| pin.iter().filter(move |it| it.layer == layer).map(|it| it.rect);
    let meeting = |LayerRect { layer, rect }| {
        Some(LayerRect { layer, rect: on(layer).find_map(|own| own.intersection(rect))? })
    };
    let wires = wiring.wires.iter().map(|wire| LayerRect { layer: wire.layer, rect: wire.rect() });
    found.extend(wires.filter_map(meeting));
    for via in &wiring.vias {
        let cuts = || via.rects(tech).filter(|it| tech.layers[it.layer].kind == LayerKind::Cut);
        let sticks_out =
            |pad: &LayerRect| cuts().any(|cut| !subtract(cut.rect, on(pad.layer)).is_empty());
        found.extend(via.rects(tech).filter_map(meeting).filter(sticks_out));
    }
    found
}
