//! Tracks for the long runs of the guides, before any net is searched.
//!
//! Runs take their tracks from left to right, which packs a full channel as no order of whole nets
//! does. They become branches of their nets, so a search only joins them to each other and to the
//! pins, and a millimetre of wire costs it nothing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::guides::Guide;
use super::router::{Origin, Router};
use super::tree::Branch;
use crate::design::{NetId, Wire};
use crate::geom::{Dbu, Point, Rect, Span};
use crate::space::{Model, Node, Piece, word_mask};

/// A net is assigned if a guide of it is this many tracks long. A search finds shorter wiring for
/// others, unless they lie in a channel.
const VAST_TRACKS: u32 = 600;
/// A channel is a square of `CHANNEL_TRACKS` in which guides of `LONG_TRACKS` or more take
/// `CHANNEL_SHARE` of a level, and are more than the pins.
const CHANNEL_TRACKS: u32 = 60;
const LONG_TRACKS: u32 = 200;
const CHANNEL_SHARE: f64 = 0.5;
/// Shorter runs, and shorter stretches between obstacles, are left to the search.
const SHORT_TRACKS: u32 = 12;
/// A run ends this far inside its guide: in the middle of a usual tile.
const END_TRACKS: u32 = 8;
/// A run that must change its track leaves the search this much room to do so.
const CHANGE_TRACKS: u32 = 4;

/// A straight stretch of a net that is yet to get a track. The order is that of their turns.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Run {
    first_stop: u32,
    last_stop: u32,
    net: NetId,
    level: u8,
    /// The first and the last track that it may take.
    tracks: [u32; 2],
    /// Where the pins and guides that it joins lie across the tracks.
    anchors: Vec<Dbu>,
}

impl Router<'_> {
    /// Gives tracks to the long ones among the new `nets`.
    pub fn assign_tracks(&self, nets: &[NetId]) {
        let channels = self.channels(nets);
        let mut runs: Vec<_> =
            nets.par_iter().flat_map_iter(|&net| self.runs(net, &channels)).collect();
        // A wire marks only its own level of the fast grid.
        let levels = (0..self.space.grid.levels.len() as u8)
            .map(|level| runs.extract_if(.., |run| run.level == level).map(Reverse).collect());
        let laid: Vec<_> =
            levels.collect::<Vec<_>>().into_par_iter().flat_map_iter(|it| self.lay(it)).collect();
        for (net, branch, piece) in laid {
            let route = &mut *self.route(net);
            self.space.movable.insert(net, &[piece]);
            route.metal.pieces.push(piece);
            route.tree.branches.push(branch);
            route.growth.is_long = true;
        }
    }

    /// The squares that long guides fill, by column and row.
    fn channels(&self, nets: &[NetId]) -> FxHashSet<Point> {
        let is_long = |guide: &Guide| self.length(guide) >= self.tracks(LONG_TRACKS);
        let long =
            nets.par_iter().flat_map_iter(|&net| self.lanes(net).into_iter().filter(is_long));
        let mut visits: Vec<_> =
            long.flat_map_iter(|it| self.squares(it).map(move |at| (at, it.level))).collect();
        visits.par_sort_unstable();
        let side = self.tracks(CHANNEL_TRACKS);
        let is_full = |same: &[(Point, u8)]| {
            let tracks = side / self.space.grid.levels[same[0].1 as usize].pitch;
            same.len() as f64 >= CHANNEL_SHARE * f64::from(tracks.max(4))
        };
        let squares =
            visits.chunk_by(|a, b| a.0 == b.0).filter(|it| it.chunk_by(|a, b| a == b).any(is_full));
        let mut surplus: FxHashMap<_, _> = squares.map(|it| (it[0].0, it.len() as i64)).collect();
        for pin in nets.iter().flat_map(|&net| self.access.pins(net)) {
            let square =
                Point::new(pin.bounds.lo.x.div_euclid(side), pin.bounds.lo.y.div_euclid(side));
            surplus.entry(square).and_modify(|count| *count -= 1);
        }
        surplus.into_iter().filter(|&(_, count)| count > 0).map(|(square, _)| square).collect()
    }

    /// The squares along the middle of a guide.
    fn squares(&self, guide: Guide) -> impl Iterator<Item = Point> + use<> {
        let (axis, side) =
            (self.space.grid.levels[guide.level as usize].axis, self.tracks(CHANNEL_TRACKS));
        let [first, last, across] =
            [guide.rect.lo[axis], guide.rect.hi[axis], guide.rect.center()[axis.other()]]
                .map(|at| at.div_euclid(side));
        (first..=last).map(move |along| Point::on(axis, along, across))
    }

    fn length(&self, guide: &Guide) -> Dbu {
        guide.rect.size(self.space.grid.levels[guide.level as usize].axis)
    }

    fn runs(&self, net: NetId, channels: &FxHashSet<Point>) -> Vec<Run> {
        if self.route(net).origin != Origin::New || self.is_critical(net) {
            return Vec::new();
        }
        let guides = self.lanes(net);
        let is_due = |guide: &Guide| {
            self.length(guide) >= self.tracks(VAST_TRACKS)
                || self.length(guide) >= self.tracks(CHANNEL_TRACKS)
                    && self.squares(*guide).any(|at| channels.contains(&at))
        };
        if !guides.iter().any(is_due) {
            return Vec::new();
        }
        guides.iter().filter_map(|guide| self.run(net, guide, &guides)).collect()
    }

    /// The net's guides, with those joined that continue each other.
    fn lanes(&self, net: NetId) -> Vec<Guide> {
        let mut guides = self.guides(net).0.clone();
        let axis = |guide: &Guide| self.space.grid.levels[guide.level as usize].axis;
        let line = |guide: &Guide| (guide.level, guide.rect.span(axis(guide).other()));
        guides.sort_unstable_by_key(|guide| (line(guide), guide.rect.span(axis(guide))));
        guides.dedup_by(|next, guide| {
            let joins = line(next) == line(guide) && next.rect.touches(guide.rect);
            guide.rect = if joins { guide.rect.hull(next.rect) } else { guide.rect };
            joins
        });
        guides
    }

    fn run(&self, net: NetId, guide: &Guide, all: &[Guide]) -> Option<Run> {
        let level = &self.space.grid.levels[guide.level as usize];
        let (along, across) = (guide.rect.span(level.axis), level.axis.other());
        let along = along.grown(-self.tracks(END_TRACKS).min(guide.rect.size(across) / 2));
        let stops = level.stops.within(along);
        let Span { lo, hi } = guide.rect.span(across);
        let tracks = level.tracks.below(lo)..level.tracks.below(hi);
        if along.length() < self.tracks(SHORT_TRACKS) || stops.is_empty() || tracks.is_empty() {
            return None;
        }
        let pins = self
            .access
            .pins(net)
            .iter()
            .map(|pin| Rect::at(pin.candidate(pin.reserved()).vertex + pin.origin));
        let others = all.iter().map(|other| other.rect);
        let others = others.filter(|other| other.size(across) > guide.rect.size(across));
        let near = pins.chain(others).filter(|other| other.touches(guide.rect));
        Some(Run {
            first_stop: stops.start as u32,
            last_stop: stops.end as u32 - 1,
            net,
            level: guide.level,
            tracks: [tracks.start as u32, tracks.end as u32 - 1],
            anchors: near.map(|other| other.center()[across]).collect(),
        })
    }

    /// Marks the runs of one level in the fast grid. No two overlap: one that finds no track for
    /// all of its way takes that which leads farthest, and has another turn from there.
    fn lay(&self, mut runs: BinaryHeap<Reverse<Run>>) -> Vec<(NetId, Branch, Piece)> {
        let (grid, tech, mut laid) = (&self.space.grid, &self.space.design.tech, Vec::new());
        while let Some(Reverse(mut run)) = runs.pop().filter(|_| self.clock.stop().is_none()) {
            let level = &grid.levels[run.level as usize];
            let [from, to] = self.best_track(&run);
            let reached = level.stops[to.stop as usize];
            if reached - level.stops[from.stop as usize] >= self.tracks(SHORT_TRACKS) {
                let rule = self.space.design.nets[run.net].rule;
                let wire = Wire::new(tech, level.layer, grid.point(from), grid.point(to), rule);
                let piece = Piece::new(level.layer, wire.rect());
                let piece = piece.with_margin(tech.margin(level.layer, rule));
                self.space.stamp(&[piece]);
                let branch = Branch { nodes: [from, to].into_iter().collect(), taps: [None; 2] };
                laid.push((run.net, branch, piece));
            }
            let next = reached + self.tracks(CHANGE_TRACKS);
            if level.stops[run.last_stop as usize] - next >= self.tracks(SHORT_TRACKS) {
                run.first_stop = level.stops.below(next) as u32;
                runs.push(Reverse(run));
            }
        }
        laid
    }

    /// The ends of the run's first stretch.
    fn best_track(&self, run: &Run) -> [Node; 2] {
        let level = &self.space.grid.levels[run.level as usize];
        let wire_type = self.space.wire_type(self.space.design.nets[run.net].rule);
        // The ends of runs share tiles with each other and with pins, so they need not be free.
        let position = |stop: u32| level.stops[stop as usize];
        let late = level.stops.below(position(run.first_stop) + self.tracks(CHANGE_TRACKS)) as u32;
        let late = late.min(run.last_stop);
        let enough = position(run.last_stop) - self.tracks(END_TRACKS);
        let stretches = (run.tracks[0]..=run.tracks[1]).map(|track| {
            let node = Node { level: run.level, track, stop: late };
            let (before, after) =
                (run.first_stop as usize..late as usize, late as usize..run.last_stop as usize);
            let first = self.blocked_steps(wire_type, node, before).last();
            let last = self.blocked_steps(wire_type, node, after).next();
            [first.map_or(run.first_stop, |step| step + 1), last.unwrap_or(run.last_stop)]
                .map(|stop| Node { stop, ..node })
        });
        let key = |[_, to]: &[Node; 2]| {
            let at = level.tracks[to.track as usize];
            let detour: i64 =
                run.anchors.iter().map(|&anchor| i64::from((at - anchor).abs())).sum();
            (Reverse(position(to.stop).min(enough)), detour)
        };
        stretches.min_by_key(key).expect("a run has a track")
    }

    /// Those of `steps` on the track of `node` at which a wire would clash with anything.
    fn blocked_steps(
        &self,
        wire_type: usize,
        node: Node,
        steps: Range<usize>,
    ) -> impl Iterator<Item = u32> {
        (steps.start / 64..steps.end.div_ceil(64)).flat_map(move |word| {
            let first = word as u32 * 64;
            let row = self.space.row(wire_type, Node { stop: first, ..node }, |_| ());
            let wire = Model::Wire as usize;
            let bits = (row.fixed[wire] | row.movable[wire]) & word_mask(&steps, word);
            let set = bits.trailing_zeros()..64 - bits.leading_zeros();
            set.filter(move |bit| bits >> bit & 1 != 0).map(move |bit| first + bit)
        })
    }
}
