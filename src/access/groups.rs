//! What is joined already: pins that touch, and fixed wiring.

use std::collections::BTreeSet;

use super::tuning::{NEAR_STRETCHES, STRETCH_TRACKS};
use crate::design::{Design, LayerKind, LayerRect, NetId, Owner, Terminal};
use crate::drc::{Connectivity, Items};
use crate::geom::{Axis, Dbu, Rect, Span, touching_pairs};

#[derive(Clone, Copy, Debug)]
pub enum Member {
    Terminal(Terminal),
    Wiring(LayerRect),
}

/// The net's terminals and fixed wiring, in runs with a number that is equal for those that are
/// joined. Within a group the terminals come first.
pub fn groups(design: &Design, id: NetId) -> Vec<(usize, Member)> {
    let (tech, net) = (&design.tech, &design.nets[id]);
    let mut members: Vec<_> =
        net.terminals.iter().map(|&terminal| Member::Terminal(terminal)).enumerate().collect();
    let is_plain = !net.has_immovable() && design.slants_of(Owner::Net(id)).is_empty();
    if is_plain && lie_apart(design, &net.terminals) {
        return members;
    }
    let mut items = Items::of_net(design, id);
    let mut wiring: Vec<_> =
        items.metal().filter(|(item, _)| *item >= net.terminals.len()).collect();
    wiring.retain(|(_, shape)| tech.layers[shape.layer].kind == LayerKind::Metal);
    wiring.sort_by_key(|(item, _)| *item);
    let length = std::cell::LazyCell::new(|| tech.score_pitch().saturating_mul(STRETCH_TRACKS));
    for (item, shape) in wiring {
        members.extend(
            stretches(shape.rect, *length)
                .map(|rect| (item, Member::Wiring(LayerRect { rect, ..shape }))),
        );
    }
    let mut joined = Connectivity::of_net(&mut items, id, |_, _| ());
    members.iter_mut().for_each(|(item, _)| *item = joined.group(*item));
    members.sort_by_key(|&(group, _)| group);
    match net.is_power() {
        true => near_ties(design, members, joined.group(items.count as usize - 1)),
        false => members,
    }
}

/// Leaves of the group `grid` only the wiring that lies near the other members.
fn near_ties(design: &Design, members: Vec<(usize, Member)>, grid: usize) -> Vec<(usize, Member)> {
    let (on_grid, mut members): (Vec<_>, Vec<_>) = members.into_iter().partition(|it| it.0 == grid);
    let wiring = on_grid.into_iter().filter_map(|(_, member)| match member {
        Member::Wiring(shape) => Some(shape),
        Member::Terminal(_) => None,
    });
    let (mut wiring, mut near): (Vec<_>, _) = (wiring.collect(), BTreeSet::new());
    for group in members.chunk_by(|a, b| a.0 == b.0) {
        let place = match group[0].1 {
            Member::Terminal(terminal) => design.terminal_bounds(terminal).unwrap_or_default(),
            Member::Wiring(shape) => shape.rect,
        };
        if wiring.len() > NEAR_STRETCHES {
            wiring.select_nth_unstable_by_key(NEAR_STRETCHES, |it| (it.rect.distance(place), *it));
        }
        near.extend(wiring.iter().take(NEAR_STRETCHES).copied());
    }
    members.extend(near.into_iter().map(|shape| (grid, Member::Wiring(shape))));
    members
}

/// Whether the net's terminals need wiring beyond their own metal and the fixed wiring.
pub fn needs_wiring(design: &Design, net: NetId) -> bool {
    let groups = groups(design, net);
    let mut terminals = groups.iter().filter(|(_, member)| matches!(member, Member::Terminal(_)));
    terminals.next().is_some_and(|first| terminals.any(|other| other.0 != first.0))
}

/// A quick test that most nets pass: not even the boxes around their terminals touch.
fn lie_apart(design: &Design, terminals: &[Terminal]) -> bool {
    let bounds = terminals.iter().filter_map(|&terminal| design.terminal_bounds(terminal));
    let mut lie_apart = true;
    touching_pairs(&bounds.collect::<Vec<_>>(), |_, _| lie_apart = false);
    lie_apart
}

/// `rect` in parts from `length` to twice as long.
pub fn stretches(rect: Rect, length: Dbu) -> impl Iterator<Item = Rect> {
    let axis = if rect.size(Axis::X) >= rect.size(Axis::Y) { Axis::X } else { Axis::Y };
    let count = (rect.size(axis) / length).max(1);
    let at = move |index: Dbu| {
        if index == count { rect.hi[axis] } else { rect.lo[axis] + index * length }
    };
    (0..count).map(move |index| {
        Rect::on(axis, Span::new(at(index), at(index + 1)), rect.span(axis.other()))
    })
}
