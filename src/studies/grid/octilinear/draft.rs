//! A net's first route, of which only some steps may be laid.

use std::iter::successors;

use crate::geom::Point;
use crate::global::{Direction, Edge, Graph, Net, Route, Tile};
use crate::studies::trees::octilinear::{plane::heading, short_tree};

/// The search for an octilinear tree takes the square of the pins, so larger nets start rectilinear.
const MOST_PLACES: usize = 1000;

pub struct Draft<'a> {
    pub net: &'a Net,
    pub route: Route,
    /// The steps that take no capacity yet. They are sorted.
    pub deferred: Vec<Edge>,
}

impl<'a> Draft<'a> {
    /// A short tree, with each leg on the lowest layer that allows it. Nothing is laid.
    pub fn new(graph: &Graph, net: &'a Net) -> Self {
        let mut edges = Vec::from_iter(legs(net).into_iter().flat_map(|ends| steps(graph, ends)));
        let mut tiles = Vec::from_iter(edges.iter().flat_map(|it| [it.from, it.to()]));
        tiles.extend(&net.pins);
        tiles.sort_unstable();
        for stack in tiles.chunk_by(|a, b| a.point() == b.point()) {
            let below = (stack[0].layer..stack[stack.len() - 1].layer)
                .map(|layer| Tile { layer, ..stack[0] });
            edges.extend(below.map(|from| Edge { from, direction: Direction::Up }));
        }
        Draft { net, route: Route::within(&mut edges, &net.pins), deferred: Vec::new() }
    }

    /// The part of the route that takes capacity.
    pub fn laid(&self) -> Route {
        Route::new(
            self.route.steps().filter(|it| self.deferred.binary_search(it).is_err()).collect(),
        )
    }
}

/// The ends of the straight wires of a tree in the plane.
fn legs(net: &Net) -> Vec<[Point; 2]> {
    let joints = &net.skeleton;
    let places = Vec::from_iter(joints.iter().filter(|it| it.pins.is_some()).map(|it| it.at));
    if (2..=MOST_PLACES).contains(&places.len()) {
        let tree = short_tree(&places);
        return tree.edges.iter().map(|&(a, b)| [tree.points[a], tree.points[b]]).collect();
    }
    let links = joints.iter().flat_map(|joint| {
        joint.children.clone().map(|child| (joint.at, joints[child as usize].at))
    });
    links.flat_map(|(a, b)| [a, b].map(|end| [end, Point::new(a.x, b.y)])).collect()
}

fn steps(graph: &Graph, mut ends: [Point; 2]) -> impl Iterator<Item = Edge> {
    ends.sort_by_key(|end| (end.y, end.x));
    let [low, high] = ends;
    let direction = match heading(low, high) {
        Point { y: 0, .. } => Direction::East,
        Point { x: 0, .. } => Direction::North,
        Point { x: 1, .. } => Direction::NorthEast,
        _ => Direction::NorthWest,
    };
    let firsts =
        (0..graph.layers.len()).map(|layer| Edge { from: Tile::at(low, layer), direction });
    let first = firsts.into_iter().find(|&step| graph.edge_cost(step).is_some());
    successors(first, |step| Some(Edge { from: step.to(), ..*step }))
        .take_while(move |step| step.from.point() != high)
}
