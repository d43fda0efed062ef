//! From routes on tiles to rectangles on layers.

use super::tiling::each;
use super::{Landing, Tiling};
use crate::design::{LayerId, LayerKind, LayerRect, Wiring};
use crate::geom::{Axis, Dbu, Point, Rect};
use crate::global::tile::Edge;
use crate::space::Space;

/// Collects tiles, and joins those that follow each other along a layer's tracks.
pub struct Painter<'a> {
    space: &'a Space<'a>,
    tiling: &'a Tiling,
    /// The layer, the place across its tracks, and the place along them.
    tiles: Vec<(LayerId, Dbu, Dbu)>,
}

impl<'a> Painter<'a> {
    pub fn new(space: &'a Space<'a>, tiling: &'a Tiling) -> Self {
        Painter { space, tiling, tiles: Vec::new() }
    }

    pub fn route(mut self, edges: &[Edge], landings: &[Landing]) -> Vec<LayerRect> {
        let layer = |level: u8| self.space.grid.levels[usize::from(level)].layer;
        for tile in edges.iter().flat_map(|edge| [edge.from, edge.to()]) {
            self.add(layer(tile.layer), Rect::at(tile.point()));
        }
        for landing in landings {
            let (low, high) = (layer(landing.level), layer(landing.level + 1));
            let stack = low.min(landing.layer)..=high.max(landing.layer);
            let metals = self.space.design.tech.metals().filter(|layer| stack.contains(layer));
            metals.for_each(|layer| self.add(layer, landing.cover));
        }
        self.rects()
    }

    pub fn wiring(mut self, wirings: [&Wiring; 3]) -> Vec<LayerRect> {
        let tech = &self.space.design.tech;
        for (shape, _) in wirings.iter().flat_map(|wiring| wiring.rects(tech)) {
            if tech.layers[shape.layer].kind == LayerKind::Metal {
                self.add(shape.layer, self.tiling.cover(shape.rect));
            }
        }
        self.rects()
    }

    fn axis(&self, layer: LayerId) -> Axis {
        let (grid, own) = (&self.space.grid, self.space.design.tech.layers[layer].direction);
        grid.level_of(layer).map_or(own, |level| grid.levels[level].axis)
    }

    fn add(&mut self, layer: LayerId, tiles: Rect) {
        let axis = self.axis(layer);
        self.tiles.extend(each(tiles).map(|at| (layer, at[axis.other()], at[axis])));
    }

    fn rects(mut self) -> Vec<LayerRect> {
        self.tiles.sort_unstable();
        let runs = self.tiles.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1) && b.2 - a.2 <= 1);
        let rect = |run: &[(LayerId, Dbu, Dbu)]| {
            let ((layer, across, first), last) = (run[0], run[run.len() - 1].2);
            let [lo, hi] = [first, last].map(|along| Point::on(self.axis(layer), along, across));
            LayerRect { layer, rect: self.tiling.area(Rect { lo, hi }) }
        };
        runs.map(rect).collect()
    }
}
