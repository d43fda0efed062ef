//! Rules on the shape of one polygon: grid, width, area and necks.

use super::Kind;
use super::polygon::{
    self, Maximal, Part, clip, fixed_rects, maximal_within, movable_rects, rects, subtract,
    touching,
};
use super::violation::Report;
use crate::design::Layer;
use crate::design::rules::{Rules, Size};
use crate::geom::{Axis, Dbu, Rect, Side};

/// Reports movable shapes that put an edge off the manufacturing grid.
pub fn check_grid(grid: Dbu, parts: &[Part], report: Report) {
    if grid <= 1 {
        return;
    }
    for rect in movable_rects(parts) {
        let is_off = Side::ALL.iter().map(|side| side.of(rect)).any(|edge| {
            edge.at % grid != 0
                && !subtract(edge.outside(), rects(parts)).is_empty()
                && !subtract(edge.inside(), fixed_rects(parts)).is_empty()
        });
        if is_off {
            report(Kind::OffGrid, rect);
        }
    }
}

/// Checks a polygon with some movable metal, as `polygon::polygons` returns it.
pub fn check_metal(layer: &Layer, parts: &[Part], report: Report) {
    let width = layer.rules.min_width;
    check_area(&layer.rules, parts, report);
    check_size(&layer.rules.min_sizes, parts, report);
    for narrow in movable_rects(parts).filter(|rect| rect.width() < width) {
        check_width(width, parts, narrow, report);
    }
    touching(parts, layer.direction.other(), |a, b| {
        let (a, b) = (parts[a], parts[b]);
        let joint = a.rect.between(b.rect);
        if !(a.fixed && b.fixed) && is_neck(joint, width) {
            check_joint(width, parts, joint, report);
        }
    });
}

fn check_area(rules: &Rules, parts: &[Part], report: Report) {
    if rects(parts).any(|rect| rect.area() >= rules.min_area) {
        return;
    }
    let mut area = 0;
    for new in polygon::areas(parts) {
        area += new;
        if area >= rules.min_area {
            return;
        }
    }
    let bounds = Rect::around(rects(parts)).unwrap_or_default();
    let width = (bounds.area() == area).then(|| bounds.width());
    if area < rules.areas.least(width) && !keeps_fixed_edge(parts) {
        report(Kind::MinArea, bounds);
    }
}

fn check_size(sizes: &[Size], parts: &[Part], report: Report) {
    let has_room = |parts: &[Part]| rects(parts).any(|r| sizes.iter().any(|size| size.fits_in(r)));
    if sizes.is_empty() || has_room(parts) || has_room(Maximal::default().of(parts.iter().copied()))
    {
        return;
    }
    if let Some(bounds) = Rect::around(rects(parts)).filter(|_| !keeps_fixed_edge(parts)) {
        report(Kind::MinSize, bounds);
    }
}

/// Whether an edge of a pin is still a whole edge of the polygon. The area of such a polygon is
/// its cell's business: an abstract need not show all the metal of a pin.
fn keeps_fixed_edge(parts: &[Part]) -> bool {
    fixed_rects(parts).flat_map(|rect| Side::ALL.map(|side| side.of(rect))).any(|edge| {
        let mut beyond = movable_rects(parts).filter_map(|r| clip(r, edge.grown(1).inside()));
        !rects(parts).any(|rect| rect.overlaps(edge.outside()))
            && beyond.all(|rect| edge.inside().contains(rect))
    })
}

/// Reports what of a narrow shape no other metal widens.
fn check_width(width: Dbu, parts: &[Part], narrow: Rect, report: Report) {
    let around = maximal_within(rects(parts), narrow.grown(width));
    for axis in Axis::BOTH {
        let wide = rects(&around).filter(|rect| rect.size(axis) >= width);
        for thin in subtract(narrow, wide.chain(fixed_rects(parts))) {
            report(Kind::MinWidth, thin);
        }
    }
}

/// Reports necks at `joint` between rectangles of full width, unless a third one bridges them.
fn check_joint(width: Dbu, parts: &[Part], joint: Rect, report: Report) {
    let mut wide = maximal_within(rects(parts), joint.grown(3 * width));
    wide.retain(|part| part.rect.width() >= width && part.rect.touches(joint));
    for (at, a) in rects(&wide).enumerate() {
        for b in rects(&wide[..at]) {
            let Some(neck) = a.intersection(b).filter(|&neck| is_neck(neck, width)) else {
                continue;
            };
            let is_bridged = rects(&wide).any(|bridge| {
                bridge.contains(neck) && [a, b].iter().all(|r| !is_neck(r.between(bridge), width))
            });
            let is_movable = |rect| !subtract(rect, fixed_rects(parts)).is_empty();
            if !is_bridged
                && (is_movable(a) || is_movable(b))
                && movable_rects(parts)
                    .any(|rect| rect.overlaps(neck) || neck.width() == 0 && rect.touches(neck))
            {
                report(Kind::InsufficientOverlap, neck);
            }
        }
    }
}

/// Whether the diagonal of an overlap, which is the width of the metal there, is below `width`.
fn is_neck(overlap: Rect, width: Dbu) -> bool {
    Rect::at(overlap.lo).distance_squared(Rect::at(overlap.hi)) < i64::from(width).pow(2)
}
