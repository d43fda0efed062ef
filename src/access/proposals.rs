//! Finding the candidates of one pin, from the most regular to the least.

use super::Candidate;
use super::choice::{Breadth, best_spread, cost};
use super::legality::Site;
use super::tuning::{ENOUGH, MAX_POSITIONS, MAX_VIAS};
use crate::base::distinct;
use crate::design::{LayerId, LayerKind, LayerRect, PlacedVia, RuleId, Tech, ViaId, Wire, Wiring};
use crate::geom::{Axis, Dbu, Point, Span};
use crate::search::{Cost, Costs};
use crate::space::{Level, Space, pad, ranked_vias};

pub struct Solver<'a> {
    pub space: &'a Space<'a>,
    pub costs: &'a Costs,
    /// The rule that stubs and vias follow.
    pub rule: Option<RuleId>,
    /// By layer: the vias to the next routing layer, best first.
    pub vias: Vec<Vec<ViaId>>,
}

/// One rectangle of a pin, and the level to reach from it.
#[derive(Clone, Copy)]
struct Approach<'a> {
    site: &'a Site<'a>,
    part: u32,
    shape: LayerRect,
    level: usize,
    /// Whether stubs lead to the tracks beside the nearest.
    steps_aside: bool,
}

impl<'a> Solver<'a> {
    pub fn new(space: &'a Space<'a>, costs: &'a Costs, rule: Option<RuleId>) -> Self {
        let tech = &space.design.tech;
        let vias = |layer| {
            let mut vias = ranked_vias(tech, layer, rule);
            let is_asked = |via: &ViaId| tech.asked_vias(rule).contains(via);
            if vias.iter().any(is_asked) {
                vias.retain(is_asked);
            }
            vias
        };
        Solver { space, costs, rule, vias: tech.layers.ids().map(vias).collect() }
    }

    /// The pin's legal candidates, cheapest first, relative to `origin`.
    pub fn candidates(&self, site: &Site, origin: Point, breadth: Breadth) -> Vec<Candidate> {
        let approaches = || {
            site.shapes.iter().flat_map(|&(part, shape)| {
                self.approaches(
                    Approach { site, part, shape, level: 0, steps_aside: false },
                    breadth,
                )
            })
        };
        let mut found = Vec::new();
        approaches().for_each(|approach| self.on_tracks(approach, &mut found));
        if breadth != Breadth::Regular
            || found.iter().filter(|found| !found.wiring.vias.is_empty()).count() < ENOUGH
        {
            approaches().for_each(|approach| self.between_tracks(approach, &mut found));
        }
        if found.iter().all(|found| found.wiring.vias.is_empty()) {
            approaches().for_each(|approach| self.beside_pin(approach, &mut found));
        }
        let mut found = best_spread(found, breadth);
        found.iter_mut().for_each(|candidate| candidate.shift(Point::default() - origin));
        found
    }

    fn approaches<'b>(
        &self,
        from: Approach<'b>,
        breadth: Breadth,
    ) -> impl Iterator<Item = Approach<'b>> {
        let (levels, is_rescue) = (self.levels_from(from.shape.layer), breadth == Breadth::Rescue);
        let higher =
            Some(levels.end).filter(|&level| is_rescue && level < self.space.grid.levels.len());
        let near = levels.map(move |level| Approach { level, steps_aside: is_rescue, ..from });
        near.chain(higher.map(|level| Approach { level, ..from }))
    }

    fn tech(&self) -> &'a Tech {
        &self.space.design.tech
    }

    fn lines(&self, approach: Approach) -> &'a Level {
        &self.space.grid.levels[approach.level]
    }

    /// The levels on which a path from a pin on `layer` may start.
    fn levels_from(&self, layer: LayerId) -> std::ops::Range<usize> {
        let grid = &self.space.grid;
        match grid.level_of(layer) {
            Some(level) => level.saturating_sub(1)..(level + 2).min(grid.levels.len()),
            None => grid.nearest_level(layer)..grid.nearest_level(layer) + 1,
        }
    }

    fn on_tracks(&self, approach: Approach, found: &mut Vec<Candidate>) {
        let (lines, rect) = (self.lines(approach), approach.shape.rect);
        let stops = &lines.stops[lines.stops.within(rect.span(lines.axis))];
        for across in sample(&lines.tracks[lines.tracks.within(rect.span(lines.axis.other()))]) {
            if lines.layer == approach.shape.layer {
                self.stubs(approach, across, found);
                continue;
            }
            let before = found.len();
            for along in sample(stops) {
                self.vias_at(approach, Point::on(lines.axis, along, across), None, found);
            }
            if found.len() < before + 2 || approach.steps_aside {
                for along in self.off_grid(approach, lines.axis) {
                    self.vias_at(approach, Point::on(lines.axis, along, across), None, found);
                }
            }
        }
    }

    fn between_tracks(&self, approach: Approach, found: &mut Vec<Candidate>) {
        let (lines, rect) = (self.lines(approach), approach.shape.rect);
        let mut alongs =
            sample(&lines.stops[lines.stops.within(rect.span(lines.axis))]).collect::<Vec<_>>();
        if alongs.len() < 2 {
            alongs.extend(self.off_grid(approach, lines.axis));
        }
        for across in self.off_grid(approach, lines.axis.other()) {
            if lines.layer == approach.shape.layer {
                self.stubs(approach, across, found);
                continue;
            }
            for &along in &alongs {
                self.vias_at(approach, Point::on(lines.axis, along, across), None, found);
            }
        }
    }

    /// Where no wire may cross to a track, the pin's own layer must: adds vias on the nearest tracks.
    fn beside_pin(&self, approach: Approach, found: &mut Vec<Candidate>) {
        let (tech, lines, LayerRect { layer, rect }) =
            (self.tech(), self.lines(approach), approach.shape);
        let target = &tech.layers[lines.layer];
        if lines.layer == layer
            || tech.layers[layer].kind != LayerKind::Metal
            || target.rules.allows_wrong_way(target.width)
        {
            return;
        }
        let alongs = &lines.stops[lines.stops.within(rect.span(lines.axis))];
        let across = lines.axis.other();
        let middle = rect.center()[across].div_euclid(tech.step()) * tech.step();
        for &track in
            lines.tracks.around(middle).iter().filter(|at| !rect.span(across).contains(**at))
        {
            for along in sample(alongs) {
                let [from, at] = [middle, track].map(|across| Point::on(lines.axis, along, across));
                self.vias_at(approach, at, Some(Wire::new(tech, layer, from, at, None)), found);
            }
        }
    }

    /// Positions on `axis`, off the grid, at which a pad or wire lies well within the rectangle:
    /// its middle, and the nearest to each end.
    fn off_grid(&self, approach: Approach, axis: Axis) -> Vec<Dbu> {
        let (tech, lines, LayerRect { layer, rect }) =
            (self.tech(), self.lines(approach), approach.shape);
        let step = tech.step();
        let sizes =
            self.first_vias(approach).iter().map(|&via| pad(&tech.vias[via], layer).size(axis));
        let mut halves: Vec<_> = sizes.map(|size| size / 2).collect();
        if halves.is_empty() {
            halves.push(tech.layers[layer].width / 2);
        }
        let mut positions = vec![rect.center()[axis].div_euclid(step) * step];
        for Span { lo, hi } in halves.into_iter().map(|half| rect.span(axis).grown(-half)) {
            if lo < hi {
                positions
                    .extend([(lo + step - 1).div_euclid(step) * step, hi.div_euclid(step) * step]);
            }
        }
        let mut positions = distinct(positions);
        let grid = if axis == lines.axis { &lines.stops } else { &lines.tracks };
        positions.retain(|&position| grid.index_of(position).is_none());
        positions
    }

    /// The kinds of via that can stand on the pin and lead towards the level, with no more
    /// cuts than the pin needs.
    fn first_vias(&self, approach: Approach) -> &[ViaId] {
        let (from, to) = (approach.shape.layer, self.lines(approach).layer);
        let bottom = if to > from {
            Some(from)
        } else {
            self.tech().metals().rfind(|&layer| layer < from && from != to)
        };
        let (tech, vias) =
            (self.tech(), bottom.map_or(&[][..], |bottom| &self.vias[bottom.index()]));
        let needed = tech.layers[from].rules.cuts_needed(approach.shape.rect.width(), to > from);
        let mut alike = vias.chunk_by(|&a, &b| tech.vias[a].cuts == tech.vias[b].cuts);
        alike
            .find(|vias| {
                needed == 1 || vias.iter().any(|&via| tech.vias[via].cut_count(tech) >= needed)
            })
            .unwrap_or(&[])
    }

    /// Adds via stacks at `at`, with a stub to each of the nearest vertices. If they stand beside
    /// the pin, `lead` joins them to it.
    fn vias_at(
        &self,
        approach: Approach,
        at: Point,
        lead: Option<Wire>,
        found: &mut Vec<Candidate>,
    ) {
        let (lines, stacks) = (self.lines(approach), self.stacks(approach, at));
        for track in self.tracks_from(approach, at[lines.axis.other()]) {
            for &stop in lines.stops.around(at[lines.axis]) {
                let vertex = Point::on(lines.axis, stop, track);
                if is_served(approach, vertex, found) {
                    continue;
                }
                let wires =
                    self.bend(lines, at, Point::on(lines.axis, at[lines.axis], track), vertex);
                let mut taken = None;
                for (on_pin, vias) in stacks.iter() {
                    if taken == Some(on_pin) {
                        continue;
                    }
                    let wiring = Wiring {
                        wires: wires.iter().copied().chain(lead).collect(),
                        vias: vias.clone(),
                        patches: Vec::new(),
                    };
                    let Some(mut candidate) = self.candidate(approach, vertex, wiring) else {
                        continue;
                    };
                    candidate.cost += Cost::from(taken.is_some());
                    found.push(candidate);
                    // A pad that sticks out of the pin may exclude a neighbour's, so it has a spare.
                    if taken.replace(on_pin).is_some() || approach.site.encloses(*on_pin) {
                        break;
                    }
                }
            }
        }
    }

    /// The tracks to which a stub from `across` may lead.
    fn tracks_from(&self, approach: Approach, across: Dbu) -> impl Iterator<Item = Dbu> {
        let tracks = &self.lines(approach).tracks;
        let (below, above) = (tracks.below(across), tracks.below(across + 1));
        let is_on_track = below != above;
        let indices = if is_on_track && !approach.steps_aside {
            [below, usize::MAX]
        } else {
            [below.wrapping_sub(1), above]
        };
        indices.into_iter().filter_map(move |index| tracks.get(index).copied())
    }

    /// The via stacks from the pin to the level, best first, each with its pad on the pin's layer.
    fn stacks(&self, approach: Approach, at: Point) -> Vec<(LayerRect, Vec<PlacedVia>)> {
        let (tech, from, to) = (self.tech(), approach.shape.layer, self.lines(approach).layer);
        let on_pin =
            |via: ViaId| LayerRect { layer: from, rect: pad(&tech.vias[via], from).shifted(at) };
        let mut firsts = self.first_vias(approach).to_vec();
        firsts.sort_by_cached_key(|&id| {
            let via = &tech.vias[id];
            let far = if via.bottom == from { via.top } else { via.bottom };
            (
                pad(via, far).size(tech.layers[far].direction.other()),
                !approach.site.encloses(on_pin(id)),
            )
        });
        let stack = |&first: &ViaId| {
            let is_floor =
                |&layer: &LayerId| layer == from || tech.layers[layer].kind == LayerKind::Metal;
            let passed = (from.min(to).0..from.max(to).0).map(LayerId).filter(is_floor);
            let via = |layer: LayerId| match layer == tech.vias[first].bottom {
                true => Some(first),
                false => self.vias[layer.index()].first().copied(),
            };
            let vias = passed.map(|layer| Some(PlacedVia::new(tech, via(layer)?, at, self.rule)));
            Some((on_pin(first), vias.collect::<Option<_>>()?))
        };
        firsts.iter().take(MAX_VIAS).filter_map(stack).collect()
    }

    /// Adds wires on the pin's own layer, at `across`, to the first vertices clear of the pin.
    fn stubs(&self, approach: Approach, across: Dbu, found: &mut Vec<Candidate>) {
        let (tech, lines, rect) = (self.tech(), self.lines(approach), approach.shape.rect);
        let (half, step) = (tech.wire_width(lines.layer, self.rule) / 2, tech.step());
        let spacing = tech.layers[lines.layer]
            .rules
            .spacing_between([rect.width(), 2 * half], rect.size(lines.axis))
            .max(tech.margin(lines.layer, self.rule).spacing());
        let (span, clear) = (rect.span(lines.axis), rect.span(lines.axis).grown(spacing + half));
        let middle = rect.center()[lines.axis];
        let ends = [
            ((span.lo + half).min(middle), lines.stops.below(clear.lo + 1).checked_sub(1)),
            ((span.hi - half).max(middle), Some(lines.stops.below(clear.hi))),
        ];
        for (inside, stop) in ends {
            let Some(&stop) = stop.and_then(|stop| lines.stops.get(stop)) else { continue };
            let start = Point::on(lines.axis, inside.div_euclid(step) * step, across);
            for track in self.tracks_from(approach, across) {
                let vertex = Point::on(lines.axis, stop, track);
                if !is_served(approach, vertex, found) {
                    let wires =
                        self.bend(lines, start, Point::on(lines.axis, stop, across), vertex);
                    found.extend(self.candidate(
                        approach,
                        vertex,
                        Wiring { wires, ..Wiring::default() },
                    ));
                }
            }
        }
    }

    fn bend(&self, lines: &Level, from: Point, corner: Point, to: Point) -> Vec<Wire> {
        let legs = [(from, corner), (corner, to)].into_iter().filter(|(from, to)| from != to);
        legs.map(|(from, to)| Wire::new(self.tech(), lines.layer, from, to, self.rule)).collect()
    }

    fn candidate(&self, approach: Approach, vertex: Point, wiring: Wiring) -> Option<Candidate> {
        let mut pieces = approach.site.attach(&wiring)?;
        if wiring.vias.is_empty() {
            // The path goes on from the stub, so it is no line end.
            pieces.iter_mut().for_each(|piece| *piece = piece.bending());
        }
        let (level, part, pin_layer) = (approach.level as u8, approach.part, approach.shape.layer);
        let cost = cost(self.tech(), self.costs, &wiring);
        Some(Candidate { vertex, level, cost, part, pin_layer, wiring, pieces })
    }
}

impl Candidate {
    pub(super) fn shift(&mut self, by: Point) {
        self.vertex = self.vertex + by;
        self.wiring = self.wiring.shifted(by);
        self.pieces.iter_mut().for_each(|piece| *piece = piece.shifted(by));
    }
}

/// Whether a candidate that needs no stub already leads to `vertex`.
fn is_served(approach: Approach, vertex: Point, found: &[Candidate]) -> bool {
    let place = (vertex, approach.level as u8, approach.part);
    found.iter().any(|other| {
        (other.vertex, other.level, other.part) == place && other.wiring.wires.is_empty()
    })
}

/// Up to [`MAX_POSITIONS`] of `positions`, evenly spread and with both ends.
fn sample(positions: &[Dbu]) -> impl Iterator<Item = Dbu> {
    let count = positions.len().min(MAX_POSITIONS);
    (0..count).map(move |index| positions[index * (positions.len() - 1) / (count - 1).max(1)])
}
