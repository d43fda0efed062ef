//! From the paths of a DEF net to wires, vias and patches.

use ripup_parsers::def::{self, Step, Taper};
use ripup_parsers::{Decimal, Figure, ParseError};

use super::Result;
use super::catalog::Catalog;
use super::draw::{orient, unsupported};
use super::drawing::{Drawing, Extra};
use super::scale::in_range;
use crate::design::{Layer, LayerId, LayerKind, LayerRect, Net, PlacedVia, RuleId, Wire, Wiring};
use crate::geom::{Axis, Dbu, Orient, Point, Transform};

/// Reads a net's rule and wiring, but not its terminals. Slanted edges come by themselves.
pub fn read(catalog: &Catalog, syntax: &def::Net, special: bool) -> Result<(Net, Vec<Extra>)> {
    let rule = syntax.rule.map_or(Ok(None), |rule| catalog.rule(rule))?;
    let sheet = |is_fixed| Sheet {
        catalog,
        is_fixed,
        wiring: Wiring::default(),
        loose: Drawing::default(),
    };
    let (mut movable, mut fixed) = (sheet(false), sheet(true));
    for wiring in &syntax.wiring {
        let rule = wiring.rule.map_or(Ok(rule), |rule| catalog.rule(rule))?;
        let into = if special || wiring.fixed { &mut fixed } else { &mut movable };
        for path in &wiring.paths {
            Pen::new(catalog, syntax.name, path, rule)?.follow(&path.steps, into)?;
        }
    }
    syntax.shapes.iter().try_for_each(|shape| fixed.draw(shape))?;
    let (mut net, mut extras) = (Net { special, rule, ..Net::default() }, Vec::new());
    net.wiring = movable.finish(&mut extras);
    *(if special { &mut net.special_wiring } else { &mut net.fixed }) = fixed.finish(&mut extras);
    Ok((net, extras))
}

/// Wiring while it is being read.
struct Sheet<'a> {
    catalog: &'a Catalog<'a>,
    is_fixed: bool,
    wiring: Wiring,
    /// What is neither wire nor via.
    loose: Drawing,
}

impl Sheet<'_> {
    fn draw(&mut self, shape: &ripup_parsers::Shape) -> Result<()> {
        let scale = self.catalog.def;
        if let Figure::Via(at, turn) = shape.figure {
            return self.place(shape.name, scale.point(at)?, orient(turn), None);
        }
        let Drawing { rects, extras } =
            self.catalog.pencil(scale).metal(std::slice::from_ref(shape))?;
        self.loose.stamp(&rects, &extras, Transform::default(), shape.name)
    }

    fn place(&mut self, name: &str, at: Point, orient: Orient, rule: Option<RuleId>) -> Result<()> {
        let at = Point::new(in_range(at.x.into(), name)?, in_range(at.y.into(), name)?);
        let via = self.catalog.via(name)?.0;
        if let Some(pad) = self.catalog.pads.get(name).filter(|_| self.is_fixed || via.is_none()) {
            let place = Transform { orient, shift: at };
            return self.loose.stamp(&pad.rects, &pad.extras, place, name);
        }
        let rule = self.catalog.tech.hard(rule);
        self.wiring.vias.extend(via.map(|via| PlacedVia { via, at, orient, rule }));
        Ok(())
    }

    fn finish(mut self, extras: &mut Vec<Extra>) -> Wiring {
        extras.append(&mut self.loose.extras);
        Wiring { patches: self.loose.rects, ..self.wiring }
    }
}

/// The state of a path as it is followed.
struct Pen<'a> {
    catalog: &'a Catalog<'a>,
    net: &'a str,
    /// None on a layer that routing does not use.
    layer: Option<LayerId>,
    rule: Option<RuleId>,
    special_width: Option<Dbu>,
    at: Point,
    /// The extension at `at`, if the path states one.
    extension: Option<Dbu>,
    came_by: Arrival,
}

#[derive(Clone, Copy, PartialEq)]
enum Arrival {
    Nothing,
    Jump,
    Via,
    Slant,
    Wire { horizontal: bool },
}

impl<'a> Pen<'a> {
    fn new(
        catalog: &'a Catalog,
        net: &'a str,
        path: &def::Path,
        rule: Option<RuleId>,
    ) -> Result<Pen<'a>> {
        let rule = match path.taper {
            None => rule,
            Some(Taper::Rule(name)) => catalog.rule(name)?,
            Some(_) => None,
        };
        Ok(Pen {
            catalog,
            net,
            layer: catalog.layer(path.layer)?,
            rule,
            special_width: path.width.map(|width| catalog.def.size(width)).transpose()?,
            at: Point::default(),
            extension: None,
            came_by: Arrival::Nothing,
        })
    }

    fn follow(mut self, steps: &[Step], into: &mut Sheet) -> Result<()> {
        let scale = self.catalog.def;
        for step in steps {
            match step {
                Step::Point(to, extension) => {
                    let extension = extension.map(|length| scale.size(length)).transpose()?;
                    let end = scale.point(*to)?;
                    self.came_by = self.run(end, extension, to.x, into)?;
                    (self.at, self.extension) = (end, extension);
                }
                Step::Virtual(to) => {
                    (self.at, self.extension) = (scale.point(*to)?, None);
                    self.came_by = Arrival::Jump;
                }
                Step::Rect(a, b) => {
                    let rect = scale.rect(*a, *b)?.shifted(self.at);
                    into.loose.rects.extend(self.layer.map(|layer| LayerRect { layer, rect }));
                }
                Step::Via(name, turn, repeat) => {
                    let pieces = self.cross(name)?;
                    let array =
                        repeat.as_ref().map(|repeat| self.catalog.copies(repeat, scale, pieces));
                    for &shift in array.transpose()?.as_deref().unwrap_or(&[Point::default()]) {
                        into.place(name, self.at + shift, orient(*turn), self.rule)?;
                    }
                }
                _ => return Err(unsupported(self.net)),
            }
        }
        Ok(())
    }

    /// Goes on from the other side of a via, and says how many shapes it is kept as.
    fn cross(&mut self, name: &str) -> Result<usize> {
        let (via, rects) = self.catalog.via(name)?;
        let is_pad = |&layer: &LayerId| self.catalog.tech.layers[layer].kind != LayerKind::Cut;
        let pads = || rects.iter().map(|shape| shape.layer).filter(is_pad);
        // A via with one pad leads to a layer that routing does not use.
        self.layer = match (pads().min(), pads().max()) {
            (bottom, top) if bottom == top => bottom.filter(|_| self.layer != bottom),
            (bottom, top) if self.layer == bottom => top,
            (bottom, _) => bottom,
        };
        (self.extension, self.came_by) = (None, Arrival::Via);
        Ok(if via.is_some() { 1 } else { rects.len() })
    }

    /// Draws the wire to the next point, if there is one to draw.
    fn run(
        &self,
        to: Point,
        extension: Option<Dbu>,
        token: Decimal,
        into: &mut Sheet,
    ) -> Result<Arrival> {
        let from = self.at;
        let Some(layer) = self.layer.filter(|_| self.came_by != Arrival::Nothing) else {
            return Ok(Arrival::Jump);
        };
        let tech = &self.catalog.tech;
        let width = self.special_width.unwrap_or_else(|| tech.wire_width(layer, self.rule));
        // A point repeated after a via only states the extension on the new layer.
        if width == 0 || (from == to && self.came_by == Arrival::Via) {
            return Ok(Arrival::Jump);
        }
        if from.x != to.x && from.y != to.y {
            let before = self.slant_start(width, token)?;
            into.loose.stroke(layer, [from, to], width, [before, extension.unwrap_or(0)]);
            return Ok(Arrival::Slant);
        }
        // Special wires end flush, but their bends are filled.
        let horizontal = from.y == to.y;
        let usual = if self.special_width.is_some() { 0 } else { width / 2 };
        let bends = from != to && self.came_by == Arrival::Wire { horizontal: !horizontal };
        let before = self.extension.unwrap_or(match self.came_by {
            Arrival::Slant => mitre(width),
            _ if bends => width / 2,
            _ => usual,
        });
        let extension = [before, extension.unwrap_or(usual)];
        if from == to && extension == [0, 0] {
            return Ok(self.came_by);
        }
        // DEF draws a regular wire across the preferred direction as wide as its layer asks.
        let Layer { direction, rules, .. } = &tech.layers[layer];
        let is_widened =
            self.special_width.is_none() && from != to && horizontal != (*direction == Axis::X);
        let listed = rules.widths.wrong_way.iter().find(|&&listed| is_widened && listed >= width);
        let width = listed.copied().unwrap_or(width);
        into.wiring.wires.push(Wire { layer, from, to, width, extension, rule: self.rule });
        Ok(Arrival::Wire { horizontal })
    }

    /// How far a slanted wire reaches back: it fills its bend, whose other wire ends flush.
    fn slant_start(&self, width: Dbu, token: Decimal) -> Result<Dbu> {
        if self.special_width.is_none() {
            let cause = format!("net `{}` has a diagonal wire", self.net);
            let remedy = "make it horizontal and vertical, or remove the net's wiring";
            return Err(ParseError::at(token.text(), cause, remedy));
        }
        let bends = matches!(self.came_by, Arrival::Wire { .. } | Arrival::Slant);
        Ok(self.extension.unwrap_or(if bends { mitre(width) } else { 0 }))
    }
}

/// How far a wire must reach back to fill a bend of 45 degrees: half its width times tan 22.5°.
fn mitre(width: Dbu) -> Dbu {
    (f64::from(width) * 0.2071) as Dbu
}
