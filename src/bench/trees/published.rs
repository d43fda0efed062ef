//! Each method for the nets of a design, on seeded nets, beside its published figure.

use std::hint::black_box;
use std::time::Instant;

use crate::bench::nets::{Tell, means, uniform};
use crate::geom::Point;
use crate::steiner;
use crate::steiner::Tree;
use crate::timing::trees::{
    Method, Problem, build, non_hanan, prim_dijkstra, shortest_meeting_budget,
};

const NETS: usize = 500;

pub fn compare(tell: Tell) {
    greedy_trees(tell);
    sliding(tell);
    bounded_elmore(tell);
    off_the_grid(tell);
    trade_offs(tell);
    choosing(tell);
}

fn nets(pins: usize, driver_resistance: f64) -> impl Iterator<Item = Problem> {
    uniform(pins, driver_resistance).take(NETS)
}

/// The greatest delay and the length of one tree, over those of another.
fn ratios(net: &Problem, tree: &Tree, base: &Tree) -> [f64; 2] {
    [net.lateness(tree) / net.lateness(base), tree.length() as f64 / base.length() as f64]
}

fn spanning(net: &Problem) -> Tree {
    prim_dijkstra::grow(&net.points, 0.0).into_tree(net.points.len())
}

fn greedy_trees(tell: Tell) {
    let published = [
        (4, 100.0, "1.003, 1.165, 1.103"),
        (5, 100.0, "1.010, 1.240, 1.147"),
        (7, 100.0, "1.023, 1.381, 1.201"),
        (7, 10.0, "1.011, 2.237, 1.466"),
        (7, 1000.0, "1.005, 1.025, 1.012"),
    ];
    for (pins, driver, figures) in published {
        let [greedy, plain, length] = means(nets(pins, driver).map(|net| {
            let (greedy, plain) = (build(&net, Method::Greedy), spanning(&net));
            let best = build(&net, Method::BranchAndBound);
            let delay = |tree| ratios(&net, tree, &best)[0];
            [delay(&greedy), delay(&plain), ratios(&net, &greedy, &plain)[1]]
        }));
        let what =
            format!("{pins} pins, {driver} Ω: greedy/best, MST/best delay; greedy/MST length");
        tell(&what, format!("{greedy:.4}, {plain:.3}, {length:.3}"), figures);
    }
    let [delay, length] = means(
        nets(17, 100.0).map(|net| ratios(&net, &build(&net, Method::Greedy), &spanning(&net))),
    );
    tell("17 pins: greedy/MST delay, length", format!("{delay:.3}, {length:.3}"), "0.646, 1.249");
}

fn sliding(tell: Tell) {
    for (pins, figure) in [(5, "99.94%"), (7, "99.27%"), (9, "98.08%")] {
        let [before, after] = means(nets(pins, 100.0).map(|net| {
            let best = least_length_and_paths(&net.points);
            [steiner::tree(&net.points), build(&net, Method::Shortest)].map(|tree| {
                let paths = net.path_lengths(&tree).iter().sum();
                if (tree.length(), paths) == best { 100.0 } else { 0.0 }
            })
        }));
        let what = format!("{pins} pins: shortest trees with the least sum of paths");
        tell(&what, format!("{after:.1}% ({before:.1}% unslid)"), figure);
    }
}

/// Dreyfus and Wagner's recursion on the Hanan grid, where an edge also costs its sinks' paths.
fn least_length_and_paths(pins: &[Point]) -> (i64, i64) {
    const LENGTH: i64 = 1 << 32;
    let grid: Vec<_> =
        pins.iter().flat_map(|a| pins.iter().map(|b| Point::new(a.x, b.y))).collect();
    let mut best: Vec<Vec<i64>> = vec![Vec::new()];
    for set in 1_usize..1 << (pins.len() - 1) {
        let weight = LENGTH + i64::from(set.count_ones());
        let cost = |a: Point, b: Point| weight * i64::from(a.distance(b));
        let parts: Vec<_> =
            (1..set).filter(|&part| part & set == part && part < set ^ part).collect();
        let fork = |(at, &point): (usize, &Point)| {
            let splits = parts.iter().map(|&part| best[part][at] + best[set ^ part][at]);
            (point, splits.min().unwrap_or(cost(point, pins[1 + set.ilog2() as usize])))
        };
        let forks: Vec<_> = grid.iter().enumerate().map(fork).collect();
        let stemmed = |&top| forks.iter().map(|&(fork, below)| cost(top, fork) + below).min();
        best.push(grid.iter().filter_map(stemmed).collect());
    }
    let least = best[best.len() - 1][0];
    (least / LENGTH, least % LENGTH)
}

fn bounded_elmore(tell: Tell) {
    let mut worst: f64 = 0.0;
    for net in [0.0, 10.0, 100.0].into_iter().flat_map(|driver| nets(9, driver)) {
        let driven = net.delays(&steiner::tree(&net.points))[0];
        let delays = net.delays(&build(&net, Method::BoundedElmore(0.839)));
        for (sink, delay) in delays.into_iter().enumerate().skip(1) {
            let distance = net.points[0].distance(net.points[sink]).into();
            worst = worst.max(delay / (driven + net.wire_delay(distance, net.loads[sink])));
        }
    }
    tell("9 pins: worst bounded-Elmore delay/lower bound", format!("{worst:.2}"), "at most 3.39");
}

/// The paper's budgets were picked by hand. These are a tenth above the first tree's delay.
fn off_the_grid(tell: Tell) {
    for (driver, figure) in [(100.0, "14.9% on chips"), (10.0, "15.6% on modules")] {
        let [saving] = means(nets(5, driver).map(|mut net| {
            let first = non_hanan::grow(&net);
            net.budgets = vec![1.1 * first.lateness(&net); 5];
            [100.0 - 100.0 * build(&net, Method::NonHanan).length() as f64 / first.length() as f64]
        }));
        let what = format!("5 pins, {driver} Ω: wire saved by rejoining off the grid");
        tell(&what, format!("{saving:.1}%"), figure);
    }
}

/// As in the paper, each method has the parameter that gives the least delay over all nets.
fn trade_offs(tell: Tell) {
    let sweeps = [
        ("Prim-Dijkstra", [0.2, 0.4, 0.6, 0.8, 1.0].map(Method::PrimDijkstra), "2.18%, 7.21%"),
        ("bounded path", [1.05, 1.1, 1.2, 1.5, 2.0].map(Method::BoundedPath), "2.59%, 4.62%"),
        ("bounded Elmore", [0.5, 1.0, 2.0, 4.0, 8.0].map(Method::BoundedElmore), "9.39%, 138%"),
    ];
    for (name, methods, figures) in sweeps {
        let against_shortest = |method| {
            means(
                nets(17, 100.0)
                    .map(|net| ratios(&net, &build(&net, method), &steiner::tree(&net.points))),
            )
        };
        let lower = |a: [f64; 2], b: [f64; 2]| if a[0] <= b[0] { a } else { b };
        let [delay, length] = methods.map(against_shortest).into_iter().fold([f64::MAX; 2], lower);
        let measured = format!("{:.1}%, {:.1}%", 100.0 * (1.0 - delay), 100.0 * (length - 1.0));
        tell(&format!("17 pins: {name}, delay saved and wire added"), measured, figures);
    }
    let [delay, length] = means(nets(17, 100.0).map(|net| {
        let grown = prim_dijkstra::grow(&net.points, 0.2);
        ratios(
            &net,
            &prim_dijkstra::improve(grown.clone(), 0.2).into_tree(17),
            &grown.into_tree(17),
        )
    }));
    let what = "17 pins: Prim-Dijkstra at 0.2, exchanged/grown delay, length";
    tell(what, format!("{delay:.3}, {length:.3}"), "none");
}

/// No budget can be met, so every candidate is tried.
fn choosing(tell: Tell) {
    for pins in [5, 12, 20, 100, 300] {
        let (nets, start): (Vec<_>, _) = (nets(pins, 100.0).take(50).collect(), Instant::now());
        nets.iter().for_each(|net| drop(black_box(shortest_meeting_budget(net))));
        let each = start.elapsed() / nets.len() as u32;
        tell(&format!("{pins} pins: time to choose a tree"), format!("{each:.2?}"), "none");
    }
}
