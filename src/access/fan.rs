//! The escape of a row of pins so dense that no via fits between their wires.
//!
//! Starting at one end, each pin runs out farther than the one before, steps aside into the room
//! that this has left, and changes layer there. No net would find that for itself, as each would
//! have to wait for its neighbour.

use rustc_hash::FxHashMap;

use super::Candidate;
use super::proof::Prover;
use super::proposals::Solver;
use super::rows::{Row, RowPin, rows};
use super::tuning::{DEPTHS, NEIGHBOURS, STEPS_ASIDE, WIDEST_VIA_TRACKS};
use crate::base::{Halt, par_flat_map};
use crate::design::{LayerRect, PlacedVia, Terminal, Wire, Wiring};
use crate::drc::Checker;
use crate::geom::{Dbu, Point, Rect, Side, Span};
use crate::space::{Model, Node, Piece, Way, pieces_of};

/// The one way out for each pin of such a row.
pub fn escapes(solver: &Solver, checker: &Checker, halt: &Halt) -> FxHashMap<Terminal, Candidate> {
    let rows = rows(solver.space.design, &solver.space.grid, WIDEST_VIA_TRACKS);
    let planned = par_flat_map(&rows, |row| {
        let fan = Fan { solver, checker, halt, row, room: room_before(row, &rows) };
        let tight = row.pins.chunk_by(move |a, b| fan.is_tight(a, b));
        let tight = tight
            .filter(move |pins| pins.len() > 2 && !pins.iter().all(|pin| fan.runs_straight(pin)));
        tight.filter_map(move |pins| fan.plan(pins)).flatten()
    });
    planned.into_iter().collect()
}

/// Half of the way to the nearest row that faces `row`.
fn room_before(row: &Row, rows: &[Row]) -> Dbu {
    let bounds = |row: &Row| row.pins[0].rect.hull(row.pins[row.pins.len() - 1].rect);
    let (own, axis) = (bounds(row), row.front.axis);
    let opposite =
        rows.iter().filter(|it| (it.level, it.front) == (row.level, row.front.opposite()));
    let ahead = opposite
        .map(bounds)
        .filter(|&it| own.facing(it) == Some(axis) && Side::facing(own, it, axis) == row.front);
    ahead.map(|it| own.gap(it, axis) / 2).min().unwrap_or(Dbu::MAX)
}

#[derive(Clone, Copy)]
struct Fan<'a> {
    solver: &'a Solver<'a>,
    checker: &'a Checker<'a>,
    halt: &'a Halt,
    row: &'a Row,
    /// How far the escapes may reach.
    room: Dbu,
}

struct Escape {
    candidate: Candidate,
    /// Its pieces, and the wire that leads on from it.
    room: Vec<Piece>,
}

impl Fan<'_> {
    /// Whether each via on the wire from `a` would clash with the wire from `b`.
    fn is_tight(self, a: &RowPin, b: &RowPin) -> bool {
        let (space, lane) = (self.solver.space, self.lane(b));
        let at = self.start(a) + self.ahead(space.grid.levels[self.row.level].pitch);
        let pieces = space.wire_types[0].levels[self.row.level].pieces.iter();
        let mut pads = pieces.filter(|(model, pad)| {
            matches!(model, Model::Up | Model::Down) && pad.layer == lane.layer
        });
        a.net != b.net
            && pads.all(|(_, pad)| space.clearance(lane.layer).clash(&pad.shifted(at), &lane))
    }

    /// Whether the rest of the pin's net lies straight ahead on its layer.
    fn runs_straight(self, pin: &RowPin) -> bool {
        let (design, lane) = (self.solver.space.design, self.lane(pin));
        let is_met = |it: LayerRect| it.layer == lane.layer && it.rect.overlaps(lane.rect);
        design.nets[pin.net].terminals.iter().all(|&it| design.terminal_shapes(it).any(is_met))
    }

    /// All step to one side if there is room for that, which lets their nets go on to either.
    fn plan(self, pins: &[RowPin]) -> Option<Vec<(Terminal, Candidate)>> {
        [pins.len(), 0, pins.len() / 2].into_iter().find_map(|split| {
            let (low, high) = pins.split_at(split);
            let rising = high.iter().rev().chain(low.last()).collect::<Vec<_>>();
            let falling = low.iter().chain(high.first()).collect::<Vec<_>>();
            let mut planned = self.wing(&falling, low.len(), false)?;
            planned.append(&mut self.wing(&rising, high.len(), true)?);
            Some(planned)
        })
    }

    /// The escapes of the first `count` of `pins`, which step towards the `high` end of the row.
    fn wing(
        self,
        pins: &[&RowPin],
        count: usize,
        high: bool,
    ) -> Option<Vec<(Terminal, Candidate)>> {
        let mut escapes: Vec<Escape> = Vec::new();
        for (index, pin) in pins.iter().enumerate().take(count).take_while(|_| !self.halt.is_due())
        {
            let before =
                escapes.iter().rev().take(NEIGHBOURS).flat_map(|it| it.room.iter().copied());
            let taken: Vec<_> =
                before.chain(pins.get(index + 1).map(|next| self.lane(next))).collect();
            let from = escapes.last().map_or(self.start(pin), |last| last.candidate.vertex);
            escapes.push(self.escape(pin, from, high, &taken)?);
        }
        Some(pins.iter().zip(escapes).map(|(pin, it)| (pin.terminal, it.candidate)).collect())
    }

    /// The nearest escape beyond `from` that keeps clear of `taken`.
    fn escape(self, pin: &RowPin, from: Point, high: bool, taken: &[Piece]) -> Option<Escape> {
        let (space, front) = (self.solver.space, self.row.front);
        let (level, across) = (&space.grid.levels[self.row.level], front.axis.other());
        let depths = onward(level.lines_along(across), from[front.axis], front.high);
        let depths =
            depths.take_while(|depth| (depth - self.start(pin)[front.axis]).abs() < self.room);
        let mut places = depths.take(DEPTHS).flat_map(|depth| {
            let aside = onward(level.lines_along(front.axis), self.start(pin)[across], high);
            aside.take(STEPS_ASIDE).map(move |aside| Point::on(front.axis, depth, aside))
        });
        places.find_map(|at| {
            let node = space.grid.node(self.row.level, at)?;
            [Way::Up, Way::Down]
                .into_iter()
                .find_map(|way| self.escape_at(pin, node, (way, high), taken))
        })
    }

    fn escape_at(
        self,
        pin: &RowPin,
        node: Node,
        (way, high): (Way, bool),
        taken: &[Piece],
    ) -> Option<Escape> {
        let (space, axis) = (self.solver.space, self.row.front.axis);
        let (tech, grid, level) = (&space.design.tech, &space.grid, space.grid.level(node));
        let is_crossing = level.links[way as usize].crossings[node.stop as usize];
        let other = is_crossing.then(|| grid.through_via(node, way))?;
        let via = space.wire_types[0].levels[node.min(other).level as usize].via;
        let via = via.filter(|_| space.is_passable(0, node, other))?;
        let (start, at) = (self.start(pin), grid.point(node));
        let corner = Point::on(axis, at[axis], start[axis.other()]);
        let legs = [(start, corner), (corner, at)].into_iter().filter(|(from, to)| from != to);
        let wires = legs.map(|(from, to)| Wire::new(tech, level.layer, from, to, None)).collect();
        let vias = vec![PlacedVia::new(tech, via, at, None)];
        let with_via = Wiring { wires, vias, patches: Vec::new() };
        let mut wiring = with_via.clone();
        let mut room: Vec<_> =
            wiring.rects(tech).map(|(it, _)| Piece::new(it.layer, it.rect)).collect();
        pieces_of(&mut room);
        // Where the tracks of its own layer run along the row, a net goes on along them.
        let end = if level.axis == axis { other } else { node };
        let mut onward = self.track(end);
        if end == node {
            wiring.vias.clear();
            let behind = if high { &mut onward.rect.lo } else { &mut onward.rect.hi };
            behind[level.axis] = at[level.axis];
        }
        room.push(onward);
        let clash =
            |a: &Piece, b: &Piece| a.layer == b.layer && space.clearance(a.layer).clash(a, b);
        if room.iter().any(|own| taken.iter().any(|other| clash(own, other))) {
            return None;
        }
        // A patch would make wide metal, which keeps the next wire away.
        if !self.checker.stub(pin.net, &with_via).is_empty() {
            return None;
        }
        let shapes = [(pin.part, LayerRect { layer: level.layer, rect: pin.rect })];
        let (Fan { solver, checker, .. }, net) = (self, pin.net);
        let prover = Prover { solver, checker, net, shapes: &shapes, counts_on_wires: false };
        let candidate = prover.candidate(wiring, end, shapes[0]);
        Some(Escape { candidate, room })
    }

    /// Where the wire from `pin` starts: as far inside as it must.
    fn start(self, pin: &RowPin) -> Point {
        let (design, front) = (self.solver.space.design, self.row.front);
        let level = &self.solver.space.grid.levels[self.row.level];
        let (half, across) = (design.tech.layers[level.layer].width / 2, front.axis.other());
        let inside =
            front.of(pin.rect).at - self.ahead(half.min(pin.rect.size(front.axis) / 2))[front.axis];
        let die = design.die.span(front.axis);
        let inside = inside.max(design.tech.steps_around(die.lo)[1]).min(die.hi);
        let span = pin.rect.span(across);
        let lines = level.lines_along(front.axis);
        let on_line =
            lines[lines.within(span.grown(-half.min(span.length() / 2)))].first().copied();
        let snapped = |at: Dbu| design.tech.steps_around(at)[0];
        Point::on(
            front.axis,
            snapped(inside),
            on_line.unwrap_or(snapped(pin.rect.center()[across])),
        )
    }

    fn ahead(self, by: Dbu) -> Point {
        Point::on(self.row.front.axis, if self.row.front.high { by } else { -by }, 0)
    }

    /// A wire straight out from `pin`, across the die.
    fn lane(self, pin: &RowPin) -> Piece {
        let space = self.solver.space;
        let (layer, start) = (space.grid.levels[self.row.level].layer, self.start(pin));
        let end = start + self.ahead(space.design.die.length());
        let wire = Wire::new(&space.design.tech, layer, start, end, None);
        Piece::new(layer, wire.rect()).running_along(self.row.front.axis)
    }

    /// A wire on all of the track through `node`.
    fn track(self, node: Node) -> Piece {
        let space = self.solver.space;
        let (level, at) = (space.grid.level(node), space.grid.point(node));
        let (half, across) =
            (space.design.tech.layers[level.layer].width / 2, at[level.axis.other()]);
        let rect = Rect::on(
            level.axis,
            space.design.die.span(level.axis),
            Span::new(across, across).grown(half),
        );
        Piece::new(level.layer, rect).running_along(level.axis)
    }
}

/// The coordinates from `from` on, the nearest first.
fn onward(lines: &[Dbu], from: Dbu, rising: bool) -> impl Iterator<Item = Dbu> {
    let above = &lines[lines.partition_point(|&at| at < from)..];
    let below = &lines[..lines.partition_point(|&at| at <= from)];
    let (above, below) = if rising { (above, &[][..]) } else { (&[][..], below) };
    above.iter().chain(below.iter().rev()).copied()
}
