//! How far metal must reach beyond a cut.

use super::Size;
use crate::geom::{Axis, Dbu, Rect, Side};

/// The cuts, and the metal, that a rule is about. What is absent matches all.
#[derive(Clone, Copy, Debug)]
pub struct Cuts {
    pub class: Option<Size>,
    /// Whether it is the metal above the cut.
    pub above: Option<bool>,
}

impl Cuts {
    pub fn include(self, cut: Rect, above: bool) -> bool {
        self.class.is_none_or(|class| class == Size::of(cut))
            && self.above.is_none_or(|own| own == above)
    }
}

/// One legal way to enclose a cut. Of the ways for the widest metal that is there, one must hold.
#[derive(Clone, Copy, Debug)]
pub struct Enclosure {
    pub cuts: Cuts,
    /// The overhang on two opposite sides, and that on the other two.
    pub overhangs: [Dbu; 2],
    pub form: Overhangs,
    pub min_width: Dbu,
    /// Another cut at no more than this distance waives the rule.
    pub except_extra_cut: Option<Dbu>,
    /// The least length of the metal.
    pub min_length: Dbu,
}

/// Where the first overhang of an `Enclosure` lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overhangs {
    EitherWay,
    Horizontal,
    /// At the short edges of the cut.
    AtEnds,
    /// Towards a line end narrower than `width`, without which the rule does not apply.
    /// If `only`, no other form will do there.
    AtLineEnd {
        width: Dbu,
        only: bool,
    },
}

/// The overhang towards any line end narrower than `width`.
#[derive(Clone, Copy, Debug)]
pub struct EndEnclosure {
    pub cuts: Cuts,
    pub width: Dbu,
    pub overhang: Dbu,
    /// A lesser overhang that is legal too.
    pub exact: Option<Dbu>,
}

impl Enclosure {
    /// Rules of a higher rank set aside the others.
    pub fn rank(&self) -> (bool, Dbu) {
        (matches!(self.form, Overhangs::AtLineEnd { only: true, .. }), self.min_width)
    }

    /// Whether the first overhang can lie along `axis`.
    pub fn lies(&self, axis: Axis, cut: Rect, metal: &[Rect]) -> bool {
        match self.form {
            Overhangs::EitherWay => true,
            Overhangs::Horizontal => axis == Axis::X,
            Overhangs::AtEnds => cut.size(axis) == cut.length(),
            Overhangs::AtLineEnd { width, .. } => line_ends(cut, metal, width)
                .any(|(along, distance)| along == axis && distance <= width.max(self.overhangs[0])),
        }
    }

    pub fn holds(&self, axis: Axis, cut: Rect, metal: &[Rect]) -> bool {
        let [along, across] = self.overhangs;
        let needed =
            Rect::on(axis, cut.span(axis).grown(along), cut.span(axis.other()).grown(across));
        metal.iter().any(|rect| rect.contains(needed) && rect.length() >= self.min_length)
    }
}

impl EndEnclosure {
    pub fn holds(&self, cut: Rect, metal: &[Rect]) -> bool {
        line_ends(cut, metal, self.width)
            .all(|(_, distance)| distance >= self.overhang || Some(distance) == self.exact)
    }
}

/// The ends of the lines over `cut` that are narrower than `width`, each with its axis and distance.
fn line_ends(cut: Rect, metal: &[Rect], width: Dbu) -> impl Iterator<Item = (Axis, Dbu)> {
    let lines = metal.iter().filter(move |rect| rect.contains(cut));
    let ends = lines.flat_map(|line| Side::ALL.map(|side| side.of(*line))).filter(move |end| {
        let rim = end.line().grown(1);
        let mut around = metal.iter().filter(|rect| rect.overlaps(rim));
        end.span.length() < width && around.all(|rect| end.inside().contains(rect.between(rim)))
    });
    ends.map(move |end| (end.side.axis, (end.at - end.side.of(cut).at).abs()))
}
