//! Where a net's terminals meet the tiles.

use super::Tiling;
use super::tiling::each;
use crate::access::{Access, Pin};
use crate::design::{LayerId, LayerRect, NetId, Terminal};
use crate::geom::{Point, Rect};
use crate::global::graph::Graph;
use crate::global::tile::Tile;
use crate::global::tree::Move;
use crate::global::tuning::ESCAPE;
use crate::space::Space;

#[derive(Clone, Copy)]
pub struct Landing {
    /// None for a place on wiring.
    pub terminal: Option<Terminal>,
    /// Where its wire is likely to start.
    pub at: Point,
    /// The pin's own layer, which need not carry wires.
    pub layer: LayerId,
    /// Where the global route ends.
    pub tile: Tile,
    /// The columns and rows from there to the pin's metal.
    pub cover: Rect,
    /// Its wire finds its track on this level and the next.
    pub level: u8,
}

/// One for each terminal that has a shape, but for those that are reached through another.
/// Without solved pins, each is on its terminal's first shape.
pub fn landings(access: &Access, tiling: &Tiling, net: NetId) -> Vec<Landing> {
    let (space, pins) = (access.space, solved_pins(access, net));
    // Of the sections of a large pin, the nearest to the rest of the net that takes a via.
    let distance = |pin: &&Pin| {
        let others = pins.iter().filter(|other| other.group != pin.group);
        let is_buried = pin.candidates().all(|(_, way)| way.wiring.vias.is_empty());
        (is_buried, others.map(|other| other.bounds.distance(pin.bounds)).min())
    };
    let terminals =
        pins.chunk_by(|a, b| a.terminal == b.terminal).filter(|it| it[0].terminal.is_some());
    let nearest = terminals
        .filter_map(|it| if it.len() == 1 { it.first() } else { it.iter().min_by_key(distance) });
    let reached = nearest.filter_map(|pin| Landing::new(space, tiling, pin.terminal?, Some(pin)));
    let lost = match pins.is_empty() {
        true => &space.design.nets[net].terminals,
        false => &access.of(net).unreachable,
    };
    reached.chain(lost.iter().filter_map(|&it| Landing::new(space, tiling, it, None))).collect()
}

/// Whether one of the net's pins, or its fixed wiring, can be met in tiles that are no neighbours.
pub fn has_wide_pin(access: &Access, tiling: &Tiling, net: NetId) -> bool {
    let mut groups = solved_pins(access, net).chunk_by(|a, b| a.group == b.group);
    groups.any(|pins| {
        Rect::around(pins.iter().map(|pin| pin.bounds))
            .is_some_and(|all| tiling.cover(all).length() > 1)
    })
}

fn solved_pins<'a>(access: &'a Access, net: NetId) -> &'a [Pin] {
    if access.is_solved(net) { access.pins(net) } else { &[] }
}

impl Landing {
    fn new(space: &Space, tiling: &Tiling, terminal: Terminal, pin: Option<&Pin>) -> Option<Self> {
        let start = pin.and_then(|pin| {
            let starts = pin.candidates().map(|(_, way)| (way.vertex + pin.origin, way));
            let (at, way) = starts
                .min_by_key(|(at, way)| way.cost + at.distance(pin.bounds.center()) as u32)?;
            Some(LayerRect { layer: way.pin_layer, rect: Rect::at(at) })
        });
        let key = |shape: &LayerRect| {
            start.map(|start| (shape.layer != start.layer, shape.rect.distance(start.rect)))
        };
        let LayerRect { layer, rect } = space.design.terminal_shapes(terminal).min_by_key(key)?;
        let at = start.map_or(rect.center(), |start| start.rect.lo);
        let inner = rect.grown(-rect.width() / 2);
        let metal =
            Point::new(at.x.clamp(inner.lo.x, inner.hi.x), at.y.clamp(inner.lo.y, inner.hi.y));
        let (grid, own) = (&space.grid, space.grid.nearest_level(layer));
        // The cells leave little of the lowest metal.
        let is_crowded = space.design.tech.metals().next() == Some(grid.levels[own].layer);
        Some(Landing {
            terminal: Some(terminal),
            at,
            layer,
            tile: Tile::at(tiling.locate(at), own),
            cover: tiling.cover(Rect::spanning(at, metal)),
            level: (own + usize::from(is_crowded)).min(grid.levels.len() - 2) as u8,
        })
    }

    pub fn on_level(space: &Space, tiling: &Tiling, at: Point, level: u8) -> Landing {
        let tile = Tile::at(tiling.locate(at), level.into());
        Landing {
            terminal: None,
            at,
            layer: space.grid.levels[usize::from(level)].layer,
            tile,
            cover: Rect::at(tile.point()),
            level: level.min(space.grid.levels.len() as u8 - 2),
        }
    }

    /// Moves the end of the route to the nearest tile that is open along both axes, or else along
    /// one. A pin on the rim of a macro often lies in a tile whose middle the macro covers.
    pub fn escape(&mut self, graph: &Graph, tiling: &Tiling) {
        let open_axes = |at: Point| {
            let is_open = |level: &u8| {
                let mut steps =
                    Move::UPRIGHT[..4].iter().map(|way| way.from(Tile::at(at, (*level).into())).0);
                steps.any(|step| {
                    graph.edge_cost(step).is_some() && graph.resource(step).capacity > 0
                })
            };
            [self.level, self.level + 1].into_iter().filter(is_open).count()
        };
        let own = self.tile.point();
        if open_axes(own) == 2 {
            return;
        }
        let distance = |&at: &Point| tiling.area(Rect::at(at)).distance(Rect::at(self.at));
        let nearest = |(reach, axes): (i32, usize)| {
            let near = each(Rect::at(own).grown(reach).between(tiling.all()));
            near.filter(|&at| open_axes(at) >= axes).min_by_key(|at| (*at != own, distance(at)))
        };
        if let Some(at) =
            [(1, 2), (ESCAPE, 1)].into_iter().find_map(nearest).filter(|&at| at != own)
        {
            self.tile = Tile::at(at, self.tile.layer.into());
            self.cover = self.cover.hull(Rect::at(at));
            self.at = tiling.area(Rect::at(at)).center();
        }
    }
}
