//! The multi-objective particle swarm, for length against radius.

use std::rc::Rc;

use fastrand::Rng;

use super::particle::{Particle, neighbours};
use crate::geom::Point;

const PARTICLES: usize = 200;
/// There is a round for each pin, and this many more.
const ROUNDS: usize = 40;
/// The chances, in the first round and the last, of a mutation and of a crossing with the
/// particle's own best and with a leader.
const CHANCES: [(f64, f64); 3] = [(0.95, 0.4), (0.82, 0.5), (0.4, 0.83)];
/// The front keeps the shortest tree for each band of radii that is this share of the least radius wide.
const EPSILON: f64 = 0.01;
/// Two particles crowd each other within this share of their length.
const NICHE: f64 = 0.005;

/// The best trees that the swarm has met, from the shortest to that of least radius.
pub fn front(pins: &[Point], seed: u64) -> Vec<Rc<Particle>> {
    let (mut random, near) = (Rng::with_seed(seed), neighbours(pins));
    let alpha = |number: usize| (number as f64 / PARTICLES as f64).powi(2);
    let mut swarm = Vec::from_iter((0..PARTICLES).map(|it| Particle::grown(pins, alpha(it))));
    let (mut bests, mut front) = (swarm.clone(), Vec::new());
    let band = EPSILON * swarm[PARTICLES - 1].shapes.radius.max(1.0);
    swarm.iter().for_each(|particle| admit(&mut front, particle, band));
    let rounds = ROUNDS + pins.len();
    for round in 0..rounds {
        let progress = round as f64 / (rounds - 1) as f64;
        let chances = CHANCES.map(|(first, last)| first + (last - first) * progress);
        for (particle, best) in swarm.iter_mut().zip(&mut bests) {
            let leader = Rc::clone(&front[random.usize(..front.len())]);
            for (kind, chance) in chances.into_iter().enumerate() {
                let moved = (random.f64() < chance).then(|| match kind {
                    0 => particle.mutated(&near, &mut random),
                    1 => particle.crossed(best, &mut random),
                    _ => particle.crossed(&leader, &mut random),
                });
                if let Some(moved) = moved.flatten() {
                    admit(&mut front, &moved, band);
                    *particle = moved;
                }
            }
        }
        for (particle, best) in swarm.iter().zip(&mut bests) {
            if fitness(particle, &swarm) <= fitness(best, &swarm) {
                *best = Rc::clone(particle);
            }
        }
    }
    front.sort_by(|a, b| a.shapes.length.total_cmp(&b.shapes.length));
    front
}

/// Lower is better: it grows with the particles that beat this one, and with those that crowd it.
fn fitness(particle: &Particle, swarm: &[Rc<Particle>]) -> usize {
    let own = &particle.shapes;
    let better = swarm.iter().filter(|other| other.matches(particle) && !particle.matches(other));
    let near = swarm.iter().map(|other| &other.shapes).filter(|other| {
        (other.length - own.length).abs() + (other.radius - own.radius).abs() <= NICHE * own.length
    });
    (1 + better.count()).pow(2) * (1 + near.count())
}

/// Adds a particle to the front unless one there is as good, and drops those that it beats.
fn admit(front: &mut Vec<Rc<Particle>>, particle: &Rc<Particle>, band: f64) {
    let beats = |a: &Particle, b: &Particle| {
        let [own, other] = [a, b].map(|it| (it.shapes.radius / band).floor());
        own <= other && (a.shapes.length, a.shapes.radius) <= (b.shapes.length, b.shapes.radius)
    };
    if !front.iter().any(|other| beats(other, particle)) {
        front.retain(|other| !beats(particle, other));
        front.push(Rc::clone(particle));
    }
}
