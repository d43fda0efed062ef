//! The search on exact geometry, for the pins that no shape on the list serves.
//!
//! Its graph is made of the lines on which a legal way can lie. Each way that it finds to a vertex
//! of the grid is patched, and proven by the checker.

mod scene;
mod walk;

use rustc_hash::FxHashSet;

use super::escape::leads_out;
use super::proof::Prover;
use super::tuning::{FAR_TRACKS, MOST_BY_VIA, MOST_LABELS, MOST_PLACES, MOST_PROOFS, NEAR_TRACKS};
use super::{Candidate, PATTERN_SIZE};
use crate::base::Halt;
use crate::design::{LayerRect, Wiring};
use crate::geom::{Rect, clusters};
use scene::Scene;
use walk::Walk;

pub struct Quest<'a> {
    pub prover: Prover<'a>,
    /// Of the wires that go on from the pin.
    pub wire_type: usize,
    /// Metal of the net to which the pin is yet to be joined, each with a number of the caller's.
    pub others: &'a [(usize, LayerRect)],
    /// Whether the pin has no other access, so that it is worth looking far.
    pub is_last_resort: bool,
    /// Whether a wire may leave the pin on its own layer although that is to carry none.
    pub may_stray: bool,
    pub halt: &'a Halt,
}

#[derive(Default)]
pub struct Ways {
    /// The cheapest first.
    pub to_grid: Vec<Candidate>,
    /// The cheapest way straight to one of the others, and that one's number.
    pub bridge: Option<(usize, Wiring)>,
}

impl Quest<'_> {
    pub fn search(&self) -> Ways {
        let (space, mut ways) = (self.prover.solver.space, Ways::default());
        let Some(top) = self.prover.shapes.iter().map(|(_, it)| it.layer).max() else {
            return ways;
        };
        let level = space.grid.nearest_level(top);
        let pitch = space.design.tech.layers[space.grid.levels[level].layer].pitch;
        let width = space.wire_types[self.wire_type].levels[level].width;
        let places = clusters(
            self.prover.shapes.iter().map(|(_, it)| it.rect),
            pitch.saturating_mul(NEAR_TRACKS),
        );
        for (tracks, counts_on_wires) in
            [(NEAR_TRACKS, false), (FAR_TRACKS, false), (NEAR_TRACKS, true)]
        {
            let prover = Prover { counts_on_wires, ..self.prover };
            let reach = pitch
                .saturating_mul(tracks)
                .saturating_add(2 * width)
                .min(space.design.die.length());
            for &bounds in places.iter().take(MOST_PLACES) {
                self.search_in(&Scene::new(prover, bounds, reach), &mut ways);
            }
            if !ways.to_grid.is_empty() || ways.bridge.is_some() || !self.is_last_resort {
                break;
            }
        }
        ways.to_grid.sort_by_key(|candidate| candidate.cost);
        ways.to_grid.truncate(PATTERN_SIZE);
        ways
    }

    fn search_in(&self, scene: &Scene, ways: &mut Ways) {
        let (space, prover) = (self.prover.solver.space, scene.prover);
        let mut walk = Walk::new(scene, prover.solver.costs, self.may_stray);
        let (mut served, mut proofs) = (FxHashSet::default(), 0);
        while let Some(index) = walk.next() {
            let is_spent = walk.labels.len() > MOST_LABELS || proofs > MOST_PROOFS;
            if is_spent || served.len() == PATTERN_SIZE || self.halt.is_due() {
                return;
            }
            let label = walk.labels[index];
            if label.starts_with_via && served.len() >= MOST_BY_VIA {
                continue;
            }
            let (floor, at) = (&scene.floors[label.place.floor], scene.point(label.place.at));
            let mut prove = || {
                proofs += 1;
                prover.mended(walk.wiring(index))
            };
            let is_here = |it: &&(usize, LayerRect)| {
                it.1.layer == floor.layer && it.1.rect.contains(Rect::at(at))
            };
            if let Some(&(other, _)) =
                self.others.iter().find(is_here).filter(|_| ways.bridge.is_none())
            {
                ways.bridge = prove().map(|wiring| (other, wiring));
            }
            let vertex = floor
                .level
                .filter(|_| label.owes <= 0)
                .and_then(|level| space.grid.node(level, at));
            let vertex = vertex
                .filter(|&node| !served.contains(&node) && leads_out(space, self.wire_type, node));
            match vertex.and_then(|node| Some((node, prove()?))) {
                Some((node, wiring)) => {
                    served.insert(node);
                    ways.to_grid.push(prover.candidate(wiring, node, label.from));
                }
                None => walk.expand(index),
            }
        }
    }
}
