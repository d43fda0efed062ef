//! The cost of one family of paths to the targets, as a function of where they start.

use super::Cost;
use crate::geom::{Axis, Dbu, Rect, Span};

/// Counting no farther than this keeps sums of costs from overflowing.
const FAR: Cost = 1 << 25;

/// A guide: wires on its level cost the least along `axis` inside `rect`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lane {
    pub level: u8,
    pub axis: Axis,
    pub rect: Rect,
}

/// The prices that a lower bound may count on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rates {
    pub via: Cost,
    /// What a unit of wire costs extra outside a lane or across it.
    pub astray: Cost,
}

/// A convex function of one coordinate: zero on `core`, rising by one as far as the ends of
/// `cheap`, and faster beyond.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slope {
    pub core: Span,
    pub cheap: Span,
}

impl Slope {
    /// The least value over `span`.
    #[inline]
    pub fn over(&self, span: Span, rates: Rates) -> Cost {
        distance(self.core, span) + rates.astray * distance(self.cheap, span).min(FAR)
    }

    /// The most by which this slope exceeds `other` anywhere, which is at a bend of `other`.
    #[inline]
    fn excess(&self, other: &Slope, rates: Rates) -> Cost {
        let bends = [other.core.lo, other.core.hi, other.cheap.lo, other.cheap.hi];
        let excess =
            |at: Dbu| self.over(point(at), rates).saturating_sub(other.over(point(at), rates));
        bends.into_iter().map(excess).fold(0, Cost::max)
    }
}

/// `base`, plus the vias to `levels`, plus a slope on each axis.
#[derive(Clone, Copy, Debug)]
pub struct Cone {
    pub base: Cost,
    pub levels: Span,
    pub slopes: [Slope; 2],
}

impl Cone {
    /// The paths that go to `rect` on one of `levels` without the help of a lane.
    pub fn around(rect: Rect, levels: Span, base: Cost) -> Cone {
        let slope = |axis| Slope { core: rect.span(axis), cheap: rect.span(axis) };
        Cone { base, levels, slopes: [slope(Axis::X), slope(Axis::Y)] }
    }

    pub fn core(&self) -> Rect {
        Rect::on(Axis::X, self.slopes[0].core, self.slopes[1].core)
    }

    pub fn cheap(&self) -> Rect {
        Rect::on(Axis::X, self.slopes[0].cheap, self.slopes[1].cheap)
    }

    /// The least value over `rect` on `level`.
    #[inline]
    pub fn over(&self, rect: Rect, level: u8, rates: Rates) -> Cost {
        let (x, y) = (
            self.slopes[0].over(rect.span(Axis::X), rates),
            self.slopes[1].over(rect.span(Axis::Y), rates),
        );
        self.base + self.vias(level, rates) + x + y
    }

    #[inline]
    pub fn vias(&self, level: u8, rates: Rates) -> Cost {
        distance(self.levels, point(level.into())) * rates.via
    }

    /// The least cost of a path between the two cores, both bases included.
    #[inline]
    pub fn reach(&self, other: &Cone, rates: Rates) -> Cost {
        let vias = distance(self.levels, other.levels) * rates.via;
        self.base + other.base + vias + self.core().distance(other.core()) as Cost
    }

    /// The paths that run along `lane` first, and then on as this cone's do.
    #[inline]
    pub fn through(&self, lane: &Lane, rates: Rates) -> Cone {
        let slope = |axis: Axis| {
            let (slope, room) = (self.slopes[axis as usize], lane.rect.span(axis));
            let cheap = if axis == lane.axis { room } else { clamp(slope.cheap, room) };
            Slope { core: clamp(slope.core, room), cheap }
        };
        let slopes = [slope(Axis::X), slope(Axis::Y)];
        Cone {
            base: self.over(lane.rect, lane.level, rates),
            levels: point(lane.level.into()),
            slopes,
        }
    }

    /// Whether this cone is nowhere above `other`.
    #[inline]
    pub fn covers(&self, other: &Cone, rates: Rates) -> bool {
        let vias =
            self.vias(other.levels.lo as u8, rates).max(self.vias(other.levels.hi as u8, rates));
        let overhang = |axis: usize| {
            let (own, theirs) = (self.slopes[axis].core, other.slopes[axis].core);
            (own.lo - theirs.lo).max(theirs.hi - own.hi).max(0) as Cost
        };
        // Most fail on the other's core, which is quick to see.
        if self.base + vias + overhang(0) + overhang(1) > other.base {
            return false;
        }
        let room = other.base - self.base - vias;
        let excess = |axis: usize| self.slopes[axis].excess(&other.slopes[axis], rates);
        room.checked_sub(excess(0)).is_some_and(|room| excess(1) <= room)
    }
}

#[inline]
pub fn point(at: Dbu) -> Span {
    Span::new(at, at)
}

#[inline]
pub fn distance(a: Span, b: Span) -> Cost {
    (a.lo - b.hi).max(b.lo - a.hi).max(0) as Cost
}

#[inline]
fn clamp(span: Span, room: Span) -> Span {
    Span::new(span.lo.max(room.lo).min(room.hi), span.hi.max(room.lo).min(room.hi))
}
