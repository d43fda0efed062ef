//! The core against plain recounts and brute force.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;
use std::ops::Range;

use fastrand::Rng;
use rustc_hash::FxBuildHasher;

use super::solution::Solution;
use super::{Amount, Budget, Direction, Edge, Graph, Layer, Net, Route, Tile, solve};
use crate::base::DisjointSets;

const BUDGET: Budget = Budget { phases: 6, patience: 10, bound: true };

/// Layers of alternating direction, or one that allows both, with random capacities.
fn graph(size: (u16, u16, usize), capacities: Range<u64>, seed: u64) -> Graph<'static> {
    let layer = |index: usize| Layer {
        steps: [0, 1].map(|axis| (size.2 == 1 || index % 2 == axis).then_some(5 + axis as u32)),
        via: 2,
    };
    let capacity = move |edge: Edge| {
        Rng::with_seed(FxBuildHasher.hash_one((edge, seed))).u64(capacities.clone()) as Amount
    };
    Graph::new(size.0, size.1, (0..size.2).map(layer).collect(), capacity)
}

fn net(graph: &Graph, pins: impl IntoIterator<Item = Tile>, demand: Amount) -> Net {
    let pins = pins.into_iter().map(|pin| (pin, pin.point())).collect();
    Net::new(pins, vec![demand; graph.layers.len()].into())
}

fn random_nets(graph: &Graph, count: usize, most_pins: usize, random: &mut Rng) -> Vec<Net> {
    let net = |_| {
        let (pins, demand) = (random.usize(1..=most_pins), 1 + random.u32(..5) / 4);
        let layers = graph.layers.len().min(2) as u8;
        let pin = |_| Tile {
            x: random.u16(..graph.columns),
            y: random.u16(..graph.rows),
            layer: random.u8(..layers),
        };
        net(graph, (0..pins).map(pin), demand)
    };
    (0..count).map(net).collect()
}

/// Whether `edges` are a tree that holds all pins and has no other leaves.
fn is_tree(edges: &[Edge], pins: &[Tile]) -> bool {
    let ends: Vec<_> = edges.iter().flat_map(|edge| [edge.from, edge.to()]).collect();
    let tiles = Vec::from_iter(BTreeSet::from_iter(ends.iter().chain(pins)));
    let index = |tile: Tile| tiles.binary_search(&&tile).unwrap();
    let mut sets = DisjointSets::new(tiles.len());
    tiles.len() == edges.len() + 1
        && edges.iter().all(|edge| sets.union(index(edge.from), index(edge.to())))
        && tiles
            .iter()
            .all(|&tile| pins.contains(tile) || ends.iter().filter(|&end| end == tile).count() > 1)
}

#[track_caller]
fn recount(graph: &Graph, nets: &[Net], solution: &Solution) {
    let (mut usage, mut cost) = (BTreeMap::new(), 0);
    for (net, route) in nets.iter().zip(&solution.routes) {
        assert!(is_tree(route.edges(), &net.pins), "{:?} by {route:?}", net.pins);
        route.steps().for_each(|step| *usage.entry(step).or_insert(0) += net.demand(step));
        cost += route.edges().iter().map(|&edge| graph.edge_cost(edge).unwrap()).sum::<u32>();
    }
    usage
        .iter_mut()
        .for_each(|(&step, used)| *used = used.saturating_sub(graph.resource(step).capacity));
    usage.retain(|_, overflow| *overflow > 0);
    assert_eq!(usage, solution.overflow.iter().copied().collect());
    assert_eq!(u64::from(cost), solution.cost);
}

/// The least cost of a routing without overflow, from all subsets of the edges.
fn optimum(graph: &Graph, nets: &[Net]) -> Option<u64> {
    let tiles = (0..graph.columns).flat_map(|x| (0..graph.rows).map(move |y| (x, y)));
    let tiles = tiles
        .flat_map(|(x, y)| (0..graph.layers.len() as u8).map(move |layer| Tile { x, y, layer }));
    let edges = tiles.flat_map(|from| Direction::UPRIGHT.map(|direction| Edge { from, direction }));
    let edges: Vec<_> = edges.filter(|&edge| graph.edge_cost(edge).is_some()).collect();
    let trees = |net: &Net| {
        let subset = |bits: u32| {
            (0..edges.len()).filter(|i| bits >> i & 1 != 0).map(|i| edges[i]).collect::<Vec<_>>()
        };
        let subsets = (0..1 << edges.len()).map(subset);
        subsets.filter(|edges| is_tree(edges, &net.pins)).map(Route::new).collect()
    };
    fn best(graph: &Graph, nets: &[Net], trees: &[Vec<Route>]) -> Option<u64> {
        let Some(net) = nets.first() else { return Some(0) };
        let with = |route: &Route| {
            graph.lay(net, route);
            let rest =
                if graph.overflows(route) { None } else { best(graph, &nets[1..], &trees[1..]) };
            graph.lift(net, route);
            Some(rest? + graph.cost(route.edges()))
        };
        trees[0].iter().filter_map(with).min()
    }
    best(graph, nets, &nets.iter().map(trees).collect::<Vec<_>>())
}

#[test]
fn bounds_and_proofs_agree_with_brute_force() {
    let (mut tight, mut proofs) = (0, 0);
    for seed in 0..60 {
        let size = [(3, 3, 1), (2, 2, 2), (4, 2, 1)][seed as usize % 3];
        let mut graph = graph(size, seed % 2..4, seed);
        let nets = random_nets(&graph, 3, 4, &mut Rng::with_seed(seed));
        let optimum = optimum(&graph, &nets);
        let solution = solve(&mut graph, &nets, BUDGET);
        recount(&graph, &nets, &solution);
        if let Some(optimum) = optimum {
            assert!(solution.lower_bound.unwrap() <= optimum, "seed {seed}");
            assert!(solution.shortage.is_none(), "seed {seed}");
        }
        tight += usize::from(solution.lower_bound == optimum);
        proofs += usize::from(solution.shortage.is_some());
    }
    assert!(tight >= 10 && proofs >= 5, "{tight} tight bounds and {proofs} proofs");
}

#[test]
fn the_bound_holds_for_routes_that_leave_its_window() {
    let mut fitting = 0;
    for seed in 0..100 {
        let mut graph = graph((9, 9, [1, 8][seed as usize % 2]), 0..4, seed);
        let nets = random_nets(&graph, 2, 3, &mut Rng::with_seed(seed));
        let solution = solve(&mut graph, &nets, BUDGET);
        if solution.overflow.is_empty() {
            assert!(solution.lower_bound.unwrap() <= solution.cost, "seed {seed}");
            fitting += 1;
        }
    }
    assert!(fitting > 50);
}

#[test]
fn crowded_nets_are_trees_and_the_same_on_any_number_of_threads() {
    for (layers, count) in [(1, 40), (6, 130)] {
        let run = |threads: usize| {
            let mut graph = graph((20, 17, layers), 0..9, 1);
            let nets = random_nets(&graph, count, 12, &mut Rng::with_seed(2));
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let solution = pool.install(|| solve(&mut graph, &nets, BUDGET));
            recount(&graph, &nets, &solution);
            (solution.routes, solution.lower_bound)
        };
        assert_eq!(run(1), run(3));
    }
}

#[test]
fn a_gap_in_a_wall_takes_as_many_nets_as_fit() {
    for (count, fits) in [(3, true), (4, false)] {
        let layers = vec![Layer { steps: [Some(1); 2], via: 1 }];
        let capacity = |edge: Edge| match (edge.direction, edge.from.x, edge.from.y) {
            (Direction::East, 5, 15) => 3,
            (Direction::East, 5, _) => 0,
            _ => 9,
        };
        let mut graph = Graph::new(12, 16, layers, capacity);
        let across = |y| net(&graph, [2, 9].map(|x| Tile { x, y, layer: 0 }), 1);
        let nets: Vec<_> = (0..count).map(across).collect();
        let solution = solve(&mut graph, &nets, BUDGET);
        assert_eq!(solution.overflow.is_empty(), fits);
        assert_eq!(solution.shortage.map(|s| (s.demand, s.capacity)), (!fits).then_some((4, 3)));
    }
}
