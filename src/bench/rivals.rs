//! The tree methods that search, each against its published rivals.

use fastrand::Rng;

use super::lattice::{Lattice, scene};
use super::nets::{among_obstacles, means, uniform};
use crate::base::{par_flat_map, par_map};
use crate::reach::trees::{Field, Flood, Forest, length_limited, spanning};
use crate::steiner::{self, Tree};
use crate::studies::trees::ants::{self, Habits};
use crate::studies::trees::octilinear::Front;
use crate::timing::trees::Problem;

/// A budget is this many times a delay that is known to be possible.
const SLACK: f64 = 1.03;
const PLAIN: Habits = Habits { synergy: 0.0, has_feedback: false };

/// For small nets: the length of the first tree and of the improved one, over the optimum.
pub fn length_limited_ratios(nets: u64) -> Vec<[f64; 2]> {
    par_map(Vec::from_iter(0..nets), |seed| {
        let mut random = Rng::with_seed(seed);
        let (pins, obstacles) = scene(&mut random, 3 + seed as usize % 4, 3, 14);
        let (lattice, reach) = (Lattice::new(&pins, &obstacles), random.i64(0..8));
        let (field, least) = (Field::new(&pins, &obstacles, reach), lattice.least_length(reach));
        [spanning::forest(&field).tree(), length_limited(&field).unwrap()].map(|tree| {
            assert!(lattice.longest_piece(&tree) <= reach);
            tree.length().max(1) as f64 / least.max(1) as f64
        })
    })
}

/// The mean length of the ants' trees over that of ants with no synergy, and over Prim's.
pub fn ants_for_length(nets: usize) -> [f64; 2] {
    means(par_map(among_obstacles(nets), |(net, obstacles)| {
        let field = Field::new(&net.points, &obstacles, 0);
        let [own, plain] = [Habits::FULL, PLAIN].map(|it| colony(&net, &field, it).length());
        [plain, prim(&field)].map(|other| own as f64 / other as f64)
    }))
}

/// The mean length with feedback over that with accept-or-abandon, where both are in time, and the
/// share of the nets on which each is. Every third sink must be nearly as early as in the plain ants' tree,
/// so the budgets can be met.
pub fn ants_in_time(nets: usize) -> [f64; 3] {
    let outcomes = par_map(among_obstacles(nets), |(mut net, obstacles)| {
        let field = Field::new(&net.points, &obstacles, 0);
        let delays = net.delays(&colony(&net, &field, PLAIN));
        net.budgets
            .iter_mut()
            .zip(delays)
            .step_by(3)
            .for_each(|(budget, delay)| *budget = SLACK * delay);
        [Habits::FULL, Habits { has_feedback: false, ..Habits::FULL }].map(|habits| {
            let tree = colony(&net, &field, habits);
            (net.lateness(&tree) <= 0.0).then(|| tree.length() as f64)
        })
    });
    let [length] = means(par_flat_map(&outcomes, |[own, other]| Some([(*own)? / (*other)?])));
    let [own, others] = means(outcomes.iter().map(|both| both.map(|it| f64::from(it.is_some()))));
    [length, own, others]
}

fn colony(net: &Problem, field: &Field, habits: Habits) -> Tree {
    ants::tree(net, field, habits, 0).expect("obstacles that lie apart wall no pin in")
}

/// The length of the tree that grows from the driver, each time by the shortest way to a sink.
fn prim(field: &Field) -> i64 {
    let mut forest = Forest::new(field);
    while let Some(path) = Flood::new(&forest, &forest.part(field.pins[0])).link(i64::MAX) {
        forest.toggle(&path);
    }
    forest.length
}

/// As shares: the wire that the shortest octilinear tree saves of the rectilinear one's, and the
/// delay that the one chosen for delay saves of that, and the wire that it adds.
pub fn octilinear_gains(pins: usize, nets: usize) -> [f64; 3] {
    means(par_map(Vec::from_iter(uniform(pins, 100.0).take(nets)), |net| {
        let front = Front::new(&net, 0);
        let (shortest, chosen) = (&front.trees[0], &front.trees[front.pick(1.03)]);
        [
            1.0 - shortest.length as f64 / steiner::tree(&net.points).length() as f64,
            1.0 - chosen.delay / shortest.delay,
            chosen.length as f64 / shortest.length as f64 - 1.0,
        ]
    }))
}
