//! Spacing between convex corners that face each other diagonally, and in concave ones.

use super::Kind;
use super::layout::{Layout, Piece};
use super::violation::Report;
use crate::design::Owner;
use crate::geom::{Axis, Dbu, Edge, Point, Rect, Side};

pub fn check(layout: &Layout, a: &Piece, b: &Piece, report: Report) {
    let (x, y) = (a.rect.gap(b.rect, Axis::X), a.rect.gap(b.rect, Axis::Y));
    if x < 0 || y < 0 {
        return;
    }
    let gap = a.rect.between(b.rect);
    for rule in &layout.layer.rules.corners {
        let is_bound = |piece, other: &Piece| {
            let corner = Corner::facing(piece, other.rect);
            corner.is_convex(layout) && !corner.ends_line(layout, rule.except_end_of_line)
        };
        let spacing = rule.required(a.rect.width().max(b.rect.width()));
        if x.max(y) < spacing
            && !(rule.is_euclidean && a.rect.distance_squared(b.rect) >= i64::from(spacing).pow(2))
            && is_bound(a, b)
            && is_bound(b, a)
            && layout.blame([a, b], gap).next().is_some()
        {
            report(Kind::CornerSpacing, gap);
        }
    }
}

/// Checks the squares in the concave corners that `piece` forms with the pieces that cross it.
pub fn check_concave(layout: &Layout, piece: &Piece, report: &mut impl FnMut(Kind, Rect, Owner)) {
    let crossing = layout.touching(piece.rect).into_iter().filter(|it| it.owner == piece.owner);
    for other in crossing.filter(|it| it.has_outline_rules()) {
        // The piece has the corner's level edge, and the other its upright one.
        for (right, top) in [(false, false), (true, false), (false, true), (true, true)] {
            let sides = [Side { axis: Axis::X, high: right }, Side { axis: Axis::Y, high: top }];
            let at = Point::new(sides[0].of(other.rect).at, sides[1].of(piece.rect).at);
            let square = |size: Dbu| {
                let [x, y] = [right, top].map(|high| if high { size } else { -size });
                Rect::spanning(at, at + Point::new(x, y))
            };
            let has_edges = |length: Dbu| {
                let edges =
                    sides.map(|side| Edge { side, ..side.opposite().of(square(length + 1)) });
                edges.iter().all(|&edge| layout.edges(piece.owner, edge)[..] == [edge])
            };
            let all = layout.layer.rules.inner_corners.iter();
            let rules = all.filter(|_| Rect::at(at).touches(piece.rect.between(other.rect)));
            for rule in rules.filter(|rule| has_edges(rule.least_edge)) {
                let area = square(rule.required(piece.rect.width().max(other.rect.width())));
                check_square(layout, [piece, other], at, area, report);
            }
        }
    }
}

fn check_square(
    layout: &Layout,
    own: [&Piece; 2],
    corner: Point,
    area: Rect,
    report: &mut impl FnMut(Kind, Rect, Owner),
) {
    for intruder in layout.touching(area).into_iter().filter(|it| it.rect.overlaps(area)) {
        let gap = Rect::at(corner).between(intruder.rect);
        if intruder.has_outline_rules()
            && layout.blame(own, gap).chain(layout.blame([intruder; 2], gap)).next().is_some()
            && !layout.are_joined(own[0], intruder, area.grown(area.length()))
        {
            report(Kind::CornerSpacing, gap, intruder.owner);
        }
    }
}

struct Corner<'a> {
    piece: &'a Piece,
    sides: [Side; 2],
    at: Rect,
}

impl<'a> Corner<'a> {
    fn facing(piece: &'a Piece, other: Rect) -> Self {
        let sides = Axis::BOTH.map(|axis| Side::facing(piece.rect, other, axis));
        let [x, y] = sides.map(|side| side.of(piece.rect).at);
        Corner { piece, sides, at: Rect::at(Point::new(x, y)) }
    }

    fn is_convex(&self, layout: &Layout) -> bool {
        let mut around = layout.metal(self.piece.owner, self.at.grown(1));
        around.all(|metal| self.piece.rect.contains(metal))
    }

    /// Whether one of its edges is the end of a line narrower than `width`.
    fn ends_line(&self, layout: &Layout, width: Dbu) -> bool {
        let owner = self.piece.owner;
        self.sides.iter().any(|side| {
            layout.edges(owner, side.of(self.at).grown(width.max(1))).into_iter().any(|edge| {
                edge.line().touches(self.at)
                    && edge.span.length() < width
                    && layout.is_line_end(owner, edge)
            })
        })
    }
}
