//! Global routing alone.

use super::GlobalOptions;
use super::plan::solve;
use crate::access::{Access, fitted_grid};
use crate::base::{Error, Halt, par_filter, par_map};
use crate::clock;
use crate::design::{Design, Guides, NetId};
use crate::drc::is_open;
use crate::global::{Budget, GlobalReport, Plan, Tiling, reserves};
use crate::reach::Macros;
use crate::search::Costs;
use crate::space::{FixedShapes, Space, complete_tracks, no_tracks_warning, routing_layers};
use crate::timing::Criticality;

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
    let bands = clock::bands(design, &layers, options.clock_layers.as_ref())?;
    let macros = Macros::asked(design, options.macro_reach)?;
    let mut warnings = Vec::from_iter(no_tracks_warning(&complete_tracks(design, &layers), design));
    warnings.extend(clock::warning(options.clock_layers.as_ref(), &bands));
    let (design, reserve) = (&*design, reserves(design, &layers, &options.reserve)?);
    let fixed = FixedShapes::new(design);
    let grid = fitted_grid(design, &fixed, &layers);
    let space = Space::new(design, &fixed, grid);
    let lacks_wiring = |&id: &NetId| {
        let net = &design.nets[id];
        let is_bare = net.wiring.is_empty() && !net.has_immovable();
        !net.terminals.is_empty() && (is_bare || is_open(design, id, &net.wiring))
    };
    let open = par_filter(design.nets.ids(), lacks_wiring);
    let costs = Costs::contest(design.tech.score_pitch());
    let halt = Halt { cancel: options.cancel.clone(), ..Halt::NEVER };
    let access = Access::new(&space, &costs, &open, true, &halt);
    let critical = Criticality::new(&space, options.timing.as_ref(), options.rc.as_ref());
    let kept = |net: NetId| &design.nets[net].wiring;
    let mut plan = Plan::new(&access, Tiling::of_def(design), open, &kept, &reserve);
    solve(
        &mut plan,
        (&bands, macros.as_ref()),
        critical.as_ref(),
        Budget { bound: !options.no_bound, ..Budget::FOR_GUIDES },
    );
    if halt.is_due() {
        return Err(Error::new("global routing was cancelled", "run it again to get guides"));
    }
    let by_net = par_map(design.nets.ids(), |net| match plan.guides(net) {
        none if none.is_empty() && !design.nets[net].is_power() => plan.guides_of_wiring(net),
        guides => guides,
    });
    Ok((Guides { by_net, are_advice: false }, GlobalReport::new(&plan, warnings)))
}
