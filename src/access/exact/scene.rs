//! The surroundings of a pin: what is in the way, and the lines on which a way can lie.

use std::cmp::Reverse;

use crate::access::proof::Prover;
use crate::access::stacks::may_follow;
use crate::access::tuning::{LARGE_VIAS, LEVELS, OBSTACLE_LINES};
use crate::base::distinct;
use crate::design::{LayerId, LayerRect, Owner, PlacedVia, PortShape, ViaId, Wire};
use crate::drc::polygon::subtract;
use crate::geom::{Axis, Dbu, Point, Rect};
use crate::space::{Piece, pad};

pub struct Scene<'a> {
    pub prover: Prover<'a>,
    /// The pin's shapes here.
    pub shapes: Vec<PortShape>,
    pub floors: Vec<Floor>,
    /// By axis: rising coordinates.
    pub lines: [Vec<Dbu>; 2],
    /// By layer.
    obstacles: Vec<Vec<Obstacle>>,
}

/// A routing layer.
pub struct Floor {
    pub layer: LayerId,
    /// Its level in the grid, if it carries wires.
    pub level: Option<usize>,
    /// To the floor above, best first.
    pub vias: Vec<ViaId>,
}

struct Obstacle {
    piece: Piece,
    /// The box in which it can clash with wiring.
    reach: Rect,
    /// The fixed metal of the net that it lies over, or is nearer to than wiring may come.
    hugged: Vec<Rect>,
}

impl<'a> Scene<'a> {
    /// The scene within `reach` of the pin's shapes in `bounds`.
    pub fn new(prover: Prover<'a>, bounds: Rect, reach: Dbu) -> Self {
        let shapes = prover.shapes.iter().copied().filter(|(_, it)| bounds.contains(it.rect));
        let mut scene = Scene {
            prover,
            shapes: shapes.collect(),
            floors: Vec::new(),
            lines: Default::default(),
            obstacles: Vec::new(),
        };
        let (design, window) = (prover.solver.space.design, bounds.grown(reach));
        scene.floors = scene.floors();
        scene.obstacles =
            design.tech.layers.ids().map(|layer| scene.obstacles_on(layer, window)).collect();
        scene.lines = Axis::BOTH.map(|axis| scene.lines_across(axis, bounds, window));
        scene
    }

    fn floors(&self) -> Vec<Floor> {
        let (solver, grid) = (self.prover.solver, &self.prover.solver.space.grid);
        let tech = &solver.space.design.tech;
        let layers = self.shapes.iter().flat_map(|(_, shape)| {
            let level = grid.nearest_level(shape.layer);
            let ends = [level.saturating_sub(LEVELS), (level + LEVELS).min(grid.levels.len() - 1)];
            ends.map(|level| grid.levels[level].layer).into_iter().chain([shape.layer])
        });
        let range = layers.clone().min().unwrap_or_default()..=layers.max().unwrap_or_default();
        let floor = |layer: LayerId| {
            let mut vias = solver.vias[layer.index()].clone();
            let needed = self.shapes.iter().map(|(_, it)| {
                tech.layers[it.layer].rules.cuts_needed(it.rect.width(), it.layer <= layer)
            });
            let (needed, mut large) = (needed.max().unwrap_or(1), [0; 2]);
            vias.retain(|&via| {
                let count = &mut large[usize::from(tech.vias[via].cut_count(tech) >= needed)];
                *count += usize::from(tech.vias[via].cuts > 1);
                tech.vias[via].cuts <= 1 || *count <= LARGE_VIAS
            });
            Floor { layer, level: grid.level_of(layer), vias }
        };
        tech.metals().filter(|layer| range.contains(layer)).map(floor).collect()
    }

    /// Metal of the pin's own net is none, as a patch can join it. Nor is the outside of the die.
    fn obstacles_on(&self, layer: LayerId, window: Rect) -> Vec<Obstacle> {
        let (space, own) = (self.prover.solver.space, Owner::Net(self.prover.net));
        if !(self.floors[0].layer..=self.floors[self.floors.len() - 1].layer).contains(&layer) {
            return Vec::new();
        }
        let clearance = space.clearance(layer);
        let (metal, mut pieces): (Vec<_>, Vec<_>) =
            (space.fixed_pieces(layer, window, None).into_iter())
                .partition(|(owner, _)| *owner == own && !clearance.is_cut());
        pieces
            .retain(|(owner, it)| *owner != Owner::Obstacle || it.rect.overlaps(space.design.die));
        let obstacle = |(owner, piece): (Owner, Piece)| Obstacle {
            piece: if self.prover.will_grow(owner) { piece.bending() } else { piece },
            reach: piece.rect.grown(clearance.reach_of_piece(&piece)),
            hugged: metal
                .iter()
                .filter(|(_, it)| clearance.clash(it, &piece))
                .map(|(_, it)| it.rect)
                .collect(),
        };
        pieces.into_iter().map(obstacle).collect()
    }

    pub fn pin_on(&self, layer: LayerId) -> impl Iterator<Item = Rect> + Clone {
        self.shapes.iter().filter(move |(_, it)| it.layer == layer).map(|(_, it)| it.rect)
    }

    /// How much wire must lie on the pin on `floor`: none, unless a wire's end would hide the pin.
    pub fn least_run(&self, floor: &Floor) -> Dbu {
        let width = self.wire(floor, Point::default(), Point::default()).width;
        let rules = &self.prover.solver.space.design.tech.layers[floor.layer].rules;
        let is_hidden =
            floor.level.is_some() && self.pin_on(floor.layer).all(|rect| rect.length() < width);
        if is_hidden { rules.least_length(width) - width } else { 0 }
    }

    /// The end of a wire and the shapes of each via, around the origin.
    fn models(&self) -> Vec<Piece> {
        let tech = &self.prover.solver.space.design.tech;
        let origin = Point::default();
        let wires = self.floors.iter().map(|floor| self.piece(&self.wire(floor, origin, origin)));
        let vias = self.floors.iter().flat_map(|floor| &floor.vias).map(|&via| &tech.vias[via]);
        let pads = vias
            .flat_map(|via| via.rects.iter().map(|it| Piece::new(it.layer, pad(via, it.layer))));
        let mut models: Vec<_> = wires.chain(pads).collect();
        models.sort_by_key(|piece| (piece.layer, piece.rect));
        models.dedup();
        models
    }

    /// The coordinates on `axis` of the grid, and those at which a wire or via lies flush with the
    /// pin or as near to an obstacle as it may.
    fn lines_across(&self, axis: Axis, bounds: Rect, window: Rect) -> Vec<Dbu> {
        let space = self.prover.solver.space;
        let (tech, die) = (&space.design.tech, space.design.die.span(axis));
        let (down, up) = (|at| tech.steps_around(at)[0], |at| tech.steps_around(at)[1]);
        let (mut lines, mut beside) = (Vec::new(), Vec::new());
        for model in self.models() {
            for rect in self.pin_on(model.layer) {
                let flush = [
                    up(rect.lo[axis] - model.rect.lo[axis]),
                    down(rect.hi[axis] - model.rect.hi[axis]),
                ];
                let edges = [up(rect.lo[axis]), down(rect.hi[axis]), down(rect.center()[axis])];
                lines.extend(
                    flush.into_iter().chain(edges).map(|at| at.max(up(die.lo)).min(down(die.hi))),
                );
            }
            for Obstacle { piece, .. } in &self.obstacles[model.layer.index()] {
                space.clearance(model.layer).keep_outs(piece, &model, |zone| {
                    let away = zone.distance(bounds);
                    let sides = [down(zone.lo[axis]), up(zone.hi[axis])];
                    beside.extend(
                        sides.map(|at| {
                            (at, away.max(bounds.lo[axis] - at).max(at - bounds.hi[axis]))
                        }),
                    );
                });
            }
        }
        beside.sort_unstable();
        beside.dedup_by_key(|line| line.0);
        beside.sort_by_key(|line| line.1);
        lines.extend(beside.iter().take(OBSTACLE_LINES).map(|line| line.0));
        for level in self.floors.iter().filter_map(|floor| floor.level) {
            let grid = space.grid.levels[level].lines_along(axis.other());
            lines.extend(&grid[grid.within(window.span(axis))]);
        }
        lines.retain(|&at| window.span(axis).contains(at) && die.contains(at));
        distinct(lines)
    }

    pub fn point(&self, at: [usize; 2]) -> Point {
        Point::new(self.lines[0][at[0]], self.lines[1][at[1]])
    }

    pub fn wire(&self, floor: &Floor, from: Point, to: Point) -> Wire {
        let solver = self.prover.solver;
        Wire::new(&solver.space.design.tech, floor.layer, from, to, solver.rule)
    }

    fn piece(&self, wire: &Wire) -> Piece {
        let margin = self.prover.solver.space.design.tech.margin(wire.layer, wire.rule);
        Piece::new(wire.layer, wire.rect()).with_margin(margin)
    }

    /// Whether `wire` may be drawn. One that ends on a pin may end beside or under what hugs that,
    /// as long as the metal that it adds is outside it.
    pub fn allows_wire(&self, wire: &Wire) -> bool {
        let layer = &self.prover.solver.space.design.tech.layers[wire.layer];
        let may_run = wire.axis() == layer.direction || layer.rules.allows_wrong_way(wire.width);
        let piece = self.piece(wire).bending();
        let is_spared = |obstacle: &Obstacle| {
            let added = || subtract(piece.rect, obstacle.hugged.iter().copied());
            let ends = [wire.from, wire.to].map(|at| Rect::at(at).grown(wire.width / 2));
            obstacle.hugged.iter().any(|pin| ends.iter().any(|end| end.overlaps(*pin)))
                && added().iter().all(|it| !it.overlaps(obstacle.piece.rect))
        };
        may_run && self.is_on_track(wire.layer, wire.from) && self.clashing(&piece).all(is_spared)
    }

    /// The vias above `floor` that may stand at `at`, those that stay inside the pin first.
    pub fn vias_at(&self, floor: &Floor, at: Point) -> Vec<PlacedVia> {
        let tech = &self.prover.solver.space.design.tech;
        let is_legal = |shape: LayerRect| {
            self.prover.encloses(shape)
                || self.is_on_track(shape.layer, at)
                    && self.clashing(&Piece::new(shape.layer, shape.rect)).next().is_none()
        };
        let placed =
            floor.vias.iter().map(|&via| PlacedVia::new(tech, via, at, self.prover.solver.rule));
        let mut legal: Vec<_> = placed.filter(|via| via.rects(tech).all(is_legal)).collect();
        legal.sort_by_key(|via| Reverse(via.rects(tech).any(|shape| self.prover.encloses(shape))));
        legal
    }

    pub fn allows_stack(&self, vias: [PlacedVia; 2]) -> bool {
        let tech = &self.prover.solver.space.design.tech;
        may_follow(tech, vias, |patch| self.clashing(patch).next().is_none())
    }

    /// Whether `wire` comes so near to the pin that it would leave a notch.
    pub fn crowds_pin(&self, wire: &Wire) -> bool {
        let clearance = self.prover.solver.space.clearance(wire.layer);
        self.pin_on(wire.layer)
            .any(|rect| clearance.clash(&self.piece(wire), &Piece::new(wire.layer, rect)))
    }

    /// Whether the layer lets wiring stand at `at`.
    fn is_on_track(&self, layer: LayerId, at: Point) -> bool {
        let layer = &self.prover.solver.space.design.tech.layers[layer];
        let tracks = layer.tracks_along(layer.direction);
        !layer.rules.on_tracks || tracks.binary_search(&at[layer.direction.other()]).is_ok()
    }

    fn clashing(&self, piece: &Piece) -> impl Iterator<Item = &Obstacle> {
        let clearance = self.prover.solver.space.clearance(piece.layer);
        let near =
            self.obstacles[piece.layer.index()].iter().filter(|it| it.reach.touches(piece.rect));
        near.filter(move |it| clearance.clash(piece, &it.piece))
    }
}
