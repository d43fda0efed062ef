//! A track for each step of a global route that crosses a seam.
//!
//! A straight run keeps one track over all the seams that it crosses. Runs take their turns from left
//! to right, and avoid the tracks of those that they overlap, so that full channels still fit.

use rustc_hash::FxHashMap;

use super::cut::Cut;
use super::tuning::{
    DODGE_VIAS, LEAD_TRACKS, NEAR_PIN_TRACKS, NEIGHBOURS_PER_VIA, RUN_IN_TRACKS, STRAY_TILES,
};
use crate::access::Access;
use crate::base::{par_flat_map, par_for_each};
use crate::blocks::plan::is_on_macro_or_die;
use crate::design::{LayerRect, NetId, Wire};
use crate::geom::{Axis, Dbu, Point, Rect, Span};
use crate::global::{Edge, Landing, Plan};
use crate::space::{Level, Model, Node, Piece, word_mask};

/// The owner of all crossings in the space. Those of one net must keep apart too, since a part sees
/// each piece of a net as a net.
const SEAMS: NetId = NetId(u32::MAX);

pub struct Crossings {
    /// Sorted. The place of a crossing is its number.
    pub placed: Vec<Crossing>,
    /// How many found no track, and are left to the merge.
    pub unplaced: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Crossing {
    pub net: NetId,
    pub step: Edge,
    /// From the last stop before the seam to the first after it.
    pub metal: LayerRect,
}

/// Steps of one route that follow each other in a line. The order is that of their turns.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Run {
    /// From the middle of its first tile to that of its last.
    span: Span,
    net: NetId,
    crossings: Vec<Edge>,
    /// Where the pins and branches that it joins lie across the tracks.
    anchors: Vec<Dbu>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Track {
    level: u8,
    index: usize,
}

struct Assigner<'a> {
    plan: &'a Plan<'a>,
    cut: &'a Cut,
    pitch: Dbu,
    via: i64,
    /// The spans of the runs on each track.
    taken: FxHashMap<Track, Vec<Span>>,
    done: Crossings,
}

impl Crossings {
    /// `access` has solved the nets that are [`near_seams`].
    pub fn assign(access: &Access, plan: &Plan, cut: &Cut) -> Crossings {
        let (design, pitch) = (plan.space.design, plan.space.design.tech.score_pitch());
        // No part may move the wiring that the design came with.
        par_for_each(design.nets.iter(), |(id, net)| {
            plan.space.movable.insert(id, &Piece::all(net.wiring.rects(&design.tech)));
        });
        let mut runs = par_flat_map(0..plan.ids.len(), |index| {
            if access.is_solved(plan.ids[index]) {
                reserve_pins(access, plan, cut, (plan.ids[index], pitch));
            }
            runs(plan, cut, index)
        });
        runs.sort_unstable();
        let (via, done) = (access.costs.via.into(), Crossings { placed: Vec::new(), unplaced: 0 });
        let mut assigner = Assigner { plan, cut, pitch, via, taken: FxHashMap::default(), done };
        let strays = Vec::from_iter(runs.iter().map(|run| assigner.place(run, &run.crossings)));
        for (run, steps) in runs.iter().zip(strays) {
            steps.into_iter().for_each(|step| assigner.place_aside(run, step));
        }
        assigner.done.placed.sort_unstable();
        assigner.done
    }

    /// The number of the net's crossing at `step`, if that has a track.
    pub fn find(&self, net: NetId, step: Edge) -> Option<usize> {
        self.placed.binary_search_by_key(&(net, step), |it| (it.net, it.step)).ok()
    }
}

/// The nets with a pin whose way to the tracks may come near a seam. Only theirs need be known.
pub fn near_seams(plan: &Plan, cut: &Cut) -> Vec<NetId> {
    let design = plan.space.design;
    let reach = design.tech.score_pitch().saturating_mul(NEAR_PIN_TRACKS).min(1 << 28);
    let is_near = |landing: &Landing| {
        let area = cut.regions[cut.part_at(landing.tile.point())].area;
        let bounds = landing.terminal.and_then(|it| design.terminal_bounds(it));
        bounds.is_none_or(|bounds| !area.contains(bounds.grown(reach)))
    };
    par_flat_map(plan.ids.iter().zip(&plan.landings), |(&net, landings)| {
        (is_on_macro_or_die(design, net) || landings.iter().any(is_near)).then_some(net)
    })
}

/// Puts in the space a way from each of the net's pins near a seam, since a crossing cannot give way.
fn reserve_pins(access: &Access, plan: &Plan, cut: &Cut, (net, pitch): (NetId, Dbu)) {
    let (space, tracks) = (plan.space, |count: Dbu| count.saturating_mul(pitch).min(1 << 28));
    let with_lead = |mut piece: Piece| {
        let axis = space.grid.levels[space.grid.level_of(piece.layer)?].axis;
        piece.rect = Rect::on(
            axis,
            piece.rect.span(axis).grown(tracks(LEAD_TRACKS)),
            piece.rect.span(axis.other()),
        );
        Some(piece)
    };
    for pin in access.pins(net) {
        let area = cut.regions[cut.part_at(plan.tiling.locate(pin.start().0))].area;
        if !area.contains(pin.bounds.grown(tracks(NEAR_PIN_TRACKS))) {
            space
                .movable
                .insert(net, &Vec::from_iter(pin.pieces(pin.reserved()).filter_map(with_lead)));
        }
    }
}

/// The runs of a net that cross seams.
fn runs(plan: &Plan, cut: &Cut, index: usize) -> Vec<Run> {
    let route = &plan.solution.routes[index];
    if !route.steps().any(|step| cut.is_crossed_by(step)) {
        return Vec::new();
    }
    let place = |step: &Edge| {
        let (axis, at) = (level_of(plan, *step).axis, step.from.point());
        (step.from.layer, at[axis.other()], at[axis])
    };
    let mut steps = Vec::from_iter(route.steps());
    steps.sort_unstable_by_key(place);
    let run = |steps: &[Edge]| {
        let crossings = Vec::from_iter(steps.iter().copied().filter(|&it| cut.is_crossed_by(it)));
        let axis = level_of(plan, *crossings.first()?).axis;
        let ends = [steps[0].from, steps[steps.len() - 1].to()].map(|tile| tile.point());
        let [lo, hi] = ends.map(|at| plan.tiling.area(Rect::at(at)).center()[axis]);
        let anchors = anchors(plan, index, Rect::spanning(ends[0], ends[1]), axis.other());
        Some(Run { span: Span::new(lo, hi), net: plan.ids[index], crossings, anchors })
    };
    steps.chunk_by(|a, b| a.to() == b.from).filter_map(run).collect()
}

/// Where the net's pins in `tiles` lie on the axis `across` them, and the tiles that it branches to.
fn anchors(plan: &Plan, index: usize, tiles: Rect, across: Axis) -> Vec<Dbu> {
    let is_in = |at: Point| tiles.contains(Rect::at(at));
    let pins = plan.landings[index].iter().filter(|it| is_in(it.tile.point())).map(|it| it.at);
    let branches = plan.solution.routes[index].steps().filter_map(|step| {
        let [from, to] = [step.from.point(), step.to().point()];
        let beyond = if is_in(from) { to } else { from };
        (from[across] != to[across] && is_in(from) != is_in(to))
            .then(|| plan.tiling.area(Rect::at(beyond)).center())
    });
    pins.chain(branches).map(|at| at[across]).collect()
}

fn level_of<'a>(plan: &Plan<'a>, step: Edge) -> &'a Level {
    &plan.space.grid.levels[usize::from(step.from.layer)]
}

impl Assigner<'_> {
    /// Gives `steps` of the run one track in their tiles, or else as few as it can. Returns those that
    /// get none.
    fn place(&mut self, run: &Run, steps: &[Edge]) -> Vec<Edge> {
        if self.take_best(run, steps, self.tracks(steps[0], steps[0].from.layer, 0).collect()) {
            return Vec::new();
        }
        match steps.split_at(steps.len() / 2) {
            ([], only) => only.to_vec(),
            (low, high) => [self.place(run, low), self.place(run, high)].concat(),
        }
    }

    fn place_aside(&mut self, run: &Run, step: Edge) {
        let levels = self.plan.space.grid.levels.iter().zip(0..);
        let alike = levels.filter(|(level, _)| level.axis == level_of(self.plan, step).axis);
        let tracks = alike.flat_map(|(_, level)| self.tracks(step, level, STRAY_TILES)).collect();
        self.done.unplaced += usize::from(!self.take_best(run, &[step], tracks));
    }

    /// Those of a level that lie in the tile of `step`, or up to `more` tiles beside it.
    fn tracks(&self, step: Edge, level: u8, more: Dbu) -> impl Iterator<Item = Track> + use<> {
        let (tiling, own) = (&self.plan.tiling, self.level(level));
        let tiles = Rect::at(step.from.point()).grown(more).between(tiling.all());
        let Span { lo, hi } = tiling.area(tiles).span(own.axis.other());
        (own.tracks.below(lo)..own.tracks.below(hi)).map(move |index| Track { level, index })
    }

    /// Returns whether any of `tracks` is free at all of `steps`.
    fn take_best(&mut self, run: &Run, steps: &[Edge], mut tracks: Vec<Track>) -> bool {
        tracks.sort_by_cached_key(|&track| self.cost(run, track));
        let found = tracks.into_iter().find_map(|track| {
            let pieces = steps.iter().map(|&step| self.piece(run.net, step, track));
            Some((track, pieces.collect::<Option<Vec<_>>>()?))
        });
        let Some((track, pieces)) = found else { return false };
        self.taken.entry(track).or_default().push(run.span);
        self.plan.space.movable.insert(SEAMS, &pieces);
        self.done.placed.extend(steps.iter().zip(pieces).map(
            |(&step, Piece { layer, rect, .. })| Crossing {
                net: run.net,
                step,
                metal: LayerRect { layer, rect },
            },
        ));
        true
    }

    fn cost(&self, run: &Run, track: Track) -> i64 {
        let at = self.level(track.level).tracks[track.index];
        let detour: i64 = run.anchors.iter().map(|anchor| i64::from((at - anchor).abs())).sum();
        let runs_on = |index: usize| {
            let others = self.taken.get(&Track { index, ..track }).into_iter().flatten();
            others.filter(|other| other.gap(run.span) <= 0).count() as i64
        };
        let dodges = runs_on(track.index) + i64::from(self.obstacles(run.net, track, run.span));
        let neighbours =
            runs_on(track.index.wrapping_sub(1)).min(1) + runs_on(track.index + 1).min(1);
        let climbs = 2 * i64::from(track.level.abs_diff(run.crossings[0].from.layer));
        detour
            + self.via * (DODGE_VIAS * dodges + climbs)
            + self.via * neighbours / NEIGHBOURS_PER_VIA
    }

    /// How many stretches of `span` fixed shapes block for the net's wires.
    fn obstacles(&self, net: NetId, track: Track, span: Span) -> u32 {
        let (space, stops) = (self.plan.space, self.level(track.level).stops.steps_touching(span));
        let (kind, mut carry) = (space.wire_type(space.design.nets[net].rule), 0);
        let starts = (stops.start / 64..stops.end.div_ceil(64)).map(|word| {
            let node =
                Node { level: track.level, track: track.index as u32, stop: word as u32 * 64 };
            let bits = space.fixed_bits(kind, node, Model::Wire) & word_mask(&stops, word);
            (bits & !(bits << 1 | std::mem::replace(&mut carry, bits >> 63))).count_ones()
        });
        starts.sum()
    }

    /// The metal of a crossing, if it is legal on `track`, and each part has its half whole.
    fn piece(&self, net: NetId, step: Edge, track: Track) -> Option<Piece> {
        let (space, level) = (self.plan.space, self.level(track.level));
        let (tech, rule, axis) = (&space.design.tech, space.design.nets[net].rule, level.axis);
        let [before, after] = self.cut.parts_of(step).map(|part| self.cut.regions[part].area);
        let (seam, at) = (before.hi[axis], level.tracks[track.index]);
        let half = (tech.wire_width(level.layer, rule) + 1) / 2;
        let first = *level.stops.get(level.stops.below(seam - half + 1).checked_sub(1)?)?;
        let last = *level.stops.get(level.stops.below(seam + half))?;
        let [from, to] = [first, last].map(|along| Point::on(axis, along, at));
        let rect = Wire::new(tech, level.layer, from, to, rule).rect();
        let piece = Piece::new(level.layer, rect).with_margin(tech.margin(level.layer, rule));
        let across = before.span(axis.other()).between(after.span(axis.other()));
        let room = Rect::on(axis, Span::new(before.lo[axis], after.hi[axis]), across);
        let run_in = Span::new(first, last).grown(RUN_IN_TRACKS.saturating_mul(self.pitch));
        let mut is_free = room.contains(rect) && self.obstacles(net, track, run_in) == 0;
        space.clashes(net, &piece, |_, _| is_free = false);
        is_free.then_some(piece)
    }

    fn level(&self, level: u8) -> &Level {
        &self.plan.space.grid.levels[usize::from(level)]
    }
}
