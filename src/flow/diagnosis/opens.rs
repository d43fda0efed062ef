//! Why nets whose pins can all be reached stay open.

use super::channel::{channels, walls};
use super::{TOLD, place};
use crate::access::{Access, Pin};
use crate::design::{NetId, Owner};
use crate::drc::{Kind, Violation};
use crate::geom::Rect;
use crate::global::Plan;
use crate::report::describe_owner;

/// A sentence for each of the first such nets.
pub fn opens(access: &Access, violations: &[Violation]) -> Vec<String> {
    let mut opens: Vec<_> = violations
        .iter()
        .filter_map(|violation| match *violation {
            Violation { kind: Kind::Open, rect, owners: [Some(Owner::Net(net)), _], .. } => {
                Some((net, rect))
            }
            _ => None,
        })
        .collect();
    opens.sort_unstable();
    opens.dedup_by_key(|(net, _)| *net);
    let opens = opens.into_iter().filter(|&(net, _)| access.of(net).unreachable.is_empty());
    let explain = |(net, pin): (NetId, Rect)| {
        let design = access.space.design;
        let cause = barrier(access, net, pin).and_then(|area| cause(access, net, area));
        let cause = cause.unwrap_or_else(|| {
            "fixed shapes leave no track free; move some, or allow more layers".into()
        });
        format!(
            "no way for net `{}` from its pin at {}: {cause}",
            design.nets.name(net),
            place(design, pin)
        )
    };
    opens.take(TOLD).map(explain).collect()
}

/// Where the best way from the pin at `lost` to the others meets a wall.
fn barrier(access: &Access, net: NetId, lost: Rect) -> Option<Rect> {
    let starts = access.pins(net).iter().map(Pin::start);
    let distance = |start: &(_, u8)| Rect::at(start.0).distance(lost);
    let ends = [starts.clone().min_by_key(distance)?, starts.max_by_key(distance)?];
    let has_plan = access.space.grid.levels.len() > 1;
    let wall = has_plan.then(|| Plan::empty(access).wall_between(net, ends)).flatten();
    Some(wall.unwrap_or(Rect::spanning(ends[0].0, ends[1].0)))
}

fn cause(access: &Access, net: NetId, area: Rect) -> Option<String> {
    let (space, design) = (access.space, access.space.design);
    let layers = || space.grid.levels.iter().map(|level| level.layer);
    let needed = |layer| {
        let (tech, rule) = (&design.tech, design.nets[net].rule);
        let width = tech.wire_width(layer, rule);
        width
            + 2 * tech.layers[layer]
                .rules
                .spacing
                .required(width, 0)
                .max(tech.margin(layer, rule).spacing())
    };
    let narrow = layers()
        .flat_map(|layer| channels(space, layer, area))
        .filter(|it| it.width < needed(it.layer));
    if let Some(channel) = narrow.min_by_key(|it| (it.gap.distance(area), -it.width)) {
        let needed = design.tech.microns(needed(channel.layer));
        return Some(format!(
            "{}, too narrow for a wire that needs {needed} um; widen it",
            channel.describe(design)
        ));
    }
    let wall = layers().flat_map(|layer| walls(space, layer, area)).next()?;
    Some(format!(
        "no layer leads past {} at {}; leave a channel there, or allow more layers",
        describe_owner(design, wall.owner),
        place(design, wall.rect.between(area))
    ))
}
