//! What is amiss with the nets as the DEF gives them.

use super::pins::unreachable;
use super::{TOLD, place};
use crate::base::par_flat_map;
use crate::design::{Design, NetId};
use crate::detail::Router;
use crate::drc::{Checker, Violation};
use crate::report::describe_owner;

/// A sentence for each of the first shorts between fixed shapes.
pub fn shorts(design: &Design, shorts: &[Violation]) -> Vec<String> {
    let describe = |short: &Violation| {
        let owners: Vec<_> =
            short.owners.iter().flatten().map(|&it| describe_owner(design, it)).collect();
        format!(
            "short in the input: {} touch on {} at {}; no routing can mend that, so move the cell or the fixed wire",
            owners.join(" and "),
            design.tech.layers.name(short.layer),
            place(design, short.rect)
        )
    };
    let more = shorts
        .len()
        .checked_sub(TOLD + 1)
        .map(|it| format!("and {} more shorts in the input", it + 1));
    shorts.iter().take(TOLD).map(describe).chain(more).collect()
}

/// For a net that gets wiring although `NETS` does not list it.
pub fn unlisted(design: &Design, net: NetId) -> Option<String> {
    (!design.is_listed(net)).then(|| {
        let name = design.nets.name(net);
        format!("special net `{name}` has pins off its wiring; the wires to them go under NETS")
    })
}

/// What is wrong with the pins and guides of `nets`.
pub fn pins_and_guides(router: &Router, checker: &Checker, nets: &[NetId]) -> Vec<String> {
    let pins = par_flat_map(nets, |&net| {
        let terminals = router.access.of(net).unreachable.iter();
        terminals.map(move |&terminal| unreachable(router.space, checker, net, terminal))
    });
    pins.into_iter().chain(router.guide_flaws(nets)).collect()
}
