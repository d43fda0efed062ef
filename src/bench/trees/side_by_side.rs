//! Every method of `ripup tree` on the same nets.

use std::time::Instant;

use crate::bench::nets::{Tell, means, uniform};
use crate::studies::points::method::{TreeMethod, build, most_pins};
use crate::timing::trees::Problem;

const NETS: usize = 100;
/// With the command's defaults.
const METHODS: [Option<TreeMethod>; 11] = [
    Some(TreeMethod::Shortest),
    None,
    Some(TreeMethod::BoundedPath(1.2)),
    Some(TreeMethod::BoundedElmore(0.839)),
    Some(TreeMethod::Greedy),
    Some(TreeMethod::BranchAndBound),
    Some(TreeMethod::NonHanan),
    Some(TreeMethod::PrimDijkstra(0.4)),
    Some(TreeMethod::LengthLimited(0.0)),
    Some(TreeMethod::AntColony),
    Some(TreeMethod::Octilinear(1.03)),
];

pub fn compare(tell: Tell) {
    for pins in [8, 30] {
        let nets = Vec::from_iter(uniform(pins, 100.0).take(NETS));
        let shortest = Vec::from_iter(nets.iter().map(|net| measure(net, METHODS[0])));
        for method in METHODS.into_iter().filter(|&method| pins <= most_pins(method, false)) {
            let start = Instant::now();
            let [length, delay] = means(nets.iter().zip(&shortest).map(|(net, base)| {
                let own = measure(net, method);
                [own[0] / base[0], own[1] / base[1]]
            }));
            let name = method.map_or("Auto".into(), |method| format!("{method:?}"));
            let what = format!("{pins} pins: {name}/shortest length, delay; time");
            let each = start.elapsed() / NETS as u32;
            tell(&what, format!("{length:.3}, {delay:.3}; {each:.1?}"), "none");
        }
    }
}

/// The length and the greatest delay.
fn measure(net: &Problem, method: Option<TreeMethod>) -> [f64; 2] {
    // Without budgets, the command lets the ants seek least length.
    let budget = if method == Some(TreeMethod::AntColony) { f64::INFINITY } else { 0.0 };
    let asked = Problem { budgets: vec![budget; net.points.len()], ..net.clone() };
    let tree = build(&asked, &[], method, 0).expect("no pin is walled in").measured();
    [tree.length() as f64, net.lateness(&tree)]
}
