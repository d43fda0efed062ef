//! The DEF of the block, with its new ports.

use ripup_parsers::def;

use super::block::{Block, Inside};
use super::slots::{Slot, Surveyor};
use crate::blocks::def_text::{DefText, section};
use crate::design::{Design, LayerRect, Source};
use crate::geom::Axis;
use crate::io::{replaced, span};

/// The inside with its pins placed, or else a die with only tracks and pins.
pub fn template(surveyor: &Surveyor, slots: &[Slot]) -> Source {
    let (design, block) = (surveyor.chip.design, surveyor.block);
    if let Some((inside, _)) = surveyor.inside {
        return placed(inside, slots);
    }
    let (name, def) = (design.masters.name(block.master), DefText(design));
    let mut text = def.head(name, "", block.outline);
    for (layer, axis) in design.tech.metals().flat_map(|it| Axis::BOTH.map(|axis| (it, axis))) {
        text += &def.tracks(
            design.tech.layers.name(layer),
            axis,
            &surveyor.tracks(layer, axis.other()),
        );
    }
    text += &section(
        "PINS",
        slots.iter().enumerate().map(|(pin, slot)| new_pin(design, block, pin, slot)),
    );
    Source { name: name.into(), text: text + "END DESIGN\n", latin1: design.original.latin1 }
}

fn new_pin(design: &Design, block: &Block, pin: usize, slot: &Slot) -> String {
    let (name, own) = (
        block.pin_name(design, pin),
        &design.masters[block.master].pins[usize::from(block.pins[pin])],
    );
    let direction = match (own.is_inout, own.is_output) {
        (true, _) => "INOUT",
        (_, true) => "OUTPUT",
        _ => "INPUT",
    };
    format!(
        "{name} + NET {name} + DIRECTION {direction} + USE SIGNAL{}",
        DefText(design).pin_shapes(&[slot.metal])
    )
}

fn placed(inside: &Inside, slots: &[Slot]) -> Source {
    let (design, original) = (&inside.design, &inside.design.original);
    let syntax = def::parse(&original.text).expect("the design was read from this text");
    let mut unplaced = Vec::from_iter(inside.ports.iter().zip(slots));
    let edit = |(pin, statement): (&def::Pin, &str)| {
        let port = design.ports.find(pin.name).filter(|port| inside.ports.contains(port))?;
        // Only the first statement of a pin that has several gets the shape.
        let slot =
            unplaced.iter().position(|it| *it.0 == port).map(|at| unplaced.swap_remove(at).1);
        let shapes = slot.map(|it| {
            DefText(design).pin_shapes(&[LayerRect {
                rect: inside.transform().rect(it.metal.rect),
                ..it.metal
            }])
        });
        let options = [("NET", pin.net), ("DIRECTION", pin.direction), ("USE", pin.usage)];
        let options =
            options.into_iter().filter_map(|(keyword, it)| Some(format!(" + {keyword} {}", it?)));
        Some((
            span(&original.text, statement),
            format!(" {}{} ;", pin.name, String::from_iter(options.chain(shapes))),
        ))
    };
    let edits = syntax.pins.iter().zip(syntax.statements("PINS")).filter_map(edit).collect();
    replaced(
        &Source {
            name: original.file.clone(),
            text: original.text.clone(),
            latin1: original.latin1,
        },
        edits,
    )
}
