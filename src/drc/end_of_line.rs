//! Spacing ahead of the end of a narrow line.

use super::Kind;
use super::layout::{Layout, Piece};
use super::reach::join_distance;
use super::stack::Stack;
use super::violation::Report;
use crate::design::rules::{EnclosedCut, EndOfLine, LineLength, ParallelEdge};
use crate::geom::{Axis, Edge, Side};

pub fn check(layout: &Layout, stack: &Stack, a: &Piece, b: &Piece, report: Report) {
    for rule in &layout.layer.rules.end_of_line {
        for axis in Axis::BOTH {
            let (ahead, aside) = (a.rect.gap(b.rect, axis), a.rect.gap(b.rect, axis.other()));
            if ahead <= 0 || ahead >= rule.ahead() || aside >= rule.aside() {
                continue;
            }
            for (line, other) in [(a, b), (b, a)] {
                if line.rect.size(axis.other()) < rule.width {
                    check_end(layout, stack, rule, [line, other], axis, report);
                }
            }
        }
    }
}

/// Checks the side of `line` that faces `other`, which is near enough to matter.
fn check_end(
    layout: &Layout,
    stack: &Stack,
    rule: &EndOfLine,
    [line, other]: [&Piece; 2],
    axis: Axis,
    report: Report,
) {
    let end = Side::facing(line.rect, other.rect, axis).of(line.rect);
    let wall = end.side.opposite().of(other.rect);
    let has_neighbours = |parallel| has_parallel_edges(layout, rule, parallel, end);
    if !layout.is_line_end(line.owner, end) {
        return;
    }
    let is_near = is_too_near(layout, rule, end, other, wall);
    let short_run = rule.short_run.filter(|(spacing, _)| (end.at - wall.at).abs() < *spacing);
    if !is_near && short_run.is_none()
        || !rule.parallel_edge.is_none_or(has_neighbours)
        || !rule.length.is_none_or(|length| has_length(layout, length, line, end))
    {
        return;
    }
    for edge in layout.edges(other.owner, wall.over(end.span.grown(rule.aside()))) {
        let gap = end.line().between(edge.line());
        let is_movable = |piece, edge: Edge| !layout.added(piece, edge.inside()).is_empty();
        let run = -edge.span.gap(end.span);
        if edge.span.gap(wall.span) < 0
            && (is_near || short_run.is_some_and(|(_, most)| (1..=most).contains(&run)))
            && rule.cut.is_none_or(|cut| has_cut(layout, stack, cut, end, edge))
            && (is_movable(line, end) || is_movable(other, edge))
            && layout.is_open(gap, axis)
            && !layout.are_joined(line, other, gap.grown(join_distance(rule.spacing)))
        {
            report(Kind::EndOfLine, gap);
        }
    }
}

/// An end-to-end spacing replaces the plain one, and holds between ends that face each other.
fn is_too_near(layout: &Layout, rule: &EndOfLine, end: Edge, other: &Piece, wall: Edge) -> bool {
    let (distance, aside) = ((end.at - wall.at).abs(), end.span.gap(wall.span));
    let is_wrong_way = end.side.axis != layout.layer.direction;
    let is_end = || wall.span.length() < rule.width && layout.is_line_end(other.owner, wall);
    if rule.pairs_ends() && is_end() {
        distance < rule.end_to_end && aside < 2 * rule.end_extension[usize::from(is_wrong_way)]
    } else {
        distance < if is_wrong_way { rule.wrong_way } else { rule.spacing } && aside < rule.within
    }
}

/// Whether the line ends with a cut that is too near to the `edge` ahead.
fn has_cut(layout: &Layout, stack: &Stack, rule: EnclosedCut, end: Edge, edge: Edge) -> bool {
    let tip = end.band(rule.depth, 0);
    let sides =
        [false, true].into_iter().filter(|&above| rule.above.is_none_or(|own| own == above));
    let layers = sides.flat_map(|above| stack.tech().cuts_on(layout.id, above));
    let fronts =
        layers.flat_map(|layer| stack.shapes(layer, tip)).map(|cut| end.side.of(cut.rect).line());
    let mut are_near = fronts
        .filter(|front| front.touches(tip))
        .map(|front| front.distance_squared(edge.line()) < i64::from(rule.spacing).pow(2))
        .peekable();
    are_near.peek().is_some()
        && if rule.all { are_near.all(|it| it) } else { are_near.any(|it| it) }
}

fn has_parallel_edges(layout: &Layout, rule: &EndOfLine, beside: ParallelEdge, end: Edge) -> bool {
    let tip = end.band(beside.within, rule.within);
    let own = if beside.subtract_width { end.span.length() } else { 0 };
    let spacing = (beside.spacing - own).max(0);
    let has_edge_on = |high| {
        let flank = Side { axis: end.side.axis.other(), high }.of(tip);
        let area = flank.band(0, spacing);
        layout.touching(area).iter().any(|piece| {
            let wall = flank.side.opposite().of(piece.rect).over(flank.span);
            wall.inside().overlaps(area) && !layout.edges(piece.owner, wall).is_empty()
        })
    };
    if beside.two_edges {
        has_edge_on(false) && has_edge_on(true)
    } else {
        has_edge_on(false) || has_edge_on(true)
    }
}

fn has_length(layout: &Layout, length: LineLength, line: &Piece, end: Edge) -> bool {
    let tip = end.band(length.limit() + 1, 0);
    length.holds([false, true].map(|high| {
        let flank = Side { axis: end.side.axis.other(), high }.of(tip);
        let mut edges = layout.edges(line.owner, flank).into_iter();
        edges.find(|edge| edge.span.contains(end.at)).map_or(0, |edge| edge.span.length())
    }))
}
