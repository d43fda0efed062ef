//! Rectangles as a file draws them, and the few things that are none.

use rustc_hash::FxHashMap;

use super::Result;
use super::scale::in_range;
use crate::design::{Design, LayerId, LayerRect, Margin, Owner, Shape, Slant, Terminal};
use crate::geom::polygon::Tiles;
use crate::geom::{Dbu, Point, Quad, Rect, Transform, polygon};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Drawing {
    pub rects: Vec<LayerRect>,
    pub extras: Vec<Extra>,
}

/// What a cell's lists of rectangles cannot hold: a slant, the halo of a pin, or an obstruction
/// that only stops signals. Few designs have any, so each is placed on the chip by itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extra {
    pub layer: LayerId,
    pub quad: Quad,
    pub is_slant: bool,
    pub margin: Margin,
    pub spares_supply: bool,
}

/// The generated vias that mean something else in one LEF than in an earlier one.
pub type LocalVias<'a> = FxHashMap<&'a str, Drawing>;

impl Drawing {
    /// Adds a copy of some shapes, which must stay in range.
    pub fn stamp(
        &mut self,
        rects: &[LayerRect],
        extras: &[Extra],
        transform: Transform,
        token: &str,
    ) -> Result<()> {
        for &rect in rects {
            self.rects.push(moved(rect, transform, token)?);
        }
        for extra in extras {
            moved(extra.cover(), transform, token)?;
            self.extras.push(Extra { quad: extra.quad.moved(transform), ..*extra });
        }
        Ok(())
    }

    pub fn moved(&self, transform: Transform, token: &str) -> Result<Drawing> {
        let mut moved = Drawing { rects: Vec::with_capacity(self.rects.len()), extras: Vec::new() };
        moved.stamp(&self.rects, &self.extras, transform, token).map(|()| moved)
    }

    pub fn add(&mut self, layer: LayerId, tiles: Tiles, margin: Margin) {
        self.rects.extend(tiles.rects.into_iter().map(|rect| LayerRect { layer, rect }));
        let slant = |quad| Extra { layer, quad, is_slant: true, margin, spares_supply: false };
        self.extras.extend(tiles.slants.into_iter().map(slant));
    }

    /// Its slanted edges count as those of a shape of its mean width.
    pub fn polygon(&mut self, layer: LayerId, corners: &[Point]) {
        let tiles = polygon::inside(corners);
        let quads = tiles.rects.iter().copied().map(Quad::of).chain(tiles.slants.iter().copied());
        let length = Rect::around(corners.iter().copied().map(Rect::at)).map_or(1, Rect::length);
        let width = quads.map(Quad::area).sum::<i64>() / i64::from(length.max(1));
        self.add(layer, tiles, Margin::AsWidth(width as Dbu));
    }

    /// A straight wire that reaches `beyond` its two ends.
    pub fn stroke(&mut self, layer: LayerId, [from, to]: [Point; 2], width: Dbu, beyond: [Dbu; 2]) {
        let way = to - from;
        if way.x == 0 || way.y == 0 {
            return self
                .rects
                .push(LayerRect { layer, rect: Rect::spanning(from, to).grown(width / 2) });
        }
        let along = |length: Dbu| {
            let share = f64::from(length) / f64::from(way.x).hypot(way.y.into());
            let [x, y] = [way.x, way.y].map(|part| (f64::from(part) * share).round() as Dbu);
            Point::new(x, y)
        };
        let (start, end, half) = (from - along(beyond[0]), to + along(beyond[1]), along(width / 2));
        let aside = Point::new(-half.y, half.x);
        let tiles = polygon::inside(&[start - aside, end - aside, end + aside, start + aside]);
        self.add(layer, tiles, Margin::AsWidth(width));
    }
}

impl Extra {
    pub fn upright(LayerRect { layer, rect }: LayerRect, margin: Margin) -> Extra {
        Extra { layer, quad: Quad::of(rect), is_slant: false, margin, spares_supply: false }
    }

    /// The box around it.
    pub fn cover(&self) -> LayerRect {
        LayerRect { layer: self.layer, rect: self.quad.bounds() }
    }

    /// Puts it on the chip, as part of `terminal` if it is a pin's.
    pub fn place(self, design: &mut Design, owner: Owner, terminal: Option<Terminal>) {
        let owner = match owner {
            Owner::Obstruction(cell) if self.spares_supply => Owner::SignalObstruction(cell),
            Owner::Obstacle if self.spares_supply => Owner::SignalObstacle,
            owner => owner,
        };
        let Extra { layer, quad, margin, .. } = self;
        let shape = Shape { layer, rect: quad.bounds(), owner, margin, fixed: true };
        match (self.is_slant, terminal) {
            (true, _) => design.slants.push(Slant { layer, quad, owner, margin, terminal }),
            (false, Some(_)) => design.halos.push(shape),
            (false, None) => design.obstacles.push(shape),
        }
    }
}

/// Moves a rectangle, which must stay in range.
pub fn moved(shape: LayerRect, transform: Transform, token: &str) -> Result<LayerRect> {
    let rect = transform.rect(shape.rect);
    for value in [rect.lo.x, rect.lo.y, rect.hi.x, rect.hi.y] {
        in_range(value.into(), token)?;
    }
    Ok(LayerRect { layer: shape.layer, rect })
}
