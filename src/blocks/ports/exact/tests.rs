use super::*;
use crate::base::DisjointSets;

const NONE: u64 = u64::MAX / 64;

struct Random {
    edges: Vec<([Vertex; 2], u64)>,
    /// By vertex: a bit for each set of pins that it admits.
    admitted: Vec<u64>,
    pins: Vec<Pin>,
}

impl Terrain for Random {
    fn vertices(&self) -> usize {
        self.admitted.len()
    }

    fn neighbours(&self, vertex: Vertex, mut visit: impl FnMut(Vertex, u64)) {
        let own = self.edges.iter().filter(|(ends, _)| ends.contains(&vertex));
        own.for_each(|&([a, b], cost)| visit(a + b - vertex, cost));
    }

    fn admits(&self, vertex: Vertex, pins: Pins) -> bool {
        self.admitted[vertex] >> pins & 1 != 0
    }
}

impl Random {
    fn new(random: &mut fastrand::Rng, most_pins: usize, is_restricted: bool) -> Random {
        let count = random.usize(2..7);
        let pairs = (0..count).flat_map(|a| (0..a).map(move |b| [a, b]));
        let edges = pairs.map(|ends| (ends, random.u64(..14))).filter(|&(_, cost)| cost < 9);
        let edges = edges.take(11).collect();
        let mut sets = || if is_restricted { random.u64(..) | random.u64(..) } else { u64::MAX };
        let admitted = (0..count).map(|_| sets()).collect();
        let pins = (0..random.usize(1..=most_pins)).map(|_| {
            let first = random.usize(..count);
            (first..first + random.usize(1..3)).map(|it| (it % count, random.u64(..3))).collect()
        });
        Random { edges, admitted, pins: pins.collect() }
    }

    /// Tries every set of edges, and every component of it.
    fn by_all_subgraphs(&self) -> u64 {
        let cost = |chosen: u32| {
            let (mut sets, mut cost) = (DisjointSets::new(self.vertices()), 0);
            for (_, &([a, b], more)) in
                self.edges.iter().enumerate().filter(|it| chosen >> it.0 & 1 != 0)
            {
                sets.union(a, b);
                cost += more;
            }
            let homes = Vec::from_iter((0..self.vertices()).map(|it| sets.find(it)));
            let meet =
                |home, pin: &Pin| pin.iter().filter(|it| homes[it.0] == home).map(|it| it.1).min();
            let all = |&home: &usize| {
                self.pins.iter().map(|pin| meet(home, pin).unwrap_or(NONE)).sum::<u64>()
            };
            cost + homes.iter().map(all).min().unwrap()
        };
        (0..1 << self.edges.len()).map(cost).min().unwrap()
    }

    /// Tries every simple path from `vertex`, and at its end every way to divide the pins.
    fn by_all_topologies(&self, vertex: Vertex, pins: Pins, visited: u32) -> u64 {
        if visited >> vertex & 1 != 0 || !self.admits(vertex, pins) {
            return NONE;
        }
        let own = self.pins[pins.trailing_zeros() as usize].iter();
        let mut best = own
            .filter(|it| pins.is_power_of_two() && it.0 == vertex)
            .map(|it| it.1)
            .fold(NONE, u64::min);
        for some in (1..pins).filter(|some| some & !pins == 0 && *some < pins ^ some) {
            best = best.min(
                [some, pins ^ some].map(|it| self.by_all_topologies(vertex, it, 0)).iter().sum(),
            );
        }
        self.neighbours(vertex, |next, cost| {
            best = best.min(cost + self.by_all_topologies(next, pins, visited | 1 << vertex));
        });
        best
    }

    /// The cost of the search's tree, counted from its edges, which must join its ends.
    fn searched(&self) -> u64 {
        let Some(tree) = cheapest_tree(self, &self.pins) else { return NONE };
        let (mut sets, mut cost) = (DisjointSets::new(self.vertices()), 0);
        for &[a, b] in &tree.edges {
            sets.union(a, b);
            cost += self.edges.iter().find(|it| it.0 == [a.max(b), a.min(b)]).unwrap().1;
        }
        for (pin, &end) in self.pins.iter().zip(&tree.ends) {
            assert_eq!(sets.find(end), sets.find(tree.ends[0]));
            cost += pin.iter().find(|it| it.0 == end).unwrap().1;
        }

        cost
    }
}

#[test]
fn without_restrictions_the_tree_is_the_cheapest_of_all_subgraphs() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let case = Random::new(&mut random, 5, false);
        assert_eq!(case.searched(), case.by_all_subgraphs().min(NONE));
    }
}

#[test]
fn with_restrictions_the_tree_is_the_cheapest_of_all_topologies() {
    let (mut random, mut dearer, mut impossible) = (fastrand::Rng::with_seed(2), 0, 0);
    for _ in 0..500 {
        let case = Random::new(&mut random, 4, true);
        let all = (1 << case.pins.len()) - 1;
        let best =
            (0..case.vertices()).map(|root| case.by_all_topologies(root, all, 0)).min().unwrap();
        assert_eq!(case.searched(), best);
        dearer += usize::from(best < NONE && best > case.by_all_subgraphs());
        impossible += usize::from(best == NONE);
    }
    assert!(dearer > 50 && impossible > 20, "the restrictions seldom bind: {dearer}, {impossible}");
}
