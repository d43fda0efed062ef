//! Matching the lengths of a bus: the goals of its sinks, and the order in which bits reach them.

use std::cmp::Reverse;

use super::bit::Bit;
use super::groups::{Bus, Buses};
use super::meanders::{ALL_FORMS, Form, Goal, Matcher, PLAIN_FORMS, lack};
use super::tolerance::Tolerance;
use super::trace::{Trace, extremes};
use crate::design::{LayerId, Wiring};
use crate::detail::{Changes, Retouch};
use crate::space::{Grid, Piece};

/// How often the goals of a bus may rise.
const RAISES: usize = 3;

/// Returns the new wiring of each net that has any, and warns of each bus that stays unmatched.
pub fn match_lengths(
    retouch: &Retouch,
    layers: &[LayerId],
    (buses, tolerance): (&Buses, Tolerance),
    warnings: &mut Vec<String>,
) -> Changes {
    let (design, mut changed) = (retouch.design, Changes::new());
    let (grid, pitch) = (Grid::new(design, layers), design.tech.score_pitch());
    let matcher = Matcher { design, grid, pitch, tolerance, retouch };
    warnings.extend(buses.list.iter().filter_map(|bus| matcher.bus(bus, &mut changed)));
    changed
}

impl Matcher<'_> {
    /// Returns a warning if some bits stay too short.
    fn bus(&self, bus: &Bus, changed: &mut Changes) -> Option<String> {
        let (design, bits) = (self.design, bus.placed_bits(self.design, self.pitch));
        let mut wirings = Vec::from_iter(bits.iter().map(|it| design.nets[it.net].wiring.clone()));
        let longest = extremes(&self.traces(&bits, &wirings)).into_iter().map(|[_, most]| most);
        let goals = Vec::from_iter(longest.map(|most| self.goal(most)));
        let mut short = self.lengthen_all(&bits, &mut wirings, &goals, PLAIN_FORMS);
        if !short.is_empty() && self.insist(&bits, &mut wirings, goals) {
            short.clear();
        }
        let wirings = bits.iter().map(|bit| bit.net).zip(wirings);
        changed.extend(wirings.filter(|(net, new)| *new != design.nets[*net].wiring));
        let first = design.nets.name(bits[*short.first()?].net);
        let (name, count) = (&bus.name, short.len());
        Some(format!(
            "bus `{name}` is not matched: no detour was found for {count} of its bits, such as `{first}`"
        ))
    }

    fn traces(&self, bits: &[Bit], wirings: &[Wiring]) -> Vec<Trace> {
        bits.iter().zip(wirings).map(|(bit, wiring)| Trace::new(self.design, bit, wiring)).collect()
    }

    /// Returns the bits that stay too short. The shortest need most room, so they choose first.
    fn lengthen_all(
        &self,
        bits: &[Bit],
        wirings: &mut [Wiring],
        goals: &[Goal],
        forms: &[Form],
    ) -> Vec<usize> {
        let (traces, mut order) = (self.traces(bits, wirings), Vec::from_iter(0..bits.len()));
        order.sort_by_key(|&bit| Reverse(lack(&traces[bit], goals)));
        order.retain(|&bit| !self.lengthen(&bits[bit], &mut wirings[bit], goals, forms));
        order
    }

    /// Tries all forms, and higher goals. That spoils the look of a bus, so unless it matches all
    /// bits, it is undone. Returns whether it does.
    fn insist(&self, bits: &[Bit], wirings: &mut [Wiring], mut goals: Vec<Goal>) -> bool {
        let before = wirings.to_vec();
        let is_matched = (0..RAISES).any(|_| {
            goals = self.raised(&self.traces(bits, wirings), &goals);
            self.lengthen_all(bits, wirings, &goals, ALL_FORMS).is_empty()
        });
        let pieces = |wiring: &Wiring| Piece::all(wiring.rects(&self.design.tech));
        for ((bit, new), old) in bits.iter().zip(wirings).zip(before).filter(|_| !is_matched) {
            self.retouch.replace(bit.net, &pieces(new), &pieces(&old));
            *new = old;
        }
        is_matched
    }

    /// A sink on a short stub can gain only from a detour in the trunk, which takes the bit's other
    /// sinks past the longest of their kind. These goals leave room for that.
    fn raised(&self, traces: &[Trace], goals: &[Goal]) -> Vec<Goal> {
        let raise = |(sink, &[_, most]): (usize, &Goal)| {
            let needs =
                traces.iter().filter_map(|it| Some(it.sink(sink)?.length + lack(it, goals)));
            let need = needs.filter(|&need| need > most).max();
            self.goal(need.map_or(most, |need| need + 2 * i64::from(self.pitch)))
        };
        goals.iter().enumerate().map(raise).collect()
    }

    fn goal(&self, most: i64) -> Goal {
        [self.tolerance.least(most, self.design.tech.units), most]
    }
}
