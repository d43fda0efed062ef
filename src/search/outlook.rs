//! The future cost as a search reads it: along one track, four cones at a time.
//!
//! The lanes of a vector hold floats, since every processor has a minimum and a product of those.
//! Places are counted from a target, so all that lie within 2²⁴ units of it are exact.

use wide::{CmpLe, f32x4};

use super::cone::{Cone, Rates};
use super::costs::FEW_CONES;
use super::{Cost, Costs};
use crate::geom::{Axis, Dbu, Point, Span};

const FAR: f32 = Costs::UNBOUNDED as f32;

/// Cones, by fours.
#[derive(Default)]
pub struct Field {
    blocks: Vec<Block>,
    origin: Point,
    via: f32,
    astray: f32,
}

struct Block {
    base: f32x4,
    /// The lowest and the highest, in the cost of the vias to them.
    levels: [f32x4; 2],
    slopes: [Slopes; 2],
}

#[derive(Clone, Copy)]
struct Slopes {
    core: [f32x4; 2],
    cheap: [f32x4; 2],
}

/// A stretch of a track.
pub struct Place {
    pub level: u8,
    pub axis: Axis,
    pub along: Span,
    /// The positions of the track, and of those before and after it.
    pub tracks: [Dbu; 3],
}

/// The future cost as seen from a [`Place`].
#[derive(Default)]
pub struct Outlook {
    /// The cost from there.
    pub here: Cost,
    /// No path by a cone that it leaves out costs less from there.
    pub others: Cost,
    terms: Vec<Terms>,
    origin: Dbu,
    astray: f32,
}

struct Terms {
    along: Slopes,
    /// What does not change along the track: on it, a level up and a level down.
    bases: [f32x4; 3],
    /// The same on the tracks before and after it.
    beside: [f32x4; 2],
}

impl Field {
    pub fn set(&mut self, cones: &[Cone], rates: Rates, origin: Point) {
        (self.origin, self.via, self.astray) = (origin, rates.via as f32, rates.astray as f32);
        self.blocks.clear();
        for four in cones.chunks(4) {
            let cones: [_; 4] = std::array::from_fn(|lane| &four[lane.min(four.len() - 1)]);
            let ends = |spans: [Span; 4], from: Dbu| {
                [spans.map(|it| (it.lo - from) as f32), spans.map(|it| (it.hi - from) as f32)]
                    .map(f32x4::new)
            };
            let slopes = Axis::BOTH.map(|axis| Slopes {
                core: ends(cones.map(|it| it.slopes[axis as usize].core), origin[axis]),
                cheap: ends(cones.map(|it| it.slopes[axis as usize].cheap), origin[axis]),
            });
            let levels = ends(cones.map(|it| it.levels), 0).map(|levels| levels * self.via);
            self.blocks.push(Block { base: cones.map(|it| it.base as f32).into(), levels, slopes });
        }
    }

    /// Makes `outlook` hold the cones that matter to a path at `place`, or about to leave its track.
    /// `allowance` is the most that the path can pay from there without a detour.
    #[inline]
    pub fn look(&self, place: &Place, allowance: Cost, outlook: &mut Outlook) {
        let (axis, astray) = (place.axis, f32x4::splat(self.astray));
        let splat = |at: Dbu, axis: Axis| f32x4::splat((at - self.origin[axis]) as f32);
        let along = [splat(place.along.lo, axis), splat(place.along.hi, axis)];
        let [before, track, after] = place.tracks.map(|at| splat(at, axis.other()));
        let (level, via) =
            (f32x4::splat(f32::from(place.level) * self.via), f32x4::splat(self.via));
        let allowance =
            if 4 * self.blocks.len() <= FEW_CONES { f32::MAX } else { allowance as f32 };
        let (mut here, mut others) = (f32x4::splat(FAR), f32x4::splat(FAR));
        outlook.terms.clear();
        for block in &self.blocks {
            let (slopes, across) = (&block.slopes[axis as usize], &block.slopes[axis as usize ^ 1]);
            let (aside, vias) =
                (block.base + across.over([track; 2], astray), gap(block.levels, [level; 2]));
            let least = aside + vias + gap(slopes.core, along);
            here = here.fast_min(least + astray * gap(slopes.cheap, along));
            if least.cmp_le(f32x4::splat(allowance)).none() {
                others = others.fast_min(least);
                continue;
            }
            let on = |level: f32x4| aside + gap(block.levels, [level; 2]);
            let at = |track: f32x4| block.base + vias + across.over([track; 2], astray);
            let bases = [aside + vias, on(level + via), on(level - via)];
            outlook.terms.push(Terms { along: *slopes, bases, beside: [at(before), at(after)] });
        }
        [outlook.here, outlook.others, _] = least([here, others, others]);
        (outlook.origin, outlook.astray) = (self.origin[axis], self.astray);
    }
}

impl Outlook {
    /// The costs from `position`: on the track, a level up and a level down.
    #[inline(always)]
    pub fn at(&self, position: Dbu) -> [Cost; 3] {
        let (at, astray) =
            (f32x4::splat((position - self.origin) as f32), f32x4::splat(self.astray));
        let mut costs = [f32x4::splat(FAR); 3];
        for terms in &self.terms {
            let along = terms.along.over([at; 2], astray);
            costs = std::array::from_fn(|way| costs[way].fast_min(terms.bases[way] + along));
        }
        least(costs)
    }

    /// The cost from `position` on the track before, or on that after.
    #[inline(always)]
    pub fn beside(&self, is_after: bool, position: Dbu) -> Cost {
        let (at, astray) =
            (f32x4::splat((position - self.origin) as f32), f32x4::splat(self.astray));
        let cost = |it: &Terms| it.beside[usize::from(is_after)] + it.along.over([at; 2], astray);
        least([self.terms.iter().map(cost).fold(f32x4::splat(FAR), f32x4::fast_min); 3])[0]
    }
}

impl Slopes {
    #[inline(always)]
    fn over(&self, span: [f32x4; 2], astray: f32x4) -> f32x4 {
        gap(self.core, span) + astray * gap(self.cheap, span)
    }
}

#[inline(always)]
fn gap([lo, hi]: [f32x4; 2], [from, to]: [f32x4; 2]) -> f32x4 {
    (lo - to).fast_max(from - hi).fast_max(f32x4::ZERO)
}

/// The least lane of each.
#[inline(always)]
fn least([a, b, c]: [f32x4; 3]) -> [Cost; 3] {
    let [a, b, c, d] = f32x4::transpose([a, b, c, c]);
    let [a, b, c, _] = a.fast_min(b).fast_min(c.fast_min(d)).fast_trunc_int().to_array();
    [a as Cost, b as Cost, c as Cost]
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::geom::Rect;
    use crate::search::cone::{Lane, point};

    const RATES: Rates = Rates { via: 1440, astray: 2 };

    fn random_cone(random: &mut Rng) -> Cone {
        let [target, rect] = [(); 2].map(|()| {
            let [a, b, c, d] = [(); 4].map(|()| random.i32(900_000..1_000_000));
            Rect::new(a, b, c, d)
        });
        let lane = Lane { level: random.u8(..5), axis: Axis::BOTH[random.usize(..2)], rect };
        Cone::around(target, point(random.i32(0..5)), random.u32(..9000)).through(&lane, RATES)
    }

    #[test]
    fn an_outlook_gives_the_least_of_its_cones() {
        let (mut random, mut field, mut outlook) =
            (Rng::with_seed(1), Field::default(), Outlook::default());
        for _ in 0..2000 {
            let cones = Vec::from_iter((0..random.usize(1..30)).map(|_| random_cone(&mut random)));
            let (level, axis) = (random.u8(1..4), Axis::BOTH[random.usize(..2)]);
            let [at, track] = [(); 2].map(|()| random.i32(850_000..1_050_000));
            let (along, tracks) =
                (Span::new(at - 700, at + 300), [track - 190, track, track + 240]);
            field.set(&cones, RATES, cones[0].core().lo);
            field.look(&Place { level, axis, along, tracks }, Costs::UNBOUNDED, &mut outlook);
            let plain = |along: Span, track: Dbu, level: u8| {
                let rect = Rect::on(axis, along, point(track));
                cones.iter().map(|cone| cone.over(rect, level, RATES)).min().unwrap()
            };
            assert_eq!(outlook.here, plain(along, track, level));
            assert_eq!(
                outlook.at(at),
                [level, level + 1, level - 1].map(|it| plain(point(at), track, it))
            );
            assert_eq!(outlook.beside(false, at), plain(point(at), tracks[0], level));
            assert_eq!(outlook.beside(true, at), plain(point(at), tracks[2], level));
        }
    }
}
