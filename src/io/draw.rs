//! From the shapes of LEF and DEF to rectangles, and to the few things that are none.

use ripup_parsers::{self as syntax, Clearance, Figure, Orientation, ParseError};

use super::Result;
use super::catalog::Catalog;
use super::drawing::{Drawing, Extra, LocalVias};
use super::scale::Scale;
use crate::design::{LayerId, LayerKind, LayerRect, Margin};
use crate::geom::{Dbu, Orient, Transform};

type Obstacles = Vec<(LayerRect, Margin)>;

/// Draws the shapes of one file.
#[derive(Clone, Copy)]
pub struct Pencil<'a> {
    pub catalog: &'a Catalog<'a>,
    pub scale: Scale,
    pub local_vias: Option<&'a LocalVias<'a>>,
}

impl Catalog<'_> {
    pub fn pencil(&self, scale: Scale) -> Pencil<'_> {
        Pencil { catalog: self, scale, local_vias: None }
    }
}

impl Pencil<'_> {
    /// Draws pins, fills, vias or special wiring.
    pub fn metal(self, shapes: &[syntax::Shape]) -> Result<Drawing> {
        let mut all = Drawing { rects: Vec::with_capacity(shapes.len()), extras: Vec::new() };
        for shape in shapes {
            let (rects, extras) = (all.rects.len(), all.extras.len());
            self.draw(shape, &mut all)?;
            let Some(margin) = self.margin(shape, Margin::AtLeast)? else { continue };
            all.extras[extras..].iter_mut().for_each(|slant| slant.margin = margin);
            all.extras.extend(all.rects[rects..].iter().map(|&it| Extra::upright(it, margin)));
        }
        Ok(all)
    }

    /// Draws obstructions or blockages, each with the spacing that it asks for.
    pub fn obstacles(self, shapes: &[syntax::Shape]) -> Result<(Obstacles, Vec<Extra>)> {
        let (mut rects, mut extras, mut drawing) = (Vec::new(), Vec::new(), Drawing::default());
        for shape in shapes {
            let (own, spares_supply) = (self.margin(shape, Margin::Exactly)?, shape.spares_supply);
            let margin = |layer| own.or_else(|| self.usual_margin(layer));
            self.draw(shape, &mut drawing)?;
            for rect in drawing.rects.drain(..) {
                let margin = margin(rect.layer).unwrap_or_default();
                match spares_supply {
                    true => extras.push(Extra { spares_supply, ..Extra::upright(rect, margin) }),
                    false => rects.push((rect, margin)),
                }
            }
            extras.extend(drawing.extras.drain(..).map(|slant| Extra {
                margin: margin(slant.layer).unwrap_or(slant.margin),
                spares_supply,
                ..slant
            }));
        }
        Ok((rects, extras))
    }

    fn margin(self, shape: &syntax::Shape, spacing: fn(Dbu) -> Margin) -> Result<Option<Margin>> {
        Ok(match shape.clearance {
            Some(Clearance::Spacing(gap)) => Some(spacing(self.scale.size(gap)?)),
            Some(Clearance::DesignRuleWidth(it)) => Some(Margin::AsWidth(self.scale.size(it)?)),
            _ => None,
        })
    }

    fn usual_margin(self, layer: LayerId) -> Option<Margin> {
        let layer = &self.catalog.tech.layers[layer];
        let is_least = layer.kind != LayerKind::Cut && self.catalog.use_min_spacing;
        is_least.then_some(Margin::AsWidth(layer.width))
    }

    fn draw(self, shape: &syntax::Shape, into: &mut Drawing) -> Result<()> {
        let Some(repeat) = &shape.repeat else { return self.draw_one(shape, into) };
        let mut one = Drawing::default();
        self.draw_one(shape, &mut one)?;
        let copies = self.catalog.copies(repeat, self.scale, one.rects.len() + one.extras.len())?;
        let mut copies = copies.into_iter().map(|shift| Transform { orient: Orient::N, shift });
        copies.try_for_each(|copy| into.stamp(&one.rects, &one.extras, copy, shape.name))
    }

    fn draw_one(self, shape: &syntax::Shape, into: &mut Drawing) -> Result<()> {
        let (Pencil { catalog, scale, .. }, name) = (self, shape.name);
        if let Figure::Via(at, turn) = shape.figure {
            let transform = Transform { orient: orient(turn), shift: scale.point(at)? };
            return match self.local_vias.and_then(|vias| vias.get(name)).or(catalog.pads.get(name))
            {
                Some(exact) => into.stamp(&exact.rects, &exact.extras, transform, name),
                None => into.stamp(catalog.via(name)?.1, &[], transform, name),
            };
        }
        let Some(layer) = catalog.layer(name)? else { return Ok(()) };
        match &shape.figure {
            Figure::Rect(a, b) => into.rects.push(LayerRect { layer, rect: scale.rect(*a, *b)? }),
            Figure::Polygon(corners) => into.polygon(layer, &scale.points(corners)?),
            Figure::Path(points, width) => {
                let usual = catalog.tech.layers[layer].width;
                let (width, points) =
                    (width.map_or(Ok(usual), |width| scale.size(width))?, scale.points(points)?);
                for index in usize::from(points.len() > 1)..points.len() {
                    into.stroke(
                        layer,
                        [points[index.saturating_sub(1)], points[index]],
                        width,
                        [width / 2; 2],
                    );
                }
            }
            _ => return Err(unsupported(name)),
        }
        Ok(())
    }
}

pub fn orient(orientation: Orientation) -> Orient {
    match orientation {
        Orientation::N => Orient::N,
        Orientation::W => Orient::W,
        Orientation::S => Orient::S,
        Orientation::E => Orient::E,
        Orientation::FN => Orient::FN,
        Orientation::FW => Orient::FW,
        Orientation::FS => Orient::FS,
        Orientation::FE => Orient::FE,
    }
}

/// For syntax that a newer parser knows and this reader does not.
pub fn unsupported(token: &str) -> ParseError {
    let cause = format!("the geometry at `{token}` is not supported");
    ParseError::at(token, cause, "draw it with rectangles")
}
