//! Global routing of a design: its tracks and pins as a tile graph, and the routes as guides.

mod buses;
mod capacity;
mod guides;
mod landing;
mod link;
mod plan;
mod report;
#[cfg(test)]
mod tests;
mod tiling;
mod timing;

pub use capacity::reserves;
pub use plan::Plan;
pub use report::{Congestion, GlobalReport, Shortage};

use rayon::prelude::*;

use super::Effort;
use crate::access::{Access, fitted_grid};
use crate::base::{Error, Halt};
use crate::design::{Design, Guides, NetId};
use crate::drc::is_open;
use crate::parasitics::RcTable;
use crate::search::Costs;
use crate::space::{FixedShapes, Space, complete_tracks, no_tracks_warning, routing_layers};
use crate::timing::{Criticality, Timing};
use guides::Painter;
use tiling::Tiling;

/// How to route globally.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GlobalOptions {
    /// The names of the lowest and the highest layer for wires. By default all may carry them.
    pub layers: Option<(String, String)>,
    /// Names of layers, each with the share of its tracks to leave free, from 0 to 1.
    pub reserve: Vec<(String, f64)>,
    /// The timing table of the design. Its critical nets get trees and layers for least delay.
    pub timing: Option<Timing>,
    /// The resistance and capacitance of the layers. By default they are the LEF's.
    pub rc: Option<RcTable>,
    /// Leave out the lower bound, which takes longer than the routes.
    pub no_bound: bool,
}

/// Makes guides for the design's signal nets. Those of a fully wired net follow its wiring.
///
/// The result is the same for any number of threads. The design gains only the tracks that it lacks.
pub fn route_globally(
    design: &mut Design,
    options: &GlobalOptions,
) -> Result<(Guides, GlobalReport), Error> {
    let layers = routing_layers(design, options.layers.as_ref())?;
    if layers.len() < 2 {
        let remedy =
            "allow a layer for each direction, or use `ripup route`, which needs no guides";
        return Err(Error::new("global routing needs two routing layers", remedy));
    }
    let warnings = Vec::from_iter(no_tracks_warning(&complete_tracks(design, &layers), design));
    let (design, reserve) = (&*design, reserves(design, &layers, &options.reserve)?);
    let fixed = FixedShapes::new(design);
    let grid = fitted_grid(design, &fixed, &layers);
    let space = Space::new(design, &fixed, grid);
    let lacks_wiring = |&id: &NetId| {
        let net = &design.nets[id];
        let is_bare = net.wiring.is_empty() && !net.has_immovable();
        !net.terminals.is_empty() && (is_bare || is_open(design, id, &net.wiring))
    };
    let all: Vec<_> = design.nets.ids().collect();
    let open: Vec<_> = all.par_iter().copied().filter(lacks_wiring).collect();
    let costs = Costs::contest(design.tech.score_pitch());
    let access = Access::new(&space, &costs, &open, true, &Halt::NEVER);
    let effort = Effort { phases: 12, patience: 10, bound: !options.no_bound, halt: &Halt::NEVER };
    let kept = |net: NetId| &design.nets[net].wiring;
    let critical = |table| Criticality::new(design, &space.grid, table, options.rc.as_ref());
    let critical = options.timing.as_ref().and_then(critical);
    let tiling = Tiling::of_def(design);
    let plan = Plan::new(&access, tiling, open, kept, &reserve, critical.as_ref(), effort);
    let guides = all.par_iter().map(|&id| match (plan.guides(id), &design.nets[id]) {
        (none, net) if none.is_empty() && !net.is_power() => {
            Painter::new(&space, &plan.tiling).wiring(net.wirings())
        }
        (guides, _) => guides,
    });
    Ok((Guides { by_net: guides.collect() }, GlobalReport::new(&plan, warnings)))
}
