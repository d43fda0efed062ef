//! Seeded nets for trees, and means over them.

use fastrand::Rng;

use super::lattice::scene;
use crate::geom::{Point, Rect};
use crate::timing::trees::Problem;

/// In microns.
const SIDE: i32 = 10_000;

/// In the 0.8 µm process of Boese et al. Units are µm, Ω and fF.
pub fn problem(points: Vec<Point>, driver_resistance: f64) -> Problem {
    Problem {
        loads: (0..points.len()).map(|pin| if pin == 0 { 0.0 } else { 15.3 }).collect(),
        // With no time allowed, the lateness is the greatest delay.
        budgets: vec![0.0; points.len()],
        points,
        driver_resistance,
        resistance: 0.03,
        capacitance: 0.352,
    }
}

/// Uniform pins on a square, without end.
pub fn uniform(pins: usize, driver_resistance: f64) -> impl Iterator<Item = Problem> {
    let mut random = Rng::with_seed(pins as u64);
    std::iter::repeat_with(move || {
        let points = (0..pins).map(|_| Point::new(random.i32(0..SIDE), random.i32(0..SIDE)));
        problem(points.collect(), driver_resistance)
    })
}

/// Nets of 6 to 20 pins in turn, each among five obstacles. They have no budgets.
pub fn among_obstacles(count: usize) -> Vec<(Problem, Vec<Rect>)> {
    let mut random = Rng::with_seed(7);
    let net = |pins: usize| {
        let (points, obstacles) = scene(&mut random, pins, 5, SIDE);
        (Problem { budgets: vec![f64::INFINITY; pins], ..problem(points, 100.0) }, obstacles)
    };
    (6..=20).cycle().take(count).map(net).collect()
}

pub fn means<const N: usize>(rows: impl IntoIterator<Item = [f64; N]>) -> [f64; N] {
    let rows: Vec<_> = rows.into_iter().collect();
    std::array::from_fn(|at| rows.iter().map(|row| row[at]).sum::<f64>() / rows.len() as f64)
}

/// Is told of a figure: what it is, what was measured and what was published.
#[cfg(feature = "bench")]
pub type Tell<'a> = &'a mut dyn FnMut(&str, String, &str);
