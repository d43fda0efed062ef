//! Where the wires of one bus fit, and what they pay there.

use std::cell::Cell;

use super::board::{Board, Owner};
use super::problem::Problem;
use super::segment::{Segment, Stack, hull};
use crate::geom::{Dbu, Rect, Span};

/// The board as one bus sees it.
pub struct Room<'a> {
    pub board: &'a Board<'a>,
    pub problem: &'a Problem<'a>,
    pub bus: usize,
    /// The rows being joined. A wire that met a pin of another would give its bit a shortcut.
    pub rows: &'a [usize],
    /// By bus: the price of crossing its wiring, in bends. Without one, it is in the way.
    pub prices: &'a [Option<u32>],
    /// The tracks looked at so far. Effort is bounded by this, so that no result depends on time.
    pub work: &'a Cell<u64>,
}

/// The wires that can leave a row of pins one way on one layer, each as long as it can be.
pub struct Exit {
    pub wires: Segment,
    /// The vias of a bit, and the spacing violations that the pins force, in bends.
    pub penalty: u32,
}

/// How to lay the next segment across the wires of the last.
#[derive(Clone, Copy)]
pub struct Packing {
    pub layer: usize,
    /// Where the first wire goes, if it can.
    pub anchor: Dbu,
    /// 1 if the others go above it, -1 if below.
    pub side: Dbu,
    /// Whether the last bit goes first.
    pub is_reversed: bool,
}

/// How a bit chooses among the tracks that cross its pin.
#[derive(Clone, Copy, PartialEq)]
enum Choice {
    Longest,
    First,
    /// The spacing at the pin is given up.
    Forced,
}

impl Room<'_> {
    pub fn bits(&self) -> usize {
        self.problem.buses[self.bus].bits.len()
    }

    pub fn spend(&self, work: u64) {
        self.work.set(self.work.get() + work);
    }

    fn is_in_the_way(&self, owner: Owner, bit: usize) -> bool {
        match owner {
            Owner::Obstacle => true,
            Owner::Pin { bus, bit: own, row } => {
                (bus, own) != (self.bus, bit) || !self.rows.contains(&row)
            }
            Owner::Wiring { bus } => self.prices[bus].is_none(),
        }
    }

    /// Where a wire that runs from `at` in the direction `way` (1 or -1) must end. If `forced`,
    /// it passes the fixed shapes that are too near its start, unless it would touch them.
    fn reach(
        &self,
        [layer, track, bit]: [usize; 3],
        at: Dbu,
        way: Dbu,
        forced: bool,
    ) -> Option<Dbu> {
        self.spend(1);
        let rules = &self.problem.layers[layer];
        let run = rules.run(track, at, self.problem.buses[self.bus].widths[layer])?;
        let (half, spacing) = (self.problem.half_width(self.bus, layer), rules.spacing);
        let mut room = if way > 0 { run.hi - at } else { at - run.lo };
        for block in self.board.blocks(layer, track) {
            let Span { lo, hi } = block.along;
            let (near, far) = if way > 0 { (lo - at, hi - at) } else { (at - hi, at - lo) };
            if block.distance >= half + spacing || far <= -spacing {
                continue;
            }
            let is_fixed = !matches!(block.owner, Owner::Wiring { .. });
            let is_passed =
                forced && is_fixed && near <= spacing && (block.distance > half || far < 0);
            if !is_passed && self.is_in_the_way(block.owner, bit) {
                room = room.min(near - spacing);
            }
        }
        (room > 0).then_some(at + way * room)
    }

    /// Every way to leave a row of pins.
    pub fn exits(&self, row: usize) -> Vec<Exit> {
        let ways = (0..self.problem.layers.len()).flat_map(|layer| [(layer, 1), (layer, -1)]);
        let exit = |(layer, way)| {
            let choices = [Choice::Longest, Choice::First, Choice::Forced];
            choices.into_iter().find_map(|choice| self.exit(row, layer, way, choice))
        };
        ways.filter_map(exit).collect()
    }

    fn exit(&self, row: usize, layer: usize, way: Dbu, choice: Choice) -> Option<Exit> {
        let (rules, bits) = (&self.problem.layers[layer], &self.problem.buses[self.bus].bits);
        let (across, forced) = (rules.axis.other(), choice == Choice::Forced);
        let middle = |bit: usize| bits[bit].pins[row].rect.center()[across];
        let side = if middle(0) <= middle(bits.len() - 1) { 1 } else { -1 };
        let pitch = self.problem.pitch(self.bus, layer);
        let least = if forced { pitch - rules.spacing + 1 } else { pitch };
        let mut wires = Segment { layer, tracks: Vec::new(), from: Vec::new(), to: Vec::new() };
        for (bit, pin) in bits.iter().map(|bit| bit.pins[row].rect).enumerate() {
            let from = if way > 0 { pin.hi[rules.axis] } else { pin.lo[rules.axis] };
            let step = |at: Dbu| wires.tracks.last().map_or(pitch, |last| (at - last) * side);
            let fits = rules.tracks.within(pin.span(across)).filter_map(|track| {
                let at = Some(rules.tracks[track]).filter(|&at| step(at) >= least)?;
                let reach = |forced| self.reach([layer, track, bit], from, way, forced);
                let (legal, passing) = (reach(false), forced.then(|| reach(true)).flatten());
                Some((legal.is_none() || step(at) < pitch, at, legal.or(passing)?))
            });
            let (_, at, to) = fits.min_by_key(|&(is_faulty, at, to)| match choice {
                Choice::First => (is_faulty, at * side, 0),
                _ => (is_faulty, -to * way, (at - middle(bit)).abs()),
            })?;
            wires.tracks.push(at);
            wires.from.push(from);
            wires.to.push(to);
        }
        let penalty = 2 * layer.abs_diff(bits[0].pins[row].layer) as u32 + 64 * u32::from(forced);
        self.are_free(&self.pin_stacks(&wires, row)).then_some(Exit { wires, penalty })
    }

    /// The vias between a row of pins and the wires that leave it.
    pub fn pin_stacks(&self, wires: &Segment, row: usize) -> Vec<Stack> {
        let bits = &self.problem.buses[self.bus].bits;
        wires.stacks(self.problem, &wires.from, |bit| bits[bit].pins[row].layer)
    }

    /// Whether the stacks meet nothing on the layers that they pass through.
    pub fn are_free(&self, stacks: &[Stack]) -> bool {
        (0..self.problem.layers.len()).all(|layer| {
            let passing =
                || stacks.iter().filter(|it| it.layers[0] < layer && layer < it.layers[1]);
            Rect::around(passing().map(|it| Rect::at(it.at))).is_none_or(|window| {
                self.board.touching(layer, window).all(|&(shape, owner)| {
                    let meets = |it: &Stack| shape.rect.touches(Rect::at(it.at));
                    !passing().any(|it| meets(it) && self.is_in_the_way(owner, it.bit))
                })
            })
        })
    }

    /// Gives each bit in turn the next track that crosses its wire of `last`, lies in its window
    /// and is free as far as `until`. The new wires are as long as they can be.
    pub fn pack(
        &self,
        last: &Segment,
        Packing { layer, anchor, side, is_reversed }: Packing,
        way: Dbu,
        window: impl Fn(usize) -> Span,
        until: impl Fn(usize) -> Dbu,
    ) -> Option<Segment> {
        let (bits, all) = (self.bits(), &self.problem.layers[layer].tracks);
        let (mut tracks, mut to, mut next) = (vec![0; bits], vec![0; bits], anchor);
        for bit in (0..bits).map(|turn| if is_reversed { bits - 1 - turn } else { turn }) {
            let past_start = last.from[bit] + (last.to[bit] - last.from[bit]).signum();
            let (wire, window) = (hull(&[past_start, last.to[bit]]), window(bit));
            let mut span = Span::new(wire.lo.max(window.lo), wire.hi.min(window.hi));
            if side > 0 {
                span.lo = span.lo.max(next)
            } else {
                span.hi = span.hi.min(next)
            }
            let fits = |track: usize| {
                let end = self.reach([layer, track, bit], last.tracks[bit], way, false)?;
                ((end - until(bit)) * way >= 0).then_some((all[track], end))
            };
            let mut range = all.within(span);
            (tracks[bit], to[bit]) =
                if side > 0 { range.find_map(fits) } else { range.rev().find_map(fits) }?;
            next = tracks[bit] + side * self.problem.pitch(self.bus, layer);
        }
        Some(Segment { layer, tracks, from: last.tracks.clone(), to })
    }

    /// The price of the buses that a segment crosses, and the mean length for which its wires
    /// lie in line with a pin that has yet to be routed.
    pub fn tolls(&self, segment: &Segment) -> (u32, i64) {
        let rules = &self.problem.layers[segment.layer];
        let clearance = self.problem.half_width(self.bus, segment.layer) + rules.spacing;
        let (mut crossed, mut in_line) = (Vec::new(), 0);
        self.spend(self.bits() as u64);
        for (bit, &at) in segment.tracks.iter().enumerate() {
            let (span, mut is_in_line) = (segment.span(bit), false);
            let blocks = self.board.blocks(segment.layer, rules.tracks.below(at));
            for block in blocks.iter().filter(|block| block.distance < clearance) {
                match block.owner {
                    Owner::Pin { bus, .. } => {
                        is_in_line |= bus != self.bus && self.board.paths[bus].is_empty()
                    }
                    Owner::Wiring { bus }
                        if block.along.gap(span) < rules.spacing && !crossed.contains(&bus) =>
                    {
                        crossed.push(bus)
                    }
                    _ => {}
                }
            }
            in_line += if is_in_line { i64::from(span.length()) } else { 0 };
        }
        (crossed.iter().filter_map(|&bus| self.prices[bus]).sum(), in_line / self.bits() as i64)
    }
}
