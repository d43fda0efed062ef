//! An area that a net may not enter on some levels. It is cut out of the net's corridor.

use super::corridor::Growth;
use super::tuning::KEEP_OUT_PATIENCE;
use crate::geom::{Axis, Dbu, Rect, Span};
use crate::search::Area;
use crate::space::{Grid, Node};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeepOut {
    outer: Rect,
    /// The parts of it that stay open.
    openings: Vec<Rect>,
    /// The highest level that it closes.
    level: u8,
    /// If set, it leaves open the levels that run along this axis.
    passage: Option<Axis>,
    /// How wide a strip around it the corridor gains.
    room: Dbu,
    /// The net's trouble at which it lapses.
    until: u32,
}

impl KeepOut {
    /// A ring that the net may cross only above `level`.
    pub fn around(inner: Rect, width: Dbu, level: u8) -> KeepOut {
        KeepOut { level, ..KeepOut::over(inner.grown(width), vec![inner], None, 2 * width) }
    }

    /// An area that is closed on all levels, but for its `openings` and those along `passage`.
    pub fn over(outer: Rect, openings: Vec<Rect>, passage: Option<Axis>, room: Dbu) -> KeepOut {
        KeepOut { outer, openings, level: u8::MAX, passage, room, until: 0 }
    }

    /// The keep-out as it holds from now on for a net that has grown so far.
    pub fn starting_at(self, growth: Growth) -> KeepOut {
        KeepOut { until: growth.trouble() + KEEP_OUT_PATIENCE, ..self }
    }

    pub fn closes(&self, grid: &Grid, node: Node) -> bool {
        let at = Rect::at(grid.point(node));
        self.closes_level(grid, node.level)
            && self.outer.contains(at)
            && !self.openings.iter().any(|opening| opening.contains(at))
    }

    fn closes_level(&self, grid: &Grid, level: u8) -> bool {
        level <= self.level && Some(grid.levels[usize::from(level)].axis) != self.passage
    }

    /// What is left of `area` beside the keep-out, in its openings, and on its open levels.
    fn spare(&self, grid: &Grid, area: Area) -> Vec<Area> {
        if *area.levels.start() > self.level || !area.rect.touches(self.outer) {
            return vec![area];
        }
        let beyond = Axis::BOTH.into_iter().flat_map(|axis| {
            let (own, outer) = (area.rect.span(axis), self.outer.span(axis));
            let sides = [Span::new(own.lo, outer.lo - 1), Span::new(outer.hi + 1, own.hi)];
            let sides = sides.into_iter().filter(|side| side.length() >= 0);
            sides.map(move |side| Rect::on(axis, side, area.rect.span(axis.other())))
        });
        let dry = beyond.chain(self.openings.iter().filter_map(|&it| area.rect.intersection(it)));
        let dry = dry.map(|rect| Area { rect, ..area.clone() });
        let open = Vec::from_iter(area.levels.clone().filter(|&it| !self.closes_level(grid, it)));
        let runs = open.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..=run[run.len() - 1]);
        dry.chain(runs.map(|levels| Area { levels, ..area })).collect()
    }
}

/// A net's corridor without its keep-outs, and with room to pass them.
pub fn dig(
    grid: &Grid,
    die: Rect,
    mut areas: Vec<Area>,
    keep_outs: &[KeepOut],
    growth: Growth,
) -> Vec<Area> {
    if keep_outs.is_empty() {
        return areas;
    }
    areas.extend(keep_outs.iter().map(|it| {
        let top = it.level.saturating_add(2).min(grid.levels.len() as u8 - 1);
        Area { rect: it.outer.grown(it.room).between(die), levels: 0..=top, guided: false }
    }));
    let dug = |area: Area| {
        let holding = keep_outs.iter().filter(|it| growth.trouble() < it.until);
        holding.fold(vec![area], |rest, keep_out| {
            largest(rest.into_iter().flat_map(|area| keep_out.spare(grid, area)))
        })
    };
    areas.into_iter().flat_map(dug).collect()
}

/// The areas that no other holds. They overlap, so all of them would multiply with each keep-out.
fn largest(areas: impl Iterator<Item = Area>) -> Vec<Area> {
    let holds = |a: &Area, b: &Area| {
        let has_levels = a.levels.contains(b.levels.start()) && a.levels.contains(b.levels.end());
        has_levels && a.rect.contains(b.rect)
    };
    areas.fold(Vec::new(), |mut kept, area| {
        if !kept.iter().any(|other| holds(other, &area)) {
            kept.retain(|other| !holds(&area, other));
            kept.push(area);
        }
        kept
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::fixture;

    #[test]
    fn a_corridor_loses_just_its_keep_outs_until_they_lapse() {
        let (design, mut random) = (fixture::demo(), fastrand::Rng::with_seed(3));
        let grid = Grid::new(&design, &design.tech.metals().collect::<Vec<_>>());
        let (growth, inner) = (Growth::default(), Rect::new(2500, 2500, 4500, 4000));
        let block = Rect::new(4000, 3000, 9000, 8000);
        let barred =
            KeepOut::over(block, vec![Rect::new(6000, 3000, 7000, 5000)], Some(Axis::X), 0);
        let both = [KeepOut::around(inner, 720, 2), barred].map(|it| it.starting_at(growth));
        let areas = |growth| {
            let whole = Area { rect: design.die, levels: 0..=4, guided: true };
            dig(&grid, design.die, vec![whole], &both, growth)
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
            let is_closed = both.iter().any(|it| it.closes(&grid, node));
            assert_eq!(dug.iter().any(holds), !is_closed, "{node:?}");
            assert!(lapsed.iter().any(holds));
            closed += usize::from(is_closed);
        }
        assert!(closed > 0);
    }
}
