//! Running jobs on all cores with the result of running them in order.
//!
//! Each job declares the tiles that it may read or change, and waits only for the earlier jobs
//! that share one. Nothing else depends on timing, so the thread count cannot change a byte.

use std::sync::atomic::{AtomicU32, Ordering};

use parking_lot::Mutex;
use rayon::Scope;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::{compact, distinct};
use crate::geom::{Dbu, Rect};

/// A tile is about this many tracks wide.
const TILE_TRACKS: u32 = 16;

pub type Footprint = Vec<u64>;

/// The tiles that `rects` touch, on a die whose tracks are `pitch` apart.
pub fn footprint(rects: impl Iterator<Item = Rect>, die: Rect, pitch: Dbu) -> Footprint {
    let side = (pitch as u32).saturating_mul(TILE_TRACKS).max(die.length() as u32 >> 11);
    let shift = side.min(1 << 30).next_power_of_two().ilog2();
    let mut tiles = Vec::new();
    for Rect { lo, hi } in rects.map(|rect| rect.between(die)) {
        let number = |x: Dbu, y: Dbu| u64::from(y as u32) << 32 | u64::from(x as u32);
        for y in lo.y >> shift..=hi.y >> shift {
            tiles.extend((lo.x >> shift..=hi.x >> shift).map(|x| number(x, y)));
        }
    }
    let mut tiles = distinct(tiles);
    compact(&mut tiles);
    tiles
}

/// A tile's place on the curve that visits the four quarters of each square in turn.
fn z_order(tile: u64) -> u64 {
    (0..32)
        .map(|bit| (tile >> bit & 1) << (2 * bit) | (tile >> (32 + bit) & 1) << (2 * bit + 1))
        .sum()
}

/// Which jobs wait for which.
pub struct Schedule {
    followers: Vec<SmallVec<[u32; 8]>>,
    waits_for: Vec<AtomicU32>,
    /// The jobs that wait for none, along a Z-curve. A job's followers run before the next of these, so
    /// one part of a large die is finished while it is still in the cache.
    ready: Vec<usize>,
}

impl Schedule {
    pub fn new(footprints: &[Footprint]) -> Schedule {
        let mut followers = vec![SmallVec::<[u32; 8]>::new(); footprints.len()];
        let mut latest = FxHashMap::<u64, u32>::default();
        let waits_for = footprints.iter().zip(0..).map(|(tiles, job)| {
            let mut count = 0;
            for earlier in tiles.iter().filter_map(|&tile| latest.insert(tile, job)) {
                let followers = &mut followers[earlier as usize];
                if followers.last() != Some(&job) {
                    followers.push(job);
                    count += 1;
                }
            }
            AtomicU32::new(count)
        });
        let mut waits_for: Vec<_> = waits_for.collect();
        let mut ready: Vec<_> =
            (0..footprints.len()).filter(|&job| *waits_for[job].get_mut() == 0).collect();
        ready.sort_by_cached_key(|&job| footprints[job].first().copied().map(z_order));
        Schedule { waits_for, followers, ready }
    }

    /// Returns what each job gave, in their order.
    pub fn run<T: Send>(&self, job: impl Fn(usize) -> Option<T> + Sync) -> Vec<T> {
        let results: Vec<_> = self.followers.iter().map(|_| Mutex::new(None)).collect();
        let run = |index: usize| *results[index].lock() = job(index);
        rayon::scope(|scope| {
            self.ready.iter().rev().for_each(|&index| self.start(scope, index, &run))
        });
        results.into_iter().filter_map(Mutex::into_inner).collect()
    }

    fn start<'a>(&'a self, scope: &Scope<'a>, index: usize, job: &'a (dyn Fn(usize) + Sync)) {
        scope.spawn(move |scope| {
            job(index);
            for &follower in self.followers[index].iter().rev() {
                if self.waits_for[follower as usize].fetch_sub(1, Ordering::AcqRel) == 1 {
                    self.start(scope, follower as usize, job);
                }
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jobs_that_share_a_tile_run_once_and_in_order() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut rect = || {
            let (x, y) = (random.i32(-200..200), random.i32(-200..200));
            Rect::new(x, y, x + random.i32(0..60), y + random.i32(0..60))
        };
        let rects: Vec<_> = (0..500).map(|_| rect()).collect();
        let die = Rect::new(-300, -300, 300, 300);
        let footprints =
            Vec::from_iter(rects.iter().map(|&it| footprint([it].into_iter(), die, 1)));
        let order = Mutex::new(Vec::new());
        let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
        let job = |job: usize| {
            order.lock().push(job);
            job.checked_sub(100)
        };
        let results = pool.install(|| Schedule::new(&footprints).run(job));
        assert_eq!(results, Vec::from_iter(0..400));
        let order = order.into_inner();
        assert_eq!(order.len(), rects.len());
        for (position, &first) in order.iter().enumerate() {
            for &second in &order[position + 1..] {
                assert!(first < second || !rects[first].touches(rects[second]));
            }
        }
    }
}
