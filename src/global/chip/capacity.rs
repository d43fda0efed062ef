//! How many wires can pass from a tile to the next.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::tiling::each;
use super::{Landing, Tiling};
use crate::base::{Error, suggest};
use crate::design::{Design, LayerId, RuleId, Wiring};
use crate::geom::{Axis, Dbu, Point, Rect};
use crate::global::table::StepTable;
use crate::global::tile::{Amount, Edge, Tile};
use crate::global::tuning::{PIN_TRACKS, USABLE};
use crate::space::{Model, Node, Space, word_mask};

/// What is taken of a track is counted in this many parts.
const PARTS: f64 = 256.0;

pub struct Capacities<'a> {
    space: &'a Space<'a>,
    tiling: Tiling,
    /// By level: the share of the free tracks that is not reserved.
    shares: Vec<f64>,
    /// By [`Taker`], in parts of a track.
    taken: StepTable<[AtomicU32; 2]>,
}

#[derive(Clone, Copy)]
enum Taker {
    Pins,
    Wiring,
}

impl<'a> Capacities<'a> {
    /// `reserve` has a share for each level.
    pub fn new(space: &'a Space<'a>, tiling: &Tiling, reserve: &[f64]) -> Self {
        let [columns, rows] = Axis::BOTH.map(|axis| tiling.count(axis));
        Capacities {
            space,
            tiling: tiling.clone(),
            shares: reserve.iter().map(|reserve| 1.0 - reserve).collect(),
            taken: StepTable::new(columns, rows, space.grid.levels.len()),
        }
    }

    /// Sets aside room for a pin's via stack, and for its wire within the tile.
    pub fn add_pin(&self, landing: &Landing) {
        let levels = usize::from(landing.level)..self.space.grid.levels.len();
        let at = landing.tile.point();
        let middle = self.tiling.area(Rect::at(at)).center();
        for (level, tracks) in levels.zip(PIN_TRACKS) {
            let axis = self.space.grid.levels[level].axis;
            let from =
                at - Point::on(axis, (landing.at[axis] < middle[axis] && at[axis] > 0).into(), 0);
            self.take(Edge::step(Tile::at(from, level), axis), Taker::Pins, tracks);
        }
    }

    /// Sets aside the room of wiring that stays, by the area that it and its spacing cover.
    pub fn add_wiring(&self, wiring: &Wiring) {
        let (tech, grid) = (&self.space.design.tech, &self.space.grid);
        for (shape, _) in wiring.rects(tech) {
            let Some(level) = grid.level_of(shape.layer) else { continue };
            let (axis, pitch) = (grid.levels[level].axis, grid.levels[level].pitch);
            let rect = shape.rect.grown((pitch - tech.layers[shape.layer].width).max(0) / 2);
            let mut tiles = self.tiling.cover(rect);
            tiles.lo[axis] = (tiles.lo[axis] - 1).max(0);
            tiles.hi[axis] = tiles.hi[axis].min(self.tiling.all().hi[axis] - 1);
            for from in each(tiles) {
                let area = self.tiling.step_area(from, axis);
                let covered = area.intersection(rect).map_or(0, Rect::area) as f64;
                let track = f64::from(area.size(axis)) * f64::from(pitch);
                self.take(Edge::step(Tile::at(from, level), axis), Taker::Wiring, covered / track);
            }
        }
    }

    fn take(&self, step: Edge, taker: Taker, tracks: f64) {
        let taken = self.taken.get_or_init(step, |_| Default::default());
        taken[taker as usize].fetch_add((tracks * PARTS) as u32, Ordering::Relaxed);
    }

    /// What a step carries with room to spare for wire ends and pins, in whole tracks.
    pub fn of(&self, step: Edge) -> Amount {
        let free =
            self.free_tracks(step) as f64 * self.shares[usize::from(step.from.layer)] * USABLE;
        // What pins take is an estimate, so it never closes an edge.
        let pins = self.taken(step, Taker::Pins).min(free / 2.0);
        (free - pins - self.taken(step, Taker::Wiring)).round() as Amount
    }

    /// What it carries if every track is used, and wires step from one to another where they must.
    pub fn limit(&self, step: Edge) -> Amount {
        let narrowest = self.stops(step).map(|at| self.free_over(step, at..at + 1)).min();
        let free = narrowest.unwrap_or_else(|| self.free_tracks(step)) as f64;
        (free * self.shares[usize::from(step.from.layer)] - self.taken(step, Taker::Wiring)).round()
            as Amount
    }

    fn taken(&self, step: Edge, taker: Taker) -> f64 {
        let parts = self.taken.get(step).map_or(0, |it| it[taker as usize].load(Ordering::Relaxed));
        f64::from(parts) / PARTS
    }

    /// How many wires fit side by side on tracks that no fixed shape blocks anywhere on the step.
    pub fn free_tracks(&self, step: Edge) -> usize {
        self.free_over(step, self.stops(step))
    }

    /// The steps from stop to stop that a step between tiles is made of.
    fn stops(&self, step: Edge) -> Range<usize> {
        let level = &self.space.grid.levels[usize::from(step.from.layer)];
        level
            .stops
            .steps_touching(self.tiling.step_area(step.from.point(), level.axis).span(level.axis))
    }

    fn free_over(&self, step: Edge, stops: Range<usize>) -> usize {
        let level = &self.space.grid.levels[usize::from(step.from.layer)];
        let across = self.tiling.area(Rect::at(step.from.point())).span(level.axis.other());
        let is_free = |&track: &usize| {
            (stops.start / 64..stops.end.div_ceil(64)).all(|word| {
                let node =
                    Node { level: step.from.layer, track: track as u32, stop: word as u32 * 64 };
                self.space.fixed_bits(0, node, Model::Wire) & word_mask(&stops, word) == 0
            })
        };
        let tracks = (level.tracks.below(across.lo)..level.tracks.below(across.hi)).filter(is_free);
        let (apart, mut next) = (wire_distance(self.space, step.from.layer.into(), None), Dbu::MIN);
        let fits = |&track: &usize| {
            let fits = level.tracks[track] >= next;
            next = if fits { level.tracks[track] + apart } else { next };
            fits
        };
        tracks.filter(fits).count()
    }
}

/// By level: how many tracks a wire that follows `rule` takes from plain ones. One that is wider
/// than a tile takes what a free tile is sure to have.
pub fn demands(space: &Space, tiling: &Tiling, rule: Option<RuleId>) -> Arc<[Amount]> {
    let demand = |level: usize| {
        let pitch = space.grid.levels[level].pitch.max(wire_distance(space, level, None));
        let tracks =
            2 * (wire_distance(space, level, rule) as u32).div_ceil(pitch as u32).max(1) - 1;
        let tile = tiling.size(space.grid.levels[level].axis.other()) / pitch;
        tracks.min((f64::from(tile) * USABLE).round() as Amount).max(1)
    };
    (0..space.grid.levels.len()).map(demand).collect()
}

/// How near the middle of a plain wire may come to that of one that follows `rule`.
fn wire_distance(space: &Space, level: usize, rule: Option<RuleId>) -> Dbu {
    let (tech, id) = (&space.design.tech, space.grid.levels[level].layer);
    let (layer, width) = (&tech.layers[id], tech.wire_width(id, rule));
    (width + layer.width) / 2
        + layer.rules.spacing.required(width, 0).max(tech.margin(id, rule).spacing())
}

/// The share to keep free on each level, from layers' names and their shares.
pub fn reserves(
    design: &Design,
    layers: &[LayerId],
    named: &[(String, f64)],
) -> Result<Vec<f64>, Error> {
    let names: Vec<_> = layers.iter().map(|&layer| design.tech.layers.name(layer)).collect();
    let mut shares = vec![0.0; names.len()];
    for (name, share) in named {
        let level = names.iter().position(|own| own == name).ok_or_else(|| {
            let cause = format!("cannot reserve a share of `{name}`, which carries no wires");
            let remedy = format!("choose from {}", names.join(", "));
            Error::new(cause, suggest(name, names.iter().copied(), &remedy))
        })?;
        if !(0.0..=1.0).contains(share) {
            return Err(Error::new(
                format!("cannot reserve {share} of `{name}`"),
                "give a share from 0 to 1",
            ));
        }
        shares[level] = *share;
    }
    Ok(shares)
}
