//! Pins that only vias may reach, and only within their shapes.

use super::polygon::subtract;
use crate::design::{Design, Entry, LayerKind, LayerRect, Tech, Terminal, Wiring};

/// Where `wiring` meets a terminal in a way that it does not allow.
pub fn breaches(design: &Design, terminal: Terminal, wiring: &Wiring) -> Vec<LayerRect> {
    breaches_of(&design.tech, design.entry(terminal), design.terminal_shapes(terminal), wiring)
}

/// The same for a pin of these shapes.
pub fn breaches_of(
    tech: &Tech,
    entry: Entry,
    pin: impl Iterator<Item = LayerRect>,
    wiring: &Wiring,
) -> Vec<LayerRect> {
    if entry == Entry::Any {
        return Vec::new();
    }
    let pin = Vec::from_iter(pin);
    let on = |layer| pin.iter().filter(move |it| it.layer == layer).map(|it| it.rect);
    let meeting = |LayerRect { layer, rect }| {
        Some(LayerRect { layer, rect: on(layer).find_map(|own| own.intersection(rect))? })
    };
    let wires = wiring.wires.iter().map(|wire| LayerRect { layer: wire.layer, rect: wire.rect() });
    let mut found = Vec::from_iter(wires.filter_map(meeting));
    for via in &wiring.vias {
        let sticks_out = |pad: &LayerRect| {
            let must_fit = |it: &LayerRect| match entry {
                Entry::PadWithin => it.layer == pad.layer,
                _ => tech.layers[it.layer].kind == LayerKind::Cut,
            };
            via.rects(tech).filter(must_fit).any(|it| !subtract(it.rect, on(pad.layer)).is_empty())
        };
        found.extend(via.rects(tech).filter_map(meeting).filter(sticks_out));
    }
    found
}
