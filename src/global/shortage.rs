//! Proving that no routing fits: a region that more nets must leave than its border can carry.

use rustc_hash::FxHashMap;

use super::tree::Move;
use super::tuning::REGION_TILES;
use super::{Amount, Edge, Graph, Net, Tile};
use crate::base::distinct;
use crate::geom::{Point, Rect};

#[derive(Clone, Copy, Debug, Default)]
pub struct Shortage {
    /// The box around the region, in columns and rows.
    pub bounds: Rect,
    /// The least that the nets with pins inside and outside take of its border.
    pub demand: u64,
    pub capacity: u64,
}

/// Tries the regions that full edges wall in on each side of an overflow, and returns the worst.
pub fn find(graph: &Graph, nets: &[Net], overflow: &[(Edge, Amount)]) -> Option<Shortage> {
    if overflow.is_empty() {
        return None;
    }
    let least_demand = |net: &Net| net.demands.iter().copied().min().unwrap_or(0);
    let mut regions = Regions {
        graph,
        room: nets.iter().map(least_demand).min()?.max(1),
        limit: REGION_TILES.0
            + REGION_TILES.1 * nets.iter().map(|net| net.pins.len()).sum::<usize>(),
        of_tile: FxHashMap::default(),
        all: Vec::new(),
    };
    overflow
        .iter()
        .flat_map(|(edge, _)| [edge.from, edge.to()])
        .for_each(|end| regions.flood(end.point()));
    for net in nets.iter().filter(|net| !net.has_wide_pin) {
        let visited =
            distinct(net.pins.iter().map(|pin| regions.of_tile.get(&pin.point())).collect());
        for &region in visited.iter().flatten().filter(|_| visited.len() > 1) {
            if let Some((region, _)) = &mut regions.all[*region] {
                region.demand += u64::from(least_demand(net));
            }
        }
    }
    let is_short = |region: &Shortage| region.demand > region.capacity;
    // A proof must hold for all that the border can carry, which takes longer to count.
    let at_limit = |(region, border): (Shortage, Vec<Edge>)| Shortage {
        capacity: border.into_iter().map(|edge| u64::from(graph.limit_of(edge))).sum(),
        ..region
    };
    let all = regions.all.into_iter().flatten();
    let short = all.filter(|it| is_short(&it.0)).map(at_limit).filter(is_short);
    short.max_by_key(|region| (region.demand - region.capacity, -region.bounds.area()))
}

struct Regions<'a> {
    graph: &'a Graph<'a>,
    /// An edge with less room than this is full.
    room: Amount,
    limit: usize,
    of_tile: FxHashMap<Point, usize>,
    /// Each with the steps that leave it. None for those that were given up.
    all: Vec<Option<(Shortage, Vec<Edge>)>>,
}

impl Regions<'_> {
    fn flood(&mut self, start: Point) {
        let region = self.all.len();
        if *self.of_tile.entry(start).or_insert(region) != region {
            return;
        }
        self.all.push(None);
        let (mut tiles, mut walls, mut next) = (vec![start], Vec::new(), 0);
        while let Some(&tile) = tiles.get(next) {
            next += 1;
            for way in &Move::UPRIGHT[..4] {
                let edges =
                    (0..self.graph.layers.len()).map(|layer| way.from(Tile::at(tile, layer)).0);
                let edges = edges.filter(|&edge| self.graph.edge_cost(edge).is_some());
                let resources = edges.clone().map(|edge| self.graph.resource(edge));
                let beyond = way.from(Tile::at(tile, 0)).1.point();
                if resources.clone().all(|own| own.usage() + self.room > own.capacity) {
                    walls.extend(edges.map(|edge| (beyond, edge)));
                    continue;
                }
                match self.of_tile.get(&beyond) {
                    Some(&known) if known == region => {}
                    None if tiles.len() < self.limit => {
                        self.of_tile.insert(beyond, region);
                        tiles.push(beyond);
                    }
                    _ => return,
                }
            }
        }
        let border = walls.iter().filter(|(beyond, _)| self.of_tile.get(beyond) != Some(&region));
        let border: Vec<_> = border.map(|&(_, edge)| edge).collect();
        let capacity =
            border.iter().map(|&edge| u64::from(self.graph.resource(edge).capacity)).sum();
        let bounds = Rect::around(tiles.into_iter().map(Rect::at));
        self.all[region] = bounds.map(|bounds| (Shortage { bounds, demand: 0, capacity }, border));
    }
}
