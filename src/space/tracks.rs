//! Tracks for the layers that the DEF gives none.
//!
//! Each position across a layer is worth the length of wire that could lie there, plus a bonus
//! for each pin that it meets. The tracks are the positions, a pitch or more apart, that are worth
//! the most together (Dirk Müller, "Fast Resource Sharing in VLSI Routing", 2009).

use std::ops::Range;

use super::FixedShapes;
use super::grid::alternating_axes;
use crate::base::{distinct, par_for_each};
use crate::design::{Design, LayerId, LayerRect, Margin, Shape};
use crate::geom::{Axis, Dbu, Rect, Span};

/// Meeting a pin is worth this many pitches of free track, as access is scarcer than length.
const PIN_PITCHES: i64 = 16;
/// Lying under existing wire is worth this many times its length.
const WIRE_WEIGHT: i64 = 2;
/// On a die with more positions than this, only every so many are tried.
const MOST_POSITIONS: Dbu = 1 << 22;
/// Obstacles are gathered for this many pitches at a time.
const BAND_PITCHES: usize = 4;

/// Gives tracks to those of the routing `layers` that lack them, and returns these layers.
pub fn complete_tracks(design: &mut Design, layers: &[LayerId]) -> Vec<LayerId> {
    let mut lacking: Vec<_> =
        layers.iter().copied().zip(alternating_axes(design, layers)).collect();
    if let [(only, axis)] = lacking[..] {
        // With no layer to cross it, a layer takes its stops from its own cross tracks.
        lacking.push((only, axis.other()));
    }
    lacking.retain(|&(layer, axis)| design.tech.layers[layer].tracks_along(axis).is_empty());
    if lacking.is_empty() {
        return Vec::new();
    }
    let fixed = FixedShapes::new(design);
    let choose = |&(layer, axis): &(LayerId, Axis)| {
        let below = design.tech.metals().rfind(|&below| below < layer);
        let lowest_pin = below.filter(|_| layer != layers[0]).unwrap_or_default();
        Positions::new(design, layer, axis).best(&fixed, lowest_pin)
    };
    let chosen: Vec<_> = lacking.iter().map(choose).collect();
    for (&(layer, axis), tracks) in lacking.iter().zip(chosen) {
        design.tech.layers[layer].tracks[axis.other() as usize] = tracks;
    }
    lacking.dedup_by_key(|(layer, _)| *layer);
    lacking.into_iter().map(|(layer, _)| layer).collect()
}

/// Where the tracks along `axis` may lie: at `count` multiples of `unit`, from the `first`.
struct Positions<'a> {
    design: &'a Design,
    layer: LayerId,
    axis: Axis,
    unit: Dbu,
    first: Dbu,
    count: usize,
    /// In units.
    pitch: usize,
}

impl<'a> Positions<'a> {
    fn new(design: &'a Design, id: LayerId, axis: Axis) -> Self {
        let (layer, step) = (&design.tech.layers[id], design.tech.step());
        let room = design.die.span(axis.other()).grown(-layer.width / 2);
        let pitch = layer.pitch.max(layer.width + layer.rules.spacing.required(layer.width, 0));
        let (steps, least) =
            (ceiling(pitch, step), room.length().max(0) / step / MOST_POSITIONS + 1);
        // A unit that divides the pitch wastes no room.
        let unit = step * (least..=steps).find(|unit| steps % unit == 0).unwrap_or(least);
        let first = ceiling(room.lo, unit);
        let count = (room.hi.div_euclid(unit) - first + 1).max(0) as usize;
        let pitch = ceiling(pitch, unit) as usize;
        Positions { design, layer: id, axis, unit, first, count, pitch }
    }

    fn at(&self, index: usize) -> Dbu {
        (self.first + index as Dbu) * self.unit
    }

    fn within(&self, span: Span) -> Range<usize> {
        let index = |multiple: Dbu| (multiple - self.first).clamp(0, self.count as Dbu) as usize;
        let start = index(ceiling(span.lo, self.unit));
        start..index(span.hi.div_euclid(self.unit) + 1).max(start)
    }

    /// The best tracks, where those of this layer serve the pins from layer `lowest_pin` up.
    fn best(&self, fixed: &FixedShapes, lowest_pin: LayerId) -> Vec<Dbu> {
        let (mut worth, band) = (self.bonuses(lowest_pin), BAND_PITCHES * self.pitch);
        let bands = worth.chunks_mut(band).enumerate();
        par_for_each(bands, |(number, worth)| self.add_free_length(fixed, number * band, worth));
        best_positions(&worth, self.pitch).into_iter().map(|index| self.at(index)).collect()
    }

    /// What each position is worth for pins and existing wires. It is at least 1, so that no gap
    /// is left where everything is blocked.
    fn bonuses(&self, lowest_pin: LayerId) -> Vec<i64> {
        let (design, across) = (self.design, self.axis.other());
        let mut changes = vec![0; self.count + 1];
        let mut add = |span: Span, worth: i64| {
            let range = self.within(span);
            changes[range.start] += worth;
            changes[range.end] -= worth;
        };
        add(design.die.span(across), 1);
        let (pin_worth, mut spans) =
            (PIN_PITCHES * self.pitch as i64 * i64::from(self.unit), Vec::new());
        for (_, net) in
            design.nets.iter().filter(|(_, net)| net.has_connections() && !net.is_power())
        {
            for &terminal in &net.terminals {
                let is_served = |it: &LayerRect| (lowest_pin..=self.layer).contains(&it.layer);
                for LayerRect { layer, rect } in design.terminal_shapes(terminal).filter(is_served)
                {
                    let (span, width) = (rect.span(across), design.tech.layers[layer].width);
                    spans.push(span.grown(-width.min(span.length()) / 2));
                }
                spans.sort_unstable();
                union(spans.drain(..), |span| add(span, pin_worth));
            }
            for wire in net.wirings().into_iter().flat_map(|wiring| &wiring.wires) {
                if (wire.layer, wire.axis()) == (self.layer, self.axis) {
                    add(Rect::at(wire.from).span(across), WIRE_WEIGHT * i64::from(wire.length()));
                }
            }
        }
        changes.pop();
        (1..self.count).for_each(|index| changes[index] += changes[index - 1]);
        changes
    }

    /// Adds the length on which a wire is legal to the positions from `start` on.
    fn add_free_length(&self, fixed: &FixedShapes, start: usize, worth: &mut [i64]) {
        let (layer, end) = (&self.design.tech.layers[self.layer], start + worth.len());
        let die = self.design.die.span(self.axis);
        let reach = layer.rules.spacing.required(fixed.widest(self.layer), Dbu::MAX);
        let reach = reach.max(fixed.largest_margin(self.layer)) + layer.width;
        let band = Span::new(self.at(start), self.at(end - 1)).grown(reach);
        let (mut blocks, mut breaks) = (Vec::new(), vec![start, end]);
        fixed.visit(self.layer, Rect::on(self.axis, die, band), |shape| {
            let zone = shape.rect.grown(self.spacing(&shape) + layer.width / 2);
            let range = self.within(zone.span(self.axis.other()).grown(-1));
            let range = range.start.max(start)..range.end.min(end);
            if !range.is_empty() && zone.span(self.axis).gap(die) < 0 {
                breaks.extend([range.start, range.end]);
                blocks.push((zone.span(self.axis).between(die), range));
            }
        });
        blocks.sort_unstable_by_key(|(span, _)| *span);
        let breaks = distinct(breaks);
        for slab in breaks.windows(2) {
            let here = blocks.iter().filter(|(_, range)| range.contains(&slab[0]));
            let mut free = i64::from(die.length());
            union(here.map(|(span, _)| *span), |span| free -= i64::from(span.length()));
            worth[slab[0] - start..slab[1] - start].iter_mut().for_each(|worth| *worth += free);
        }
    }

    /// How far a wire that runs past `shape` must keep from it.
    fn spacing(&self, shape: &Shape) -> Dbu {
        let layer = &self.design.tech.layers[self.layer];
        let width = shape.margin.width_of(shape.rect).max(layer.width);
        let by_rule = layer.rules.spacing.required(width, shape.rect.size(self.axis));
        match shape.margin {
            Margin::Exactly(spacing) => spacing,
            margin => by_rule.max(margin.spacing()),
        }
    }
}

fn ceiling(value: Dbu, divisor: Dbu) -> Dbu {
    -(-value).div_euclid(divisor)
}

/// Visits the connected parts of the union of sorted spans.
fn union(spans: impl Iterator<Item = Span>, mut visit: impl FnMut(Span)) {
    let last = spans.reduce(|part, span| {
        if span.lo <= part.hi {
            return Span::new(part.lo, part.hi.max(span.hi));
        }
        visit(part);
        span
    });
    last.into_iter().for_each(visit);
}

/// The rising indices, `pitch` or more apart, whose `worth` adds up to the most.
fn best_positions(worth: &[i64], pitch: usize) -> Vec<usize> {
    // The best sum of the positions before each index.
    let mut sums = vec![0; worth.len() + 1];
    for end in 1..=worth.len() {
        sums[end] = sums[end - 1].max(sums[end.saturating_sub(pitch)] + worth[end - 1]);
    }
    let (mut chosen, mut end) = (Vec::new(), worth.len());
    while end > 0 {
        if sums[end] == sums[end - 1] {
            end -= 1;
        } else {
            chosen.push(end - 1);
            end = end.saturating_sub(pitch);
        }
    }
    chosen.reverse();
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::fixture;

    #[test]
    fn the_choice_is_as_good_as_exhaustive_search() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..300 {
            let worth: Vec<_> = (0..random.usize(..12)).map(|_| random.i64(0..9)).collect();
            let pitch = random.usize(1..6);
            let value = |set: &[usize]| {
                let is_spaced = set.windows(2).all(|pair| pair[0] + pitch <= pair[1]);
                is_spaced.then(|| set.iter().map(|&index| worth[index]).sum::<i64>())
            };
            let set = |bits: u32| (0..worth.len()).filter(|at| bits >> at & 1 == 1).collect();
            let sets = (0..1 << worth.len()).map(set);
            let best = sets.filter_map(|set: Vec<_>| value(&set)).max();
            assert_eq!(value(&best_positions(&worth, pitch)), best, "{worth:?} at {pitch}");
        }
    }

    #[test]
    fn free_length_is_what_a_walk_along_the_track_finds() {
        let (design, mut random) = (fixture::demo(), fastrand::Rng::with_seed(7));
        let fixed = FixedShapes::new(&design);
        for id in design.tech.metals() {
            let layer = &design.tech.layers[id];
            let (positions, mut shapes) =
                (Positions::new(&design, id, layer.direction), Vec::new());
            fixed.visit(id, design.die, |shape| shapes.push(shape));
            for _ in 0..10 {
                let (start, mut worth) = (random.usize(..positions.count - 50), [0; 50]);
                positions.add_free_length(&fixed, start, &mut worth);
                let index = random.usize(..50);
                let at = positions.at(start + index);
                let track = Span::new(at, at).grown(layer.width / 2);
                let mut free = vec![true; design.die.size(layer.direction) as usize];
                for shape in &shapes {
                    let spacing = positions.spacing(shape);
                    if shape.rect.span(layer.direction.other()).gap(track) < spacing {
                        let span =
                            shape.rect.span(layer.direction).grown(spacing + layer.width / 2);
                        let steps = free.iter_mut().take(span.hi as usize);
                        steps.skip(span.lo.max(0) as usize).for_each(|step| *step = false);
                    }
                }
                assert_eq!(worth[index], free.iter().filter(|&&free| free).count() as i64);
            }
        }
    }

    #[test]
    fn a_vast_die_gets_tracks_at_its_pitch_from_few_positions() {
        let mut design = fixture::demo();
        design.die = Rect::new(-(1 << 28), 0, 1 << 28, 1 << 28);
        let layer = design.tech.metals().nth(1).unwrap();
        let positions = Positions::new(&design, layer, Axis::Y);
        assert!(positions.count <= MOST_POSITIONS as usize);
        assert_eq!(positions.pitch as Dbu * positions.unit, design.tech.layers[layer].pitch);
    }
}
