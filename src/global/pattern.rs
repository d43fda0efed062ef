//! Pattern routing: the cheapest way to draw a net's skeleton with at most one bend in each link.
//!
//! Bends and layers are chosen together, by dynamic programming from the leaves to the root.

use smallvec::{SmallVec, smallvec};

use super::net::Joint;
use super::tuning::NEAR_LAYERS;
use super::{Direction, Edge, Graph, Net, Route, Tile, Toll};
use crate::geom::{Axis, Point};

/// The best way to draw a joint's subtree if the via stack at the joint reaches a given layer.
#[derive(Clone, Copy)]
struct Stack {
    cost: f32,
    low: u8,
    high: u8,
}

/// The best way to draw a joint's subtree and its link, if that reaches the parent on a given layer.
#[derive(Clone, Copy)]
struct Link {
    cost: f32,
    /// Of the leg that leaves the joint.
    axis: Axis,
    layer: u8,
}

#[derive(Default)]
pub struct Patterns {
    /// How many layers are in use. Both tables have a row of this length for each joint.
    layers: usize,
    stacks: Vec<Stack>,
    links: Vec<Link>,
    edges: Vec<Edge>,
}

impl Patterns {
    pub fn route(&mut self, graph: &Graph, net: &Net, toll: &impl Toll) -> Route {
        if net.pins.len() < 2 {
            return Route::default();
        }
        let (all, pins) = (graph.layers.len(), net.highest_pin());
        let near = all.min(pins + 1 + NEAR_LAYERS);
        let cost = self.solve(graph, net, near, toll);
        // Higher layers can save at most the tolls, and take more vias.
        if near < all && cost - graph.cost(&self.edges) as f32 > 2.0 * graph.climb(near - 1, near) {
            self.solve(graph, net, all, toll);
        }
        match net.skeleton.len() {
            ..=2 => Route::new(self.edges.clone()),
            _ => Route::within(&mut self.edges, &net.pins),
        }
    }

    /// Leaves the edges in `self`, and returns their cost with tolls.
    fn solve(&mut self, graph: &Graph, net: &Net, layers: usize, toll: &impl Toll) -> f32 {
        let (joints, cost) = (&net.skeleton, f32::INFINITY);
        self.layers = layers;
        self.stacks.clear();
        self.stacks.resize(joints.len() * layers, Stack { cost, low: 0, high: 0 });
        self.links.clear();
        self.links.resize(joints.len() * layers, Link { cost, axis: Axis::X, layer: 0 });
        for (index, joint) in joints.iter().enumerate().rev() {
            for child in joint.children.clone().map(|child| child as usize) {
                self.link(graph, child, joints[child].at, joint.at, toll);
            }
            self.stack(graph, index, joint);
        }
        let layer = cheapest(0..layers, |layer| self.stacks[layer].cost);
        self.edges.clear();
        if self.stacks[layer].cost.is_finite() {
            self.draw(joints, layer);
        }
        self.stacks[layer].cost
    }

    fn link(&mut self, graph: &Graph, joint: usize, from: Point, to: Point, toll: &impl Toll) {
        let row = joint * self.layers..(joint + 1) * self.layers;
        let (stacks, links) = (&self.stacks[row.clone()], &mut self.links[row]);
        let leg = |from: Point, to: Point, axis: Axis, layer: usize| {
            let step = graph.layers[layer].steps[axis as usize]? as f32;
            Some(steps(from, to, axis, layer).map(|edge| step + toll(edge)).sum::<f32>())
        };
        for axis in Axis::BOTH.into_iter().filter(|&axis| from[axis] != to[axis]) {
            let bend = Point::on(axis, to[axis], from[axis.other()]);
            let firsts = stacks.iter().enumerate().filter_map(|(layer, stack)| {
                Some(Link {
                    cost: stack.cost + leg(from, bend, axis, layer)?,
                    axis,
                    layer: layer as u8,
                })
            });
            let firsts: SmallVec<[Link; 8]> = firsts.collect();
            if bend == to {
                firsts.iter().for_each(|&first| links[usize::from(first.layer)] = first);
                continue;
            }
            for (layer, link) in links.iter_mut().enumerate() {
                let Some(second) = leg(bend, to, axis.other(), layer) else { continue };
                for first in &firsts {
                    let cost = first.cost + graph.climb(first.layer.into(), layer) + second;
                    if cost < link.cost {
                        *link = Link { cost, ..*first };
                    }
                }
            }
        }
    }

    fn stack(&mut self, graph: &Graph, index: usize, joint: &Joint) {
        let layers = self.layers;
        let (lowest, highest) = joint.pins.unwrap_or((layers as u8 - 1, 0));
        let stacks = &mut self.stacks[index * layers..][..layers];
        for low in 0..=lowest {
            let mut children: SmallVec<[f32; 8]> = smallvec![f32::INFINITY; joint.children.len()];
            for high in low..layers as u8 {
                let mut cost = graph.climb(low.into(), high.into());
                for (best, child) in children.iter_mut().zip(joint.children.clone()) {
                    *best = best.min(self.links[child as usize * layers + usize::from(high)].cost);
                    cost += *best;
                }
                for stack in &mut stacks[low.into()..=high.into()] {
                    if high >= highest && cost < stack.cost {
                        *stack = Stack { cost, low, high };
                    }
                }
            }
        }
    }

    fn draw(&mut self, joints: &[Joint], root_layer: usize) {
        // Breadth first, so this grows in the order of the joints.
        let mut entries: SmallVec<[u8; 32]> = smallvec![root_layer as u8];
        for (index, joint) in joints.iter().enumerate() {
            let stack = self.stacks[index * self.layers + usize::from(entries[index])];
            let (low, high) = (usize::from(stack.low), usize::from(stack.high));
            self.edges.extend(vias(joint.at, low, high));
            for child in joint.children.clone().map(|child| child as usize) {
                let links = &self.links[child * self.layers..];
                let last = cheapest(low..high + 1, |layer| links[layer].cost);
                let (Link { axis, layer, .. }, from) = (links[last], joints[child].at);
                let bend = Point::on(axis, joint.at[axis], from[axis.other()]);
                self.edges.extend(steps(from, bend, axis, layer.into()));
                self.edges.extend(vias(bend, layer.into(), last));
                self.edges.extend(steps(bend, joint.at, axis.other(), last));
                entries.push(layer);
            }
        }
    }
}

fn cheapest(layers: std::ops::Range<usize>, cost: impl Fn(usize) -> f32) -> usize {
    layers.min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(0)
}

#[inline]
fn steps(from: Point, to: Point, axis: Axis, layer: usize) -> impl Iterator<Item = Edge> {
    (from[axis].min(to[axis])..from[axis].max(to[axis]))
        .map(move |at| Edge::step(Tile::at(Point::on(axis, at, from[axis.other()]), layer), axis))
}

fn vias(at: Point, a: usize, b: usize) -> impl Iterator<Item = Edge> {
    (a.min(b)..a.max(b))
        .map(move |layer| Edge { from: Tile::at(at, layer), direction: Direction::Up })
}
