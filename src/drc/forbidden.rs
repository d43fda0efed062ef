//! Ranges of distance at which two wires may not lie side by side.

use super::Kind;
use super::layout::{Layout, Piece};
use super::polygon::{Rects, subtract};
use super::violation::Report;
use crate::design::Owner;
use crate::design::rules::ForbiddenSpacing;
use crate::geom::{Axis, Dbu, Rect, Side, Span};

/// Checks two pieces of metal that do not touch, whatever lies between them.
pub fn check_pair(layout: &Layout, a: &Piece, b: &Piece, report: Report) {
    let (along, across) = (layout.layer.direction, layout.layer.direction.other());
    for rule in &layout.layer.rules.two_wires {
        let (gap, run) = (a.rect.between(b.rect), -a.rect.gap(b.rect, along));
        if !rule.distances.contains(a.rect.gap(b.rect, across))
            || !rule.binds([a, b].map(|piece| piece.rect.width()), run)
        {
            continue;
        }
        // Only where both sides of the gap are edges, and not the inside of a polygon.
        let edges = |own: &Piece, other: &Piece| {
            let side = Side::facing(own.rect, other.rect, across).of(own.rect);
            layout.edges(own.owner, side.over(gap.span(along).grown((run <= 0).into())))
        };
        let theirs = edges(b, a);
        for (first, second) in
            edges(a, b).iter().flat_map(|it| theirs.iter().map(move |other| (it, other)))
        {
            if run <= 0 || first.span.gap(second.span) < 0 {
                let gap = first.line().between(second.line());
                layout
                    .blamed([a, b], gap, across)
                    .for_each(|part| report(Kind::ForbiddenSpacing, part));
            }
        }
    }
}

/// Checks a narrow wire against the wires beyond its neighbours.
pub fn check_wire(layout: &Layout, wire: &Piece, report: &mut impl FnMut(Kind, Rect, Owner)) {
    let along = axis_of(wire.rect).unwrap_or(layout.layer.direction);
    let rules = layout.layer.rules.forbidden.iter();
    for rule in rules.filter(|rule| wire.rect.width() < rule.width && wire.has_outline_rules()) {
        let is_forbidden = |far: &&Piece| {
            axis_of(far.rect).is_none_or(|axis| axis == along)
                && -wire.rect.gap(far.rect, along) > rule.run.max(0)
                && rule.distances.contains(wire.rect.gap(far.rect, along.other()))
        };
        for far in
            layout.touching(wire.rect.grown(rule.distances.hi)).into_iter().filter(is_forbidden)
        {
            for (stretch, owner) in screened(layout, [wire, far], along) {
                flanked(layout, rule, wire, stretch, along)
                    .into_iter()
                    .for_each(|it| report(Kind::ForbiddenSpacing, it, owner));
            }
        }
    }
}

/// The axis along which a rectangle is longer, unless it is square.
fn axis_of(rect: Rect) -> Option<Axis> {
    Axis::BOTH.into_iter().find(|&axis| rect.size(axis) > rect.size(axis.other()))
}

/// The stretches of the gap between two wires in which a third lies, and one of them is movable.
/// Each comes with the owner of the second wire, or of the third if only that could move.
fn screened(layout: &Layout, [a, b]: [&Piece; 2], along: Axis) -> Vec<(Rect, Owner)> {
    let (gap, mut stretches) = (a.rect.between(b.rect), Vec::new());
    for third in layout.touching(gap) {
        if third.rect.overlaps(gap) && !third.rect.touches(a.rect) && !third.rect.touches(b.rect) {
            let part =
                Rect::on(along, gap.between(third.rect).span(along), gap.span(along.other()));
            let blamed = |pair| layout.blamed(pair, part, along.other());
            let own: Rects = blamed([a, b]).collect();
            let rest = blamed([third; 2]).flat_map(|rect| subtract(rect, own.iter().copied()));
            stretches.extend(
                rest.map(|rect| (rect, third.owner)).chain(own.iter().map(|&rect| (rect, b.owner))),
            );
        }
    }
    stretches
}

/// The parts of `stretch` near which the wire has the neighbours that the rule asks for.
fn flanked(
    layout: &Layout,
    rule: &ForbiddenSpacing,
    wire: &Piece,
    stretch: Rect,
    along: Axis,
) -> Vec<Rect> {
    let Some(within) = rule.flanked else { return vec![stretch] };
    let spans = |high: bool| {
        let strip = Side { axis: along.other(), high }.of(wire.rect).band(0, within);
        let others = layout.touching(strip).into_iter().filter(|it| !std::ptr::eq(*it, wire));
        others.map(move |it| strip.between(it.rect).span(along).grown(rule.flank_reach()))
    };
    let part = |span: Span| Rect::on(along, span, Span::new(Dbu::MIN, Dbu::MAX));
    let one_side = spans(false).filter_map(|span| stretch.intersection(part(span)));
    one_side
        .flat_map(|rect| spans(true).filter_map(move |span| rect.intersection(part(span))))
        .collect()
}
