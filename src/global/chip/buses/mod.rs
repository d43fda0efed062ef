//! Backbones for buses, after Liu et al.'s Streak, on tracks instead of tiles.
//!
//! Every bundle is priced by its best backbone. The one that pays least beyond its ideal takes its
//! tracks, and those that this makes dearer look again. Ordinary nets then give way.

mod backbone;
mod bundle;
mod search;
mod tracks;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::plan::Plan;
use super::tiling::each;
use crate::base::Halt;
use crate::bus::{Buses, alike};
use crate::design::{LayerRect, NetId};
use crate::geom::{Point, Rect};
use crate::global::Effort;
use crate::global::negotiate::negotiate;
use crate::global::net::Route;
use crate::global::solver::{Solver, Solvers};
use crate::global::tile::{Edge, Tile};
use backbone::Backbone;
use bundle::{Bundle, level_bit};
use search::best_backbone;
use tracks::Tracks;

/// A bundle keeps its backbone while that gets dearer by no more than this part.
const SLACK: i64 = 100;
/// A net with more pins is routed as an ordinary one.
const MOST_PINS: usize = 8;
/// So is a bit whose backbone is this many times as long as its own route, and a tile more.
const LONGEST: f32 = 1.5;
/// Or one of whose backbone more than this part is taken.
const MOST_BLOCKED: f32 = 0.1;

/// The guides of each bit that follows a backbone. Each holds one track.
pub type BitGuides = FxHashMap<NetId, Vec<LayerRect>>;

impl Plan<'_> {
    /// Gives the bits of `buses` the guides of shared backbones where they can follow one.
    pub fn add_buses(&mut self, buses: &Buses, halt: &Halt) {
        let bundles = self.bundles(buses);
        let bits = bundles.iter().flat_map(|bundle| &bundle.bits);
        let bits: Vec<_> = bits.filter_map(|bit| self.ids.binary_search(&bit.net).ok()).collect();
        bits.iter().for_each(|&bit| self.graph.lift(&self.nets[bit], &self.solution.routes[bit]));
        self.bits = self.choose_backbones(bundles, buses.list.len(), halt);
        // Negotiation moves what has a route, so the followers have none until it ends.
        let mut own_routes = Vec::new();
        for bit in bits {
            match self.bits.get(&self.ids[bit]) {
                Some(guides) => {
                    self.graph.lay(&self.nets[bit], &self.steps_of(guides));
                    own_routes.push((bit, std::mem::take(&mut self.solution.routes[bit])));
                }
                None => self.graph.lay(&self.nets[bit], &self.solution.routes[bit]),
            }
        }
        let effort = Effort { phases: 0, patience: 1, bound: false, halt };
        negotiate(
            &mut self.graph,
            &self.nets,
            &mut self.solution.routes,
            &Solvers::new(Solver::default),
            effort,
        );
        own_routes.into_iter().for_each(|(bit, route)| self.solution.routes[bit] = route);
    }

    /// Whether the net's guides are those of a backbone.
    pub fn has_backbone(&self, net: NetId) -> bool {
        self.bits.contains_key(&net)
    }

    fn bundles(&self, buses: &Buses) -> Vec<Bundle> {
        let (design, mut bundles) = (self.space.design, Vec::new());
        let pitch = design.tech.score_pitch();
        for (index, bus) in buses.list.iter().enumerate() {
            let mut bits = bus.placed_bits(design, pitch);
            bits.retain(|bit| bit.pins.len() <= MOST_PINS && self.has(bit.net));
            let sets = alike(&bits).into_iter().filter(|set| set.len() > 1);
            bundles.extend(
                sets.map(|set| {
                    Bundle::new(index, set.iter().map(|&bit| bits[bit].clone()).collect())
                }),
            );
        }
        bundles
    }

    fn choose_backbones(&self, mut bundles: Vec<Bundle>, buses: usize, halt: &Halt) -> BitGuides {
        let (mut tracks, mut guides) = (Tracks::new(self), BitGuides::default());
        let mut levels = vec![0; buses];
        let first_offer = |tracks: &mut Tracks, bundle| {
            (!halt.is_due()).then(|| best_backbone(bundle, tracks))?
        };
        let mut offers: Vec<_> =
            bundles.par_iter().map_init(|| Tracks::new(self), first_offer).collect();
        let turn = |bundle: &Bundle, offer: &Option<(i64, Backbone)>, index: usize| {
            let own: f32 = bundle.bits.iter().map(|bit| self.own_length(bit.net)).sum();
            Some(Reverse(((1024.0 * offer.as_ref()?.0 as f32 / own) as i64, index)))
        };
        let mut queue: BinaryHeap<_> =
            (0..bundles.len()).filter_map(|at| turn(&bundles[at], &offers[at], at)).collect();
        while let Some(Reverse((_, index))) = queue.pop().filter(|_| !halt.is_due()) {
            let bundle = &mut bundles[index];
            bundle.partner_levels = levels[bundle.bus];
            match offers[index].take() {
                Some((cost, backbone))
                    if bundle.cost(&backbone, &bundle.all(), &mut tracks)
                        <= cost + cost / SLACK =>
                {
                    levels[bundle.bus] |=
                        backbone.runs.iter().fold(0, |all, run| all | level_bit(run.level));
                    guides.extend(self.follow(bundle, &backbone, &mut tracks));
                }
                _ => {
                    offers[index] = best_backbone(bundle, &mut tracks);
                    queue.extend(turn(bundle, &offers[index], index));
                }
            }
        }
        guides
    }

    /// About how long the net is on its own, and at least a tile.
    fn own_length(&self, net: NetId) -> f32 {
        let steps =
            self.ids.binary_search(&net).map_or(0, |at| self.solution.routes[at].steps().count());
        (steps + 1) as f32 * self.graph.unit()
    }

    /// Takes the tracks of the bits that can follow the backbone, and returns their guides.
    fn follow(&self, bundle: &Bundle, backbone: &Backbone, tracks: &mut Tracks) -> BitGuides {
        let mut guides = BitGuides::default();
        for (bit, net) in bundle.bits.iter().map(|bit| bit.net).enumerate() {
            let spans = backbone.spans(&bundle.bits, bit);
            let wires = || {
                backbone
                    .runs
                    .iter()
                    .zip(&spans)
                    .map(|(run, &span)| (run.level, run.tracks[bit], span))
            };
            let length: f32 = spans.iter().map(|span| span.length() as f32).sum();
            let blocked: i64 =
                wires().map(|(level, at, span)| tracks.hindrance(level, at, span, net).0).sum();
            if length <= LONGEST * self.own_length(net) && blocked as f32 <= MOST_BLOCKED * length {
                wires().for_each(|(level, at, span)| tracks.take(level, at, span, net));
                guides.insert(net, self.bit_guides(bundle, backbone, bit));
            }
        }
        guides
    }

    fn bit_guides(&self, bundle: &Bundle, backbone: &Backbone, bit: usize) -> Vec<LayerRect> {
        let (space, bits, runs) = (self.space, &bundle.bits, &backbone.runs);
        let guide = |level: usize, rect: Rect| {
            let level = &space.grid.levels[level];
            LayerRect {
                layer: level.layer,
                rect: rect.grown(level.pitch / 2).between(space.design.die),
            }
        };
        let spans = backbone.spans(bits, bit).into_iter().enumerate();
        let mut guides: Vec<_> = spans
            .map(|(run, span)| guide(runs[run].level, backbone.line(run, span, bit)))
            .collect();
        // The layers that vias pass on the way to a run.
        let mut stack = |from: usize, to: usize, area: Rect| {
            let levels = (from.min(to)..=from.max(to)).filter(|&level| level != to);
            guides.extend(levels.map(|level| guide(level, area)));
        };
        for run in runs {
            if let Some(parent) = run.parent {
                stack(runs[parent].level, run.level, Rect::at(backbone.joint(run, bits, bit)));
            }
        }
        for &(pin, run) in &backbone.taps {
            let (pin, run) = (bits[bit].pins[pin], &runs[run]);
            let foot = Point::on(run.axis, pin.at[run.axis], run.tracks[bit]);
            stack(space.grid.nearest_level(pin.layer), run.level, Rect::spanning(pin.at, foot));
        }
        guides
    }

    /// The steps between tiles that a bit takes along its guides.
    fn steps_of(&self, guides: &[LayerRect]) -> Route {
        let (grid, mut steps) = (&self.space.grid, Vec::new());
        for &LayerRect { layer, rect } in guides {
            let level = grid.nearest_level(layer);
            let (axis, mut tiles) = (grid.levels[level].axis, self.tiling.cover(rect));
            let row = self.tiling.locate(rect.center())[axis.other()];
            (tiles.lo[axis.other()], tiles.hi[axis.other()]) = (row, row);
            tiles.hi[axis] -= 1;
            steps.extend(each(tiles).map(|from| Edge::step(Tile::at(from, level), axis)));
        }
        steps.sort_unstable();
        steps.dedup();
        Route::new(steps)
    }
}
