//! Giving an interval its distances.

use super::{Label, Run, Step};
use crate::geom::{Dbu, Span};
use crate::search::Tolls;
use crate::search::costs::Cost;
use crate::search::future::{Outlook, Profile};
use crate::search::rows::Masks;
use crate::space::{Model, Node};

/// The stops of one row to which a label has given their distances.
pub struct Interval<'a> {
    pub index: u32,
    pub label: Label,
    pub row: usize,
    pub masks: Masks,
    /// The positions of the row's stops.
    pub stops: &'a [Dbu],
    pub swept: u64,
    /// The position of the track.
    pub across: Dbu,
    pub outlook: Outlook<'a>,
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
    /// The interval of a label, yet to be swept, as seen when the search has come to `key`.
    #[inline(always)]
    pub(super) fn interval(&self, index: u32, row: usize, key: Cost) -> Interval<'a> {
        let label = self.labels[index as usize];
        let (level, (first, last)) = (self.space.grid.level(label.node), label.anchor());
        let stops = &level.stops[label.node.stop as usize & !63..];
        let across = level.tracks[label.node.track as usize];
        let along = Span::new(stops[first as usize], stops[last as usize]);
        let allowance = key - label.distance + self.costs.via;
        let outlook = self.future.outlook(along, across, label.node.level, level.axis, allowance);
        let (ceiling, masks) = (label.distance + outlook.others, self.rows[row].masks);
        Interval { index, label, row, masks, stops, swept: 0, across, outlook, ceiling }
    }

    /// Sweeps from the label's anchor both ways, then offers the ways off the interval.
    pub(super) fn sweep(&mut self, index: u32, row: usize) {
        let mut interval = self.interval(index, row, self.labels[index as usize].key);
        let label = interval.label;
        let key = label.distance + interval.outlook.here;
        if key > label.key {
            // Its parent's outlook only knew that it was far.
            self.labels[index as usize].key = key;
            return self.queue.push(key, index);
        }
        (self.swept, self.nearest) = (self.swept + 1, self.nearest.min(interval.outlook.here));
        let (future, (first, last)) =
            (interval.outlook.profile(interval.across, label.node.level), label.anchor());
        self.rows[row].distances[first as usize..=last as usize].fill(label.distance);
        interval.swept = (u64::MAX << first) & (u64::MAX >> (63 - last));
        // A path that carried on from wiring would be traced back to the wrong place on it.
        let limit = if matches!(label.step, Step::Source { .. }) && label.run > 0 {
            0
        } else {
            label.key + self.costs.via
        };
        self.extend::<true>(&mut interval, &future, last, limit);
        self.extend::<false>(&mut interval, &future, first, limit);
        self.rows[row].reached |= interval.swept;
        // Vias that wait to leave from these stops would now be traced back to the wrong label.
        let mut next = self.rows[row].waiting;
        while let Some(waiting) = self.waiting.get_mut(next as usize) {
            waiting.stops &= !interval.swept;
            next = waiting.next;
        }
        self.offer_exits(&interval);
    }

    /// Carries distances along the track from `bit` while they improve and their keys stay within
    /// `limit`. Where the sweep stops short of an obstacle, it leaves a label to go on.
    #[inline]
    fn extend<const RISING: bool>(
        &mut self,
        interval: &mut Interval,
        future: &Profile,
        mut bit: u32,
        limit: Cost,
    ) {
        let (masks, limit) = (interval.masks, limit.min(self.bound - 1));
        let (open, guided) = (masks.open[Model::Wire as usize], masks.guided_steps());
        let mut distance = interval.label.distance;
        while bit != if RISING { 63 } else { 0 } {
            let (step, next) = if RISING { (bit, bit + 1) } else { (bit - 1, bit - 1) };
            if open >> step & 1 == 0 {
                return;
            }
            let position = interval.stops[next as usize];
            let length = position.abs_diff(interval.stops[bit as usize]);
            distance += self.wire_cost(&masks, guided, step, length);
            if self.rows[interval.row].beats(next, distance) {
                return;
            }
            let key = interval.key(distance, future.at(position));
            if key > limit {
                if key < self.bound {
                    self.push(interval.onward(bit, interval.node(next), length, distance, key));
                }
                return;
            }
            self.rows[interval.row].distances[next as usize % 64] = distance;
            interval.swept |= 1 << next;
            bit = next;
        }
        self.cross_word(interval, future, bit, distance);
    }

    /// Offers the step from the first or last stop of a row into the next row.
    fn cross_word(&mut self, interval: &Interval, future: &Profile, bit: u32, distance: Cost) {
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
        let key = interval.key(distance, future.at(position));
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
