//! What layer assignment knows of wires and nets.

use crate::global::Tile;

/// One step on a layer, and the via above it. A resistance times a capacitance is a time.
#[derive(Clone, Copy)]
pub struct StepRc {
    pub resistance: f32,
    /// With no neighbour.
    pub capacitance: f32,
    /// What neighbours add on a full edge, as a share of that.
    pub crowding: f32,
    pub via_resistance: f32,
}

/// A net whose delay has a price.
#[derive(Clone, Default)]
pub struct Timed {
    /// Its index among the nets.
    pub net: usize,
    pub driver: Tile,
    pub resistance: f32,
    /// Of a unit of delay, in the graph's costs.
    pub price: f32,
    pub sinks: Vec<Sink>,
}

#[derive(Clone, Copy)]
pub struct Sink {
    pub tile: Tile,
    pub load: f32,
    /// How much its delay matters beside the others', from 0 to 1.
    pub weight: f32,
}
