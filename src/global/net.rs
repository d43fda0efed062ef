//! Nets on the tile graph, and their routes.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::{Amount, Edge, Tile};
use crate::base::DisjointSets;
use crate::geom::{Axis, Point, Rect};
use crate::steiner;

pub struct Net {
    /// Sorted and distinct.
    pub pins: Vec<Tile>,
    /// A Steiner tree in the plane, breadth first.
    pub skeleton: Vec<Joint>,
    /// By layer: what a step takes of an edge's capacity.
    pub demands: Arc<[Amount]>,
    /// Whether the caller wants no tree of another shape, even if it is shorter.
    pub keeps_shape: bool,
    /// Whether a pin can be met far from its tile, so that the net need not cross what its route does.
    pub has_wide_pin: bool,
}

/// A tile with pins, or a Steiner point.
#[derive(Clone, Debug)]
pub struct Joint {
    /// The column and row.
    pub at: Point,
    /// The lowest and the highest layer with a pin.
    pub pins: Option<(u8, u8)>,
    pub children: Range<u32>,
}

impl Net {
    /// Each pin comes with its exact place, on any scale. The skeleton is short on that scale,
    /// which tells apart trees that are equally long in tiles.
    pub fn new(mut pins: Vec<(Tile, Point)>, demands: Arc<[Amount]>) -> Net {
        pins.sort_unstable();
        let (mut joints, mut places) = (Vec::new(), Vec::new());
        for stack in pins.chunk_by(|a, b| a.0.point() == b.0.point()) {
            let (lowest, highest) = (stack[0].0, stack[stack.len() - 1].0);
            let pins = Some((lowest.layer, highest.layer));
            joints.push(Joint { at: lowest.point(), pins, children: 0..0 });
            places.extend(Rect::around(stack.iter().map(|pin| Rect::at(pin.1))).map(Rect::center));
        }
        let mut pins: Vec<_> = pins.iter().map(|pin| pin.0).collect();
        pins.dedup();
        match &mut joints[..] {
            [] | [_] => {}
            [first, _] => first.children = 1..2,
            _ => joints = short_skeleton(joints, &places),
        }
        Net { pins, skeleton: joints, demands, keeps_shape: false, has_wide_pin: false }
    }

    /// Takes `tree` as the skeleton. Its first `count` points are the columns and rows with pins.
    pub fn follow(&mut self, tree: &steiner::Tree, count: usize) {
        let joints = tree.points[..count].iter().map(|&at| {
            let layers = || self.pins.iter().filter(|pin| pin.point() == at).map(|pin| pin.layer);
            Joint { at, pins: layers().min().zip(layers().max()), children: 0..0 }
        });
        self.skeleton = skeleton(joints.collect(), tree, |at| at);
    }

    /// Leads the skeleton around the insides of `walls`, which are boxes of columns and rows.
    pub fn go_around(&mut self, walls: &[Rect], area: Rect) {
        let bounds = self.bounds();
        if walls.iter().any(|wall| wall.overlaps(bounds)) {
            let mut joints = std::mem::take(&mut self.skeleton);
            joints.retain(|joint| joint.pins.is_some());
            let places: Vec<_> = joints.iter().map(|joint| joint.at).collect();
            self.skeleton = skeleton(joints, &steiner::tree_around(&places, walls, area), |at| at);
        }
    }

    #[inline]
    pub fn demand(&self, step: Edge) -> Amount {
        self.demands[usize::from(step.from.layer)]
    }

    /// The columns and rows that its pins span.
    pub fn bounds(&self) -> Rect {
        Rect::around(self.pins.iter().map(|pin| Rect::at(pin.point()))).unwrap_or_default()
    }

    pub fn highest_pin(&self) -> usize {
        self.pins.iter().map(|pin| pin.layer.into()).max().unwrap_or(0)
    }
}

/// Joins `joints`, which lie exactly at `places`.
fn short_skeleton(joints: Vec<Joint>, places: &[Point]) -> Vec<Joint> {
    // A Steiner point shares each of its coordinates with a pin, and so its column and its row.
    let lines = Axis::BOTH.map(|axis| {
        let lines = places.iter().zip(&joints).map(|(place, joint)| (place[axis], joint.at[axis]));
        let mut lines: Vec<_> = lines.collect();
        lines.sort_unstable();
        lines
    });
    skeleton(joints, &steiner::tree(places), |point| {
        let [x, y] = Axis::BOTH.map(|axis| {
            let lines = &lines[axis as usize];
            lines[lines.partition_point(|line| line.0 < point[axis]).min(lines.len() - 1)].1
        });
        Point::new(x, y)
    })
}

/// The joints of `tree`, whose first points are `joints`. `locate` gives the tile of any other.
fn skeleton(
    mut joints: Vec<Joint>,
    tree: &steiner::Tree,
    locate: impl Fn(Point) -> Point,
) -> Vec<Joint> {
    let added = tree.points[joints.len()..].iter();
    joints.extend(added.map(|&point| Joint { at: locate(point), pins: None, children: 0..0 }));
    let edges = || tree.edges.iter().map(|&edge| <[_; 2]>::from(edge));
    // Neighbours in one tile become one joint: the first, which has the pins if any has.
    let mut same = DisjointSets::new(joints.len());
    edges().filter(|&[a, b]| joints[a].at == joints[b].at).for_each(|[a, b]| _ = same.union(a, b));
    let mut neighbours = vec![SmallVec::<[usize; 4]>::new(); joints.len()];
    for [a, b] in edges().map(|ends| ends.map(|end| same.find(end))).filter(|[a, b]| a != b) {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let (mut queue, mut ordered) = (vec![(0, 0)], Vec::with_capacity(joints.len()));
    while let Some(&(joint, parent)) = queue.get(ordered.len()) {
        let first = queue.len() as u32;
        let children = neighbours[joint].iter().filter(|&&next| next != parent);
        queue.extend(children.map(|&child| (child, joint)));
        ordered.push(Joint { children: first..queue.len() as u32, ..joints[joint] });
    }
    ordered
}

/// A tree of edges whose leaves are pins.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Route {
    /// Sorted.
    edges: Box<[Edge]>,
}

impl Route {
    /// `edges` must be such a tree.
    pub fn new(mut edges: Vec<Edge>) -> Route {
        edges.sort_unstable();
        Route { edges: edges.into() }
    }

    /// A tree within `edges`, which connect `pins` but may repeat, close cycles or lead nowhere.
    pub fn within(edges: &mut Vec<Edge>, pins: &[Tile]) -> Route {
        edges.sort_unstable();
        edges.dedup();
        let mut tiles: Vec<_> = edges.iter().flat_map(|edge| [edge.from, edge.to()]).collect();
        tiles.sort_unstable();
        let is_stub = |ends: &[Tile]| ends.len() == 1 && pins.binary_search(&ends[0]).is_err();
        let has_stub = tiles.chunk_by(Tile::eq).any(is_stub);
        tiles.dedup();
        if has_stub || tiles.len() <= edges.len() {
            prune(edges, &tiles, pins);
        }
        Route { edges: edges[..].into() }
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The edges that are no vias.
    pub fn steps(&self) -> impl Iterator<Item = Edge> {
        self.edges.iter().copied().filter(|edge| !edge.is_via())
    }

    pub fn contains(&self, edge: Edge) -> bool {
        self.edges.binary_search(&edge).is_ok()
    }
}

/// Opens the cycles of `edges`, whose ends are `tiles`, and cuts off what leads to no pin.
fn prune(edges: &mut Vec<Edge>, tiles: &[Tile], pins: &[Tile]) {
    let ends = |edge: Edge| [edge.from, edge.to()].map(|end| tiles.partition_point(|&t| t < end));
    let mut sets = DisjointSets::new(tiles.len());
    edges.retain(|&edge| sets.union(ends(edge)[0], ends(edge)[1]));
    // By tile: its degree, and the exclusive or of its edges, which names the last one left.
    let mut links = vec![(0, 0); tiles.len()];
    for (index, &edge) in edges.iter().enumerate() {
        ends(edge)
            .into_iter()
            .for_each(|end| links[end] = (links[end].0 + 1, links[end].1 ^ index));
    }
    let mut keep = vec![true; edges.len()];
    for mut leaf in 0..tiles.len() {
        while links[leaf].0 == 1 && pins.binary_search(&tiles[leaf]).is_err() {
            let index = links[leaf].1;
            let [a, b] = ends(edges[index]);
            [a, b]
                .into_iter()
                .for_each(|end| links[end] = (links[end].0 - 1, links[end].1 ^ index));
            (keep[index], leaf) = (false, a ^ b ^ leaf);
        }
    }
    let mut keep = keep.into_iter();
    edges.retain(|_| keep.next() == Some(true));
}
