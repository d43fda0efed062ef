//! The tile graph: what each edge costs, can carry, and carries.

use std::sync::atomic::{AtomicU8, AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use super::table::StepTable;
use super::{Amount, Direction, Edge, Net, Route, Tile};
use crate::base::{Halt, par_map};

#[derive(Clone, Copy, Debug)]
pub struct Layer {
    /// By axis: the cost of a step, if the layer allows it.
    pub steps: [Option<u32>; 2],
    /// The cost of a via to the layer above.
    pub via: u32,
}

/// Something of which nets use a part, and whose price keeps them from using too much.
#[derive(Debug, Default)]
pub struct Resource {
    pub capacity: Amount,
    /// Sums do not depend on the order of their terms, so threads may add to it at once.
    usage: AtomicU32,
    /// What resource sharing has learnt: the binary logarithm of a factor on the price.
    pub weight: f32,
    /// What negotiation has learnt.
    pub history: f32,
    /// How many violations the detailed router has had beside it.
    pub faults: AtomicU32,
}

impl Resource {
    #[inline]
    pub fn usage(&self) -> Amount {
        self.usage.load(Ordering::Relaxed)
    }

    pub fn overflow(&self) -> Amount {
        self.usage().saturating_sub(self.capacity)
    }
}

/// What a step costs a net beyond the graph's own cost. A new kind of resource adds its price there.
pub trait Toll: Fn(Edge) -> f32 {}
impl<F: Fn(Edge) -> f32> Toll for F {}

type Capacity<'a> = Box<dyn Fn(Edge) -> Amount + Send + Sync + 'a>;

pub struct Graph<'a> {
    pub columns: u16,
    pub rows: u16,
    pub layers: Vec<Layer>,
    /// By axis: the cost of the cheapest step.
    pub least_steps: [u32; 2],
    /// The cost of a diagonal step, if there are any.
    diagonal: Option<u32>,
    /// By layer: the cost of the vias from the lowest layer to it.
    heights: Vec<f32>,
    capacity: Capacity<'a>,
    /// What a step can carry at the very most, if `capacity` is only what it carries with ease.
    pub limit: Option<Capacity<'a>>,
    resources: StepTable<Resource>,
    /// For each tile, once it is asked for: two bits for each axis, whether that is known and open.
    plane: OnceLock<Box<[AtomicU8]>>,
    /// If set, the steps above each other are one more resource, with this share of their capacity.
    /// It has a price but is no limit.
    pub stack_share: Option<f32>,
    stacks: StepTable<Resource>,
    /// Once it is due, searches on the graph give up.
    pub halt: Halt,
}

impl<'a> Graph<'a> {
    /// `capacity` is asked once for each step near a net, and never for the others.
    pub fn new(
        columns: u16,
        rows: u16,
        layers: Vec<Layer>,
        capacity: impl Fn(Edge) -> Amount + Send + Sync + 'a,
    ) -> Self {
        let least = |axis: usize| layers.iter().filter_map(|layer| layer.steps[axis]).min();
        let heights = layers
            .iter()
            .scan(0.0, |sum, layer| Some(std::mem::replace(sum, *sum + layer.via as f32)));
        Graph {
            columns,
            rows,
            least_steps: [0, 1].map(|axis| least(axis).unwrap_or(0)),
            diagonal: None,
            heights: heights.collect(),
            capacity: Box::new(capacity),
            resources: StepTable::new(columns, rows, layers.len()),
            limit: None,
            plane: OnceLock::new(),
            stack_share: None,
            halt: Halt::NEVER,
            stacks: StepTable::new(columns, rows, 1),
            layers,
        }
    }

    /// Lets each layer also carry the [partners](Direction::partner) of its steps. Maze search and
    /// negotiation take them; patterns, stacks and the proofs know only the axes.
    pub fn with_diagonals(self, cost: u32) -> Self {
        let (layers, directions) = (self.layers.len(), Direction::STEPS.len());
        let resources = StepTable::with_directions(self.columns, self.rows, layers, directions);
        Graph { diagonal: Some(cost), resources, ..self }
    }

    /// Lets no step carry more than `most` gives. Nothing may be laid yet.
    pub fn restrict(&mut self, most: impl Fn(Edge) -> Amount + Send + Sync + 'a) {
        let most = Arc::new(most);
        let lowered = |usual: Capacity<'a>| -> Capacity<'a> {
            let most = most.clone();
            Box::new(move |step| usual(step).min(most(step)))
        };
        self.limit = self.limit.take().map(lowered);
        self.capacity = lowered(std::mem::replace(&mut self.capacity, Box::new(|_| 0)));
        self.plane.take();
        self.resources.clear();
        self.stacks.clear();
    }

    #[inline]
    pub fn diagonal(&self) -> Option<u32> {
        self.diagonal
    }

    /// The cost of an edge, unless the graph lacks it.
    #[inline]
    pub fn edge_cost(&self, edge: Edge) -> Option<u32> {
        let (Tile { x, y, layer }, to) = (edge.from, edge.to());
        let own = self.layers.get(usize::from(layer))?;
        let cost = match edge.direction {
            Direction::Up => (usize::from(to.layer) < self.layers.len()).then_some(own.via),
            step @ (Direction::East | Direction::North) => own.steps[step as usize],
            diagonal => own.steps[diagonal.partner() as usize].and(self.diagonal),
        };
        cost.filter(|_| x.max(to.x) < self.columns && y.max(to.y) < self.rows)
    }

    pub fn cost(&self, edges: &[Edge]) -> u64 {
        edges.iter().filter_map(|&edge| self.edge_cost(edge)).map(u64::from).sum()
    }

    /// The cost of the vias between two layers.
    #[inline]
    pub fn climb(&self, from: usize, to: usize) -> f32 {
        (self.heights[from] - self.heights[to]).abs()
    }

    /// The cost of a typical step, in which prices are measured.
    #[inline]
    pub fn unit(&self) -> f32 {
        self.least_steps[0].max(self.least_steps[1]) as f32
    }

    /// The resource that a step uses.
    #[inline]
    pub fn resource(&self, step: Edge) -> &Resource {
        self.resources.get_or_init(step, |edge| Resource {
            capacity: self.edge_cost(edge).map_or(0, |_| (self.capacity)(edge)),
            ..Resource::default()
        })
    }

    /// Whether `net` is too wide for `edge` even if it is alone there.
    #[inline]
    pub fn is_closed(&self, edge: Edge, net: &Net) -> bool {
        !edge.is_via() && net.demand(edge) > self.resource(edge).capacity
    }

    /// Whether `step`, or one above or below it, has any capacity.
    #[inline]
    pub fn has_room(&self, step: Edge) -> bool {
        let (columns, Tile { x, y, .. }) = (usize::from(self.columns), step.from);
        let tiles = || (0..columns * usize::from(self.rows)).map(|_| AtomicU8::new(0)).collect();
        let bits = &self.plane.get_or_init(tiles)[usize::from(y) * columns + usize::from(x)];
        let (known, shift) = (bits.load(Ordering::Relaxed), 2 * step.direction as u8);
        if known >> shift & 1 != 0 {
            return known >> shift & 2 != 0;
        }
        let has_room = self.layers.iter().zip(0..).any(|(own, layer)| {
            let step = Edge { from: Tile { layer, ..step.from }, ..step };
            own.steps[step.direction as usize].is_some() && self.resource(step).capacity > 0
        });
        bits.fetch_or((1 | u8::from(has_room) << 1) << shift, Ordering::Relaxed);
        has_room
    }

    /// The most that `step` can carry.
    pub fn limit_of(&self, step: Edge) -> Amount {
        self.limit.as_ref().map_or_else(|| self.resource(step).capacity, |limit| limit(step))
    }

    /// Raises the steps that are at least half full to their limits.
    pub fn widen(&mut self) {
        let busy = self.select(|it| it.capacity > 0 && 2 * it.usage() >= it.capacity);
        let limits = par_map(&busy, |&(step, _)| (step, self.limit_of(step)));
        for (step, limit) in limits {
            self.resources.get_mut(step).into_iter().for_each(|it| it.capacity = limit);
        }
    }

    /// The resource that a step shares with those above and below it.
    #[inline]
    pub fn stack(&self, step: Edge) -> Option<&Resource> {
        let on = |edge: Edge, layer: u8| Edge { from: Tile { layer, ..edge.from }, ..edge };
        let share = self.stack_share?;
        Some(self.stacks.get_or_init(on(step, 0), |edge| {
            let steps = (0..self.layers.len() as u8).map(|layer| on(edge, layer));
            let capacity: Amount = steps
                .filter(|&step| self.edge_cost(step).is_some())
                .map(|step| self.resource(step).capacity)
                .sum();
            Resource { capacity: (capacity as f32 * share).ceil() as Amount, ..Resource::default() }
        }))
    }

    /// Of the resources that any net has looked at, those that pass `filter`.
    pub fn select(&self, filter: impl Fn(&Resource) -> bool + Sync) -> Vec<(Edge, &Resource)> {
        self.resources.select(filter)
    }

    /// Changes each resource that any net has looked at.
    pub fn update(&mut self, change: impl Fn(&mut Resource) + Sync) {
        self.resources.update(&change);
        self.stacks.update(&change);
    }

    pub fn overflow(&self) -> Vec<(Edge, Amount)> {
        let full = self.select(|resource| resource.overflow() > 0);
        full.into_iter().map(|(edge, resource)| (edge, resource.overflow())).collect()
    }

    /// Adds the usage of a route.
    pub fn lay(&self, net: &Net, route: &Route) {
        for step in route.steps() {
            for resource in self.stack(step).into_iter().chain([self.resource(step)]) {
                resource.usage.fetch_add(net.demand(step), Ordering::Relaxed);
            }
        }
    }

    /// Undoes [`Self::lay`].
    pub fn lift(&self, net: &Net, route: &Route) {
        for step in route.steps() {
            for resource in self.stack(step).into_iter().chain([self.resource(step)]) {
                resource.usage.fetch_sub(net.demand(step), Ordering::Relaxed);
            }
        }
    }

    pub fn overflows(&self, route: &Route) -> bool {
        route.steps().any(|step| self.resource(step).overflow() > 0)
    }

    /// The cost of `edges` and the tolls of their steps.
    pub fn priced(&self, edges: &[Edge], toll: &impl Toll) -> f32 {
        let steps = edges.iter().filter(|edge| !edge.is_via());
        self.cost(edges) as f32 + steps.map(|&step| toll(step)).sum::<f32>()
    }
}
