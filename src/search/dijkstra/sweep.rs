//! Giving an interval its distances.

use super::{Label, Run, Step};
use crate::geom::{Dbu, Span};
use crate::search::Tolls;
use crate::search::costs::Cost;
use crate::search::outlook::Place;
use crate::search::rows::Masks;
use crate::space::{Level, Model, Node};

/// The stops of one row to which a label has given their distances.
pub struct Interval<'a> {
    pub index: u32,
    pub label: Label,
    pub row: usize,
    pub masks: Masks,
    /// The positions of the row's stops.
    pub stops: &'a [Dbu],
    pub swept: u64,
    /// The least key of a path that the outlook does not see.
    ceiling: Cost,
}

impl Interval<'_> {
    #[inline]
    pub fn node(&self, bit: u32) -> Node {
        Node { stop: (self.label.node.stop & !63) + bit, ..self.label.node }
    }

    /// The key of a place that the outlook puts at `future` from the targets.
    #[inline]
    pub fn key(&self, distance: Cost, future: Cost) -> Cost {
        (distance + future).min(self.ceiling).max(distance)
    }

    /// The length of wire on this level up to `bit`.
    #[inline]
    pub fn run(&self, bit: u32) -> Cost {
        self.label.run
            + self.stops[bit as usize].abs_diff(self.stops[self.label.node.stop as usize % 64])
    }

    /// The label of a path that leaves at `bit` and goes `length` farther on this level.
    #[inline]
    pub fn onward(&self, bit: u32, node: Node, length: Cost, distance: Cost, key: Cost) -> Label {
        let (exit, run) = (self.node(bit).stop, self.run(bit) + length);
        let (parent, entry) = (self.index, self.label.entry);
        Label { node, step: Step::Wire, distance, key, parent, exit, entry, run }
    }
}

impl Label {
    /// The first and last bit at which the label's distance holds. All of a source is equally
    /// near, so a path may leave it at any stop.
    #[inline]
    fn anchor(&self) -> (u32, u32) {
        let last =
            if matches!(self.step, Step::Source { .. }) { self.exit } else { self.node.stop };
        (self.node.stop % 64, last % 64)
    }
}

impl<'a, T: Tolls> Run<'a, T> {
    /// The interval of a label, yet to be swept.
    #[inline(always)]
    pub(super) fn interval(&self, index: u32, row: usize) -> Interval<'a> {
        let (label, masks) = (self.labels[index as usize], self.rows[row].masks);
        let stops = &self.space.grid.level(label.node).stops[label.node.stop as usize & !63..];
        Interval { index, label, row, masks, stops, swept: 0, ceiling: Cost::MAX }
    }

    /// Sweeps from the label's anchor both ways, then offers the ways off the interval.
    pub(super) fn sweep(&mut self, index: u32, row: usize) {
        let mut interval = self.interval(index, row);
        let (label, (first, last)) = (interval.label, interval.label.anchor());
        self.look(&label, Span::new(interval.stops[first as usize], interval.stops[last as usize]));
        let key = label.distance + self.outlook.here;
        if key > label.key {
            // Its parent's outlook only knew that it was far.
            self.labels[index as usize].key = key;
            return self.queue.push(key, index);
        }
        (self.swept, self.nearest) = (self.swept + 1, self.nearest.min(self.outlook.here));
        interval.ceiling = label.distance + self.outlook.others;
        for bit in first..last + 1 {
            let futures = self.outlook.at(interval.stops[bit as usize]);
            self.reach(&mut interval, bit, label.distance, futures);
        }
        // A path that carried on from wiring would be traced back to the wrong place on it.
        let is_wiring = matches!(label.step, Step::Source { .. }) && label.run > 0;
        let limit = if is_wiring { 0 } else { label.key + self.costs.via };
        self.extend::<true>(&mut interval, last, limit);
        self.extend::<false>(&mut interval, first, limit);
        self.rows[row].reached |= interval.swept;
        // Vias that wait to leave from these stops would now be traced back to the wrong label.
        let mut next = self.rows[row].waiting;
        while let Some(waiting) = self.waiting.get_mut(next as usize) {
            waiting.stops &= !interval.swept;
            next = waiting.next;
        }
        self.offer_exits(&interval);
    }

    #[inline(always)]
    fn look(&mut self, label: &Label, along: Span) {
        let (Level { axis, tracks, .. }, track) =
            (self.space.grid.level(label.node), label.node.track as usize);
        let tracks = [track.saturating_sub(1), track, (track + 1).min(tracks.len() - 1)]
            .map(|it| tracks[it]);
        let place = Place { level: label.node.level, axis: *axis, along, tracks };
        self.future.field.look(&place, label.key - label.distance + self.costs.via, self.outlook);
    }

    /// Gives `bit` its distance, and the vias there their keys.
    #[inline(always)]
    fn reach(
        &mut self,
        interval: &mut Interval,
        bit: u32,
        distance: Cost,
        [_, up, down]: [Cost; 3],
    ) {
        let off_guide =
            Cost::from(interval.masks.guided >> bit & 1 == 0) * self.costs.off_guide_via;
        let (row, beyond) = (&mut self.rows[interval.row], distance + self.costs.via + off_guide);
        row.distances[bit as usize % 64] = distance;
        row.via_keys[bit as usize % 64] = [interval.key(beyond, up), interval.key(beyond, down)];
        interval.swept |= 1 << bit;
    }

    /// Carries distances along the track from `bit` while they improve and their keys stay within
    /// `limit`. Where the sweep stops short of an obstacle, it leaves a label to go on.
    #[inline]
    fn extend<const RISING: bool>(&mut self, interval: &mut Interval, mut bit: u32, limit: Cost) {
        let limit = limit.min(self.bound - 1);
        let (open, guided) =
            (interval.masks.open[Model::Wire as usize], interval.masks.guided_steps());
        let mut distance = interval.label.distance;
        while bit != if RISING { 63 } else { 0 } {
            let (step, next) = if RISING { (bit, bit + 1) } else { (bit - 1, bit - 1) };
            if open >> step & 1 == 0 {
                return;
            }
            let position = interval.stops[next as usize];
            let length = position.abs_diff(interval.stops[bit as usize]);
            distance += self.wire_cost(&interval.masks, guided, step, length);
            if self.rows[interval.row].beats(next, distance) {
                return;
            }
            let futures = self.outlook.at(position);
            let key = interval.key(distance, futures[0]);
            if key > limit {
                if key < self.bound {
                    self.push(interval.onward(bit, interval.node(next), length, distance, key));
                }
                return;
            }
            self.reach(interval, next, distance, futures);
            bit = next;
        }
        self.cross_word(interval, bit, distance);
    }

    /// Offers the step from the first or last stop of a row into the next row.
    fn cross_word(&mut self, interval: &Interval, bit: u32, distance: Cost) {
        let from = interval.node(bit);
        let stops = &self.space.grid.level(from).stops;
        let stop = if bit == 0 { from.stop.wrapping_sub(1) } else { from.stop + 1 };
        let Some(&position) = stops.get(stop as usize) else { return };
        let to = Node { stop, ..from };
        let row = self.row(to);
        let masks = if bit == 0 { self.rows[row].masks } else { interval.masks };
        if masks.open[Model::Wire as usize] >> 63 == 0
            || self.rows[row].masks.inside >> (stop % 64) & 1 == 0
        {
            return;
        }
        let length = position.abs_diff(interval.stops[bit as usize]);
        let distance = distance + self.wire_cost(&masks, masks.guided_steps(), 63, length);
        let key = interval.key(distance, self.outlook.at(position)[0]);
        if key < self.bound && !self.rows[row].beats(stop % 64, distance) {
            self.push(interval.onward(bit, to, length, distance, key));
        }
    }

    #[inline]
    fn wire_cost(&self, masks: &Masks, guided: u64, step: u32, length: Cost) -> Cost {
        let rate = if guided >> step & 1 != 0 { 1 } else { 1 + self.costs.off_guide_rate };
        length * rate + self.rows.toll(&self.costs, masks, Model::Wire, step)
    }
}
