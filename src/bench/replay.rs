//! The connections of a routed design as searches to repeat.

use std::time::{Duration, Instant};

use super::vertices::{Oracle, label_vertices};
use super::workloads::NoTolls;
use crate::access::Access;
use crate::base::Error;
use crate::design::{Design, Guides, NetId};
use crate::detail::net::parts::near;
use crate::detail::net::{Part, Sides};
use crate::detail::{Effort, Router, Routing, Scope, Survey, Wishes};
use crate::drc::Checker;
use crate::flow::RouteOptions;
use crate::geom::Dbu;
use crate::search::{Costs, Request, Search};
use crate::space::{FixedShapes, Grid, Space, routing_layers};

/// Routes the design. Then visits, for each branch, the request that joins its two sides through
/// the space that the other nets leave.
fn replay(
    design: &Design,
    guides: &Guides,
    mut visit: impl FnMut(&Space, NetId, &mut Search, &Request),
) -> Result<(), Error> {
    let (clock, scope) =
        (RouteOptions::default().start_clock(), Scope::new(design, &[], Vec::new())?);
    let (fixed, costs) = (FixedShapes::new(design), Costs::contest(design.tech.score_pitch()));
    let space = Space::new(design, &fixed, Grid::new(design, &routing_layers(design, None)?));
    let (checker, wishes) =
        (Checker::new(design, &fixed), vec![Wishes::default(); design.nets.len()]);
    let Survey { open: nets, .. } = scope.survey(&space, &checker);
    let access = Access::new(&space, &costs, &nets, true, &clock.halt);
    let router = Router::new(&access, &scope, Some(guides), None, wishes, &clock);
    let mut routing = Routing::new(router, &checker, &nets);
    _ = routing.remove_clashes(Effort::Normal);
    let router = routing.router;

    let (mut search, costs) =
        (Search::new(&space), Costs { same_net_rules: false, patience: u32::MAX, ..costs });
    for net in nets {
        let route = &*router.route(net);
        let mut connector = router.connector(net, (route, &route.tree), costs, &mut search);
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
            let request = Request { sources: &sources, targets: &targets, costs: &costs, bound };
            visit(&space, net, connector.search, &request);
            connector.place_cuts(branch);
        }
    }
    Ok(())
}

/// What one method took for all searches of a design.
#[derive(Clone, Copy, Default)]
pub struct Outlay {
    pub searches: usize,
    pub labels: usize,
    pub time: Duration,
    /// In how many searches it found the cost that the intervals found.
    pub agreements: usize,
}

/// Routes a design and repeats each of its connections three times: on intervals, on vertices,
/// and on vertices without the fast grid. All share the future cost, whose set-up is not timed.
pub fn compare_searches(design: &Design, guides: &Guides) -> Result<[Outlay; 3], Error> {
    let mut outlays = [Outlay::default(); 3];
    replay(design, guides, |space, net, search, request| {
        let mut first = None;
        for (outlay, oracle) in
            outlays.iter_mut().zip([None, Some(Oracle::FastGrid), Some(Oracle::ShapeGrid(net))])
        {
            let Some(aim) = search.aim(space, request) else { return };
            let start = Instant::now();
            let (cost, labels) = match oracle {
                Some(oracle) => label_vertices(aim, oracle),
                None => (
                    aim.cheapest_path(&mut NoTolls, Costs::UNBOUNDED).map(|path| path.cost),
                    search.label_count(),
                ),
            };
            outlay.time += start.elapsed();
            outlay.searches += 1;
            outlay.labels += labels;
            outlay.agreements += usize::from(*first.get_or_insert(cost) == cost);
        }
    })?;
    Ok(outlays)
}
