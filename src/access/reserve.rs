//! Choosing a candidate for each pin of a cell so that no two exclude each other.

use super::tuning::{MAX_PINS, TRIES_PER_PIN};
use super::{Candidate, Pattern};
use crate::space::Space;

pub fn choose_preferred(space: &Space, patterns: &mut [&mut Pattern]) {
    if patterns.len() > MAX_PINS {
        return;
    }
    patterns.sort_by_key(|pattern| pattern.candidates.len());
    let pins: Vec<_> = patterns.iter().map(|pattern| &pattern.candidates[..]).collect();
    let unreachable = pins.iter().take_while(|candidates| candidates.is_empty()).count();
    let (mut chosen, mut tries) = (Vec::new(), TRIES_PER_PIN * pins.len());
    if complete(space, &pins[unreachable..], &mut chosen, &mut tries) {
        for (pattern, index) in patterns[unreachable..].iter_mut().zip(chosen) {
            pattern.preferred = index;
        }
    }
}

/// Extends `chosen` to all pins, cheapest candidates first.
fn complete(
    space: &Space,
    pins: &[&[Candidate]],
    chosen: &mut Vec<usize>,
    tries: &mut usize,
) -> bool {
    let Some(candidates) = pins.get(chosen.len()) else { return true };
    for (index, candidate) in candidates.iter().enumerate() {
        if *tries == 0 {
            break;
        }
        *tries -= 1;
        if chosen.iter().zip(pins).all(|(&other, pin)| !exclude(space, candidate, &pin[other])) {
            chosen.push(index);
            if complete(space, pins, chosen, tries) {
                return true;
            }
            chosen.pop();
        }
    }
    false
}

fn exclude(space: &Space, a: &Candidate, b: &Candidate) -> bool {
    a.pieces.iter().any(|a| {
        b.pieces.iter().any(|b| a.layer == b.layer && space.clearance(a.layer).clash(a, b))
    })
}
