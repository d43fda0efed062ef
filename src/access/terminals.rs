//! The access of one terminal, by the cheapest means that serves it.

use rustc_hash::FxHashMap;

use super::choice::Breadth;
use super::classes::Classes;
use super::escape::{can_escape, surroundings};
use super::exact::{Quest, Ways};
use super::large::sections;
use super::legality::Site;
use super::proof::Prover;
use super::proposals::Solver;
use super::{Candidate, Pin, legal_in_place, terminal_shapes};
use crate::base::Halt;
use crate::design::{Entry, LayerRect, NetId, PortShape, Terminal, Wiring};
use crate::drc::{Checker, via_in_pin};
use crate::geom::{Dbu, Point};
use crate::space::Space;

/// What the terminals of all nets share.
pub struct Kit<'a> {
    pub space: &'a Space<'a>,
    /// One for each of the space's wire types.
    pub solvers: Vec<Solver<'a>>,
    pub checker: Checker<'a>,
    pub classes: Classes,
    /// For the pins of dense rows.
    pub escapes: FxHashMap<Terminal, Candidate>,
    pub pitch: Dbu,
    pub halt: Halt,
}

/// Finds the access of one net's terminals.
#[derive(Clone, Copy)]
pub struct Finder<'a> {
    pub kit: &'a Kit<'a>,
    pub net: NetId,
    pub wire_type: usize,
}

impl<'a> Finder<'a> {
    /// The terminal's pins with candidates from the list of shapes. Most terminals have one.
    pub fn listed(self, terminal: Terminal) -> Vec<Pin> {
        let (space, shapes) = (self.kit.space, terminal_shapes(self.kit.space.design, terminal));
        let leads_out = |pin: &Pin| can_escape(space, self.wire_type, pin);
        // A port, or a pin whose surroundings rule out what serves its class, is solved alone.
        let alone = |shapes: &Vec<_>| {
            let breadths = [Breadth::Thorough, Breadth::Rescue].into_iter();
            breadths
                .filter_map(|breadth| self.in_place(terminal, shapes.clone(), breadth))
                .find(leads_out)
        };
        match sections(&shapes, self.kit.pitch) {
            Some(sections) => {
                sections.iter().take_while(|_| !self.kit.halt.is_due()).filter_map(alone).collect()
            }
            None => {
                Vec::from_iter(self.shared(terminal).filter(leads_out).or_else(|| alone(&shapes)))
            }
        }
    }

    /// The pin with its escape from a dense row, or else with the candidates of its class.
    fn shared(self, terminal: Terminal) -> Option<Pin> {
        let space = self.kit.space;
        if self.wire_type != 0 {
            return None;
        }
        if let Some(escape) =
            self.kit.escapes.get(&terminal).filter(|it| self.allows(terminal, &it.wiring))
        {
            return Pin::of(vec![escape.clone()]);
        }
        let Terminal::Pin { instance, pin } = terminal else { return None };
        let pattern = self.kit.classes.pattern(instance, pin)?;
        let origin = space.design.instances[instance].transform.shift;
        Pin::new(pattern.clone(), origin, legal_in_place(space, pattern, instance, origin))
    }

    /// The terminal's pin if that is walled in together with one of `others`.
    pub fn walled_in(self, terminal: Terminal, others: &[(usize, LayerRect)]) -> Option<Pin> {
        let space = self.kit.space;
        self.in_place(terminal, terminal_shapes(space.design, terminal), Breadth::Thorough).filter(
            |pin| {
                let room = surroundings(space, pin.bounds, pin.start().1);
                others.iter().any(|(_, other)| other.rect.touches(room))
            },
        )
    }

    fn in_place(self, terminal: Terminal, shapes: Vec<PortShape>, breadth: Breadth) -> Option<Pin> {
        Pin::of(self.candidates(shapes, self.kit.space.design.entry(terminal), breadth))
    }

    /// Those that meet the terminal in a way that it allows.
    pub fn allowed(self, terminal: Terminal, mut candidates: Vec<Candidate>) -> Vec<Candidate> {
        candidates.retain(|it| self.allows(terminal, &it.wiring));
        candidates
    }

    fn allows(self, terminal: Terminal, wiring: &Wiring) -> bool {
        via_in_pin::breaches(self.kit.space.design, terminal, wiring).is_empty()
    }

    /// Those from the list that are legal where `shapes` lie.
    pub fn candidates(
        self,
        shapes: Vec<PortShape>,
        entry: Entry,
        breadth: Breadth,
    ) -> Vec<Candidate> {
        let site = Site::in_place(self.kit.space, self.net, shapes).entered_by(entry);
        self.kit.solvers[self.wire_type].candidates(&site, Point::default(), breadth)
    }

    pub fn prover(self, shapes: &'a [PortShape]) -> Prover<'a> {
        let (solver, checker) = (&self.kit.solvers[self.wire_type], &self.kit.checker);
        Prover { solver, checker, net: self.net, shapes, counts_on_wires: false }
    }

    /// The ways from a terminal that has no access yet, to the grid or to `others`.
    pub fn first_ways(self, terminal: Terminal, others: &[(usize, LayerRect)]) -> Ways {
        let design = self.kit.space.design;
        // No via stack gets to a pin that its macro covers, but a cell is made for one.
        let may_stray = design.is_on_macro_or_die(terminal);
        let shapes = terminal_shapes(design, terminal);
        let mut ways =
            Quest { others, may_stray, is_last_resort: true, ..self.quest(&shapes) }.search();
        ways.bridge.take_if(|(_, bridge)| !self.allows(terminal, bridge));
        Ways { to_grid: self.allowed(terminal, ways.to_grid), ..ways }
    }

    /// More ways from a pin that has some.
    pub fn more_ways(self, shapes: &[PortShape]) -> Vec<Candidate> {
        self.quest(shapes).search().to_grid
    }

    fn quest(self, shapes: &'a [PortShape]) -> Quest<'a> {
        let (prover, wire_type, halt) = (self.prover(shapes), self.wire_type, &self.kit.halt);
        Quest { prover, wire_type, others: &[], is_last_resort: false, may_stray: false, halt }
    }
}
