//! Laying the runs of one level, from left to right.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::Run;
use crate::design::{NetId, Wire};
use crate::detail::net::Branch;
use crate::detail::router::Router;
use crate::detail::tuning::{CHANGE_TRACKS, END_TRACKS, SHORT_TRACKS};
use crate::space::{Model, Node, Piece, word_mask};

impl Router<'_> {
    /// Marks the runs of one level in the fast grid. No two overlap: one that finds no track for
    /// all of its way takes that which leads farthest, and has another turn from there.
    pub(super) fn lay(&self, mut runs: BinaryHeap<Reverse<Run>>) -> Vec<(NetId, Branch, Piece)> {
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
                self.space.add(run.net, &[piece]);
                let branch = Branch::new([from, to], [None; 2]);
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
