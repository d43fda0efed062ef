//! The stages that plan: global routes, and what the features wish for each net.

use super::brief::Brief;
use super::run::Run;
use crate::access::Access;
use crate::base::par_map;
use crate::bus::add_backbones;
use crate::design::{Guides, NetId};
use crate::detail::{Band, Scope, Wishes};
use crate::global::{Budget, Plan};
use crate::reach::Macros;
use crate::timing::Criticality;

/// There is a plan if the run needs guides of its own: for all nets, or for those of a feature.
pub fn plan<'a>(
    access: &Access<'a>,
    (scope, open): (&Scope, &[NetId]),
    (given, reserve): (Option<&Guides>, &[f64]),
    Brief { bands, macros, .. }: &Brief,
    run: &mut Run,
) -> (Option<Plan<'a>>, Vec<Wishes>) {
    let (options, space, design) = (run.options, access.space, access.space.design);
    let critical = Criticality::new(space, options.timing.as_ref(), options.rc.as_ref());
    let (mut plan, mut wishes) = (None, vec![Wishes::default(); design.nets.len()]);
    bands.iter().for_each(|&(net, band)| wishes[net.index()].band = Some(band));
    if given.is_none() || critical.is_some() || !options.buses.is_empty() {
        run.stage("global", |_| {
            plan = Plan::for_routing(access, open, |net| scope.kept(net), reserve);
            plan.iter_mut().for_each(|it| {
                solve(it, (bands, macros.as_ref()), critical.as_ref(), Budget::BEFORE_DETAIL)
            });
        });
    }
    if let Some(critical) = critical {
        critical.wish(space, plan.as_ref(), access.costs.via, &mut wishes);
    }
    if let Some(plan) = &mut plan {
        run.diagnose(|| plan.warnings());
        if !options.buses.is_empty() {
            run.stage("backbones", |_| add_backbones(plan, &options.buses, &mut wishes));
        }
        let by_net = || par_map(design.nets.ids(), |net| plan.guides(net));
        run.report.guides =
            options.keep_guides.then(|| Guides { by_net: by_net(), are_advice: false });
    }
    (plan, wishes)
}

pub fn solve(
    plan: &mut Plan,
    (bands, macros): (&[(NetId, Band)], Option<&Macros>),
    critical: Option<&Criticality>,
    budget: Budget,
) {
    bands.iter().for_each(|&(net, band)| plan.confine(net, band.levels()));
    macros.inspect(|macros| macros.confine(plan));
    match critical {
        Some(critical) => critical.solve(plan, budget),
        None => plan.solve(budget),
    }
}
