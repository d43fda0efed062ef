//! Polygons as unions of rectangles.

use smallvec::{SmallVec, smallvec};

use crate::base::DisjointSets;
use crate::geom::{Axis, Rect, Span, sweep};

/// The maximal rectangles of a polygon with more parts than this are found by a sweep.
const FEW_PARTS: usize = 12;

pub type Rects = SmallVec<[Rect; 4]>;

/// One rectangle of a polygon.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub rect: Rect,
    pub fixed: bool,
    /// The wire, via or pin that this is a shape of, where connectivity needs to know.
    pub item: u32,
    /// Shared by the parts of one polygon, once `polygons` has run.
    polygon: u32,
}

impl Part {
    pub fn new(rect: Rect, fixed: bool, item: u32) -> Part {
        Part { rect, fixed, item, polygon: 0 }
    }
}

/// Groups parts that touch, each group sorted along `axis`.
///
/// The sweep is short if it runs across the layer's wires, where shapes are thin.
pub fn polygons(parts: &mut [Part], axis: Axis) -> impl Iterator<Item = &[Part]> {
    parts.sort_unstable_by_key(|part| part.rect.lo[axis]);
    let mut sets = DisjointSets::new(parts.len());
    touching(parts, axis, |a, b| {
        sets.union(a, b);
    });
    for (at, part) in parts.iter_mut().enumerate() {
        part.polygon = sets.find(at) as u32;
    }
    parts.sort_by_key(|part| part.polygon);
    parts.chunk_by(|a, b| a.polygon == b.polygon)
}

/// Visits the indices of the parts that touch. They must be sorted along `axis`.
pub fn touching(parts: &[Part], axis: Axis, visit: impl FnMut(usize, usize)) {
    sweep(parts, |part| part.rect, (axis, 0), visit);
}

/// Finds the rectangles that fit in a polygon and cannot grow. It keeps its buffers between calls.
#[derive(Default)]
pub struct Maximal {
    found: Vec<Part>,
    pending: Vec<Part>,
}

impl Maximal {
    /// A result is marked fixed only if fixed parts cover it, though not whenever they do.
    ///
    /// Two rectangles that touch imply a third that spans both. As with the prime implicants of a
    /// formula, adding these and dropping whatever is contained ends at exactly the maximal ones.
    pub fn of(&mut self, parts: impl IntoIterator<Item = Part>) -> &[Part] {
        let mut parts: SmallVec<[Part; FEW_PARTS]> = parts.into_iter().collect();
        self.found.clear();
        if parts.len() > FEW_PARTS {
            self.sweep(&mut parts);
        } else {
            parts.iter().for_each(|&part| self.add_with_implied(part));
        }
        &self.found
    }

    /// A part changes only the maximal rectangles that touch it, so the rest can be set aside.
    /// That keeps a power rail, which is a comb of hundreds of cells' pins, from being quadratic.
    fn sweep(&mut self, parts: &mut [Part]) {
        let bounds = Rect::around(rects(parts)).unwrap_or_default();
        let axis = if bounds.size(Axis::X) < bounds.size(Axis::Y) { Axis::Y } else { Axis::X };
        parts.sort_unstable_by_key(|part| part.rect.lo[axis]);
        let (mut passed, mut ahead) = (Vec::with_capacity(parts.len()), Vec::<Part>::new());
        for &part in &*parts {
            ahead.append(&mut self.found);
            ahead.retain(|&old| {
                if old.rect.hi[axis] < part.rect.lo[axis] {
                    passed.push(old);
                } else if old.rect.touches(part.rect) {
                    self.found.push(old);
                } else {
                    return true;
                }
                false
            });
            self.add_with_implied(part);
        }
        self.found.extend(ahead.into_iter().chain(passed));
    }

    fn add_with_implied(&mut self, part: Part) {
        self.add(part);
        while let Some(implied) = self.pending.pop() {
            self.add(implied);
        }
    }

    fn add(&mut self, new: Part) {
        if self.found.iter().any(|old| old.rect.contains(new.rect)) {
            return;
        }
        self.found.retain(|old| !new.rect.contains(old.rect));
        for old in self.found.iter().filter(|old| old.rect.touches(new.rect)) {
            let (hull, shared) = (old.rect.hull(new.rect), old.rect.between(new.rect));
            for axis in Axis::BOTH {
                let rect = Rect::on(axis, hull.span(axis), shared.span(axis.other()));
                if rect.width() > 0 && !old.rect.contains(rect) && !new.rect.contains(rect) {
                    self.pending.push(Part::new(rect, old.fixed && new.fixed, new.item));
                }
            }
        }
        self.found.push(new);
    }
}

/// The part of `rect` inside `bounds`, unless it has no area.
pub fn clip(rect: Rect, bounds: Rect) -> Option<Rect> {
    rect.intersection(bounds).filter(|inside| inside.width() > 0)
}

/// What the cutters leave of `rect`, as disjoint rectangles.
pub fn subtract(rect: Rect, cutters: impl IntoIterator<Item = Rect>) -> Rects {
    let mut left: Rects = smallvec![rect];
    for cutter in cutters.into_iter().filter(|cutter| cutter.overlaps(rect)) {
        for whole in std::mem::take(&mut left) {
            let Some(hole) = clip(whole, cutter) else {
                left.push(whole);
                continue;
            };
            for (axis, across) in [(Axis::X, whole.span(Axis::Y)), (Axis::Y, hole.span(Axis::X))] {
                let before = Span::new(whole.lo[axis], hole.lo[axis]);
                let after = Span::new(hole.hi[axis], whole.hi[axis]);
                let rest = [before, after].into_iter().filter(|span| span.length() > 0);
                left.extend(rest.map(|span| Rect::on(axis, span, across)));
            }
        }
    }
    left
}

/// The maximal rectangles of the part of a union that lies in `area`.
pub fn maximal_within(rects: impl IntoIterator<Item = Rect>, area: Rect) -> Vec<Part> {
    let inside = rects.into_iter().filter_map(|rect| clip(rect, area));
    Maximal::default().of(inside.map(|rect| Part::new(rect, false, 0))).to_vec()
}

/// The area that each part adds to those before it.
pub fn areas(parts: &[Part]) -> impl Iterator<Item = i64> {
    let added = |(at, part): (usize, &Part)| subtract(part.rect, rects(&parts[..at]));
    parts.iter().enumerate().map(added).map(|rects| rects.iter().map(|rect| rect.area()).sum())
}

/// Whether `area` holds metal that only movable parts put there.
pub fn has_added(parts: &[Part], area: Rect) -> bool {
    let mut movable = movable_rects(parts).filter_map(|rect| clip(rect, area));
    movable.any(|rect| !subtract(rect, fixed_rects(parts)).is_empty())
}

pub fn rects(parts: &[Part]) -> impl Iterator<Item = Rect> + Clone {
    parts.iter().map(|part| part.rect)
}

pub fn fixed_rects(parts: &[Part]) -> impl Iterator<Item = Rect> {
    parts.iter().filter(|part| part.fixed).map(|part| part.rect)
}

pub fn movable_rects(parts: &[Part]) -> impl Iterator<Item = Rect> {
    parts.iter().filter(|part| !part.fixed).map(|part| part.rect)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sweep_finds_what_adding_each_part_to_all_does() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..300 {
            let random_part = |_| {
                let (x, y) = (random.i32(0..24), random.i32(0..16));
                let rect = Rect::new(x, y, x + random.i32(1..7), y + random.i32(1..7));
                Part::new(rect, random.bool(), 0)
            };
            let parts: Vec<_> = (0..3 * FEW_PARTS).map(random_part).collect();
            let (mut plain, mut swept) = (Maximal::default(), Maximal::default());
            parts.iter().for_each(|&part| plain.add_with_implied(part));
            swept.of(parts.iter().copied());
            assert!(fixed_rects(&swept.found).all(|rect| !has_added(&parts, rect)));
            let [plain, swept] = [plain, swept].map(|mut maximal| {
                maximal.found.sort_unstable_by_key(|part| part.rect);
                rects(&maximal.found).collect::<Vec<_>>()
            });
            assert_eq!(plain, swept);
        }
    }
}
