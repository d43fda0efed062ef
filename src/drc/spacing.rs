//! Shorts, and spacing by width and parallel run length.

use super::Kind;
use super::layout::{Layout, Piece};
use super::polygon::{Rects, clip, subtract};
use super::violation::Report;
use crate::geom::{Axis, Dbu, Edge, Rect, Side};

/// Checks two pieces of metal that touch.
pub fn check_short(layout: &Layout, a: &Piece, b: &Piece, report: Report) {
    if a.owner != b.owner {
        contacts(layout, a, b).for_each(|contact| report(Kind::Short, contact));
    }
}

/// Where movable parts of two pieces meet the other. A blockage without spacing may be abutted.
pub fn contacts<'a>(layout: &'a Layout, a: &'a Piece, b: &'a Piece) -> impl Iterator<Item = Rect> {
    let contact = a.rect.between(b.rect);
    let may_abut = a.exact_spacing(b) == Some(0);
    let area = if contact.width() > 0 || may_abut { contact } else { contact.grown(1) };
    [a, b].into_iter().flat_map(move |piece| {
        let contacts =
            layout.added(piece, area).into_iter().filter_map(move |it| it.intersection(contact));
        // A pad that is flush with the end of its pin meets what the pin meets there anyway.
        contacts.filter(move |it| {
            it.length() > 0 || !layout.fixed_of(piece).any(|pin| pin.touches(*it))
        })
    })
}

/// Checks two pieces of metal that do not touch.
pub fn check(layout: &Layout, a: &Piece, b: &Piece, report: Report) {
    let along =
        if a.rect.gap(b.rect, Axis::X) < a.rect.gap(b.rect, Axis::Y) { Axis::X } else { Axis::Y };
    let run = -a.rect.gap(b.rect, along);
    if !layout.nearer(a.rect, b.rect, required(layout, a, b, run)) {
        return;
    }
    let gap = a.rect.between(b.rect);
    if run <= 0 {
        if layout.blame([a, b], gap).next().is_some()
            && !is_outdone(layout, a, b)
            && !is_outdone(layout, b, a)
            && lies_between_edges(layout, a, b, gap)
        {
            report(Kind::Spacing, gap);
        }
        return;
    }
    // Where the owners' own metal fills the gap, there is no notch.
    let filling: Rects = layout.metal(a.owner, gap).chain(layout.metal(b.owner, gap)).collect();
    let across = |rect: Rect| Rect::on(along, rect.span(along), gap.span(along.other()));
    for near in layout.blame([a, b], gap).filter_map(|near| clip(near, gap)) {
        let beside_filling = subtract(near, filling.iter().copied());
        let edge_to_edge = subtract(across(near), filling.iter().copied().map(across));
        beside_filling.into_iter().chain(edge_to_edge).for_each(|open| report(Kind::Spacing, open));
    }
}

/// Checks two pieces that do not touch against the wide metal that they head for.
pub fn check_influence(layout: &Layout, a: &Piece, b: &Piece, report: Report) {
    for rule in &layout.layer.rules.influences {
        let Some(across) = a.rect.facing(b.rect) else { return };
        let (along, gap) = (across.other(), a.rect.between(b.rect));
        if gap.size(across) >= rule.spacing || a.exact_spacing(b).is_some() {
            continue;
        }
        for wide in layout.touching(gap.grown(rule.within)) {
            let is_ahead = wide.rect.facing(gap) == Some(along);
            let halo = Rect::on(along, wide.rect.span(along).grown(rule.within), gap.span(across));
            if let Some(near) = clip(gap, halo).filter(|_| is_ahead && wide.width() > rule.width)
                && layout.is_open(near, across)
                && [a, b].iter().any(|piece| !layout.added(piece, near.grown(1)).is_empty())
            {
                report(Kind::Spacing, near);
            }
        }
    }
}

/// Checks the edges across the preferred direction by which two pieces face each other.
pub fn check_wrong_way(layout: &Layout, a: &Piece, b: &Piece, report: Report) {
    let axis = layout.layer.direction;
    let distance = a.rect.gap(b.rect, axis);
    for rule in
        layout.layer.rules.wrong_way.iter().filter(|rule| (1..rule.spacing).contains(&distance))
    {
        let edges = |own: &Piece, other: &Piece| {
            let side = Side::facing(own.rect, other.rect, axis).of(own.rect);
            let mut edges = layout.edges(own.owner, side.grown(rule.least_edge.max(rule.run) + 1));
            edges.retain(|it| it.span.length() >= rule.least_edge && it.span.gap(side.span) < 0);
            edges
        };
        for (first, second) in edges(a, b)
            .into_iter()
            .flat_map(|it| edges(b, a).into_iter().map(move |other| (it, other)))
        {
            let gap = first.line().between(second.line()).between(a.rect.between(b.rect));
            if -first.span.gap(second.span) > rule.run && layout.is_open(gap, axis) {
                layout.blamed([a, b], gap, axis).for_each(|part| report(Kind::Spacing, part));
            }
        }
    }
}

/// The spacing between two pieces that run side by side for `run`.
fn required(layout: &Layout, a: &Piece, b: &Piece, run: Dbu) -> Dbu {
    a.exact_spacing(b).unwrap_or_else(|| {
        let rules = &layout.layer.rules;
        let spacing = rules.spacing_between([a, b].map(Piece::width), run);
        if a.owner == b.owner {
            rules.same_net.unwrap_or(spacing)
        } else {
            spacing.max(a.margin.spacing()).max(b.margin.spacing())
        }
    })
}

/// Whether a rectangle that is nearer to `other` covers the whole corner of `piece`, and so
/// answers for it. Only metal far away would tell the two apart, and a window may not see that.
fn is_outdone(layout: &Layout, piece: &Piece, other: &Piece) -> bool {
    let gap = piece.rect.between(other.rect);
    let corner = piece.rect.between(gap.grown(layout.width_limit()));
    layout.touching(gap).iter().any(|rival| {
        (rival.owner, rival.margin) == (piece.owner, piece.margin)
            && rival.rect.contains(corner)
            && rival.rect.between(other.rect) != gap
    })
}

/// Whether edges face each other across a diagonal gap. The corners of two maximal rectangles
/// can also be buried in their polygons.
fn lies_between_edges(layout: &Layout, a: &Piece, b: &Piece, gap: Rect) -> bool {
    let is_bounded = |side: Side| {
        let border = side.of(gap).grown(1);
        let facing_in = Edge { side: side.opposite(), ..border };
        [a, b].iter().any(|piece| !layout.edges(piece.owner, facing_in).is_empty())
    };
    Axis::BOTH
        .into_iter()
        .any(|axis| [false, true].iter().all(|&high| is_bounded(Side { axis, high })))
}
