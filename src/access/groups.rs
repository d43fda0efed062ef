//! What is joined already: pins that touch, and fixed wiring.

use crate::design::{Design, LayerKind, LayerRect, NetId, Terminal};
use crate::geom::{Axis, Dbu, Rect, Span, touching_pairs};
use crate::sets::DisjointSets;

/// Fixed wires are cut into stretches of this many tracks, each with access points of its own.
const STRETCH_TRACKS: Dbu = 16;

#[derive(Clone, Copy, Debug)]
pub enum Member {
    Terminal(Terminal),
    Wiring(LayerRect),
}

/// The net's terminals and fixed wiring, sorted by a number that is equal for those that are
/// joined. Within a group the terminals come first.
pub fn groups(design: &Design, net: NetId) -> Vec<(usize, Member)> {
    let (tech, net) = (&design.tech, &design.nets[net]);
    let mut members: Vec<_> =
        net.terminals.iter().map(|&terminal| Member::Terminal(terminal)).enumerate().collect();
    if net.fixed.is_empty() && lie_apart(design, &net.terminals) {
        return members;
    }
    // An item is a terminal, wire, patch or via: shapes that conduct to each other.
    let mut items: Vec<Vec<LayerRect>> = vec![Vec::new(); members.len()];
    for (shapes, &terminal) in items.iter_mut().zip(&net.terminals) {
        design.terminal_shapes(terminal, |_, shape| shapes.push(shape));
    }
    items.extend(
        net.fixed.wires.iter().map(|wire| vec![LayerRect { layer: wire.layer, rect: wire.rect() }]),
    );
    items.extend(net.fixed.patches.iter().map(|&patch| vec![patch]));
    items.extend(net.fixed.vias.iter().map(|via| via.rects(tech).collect()));
    let numbered = items
        .iter()
        .enumerate()
        .flat_map(|(item, shapes)| shapes.iter().map(move |&shape| (item, shape)));
    let shapes: Vec<_> =
        numbered.filter(|(_, shape)| tech.layers[shape.layer].kind == LayerKind::Metal).collect();

    let mut sets = DisjointSets::new(items.len());
    touching_pairs(&shapes.iter().map(|(_, shape)| shape.rect).collect::<Vec<_>>(), |a, b| {
        if shapes[a].1.layer == shapes[b].1.layer {
            sets.union(shapes[a].0, shapes[b].0);
        }
    });
    let length = std::cell::LazyCell::new(|| tech.score_pitch().saturating_mul(STRETCH_TRACKS));
    for &(item, shape) in shapes.iter().filter(|(item, _)| *item >= net.terminals.len()) {
        members.extend(
            stretches(shape.rect, *length)
                .map(|rect| (item, Member::Wiring(LayerRect { rect, ..shape }))),
        );
    }
    members.iter_mut().for_each(|(item, _)| *item = sets.find(*item));
    members.sort_by_key(|&(group, _)| group);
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
    let bounds = terminals.iter().filter_map(|&terminal| {
        let mut bounds = None::<Rect>;
        design.terminal_shapes(terminal, |_, LayerRect { rect, .. }| {
            bounds = Some(bounds.map_or(rect, |known| known.hull(rect)));
        });
        bounds
    });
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
