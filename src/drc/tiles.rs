//! Checks a whole chip as independent square windows.

use rayon::prelude::*;

use super::{Checker, Violation, merged};
use crate::base::{distinct, par_flat_map};
use crate::design::{Design, NetId, Shape, Wiring};
use crate::geom::{Dbu, Rect};

/// Large enough that the rim that neighbours read twice is small, and small enough for the cache.
const TRACKS_PER_TILE: Dbu = 192;
/// Bounds the work when the technology gives no usable pitch.
const MAX_TILES_PER_SIDE: Dbu = 1024;

/// A tile's column and row.
type Tile = (Dbu, Dbu);

#[derive(Clone, Copy)]
pub struct Tiling {
    pub size: Dbu,
}

impl Checker<'_> {
    /// Every violation on the chip, sorted.
    pub fn all<'w>(&self, wiring_of: impl Fn(NetId) -> &'w Wiring + Sync) -> Vec<Violation> {
        // A tile that is smaller than its rim would only repeat the work of its neighbours.
        let reaches = self.reaches.iter().map(|reach| reach.context);
        let size = reaches.fold(Tiling::for_design(self.design).size, Dbu::max);
        self.all_tiled(Tiling { size }, wiring_of)
    }

    pub(super) fn all_tiled<'w>(
        &self,
        tiling: Tiling,
        wiring_of: impl Fn(NetId) -> &'w Wiring + Sync,
    ) -> Vec<Violation> {
        let nets: Vec<NetId> = self.design.nets.ids().collect();
        let mut found = par_flat_map(&nets, |&net| self.net(net, wiring_of(net)));
        found.extend(tiling.check(self, &nets, &wiring_of));
        merged(found)
    }
}

impl Tiling {
    pub fn for_design(design: &Design) -> Tiling {
        let tech = &design.tech;
        let pitches = tech.metals().map(|id| tech.layers[id].pitch.max(tech.layers[id].width));
        let by_pitch = pitches.min().unwrap_or(0).max(1).saturating_mul(TRACKS_PER_TILE);
        Tiling { size: by_pitch.max(design.die.length() / MAX_TILES_PER_SIDE) }
    }

    /// Checks the tiles that movable wiring bears on. Shapes exist only for the tiles in hand.
    pub fn check<'w>(
        self,
        checker: &Checker,
        nets: &[NetId],
        wiring_of: &(impl Fn(NetId) -> &'w Wiring + Sync),
    ) -> Vec<Violation> {
        let visits_of = |&net: &NetId| {
            self.tiles_near(checker, wiring_of(net)).into_iter().map(move |tile| (tile, net))
        };
        let mut visits: Vec<(Tile, NetId)> = par_flat_map(nets, visits_of);
        visits.par_sort_unstable();
        let check_tile = |visits: &[(Tile, NetId)]| {
            let window = self.window(visits[0].0);
            let is_near = |it: &Shape| it.rect.touches(window.grown(checker.reach_on(it.layer)));
            let mut shapes = Vec::new();
            for &(_, net) in visits {
                let all =
                    wiring_of(net).rects(&checker.design.tech).map(|it| Shape::movable(net, it));
                all.filter(is_near).for_each(|shape| shapes.push(shape));
            }
            checker.window(window, &shapes)
        };
        par_flat_map(visits.chunk_by(|a, b| a.0 == b.0), check_tile)
    }

    fn window(self, (column, row): Tile) -> Rect {
        let (x, y) = (column * self.size, row * self.size);
        Rect::new(x, y, x + self.size, y + self.size)
    }

    fn tiles_near(self, checker: &Checker, wiring: &Wiring) -> Vec<Tile> {
        let mut tiles = Vec::new();
        wiring.rects(&checker.design.tech).for_each(|(shape, _)| {
            let near = shape.rect.grown(checker.reach_on(shape.layer));
            if tiles.last().is_some_and(|&tile| self.window(tile).contains(near)) {
                return;
            }
            let range = |lo: Dbu, hi: Dbu| lo.div_euclid(self.size)..=hi.div_euclid(self.size);
            for column in range(near.lo.x, near.hi.x) {
                tiles.extend(range(near.lo.y, near.hi.y).map(|row| (column, row)));
            }
        });
        distinct(tiles)
    }
}
