//! The pins of whole nets.

use std::sync::OnceLock;

use super::choice::Breadth;
use super::classes::Classes;
use super::large::sections;
use super::proposals::Solver;
use super::terminals::{Finder, Kit};
use super::tuning::{RESCUE_TRACKS, TAPER_TRACKS};
use super::{NetAccess, Pattern, Pin, fan, joins, terminal_shapes};
use crate::base::{Halt, par_for_each};
use crate::design::{NetId, PortShape, Terminal};
use crate::drc::Checker;
use crate::geom::{Dbu, Point, Rect};
use crate::search::{Costs, Taper};
use crate::space::{Piece, Space};

pub struct Access<'a> {
    pub space: &'a Space<'a>,
    pub costs: &'a Costs,
    kit: Kit<'a>,
    tapers: bool,
    nets: Vec<OnceLock<Box<NetAccess>>>,
}

/// Where further candidates for a pin in trouble come from.
#[derive(Clone, Copy)]
enum Rescue {
    /// The irregular shapes of the list.
    Listed,
    /// The search on exact geometry.
    Searched,
}

/// How long a pin has been in trouble.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trouble {
    Short,
    Long,
    /// So long that even the plan of its row is in doubt.
    Hopeless,
}

impl<'a> Access<'a> {
    /// Solves the pins of `nets` now, and those of any other net when it is first asked for.
    /// Once `halt` is due, nets get no pins.
    pub fn new(
        space: &'a Space<'a>,
        costs: &'a Costs,
        nets: &[NetId],
        tapers: bool,
        halt: &Halt,
    ) -> Self {
        let solvers: Vec<_> =
            space.wire_types.iter().map(|kind| Solver::new(space, costs, kind.rule)).collect();
        let checker = Checker::new(space.design, space.fixed);
        let classes = Classes::new(&solvers[0], nets, halt);
        let (escapes, pitch) =
            (fan::escapes(&solvers[0], &checker, halt), space.design.tech.score_pitch());
        let kit = Kit { space, solvers, checker, classes, escapes, pitch, halt: halt.clone() };
        let unsolved = space.design.nets.ids().map(|_| OnceLock::new()).collect();
        let access = Access { space, costs, kit, tapers, nets: unsolved };
        par_for_each(nets, |&net| _ = access.of(net));
        access
    }

    pub fn halt(&self) -> &Halt {
        &self.kit.halt
    }

    pub fn of(&self, net: NetId) -> &NetAccess {
        self.nets[net.index()].get_or_init(|| self.solve(net).into())
    }

    /// Whether the net's pins have been asked for.
    pub fn is_solved(&self, net: NetId) -> bool {
        self.nets[net.index()].get().is_some()
    }

    pub fn pins(&self, net: NetId) -> &[Pin] {
        &self.of(net).pins
    }

    /// The metal of one way from each of the net's terminals, to be kept free until it is routed.
    pub fn reserved(&self, net: NetId) -> impl Iterator<Item = Piece> {
        let pins = self.pins(net).iter().filter(|pin| pin.terminal.is_some());
        let pieces = pins.flat_map(|pin| pin.pieces(pin.reserved()));
        pieces.filter(|piece| !self.space.clearance(piece.layer).is_cut())
    }

    /// Gives the net's pins near `place` irregular candidates too.
    pub fn rescue(&self, net: NetId, place: Rect, trouble: Trouble) {
        let near = place.grown(RESCUE_TRACKS * self.kit.pitch);
        for pin in self.pins(net).iter().take_while(|_| !self.kit.halt.is_due()) {
            let Some(terminal) = pin.terminal else { continue };
            // A pin that left its planned escape would take the room of its neighbours.
            if trouble < Trouble::Hopeless && self.kit.escapes.contains_key(&terminal) {
                continue;
            }
            if pin.bounds.touches(near) {
                self.add_rescue(net, terminal, pin, Rescue::Listed);
            }
            // The list is made for cells, so other pins are searched at once.
            let is_due = trouble >= Trouble::Long || self.space.design.is_on_macro_or_die(terminal);
            let drawn = pin.pattern.extents.iter().map(|it| it.rect.shifted(pin.origin));
            if is_due && drawn.fold(pin.bounds, Rect::hull).touches(near) {
                self.add_rescue(net, terminal, pin, Rescue::Searched);
            }
        }
    }

    fn add_rescue(&self, net: NetId, terminal: Terminal, pin: &Pin, rescue: Rescue) {
        pin.rescues.get_or_init(Box::default)[rescue as usize].get_or_init(|| {
            let (finder, shapes) = (self.finder(net), self.shapes_at(terminal, pin));
            let entry = self.space.design.entry(terminal);
            let mut found = match rescue {
                Rescue::Listed => finder.candidates(shapes, entry, Breadth::Rescue),
                Rescue::Searched => finder.allowed(terminal, finder.more_ways(&shapes)),
            };
            found.iter_mut().for_each(|candidate| candidate.shift(Point::default() - pin.origin));
            Pattern::new(found)
        });
    }

    /// The shapes of `terminal` for which `pin` stands.
    fn shapes_at(&self, terminal: Terminal, pin: &Pin) -> Vec<PortShape> {
        let shapes = terminal_shapes(self.space.design, terminal);
        let distance = |section: &Vec<PortShape>| {
            section.iter().map(|(_, it)| it.rect.distance(Rect::at(pin.bounds.center()))).min()
        };
        let sections = sections(&shapes, self.kit.pitch);
        sections.and_then(|all| all.into_iter().min_by_key(distance)).unwrap_or(shapes)
    }

    fn finder(&self, net: NetId) -> Finder<'_> {
        let rule = self.space.design.nets[net].rule.filter(|_| !self.tapers);
        Finder { kit: &self.kit, net, wire_type: self.space.wire_type(rule) }
    }

    fn solve(&self, net: NetId) -> NetAccess {
        let mut access = joins::solve(self.finder(net));
        if self.kit.halt.is_due() {
            return NetAccess::default();
        }
        let wire_type = self.space.wire_type(self.space.design.nets[net].rule);
        if self.finder(net).wire_type != wire_type {
            let at_terminals = access.pins.iter().filter(|pin| pin.terminal.is_some());
            access.tapers = at_terminals.map(|pin| self.taper(pin, wire_type)).collect();
        }
        access
    }

    /// It holds the place at which a wire of `wire_type` is clear of what stands around the pin.
    fn taper(&self, pin: &Pin, wire_type: usize) -> Taper {
        let (levels, kind) = (&self.space.grid.levels, &self.space.wire_types[wire_type]);
        let lowest = pin.candidates().map(|(_, candidate)| candidate.level).min().unwrap_or(0);
        let top = (lowest + 1).min(levels.len() as u8 - 1);
        let room = |level: u8| {
            let (lines, width) = (&levels[level as usize], kind.levels[level as usize].width);
            let tech = &self.space.design.tech;
            let spacing = tech.layers[lines.layer].rules.spacing_between([width; 2], Dbu::MAX);
            let spacing = spacing.max(tech.margin(lines.layer, kind.rule).spacing());
            width / 2 + spacing + lines.pitch
        };
        let reach =
            (lowest..=top).map(room).fold(TAPER_TRACKS * levels[top as usize].pitch, Dbu::max);
        Taper { rect: pin.bounds.grown(reach), top }
    }
}
