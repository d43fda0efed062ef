//! A ring that a net may cross only above a level. It is cut out of the net's corridor.

use super::corridor::Growth;
use super::tuning::KEEP_OUT_PATIENCE;
use crate::geom::{Axis, Dbu, Rect, Span};
use crate::search::Area;
use crate::space::{Grid, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeepOut {
    inner: Rect,
    outer: Rect,
    /// The highest level that it closes.
    level: u8,
    /// The net's trouble at which it lapses.
    until: u32,
}

impl KeepOut {
    pub fn around(inner: Rect, width: Dbu, level: u8) -> KeepOut {
        KeepOut { inner, outer: inner.grown(width), level, until: 0 }
    }

    /// The ring as it holds from now on for a net that has grown so far.
    pub fn starting_at(self, growth: Growth) -> KeepOut {
        KeepOut { until: growth.trouble() + KEEP_OUT_PATIENCE, ..self }
    }

    pub fn closes(&self, grid: &Grid, node: Node) -> bool {
        let at = Rect::at(grid.point(node));
        node.level <= self.level && self.outer.contains(at) && !self.inner.contains(at)
    }

    /// What is left of `area` beside the ring and above it.
    fn spare(&self, area: Area) -> Vec<Area> {
        let (low, high) = (*area.levels.start(), *area.levels.end());
        if low > self.level || !area.rect.touches(self.outer) {
            return vec![area];
        }
        let beyond = Axis::BOTH.into_iter().flat_map(|axis| {
            let (own, outer) = (area.rect.span(axis), self.outer.span(axis));
            let sides = [Span::new(own.lo, outer.lo - 1), Span::new(outer.hi + 1, own.hi)];
            let sides = sides.into_iter().filter(|side| side.length() >= 0);
            sides.map(move |side| Rect::on(axis, side, area.rect.span(axis.other())))
        });
        let dry = beyond.chain(area.rect.intersection(self.inner));
        let dry = dry.map(|rect| Area { rect, ..area.clone() });
        let above = (high > self.level).then(|| Area { levels: self.level + 1..=high, ..area });
        dry.chain(above).collect()
    }
}

/// A net's corridor without its rings, and with room to cross above them.
pub fn dig(
    grid: &Grid,
    die: Rect,
    mut areas: Vec<Area>,
    rings: &[KeepOut],
    growth: Growth,
) -> Vec<Area> {
    areas.extend(rings.iter().map(|ring| {
        let width = ring.inner.lo.x - ring.outer.lo.x;
        let top = (ring.level + 2).min(grid.levels.len() as u8 - 1);
        Area { rect: ring.outer.grown(2 * width).between(die), levels: 0..=top, guided: false }
    }));
    for ring in rings.iter().filter(|ring| growth.trouble() < ring.until) {
        areas = areas.into_iter().flat_map(|area| ring.spare(area)).collect();
    }
    areas
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::fixture;

    #[test]
    fn a_corridor_loses_just_its_ring_until_that_lapses() {
        let (design, mut random) = (fixture::demo(), fastrand::Rng::with_seed(3));
        let grid = Grid::new(&design, &design.tech.metals().collect::<Vec<_>>());
        let (growth, inner) = (Growth::default(), Rect::new(2500, 2500, 4500, 4000));
        let ring = KeepOut::around(inner, 720, 2).starting_at(growth);
        let areas = |growth| {
            let whole = Area { rect: design.die, levels: 0..=4, guided: true };
            dig(&grid, design.die, vec![whole], &[ring], growth)
        };
        let (dug, lapsed) =
            (areas(growth), areas(Growth { violations: KEEP_OUT_PATIENCE, ..growth }));
        let mut closed = 0;
        for _ in 0..2000 {
            let node =
                Node { level: random.u8(..5), track: random.u32(..30), stop: random.u32(..30) };
            let holds = |area: &Area| {
                area.levels.contains(&node.level) && area.rect.contains(Rect::at(grid.point(node)))
            };
            assert_eq!(dug.iter().any(holds), !ring.closes(&grid, node), "{node:?}");
            assert!(lapsed.iter().any(holds));
            closed += usize::from(ring.closes(&grid, node));
        }
        assert!(closed > 0);
    }
}
