//! The widths that a polygon may have, above the least.

use super::Kind;
use super::polygon::{Maximal, Part, clip, has_added, movable_rects, rects};
use super::violation::Report;
use crate::design::Layer;
use crate::geom::{Dbu, Rect};

pub fn check(layer: &Layer, parts: &[Part], report: Report) {
    let rules = &layer.rules;
    let max_width = rules.max_width.filter(|&most| may_exceed(rects(parts), most));
    if max_width.is_none() && rules.widths.is_empty() {
        return;
    }
    for rect in rects(Maximal::default().of(parts.iter().copied())) {
        let kind = if max_width.is_some_and(|most| rect.width() > most) {
            Kind::MaxWidth
        } else if rect.width() >= rules.min_width && !rules.widths.allows(rect, layer.direction) {
            Kind::WidthTable
        } else {
            continue;
        };
        let movable = movable_rects(parts).filter_map(|movable| clip(movable, rect));
        movable.filter(|part| has_added(parts, *part)).for_each(|part| report(kind, part));
    }
}

/// Whether a union could be wider than `width`: it is never wider than all its parts together.
pub fn may_exceed(rects: impl Iterator<Item = Rect>, width: Dbu) -> bool {
    rects.map(|rect| i64::from(rect.width())).sum::<i64>() > width.into()
}
