//! Mending a net's guides, so that they lie on the routing layers and join all of its pins.

use crate::access::Pin;
use crate::base::DisjointSets;
use crate::design::LayerRect;
use crate::geom::{Rect, touching_pairs};
use crate::space::Space;

/// A guide on a level of the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Guide {
    pub level: u8,
    pub rect: Rect,
}

/// What can be wrong with the guides of a net.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flaw {
    Missing,
    OutsideLayers,
    OffPin,
    Disconnected,
}

/// Those of some sound guides that lie on the routing layers.
pub fn on_levels(space: &Space, guides: &[LayerRect]) -> Vec<Guide> {
    let guide =
        |&LayerRect { layer, rect }| Some(Guide { level: space.grid.level_of(layer)? as u8, rect });
    guides.iter().filter_map(guide).collect()
}

/// The guides, mended, and their worst flaw. A net that has none gets none.
pub fn mend(space: &Space, given: &[LayerRect], pins: &[Pin]) -> (Vec<Guide>, Option<Flaw>) {
    let (grid, mut flaw) = (&space.grid, None);
    let mut guides = Vec::with_capacity(given.len());
    for &LayerRect { layer, rect } in given {
        let Some(rect) = rect.intersection(space.design.die) else { continue };
        let level = grid.nearest_level(layer) as u8;
        // A pin outside the routing layers has guides for its via stack, which are no flaw.
        let stacks_through = |pin: &Pin| {
            let from = pin.candidate(pin.reserved()).pin_layer;
            let to = grid.levels[level as usize].layer;
            (from.min(to)..=from.max(to)).contains(&layer) && pin.extent().touches(rect)
        };
        if grid.levels[level as usize].layer == layer {
            guides.push(Guide { level, rect });
        } else if !pins.iter().any(stacks_through) {
            guides.extend(two_levels(space, level, level).map(|level| Guide { level, rect }));
            flaw = Some(Flaw::OutsideLayers);
        }
    }
    if guides.is_empty() {
        return (guides, given.is_empty().then_some(Flaw::Missing));
    }
    let bridged = bridge(space, &mut guides, pins);
    (guides, flaw.or(bridged))
}

/// The levels from `low` to `high`, and one more if they would hold only one direction.
fn two_levels(space: &Space, low: u8, high: u8) -> std::ops::RangeInclusive<u8> {
    let high = high.max(low + 1).min(space.grid.levels.len() as u8 - 1);
    low.min(high.saturating_sub(1))..=high
}

/// Adds a box between each island of guides and pins and its nearest neighbour, until all are one.
fn bridge(space: &Space, guides: &mut Vec<Guide>, pins: &[Pin]) -> Option<Flaw> {
    let count = guides.len();
    let of_pins = pins.iter().map(|pin| Guide { level: pin.start().1, rect: pin.extent() });
    let all: Vec<_> = guides.iter().copied().chain(of_pins).collect();
    let mut sets = DisjointSets::new(all.len());
    pins.iter()
        .enumerate()
        .for_each(|(index, pin)| _ = sets.union(count + index, count + pin.group as usize));
    touching_pairs(&all.iter().map(|guide| guide.rect).collect::<Vec<_>>(), |a, b| {
        if all[a].level.abs_diff(all[b].level) <= 1 {
            sets.union(a, b);
        }
    });
    let (mut flaw, mut first) = (None, 0);
    while let Some(stray) = (first..all.len()).find(|&index| sets.find(index) != 0) {
        let island = sets.find(stray);
        let (inside, outside): (Vec<_>, Vec<_>) =
            (0..all.len()).partition(|&index| sets.find(index) == island);
        let pairs = inside.iter().flat_map(|&a| outside.iter().map(move |&b| (a, b)));
        let (a, b) = pairs.min_by_key(|&(a, b)| {
            (all[a].rect.distance(all[b].rect), all[a].level.abs_diff(all[b].level))
        })?;
        let rect = all[a]
            .rect
            .between(all[b].rect)
            .grown(2 * space.grid.levels[all[a].level as usize].pitch);
        let levels =
            two_levels(space, all[a].level.min(all[b].level), all[a].level.max(all[b].level));
        guides.extend(levels.map(|level| Guide { level, rect }));
        flaw = flaw.max(Some(if island >= count { Flaw::OffPin } else { Flaw::Disconnected }));
        sets.union(a, b);
        first = stray;
    }
    flaw
}

/// One sentence on the flaws of all nets, if there are any.
pub fn summary(mut flaws: Vec<(Flaw, &str)>) -> Option<String> {
    flaws.sort_unstable();
    let kinds = flaws.chunk_by(|a, b| a.0 == b.0).map(|alike| {
        let what = match alike[0].0 {
            Flaw::Missing => "missing",
            Flaw::OutsideLayers => "outside the routing layers",
            Flaw::OffPin => "off a pin",
            Flaw::Disconnected => "disconnected",
        };
        format!("{} {what} (such as `{}`)", alike.len(), alike[0].1)
    });
    let kinds = kinds.collect::<Vec<_>>().join(", ");
    (!flaws.is_empty()).then(|| format!("repaired the guides of some nets: {kinds}"))
}
