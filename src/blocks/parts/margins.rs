//! Closing the strips by which a part overlaps its neighbours, wherever no pin needs them.
//!
//! Both parts would otherwise lay long wires there, and in a full channel the merge has no room to
//! part them.

use rustc_hash::FxHashSet;

use super::cut::Region;
use crate::design::{Margin, Owner, Shape};
use crate::geom::{Dbu, Point, Rect, Side};
use crate::global::Plan;

/// Blockages on the layers that run along each seam. `nets` are the part's, by their places in the plan.
pub fn closed_margins(plan: &Plan, Region { area, die }: Region, nets: &[usize]) -> Vec<Shape> {
    let pins = FxHashSet::from_iter(
        nets.iter().flat_map(|&net| &plan.landings[net]).map(|it| it.tile.point()),
    );
    let (tiles, mut shapes) = (plan.tiling.cover(area.grown(-1)), Vec::new());
    for side in Side::ALL.into_iter().filter(|side| side.of(area).at != side.of(die).at) {
        let (rim, along) = (side.of(tiles), side.axis.other());
        let tile = |at: Dbu| Point::on(side.axis, rim.at, at);
        let is_idle = |at: &Dbu| !(at - 1..=at + 1).any(|at| pins.contains(&tile(at)));
        let idle = Vec::from_iter((rim.span.lo..=rim.span.hi).filter(is_idle));
        for run in idle.chunk_by(|a, b| a + 1 == *b) {
            let span = plan
                .tiling
                .area(Rect::spanning(tile(run[0]), tile(run[run.len() - 1])))
                .span(along);
            let rect = side.of(area).over(span).band(0, (side.of(die).at - side.of(area).at).abs());
            let levels = plan.space.grid.levels.iter().filter(|level| level.axis == along);
            let (owner, margin) = (Owner::Obstacle, Margin::Exactly(0));
            shapes.extend(levels.map(|level| Shape {
                layer: level.layer,
                rect,
                owner,
                margin,
                fixed: true,
            }));
        }
    }
    shapes
}
