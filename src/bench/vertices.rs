//! A baseline: the same goal-oriented Dijkstra, but with a label for each vertex.
//! It knows no tolls.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::design::NetId;
use crate::geom::{Rect, Span};
use crate::search::{Aim, Cost, Costs, End, Outlook, Place};
use crate::space::{Model, Node, Piece, Space, View};

/// Who says whether a step is free.
#[derive(Clone, Copy)]
pub enum Oracle {
    FastGrid,
    /// The exact shapes, but for the wiring of this net.
    ShapeGrid(NetId),
}

/// The cost of the cheapest path, if there is one, and how many labels it took.
pub fn label_vertices(aim: Aim, oracle: Oracle) -> (Option<Cost>, usize) {
    let (space, request, corridor, view, future) = aim.into_parts();
    let grid = &space.grid;
    let mut outlook = Outlook::default();
    let mut ahead = |node: Node| {
        let (at, axis) = (grid.point(node), grid.level(node).axis);
        let (along, tracks) = (Span::new(at[axis], at[axis]), [at[axis.other()]; 3]);
        future.field.look(&Place { level: node.level, axis, along, tracks }, 0, &mut outlook);
        outlook.here
    };
    let mut finishes = FxHashMap::<Node, Cost>::default();
    for (node, cost) in vertices(request.targets) {
        finishes.entry(node).and_modify(|least| *least = cost.min(*least)).or_insert(cost);
    }
    let (mut queue, mut distances) = (BinaryHeap::new(), FxHashMap::default());
    let (mut offers, mut labels): (Vec<_>, _) = (vertices(request.sources).collect(), 0);
    let mut best = request.bound.min(Costs::UNBOUNDED);
    loop {
        for (node, distance) in offers.drain(..) {
            if distances.get(&node).is_none_or(|&known| distance < known) {
                distances.insert(node, distance);
                // Among equal keys, the farthest along comes first.
                queue.push((Reverse(distance + ahead(node)), distance, node));
                labels += 1;
            }
        }
        let Some((_, distance, node)) = queue.pop().filter(|label| label.0.0 < best) else {
            return ((best < request.bound).then_some(best), labels);
        };
        if distances[&node] < distance {
            continue;
        }
        best = finishes.get(&node).map_or(best, |cost| best.min(distance + cost));
        for next in grid.neighbours(node) {
            if corridor.holds(grid, next)
                && oracle.allows(space, view, node.min(next), node.max(next))
            {
                offers.push((
                    next,
                    distance + corridor.path_cost(grid, request.costs, &[node, next]),
                ));
            }
        }
    }
}

fn vertices(ends: &[End]) -> impl Iterator<Item = (Node, Cost)> {
    ends.iter().flat_map(|end| {
        (end.first.stop..=end.last_stop).map(|stop| (Node { stop, ..end.first }, end.cost))
    })
}

impl Oracle {
    fn allows(self, space: &Space, view: &mut View, lo: Node, hi: Node) -> bool {
        if lo.level != hi.level {
            return self.is_free(space, view, Model::Up, lo, lo)
                && self.is_free(space, view, Model::Down, hi, hi);
        }
        self.is_free(
            space,
            view,
            if lo.track == hi.track { Model::Wire } else { Model::Jog },
            lo,
            hi,
        )
    }

    fn is_free(self, space: &Space, view: &mut View, model: Model, lo: Node, hi: Node) -> bool {
        let Oracle::ShapeGrid(net) = self else {
            let bits = view.row(space, 0, lo, |_| ());
            return (bits.fixed[model as usize] | bits.movable[model as usize]) >> (lo.stop % 64)
                & 1
                == 0;
        };
        let models = &space.wire_types[0].levels[lo.level as usize];
        let is_clear = |&(_, shape): &(Model, Piece)| {
            let mut piece = shape;
            piece.rect = Rect {
                lo: shape.rect.lo + space.grid.point(lo),
                hi: shape.rect.hi + space.grid.point(hi),
            };
            let (clearance, mut is_clear) = (space.clearance(piece.layer), true);
            space.clashes(net, &piece, |_, _| is_clear = false);
            is_clear
                && !space
                    .fixed_pieces(piece.layer, piece.rect, None)
                    .iter()
                    .any(|(_, other)| clearance.clash(&piece, other))
        };
        models.has(model) && models.pieces.iter().filter(|(own, _)| *own == model).all(is_clear)
    }
}
