use super::{Axis, Dbu, Rect};

/// Visits the indices of each pair of `items` that lie within `reach` in x and y. They must be
/// sorted by their lower ends along `axis`.
pub fn sweep<T>(
    items: &[T],
    rect: impl Fn(&T) -> Rect,
    (axis, reach): (Axis, Dbu),
    mut visit: impl FnMut(usize, usize),
) {
    for (a, first) in items.iter().enumerate() {
        let window = rect(first).grown(reach);
        let later = (a + 1..).zip(items[a + 1..].iter().map(&rect));
        let near = later.take_while(|(_, other)| other.lo[axis] <= window.hi[axis]);
        near.filter(|(_, other)| window.touches(*other)).for_each(|(b, _)| visit(a, b));
    }
}

/// Visits the indices of each pair of rectangles that touch.
pub fn touching_pairs(rects: &[Rect], mut visit: impl FnMut(usize, usize)) {
    let mut order: Vec<usize> = (0..rects.len()).collect();
    order.sort_unstable_by_key(|&index| rects[index].lo.x);
    sweep(&order, |&index| rects[index], (Axis::X, 0), |a, b| visit(order[a], order[b]));
}

/// The boxes around the groups of `rects` that lie less than `near` apart.
pub fn clusters(rects: impl Iterator<Item = Rect>, near: Dbu) -> Vec<Rect> {
    let mut clusters: Vec<Rect> = Vec::new();
    for mut rect in rects {
        while let Some(at) = clusters.iter().position(|other| other.distance(rect) < near) {
            rect = rect.hull(clusters.swap_remove(at));
        }
        clusters.push(rect);
    }
    clusters
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sweep_finds_the_pairs_that_comparing_all_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        for (axis, reach) in [(Axis::X, 0), (Axis::Y, 0), (Axis::X, 5), (Axis::Y, 5)] {
            let sides = (0..80).map(|_| [99, 99, 20, 20].map(|most| random.i32(0..most)));
            let mut rects = Vec::from_iter(sides.map(|[x, y, w, h]| Rect::new(x, y, x + w, y + h)));
            rects.sort_by_key(|rect| rect.lo[axis]);
            let mut found = Vec::new();
            sweep(&rects, |&rect| rect, (axis, reach), |a, b| found.push((a, b)));
            let all = (0..80).flat_map(|a| (a + 1..80).map(move |b| (a, b)));
            let near = all.filter(|&(a, b)| rects[a].grown(reach).touches(rects[b]));
            assert!(!found.is_empty() && found == Vec::from_iter(near));
        }
    }
}
