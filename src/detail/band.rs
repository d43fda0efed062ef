//! The levels to which a net keeps, but for the ways to its pins.

use std::ops::RangeInclusive;

use super::corridor::Growth;
use super::tuning::SHAFT_TRACKS;
use crate::access::Pin;
use crate::geom::{Dbu, Rect};
use crate::search::Area;
use crate::space::{Grid, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Band {
    low: u8,
    high: u8,
    /// The net's trouble at which it lapses, as a clean design comes first.
    until: u32,
}

impl Band {
    /// It holds until the net has been in violation for `patience` rounds.
    pub fn new(levels: RangeInclusive<u8>, patience: u32) -> Band {
        Band { low: *levels.start(), high: *levels.end(), until: patience }
    }

    /// The same with the rounds counted from now on, for a net that has grown so far.
    pub fn starting_at(self, growth: Growth) -> Band {
        Band { until: self.until + growth.trouble(), ..self }
    }

    pub(super) fn holds_for(self, growth: Growth) -> bool {
        growth.trouble() < self.until
    }

    pub fn levels(self) -> RangeInclusive<u8> {
        self.low..=self.high
    }

    /// Says of a vertex whether a net with `pins` must leave it.
    pub fn closes<'a>(self, grid: &'a Grid, pins: &[Pin]) -> impl Fn(Node) -> bool + use<'a> {
        let shafts = self.shafts(grid, pins);
        move |node| {
            let holds = |shaft: &Area| {
                shaft.levels.contains(&node.level)
                    && shaft.rect.contains(Rect::at(grid.point(node)))
            };
            !self.levels().contains(&node.level) && !shafts.iter().any(holds)
        }
    }

    /// A net's corridor, moved into the band. Once that has lapsed, the old one is added.
    pub(super) fn confine(
        self,
        grid: &Grid,
        die: Rect,
        mut areas: Vec<Area>,
        pins: &[Pin],
        growth: Growth,
    ) -> Vec<Area> {
        let moved = areas.iter().map(|it| Area { levels: self.nearest(&it.levels), ..*it });
        let shafts = self.shafts(grid, pins).into_iter();
        let mut all =
            Vec::from_iter(moved.chain(shafts.map(|it| Area { rect: it.rect.between(die), ..it })));
        if !self.holds_for(growth) {
            all.append(&mut areas);
        }
        all
    }

    /// The levels that stand in for `wanted`. If any had to move, they hold both directions.
    fn nearest(self, wanted: &RangeInclusive<u8>) -> RangeInclusive<u8> {
        let [low, high] = [*wanted.start(), *wanted.end()].map(|it| it.clamp(self.low, self.high));
        if (low..=high) == *wanted {
            return low..=high;
        }
        let high = high.max(low + 1).min(self.high);
        low.min(high.saturating_sub(1)).max(self.low)..=high
    }

    /// Room for a stack of vias at each pin that has a way outside the band.
    fn shafts(self, grid: &Grid, pins: &[Pin]) -> Vec<Area> {
        let shaft = |pin: &Pin| {
            let levels = || pin.candidates().map(|(_, candidate)| candidate.level);
            let (lowest, highest) = (levels().min()?, levels().max()?);
            let levels = lowest.min(self.high)..=highest.max((self.low + 1).min(self.high));
            let pitch =
                levels.clone().map(|it| grid.levels[usize::from(it)].pitch).fold(1, Dbu::max);
            let rect = pin.extent().grown(SHAFT_TRACKS * pitch);
            (lowest < self.low || highest > self.high).then_some(Area {
                rect,
                levels,
                guided: true,
            })
        };
        pins.iter().filter_map(shaft).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_outside_move_to_the_two_nearest_inside() {
        let band = Band::new(2..=4, 1);
        let moved = [0..=0, 1..=2, 3..=3, 1..=5, 4..=6, 6..=6].map(|it| band.nearest(&it));
        assert_eq!(moved, [2..=3, 2..=3, 3..=3, 2..=4, 3..=4, 3..=4]);
    }
}
