//! Paths that need no search: a straight wire, or two with a via between them. One that is free on
//! the bit planes and costs no more than the lower bound is the cheapest.

use super::Run;
use crate::geom::Point;
use crate::search::costs::Cost;
use crate::search::{End, Path, Tolls};
use crate::space::{Model, Node, Way, word_mask};

impl<T: Tolls> Run<'_, T> {
    pub(super) fn pattern(&mut self, least: Cost) -> Option<Path> {
        let (request, future) = (self.request, self.future);
        let best =
            request.sources.iter().zip(future.source_keys()).filter(|&(_, key)| key <= least);
        let mut pairs =
            best.flat_map(|(source, _)| request.targets.iter().map(move |target| [source, target]));
        pairs.find_map(|ends| self.pattern_between(ends, least))
    }

    fn pattern_between(&mut self, [source, target]: [&End; 2], least: Cost) -> Option<Path> {
        let grid = &self.space.grid;
        let vias = Cost::from(source.first.level.abs_diff(target.first.level));
        let gap = || source.rect(grid).distance(target.rect(grid)) as Cost;
        let is_in_line = vias == 1 || (vias == 0 && source.first.track == target.first.track);
        if !is_in_line || source.cost + target.cost + gap() + vias * self.costs.via != least {
            return None;
        }
        let (leaves, lands) = self.bend(source, target)?;
        let on = |end: &End, toward: Node| Node {
            stop: toward.stop.clamp(end.first.stop, end.last_stop),
            ..end.first
        };
        let (start, finish) = (on(source, leaves), on(target, lands));
        let is_free = match vias {
            0 => self.is_free_run(source.access.or(target.access), start, finish),
            _ => {
                self.is_free_run(source.access, start, leaves)
                    && self.is_free_run(target.access, finish, lands)
                    && self.is_free_via(leaves.min(lands), leaves.max(lands))
            }
        };
        let accesses = [source.access, target.access];
        if !is_free
            || accesses.into_iter().flatten().any(|access| self.tolls.access(access) != Some(0))
        {
            return None;
        }
        if let ([Some(a), Some(b)], 0) = (accesses, vias) {
            self.tolls.pair(a, b).filter(|&toll| toll == 0)?;
        }
        let mut nodes = smallvec::SmallVec::new();
        [start, leaves, lands, finish]
            .into_iter()
            .for_each(|node| Node::extend_path(&mut nodes, node));
        Some(Path { nodes, accesses, cost: least })
    }

    /// The last vertex on the source's track, and the first on the target's.
    fn bend(&self, source: &End, target: &End) -> Option<(Node, Node)> {
        let (grid, from, to) = (&self.space.grid, source.first, target.first);
        if from.level == to.level {
            let meeting = Node { stop: from.stop.clamp(to.stop, target.last_stop), ..to };
            return Some((meeting, meeting));
        }
        let at = Point::on(
            grid.level(from).axis,
            grid.level(to).tracks[to.track as usize],
            grid.level(from).tracks[from.track as usize],
        );
        let leaves = grid.node(from.level as usize, at)?;
        Some((
            leaves,
            grid.through_via(leaves, if to.level > from.level { Way::Up } else { Way::Down }),
        ))
    }

    /// Whether a wire is guided and costs no toll. One from an access point must also be too long
    /// for the rules within a net to matter.
    fn is_free_run(&mut self, access: Option<u32>, from: Node, to: Node) -> bool {
        let models = &self.space.wire_types[self.rows.wire_type].levels[from.level as usize];
        let length = self.space.grid.point(from).distance(self.space.grid.point(to));
        let is_short = length
            < models.short_run.max(2 * models.rebound[Way::Down as usize].max(models.stagger.end));
        if access.is_some() && self.costs.same_net_rules && is_short {
            return false;
        }
        let steps = from.stop.min(to.stop) as usize..from.stop.max(to.stop) as usize;
        (steps.start / 64..=steps.end / 64).all(|word| {
            let row = self.row(Node { stop: word as u32 * 64, ..from });
            let masks = &self.rows[row].masks;
            word_mask(&steps, word) & !(masks.free(Model::Wire) & masks.guided_steps()) == 0
                && (word != steps.end / 64 || masks.inside >> (steps.end % 64) & 1 != 0)
        })
    }

    fn is_free_via(&mut self, lower: Node, upper: Node) -> bool {
        [(lower, Model::Up), (upper, Model::Down)].into_iter().all(|(node, model)| {
            let row = self.row(node);
            let masks = &self.rows[row].masks;
            (masks.free(model) & masks.guided) >> (node.stop % 64) & 1 != 0
        })
    }
}
