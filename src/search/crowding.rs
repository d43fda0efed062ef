//! A toll for running beside other metal.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::design::{NetId, Owner};
use crate::geom::{Dbu, Rect, Span};
use crate::space::{Model, Node, Space, ones};

/// What wires do to each other, per unit of length and of a net's weight.
pub struct Tariff {
    /// By level.
    pub levels: Vec<LevelTariff>,
    /// By net.
    pub weights: Vec<f64>,
    /// The weight of fixed metal.
    pub fixed_weight: f64,
    /// What one unit of harm costs, in units of length.
    pub price: f64,
}

pub struct LevelTariff {
    /// The harm to a wire with no neighbour.
    pub alone: f64,
    /// What a neighbour adds to the harm of both, by gap in equal steps up to `reach`.
    pub beside: Vec<f64>,
    pub reach: Dbu,
}

const GAP_STEPS: Dbu = 64;
/// Metal that is farther away does no harm.
const REACH_TRACKS: u32 = 2;

impl LevelTariff {
    /// `harm` is that to one side of a wire, by the gap to its neighbour if it has one.
    pub fn new(reach: Dbu, harm: impl Fn(Option<Dbu>) -> f64) -> LevelTariff {
        let gap = |step: Dbu| ((f64::from(step) + 0.5) * f64::from(reach)) / f64::from(GAP_STEPS);
        let added = |step| harm(Some((gap(step) as Dbu).max(1))) - harm(None);
        LevelTariff { alone: 2.0 * harm(None), beside: (0..GAP_STEPS).map(added).collect(), reach }
    }
}

/// By step of a word.
pub(super) type StepTolls = [u16; 64];

/// The tolls of one net. They hold as long as no other net moves.
pub struct Crowding {
    tariff: Arc<Tariff>,
    net: NetId,
    /// By level: the harm to its wire with no neighbour, times its weight.
    alone: Vec<f64>,
    rows: FxHashMap<Node, StepTolls>,
}

impl Crowding {
    pub fn new(tariff: Arc<Tariff>, net: NetId) -> Crowding {
        let alone = tariff.levels.iter().map(|level| level.alone * tariff.weights[net.index()]);
        Crowding { alone: alone.collect(), tariff, net, rows: FxHashMap::default() }
    }

    /// For a net to which the levels differ in more than the tariff knows.
    pub fn with_harm_alone(self, alone: Vec<f64>) -> Crowding {
        Crowding { alone, ..self }
    }

    /// The toll of each step of the word that starts at `first`, for the stops `inside`.
    pub(super) fn tolls(&mut self, space: &Space, first: Node, inside: u64) -> StepTolls {
        let (tariff, net, alone) = (&*self.tariff, self.net, &self.alone);
        *self.rows.entry(first).or_insert_with(|| tariff.tolls(space, net, alone, first, inside))
    }
}

impl Tariff {
    fn tolls(
        &self,
        space: &Space,
        net: NetId,
        alone: &[f64],
        first: Node,
        inside: u64,
    ) -> StepTolls {
        let stops = &space.grid.level(first).stops[first.stop as usize..];
        let stops = &stops[..stops.len().min(65 - inside.leading_zeros() as usize)];
        let (level, own) = (&self.levels[first.level as usize], self.weights[net.index()]);
        // The harm that no way avoids joins the price of length, which keeps the future cost tight.
        let least = alone.iter().copied().fold(f64::MAX, f64::min);
        let scale = self.price / (1.0 + self.price * least);
        let (sides, mut tolls) = (self.neighbours(space, net, first, stops), [0; 64]);
        let base = alone[first.level as usize] - least;
        let all = (1u128 << (stops.len() - 1)) - 1;
        for step in ones(if base > 0.0 { all as u64 } else { sides[0].steps | sides[1].steps }) {
            let (step, mut harm) = (step as usize, base);
            for side in sides.iter().filter(|side| side.steps >> step & 1 != 0) {
                let (gap, weight) = side.nearest[step];
                harm += (own + f64::from(weight))
                    * level.beside[gap as usize * level.beside.len() / level.reach as usize];
            }
            tolls[step] = (harm * scale * f64::from(stops[step + 1] - stops[step]) + 0.5) as u16;
        }
        tolls
    }

    /// The nearest metal on each side of the steps between `stops`.
    fn neighbours(&self, space: &Space, net: NetId, first: Node, stops: &[Dbu]) -> [Side; 2] {
        let level = space.grid.level(first);
        let (axis, track) = (level.axis, level.tracks[first.track as usize]);
        let width = space.design.tech.wire_width(level.layer, space.design.nets[net].rule);
        let across = Span::new(track, track).grown(width / 2);

        let reach = self.levels[first.level as usize].reach.min(REACH_TRACKS as Dbu * level.pitch);
        let window =
            Rect::on(axis, Span::new(stops[0], stops[stops.len() - 1]), across.grown(reach));
        let own = self.weights[net.index()];
        let mut sides = [Side { steps: 0, nearest: [(0, 0.0); 64] }; 2];
        let mut note = |rect: Rect, weight: f64| {
            let (along, other) = (rect.span(axis), rect.span(axis.other()));
            for (side, gap) in sides.iter_mut().zip([across.lo - other.hi, other.lo - across.hi]) {
                if gap > 0 && gap < reach {
                    side.note(stops, along, (gap, weight as f32));
                }
            }
        };
        space.movable.visit(level.layer, window, |owner, piece| {
            let weight = self.weights[owner.index()];
            if owner != net && own + weight > 0.0 {
                note(piece.rect, weight);
            }
        });
        if own + self.fixed_weight > 0.0 && has_fixed_beside(space, first) {
            space.fixed.visit(level.layer, window, |shape| {
                if shape.owner != Owner::Net(net) && shape.owner.plain() != Owner::Obstacle {
                    note(shape.rect, self.fixed_weight);
                }
            });
        }
        sides
    }
}

/// Whether fixed metal blocks a wire within reach of a row. Most rows are spared the shape grid by this.
fn has_fixed_beside(space: &Space, first: Node) -> bool {
    let last = space.grid.level(first).tracks.len() as u32 - 1;
    let mut tracks =
        first.track.saturating_sub(REACH_TRACKS)..=last.min(first.track + REACH_TRACKS);
    tracks.any(|track| space.fixed_bits(0, Node { track, ..first }, Model::Wire) != 0)
}

#[derive(Clone, Copy)]
struct Side {
    /// Those that have metal beside their middles.
    steps: u64,
    /// By step: the gap to it, and its weight.
    nearest: [(Dbu, f32); 64],
}

impl Side {
    fn note(&mut self, stops: &[Dbu], along: Span, metal: (Dbu, f32)) {
        let first = stops.partition_point(|&at| at < along.lo).saturating_sub(1);
        for step in (first..stops.len() - 1).take_while(|&step| stops[step] <= along.hi) {
            let is_nearest = self.steps >> step & 1 == 0 || metal < self.nearest[step];
            if is_nearest && along.contains(stops[step] + (stops[step + 1] - stops[step]) / 2) {
                self.nearest[step] = metal;
                self.steps |= 1 << step;
            }
        }
    }
}
