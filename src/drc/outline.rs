//! Rules on the outline of one polygon: concave corners, short edges and holes.

use super::Kind;
use super::polygon::{Part, has_added, maximal_within, rects};
use super::violation::Report;
use crate::design::Layer;
use crate::design::rules::MinHole;
use crate::geom::outline::{self, Ring};
use crate::geom::{Axis, Rect};

pub fn check(layer: &Layer, parts: &[Part], report: Report) {
    let rules = &layer.rules;
    let may_bend = rules.rect_only && !is_in_line(parts);
    let may_enclose = !rules.holes.is_empty() && outline::may_have_hole(rects(parts));
    let may_narrow = rules.widths.is_orthogonal && !is_in_line(parts);
    if !may_bend && !may_enclose && !may_narrow && rules.steps.is_empty() {
        return;
    }
    let mut report_added = |kind, place: Rect, margin| {
        if has_added(parts, place.grown(1)) {
            report(kind, place.grown(margin));
        }
    };
    let mut concave: Vec<Rect> = Vec::new();
    for ring in outline::rings(rects(parts)) {
        let corners =
            (0..ring.sides()).filter(|&at| (may_bend || may_narrow) && !ring.is_convex(at));
        concave.extend(corners.map(|corner| Rect::at(ring.corner(corner))));
        for run in rules.steps.iter().flat_map(|rule| rule.breaches(&ring)) {
            report_added(Kind::MinStep, ring.bounds(run.start..=run.end), 0);
        }
        if rules.holes.iter().any(|rule| is_small_hole(rule, &ring, parts)) {
            report_added(Kind::MinHole, ring.bounds(0..ring.sides()), 0);
        }
    }
    for (at, &corner) in concave.iter().enumerate() {
        if may_bend {
            report_added(Kind::RectOnly, corner, layer.width / 2);
        }
        let necks = concave[..at].iter().take_while(|_| may_narrow).map(|other| other.hull(corner));
        necks
            .filter(|&neck| !rules.widths.allows_neck(neck, layer.direction))
            .for_each(|neck| report_added(Kind::WidthTable, neck, 0));
    }
}

/// Whether the parts have two edges in common, and so form a rectangle.
fn is_in_line(parts: &[Part]) -> bool {
    let is_flush = |&axis: &Axis| rects(parts).all(|r| r.span(axis) == parts[0].rect.span(axis));
    Axis::BOTH.iter().any(is_flush)
}

fn is_small_hole(rule: &MinHole, ring: &Ring, parts: &[Part]) -> bool {
    ring.hole_area().is_some_and(|area| area < rule.area)
        && rule.width.is_none_or(|width| {
            let hole = ring.bounds(0..ring.sides());
            let around = maximal_within(rects(parts), hole.grown(width + 1));
            rects(&around).any(|rect| rect.width() > width && rect.touches(hole))
        })
}
