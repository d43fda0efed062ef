//! The LEF file of the block, with its new ports and otherwise as it was.

use std::ops::Range;

use ripup_parsers::lef::{self, Macro, PinPlaces};
use ripup_parsers::{Figure, ParseError, Shape};

use super::block::Block;
use super::slots::Slot;
use crate::base::Error;
use crate::design::{Design, LayerRect, Source};
use crate::geom::{Axis, Dbu, Point, Rect, Span, polygon};
use crate::io::{Scale, locate, replaced, span};
use crate::space::Clearance;

struct Editor<'a> {
    design: &'a Design,
    block: &'a Block,
    /// By pin.
    slots: &'a [Slot],
    text: &'a str,
    /// From the file's coordinates to the block's.
    origin: Point,
}

type Edit = (Range<usize>, String);

pub fn edited(design: &Design, block: &Block, slots: &[Slot]) -> Result<Source, Error> {
    let (name, scale) = (design.masters.name(block.master), Scale(design.tech.units));
    let edit = |source: &Source| -> Result<Option<Source>, ParseError> {
        let libraries = lef::parse_joined(&source.text)?;
        let Some(cell) = libraries.iter().flat_map(|it| &it.macros).find(|it| it.name == name)
        else {
            return Ok(None);
        };
        let origin = cell.origin.map_or(Ok(Point::default()), |it| scale.point(it))?;
        let edits = Editor { design, block, slots, text: &source.text, origin }.edits(cell)?;
        Ok(Some(replaced(source, edits)))
    };
    let found = design.original.libraries.iter().find_map(|it| edit(it).transpose());
    found
        .expect("the block was read from a library")
        .map_err(|error| locate(&error, &design.original.libraries))
}

impl Editor<'_> {
    fn edits(&self, cell: &Macro) -> Result<Vec<Edit>, ParseError> {
        let (places, mut edits) = (cell.places(self.text)?, Vec::new());
        for (pin, slot) in self.slots.iter().enumerate() {
            let name = self.block.pin_name(self.design, pin);
            self.replace_ports(
                places.pins.iter().filter(|it| it.name == name),
                slot.metal,
                &mut edits,
            );
        }
        for (shape, statement) in &places.obstructions {
            let Some(rects) = self.notched(shape)? else { continue };
            let statements = Vec::from_iter(rects.into_iter().map(|rect| self.rect(rect)));
            edits.push((span(self.text, statement), statements.join("\n      ")));
        }
        Ok(edits)
    }

    /// A pin may be written in several pieces.
    fn replace_ports<'p>(
        &self,
        mut pieces: impl Iterator<Item = &'p PinPlaces<'p>> + Clone,
        metal: LayerRect,
        edits: &mut Vec<Edit>,
    ) {
        let layer = self.design.tech.layers.name(metal.layer);
        let port = format!("PORT\n      LAYER {layer} ;\n      {}\n    END", self.rect(metal.rect));
        let mut old = pieces.clone().flat_map(|it| &it.ports).map(|it| span(self.text, it));
        edits.extend(match old.next() {
            Some(first) => Some((first, port)),
            None => pieces
                .next()
                .map(|it| span(self.text, it.end).start)
                .map(|at| (at..at, format!("  {port}\n  "))),
        });
        edits.extend(old.map(|further| (further, String::new())));
    }

    /// What is left of an obstruction once the ports have their spacing, if they take any of it.
    fn notched(&self, shape: &Shape) -> Result<Option<Vec<Rect>>, ParseError> {
        let (tech, scale) = (&self.design.tech, Scale(self.design.tech.units));
        let Some(layer) = tech.layers.find(shape.name).filter(|_| shape.repeat.is_none()) else {
            return Ok(None);
        };
        let drawn = match &shape.figure {
            Figure::Rect(a, b) => vec![scale.rect(*a, *b)?],
            Figure::Polygon(corners) => polygon::inside(&scale.points(corners)?).rects,
            _ => return Ok(None),
        };
        let whole = Vec::from_iter(drawn.into_iter().map(|rect| rect.shifted(self.origin)));
        let widest = whole.iter().map(|rect| rect.width()).max().unwrap_or(0);
        let spacing = tech
            .steps_around(Clearance::new(tech, layer).reach_of(widest, self.own_spacing(shape)?))
            [1];
        let notches = self
            .slots
            .iter()
            .filter(|it| it.metal.layer == layer)
            .map(|it| it.metal.rect.grown(spacing));
        let rest = notches.fold(whole.clone(), |rects, notch| {
            rects.into_iter().flat_map(|it| without(it, notch)).collect()
        });
        Ok((rest != whole).then_some(rest))
    }

    fn own_spacing(&self, shape: &Shape) -> Result<Dbu, ParseError> {
        match shape.clearance {
            Some(ripup_parsers::Clearance::Spacing(gap)) => Scale(self.design.tech.units).size(gap),
            _ => Ok(0),
        }
    }

    fn rect(&self, rect: Rect) -> String {
        let [left, bottom, right, top] =
            self.design.tech.box_in_microns(rect.shifted(Point::default() - self.origin));
        format!("RECT {left} {bottom} {right} {top} ;")
    }
}

/// What `notch` leaves of `rect`. The cuts run along the nearest side, so the body stays in one piece.
fn without(rect: Rect, notch: Rect) -> Vec<Rect> {
    if !rect.overlaps(notch) {
        return vec![rect];
    }
    let hole = rect.between(notch);
    let axis = if hole.lo.x == rect.lo.x || hole.hi.x == rect.hi.x { Axis::X } else { Axis::Y };
    let around = |axis: Axis| {
        [Span::new(rect.lo[axis], hole.lo[axis]), Span::new(hole.hi[axis], rect.hi[axis])]
    };
    let bodies = around(axis).map(|along| Rect::on(axis, along, rect.span(axis.other())));
    let flanks = around(axis.other()).map(|across| Rect::on(axis, hole.span(axis), across));
    bodies.into_iter().chain(flanks).filter(|it| it.width() > 0).collect()
}
