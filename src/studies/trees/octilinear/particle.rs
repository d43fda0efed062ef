//! A particle of the swarm: a spanning tree on the pins, and the moves that change it.

use std::rc::Rc;

use fastrand::Rng;

use super::plane::distance;
use super::shapes::{MOST_CHILDREN, Shapes};
use crate::base::DisjointSets;
use crate::geom::Point;
use crate::steiner::Tree;
use crate::timing::trees::Rooted;

/// A mutation joins a pin to one of this many nearest.
const NEAR_PINS: usize = 8;

pub struct Particle {
    pub tree: Rooted,
    pub shapes: Shapes,
}

/// For each pin, the nearest others.
pub fn neighbours(pins: &[Point]) -> Vec<Vec<usize>> {
    let near = |pin: usize| {
        let mut others = Vec::from_iter((0..pins.len()).filter(|&other| other != pin));
        others.sort_by_key(|&other| distance(pins[pin], pins[other]).to_bits());
        others.truncate(NEAR_PINS);
        others
    };
    (0..pins.len()).map(near).collect()
}

impl Particle {
    fn new(tree: Rooted) -> Option<Rc<Particle>> {
        Some(Rc::new(Particle { shapes: Shapes::new(&tree)?, tree }))
    }

    /// Prim's tree for `alpha` 0, and nearly Dijkstra's for 1.
    pub fn grown(pins: &[Point], alpha: f64) -> Rc<Particle> {
        let (mut tree, mut children) = (Rooted::unjoined(pins), vec![0; pins.len()]);
        let mut joined = vec![(0, 0.0)];
        let best = |pin: usize, parents: &[(usize, f64)], children: &[usize]| {
            let open = parents.iter().filter(|it| children[it.0] < MOST_CHILDREN);
            let offers = open.map(|&(parent, path)| {
                let edge = distance(pins[pin], pins[parent]);
                ((alpha * path + edge).to_bits(), pin, parent, (path + edge).to_bits())
            });
            offers.min()
        };
        let mut offers =
            Vec::from_iter((1..pins.len()).flat_map(|pin| best(pin, &joined, &children)));
        while let Some(&(_, pin, parent, path)) = offers.iter().min() {
            (tree.parents[pin], children[parent]) = (parent, children[parent] + 1);
            joined.push((pin, f64::from_bits(path)));
            offers.retain(|offer| offer.1 != pin);
            for offer in &mut offers {
                let is_open = children[offer.2] < MOST_CHILDREN;
                let parents = if is_open { &joined[joined.len() - 1..] } else { &joined };
                let all =
                    best(offer.1, parents, &children).into_iter().chain(is_open.then_some(*offer));
                *offer = all.min().unwrap_or(*offer);
            }
        }
        Particle::new(tree).expect("no pin was given too many children")
    }

    /// Joins a pin to one near it, and takes out another edge of the loop that this closes.
    pub fn mutated(&self, neighbours: &[Vec<usize>], random: &mut Rng) -> Option<Rc<Particle>> {
        let pin = random.usize(..neighbours.len());
        let other = *random.choice(&neighbours[pin])?;
        let [mut own, mut others] = [pin, other].map(|end| Vec::from_iter(self.tree.lineage(end)));
        while !own.is_empty() && own.last() == others.last() {
            (_, _) = (own.pop(), others.pop());
        }
        let (mut tree, cut) = (self.tree.clone(), random.usize(..own.len() + others.len()));
        match own.get(cut) {
            Some(&top) => tree.rehang(top, pin, other),
            None => tree.rehang(others[cut - own.len()], other, pin),
        }
        Particle::new(tree)
    }

    /// Keeps the edges that both trees have, and adds others of either at random. None if they are alike.
    pub fn crossed(&self, other: &Particle, random: &mut Rng) -> Option<Rc<Particle>> {
        let edges =
            |tree: &Rooted| Vec::from_iter(tree.parents.iter().copied().enumerate().skip(1));
        let has =
            |tree: &Rooted, (a, b): (usize, usize)| tree.parents[a] == b || tree.parents[b] == a;
        let (mut common, mut rest): (Vec<_>, Vec<_>) =
            edges(&self.tree).into_iter().partition(|&edge| has(&other.tree, edge));
        if rest.is_empty() {
            return None;
        }
        rest.extend(edges(&other.tree).into_iter().filter(|&edge| !has(&self.tree, edge)));
        random.shuffle(&mut rest);
        let mut joined = DisjointSets::new(self.tree.points.len());
        common.append(&mut rest);
        common.retain(|&(a, b)| joined.union(a, b));
        Particle::new(Rooted::from(&Tree { points: self.tree.points.clone(), edges: common }))
    }

    /// Whether it is nowhere worse in length and radius.
    pub fn matches(&self, other: &Particle) -> bool {
        self.shapes.length <= other.shapes.length && self.shapes.radius <= other.shapes.radius
    }
}
