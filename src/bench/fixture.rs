//! The bundled design and random wiring on it, for tests and benchmarks.

use fastrand::Rng;

use crate::design::Design;
use crate::geom::{Point, Rect};
use crate::search::End;
use crate::space::{FixedShapes, Grid, Node, Piece, Space};

pub fn demo() -> Design {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("testdata/demo");
    let lefs = ["tech.lef", "cells.lef"].map(|name| folder.join(name));
    Design::load(&lefs, folder.join("placed.def")).expect("the bundled design loads")
}

/// The space on all routing layers.
pub fn space<'a>(design: &'a Design, fixed: &'a FixedShapes<'a>) -> Space<'a> {
    Space::new(design, fixed, Grid::new(design, &design.tech.metals().collect::<Vec<_>>()))
}

/// A wire, pad or cut in `area`, on or off the tracks, and at times wide.
pub fn random_piece(space: &Space, area: Rect, random: &mut Rng) -> Piece {
    let tech = &space.design.tech;
    let layer = random.choice(tech.layers.ids().collect::<Vec<_>>()).unwrap_or_default();
    let (width, axis) = (tech.layers[layer].width, tech.layers[layer].direction);
    let mut at = Point::new(random.i32(area.lo.x..area.hi.x), random.i32(area.lo.y..area.hi.y));
    if let Some(level) = space.grid.level_of(layer).filter(|_| random.bool()) {
        at[axis.other()] = space.grid.levels[level].tracks.around(at[axis.other()])[0] - width / 2;
    }
    let size = match space.clearance(layer).is_cut() {
        true => Point::new(width, width),
        false => Point::on(axis, width * random.i32(1..15), width * (1 + random.i32(0..12) / 11)),
    };
    Piece::new(layer, Rect::spanning(at, at + size))
}

/// A few stops in `area`, or one stop that costs something to use.
pub fn random_end(space: &Space, area: Rect, random: &mut Rng) -> End {
    let level = random.usize(..space.grid.levels.len());
    let lines = &space.grid.levels[level];
    let stops = lines.stops.within(area.span(lines.axis));
    let track = random.usize(lines.tracks.within(area.span(lines.axis.other()))) as u32;
    let first = Node { level: level as u8, track, stop: random.usize(stops.clone()) as u32 };
    let last_stop = (first.stop + random.u32(..12)).min(stops.end as u32 - 1);
    let wiring = End { first, last_stop, cost: 0, access: None, from_below: false };
    let access = End {
        last_stop: first.stop,
        cost: random.u32(..2000),
        access: Some(random.u32(..4)),
        ..wiring
    };
    if random.bool() { wiring } else { access }
}
