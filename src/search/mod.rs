//! Cheapest paths on the fast grid, from many sources to many targets.
//!
//! The search is Dijkstra's with a future cost, but it labels intervals of a track, not vertices:
//! a label sweeps its interval, and only the ways off it (vias, and the few jogs that no earlier
//! jog beats) become new labels.

mod cone;
mod corridor;
mod costs;
mod crowding;
mod dijkstra;
mod future;
mod outlook;
mod queue;
mod rows;
#[cfg(test)]
mod tests;

use smallvec::SmallVec;

pub use corridor::{Area, Corridor, Taper};
pub use costs::{Cost, Costs};
pub use crowding::{Crowding, LevelTariff, Tariff};
#[cfg(feature = "bench")]
pub use dijkstra::Aim;
pub use dijkstra::Search;
#[cfg(feature = "bench")]
pub use outlook::{Outlook, Place};
pub use queue::Queue;

use crate::geom::Rect;
use crate::space::{Grid, Node};

/// Where a path may start or finish: consecutive stops of one track.
#[derive(Clone, Copy, Debug)]
pub struct End {
    pub first: Node,
    pub last_stop: u32,
    /// What using it costs at the least.
    pub cost: Cost,
    /// The caller's number for a pin's access point; none for wiring, which needs no more area.
    pub access: Option<u32>,
    /// Whether the access point is a via from below, whose cut the next via down must avoid.
    pub from_below: bool,
}

impl End {
    #[inline]
    pub fn rect(&self, grid: &Grid) -> Rect {
        Rect {
            lo: grid.point(self.first),
            hi: grid.point(Node { stop: self.last_stop, ..self.first }),
        }
    }
}

/// What to connect, and how.
pub struct Request<'a> {
    pub sources: &'a [End],
    pub targets: &'a [End],
    pub costs: &'a Costs,
    /// Only paths that cost less are of interest.
    pub bound: Cost,
}

/// What access points cost beyond [`End::cost`]. It is asked only about those that the search
/// reaches, since the answer takes exact geometry. `None` forbids.
pub trait Tolls {
    fn access(&mut self, access: u32) -> Option<Cost>;

    /// The toll for using both access points with nothing but wire between them.
    fn pair(&mut self, _source: u32, _target: u32) -> Option<Cost> {
        Some(0)
    }
}

#[derive(Clone, Debug)]
pub struct Path {
    /// The corners, from source to target. Neighbours differ in stop, in track or in level.
    pub nodes: SmallVec<[Node; 6]>,
    /// The access points at the source and at the target.
    pub accesses: [Option<u32>; 2],
    pub cost: Cost,
}
