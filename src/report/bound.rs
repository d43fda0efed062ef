//! How little wire, and how few vias, a design could do with.

use serde::Serialize;

use crate::base::{PerThread, par_map};
use crate::design::{Design, LayerId, Net, Tech};
use crate::geom::{Rect, Span};
use crate::steiner::{Ascent, least_length};

/// What the nets would need if nothing were in their way. Nets with fixed wiring count as nothing.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct LowerBound {
    /// No trees that join the boxes around the pins are shorter, in microns.
    pub wire_um: f64,
    /// No routing has fewer vias if all its wires keep to the directions of their layers.
    pub vias: usize,
}

/// The box around a pin, and its lowest and highest layer.
struct Pin {
    bounds: Rect,
    layers: [LayerId; 2],
}

impl LowerBound {
    /// For wires on `lowest` and above.
    pub(crate) fn of(design: &Design, lowest: LayerId) -> LowerBound {
        let ascents = PerThread::new(Ascent::default);
        let nets = design.nets.iter().map(|(_, net)| net);
        let bounds =
            par_map(nets.filter(|it| !it.wiring.is_empty() && !it.has_immovable()), |net| {
                let pins = pins(design, net);
                let boxes = Vec::from_iter(pins.iter().map(|pin| pin.bounds));
                (least_length(&boxes, &mut ascents.own()), least_vias(&design.tech, &pins, lowest))
            });
        let wire_um = design.tech.microns(bounds.iter().map(|it| it.0).sum::<u64>() as f64);
        LowerBound { wire_um, vias: bounds.iter().map(|it| it.1).sum() }
    }
}

fn pins(design: &Design, net: &Net) -> Vec<Pin> {
    let pins = net.terminals.iter().filter_map(|&terminal| {
        let layers = || design.terminal_shapes(terminal).map(|shape| shape.layer);
        let bounds = Rect::around(design.terminal_shapes(terminal).map(|shape| shape.rect))?;
        Some(Pin { bounds, layers: [layers().min()?, layers().max()?] })
    });
    pins.collect()
}

/// Each pin below the `lowest` layer needs a stack up to it. There, pins share a way up only if they
/// are in line, and one way must go on to the highest pin.
fn least_vias(tech: &Tech, pins: &[Pin], lowest: LayerId) -> usize {
    let between = |low, high| tech.metals().filter(|&layer| low < layer && layer <= high).count();
    let low = Vec::from_iter(pins.iter().filter(|pin| pin.layers[1] <= lowest));
    let stacks: usize = low.iter().map(|pin| between(pin.layers[1], lowest)).sum();
    let across = tech.layers[lowest].direction.other();
    let lines = count_apart(low.iter().map(|pin| pin.bounds.span(across)).collect());
    let highest = pins.iter().map(|pin| pin.layers[0]).max().unwrap_or(lowest);
    // A pin on several layers is a way up itself.
    let is_climbed = pins.iter().any(|pin| pin.layers[1] > pin.layers[0].max(lowest));
    match lines {
        _ if is_climbed || lines == 0 => stacks,
        1 => stacks + between(lowest, highest),
        _ => stacks + lines + between(lowest, highest).saturating_sub(1),
    }
}

/// How many spans are left once those that touch are joined.
fn count_apart(mut spans: Vec<Span>) -> usize {
    spans.sort_unstable();
    spans.dedup_by(|next, span| {
        let touches = next.lo <= span.hi;
        span.hi = if touches { span.hi.max(next.hi) } else { span.hi };
        touches
    });
    spans.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::fixture::demo;

    #[test]
    fn pins_need_vias_to_reach_the_wires_and_to_leave_their_lines() {
        let tech = demo().tech;
        let metals = Vec::from_iter(tech.metals());
        let along = tech.layers[metals[0]].direction;
        let pin = |level: usize, at: i32, across: i32| Pin {
            bounds: Rect::on(along, Span::new(at, at + 10), Span::new(across, across + 10)),
            layers: [metals[level]; 2],
        };
        let vias = |pins: &[Pin], lowest: usize| least_vias(&tech, pins, metals[lowest]);
        assert_eq!(vias(&[pin(0, 0, 0), pin(0, 500, 10)], 0), 0);
        assert_eq!(vias(&[pin(0, 0, 0), pin(0, 500, 11)], 0), 2);
        assert_eq!(vias(&[pin(0, 0, 0), pin(0, 0, 500)], 1), 2);
        assert_eq!(vias(&[pin(0, 0, 0), pin(3, 500, 500)], 0), 3);
        assert_eq!(vias(&[pin(0, 0, 0), pin(0, 0, 500), pin(3, 500, 500)], 0), 4);
    }
}
