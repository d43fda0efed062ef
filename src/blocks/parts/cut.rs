//! Cutting the die into rectangles of about equal work.

use super::tuning::{IMBALANCE, OVERLAP_TRACKS, PIN_WORK, UNEVEN_CUT};
use crate::design::Design;
use crate::geom::{Axis, Dbu, Point, Rect, Span};
use crate::global::{Edge, Plan, each};

pub struct Cut {
    pub regions: Vec<Region>,
    part_of: TileMap<u32>,
}

#[derive(Clone, Copy)]
pub struct Region {
    /// Its share of the tiles.
    pub area: Rect,
    /// Where its wires may lie.
    pub die: Rect,
}

/// A value for each tile of the plane.
struct TileMap<T> {
    columns: usize,
    values: Vec<T>,
}

#[derive(Clone, Copy, Default)]
struct Load {
    work: u32,
    /// By axis: the routes that step from here to the next tile.
    steps: [u32; 2],
}

impl Cut {
    /// The plan must have `count` tiles or more.
    pub fn new(plan: &Plan, count: usize) -> Cut {
        let (all, mut boxes) = (plan.tiling.all(), Vec::new());
        divide(&loads(plan), all, count, &mut boxes);
        let mut part_of = TileMap::new(all);
        for (&tiles, part) in boxes.iter().zip(0..) {
            each(tiles).for_each(|at| *part_of.get_mut(at) = part);
        }
        let (design, overlap) = (plan.space.design, overlap(plan.space.design));
        let region = |tiles: Rect| {
            let area = plan.tiling.area(tiles);
            Region { area, die: area.grown(overlap).between(design.die) }
        };
        Cut { regions: boxes.into_iter().map(region).collect(), part_of }
    }

    pub fn part_at(&self, tile: Point) -> usize {
        self.part_of.get(tile) as usize
    }

    /// The parts in which an edge starts and ends.
    pub fn parts_of(&self, edge: Edge) -> [usize; 2] {
        [edge.from, edge.to()].map(|tile| self.part_at(tile.point()))
    }

    pub fn is_crossed_by(&self, edge: Edge) -> bool {
        let [from, to] = self.parts_of(edge);
        from != to
    }
}

impl<T: Copy + Default> TileMap<T> {
    fn new(all: Rect) -> Self {
        TileMap { columns: all.hi.x as usize + 1, values: vec![T::default(); tiles_in(all)] }
    }

    fn get(&self, at: Point) -> T {
        self.values[at.y as usize * self.columns + at.x as usize]
    }

    fn get_mut(&mut self, at: Point) -> &mut T {
        &mut self.values[at.y as usize * self.columns + at.x as usize]
    }
}

/// How far a part reaches beyond its seams, so that the pins beside them have room.
pub fn overlap(design: &Design) -> Dbu {
    let reach = design.tech.score_pitch().saturating_mul(OVERLAP_TRACKS).min(design.die.length());
    design.tech.steps_around(reach)[1]
}

pub fn tiles_in(tiles: Rect) -> usize {
    Axis::BOTH.into_iter().map(|axis| tiles.size(axis) as usize + 1).product()
}

fn loads(plan: &Plan) -> TileMap<Load> {
    let mut loads = TileMap::<Load>::new(plan.tiling.all());
    plan.landings.iter().flatten().for_each(|it| loads.get_mut(it.tile.point()).work += PIN_WORK);
    for edge in plan.solution.routes.iter().flat_map(|route| route.edges()) {
        let load = loads.get_mut(edge.from.point());
        load.work += 1;
        load.steps.get_mut(edge.direction as usize).into_iter().for_each(|steps| *steps += 1);
    }
    loads
}

/// Adds `count` boxes that cover `tiles`, by cuts across the longer side.
fn divide(loads: &TileMap<Load>, tiles: Rect, count: usize, boxes: &mut Vec<Rect>) {
    if count == 1 {
        return boxes.push(tiles);
    }
    let axis = if tiles.size(Axis::X) >= tiles.size(Axis::Y) { Axis::X } else { Axis::Y };
    let slice = |span: Span| Rect::on(axis, span, tiles.span(axis.other()));
    let sums = (tiles.lo[axis]..=tiles.hi[axis]).map(|at| {
        let loads = each(slice(Span::new(at, at))).map(|at| loads.get(at));
        // Empty tiles count a little, so that a die without nets is cut evenly too.
        let add = |(work, steps): (f64, u64), it: Load| {
            (work + f64::from(it.work) + 1e-3, steps + u64::from(it.steps[axis as usize]))
        };
        loads.fold((0.0, 0), add)
    });
    let (below, last) = best_division(&Vec::from_iter(sums), count);
    let last = tiles.lo[axis] + last as Dbu;
    let [low, high] = [(tiles.lo[axis], last), (last + 1, tiles.hi[axis])]
        .map(|(lo, hi)| slice(Span::new(lo, hi)));
    let below = below.clamp(count.saturating_sub(tiles_in(high)), tiles_in(low));
    divide(loads, low, below, boxes);
    divide(loads, high, count - below, boxes);
}

/// How many of `count` parts lie before the cut, and the slice after which that is. Halves keep the
/// parts square, but a cut at a third may find a channel between blocks.
fn best_division(slices: &[(f64, u64)], count: usize) -> (usize, usize) {
    let third = (count + 1) / 3;
    let choices = [(count / 2, 1), (third, UNEVEN_CUT), (count - third, UNEVEN_CUT)].map(
        |(below, weight)| {
            let last = best_cut(slices, below as f64 / count as f64);
            (weight * slices[last].1, below, last)
        },
    );
    let (_, below, last) = choices.into_iter().min_by_key(|it| it.0).unwrap_or(choices[0]);
    (below, last)
}

/// The slice after which to cut, given each one's work and the steps out of it: of those that leave
/// about `share` of the work before the cut, the one with the fewest steps.
fn best_cut(slices: &[(f64, u64)], share: f64) -> usize {
    let (due, mut work) = (share * slices.iter().map(|it| it.0).sum::<f64>(), 0.0);
    let ranks = slices[..slices.len() - 1].iter().map(|&(more, steps)| {
        work += more;
        let miss = (work / due - 1.0).abs();
        (miss.max(IMBALANCE), steps, miss)
    });
    let best = ranks.enumerate().min_by(|a, b| a.1.partial_cmp(&b.1).expect("work is positive"));
    best.map_or(0, |(index, _)| index)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn boxes(loads: &TileMap<Load>, all: Rect, count: usize) -> Vec<Rect> {
        let mut boxes = Vec::new();
        divide(loads, all, count, &mut boxes);
        boxes
    }

    #[test]
    fn any_number_of_boxes_covers_each_tile_once() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let all = Rect::new(0, 0, random.i32(0..9), random.i32(0..9));
            let (mut loads, count) = (TileMap::<Load>::new(all), random.usize(1..=tiles_in(all)));
            each(all).for_each(|at| loads.get_mut(at).work = random.u32(..4).pow(8));
            let boxes = boxes(&loads, all, count);
            assert_eq!(boxes.len(), count);
            let covers = |at| boxes.iter().filter(|it| it.contains(Rect::at(at))).count();
            assert!(each(all).all(|at| covers(at) == 1), "{boxes:?}");
        }
    }

    #[test]
    fn boxes_share_uneven_work_evenly() {
        let all = Rect::new(0, 0, 299, 199);
        let mut loads = TileMap::<Load>::new(all);
        each(all).for_each(|at| loads.get_mut(at).work = (at.x + 2 * at.y) as u32);
        let work = |tiles| each(tiles).map(|at| f64::from(loads.get(at).work)).sum::<f64>();
        for tiles in boxes(&loads, all, 7) {
            assert!((7.0 * work(tiles) / work(all) - 1.0).abs() < 0.04, "{tiles:?}");
        }
    }

    #[test]
    fn a_cut_moves_to_a_quiet_place_only_if_that_is_near() {
        let with_gap = |gap| Vec::from_iter((0..200).map(|at| (1.0, u64::from(at != gap))));
        assert_eq!([101, 110].map(|gap| best_cut(&with_gap(gap), 0.5)), [101, 99]);
    }

    #[test]
    fn a_cut_leaves_the_middle_only_for_a_channel() {
        let mut slices = vec![(1.0, 100); 90];
        slices[59].1 = 60;
        assert_eq!(best_division(&slices, 6), (3, 44));
        slices[59].1 = 40;
        assert_eq!(best_division(&slices, 6), (4, 59));
    }
}
