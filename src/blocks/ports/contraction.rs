//! The nets that one pin has in all copies, as one net on one graph.
//!
//! The copies of a site become one vertex, and the block's inside is there once, at a cost for each
//! copy. Each net keeps to a sheet of its own, so it cannot enter one copy and leave by another.
//! Nets join only at a site, and only whole, so the cheapest tree has one port: the best for all.

use std::ops::Range;

use super::exact::{Pin, Pins, Terrain, Vertex, cheapest_tree};
use super::sheet::{Sheet, Target};
use super::tuning::{EXACT_PINS, NEAR_PINS};
use super::venue::Venue;
use crate::global::{Route, Tile};

/// One of the nets.
pub struct Branch<'a> {
    pub venue: &'a Venue<'a>,
    /// By site: the tile from which it is entered.
    pub doors: &'a [Tile],
    /// How many copies have this wiring.
    pub weight: u64,
    /// Its other pins, the nearest to the block first. There is at least one.
    pub targets: &'a [Target],
}

pub struct Choice {
    pub site: usize,
    /// By branch.
    pub routes: Vec<Route>,
}

/// The sites are its first vertices, and the port is its first pin.
struct Contraction<'a> {
    sites: usize,
    members: Vec<Member<'a>>,
    /// The sets of pins that a site admits: each net's, and the port with all nets up to one.
    at_sites: Vec<Pins>,
}

struct Member<'a> {
    sheet: Sheet<'a>,
    vertices: Range<Vertex>,
    pins: Pins,
    weight: u64,
    /// By site: the vertex of its door.
    doors: Vec<Vertex>,
    /// The same pairs, by rising door.
    sites: Vec<(Vertex, usize)>,
}

/// `prices` has one for each site, unless it is full. There are fewer branches than bits in [`Pins`].
pub fn best_site(prices: &[Option<u64>], branches: &[Branch]) -> Option<Choice> {
    let port = prices.iter().enumerate().filter_map(|(site, price)| Some((site, (*price)?)));
    let mut graph = Contraction { sites: prices.len(), members: Vec::new(), at_sites: vec![1] };
    let mut pins = vec![port.collect()];
    let most = EXACT_PINS.min((Pins::BITS as usize - 2) / branches.len().max(1));
    branches.iter().for_each(|branch| graph.add(branch, most, &mut pins));
    let tree = cheapest_tree(&graph, &pins)?;
    let route = |Member { sheet, vertices, .. }: &Member| {
        let own = tree.edges.iter().filter(|ends| ends.iter().all(|end| vertices.contains(end)));
        Route::new(own.flat_map(|ends| sheet.steps(ends.map(|end| end - vertices.start))).collect())
    };
    Some(Choice { site: tree.ends[0], routes: graph.members.iter().map(route).collect() })
}

impl<'a> Contraction<'a> {
    /// Adds the branch's sheet, and at `most` so many pins.
    fn add(&mut self, branch: &Branch<'a>, most: usize, pins: &mut Vec<Pin>) {
        let targets = &branch.targets[..branch.targets.len().min(NEAR_PINS)];
        let (sheet, first) = (Sheet::new(branch.venue, branch.doors, targets), self.vertices());
        let (each, before) = (if targets.len() <= most { 1 } else { targets.len() }, pins.len());
        pins.extend(targets.chunks(each).map(|targets| sheet.pin(targets, first)));
        let all = (1 << pins.len()) - 1;
        let doors = Vec::from_iter(branch.doors.iter().map(|&door| first + sheet.vertex(door)));
        let mut sites = Vec::from_iter(doors.iter().copied().zip(0..));
        sites.sort_unstable();
        let (vertices, pins) = (first..first + sheet.vertices(), all >> before << before);
        self.at_sites.extend([pins, all]);
        self.members.push(Member { sheet, vertices, pins, weight: branch.weight, doors, sites });
    }

    fn member(&self, vertex: Vertex) -> Option<&Member<'a>> {
        let index = self.members.partition_point(|it| it.vertices.start <= vertex);
        Some(&self.members[index.checked_sub(1)?])
    }
}

impl Terrain for Contraction<'_> {
    fn vertices(&self) -> usize {
        self.members.last().map_or(self.sites, |last| last.vertices.end)
    }

    fn neighbours(&self, vertex: Vertex, mut visit: impl FnMut(Vertex, u64)) {
        let Some(Member { sheet, vertices, weight, sites, .. }) = self.member(vertex) else {
            return self.members.iter().for_each(|it| visit(it.doors[vertex], 0));
        };
        sheet.neighbours(vertex - vertices.start, |next, cost| {
            visit(vertices.start + next, weight * cost)
        });
        let from_here = sites[sites.partition_point(|it| it.0 < vertex)..].iter();
        from_here.take_while(|it| it.0 == vertex).for_each(|&(_, site)| visit(site, 0));
    }

    fn admits(&self, vertex: Vertex, pins: Pins) -> bool {
        self.member(vertex).map_or_else(|| self.at_sites.contains(&pins), |it| pins & !it.pins == 0)
    }
}
