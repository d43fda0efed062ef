//! Bits whose pins are arranged alike, and what a backbone costs them.

use super::backbone::Backbone;
use super::tracks::{Tracks, overlap};
use crate::bus::bit::Bit;
use crate::bus::trace::deviation;
use crate::geom::{Axis, Dbu, Rect, Span};

/// What wire costs where its track is taken, in lengths of free wire.
const BLOCKED: i64 = 12;
/// What the deviation costs, likewise. Below 1, no bit is lengthened for its sake alone.
const DEVIATION: f32 = 0.9;

pub struct Bundle {
    pub bus: usize,
    /// In the order in which their drivers lie.
    pub bits: Vec<Bit>,
    /// The typical distance between neighbouring drivers.
    pub spacing: Dbu,
    /// A bit for each level that the bus's other bundles use.
    pub partner_levels: u64,
}

impl Bundle {
    pub fn new(bus: usize, mut bits: Vec<Bit>) -> Bundle {
        let drivers =
            Rect::around(bits.iter().map(|bit| Rect::at(bit.pins[0].at))).unwrap_or_default();
        let axis = if drivers.size(Axis::X) >= drivers.size(Axis::Y) { Axis::X } else { Axis::Y };
        bits.sort_by_key(|bit| (bit.pins[0].at[axis], bit.net));
        let spacing = drivers.length() / (bits.len() as Dbu - 1).max(1);
        Bundle { bus, bits, spacing, partner_levels: 0 }
    }

    pub fn all(&self) -> Vec<usize> {
        (0..self.bits.len()).collect()
    }

    /// What the `chosen` bits pay for wire, vias, crowding, taken tracks and deviation.
    pub fn cost(&self, backbone: &Backbone, chosen: &[usize], tracks: &mut Tracks) -> i64 {
        let (bits, mut cost, mut wires) = (&self.bits[..], 0, Vec::new());
        for &bit in chosen {
            for (run, span) in backbone.runs.iter().zip(backbone.spans(bits, bit)) {
                let (blocked, toll) =
                    tracks.hindrance(run.level, run.tracks[bit], span, bits[bit].net);
                cost += i64::from(span.length()) + toll + BLOCKED * blocked;
                // The detailed router would do without a run that is no more than a jog.
                cost += i64::from((2 * bits[bit].jog - span.length()).max(0));
                let pitch = tracks.plan.space.grid.levels[run.level].pitch;
                wires.push((run.level, run.tracks[bit], span.lo - pitch / 2, span.hi + pitch / 2));
            }
            for &(pin, run) in &backbone.taps {
                let (run, at) = (&backbone.runs[run], bits[bit].pins[pin].at);
                cost += BLOCKED * i64::from(at[run.axis.other()].abs_diff(run.tracks[bit])) / 4;
            }
        }
        let lengths =
            |&tap| deviation(chosen.iter().map(|&bit| backbone.length_to(tap, bits, bit)));
        let deviation: i64 = backbone.taps.iter().skip(1).map(lengths).sum();
        cost + BLOCKED * shared_length(wires)
            + (DEVIATION * deviation as f32) as i64
            + self.vias(backbone, tracks) * chosen.len() as i64
    }

    /// What the vias of one bit cost. A layer that the rest of the bus does not use costs one more.
    fn vias(&self, backbone: &Backbone, tracks: &Tracks) -> i64 {
        let (grid, runs) = (&tracks.plan.space.grid, &backbone.runs);
        let pin_level = |pin: usize| grid.nearest_level(self.bits[0].pins[pin].layer);
        let taps = backbone.taps.iter().map(|&(pin, run)| pin_level(pin).abs_diff(runs[run].level));
        let bends = runs.iter().filter_map(|run| Some(runs[run.parent?].level.abs_diff(run.level)));
        let is_foreign =
            |level| self.partner_levels != 0 && self.partner_levels & level_bit(level) == 0;
        let foreign = runs.iter().filter(|run| is_foreign(run.level)).count();
        (taps.chain(bends).sum::<usize>() + foreign) as i64
            * i64::from(tracks.plan.graph.layers[0].via)
    }
}

pub fn level_bit(level: usize) -> u64 {
    1 << (level % 64)
}

/// How much of the wires, each a level, a track and two ends, lies on another of them.
fn shared_length(mut wires: Vec<(usize, Dbu, Dbu, Dbu)>) -> i64 {
    wires.sort_unstable();
    let mut shared = 0;
    for track in wires.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        let mut covered = Span::new(track[0].2, track[0].3);
        for &(_, _, lo, hi) in &track[1..] {
            shared += overlap(covered, Span::new(lo, hi));
            covered.hi = covered.hi.max(hi);
        }
    }
    shared
}
