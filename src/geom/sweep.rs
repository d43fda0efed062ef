use super::{Dbu, Rect};

/// Visits the indices of each pair of rectangles that touch.
pub fn touching_pairs(rects: &[Rect], mut visit: impl FnMut(usize, usize)) {
    let mut order: Vec<usize> = (0..rects.len()).collect();
    order.sort_unstable_by_key(|&index| rects[index].lo.x);
    for (place, &a) in order.iter().enumerate() {
        let later = order[place + 1..].iter().take_while(|&&b| rects[b].lo.x <= rects[a].hi.x);
        later.filter(|&&b| rects[a].touches(rects[b])).for_each(|&b| visit(a, b));
    }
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
