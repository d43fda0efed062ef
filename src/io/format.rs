//! Wiring and vias as DEF text.

use std::io::{self, Write};

use crate::design::{LayerRect, Net, PlacedVia, RuleId, Tech, ViaId, Wire};
use crate::geom::{Dbu, Orient, Point, Rect};

pub struct Formatter<'a> {
    pub tech: &'a Tech,
    pub newline: &'a str,
    pub out: &'a mut Vec<u8>,
}

impl Formatter<'_> {
    /// Each wire, via and patch gets a path of its own, because OpenROAD's checker misreads a
    /// path that runs on after a via.
    pub fn routed(&mut self, net: &Net) -> io::Result<()> {
        let (tech, wiring) = (self.tech, &net.wiring);
        let mut openers = std::iter::once("  + ROUTED ").chain(std::iter::repeat("    NEW "));
        let mut start = |this: &mut Self, layer| {
            this.text(&[this.newline, openers.next().unwrap_or(""), tech.layers.name(layer)]);
        };
        for wire in &wiring.wires {
            start(self, wire.layer);
            self.wire(wire, net)?;
        }
        for via in &wiring.vias {
            start(self, tech.vias[via.via].bottom);
            self.taper(via.rule, tech.hard(net.rule));
            self.via(via)?;
        }
        for patch in &wiring.patches {
            start(self, patch.layer);
            let at = self.anchor(patch, net);
            let Rect { lo, hi } = patch.rect.shifted(Point::default() - at);
            self.group(&[at.x, at.y])?;
            self.text(&[" RECT"]);
            self.group(&[lo.x, lo.y, hi.x, hi.y])?;
        }
        Ok(())
    }

    /// A statement of the `VIAS` section.
    pub fn definition(&mut self, via: ViaId) -> io::Result<()> {
        let tech = self.tech;
        self.text(&["- ", tech.vias.name(via)]);
        for &LayerRect { layer, rect } in &tech.vias[via].rects {
            self.text(&[" + RECT ", tech.layers.name(layer)]);
            self.group(&[rect.lo.x, rect.lo.y])?;
            self.group(&[rect.hi.x, rect.hi.y])?;
        }
        self.text(&[" ;", self.newline]);
        Ok(())
    }

    /// Says so if a path follows another rule than the `usual` one of its net.
    fn taper(&mut self, rule: Option<RuleId>, usual: Option<RuleId>) {
        match rule {
            same if same == usual => {}
            Some(rule) => self.text(&[" TAPERRULE ", self.tech.wire_rules.name(rule)]),
            None => self.text(&[" TAPER"]),
        }
    }

    fn wire(&mut self, wire: &Wire, net: &Net) -> io::Result<()> {
        self.taper(wire.rule, net.rule);
        for (at, extension) in [wire.from, wire.to].into_iter().zip(wire.extension) {
            let values = [at.x, at.y, extension];
            self.group(if extension == wire.width / 2 { &values[..2] } else { &values })?;
        }
        Ok(())
    }

    fn via(&mut self, via: &PlacedVia) -> io::Result<()> {
        self.group(&[via.at.x, via.at.y])?;
        self.text(&[" ", self.tech.vias.name(via.via)]);
        match via.orient {
            Orient::N => Ok(()),
            turned => write!(self.out, " {turned:?}"),
        }
    }

    /// A point of the patch. Readers that follow paths, not shapes, want it on a via or wire end.
    fn anchor(&self, patch: &LayerRect, net: &Net) -> Point {
        let vias = net.wiring.vias.iter().filter(|via| {
            let via = &self.tech.vias[via.via];
            via.bottom == patch.layer || via.top == patch.layer
        });
        let wires = net.wiring.wires.iter().filter(|wire| wire.layer == patch.layer);
        let mut points = vias.map(|via| via.at).chain(wires.flat_map(|wire| [wire.from, wire.to]));
        points.find(|&point| patch.rect.contains(Rect::at(point))).unwrap_or(patch.rect.lo)
    }

    /// Lengths in brackets. Rounding one would change what was checked, so it is an error.
    fn group(&mut self, values: &[Dbu]) -> io::Result<()> {
        let unit = self.tech.def_unit;
        self.text(&[" ("]);
        for value in values {
            if value % unit != 0 {
                let microns = self.tech.microns(*value);
                return Err(io::Error::other(format!(
                    "{microns} µm is finer than the DEF's units"
                )));
            }
            self.text(&[" ", itoa::Buffer::new().format(value / unit)]);
        }
        self.text(&[" )"]);
        Ok(())
    }

    fn text(&mut self, pieces: &[&str]) {
        pieces.iter().for_each(|piece| self.out.extend_from_slice(piece.as_bytes()));
    }
}
