//! The box around the end of a narrow line, which other polygons or their corners must avoid.

use smallvec::SmallVec;

use super::Kind;
use super::layout::{Layout, Piece};
use super::reach::join_distance;
use super::violation::Report;
use crate::design::rules::Keepout;
use crate::geom::{Edge, Point, Rect, Side};

pub fn check(layout: &Layout, a: &Piece, b: &Piece, report: Report) {
    let applies = |_: &&Keepout| a.has_outline_rules() && b.has_outline_rules();
    for rule in layout.layer.rules.keepouts.iter().filter(applies) {
        for (line, other) in [(a, b), (b, a)] {
            for end in Side::ALL.map(|side| side.of(line.rect)) {
                if end.span.length() < rule.width
                    && rule.area(end).overlaps(other.rect)
                    && layout.is_line_end(line.owner, end)
                {
                    check_end(layout, rule, line, end, other, report);
                }
            }
        }
    }
}

fn check_end(
    layout: &Layout,
    rule: &Keepout,
    line: &Piece,
    end: Edge,
    other: &Piece,
    report: Report,
) {
    let area = rule.area(end);
    let is_movable = !layout.added(line, end.inside()).is_empty();
    let binds = |shape: Rect| !rule.exemptions(end).any(|strip| strip.overlaps(shape));
    let mut intruders: SmallVec<[Rect; 4]> = match rule.corners_only {
        true => corners(layout, other, area).into_iter().filter(|&at| binds(at)).collect(),
        false => whole_part(layout, other, area, binds).into_iter().collect(),
    };
    let margin = rule.corners_only.into();
    intruders.retain(|at| is_movable || !layout.added(other, at.grown(margin)).is_empty());
    for gap in intruders.iter().map(|intruder| end.line().between(*intruder)) {
        if !layout.are_joined(line, other, gap.grown(join_distance(rule.reach()))) {
            report(Kind::EndOfLineKeepout, gap);
        }
    }
}

/// The part of `piece` in `area` if the rule `binds` it, unless a larger such part holds it. Only metal far away
/// would tell the two apart, and a window may not see that.
fn whole_part(
    layout: &Layout,
    piece: &Piece,
    area: Rect,
    binds: impl Fn(Rect) -> bool,
) -> Option<Rect> {
    let part = area.between(piece.rect);
    let is_outdone = layout.touching(part).iter().any(|rival| {
        (rival.owner, rival.margin) == (piece.owner, piece.margin)
            && binds(rival.rect)
            && rival.rect.contains(part)
            && area.between(rival.rect) != part
    });
    (binds(piece.rect) && !is_outdone).then_some(part)
}

/// The convex and concave corners of the polygon that lie on `piece`, strictly inside `area`.
fn corners(layout: &Layout, piece: &Piece, area: Rect) -> SmallVec<[Rect; 4]> {
    let metal: SmallVec<[Rect; 4]> = layout.metal(piece.owner, area).collect();
    let is_corner = |at: &Point| {
        let quadrants = corners_of(Rect::at(*at).grown(1)).map(|far| Rect::spanning(*at, far));
        let filled = quadrants.iter().filter(|square| metal.iter().any(|m| m.contains(**square)));
        Rect::at(*at).overlaps(area) && filled.count() % 2 == 1
    };
    let shared = metal.iter().filter_map(|rect| rect.intersection(piece.rect));
    shared.flat_map(corners_of).filter(is_corner).map(Rect::at).collect()
}

fn corners_of(Rect { lo, hi }: Rect) -> [Point; 4] {
    [lo, Point::new(hi.x, lo.y), hi, Point::new(lo.x, hi.y)]
}
