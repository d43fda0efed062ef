//! The pins of whole nets.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use crate::halt::Halt;
use super::classes::Classes;
use super::escape::can_escape;
use super::groups::{Member, groups};
use super::legality::Site;
use super::proposals::{Effort, Solver};
use super::{Pattern, Pin, legal_in_place, terminal_shapes};
use crate::design::{LayerRect, NetId, Terminal};
use crate::geom::{Point, Rect};
use crate::search::{Costs, Taper};
use crate::space::Space;

/// A taper reaches this many tracks beyond a pin's access points.
const TAPER_TRACKS: i32 = 3;
/// A pin this many tracks from a violation may have a part in it.
const RESCUE_TRACKS: i32 = 2;

pub struct Access<'a> {
    pub space: &'a Space<'a>,
    pub costs: &'a Costs,
    /// One for each of the space's wire types.
    solvers: Vec<Solver<'a>>,
    classes: Classes,
    tapers: bool,
    nets: Vec<OnceLock<NetAccess>>,
    halt: Halt,
}

#[derive(Default)]
pub struct NetAccess {
    pub pins: Vec<Pin>,
    pub tapers: Vec<Taper>,
    pub unreachable: Vec<Terminal>,
}

impl<'a> Access<'a> {
    /// Solves the pins of `nets` now, and those of any other net when it is first asked for.
    /// Once `halt` is due, nets get no pins.
    pub fn new(space: &'a Space<'a>, costs: &'a Costs, nets: &[NetId], tapers: bool, halt: &Halt) -> Self {
        let solvers: Vec<_> =
            space.wire_types.iter().map(|kind| Solver::new(space, costs, kind.rule)).collect();
        let classes = Classes::new(&solvers[0], nets, halt);
        let unsolved = space.design.nets.ids().map(|_| OnceLock::new()).collect();
        let access = Access { space, costs, solvers, classes, tapers, nets: unsolved, halt: halt.clone() };
        nets.par_iter().for_each(|&net| _ = access.of(net));
        access
    }

    pub fn of(&self, net: NetId) -> &NetAccess {
        self.nets[net.index()].get_or_init(|| self.solve(net))
    }

    pub fn pins(&self, net: NetId) -> &[Pin] {
        &self.of(net).pins
    }

    /// Gives the net's pins near `place` their irregular candidates too.
    pub fn rescue(&self, net: NetId, place: Rect) {
        let design = self.space.design;
        let solver = &self.solvers
            [if self.tapers { 0 } else { self.space.wire_type(design.nets[net].rule) }];
        let near = place.grown(RESCUE_TRACKS * design.tech.score_pitch());
        for pin in self.pins(net).iter().filter(|pin| pin.bounds.touches(near)) {
            let Some(terminal) = pin.terminal else { continue };
            pin.rescue.get_or_init(|| {
                let site = Site::in_place(self.space, terminal_shapes(design, terminal));
                Box::new(Pattern::new(solver.candidates(&site, pin.origin, Effort::Rescue)))
            });
        }
    }

    fn solve(&self, net: NetId) -> NetAccess {
        let design = self.space.design;
        let wire_type = self.space.wire_type(design.nets[net].rule);
        let at_terminals = if self.tapers { 0 } else { wire_type };
        let mut access = NetAccess::default();
        access.pins.reserve_exact(design.nets[net].terminals.len());
        for members in groups(design, net).chunk_by(|a, b| a.0 == b.0) {
            if self.halt.is_due() {
                return NetAccess::default();
            }
            let group = access.pins.len() as u32;
            let pins = members.iter().filter_map(|&(_, member)| match member {
                Member::Terminal(terminal) => Some(Pin {
                    terminal: Some(terminal),
                    ..self.terminal(net, terminal, at_terminals)?
                }),
                Member::Wiring(shape) => {
                    self.in_place(vec![(0, shape)], wire_type, Effort::Regular)
                }
            });
            access.pins.extend(pins.map(|pin| Pin { group, ..pin }));
            if let (true, Member::Terminal(terminal)) =
                (access.pins.len() as u32 == group, members[0].1)
            {
                access.unreachable.push(terminal);
            }
        }
        if at_terminals != wire_type {
            access.tapers = access
                .pins
                .iter()
                .filter(|pin| pin.terminal.is_some())
                .map(|pin| self.taper(pin))
                .collect();
        }
        access
    }

    fn terminal(&self, net: NetId, terminal: Terminal, wire_type: usize) -> Option<Pin> {
        let space = self.space;
        let shared = match terminal {
            Terminal::Pin { instance, pin } if wire_type == 0 => {
                self.classes.pattern(instance, pin).and_then(|pattern| {
                    let origin = space.design.instances[instance].transform.shift;
                    Pin::new(
                        pattern.clone(),
                        origin,
                        legal_in_place(space, pattern, instance, origin),
                    )
                })
            }
            _ => None,
        };
        let leads_out = |pin: &Pin| can_escape(space, wire_type, pin, net, terminal);
        // A port, or a pin whose surroundings rule out what serves its class, is solved alone.
        let alone = |effort| {
            self.in_place(terminal_shapes(space.design, terminal), wire_type, effort)
                .filter(leads_out)
        };
        shared
            .filter(leads_out)
            .or_else(|| alone(Effort::Thorough))
            .or_else(|| alone(Effort::Rescue))
    }

    fn in_place(
        &self,
        shapes: Vec<(u32, LayerRect)>,
        wire_type: usize,
        effort: Effort,
    ) -> Option<Pin> {
        let site = Site::in_place(self.space, shapes);
        let pattern =
            Pattern::new(self.solvers[wire_type].candidates(&site, Point::default(), effort));
        let all = (1u64 << pattern.candidates.len()) - 1;
        Pin::new(Arc::new(pattern), Point::default(), all as u32)
    }

    fn taper(&self, pin: &Pin) -> Taper {
        let levels = &self.space.grid.levels;
        let lowest = pin.candidates().map(|(_, candidate)| candidate.level).min().unwrap_or(0);
        let top = (lowest + 1).min(levels.len() as u8 - 1);
        Taper { rect: pin.bounds.grown(TAPER_TRACKS * levels[top as usize].pitch), top }
    }
}
