//! Spacing from line ends that count as longer than they are.

use super::Kind;
use super::layout::{Layout, Piece};
use super::reach::join_distance;
use super::violation::Report;
use crate::design::rules::EndExtension;
use crate::geom::{Dbu, Edge, Side};

pub fn check(layout: &Layout, a: &Piece, b: &Piece, report: Report) {
    for rule in &layout.layer.rules.end_extensions {
        for (line, other) in [(a, b), (b, a)] {
            for (end, extension) in ends(layout, rule, line) {
                check_end(layout, rule, [line, other], end, extension, report);
            }
        }
    }
}

/// The line ends of a piece, each with its extension.
fn ends(layout: &Layout, rule: &EndExtension, piece: &Piece) -> impl Iterator<Item = (Edge, Dbu)> {
    Side::ALL.into_iter().map(|side| side.of(piece.rect)).filter_map(|end| {
        Some((end, rule.of(end.span.length()).filter(|_| layout.is_line_end(piece.owner, end))?))
    })
}

fn check_end(
    layout: &Layout,
    rule: &EndExtension,
    [line, other]: [&Piece; 2],
    end: Edge,
    extension: Dbu,
    report: Report,
) {
    let (nose, ahead) = (end.band(0, extension), end.grown(rule.reach()).band(0, rule.reach()));
    let noses = ends(layout, rule, other).map(|(own, by)| (own.band(0, by), own.line()));
    for (shape, source) in noses.chain([(other.rect, other.rect)]) {
        let shape = if rule.facing_only { end.side.opposite().of(shape).line() } else { shape };
        let is_buried = || {
            let wall = end
                .side
                .opposite()
                .of(source)
                .over(shape.between(ahead).span(end.side.axis.other()));
            rule.facing_only && source == other.rect && layout.edges(other.owner, wall).is_empty()
        };
        let gap = end.line().between(source);
        if shape.overlaps(ahead)
            && nose.distance_squared(shape.between(ahead)) < i64::from(rule.spacing).pow(2)
            && !is_buried()
            && !(layout.added(line, end.inside()).is_empty()
                && layout.added(other, gap.grown(1)).is_empty())
            && !layout.are_joined(line, other, gap.grown(join_distance(rule.reach())))
        {
            report(Kind::EndOfLine, gap);
        }
    }
}
