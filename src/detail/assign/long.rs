//! Which nets are long enough to be assigned tracks.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::par_flat_map;
use crate::design::NetId;
use crate::detail::guides::Guide;
use crate::detail::router::Router;
use crate::detail::tuning::{CHANNEL_SHARE, CHANNEL_TRACKS, LONG_TRACKS, VAST_TRACKS};
use crate::geom::{Dbu, Point};

impl Router<'_> {
    pub(super) fn is_vast(&self, guide: &Guide) -> bool {
        self.length(guide) >= self.tracks(VAST_TRACKS)
    }

    pub(super) fn runs_through(&self, guide: &Guide, channels: &FxHashSet<Point>) -> bool {
        self.length(guide) >= self.tracks(CHANNEL_TRACKS)
            && self.squares(*guide).any(|at| channels.contains(&at))
    }

    /// The squares that long guides fill, by column and row.
    pub(super) fn channels(&self, nets: &[NetId]) -> FxHashSet<Point> {
        let is_long = |guide: &Guide| self.length(guide) >= self.tracks(LONG_TRACKS);
        let visits = |it: Guide| self.squares(it).map(move |at| (at, it.level));
        let mut visits =
            par_flat_map(nets, |&net| self.lanes(net).into_iter().filter(is_long).flat_map(visits));
        visits.par_sort_unstable();
        let side = self.tracks(CHANNEL_TRACKS);
        let is_full = |same: &[(Point, u8)]| {
            let tracks = side / self.space.grid.levels[same[0].1 as usize].pitch;
            same.len() as f64 >= CHANNEL_SHARE * f64::from(tracks.max(4))
        };
        let squares =
            visits.chunk_by(|a, b| a.0 == b.0).filter(|it| it.chunk_by(|a, b| a == b).any(is_full));
        let mut surplus: FxHashMap<_, _> = squares.map(|it| (it[0].0, it.len() as i64)).collect();
        for pin in nets.iter().flat_map(|&net| self.access.pins(net)) {
            let square =
                Point::new(pin.bounds.lo.x.div_euclid(side), pin.bounds.lo.y.div_euclid(side));
            surplus.entry(square).and_modify(|count| *count -= 1);
        }
        surplus.into_iter().filter(|&(_, count)| count > 0).map(|(square, _)| square).collect()
    }

    /// The squares along the middle of a guide.
    fn squares(&self, guide: Guide) -> impl Iterator<Item = Point> + use<> {
        let (axis, side) =
            (self.space.grid.levels[guide.level as usize].axis, self.tracks(CHANNEL_TRACKS));
        let [first, last, across] =
            [guide.rect.lo[axis], guide.rect.hi[axis], guide.rect.center()[axis.other()]]
                .map(|at| at.div_euclid(side));
        (first..=last).map(move |along| Point::on(axis, along, across))
    }

    fn length(&self, guide: &Guide) -> Dbu {
        guide.rect.size(self.space.grid.levels[guide.level as usize].axis)
    }
}
