//! Where a net may be routed.

use super::guides::Guide;
use super::tuning::{GUIDE_ROUNDS, LAST_STAGE, MARGIN_TRACKS, ROUNDS_PER_STAGE, SMALL_TRACKS};
use crate::access::{Access, NetAccess};
use crate::design::{NetId, Wiring};
use crate::geom::{Dbu, Rect};
use crate::search::Area;
use crate::space::Space;

/// How far a net's corridor has grown. It never shrinks, so it always holds the net's tree.
#[derive(Clone, Copy, Debug, Default)]
pub struct Growth {
    /// The rounds in which the net was in violation.
    pub violations: u32,
    /// Whether it was at odds with another net in the last of them, and not only with itself or a cell.
    pub is_contested: bool,
    /// The rounds in which it could not be connected.
    pub opens: u32,
    /// Whether it runs through a channel full of long nets.
    pub is_in_channel: bool,
    /// Whether given guides bind it no longer, until it is refined.
    pub is_free: bool,
}

impl Growth {
    /// A net that stays open after this many rounds has had room enough.
    pub const MAX_OPENS: u32 = 6;

    /// Notes another round in violation.
    pub fn charge(&mut self, is_contested: bool) {
        self.is_contested = is_contested;
        self.violations += 1;
        self.is_free = self.is_in_channel && self.violations >= GUIDE_ROUNDS;
    }

    /// How long the net has failed, in rounds. Staying open counts for far more than a violation.
    pub fn trouble(self) -> u32 {
        self.violations + 8 * self.opens
    }

    /// The last free track of a channel can lie far to the side, so a net in one looks there soon.
    fn stage(self) -> u32 {
        let (rounds, last) =
            if self.is_in_channel { (1, 2 * LAST_STAGE) } else { (ROUNDS_PER_STAGE, LAST_STAGE) };
        (self.violations / rounds).min(last) + self.opens
    }
}

/// What a net's guides mean to it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hold {
    /// Leaving them has a price.
    Binding,
    /// They are the router's own, which it may leave at no cost.
    Advice,
    /// Advice that says nothing of layers.
    Outline,
}

pub struct Corridors<'a> {
    space: &'a Space<'a>,
    access: &'a Access<'a>,
    pitch: Dbu,
}

impl<'a> Corridors<'a> {
    pub fn new(access: &'a Access<'a>) -> Self {
        let space = access.space;
        Corridors { space, access, pitch: space.design.tech.score_pitch() }
    }

    /// The corridor of `net`, which has `guides` and the wiring `kept`.
    pub fn areas(
        &self,
        net: NetId,
        guides: &[Guide],
        kept: &Wiring,
        growth: Growth,
        hold: Hold,
    ) -> Vec<Area> {
        let NetAccess { pins, bridges, .. } = self.access.of(net);
        let (grid, die) = (&self.space.grid, self.space.design.die);
        let top = grid.levels.len() as u8 - 1;
        let stage = growth.stage();
        let margin = self.first_margin(net) + self.pitch * 4 * stage as Dbu;
        let spread = if hold == Hold::Outline { top } else { 1 + (stage / 2) as u8 };
        let are_advice = hold != Hold::Binding;
        let around = |rect: Rect, level: u8| Area {
            rect: rect.grown(margin).between(die),
            levels: level.saturating_sub(spread)..=(level + spread).min(top),
            guided: false,
        };
        let mut areas = Vec::with_capacity(2 * guides.len() + pins.len() + 1);
        for &Guide { level, rect } in guides {
            areas.push(Area { guided: are_advice, ..around(rect, level) });
            areas.extend((!are_advice).then_some(Area {
                rect,
                levels: level..=level,
                guided: true,
            }));
        }
        let bounds = Rect::around(pins.iter().map(|pin| pin.bounds)).unwrap_or(Rect::at(die.lo));
        if are_advice && bounds.lo.distance(bounds.hi) < self.pitch * SMALL_TRACKS {
            areas = vec![merged(&areas, bounds.grown(margin).between(die), top)];
        }
        let wirings = bridges.as_deref().into_iter().chain([kept]);
        let kept = wirings.flat_map(|it| it.rects(&self.space.design.tech));
        areas.extend(
            kept.map(|(shape, _)| around(shape.rect, grid.nearest_level(shape.layer) as u8)),
        );
        areas.extend(pins.iter().map(|pin| around(pin.extent(), pin.start().1)));
        if guides.is_empty() || growth.opens > 1 {
            let margin =
                margin.saturating_mul(1 << growth.opens.saturating_sub(2)).min(die.length());
            let guided = guides.is_empty() || are_advice;
            areas.push(Area { rect: bounds.grown(margin).between(die), levels: 0..=top, guided });
        }
        areas
    }

    /// A wide wire must have room to step past its own width.
    fn first_margin(&self, net: NetId) -> Dbu {
        let rule = self.space.design.nets[net].rule;
        let kind = rule.map(|_| &self.space.wire_types[self.space.wire_type(rule)]);
        let widths = kind
            .into_iter()
            .flat_map(|kind| kind.levels.iter().zip(&self.space.wire_types[0].levels));
        widths
            .map(|(own, plain)| own.width - plain.width)
            .fold(self.pitch * MARGIN_TRACKS as Dbu, Dbu::max)
    }
}

/// One area around `areas` and `bounds`, from the lowest level up.
fn merged(areas: &[Area], bounds: Rect, top: u8) -> Area {
    let high = areas.iter().map(|area| *area.levels.end()).fold(2, u8::max).min(top);
    let rect = areas.iter().fold(bounds, |all, area| all.hull(area.rect));
    Area { rect, levels: 0..=high, guided: true }
}
