//! The global routes from which borders are crossed.

use crate::access::{Access, fitted_grid, needs_wiring};
use crate::base::{Error, Halt, par_filter};
use crate::design::{Design, LayerId, NetId};
use crate::global::{Budget, Plan, Tiling};
use crate::search::Costs;
use crate::space::{FixedShapes, Space, routing_layers};

/// More phases of resource sharing move few crossings.
const PHASES: u32 = 2;

/// The layers of `range`. Global routes need one for each direction.
pub fn layers(design: &Design, range: Option<&(String, String)>) -> Result<Vec<LayerId>, Error> {
    let layers = routing_layers(design, range)?;
    if layers.len() < 2 {
        let remedy = "allow a layer for each direction";
        return Err(Error::new("global routing needs two routing layers", remedy));
    }
    Ok(layers)
}

/// Shows `work` the global routes of those nets for which `is_wanted` holds, and which need wiring
/// and have none. The design must have its tracks.
///
/// The routes need only say where borders are crossed. So the pins of small cells are taken to be
/// where their metal is, and all nets keep the shape of their Steiner trees.
pub fn with_plan<T>(
    design: &Design,
    (layers, halt): (&[LayerId], &Halt),
    is_wanted: impl Fn(NetId) -> bool + Sync,
    work: impl FnOnce(&Plan) -> T,
) -> T {
    let (fixed, costs) = (FixedShapes::new(design), Costs::contest(design.tech.score_pitch()));
    let space = Space::new(design, &fixed, fitted_grid(design, &fixed, layers));
    let nets = par_filter(design.nets.ids(), |&id| {
        let net = &design.nets[id];
        is_wanted(id) && net.wiring.is_empty() && !net.has_immovable() && needs_wiring(design, id)
    });

    let solved = par_filter(nets.iter().copied(), |&net| is_on_macro_or_die(design, net));
    let access = Access::new(&space, &costs, &solved, true, halt);
    let (kept, reserve) = (|net: NetId| &design.nets[net].wiring, vec![0.0; layers.len()]);
    let mut plan = Plan::new(&access, Tiling::regular(design), nets, &kept, &reserve);

    plan.nets.iter_mut().for_each(|net| net.keeps_shape = true);
    plan.solve(Budget { phases: PHASES, ..Budget::BEFORE_DETAIL });

    work(&plan)
}

pub fn is_on_macro_or_die(design: &Design, net: NetId) -> bool {
    design.nets[net].terminals.iter().any(|&it| design.is_on_macro_or_die(it))
}
