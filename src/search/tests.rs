use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fastrand::Rng;

use super::*;
use crate::base::Halt;
use crate::bench::fixture::{demo, random_end, random_piece, space};
use crate::bench::plain::PlainSearch;
use crate::design::NetId;
use crate::geom::Rect;
use crate::space::{FixedShapes, Model};

/// Forbids one access point, and charges for the others by their number.
struct ByNumber;

impl Tolls for ByNumber {
    fn access(&mut self, access: u32) -> Option<Cost> {
        (access != 3).then_some(access * 700)
    }
}

fn random_areas(whole: Rect, random: &mut Rng) -> Vec<Area> {
    let mut areas = vec![Area { rect: whole, levels: 0..=4, guided: random.u32(..4) == 0 }];
    for _ in 0..6 {
        let mut point = || (random.i32(whole.lo.x..whole.hi.x), random.i32(whole.lo.y..whole.hi.y));
        let (a, b, level) = (point(), point(), random.u8(..5));
        areas.push(Area {
            rect: Rect::new(a.0, a.1, b.0, b.1).grown(500),
            levels: level..=level,
            guided: true,
        });
    }
    areas
}

#[test]
fn intervals_find_the_cost_that_plain_dijkstra_finds() {
    let design = demo();
    let fixed = FixedShapes::new(&design);
    let (mut found, mut random) = (0, Rng::with_seed(5));
    for _ in 0..15 {
        let space = space(&design, &fixed);
        let whole = Rect::new(12_000, 12_000, 19_000, 18_000);
        let pieces: Vec<_> =
            (0..random.usize(..400)).map(|_| random_piece(&space, whole, &mut random)).collect();
        space.add(NetId(0), &pieces);
        for _ in 0..random.usize(..300) {
            space.add_history(
                random_end(&space, whole, &mut random).first,
                Model::ALL[random.usize(..4)],
            );
        }
        let mut search = Search::new(&space);
        for _ in 0..12 {
            let clash = random.bool().then(|| random.u32(..400_000));
            let costs = Costs {
                clash,
                history: random.u32(..900),
                same_net_rules: false,
                patience: u32::MAX,
                slack: Costs::UNBOUNDED,
                ..Costs::contest(240)
            };
            let areas = random_areas(whole, &mut random);
            let mut ends = || {
                (0..random.usize(1..6))
                    .map(|_| random_end(&space, whole, &mut random))
                    .collect::<Vec<_>>()
            };
            let bound = Costs::UNBOUNDED;
            let request = Request { sources: &ends(), targets: &ends(), costs: &costs, bound };
            let plain = PlainSearch { space: &space, areas: &areas, costs: &costs };
            search.view().start(&space, &[], &[]);
            search.corridor().set(&space.grid, areas.clone());
            let path = search
                .aim(&space, &request)
                .and_then(|aim| aim.cheapest_path(&mut ByNumber, Costs::UNBOUNDED));
            assert_eq!(
                path.as_ref().map(|path| path.cost),
                plain.cheapest(&request, &mut ByNumber)
            );
            if let Some(path) = path {
                assert_eq!(walk(&plain, &request, &path), path.cost);
                let bounded = Request { bound: path.cost, ..request };
                assert!(
                    search
                        .aim(&space, &bounded)
                        .and_then(|aim| aim.cheapest_path(&mut ByNumber, Costs::UNBOUNDED))
                        .is_none()
                );
                found += 1;
            }
        }
    }
    assert!(found > 100, "{found}");
}

/// Cancels the search when that first asks for a toll, which is as it starts.
struct Cancelling(Arc<AtomicBool>);

impl Tolls for Cancelling {
    fn access(&mut self, _: u32) -> Option<Cost> {
        self.0.store(true, Ordering::Relaxed);
        Some(0)
    }
}

/// How many labels a search makes that has the whole die to flood, as its target lies outside that.
fn labels_of_a_flood(halt: Halt, tolls: &mut impl Tolls, memory: usize) -> usize {
    let design = demo();
    let fixed = FixedShapes::new(&design);
    let space = space(&design, &fixed);
    let end = |level, at| {
        let first = Node { level, track: at, stop: at };
        End { first, last_stop: at, cost: 0, access: Some(0), from_below: false }
    };
    let mut search = Search::new(&space).halted_by(halt);
    search
        .corridor()
        .set(&space.grid, vec![Area { rect: design.die, levels: 1..=3, guided: true }]);
    let costs = Costs { memory, ..Costs::contest(240) };
    let (sources, targets) = (&[end(2, 40)], &[end(4, 9)]);
    let request = Request { sources, targets, costs: &costs, bound: Costs::UNBOUNDED };
    assert!(search.aim(&space, &request).unwrap().cheapest_path(tolls, Costs::UNBOUNDED).is_none());
    search.label_count()
}

#[test]
fn one_long_search_ends_when_it_is_cancelled_or_its_memory_is_full() {
    let whole = labels_of_a_flood(Halt::NEVER, &mut ByNumber, usize::MAX);
    let cancel = Arc::new(AtomicBool::new(false));
    let halt = Halt { cancel: Some(cancel.clone()), ..Halt::NEVER };
    let cancelled = labels_of_a_flood(halt, &mut Cancelling(cancel), usize::MAX);
    let bounded = labels_of_a_flood(Halt::NEVER, &mut ByNumber, 50_000);
    assert!(10 * cancelled.max(bounded) < whole, "{cancelled} and {bounded} of {whole}");
}

/// The cost of the path's own steps and ends.
fn walk(plain: &PlainSearch, request: &Request, path: &Path) -> Cost {
    let end = |ends: &[End], node: Node, access: Option<u32>| {
        let holds = |end: &&End| {
            end.access == access
                && (end.first..=Node { stop: end.last_stop, ..end.first }).contains(&node)
        };
        ends.iter().filter(holds).map(|end| end.cost).min().unwrap()
            + access.map_or(0, |a| ByNumber.access(a).unwrap())
    };
    let (mut at, mut cost) = (path.nodes[0], 0);
    for &corner in &path.nodes[1..] {
        while at != corner {
            let left = |node: Node| {
                (
                    node.level.abs_diff(corner.level),
                    node.track.abs_diff(corner.track) + node.stop.abs_diff(corner.stop),
                )
            };
            let (step, next) = plain.steps(at).min_by_key(|&(_, next)| left(next)).unwrap();
            assert!(left(next) < left(at));
            (at, cost) = (next, cost + step);
        }
    }
    cost + end(request.sources, path.nodes[0], path.accesses[0])
        + end(request.targets, at, path.accesses[1])
}
