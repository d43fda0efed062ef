//! Tracks that the DEF lacks and wires need: in front of dense rows of pins, and in narrow slots.

mod slots;

use super::rows::{Row, rows};
use super::tuning::{LOOSE_TRACKS, RUN_OUT_TRACKS};
use crate::design::{Design, LayerId};
use crate::geom::{Dbu, Span};
use crate::space::{FixedShapes, Grid, Line};

/// The grid over `layers`, with those tracks.
pub fn fitted_grid(design: &Design, fixed: &FixedShapes, layers: &[LayerId]) -> Grid {
    let grid = Grid::new(design, layers);
    let mut lines = slots::lines(design, fixed, &grid);
    for row in rows(design, &grid, LOOSE_TRACKS) {
        lines.extend(lines_before(design, &grid, &row));
    }
    lines.retain(|line| {
        let level = &grid.levels[line.level];
        let layer = &design.tech.layers[level.layer];
        !layer.rules.on_tracks
            && (line.axis == level.axis || layer.rules.allows_wrong_way(layer.width))
            && design.die.span(line.axis.other()).contains(line.at)
    });
    let run_out = RUN_OUT_TRACKS.saturating_mul(design.tech.score_pitch()).min(design.die.length());
    lines.iter_mut().for_each(|line| line.span = line.span.grown(run_out));
    if lines.is_empty() { grid } else { Grid::with_lines(design, layers, &lines) }
}

/// One for each pin of the row that no wire meets head-on. They are long enough for the wires to
/// step to the tracks one after the other.
fn lines_before(design: &Design, grid: &Grid, row: &Row) -> Vec<Line> {
    let (own, axis) = (&grid.levels[row.level], row.front.axis);
    // A row that faces across its layer's tracks needs those of the next layer, to which it has vias.
    let mut near = [row.level, row.level + 1, row.level.wrapping_sub(1)].into_iter();
    let leads_out = |&index: &usize| grid.levels.get(index).is_some_and(|it| it.axis == axis);
    let index = near.find(leads_out).unwrap_or(row.level);
    let (level, half) = (&grid.levels[index], design.tech.layers[own.layer].width / 2);
    let depth = (2 * row.pins.len() as Dbu).saturating_mul(level.pitch).min(design.die.length());
    let is_missed = |span: Span| {
        let inner = span.grown(-half.min(span.length() / 2));
        level.lines_along(axis).within(inner).is_empty()
    };
    let missed = row.pins.iter().filter(|pin| is_missed(pin.rect.span(axis.other())));
    let lines = missed.map(|pin| Line {
        level: index,
        axis,
        at: design.tech.steps_around(pin.rect.center()[axis.other()])[0],
        span: row.front.of(pin.rect).band(0, depth).span(axis),
    });
    lines.filter(|line| level.lines_along(axis).index_of(line.at).is_none()).collect()
}
