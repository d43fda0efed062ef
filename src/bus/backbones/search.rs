//! Finding a cheap backbone for one bundle.
//!
//! Each sink in turn, the nearest first, is joined to some run of the tree by up to four more.
//! Every such shape is fitted: one run at a time takes its best layer, place and order of bits.

use std::sync::Arc;

use super::backbone::{Backbone, Run};
use super::bundle::Bundle;
use super::tracks::Tracks;
use crate::geom::{Axis, Dbu, Rect};
use crate::space::Level;

/// The most runs that join one sink to the tree.
const MOST_RUNS: usize = 4;
/// So many trees are carried on to the next sink, which tries so many of the nearest runs of each.
const BEAM: usize = 2;
const HOSTS: usize = 3;
/// More than two runs are tried only while the best tree costs this many times its least.
const DEAR: f32 = 1.6;
/// A run tries this many places across its window, and then as many around the best.
const PLACES: usize = 12;
/// Bits lie at most this many tracks apart on a run.
const WIDEST_STRIDE: Dbu = 4;

struct Fitter<'a, 'p> {
    bundle: &'a Bundle,
    tracks: &'a mut Tracks<'p>,
    levels: &'p [Level],
    /// The lowest level for runs.
    lowest: usize,
    /// Where the middle bit may go.
    window: Rect,
    all: Vec<usize>,
    /// The few bits by which places are compared.
    sample: Vec<usize>,
}

/// The backbone and its cost.
pub fn best_backbone(bundle: &Bundle, tracks: &mut Tracks) -> Option<(i64, Backbone)> {
    let (space, count) = (tracks.plan.space, bundle.bits.len());
    let levels = &space.grid.levels[..];
    // The cells leave little of the lowest metal.
    let is_crowded = levels.len() > 2 && space.design.tech.metals().next() == Some(levels[0].layer);
    let pins =
        Rect::around(bundle.bits.iter().flat_map(|bit| &bit.pins).map(|pin| Rect::at(pin.at)))?;
    let window = pins.grown(pins.length() / 2).between(space.design.die);
    let mut sample = vec![0, count / 3, 2 * count / 3, count - 1];
    sample.dedup();
    let (all, lowest) = (bundle.all(), usize::from(is_crowded));
    Fitter { bundle, tracks, levels, lowest, window, all, sample }.grow()
}

impl Fitter<'_, '_> {
    fn grow(&mut self) -> Option<(i64, Backbone)> {
        let pins = &self.bundle.bits[self.all.len() / 2].pins;
        let mut sinks: Vec<_> = (1..pins.len()).collect();
        sinks.sort_by_key(|&pin| pins[pin].at.distance(pins[0].at));
        let roots = Axis::BOTH.into_iter().filter_map(|axis| {
            Some((0, Backbone { runs: vec![self.anchored(0, axis, None)?], taps: vec![(0, 0)] }))
        });
        let mut beam: Vec<_> = roots.collect();
        for sink in sinks {
            let mut grown: Vec<(i64, Backbone)> = Vec::new();
            for runs in 0..=MOST_RUNS {
                let is_cheap = |(cost, tree): &(i64, Backbone)| {
                    *cost as f32 <= DEAR * self.least_cost(tree) as f32
                };
                if runs > 2 && grown.iter().any(is_cheap) {
                    break;
                }
                for (_, tree) in &beam {
                    for host in self.hosts(tree, sink) {
                        let Some(shape) = self.join(tree, host, sink, runs) else { continue };
                        if grown.iter().all(|other| self.least_cost(&shape) < other.0) {
                            grown.push(self.fit(shape, tree.runs.len()));
                        }
                    }
                }
            }
            grown.sort_by_key(|(cost, _)| *cost);
            grown.truncate(BEAM);
            beam = grown.into_iter().map(|(_, tree)| self.fit(tree, 0)).collect();
        }
        beam.into_iter().min_by_key(|(cost, _)| *cost)
    }

    /// Vias at the bends, and wire across the box of each bit's pins.
    fn least_cost(&self, shape: &Backbone) -> i64 {
        let vias = (shape.runs.len() as i64 - 1) * i64::from(self.tracks.plan.graph.layers[0].via);
        let boxes = self.bundle.bits.iter().filter_map(|bit| {
            Rect::around(shape.taps.iter().map(|&(pin, _)| Rect::at(bit.pins[pin].at)))
        });
        boxes.map(|all| vias + i64::from(all.lo.distance(all.hi))).sum()
    }

    /// The runs that pass nearest to a sink of the middle bit.
    fn hosts(&self, tree: &Backbone, sink: usize) -> Vec<usize> {
        let (bits, middle) = (&self.bundle.bits, self.all.len() / 2);
        let (spans, mut hosts) = (tree.spans(bits, middle), Vec::from_iter(0..tree.runs.len()));
        hosts.sort_by_key(|&run| {
            tree.line(run, spans[run], middle).distance(Rect::at(bits[middle].pins[sink].at))
        });
        hosts.truncate(HOSTS);
        hosts
    }

    /// The tree with `count` more runs from `host` to `sink`, which are yet to be fitted.
    fn join(&self, tree: &Backbone, host: usize, sink: usize, count: usize) -> Option<Backbone> {
        let (bits, middle) = (&self.bundle.bits, self.all.len() / 2);
        let (mut tree, mut last) = (tree.clone(), host);
        let (from, to) = (tree.joint(&tree.runs[host], bits, middle), bits[middle].pins[sink].at);
        let across = tree.runs[host].axis.other();
        if count == 0 && (to[across] - tree.runs[host].tracks[middle]).abs() >= bits[middle].jog {
            return None;
        }
        for number in 1..=count {
            let axis = tree.runs[last].axis.other();
            let mut run = self.anchored(sink, axis, Some(last))?;
            if number < count {
                // Near the ends, which leaves most room for a way around what lies between them.
                let share = [0.2, 0.5, 0.8][if count == 2 { 1 } else { number - 1 }];
                let (from, to) = (from[axis.other()], to[axis.other()]);
                let place = from + (share * f64::from(to - from)) as Dbu;
                (run.anchor, run.tracks) = (None, self.side_by_side(run.level, place, 1)?);
            }
            last = tree.runs.len();
            tree.runs.push(run);
        }
        tree.taps.push((sink, last));
        Some(tree)
    }

    /// A run on the tracks of a pin, on the level nearest to it.
    fn anchored(&self, pin: usize, axis: Axis, parent: Option<usize>) -> Option<Run> {
        let own = self.tracks.plan.space.grid.nearest_level(self.bundle.bits[0].pins[pin].layer);
        let level = self.levels_along(axis).min_by_key(|level| level.abs_diff(own))?;
        Some(Run { level, axis, tracks: self.through_pins(level, pin), parent, anchor: Some(pin) })
    }

    fn levels_along(&self, axis: Axis) -> impl Iterator<Item = usize> {
        let fits = move |level: &Level| level.axis == axis && !level.tracks.is_empty();
        (self.lowest..self.levels.len()).filter(move |&level| fits(&self.levels[level]))
    }

    fn through_pins(&self, level: usize, pin: usize) -> Arc<[Dbu]> {
        let level = &self.levels[level];
        let places = self.bundle.bits.iter().map(|bit| bit.pins[pin].at[level.axis.other()]);
        places.map(|at| level.tracks[nearest(&level.tracks, at)]).collect()
    }

    /// Tracks around `place`, each `stride` on from the last; none if the level has too few.
    fn side_by_side(&self, level: usize, place: Dbu, stride: Dbu) -> Option<Arc<[Dbu]>> {
        let (tracks, step) = (&self.levels[level].tracks, stride.unsigned_abs() as usize);
        let width = (self.all.len() - 1) * step;
        let first = nearest(tracks, place)
            .saturating_sub(width / 2)
            .min(tracks.len().checked_sub(width + 1)?);
        let offset = |bit: &usize| if stride > 0 { bit * step } else { width - bit * step };
        Some(self.all.iter().map(|bit| tracks[first + offset(bit)]).collect())
    }

    /// Fits the runs from `first_new` on.
    fn fit(&mut self, mut tree: Backbone, first_new: usize) -> (i64, Backbone) {
        let mut cost = self.bundle.cost(&tree, &self.all, self.tracks);
        let mut order = Vec::from_iter(first_new..tree.runs.len());
        // The middle run of a way around an obstacle must leave it before the others can help.
        order.sort_by_key(|&run| run != first_new + 1);
        for index in order {
            for run in self.options(&mut tree, index) {
                let old = std::mem::replace(&mut tree.runs[index], run);
                match self.bundle.cost(&tree, &self.all, self.tracks) {
                    better if better < cost => cost = better,
                    _ => tree.runs[index] = old,
                }
            }
        }
        (cost, tree)
    }

    /// The best form of a run for each level and order of bits.
    fn options(&mut self, tree: &mut Backbone, index: usize) -> Vec<Run> {
        let (run, mut options) = (tree.runs[index].clone(), Vec::new());
        for level in Vec::from_iter(self.levels_along(run.axis)) {
            if let Some(pin) = run.anchor {
                options.push(Run { level, tracks: self.through_pins(level, pin), ..run });
                continue;
            }
            // As far apart as their pins, the bits of a way around something are equally long.
            let pitch = self.levels[level].pitch.max(1);
            let wide = ((self.bundle.spacing + pitch / 2) / pitch).clamp(1, WIDEST_STRIDE);
            for stride in [wide, -wide, 1, -1].into_iter().take(if wide > 1 { 4 } else { 2 }) {
                let tracks = self.best_place(tree, index, level, stride);
                options.extend(tracks.map(|tracks| Run { level, tracks, ..run }));
            }
        }
        tree.runs[index] = run;
        options
    }

    /// It leaves the run changed.
    fn best_place(
        &mut self,
        tree: &mut Backbone,
        index: usize,
        level: usize,
        stride: Dbu,
    ) -> Option<Arc<[Dbu]>> {
        let (mut window, pitch) =
            (self.window.span(tree.runs[index].axis.other()), self.levels[level].pitch);
        let mut best = (i64::MAX, window.lo);
        for _ in 0..2 {
            let step = (window.length() / PLACES as Dbu).max(pitch).max(1);
            for place in (window.lo..=window.hi).step_by(step as usize) {
                let run = &mut tree.runs[index];
                (run.level, run.tracks) = (level, self.side_by_side(level, place, stride)?);
                best = best.min((self.bundle.cost(tree, &self.sample, self.tracks), place));
            }
            (window.lo, window.hi) = (best.1 - step, best.1 + step);
        }
        self.side_by_side(level, best.1, stride)
    }
}

/// The index of the nearest of some `tracks`.
fn nearest(tracks: &[Dbu], at: Dbu) -> usize {
    let above = tracks.partition_point(|&track| track < at).min(tracks.len() - 1);
    above - usize::from(above > 0 && at - tracks[above - 1] <= tracks[above] - at)
}
