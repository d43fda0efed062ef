//! The share of each window that metal covers.

use super::bins::Bins;
use super::polygon::{self, Part, clip};
use super::tiles::Tiling;
use crate::base::{distinct, par_map};
use crate::design::rules::Density;
use crate::design::{Design, LayerId, LayerRect, Owner};
use crate::geom::{Axis, Dbu, Rect, Span};
use crate::space::FixedShapes;

/// A finer step than this share of the die is taken as that.
const MOST_STEPS: Dbu = 512;

/// A window with too little metal or too much.
pub struct Breach {
    pub window: LayerRect,
    /// In percent.
    pub share: f64,
    pub limit: f64,
}

/// The breaches of all layers, from the lowest.
pub fn breaches(design: &Design, fixed: &FixedShapes) -> Vec<Breach> {
    let limited = design.tech.layers.iter().map(|(id, layer)| (id, layer.rules.density));
    let limited = limited.filter(|(_, rule)| rule.least.or(rule.most).is_some());
    limited.flat_map(|(layer, rule)| of_layer(design, fixed, layer, rule)).collect()
}

fn of_layer(design: &Design, fixed: &FixedShapes, layer: LayerId, rule: Density) -> Vec<Breach> {
    let [columns, rows] = Axis::BOTH.map(|axis| windows(design.die.span(axis), rule, axis));
    let cover = Cover::new(design, fixed, layer, [&columns, &rows]);
    let windows = columns.iter().flat_map(|&x| rows.iter().map(move |&y| Rect::on(Axis::X, x, y)));
    let judge = |rect: Rect| {
        let share = 100.0 * cover.area_in(rect) as f64 / rect.area() as f64;
        let limit =
            rule.least.filter(|&least| share < least).or(rule.most.filter(|&most| share > most))?;
        Some(Breach { window: LayerRect { layer, rect }, share, limit })
    };
    windows.filter_map(judge).collect()
}

/// The windows along one axis. The last ends with the die.
fn windows(die: Span, rule: Density, axis: Axis) -> Vec<Span> {
    let size = rule.window.map(|sizes| sizes[axis as usize]).filter(|&size| size > 0);
    let size = size.map_or(die.length(), |size| size.min(die.length()));
    let step = rule.step.unwrap_or(size / 2).max(die.length() / MOST_STEPS).max(1);
    let starts = (die.lo..die.hi - size).step_by(step as usize).chain([die.hi - size]);
    starts.map(|start| Span::new(start, start + size)).collect()
}

/// All metal of a layer.
struct Metal<'a> {
    fixed: &'a FixedShapes<'a>,
    layer: LayerId,
    direction: Axis,
    /// Movable wiring and fills.
    loose: Vec<Rect>,
    index: Bins,
}

impl<'a> Metal<'a> {
    fn new(design: &Design, fixed: &'a FixedShapes<'a>, layer: LayerId) -> Self {
        let wiring = design.nets.iter().flat_map(|(_, net)| net.wiring.rects(&design.tech));
        let fills = design.obstacles[design.fills.clone()].iter().map(|it| (it.layer, it.rect));
        let loose = wiring.map(|(it, _)| (it.layer, it.rect)).chain(fills);
        let loose: Vec<_> = loose.filter(|it| it.0 == layer).map(|it| it.1).collect();
        let direction = design.tech.layers[layer].direction;
        Metal { fixed, layer, direction, index: Bins::new(&loose, direction), loose }
    }

    fn area_in(&self, cell: Rect) -> i64 {
        let mut parts = Vec::new();
        let mut add = |rect| parts.extend(clip(rect, cell).map(|rect| Part::new(rect, false, 0)));
        self.index.touching(cell, |at| add(self.loose[at]));
        // A blockage is no metal.
        self.fixed.visit_rects(self.layer, cell, |it| {
            if it.owner.plain() != Owner::Obstacle {
                add(it.rect);
            }
        });
        polygon::polygons(&mut parts, self.direction.other()).flat_map(polygon::areas).sum()
    }
}

/// The area of metal below and to the left of each crossing of some lines.
struct Cover {
    lines: [Vec<Dbu>; 2],
    /// By column, and then by row.
    sums: Vec<Vec<i64>>,
}

impl Cover {
    /// The lines are the borders of the `windows`, and enough others to keep the cells small.
    fn new(design: &Design, fixed: &FixedShapes, layer: LayerId, windows: [&[Span]; 2]) -> Cover {
        let lines = Axis::BOTH.map(|axis| {
            let (die, size) = (design.die.span(axis), Tiling::for_design(design).size);
            let borders = windows[axis as usize].iter().flat_map(|window| [window.lo, window.hi]);
            distinct((die.lo..die.hi).step_by(size as usize).chain(borders).collect())
        });
        let metal = Metal::new(design, fixed, layer);
        let column = |x: &[Dbu]| {
            let cells =
                lines[1].windows(2).map(|y| metal.area_in(Rect::new(x[0], y[0], x[1], y[1])));
            let sums = cells.scan(0, |sum, area| {
                *sum += area;
                Some(*sum)
            });
            [0].into_iter().chain(sums).collect::<Vec<_>>()
        };
        let mut sums = vec![vec![0; lines[1].len()]];
        for mut column in par_map(lines[0].windows(2), column) {
            column.iter_mut().zip(&sums[sums.len() - 1]).for_each(|(own, left)| *own += left);
            sums.push(column);
        }
        Cover { lines, sums }
    }

    fn area_in(&self, Rect { lo, hi }: Rect) -> i64 {
        let place = |axis: usize, at: Dbu| self.lines[axis].partition_point(|&line| line < at);
        let sum = |x, y| self.sums[place(0, x)][place(1, y)];
        sum(hi.x, hi.y) - sum(lo.x, hi.y) - sum(hi.x, lo.y) + sum(lo.x, lo.y)
    }
}
