//! Telling the pins that fixed shapes wall in. A search for one would flood the whole chip.

use smallvec::SmallVec;

use super::Pin;
use super::tuning::FREE_TRACKS;
use crate::geom::Rect;
use crate::space::{Node, Space};

/// Whether a path from `pin` could leave its surroundings.
pub fn can_escape(space: &Space, wire_type: usize, pin: &Pin) -> bool {
    let top = pin.candidates().map(|(_, candidate)| candidate.level).max().unwrap_or(0);
    let starts = pin
        .candidates()
        .filter_map(|(_, it)| space.grid.node(it.level as usize, it.vertex + pin.origin));
    floods_out(space, wire_type, starts, surroundings(space, pin.bounds, top), top)
}

/// The same for one vertex.
pub fn leads_out(space: &Space, wire_type: usize, node: Node) -> bool {
    let room = surroundings(space, Rect::at(space.grid.point(node)), node.level);
    floods_out(space, wire_type, [node].into_iter(), room, node.level)
}

/// What a path from `bounds` on `level` must leave to be free.
pub fn surroundings(space: &Space, bounds: Rect, level: u8) -> Rect {
    bounds.grown(FREE_TRACKS * space.grid.levels[level as usize].pitch)
}

fn floods_out(
    space: &Space,
    wire_type: usize,
    starts: impl Iterator<Item = Node>,
    room: Rect,
    top: u8,
) -> bool {
    let grid = &space.grid;
    let (mut seen, mut stack) = (SmallVec::<[Node; 32]>::new(), SmallVec::<[Node; 32]>::new());
    for start in starts {
        stack.push(start);
        while let Some(node) = stack.pop() {
            if node.level > top + 1 || !room.contains(Rect::at(grid.point(node))) {
                return true;
            }
            if let Err(place) = seen.binary_search(&node) {
                seen.insert(place, node);
                stack.extend(
                    grid.neighbours(node).filter(|&next| space.is_passable(wire_type, node, next)),
                );
            }
        }
    }
    false
}
