//! Slots beside large fixed shapes that fit a wire but hold no track.

use crate::access::tuning::WALL_TRACKS;
use crate::base::par_flat_map;
use crate::design::{Design, LayerRect, Margin, RuleId};
use crate::geom::{Dbu, Rect, Side, Span};
use crate::space::{Clearance, FixedShapes, Grid, Level, Line, Piece};

/// Looks for the slots on one level, for the wires of one rule.
struct Finder<'a> {
    design: &'a Design,
    fixed: &'a FixedShapes<'a>,
    index: usize,
    level: &'a Level,
    clearance: Clearance,
    /// A piece of wire around the origin.
    wire: Piece,
}

pub fn lines(design: &Design, fixed: &FixedShapes, grid: &Grid) -> Vec<Line> {
    let (walls, mut lines) = (walls(design), Vec::new());
    for (index, level) in grid.levels.iter().enumerate() {
        let is_wall = |wall: &&Piece| {
            wall.layer == level.layer && wall.rect.length() / WALL_TRACKS >= level.pitch
        };
        for rule in design.tech.wire_rules.ids().map(Some).chain([None]) {
            let finder = Finder::new(design, fixed, grid, index, rule);
            lines.extend(par_flat_map(walls.iter().filter(is_wall), |wall| {
                Side::ALL.map(|side| finder.beside(wall, side)).into_iter().flatten()
            }));
        }
    }
    lines
}

/// The blockages, the obstructions of macros, and the fixed wires above the cells.
fn walls(design: &Design) -> Vec<Piece> {
    let loose =
        design.obstacles.iter().map(|it| Piece::new(it.layer, it.rect).with_margin(it.margin));
    let macros = design.instances.iter().filter(|(_, it)| design.masters[it.master].is_macro);
    let placed = macros.flat_map(|(_, instance)| {
        design.masters[instance.master].obstructions.iter().map(
            |&(LayerRect { layer, rect }, margin)| {
                Piece::new(layer, instance.transform.rect(rect)).with_margin(margin)
            },
        )
    });
    let cells = design.masters.iter().filter(|(_, master)| !master.is_macro);
    let shapes = cells
        .flat_map(|(_, master)| master.pins.values().flat_map(|pin| pin.parts.iter().flatten()));
    let top = shapes.map(|shape| shape.layer).max();
    let wirings = design.nets.iter().flat_map(|(_, net)| net.immovable());
    let wires = wirings.flat_map(|wiring| &wiring.wires).filter(|wire| Some(wire.layer) > top);
    loose.chain(placed).chain(wires.map(|wire| Piece::new(wire.layer, wire.rect()))).collect()
}

impl<'a> Finder<'a> {
    fn new(
        design: &'a Design,
        fixed: &'a FixedShapes,
        grid: &'a Grid,
        index: usize,
        rule: Option<RuleId>,
    ) -> Self {
        let (tech, level) = (&design.tech, &grid.levels[index]);
        let square = Rect::default().grown((tech.wire_width(level.layer, rule) + 1) / 2);
        let wire = Piece::new(level.layer, square).with_margin(tech.margin(level.layer, rule));
        Finder { design, fixed, index, level, clearance: Clearance::new(tech, level.layer), wire }
    }

    /// The lines between one side of `wall` and the shapes, or the edge of the die, that face it.
    fn beside(&self, wall: &Piece, side: Side) -> Vec<Line> {
        let reach = 2 * self.reach() + self.wire.rect.width() + self.level.pitch;
        let mut others = self.pieces(side.of(wall.rect).band(0, reach));
        let beyond = side.of(self.design.die).band(0, 1);
        others.push(Piece::new(wall.layer, beyond).with_margin(Margin::Exactly(0)));
        let faces = |other: &&Piece| {
            wall.rect.facing(other.rect) == Some(side.axis)
                && Side::facing(wall.rect, other.rect, side.axis) == side
                && wall.rect.gap(other.rect, side.axis) <= reach
        };
        let slots = others.iter().filter(faces);
        slots
            .filter_map(|other| {
                self.between(if side.high { [wall, other] } else { [other, wall] }, side)
            })
            .collect()
    }

    fn between(&self, [low, high]: [&Piece; 2], Side { axis: across, .. }: Side) -> Option<Line> {
        let (tech, axis) = (&self.design.tech, across.other());
        let (wire, mut room) = (self.wire.running_along(axis), Span::new(Dbu::MIN, Dbu::MAX));
        self.clearance.keep_outs(low, &wire, |zone| room.lo = room.lo.max(zone.hi[across]));
        self.clearance.keep_outs(high, &wire, |zone| room.hi = room.hi.min(zone.lo[across]));
        let at = tech.steps_around(room.lo.midpoint(room.hi))[0];
        if !room.contains(at) || !self.level.lines_along(axis).within(room).is_empty() {
            return None;
        }
        let span = low.rect.between(high.rect).span(axis);
        let mut run = wire;
        run.rect = Rect::on(axis, span, Span::new(at, at).grown(wire.rect.width() / 2));
        let near = self.pieces(run.rect.grown(self.reach()));
        let is_free = near.iter().all(|other| !self.clearance.clash(&run, other));
        is_free.then_some(Line { level: self.index, axis, at, span })
    }

    fn reach(&self) -> Dbu {
        let layer = self.level.layer;
        self.clearance.reach_of(self.fixed.widest(layer), self.fixed.largest_margin(layer))
    }

    fn pieces(&self, window: Rect) -> Vec<Piece> {
        let mut pieces = Vec::new();
        self.fixed.visit(self.level.layer, window, |shape| {
            pieces.push(Piece::new(shape.layer, shape.rect).with_margin(shape.margin));
        });
        pieces
    }
}
