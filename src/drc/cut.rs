//! Shorts and spacing on cut layers. Cuts of one net keep their distance too.

use super::layout::{Layout, Piece};
use super::stack::Stack;
use super::violation::Report;
use super::{Kind, spacing};
use crate::design::Owner;
use crate::design::rules::{AdjacentCuts, Kin, OrthogonalSpacing, Size, Stance};
use crate::geom::{Axis, Dbu, Rect};

pub fn check(layout: &Layout, stack: &Stack, a: &Piece, b: &Piece, report: Report) {
    if a.rect.touches(b.rect) {
        spacing::contacts(layout, a, b).for_each(|contact| report(Kind::CutShort, contact));
        return;
    }
    let kind = match a.exact_spacing(b) {
        Some(spacing) if layout.nearer(a.rect, b.rect, spacing) => Kind::CutSpacing,
        None if are_too_near(layout, stack, a, b) || is_hemmed_in(layout, a, b) => Kind::CutSpacing,
        None if layout.layer.rules.adjacent_cuts.iter().any(|it| is_crowded(layout, it, a, b)) => {
            Kind::AdjacentCuts
        }
        _ => return,
    };
    let gap = a.rect.between(b.rect);
    if layout.blame([a, b], gap).next().is_some() {
        report(kind, gap);
    }
}

/// Checks that a movable cut has the neighbour that it needs.
pub fn check_alone(layout: &Layout, cut: &Piece, report: &mut impl FnMut(Kind, Rect, Owner)) {
    for rule in &layout.layer.rules.max_spacings {
        let around = layout.touching(cut.rect.grown(rule.distance)).into_iter();
        if rule.is_lonely(cut.rect, around.filter(|it| !is_blanket(layout, it)).map(|it| it.rect))
            && !layout.added(cut, cut.rect).is_empty()
        {
            report(Kind::MaxSpacing, cut.rect, cut.owner);
        }
    }
}

fn are_too_near(layout: &Layout, stack: &Stack, a: &Piece, b: &Piece) -> bool {
    let (rules, cuts) = (&layout.layer.rules, [a.rect, b.rect]);
    let kin = match layout.layer.joins.filter(|_| rules.asks_for_metal()) {
        _ if a.owner != b.owner => Kin::Nothing,
        Some([below, _]) if stack.has_metal_on(below, a.owner, cuts) => Kin::Metal,
        Some([_, above]) if stack.has_metal_on(above, a.owner, cuts) => Kin::MetalAbove,
        _ => Kin::Net,
    };
    let spacing = rules.cut_spacing(cuts, Stance::of(a.rect, b.rect), kin);
    let own = if kin == Kin::Nothing { a.margin.spacing().max(b.margin.spacing()) } else { 0 };
    let keeps_out = |cut: Rect, other: Rect| {
        let mut areas = rules.cut_keepouts.iter().flat_map(|rule| rule.areas(cut, other));
        areas.any(|it| it.overlaps(other))
    };
    are_nearer(layout, a, b, spacing.edges.max(own), false)
        || are_nearer(layout, a, b, spacing.centers, true)
        || keeps_out(a.rect, b.rect)
        || keeps_out(b.rect, a.rect)
}

fn is_hemmed_in(layout: &Layout, a: &Piece, b: &Piece) -> bool {
    let (rules, facing) = (&layout.layer.rules, a.rect.facing(b.rect));
    let has_neighbour = |cut: &Piece, axis: Axis, within: Dbu| {
        let around = layout.touching(cut.rect.grown(within - 1));
        around.iter().any(|other| cut.rect.facing(other.rect) == Some(axis))
    };
    let binds = |rule: &OrthogonalSpacing| {
        facing.is_some_and(|axis| {
            a.rect.gap(b.rect, axis) < rule.spacing
                && [a, b].iter().any(|cut| has_neighbour(cut, axis.other(), rule.within))
        })
    };
    rules.orthogonal.iter().any(binds)
}

fn are_nearer(layout: &Layout, a: &Piece, b: &Piece, spacing: Dbu, by_centers: bool) -> bool {
    // A blanket has no one centre: a cut could be anywhere under it.
    if by_centers && !is_blanket(layout, a) && !is_blanket(layout, b) {
        layout.nearer(Rect::at(a.rect.center()), Rect::at(b.rect.center()), spacing)
    } else {
        layout.nearer(a.rect, b.rect, spacing)
    }
}

fn is_crowded(layout: &Layout, rule: &AdjacentCuts, a: &Piece, b: &Piece) -> bool {
    are_nearer(layout, a, b, rule.spacing, rule.center_to_center) && {
        let [a, b] = [a, b].map(|cut| neighbours(layout, rule, cut));
        a.max(b) >= rule.cuts || rule.shared_cuts.is_some_and(|least| a.min(b) >= least)
    }
}

fn neighbours(layout: &Layout, rule: &AdjacentCuts, cut: &Piece) -> usize {
    let counts = |piece: &Piece| rule.class.is_none_or(|class| class == Size::of(piece.rect));
    let around = layout.touching(cut.rect.grown(rule.within));
    let neighbours = around.iter().filter(|other| {
        !std::ptr::eq(**other, cut)
            && counts(cut)
            && counts(other)
            && !(rule.diagonal_only && cut.rect.facing(other.rect).is_some())
            && are_nearer(layout, cut, other, rule.within, rule.center_to_center)
    });
    if is_blanket(layout, cut) { usize::MAX } else { neighbours.count() }
}

/// Whether a piece is a blockage wider than a cut, which may stand for any number of them.
fn is_blanket(layout: &Layout, piece: &Piece) -> bool {
    matches!(piece.owner.plain(), Owner::Obstruction(_) | Owner::Obstacle)
        && piece.rect.width() > layout.layer.width
}
