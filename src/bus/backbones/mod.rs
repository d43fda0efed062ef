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

use super::Buses;
use super::bit::alike;
use crate::base::{PerThread, par_map};
use crate::design::{LayerRect, NetId};
use crate::detail::{Grip, Hold, Priority, Wishes};
use crate::geom::{Point, Rect};
use crate::global::{Drawn, Plan};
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
/// A bit is free of its backbone once it has been in violation for this many rounds.
const BACKBONE_ROUNDS: u32 = 10;

/// Gives the bits of `buses` the guides of shared backbones where they can follow one. Each of
/// those guides holds one track.
pub fn add_backbones(plan: &mut Plan, buses: &Buses, wishes: &mut [Wishes]) {
    let bundles = bundles(plan, buses);
    let bits = Vec::from_iter(bundles.iter().flat_map(|bundle| &bundle.bits).map(|bit| bit.net));
    plan.redraw(&bits, |plan| {
        let guides = choose_backbones(plan, bundles, buses.list.len());
        for net in guides.keys() {
            wishes[net.index()].priority = Priority::High;
            wishes[net.index()].corridor =
                Some(Grip { hold: Hold::Binding, rounds: BACKBONE_ROUNDS });
        }
        guides
    });
}

fn bundles(plan: &Plan, buses: &Buses) -> Vec<Bundle> {
    let (design, mut bundles) = (plan.space.design, Vec::new());
    let pitch = design.tech.score_pitch();
    for (index, bus) in buses.list.iter().enumerate() {
        let mut bits = bus.placed_bits(design, pitch);
        bits.retain(|bit| bit.pins.len() <= MOST_PINS && plan.index(bit.net).is_some());
        let sets = alike(&bits).into_iter().filter(|set| set.len() > 1);
        bundles.extend(
            sets.map(|set| Bundle::new(index, set.iter().map(|&bit| bits[bit].clone()).collect())),
        );
    }
    bundles
}

fn choose_backbones(plan: &Plan, mut bundles: Vec<Bundle>, buses: usize) -> Drawn {
    let (mut tracks, mut guides) = (Tracks::new(plan), Drawn::default());
    let mut levels = vec![0; buses];
    let (untaken, halt) = (PerThread::new(|| Tracks::new(plan)), &plan.graph.halt);
    let mut offers =
        par_map(&bundles, |it| (!halt.is_due()).then(|| best_backbone(it, &mut untaken.own()))?);
    let turn = |bundle: &Bundle, offer: &Option<(i64, Backbone)>, index: usize| {
        let own: f32 = bundle.bits.iter().map(|bit| own_length(plan, bit.net)).sum();
        Some(Reverse(((1024.0 * offer.as_ref()?.0 as f32 / own) as i64, index)))
    };
    let mut queue: BinaryHeap<_> =
        (0..bundles.len()).filter_map(|at| turn(&bundles[at], &offers[at], at)).collect();
    while let Some(Reverse((_, index))) = queue.pop().filter(|_| !halt.is_due()) {
        let bundle = &mut bundles[index];
        bundle.partner_levels = levels[bundle.bus];
        match offers[index].take() {
            Some((cost, backbone))
                if bundle.cost(&backbone, &bundle.all(), &mut tracks) <= cost + cost / SLACK =>
            {
                levels[bundle.bus] |=
                    backbone.runs.iter().fold(0, |all, run| all | level_bit(run.level));
                guides.extend(follow(plan, bundle, &backbone, &mut tracks));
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
fn own_length(plan: &Plan, net: NetId) -> f32 {
    let steps = plan.index(net).map_or(0, |at| plan.solution.routes[at].steps().count());
    (steps + 1) as f32 * plan.graph.unit()
}

/// Takes the tracks of the bits that can follow the backbone, and returns their guides.
fn follow(plan: &Plan, bundle: &Bundle, backbone: &Backbone, tracks: &mut Tracks) -> Drawn {
    let mut guides = Drawn::default();
    for (bit, net) in bundle.bits.iter().map(|bit| bit.net).enumerate() {
        let spans = backbone.spans(&bundle.bits, bit);
        let wires = || {
            backbone.runs.iter().zip(&spans).map(|(run, &span)| (run.level, run.tracks[bit], span))
        };
        let length: f32 = spans.iter().map(|span| span.length() as f32).sum();
        let blocked: i64 =
            wires().map(|(level, at, span)| tracks.hindrance(level, at, span, net).0).sum();
        if length <= LONGEST * own_length(plan, net) && blocked as f32 <= MOST_BLOCKED * length {
            wires().for_each(|(level, at, span)| tracks.take(level, at, span, net));
            guides.insert(net, bit_guides(plan, bundle, backbone, bit));
        }
    }
    guides
}

fn bit_guides(plan: &Plan, bundle: &Bundle, backbone: &Backbone, bit: usize) -> Vec<LayerRect> {
    let (space, bits, runs) = (plan.space, &bundle.bits, &backbone.runs);
    let guide = |level: usize, rect: Rect| {
        let level = &space.grid.levels[level];
        LayerRect {
            layer: level.layer,
            rect: rect.grown(level.pitch / 2).between(space.design.die),
        }
    };
    let spans = backbone.spans(bits, bit).into_iter().enumerate();
    let mut guides: Vec<_> =
        spans.map(|(run, span)| guide(runs[run].level, backbone.line(run, span, bit))).collect();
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
