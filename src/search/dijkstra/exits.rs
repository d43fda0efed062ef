//! The ways off an interval: targets, vias and jogs.

use super::sweep::Interval;
use super::{Label, Run, Step, Waiting};
use crate::search::Tolls;
use crate::search::costs::Cost;
use crate::search::rows::Arrival;
use crate::space::{LevelModels, Model, Node, Way, ones};

impl<T: Tolls> Run<'_, T> {
    /// The queue takes the latest of equals first, so the likeliest exits are offered last.
    #[inline]
    pub(super) fn offer_exits(&mut self, interval: &Interval) {
        let track = interval.label.node.track;
        if track > 0 {
            self.offer_jogs(interval, track - 1);
        }
        if interval.swept & interval.masks.open[Model::Jog as usize] != 0 {
            self.offer_jogs(interval, track + 1);
        }
        for (way, model) in [(Way::Up, Model::Up), (Way::Down, Model::Down)] {
            let stops = interval.swept & interval.masks.open[model as usize];
            self.offer_vias(interval, way, stops, interval.label.key);
        }
        for bit in ones(interval.swept & self.rows[interval.row].targets) {
            self.offer_targets(interval, bit);
        }
    }

    fn offer_targets(&mut self, interval: &Interval, bit: u32) {
        let node = interval.node(bit);
        for (end, target) in self.request.targets.iter().enumerate() {
            if !(target.first..=Node { stop: target.last_stop, ..target.first }).contains(&node) {
                continue;
            }
            let way = target.from_below.then_some(Way::Down);
            let toll = target.access.map_or(Some(0), |_| self.same_net_toll(interval, bit, way));
            let Some(toll) = toll else { continue };
            let distance = self.rows[interval.row].distances[bit as usize] + target.cost + toll;
            if distance < self.bound {
                let label = interval.onward(bit, node, 0, distance, distance);
                self.push(Label { step: Step::Target { end: end as u32 }, ..label });
            }
        }
    }

    pub(super) fn resume_vias(&mut self, label: &Label, way: Way, waiting: u32) {
        let Waiting { stops, row, .. } = self.waiting[waiting as usize];
        if stops != 0 {
            self.offer_vias(&self.interval(label.parent, row as usize), way, stops, label.key);
        }
    }

    /// Offers those of the vias at `exits` whose keys are near `now`. Most of the others are never
    /// needed, so they wait behind one label.
    #[inline]
    fn offer_vias(&mut self, interval: &Interval, way: Way, exits: u64, now: Cost) {
        let (row, soon) = (&self.rows[interval.row], now + self.costs.via / 2);
        let (mut stops, mut least, mut nearest) = (0, self.bound, Cost::MAX);
        for bit in ones(exits) {
            let key = row.via_keys[bit as usize % 64][way as usize];
            let later = if key > soon { key } else { Cost::MAX };
            stops |= u64::from(key > soon) << bit;
            (least, nearest) =
                (least.min(later), nearest.min(later - row.distances[bit as usize % 64]));
        }
        ones(exits & !stops).for_each(|bit| self.offer_via(interval, way, bit));
        if least < self.bound {
            let waiting = self.waiting.len() as u32;
            let next = std::mem::replace(&mut self.rows[interval.row].waiting, waiting);
            self.waiting.push(Waiting { stops, row: interval.row as u32, next });
            self.push(Label {
                step: Step::Vias { way, waiting },
                key: least,
                distance: least + self.costs.via - nearest,
                parent: interval.index,
                ..interval.label
            });
        }
    }

    #[inline]
    fn offer_via(&mut self, interval: &Interval, way: Way, bit: u32) {
        let (own, off_guide) = (&self.rows[interval.row], interval.masks.guided >> bit & 1 == 0);
        let key = own.via_keys[bit as usize % 64][way as usize];
        let distance = own.distances[bit as usize % 64]
            + self.costs.via
            + Cost::from(off_guide) * self.costs.off_guide_via;
        if key >= self.bound {
            return;
        }
        let node = self.space.grid.through_via(interval.node(bit), way);
        let (row, landing) = (self.row(node), node.stop % 64);
        let (near, far) =
            if way == Way::Up { (Model::Up, Model::Down) } else { (Model::Down, Model::Up) };
        let (here, there) = (&interval.masks, &self.rows[row].masks);
        if there.open[far as usize] >> landing & 1 == 0 || self.rows[row].beats(landing, distance) {
            return;
        }
        let leaves_guide = here.guided >> bit & !(there.guided >> landing) & 1 != 0;
        let tolls = self.rows.toll(&self.costs, here, near, bit)
            + self.rows.toll(&self.costs, there, far, landing);
        let Some(toll) = self.same_net_toll(interval, bit, Some(way)) else { return };
        let toll = toll + tolls + Cost::from(leaves_guide) * self.costs.off_guide_via;
        let (distance, key) = (distance + toll, key + toll);
        let position = self.space.grid.level(node).stops[node.stop as usize];
        if self.rows[row]
            .admit(Arrival { bit: landing, position, distance }, self.costs.off_guide_rate)
        {
            let (exit, entry) = (interval.node(bit).stop, self.labels.len() as u32);
            let (step, parent) = (Step::Via { way }, interval.index);
            self.push(Label { node, step, distance, key, parent, exit, entry, run: 0 });
        }
    }

    /// Offers jogs to an adjacent track, except where the jog one stop nearer the anchor and a
    /// step along that track cost no more.
    #[inline]
    fn offer_jogs(&mut self, interval: &Interval, track: u32) {
        let (grid, from) = (&self.space.grid, interval.label.node);
        let level = grid.level(from);
        let to = Node { track, ..from };
        let row = self.row(to);
        let (here, there) = (&interval.masks, &self.rows[row].masks);
        let lower = if track > from.track { here } else { there };
        let anchor = 1u64 << (from.stop % 64);
        let open = interval.swept & lower.open[Model::Jog as usize] & here.inside & there.inside;
        // A jog into other wiring is seldom better farther on, and there are as many as stops.
        let open =
            if self.costs.is_exact() { open } else { open & (lower.free(Model::Jog) | anchor) };
        if open == 0 {
            return;
        }
        let on_track = level.on_track_jogs.as_raw_slice()[from.stop as usize / 64];
        let guided = here.guided & there.guided;
        let free = open & lower.free(Model::Jog);
        let steps = there.free(Model::Wire) & (there.guided_steps() | !here.guided_steps());
        let from_below =
            (free & steps) << 1 & (on_track << 1 | !on_track) & (guided << 1 | !guided);
        let from_above = free >> 1 & steps & (on_track >> 1 | !on_track) & (guided >> 1 | !guided);
        let beaten = match interval.label.step {
            Step::Source { .. } if interval.label.run > 0 => 0,
            _ => (from_below & !(anchor | (anchor - 1))) | (from_above & (anchor - 1)),
        };
        let length = level.tracks[track as usize].abs_diff(level.tracks[from.track as usize]);
        for bit in ones(open & !beaten) {
            let unless = |mask: u64, rate: Cost| if mask >> bit & 1 == 0 { rate } else { 0 };
            let rate = 1
                + self.costs.wrong_way_rate
                + unless(on_track, self.costs.off_track_rate)
                + unless(guided, self.costs.off_guide_rate);
            let lower = if track > from.track { here } else { &self.rows[row].masks };
            let toll = self.rows.toll(&self.costs, lower, Model::Jog, bit);
            let distance = self.rows[interval.row].distances[bit as usize] + length * rate + toll;
            if self.rows[row].beats(bit, distance) {
                continue;
            }
            let future = self.outlook.beside(track > from.track, interval.stops[bit as usize]);
            let key = interval.key(distance, future);
            if key < self.bound {
                let node = Node { track, ..interval.node(bit) };
                self.push(interval.onward(bit, node, length, distance, key));
            }
        }
    }

    /// The toll for ending the run on this level at `bit`, by a via that leads `way`.
    #[inline]
    fn same_net_toll(&self, interval: &Interval, bit: u32, way: Option<Way>) -> Option<Cost> {
        let models =
            &self.space.wire_types[self.rows.wire_type].levels[interval.label.node.level as usize];
        let run = interval.run(bit);
        let rebound = way.map_or(0, |way| models.rebound[way as usize]) as Cost;
        let reach = (models.short_run as Cost).max(2 * rebound).max(2 * models.stagger.end as Cost);
        if !self.costs.same_net_rules || run >= reach {
            return Some(0);
        }
        if way.is_some_and(|way| self.crowds_via(interval, bit, way, models)) {
            return self.costs.clash.map(|clash| 2 * clash);
        }
        if run < models.short_run as Cost && room(interval, bit) < models.short_run as Cost {
            return self.costs.clash;
        }
        Some(0)
    }

    /// Whether a via at `bit` would be too near to the via that the path came by.
    fn crowds_via(&self, interval: &Interval, bit: u32, way: Way, models: &LevelModels) -> bool {
        let entry = &self.labels[interval.label.entry as usize];
        let came = match entry.step {
            Step::Via { way } => way,
            Step::Source { end, .. } if self.request.sources[end as usize].from_below => Way::Up,
            _ => return false,
        };
        let apart = self.space.grid.point(entry.node) - self.space.grid.point(interval.node(bit));
        let apart = apart.x.abs().max(apart.y.abs());
        if came == way {
            models.stagger.contains(&apart)
        } else {
            apart < models.rebound[way as usize]
        }
    }
}

/// How long the run through `bit` could be made without a clash.
fn room(interval: &Interval, bit: u32) -> Cost {
    let masks = &interval.masks;
    let clear = |model: Model| masks.open[model as usize] & !masks.busy[model as usize];
    let steps = clear(Model::Wire);
    let last = bit + (steps >> bit).trailing_ones();
    let first = bit - (steps << (63 - bit) << 1).leading_ones();
    if first == 0 || last >= 63 {
        // The run goes on in a row that the search may not have loaded.
        return Cost::MAX;
    }
    // A line end needs the clearance of a pad.
    let stops = (u64::MAX << first) & (u64::MAX >> (63 - last));
    let ends = stops & (clear(Model::Up) | clear(Model::Down)) | 1 << bit;
    interval.stops[ends.ilog2() as usize].abs_diff(interval.stops[ends.trailing_zeros() as usize])
}
