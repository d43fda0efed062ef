//! The connections of a routed design as searches to repeat, for benchmarks.

use super::negotiate::Negotiation;
use super::options::RouteOptions;
use super::parts::{Part, near};
use super::progress::Clock;
use super::router::{Route, Router};
use super::scope::Scope;
use super::sides::Sides;
use crate::access::Access;
use crate::base::Error;
use crate::design::{Design, Guides, NetId};
use crate::drc::Checker;
use crate::geom::Dbu;
use crate::search::{Costs, Request, Search};
use crate::space::{FixedShapes, Grid, Space, routing_layers};

/// Routes the design. Then visits, for each branch, the request that joins its two sides through
/// the space that the other nets leave.
pub fn replay(
    design: &Design,
    guides: &Guides,
    mut visit: impl FnMut(&Space, NetId, &mut Search, &Request),
) -> Result<(), Error> {
    let (options, fixed) = (RouteOptions::default(), FixedShapes::new(design));
    let (clock, scope) = (Clock::start(&options), Scope::new(design, &[])?);
    let space = Space::new(design, &fixed, Grid::new(design, &routing_layers(design, None)?));
    let (checker, costs) =
        (Checker::new(design, &fixed), Costs::contest(design.tech.score_pitch()));
    let nets = scope.survey(&checker).open;
    let routes =
        design.nets.ids().map(|net| Route::initial(&space, net, scope.kept(net))).collect();
    let access = Access::new(&space, &costs, &nets, true, &clock.halt);
    let router = Router::new(&access, &scope, Some(guides), None, routes, &clock);
    nets.iter().for_each(|&net| router.open(net));
    _ = Negotiation::new(&router, &checker, router.order(&nets)).remove_clashes();

    let (mut search, costs) =
        (Search::new(&space), Costs { same_net_rules: false, patience: u32::MAX, ..costs });
    for net in nets {
        let route = &mut *router.route(net);
        let mut connector = router.pick_up(net, route, costs, &[], &mut search);
        let (pins, sides) =
            (connector.pen.pins, Sides::new(&space.grid, connector.pen.pins, &route.tree));
        for (index, branch) in route.tree.branches.iter().enumerate() {
            let bound = connector.cost(branch) + costs.via;
            let [from, to] =
                [0, 1].map(|end| sides.past(index, end, sides.bounds(index).grown(bound as Dbu)));
            let [sources, targets] =
                [[&from, &to], [&to, &from]].map(|[own, other]: [&Part; 2]| {
                    let mut ends = Vec::new();
                    for item in near(&own.items, &other.items, bound as Dbu) {
                        item.ends(&space.grid, pins, &connector.ports, &mut ends);
                    }
                    ends
                });
            connector.lift_cuts(branch);
            visit(
                &space,
                net,
                connector.search,
                &Request { sources: &sources, targets: &targets, costs: &costs, bound },
            );
            connector.place_cuts(branch);
        }
        router.put_down(net, route, None);
    }
    Ok(())
}
