//! The text of a new DEF.

use std::fmt::Display;

use crate::design::{Design, LayerRect, Tech};
use crate::geom::{Axis, Dbu, Point, Rect};

/// Writes in the units and with the layers of a design. A rectangle that is finer than those units
/// grows to fit them.
#[derive(Clone, Copy)]
pub struct DefText<'a>(pub &'a Design);

impl DefText<'_> {
    /// All that comes before the tracks.
    pub fn head(self, name: impl Display, properties: &str, die: Rect) -> String {
        let Tech { units, def_unit, .. } = self.0.tech;
        let (dialect, units, die) = (self.dialect(), units / def_unit, self.rect(die));
        format!(
            "VERSION 5.8 ;\n{dialect}DESIGN {name} ;\nUNITS DISTANCE MICRONS {units} ;\n{properties}DIEAREA {die} ;\n"
        )
    }

    /// The design's own statements on the characters in names.
    fn dialect(self) -> String {
        let lines = self.0.original.text.lines().map(str::trim);
        let head = lines.take_while(|line| !line.starts_with("DIEAREA"));
        let is_wanted = |line: &&str| {
            ["DIVIDERCHAR", "BUSBITCHARS"].iter().any(|word| line.starts_with(word))
                && line.find(';') == Some(line.len() - 1)
        };
        head.filter(is_wanted).flat_map(|line| [line, "\n"]).collect()
    }

    /// The statements for tracks that lie `at` these rising coordinates on `axis`.
    pub fn tracks(self, layer: &str, axis: Axis, mut at: &[Dbu]) -> String {
        let (unit, mut text) = (self.0.tech.def_unit, String::new());
        while let Some(&first) = at.first() {
            let step = at.get(1).map_or(unit, |second| second - first);
            let count = 1 + at.windows(2).take_while(|pair| pair[1] - pair[0] == step).count();
            let (first, step) = (first / unit, step / unit);
            text += &format!("TRACKS {axis:?} {first} DO {count} STEP {step} LAYER {layer} ;\n");
            at = &at[count..];
        }
        text
    }

    /// Where a pin with these shapes lies, as options of its statement.
    pub fn pin_shapes(self, shapes: &[LayerRect]) -> String {
        let unit = self.0.tech.def_unit;
        let middle = shapes.first().map_or(Point::default(), |shape| shape.rect.center());
        let origin = Point::new(middle.x - middle.x % unit, middle.y - middle.y % unit);
        let shape = |&LayerRect { layer, rect }: &LayerRect| {
            let rect = self.rect(rect.shifted(Point::default() - origin));
            format!(" + LAYER {} {rect}", self.0.tech.layers.name(layer))
        };
        format!("{} + FIXED {} N", String::from_iter(shapes.iter().map(shape)), self.point(origin))
    }

    pub fn rect(self, Rect { lo, hi }: Rect) -> String {
        let more = self.0.tech.def_unit - 1;
        format!("{} {}", self.point(lo), self.point(hi + Point::new(more, more)))
    }

    pub fn point(self, at: Point) -> String {
        let [x, y] = [at.x, at.y].map(|at| at.div_euclid(self.0.tech.def_unit));
        format!("( {x} {y} )")
    }

    pub fn size(self, size: Dbu) -> Dbu {
        (size + self.0.tech.def_unit - 1) / self.0.tech.def_unit
    }
}

/// A section of `statements`, which lack their `-` and `;`. Nothing if there are none.
pub fn section(keyword: &str, statements: impl IntoIterator<Item = String>) -> String {
    let (mut count, mut body) = (0, String::new());
    for statement in statements {
        body.extend(["- ", &statement, " ;\n"]);
        count += 1;
    }
    match count {
        0 => body,
        _ => format!("{keyword} {count} ;\n{body}END {keyword}\n"),
    }
}
