//! Which nets are searched at the same time.
//!
//! They do not see each other's new wiring. So a batch holds only a small share of all wire, and no
//! two nets that are after the same place.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Router;
use super::tuning::{BATCHES, FEW_PINS, NEAR_PINS_TRACKS};
use crate::base::par_map;
use crate::design::NetId;
use crate::geom::{Dbu, Point, Rect};

/// Puts nets in batches, each in the first that has no net at one of its places.
pub struct Batcher {
    batches: Vec<Vec<NetId>>,
    /// The side of the squares in which places count as one.
    side: Dbu,
    /// By square: a bit for each batch that has a net there, modulo 64.
    taken: FxHashMap<Point, u64>,
    /// Earlier batches are full.
    first: usize,
}

impl Batcher {
    pub fn new(side: Dbu) -> Batcher {
        Batcher { batches: Vec::new(), side, taken: FxHashMap::default(), first: 0 }
    }

    /// Returns the net's batch.
    pub fn add(&mut self, net: NetId, places: impl Iterator<Item = Point> + Clone) -> usize {
        let side = self.side;
        let squares = places.map(|at| Point::new(at.x.div_euclid(side), at.y.div_euclid(side)));
        let taken =
            squares.clone().filter_map(|it| self.taken.get(&it)).fold(0, |all, it| all | it);
        let batch =
            self.first + taken.rotate_right(self.first as u32).trailing_ones() as usize % 64;
        squares.for_each(|it| *self.taken.entry(it).or_default() |= 1 << (batch % 64));
        self.batches.resize_with(self.batches.len().max(batch + 1), Vec::new);
        self.batches[batch].push(net);
        batch
    }

    pub fn finish(mut self) -> Vec<Vec<NetId>> {
        self.batches.retain(|batch| !batch.is_empty());
        self.batches
    }
}

impl Router<'_> {
    /// The batches in which to route `nets` for the first time. Small nets have the fewest ways to go,
    /// so they choose first. Those with priority go before all others.
    pub fn first_batches(&self, nets: &[NetId]) -> Vec<Vec<NetId>> {
        let mut turns = par_map(nets, |&net| {
            let pins = self.access.pins(net);
            let bounds = Rect::around(pins.iter().map(|pin| pin.bounds)).unwrap_or_default();
            let size = bounds.lo.distance(bounds.hi) / self.pitch + 4;
            // Nets that follow each other in a file are often neighbours.
            let turn = (!self.has_priority(net), size.ilog2(), FxBuildHasher.hash_one(net));
            (turn, net, f64::from(size) * (pins.len() as f64 / 2.0).sqrt())
        });
        turns.par_sort_unstable_by_key(|&(turn, net, _)| (turn, net));
        let share = turns.iter().map(|it| it.2).sum::<f64>() / BATCHES as f64;
        let of_kind = |turns: &[(_, NetId, f64)]| {
            let (mut batcher, mut wire) = (Batcher::new(self.tracks(NEAR_PINS_TRACKS)), Vec::new());
            for &(_, net, length) in turns {
                let pins = Some(self.access.pins(net)).filter(|pins| pins.len() <= FEW_PINS);
                let batch =
                    batcher.add(net, pins.unwrap_or(&[]).iter().map(|pin| pin.bounds.center()));
                wire.resize(wire.len().max(batch + 2), 0.0);
                wire[batch] += length;
                while wire[batcher.first] > share {
                    batcher.first += 1;
                }
            }
            batcher.finish()
        };
        turns.chunk_by(|a, b| a.0.0 == b.0.0).flat_map(of_kind).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_net_goes_in_the_first_batch_that_has_none_in_its_squares() {
        let (mut random, mut batcher) = (fastrand::Rng::with_seed(1), Batcher::new(10));
        let mut plain: Vec<Vec<Point>> = Vec::new();
        for net in (0..2000).map(NetId) {
            let places = [(); 3].map(|()| Point::new(random.i32(-150..150), random.i32(-150..150)));
            let squares = places.map(|at| Point::new(at.x.div_euclid(10), at.y.div_euclid(10)));
            let is_free = |taken: &Vec<Point>| !squares.iter().any(|it| taken.contains(it));
            let batch = plain.iter().position(is_free).unwrap_or(plain.len());
            plain.resize(plain.len().max(batch + 1), Vec::new());
            plain[batch].extend(squares);
            assert_eq!(batcher.add(net, places.into_iter()), batch);
        }
        assert_eq!(batcher.finish().iter().map(Vec::len).sum::<usize>(), 2000);
    }
}
