use fastrand::Rng;

use super::joint::{Joint, Survey};
use super::*;
use crate::base::DisjointSets;
use crate::steiner::{both_ways, median, spanning};

/// Nets of up to `most` pins. Some are so crowded that pins coincide, and some lack budgets.
fn problems(count: u64, most: usize) -> impl Iterator<Item = Problem> {
    (0..count).map(move |seed| {
        let mut random = Rng::with_seed(seed);
        let (pins, side) = (random.usize(2..=most), [3, 12, 1000, 100_000_000][seed as usize % 4]);
        let unit = 1.0 / f64::from(side);
        let budget = |random: &mut Rng| match random.u8(..4) {
            0 => f64::INFINITY,
            _ => random.f64() * 4.0 * pins as f64,
        };
        Problem {
            points: (0..pins)
                .map(|_| Point::new(random.i32(0..side), random.i32(0..side)))
                .collect(),
            loads: (0..pins).map(|_| random.f64() * [0.0, 0.05, 1.0][seed as usize % 3]).collect(),
            budgets: (0..pins).map(|_| budget(&mut random)).collect(),
            driver_resistance: [0.0, 0.1, 1.0][random.usize(..3)],
            resistance: unit,
            capacitance: unit,
        }
    })
}

fn close(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() < 1e-9
}

fn distance(problem: &Problem, sink: usize) -> f64 {
    problem.points[0].distance(problem.points[sink]).into()
}

#[track_caller]
fn assert_spans(tree: &Tree, pins: &[Point]) {
    assert_eq!(&tree.points[..pins.len()], pins);
    assert_eq!(tree.edges.len() + 1, tree.points.len(), "{pins:?}");
    let mut joined = DisjointSets::new(tree.points.len());
    assert!(tree.edges.iter().all(|&(a, b)| joined.union(a, b)), "a cycle on {pins:?}");
    let degree = |at| both_ways(&tree.edges).filter(|&(from, _)| from == at).count();
    assert!((pins.len()..tree.points.len()).all(|at| degree(at) > 2), "a stub on {pins:?}");
}

#[test]
fn every_method_gives_a_tree_on_all_pins() {
    for problem in problems(120, 16) {
        let methods = CANDIDATES.into_iter().chain([(Method::Shortest, usize::MAX)]);
        for (method, _) in methods.filter(|&(_, most)| problem.points.len() <= most) {
            assert_spans(&build(&problem, method), &problem.points);
        }
        assert_spans(&shortest_meeting_budget(&problem), &problem.points);
    }
}

#[test]
fn a_delay_is_each_capacitance_times_the_resistance_that_it_shares() {
    for problem in problems(100, 12) {
        let tree = build(&problem, Method::PrimDijkstra(0.3));
        let rooted = Rooted::from(&tree);
        let lumped = |at: usize| {
            let edges = both_ways(&tree.edges).filter(|&(from, _)| from == at);
            let wire: i64 = edges.map(|(from, to)| rooted.distance(from, to)).sum();
            problem.loads.get(at).unwrap_or(&0.0) + problem.capacitance * wire as f64 / 2.0
        };
        let shared = |a: usize, b: usize| {
            let common = rooted.lineage(a).filter(|&at| rooted.lineage(b).any(|other| other == at));
            let wire: i64 = common.map(|at| rooted.edge(at)).sum();
            problem.driver_resistance + problem.resistance * wire as f64
        };
        for (sink, delay) in problem.delays(&tree).into_iter().enumerate() {
            let plain = (0..tree.points.len()).map(|at| lumped(at) * shared(sink, at)).sum();
            assert!(close(delay, plain), "{problem:?}");
        }
    }
}

#[test]
fn a_survey_foretells_the_lateness_after_a_join() {
    for problem in problems(100, 12) {
        let tree = shortest(&problem.points);
        for top in 1..tree.points.len() {
            let mut cut = tree.clone();
            cut.parents[top] = top;
            let survey = Survey::new(&problem, &cut);
            for &vertex in &survey.joined {
                let [a, b, c] = [vertex, cut.parents[vertex], top].map(|at| cut.points[at]);
                let (joint, mut joined) = (Joint { vertex, at: median(a, b, c) }, cut.clone());
                joined.join(top, joint);
                assert!(close(survey.lateness(top, joint), joined.lateness(&problem)));
            }
        }
    }
}

#[test]
fn sliding_and_merging_lengthen_neither_the_tree_nor_any_path() {
    let mut gains = [0; 2];
    for Problem { points, .. } in problems(400, 40) {
        let (short, spanning) = (crate::steiner::tree(&points), prim_dijkstra::grow(&points, 0.5));
        let changes = [
            (Rooted::from(&short), shortest(&points)),
            (spanning.clone(), overlaps::merge(spanning)),
        ];
        for (gain, (before, after)) in gains.iter_mut().zip(changes) {
            assert!(after.length() <= before.length(), "{points:?}");
            for (old, new) in before.paths().into_iter().zip(after.paths()).take(points.len()) {
                assert!(new <= old, "{points:?}");
                *gain += old - new;
            }
        }
    }
    assert!(gains.iter().all(|&gain| gain > 0));
}

#[test]
fn the_bar_of_an_h_slides_to_the_driver() {
    let pins = [(0, 0), (0, 10), (30, 0), (30, 10)].map(|(x, y)| Point::new(x, y));
    let far_bar = Rooted { points: pins.to_vec(), parents: vec![0, 0, 3, 1] };
    let slid = sliding::slide(far_bar, 4);
    assert_eq!((slid.length(), slid.paths()), (50, vec![0, 10, 30, 40]));
}

#[test]
fn prim_dijkstra_spans_its_two_extremes_and_exchanges_only_improve() {
    let mut saved = 0;
    for Problem { points, .. } in problems(200, 40) {
        let least = Tree { edges: spanning::of_few(&points), points: points.clone() }.length();
        assert_eq!(prim_dijkstra::grow(&points, 0.0).length(), least);
        let distances: Vec<i64> =
            points.iter().map(|&pin| points[0].distance(pin).into()).collect();
        assert_eq!(prim_dijkstra::grow(&points, 1.0).paths(), distances);
        let before = prim_dijkstra::grow(&points, 0.5);
        let after = prim_dijkstra::improve(before.clone(), 0.5);
        let cost = |tree: &Rooted| tree.length() + tree.paths().iter().sum::<i64>();
        assert!(cost(&after) <= cost(&before));
        saved += cost(&before) - cost(&after);
    }
    assert!(saved > 0);
}

#[test]
fn neighbours_include_every_pair_with_an_empty_box() {
    for Problem { points, .. } in problems(200, 20) {
        let links = exchange::neighbours(&points);
        for (a, b) in (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let inside = points.iter().filter(|&&pin| median(points[a], points[b], pin) == pin);
            assert!(inside.count() > 2 || both_ways(&links).any(|link| link == (a, b)));
        }
    }
}

#[test]
fn no_bounded_path_exceeds_its_bound() {
    for problem in problems(300, 40) {
        for stretch in [1.0, 1.1, 1.5, 3.0] {
            let paths = problem.path_lengths(&build(&problem, Method::BoundedPath(stretch)));
            for (sink, path) in paths.into_iter().enumerate() {
                assert!(path as f64 <= stretch * distance(&problem, sink), "{problem:?}");
            }
        }
    }
}

#[test]
fn the_bounded_elmore_guarantees_hold() {
    for problem in problems(300, 40) {
        let loads: f64 = problem.loads.iter().sum();
        let capacitance = |tree: &Tree| loads + problem.capacitance * tree.length() as f64;
        let least = capacitance(&build(&problem, Method::Shortest));
        for e in [0.1, 0.839, 2.0, 25.0_f64] {
            let tree = build(&problem, Method::BoundedElmore(e));
            assert!(capacitance(&tree) <= (1.0 + 2.0 / e) * least + 1e-9, "{problem:?}");
            let factor = (1.0 + e).powi(2).max(1.0 + 2.0 * e + 0.75 * e * e + e.powi(3) / 16.0);
            let (paths, delays) = (problem.path_lengths(&tree), problem.delays(&tree));
            for sink in 1..paths.len() {
                let distance = distance(&problem, sink);
                assert!(paths[sink] as f64 <= (1.0 + e) * distance, "{problem:?}");
                let alone = problem.wire_delay(distance, problem.loads[sink]);
                assert!(delays[sink] - delays[0] <= factor * alone + 1e-9, "{problem:?}");
            }
        }
    }
}

#[test]
fn branch_and_bound_equals_brute_force() {
    for problem in problems(150, 6) {
        let pins = problem.points.len();
        let all = (0..pins.pow(pins as u32 - 1)).map(|code| {
            let parents = (0..pins).map(|pin| code * pins / pins.pow(pin as u32) % pins).collect();
            Rooted { points: problem.points.clone(), parents }
        });
        let trees =
            all.filter(|tree| (0..pins).all(|at| tree.lineage(at).take(pins).any(|a| a == 0)));
        let least = trees.map(|tree| tree.lateness(&problem)).fold(f64::INFINITY, f64::min);
        assert!(close(problem.lateness(&build(&problem, Method::BranchAndBound)), least));
    }
}

/// The sinks' delays are 99 - x² and 98.5 + 1.5x - x² if the tree forks at 1000x.
#[test]
fn the_best_fork_may_lie_off_the_hanan_grid() {
    for (budget, fork) in [(0.0, 333), (98.95, 414), (99.1, 1000)] {
        let problem = Problem {
            points: vec![Point::new(0, 0), Point::new(3000, 0), Point::new(1000, 4000)],
            loads: vec![0.0, 4.5, 1.0],
            budgets: vec![budget; 3],
            driver_resistance: 6.0,
            resistance: 1e-3,
            capacitance: 1e-3,
        };
        assert_eq!(
            build(&problem, Method::NonHanan).points[3..],
            [Point::new(fork, 0)],
            "{budget}"
        );
    }
}

#[test]
fn no_candidate_beats_the_chosen_tree() {
    let mut rescued = 0;
    for problem in problems(150, 14) {
        let rate = |tree: Tree| (problem.lateness(&tree).max(0.0), tree.length());
        let chosen = rate(shortest_meeting_budget(&problem));
        let shortest = rate(build(&problem, Method::Shortest));
        if shortest.0 == 0.0 {
            assert_eq!(chosen, shortest);
            continue;
        }
        rescued += usize::from(chosen.0 == 0.0);
        for (method, _) in CANDIDATES.into_iter().filter(|c| problem.points.len() <= c.1) {
            let other = rate(build(&problem, method));
            assert!(chosen.0 <= other.0 + 1e-9, "{method:?} on {problem:?}");
            assert!(other.0 > 0.0 || chosen.1 <= other.1, "{method:?} on {problem:?}");
        }
    }
    assert!(rescued > 0);
}
