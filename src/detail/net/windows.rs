//! Cutting the work on a large net into jobs that can be done at the same time.
//!
//! A spanning tree says which parts are to be joined, and about where. The links in one window make
//! a job. Jobs share parts but no link, so together they join all, and close no loop.

use super::{Part, Pen, Ports};
use crate::base::{DisjointSets, distinct};
use crate::detail::tuning::{JOBS_PER_NET, MOST_LINKS};
use crate::geom::{Dbu, Rect, clusters};

/// Two parts, and the gap between them.
#[derive(Clone, Copy)]
struct Link {
    parts: [usize; 2],
    gap: Rect,
}

/// The parts of each job. Gaps that lie `apart` are in different ones. Pins that jobs share get
/// their `ports` now.
pub fn jobs(pen: Pen, parts: Vec<Part>, apart: Option<Dbu>, ports: &mut Ports) -> Vec<Vec<Part>> {
    if parts.len() <= if apart.is_some() { 2 } else { 2 * MOST_LINKS } {
        return vec![parts];
    }
    let links = spanning_tree(&parts);
    let windows = match apart {
        None => subtrees(&links),
        Some(apart) => {
            let inside = |window: Rect| links.iter().filter(move |link| window.contains(link.gap));
            let windows = clusters(links.iter().map(|link| link.gap), apart).into_iter();
            windows.map(|window| inside(window).copied().collect()).collect()
        }
    };
    let jobs: Vec<_> = windows.iter().flat_map(|links| connected(links)).collect();
    let mut uses = vec![0; parts.len()];
    jobs.iter().flatten().for_each(|&part| uses[part] += 1);
    let shared = parts.iter().zip(uses).filter(|&(_, uses)| uses > 1);
    shared.flat_map(|(part, _)| part.pins()).for_each(|pin| ports.settle(pen, pin));
    jobs.iter().map(|job| job.iter().map(|&part| parts[part].clone()).collect()).collect()
}

/// Prim's, on the distances between the parts.
fn spanning_tree(parts: &[Part]) -> Vec<Link> {
    let link = |from: usize, to: usize| {
        let (a, b) = (&parts[from].items, &parts[to].items);
        let pairs = a.iter().flat_map(|a| b.iter().map(move |b| [a, b]));
        let [a, b] =
            pairs.min_by_key(|[a, b]| a.rect.distance(b.rect)).expect("a part has an item");
        // Two ways from one pin must know of each other's cuts.
        let pins = [a, b].into_iter().filter(|it| it.is_pin()).map(|it| it.rect);
        (
            a.rect.distance(b.rect),
            Link { parts: [from, to], gap: pins.fold(a.rect.between(b.rect), Rect::hull) },
        )
    };
    let (mut open, mut links) =
        (Vec::from_iter((1..parts.len()).map(|to| link(0, to))), Vec::new());
    while let Some(nearest) = (0..open.len()).min_by_key(|&index| open[index].0) {
        let (_, new) = open.swap_remove(nearest);
        for known in &mut open {
            *known = std::cmp::min_by_key(*known, link(new.parts[1], known.1.parts[1]), |it| it.0);
        }
        links.push(new);
    }
    links
}

/// Cuts a tree, whose links lead away from the root, into subtrees of about the size of a job.
fn subtrees(links: &[Link]) -> Vec<Vec<Link>> {
    let most = MOST_LINKS.max(links.len() / JOBS_PER_NET);
    let (mut beyond, mut subtrees) = (vec![Vec::new(); links.len() + 1], Vec::new());
    for &link in links.iter().rev() {
        let [near, far] = link.parts;
        let below = std::mem::take(&mut beyond[far]);
        beyond[near].extend(below.into_iter().chain([link]));
        if beyond[near].len() >= most || link.parts == links[0].parts {
            subtrees.push(std::mem::take(&mut beyond[near]));
        }
    }
    subtrees
}

/// The sets of parts that `links` join.
fn connected(links: &[Link]) -> Vec<Vec<usize>> {
    let parts = distinct(links.iter().flat_map(|link| link.parts).collect());
    let mut sets = DisjointSets::new(parts.len());
    for link in links {
        let [a, b] = link.parts.map(|part| parts.partition_point(|&other| other < part));
        sets.union(a, b);
    }
    let members = distinct((0..parts.len()).map(|at| (sets.find(at), parts[at])).collect());
    members.chunk_by(|a, b| a.0 == b.0).map(|set| set.iter().map(|it| it.1).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_jobs_of_a_tree_join_all_its_parts_and_close_no_loop() {
        let mut random = fastrand::Rng::with_seed(1);
        for (count, reach) in [(2, 1), (50, 1), (300, 4), (300, 300), (5000, 9)] {
            let link = |far: usize| Link {
                parts: [random.usize(far.saturating_sub(reach)..far), far],
                gap: Rect::default(),
            };
            let links = Vec::from_iter((1..count).map(link));
            let jobs = Vec::from_iter(subtrees(&links).iter().flat_map(|it| connected(it)));
            let mut sets = DisjointSets::new(count);
            assert!(jobs.iter().all(|job| job.windows(2).all(|pair| sets.union(pair[0], pair[1]))));
            assert!((0..count).all(|part| sets.find(part) == sets.find(0)));
            let most = MOST_LINKS.max(count / JOBS_PER_NET);
            assert!(jobs.iter().all(|job| job.len() <= 2 * most + 1));
        }
    }
}
