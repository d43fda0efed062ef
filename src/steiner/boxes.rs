//! A lower bound on the length of the wire that joins some boxes, inside which it costs nothing.

use super::Ascent;
use crate::base::distinct;
use crate::geom::{Axis, Dbu, Rect};

/// With more lines than this on an axis, boxes grow to every few, which only lowers the bound.
const MOST_LINES: usize = 512;

/// Some shortest tree lies on the lines through the boxes' sides, so those are the lattice.
pub fn least_length(boxes: &[Rect], ascent: &mut Ascent) -> u64 {
    if boxes.len() < 2 {
        return 0;
    }
    let [xs, ys] = Axis::BOTH.map(|axis| lines(boxes, axis));
    let vertex = |x: usize, y: usize| y * xs.len() + x;
    ascent.start(xs.len() * ys.len(), [1, xs.len(), 0]);
    let mut fill = |[left, right]: [usize; 2], [bottom, top]: [usize; 2], rate: u32| {
        for (x, y) in (bottom..=top).flat_map(|y| (left..=right).map(move |x| (x, y))) {
            if x < right {
                ascent.join(vertex(x, y), 0, rate * xs[x + 1].abs_diff(xs[x]));
            }
            if y < top {
                ascent.join(vertex(x, y), 1, rate * ys[y + 1].abs_diff(ys[y]));
            }
        }
    };
    fill([0, xs.len() - 1], [0, ys.len() - 1], 1);
    let pins = boxes.iter().map(|Rect { lo, hi }| {
        let (columns, rows) = (around(&xs, lo.x, hi.x), around(&ys, lo.y, hi.y));
        fill(columns, rows, 0);
        vertex(columns[0], rows[0])
    });
    let pins = distinct(pins.collect());
    ascent.ascend(&pins)
}

fn lines(boxes: &[Rect], axis: Axis) -> Vec<Dbu> {
    let all = distinct(boxes.iter().flat_map(|it| [it.lo[axis], it.hi[axis]]).collect());
    let some = all.iter().step_by(all.len().div_ceil(MOST_LINES));
    distinct(some.chain(all.last()).copied().collect())
}

/// The last line at or before `lo`, and the first at or after `hi`.
fn around(lines: &[Dbu], lo: Dbu, hi: Dbu) -> [usize; 2] {
    [lines.partition_point(|&at| at <= lo) - 1, lines.partition_point(|&at| at < hi)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::Point;

    #[test]
    fn the_bound_lies_just_below_the_shortest_tree() {
        let (mut random, mut ascent) = (fastrand::Rng::with_seed(2), Ascent::default());
        for (count, least_share) in [(2, 1.0), (3, 0.99), (9, 0.97), (60, 0.95), (700, 0.5)] {
            let (mut bounds, mut lengths) = (0, 0);
            for _ in 0..700 / count {
                let point = |_| Point::new(random.i32(0..100_000), random.i32(0..100_000));
                let points = Vec::from_iter((0..count).map(point));
                let boxes = Vec::from_iter(points.iter().map(|&at| Rect::at(at)));
                let bound = least_length(&boxes, &mut ascent);
                let length = crate::steiner::tree(&points).length() as u64;
                assert!(bound <= length);
                (bounds, lengths) = (bounds + bound, lengths + length);
            }
            assert!(bounds as f64 >= least_share * lengths as f64, "{count}: {bounds} {lengths}");
        }
    }

    #[test]
    fn a_way_through_a_box_is_free() {
        let boxes = [Rect::new(0, 0, 5, 5), Rect::new(10, 0, 90, 5), Rect::new(97, 8, 99, 9)];
        assert_eq!(least_length(&boxes, &mut Ascent::default()), 5 + 7 + 3);
    }
}
