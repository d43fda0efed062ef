//! A large design is routed a region at a time, so that the wiring of the others can be shelved.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::base::par_map;
use crate::design::{Design, NetId};
use crate::geom::{Axis, Point, Rect};

pub struct Regions {
    /// By net: the region of its first pin.
    of: Vec<u32>,
    count: u32,
    most_nets: usize,
    /// How many nets have had turns since all was shelved.
    turns: AtomicUsize,
}

impl Regions {
    pub fn new(design: &Design, most_nets: usize) -> Regions {
        let mut nets = par_map(design.nets.iter(), |(id, net)| {
            let mut shapes = net.terminals.iter().flat_map(|&it| design.terminal_shapes(it));
            (shapes.next().map_or(design.die.lo, |shape| shape.rect.lo), id)
        });
        let mut regions =
            Regions { of: vec![0; nets.len()], count: 0, most_nets, turns: AtomicUsize::new(0) };
        regions.halve(&mut nets);
        regions
    }

    fn halve(&mut self, nets: &mut [(Point, NetId)]) {
        if nets.len() <= self.most_nets {
            nets.iter().for_each(|(_, net)| self.of[net.index()] = self.count);
            self.count += 1;
            return;
        }
        let all = Rect::around(nets.iter().map(|it| Rect::at(it.0))).unwrap_or_default();
        let axis = if all.size(Axis::X) > all.size(Axis::Y) { Axis::X } else { Axis::Y };
        nets.select_nth_unstable_by_key(nets.len() / 2, |&(at, net)| (at[axis], net));
        let (low, high) = nets.split_at_mut(nets.len() / 2);
        self.halve(low);
        self.halve(high);
    }

    /// By region: its nets of each batch. Nets that are too few to fill a region stay together.
    pub fn split(&self, batches: &[Vec<NetId>]) -> Vec<Vec<Vec<NetId>>> {
        let nets: usize = batches.iter().map(Vec::len).sum();
        let count = (4 * nets).div_ceil(self.most_nets).clamp(1, self.count as usize);
        let mut regions = vec![vec![Vec::new(); batches.len()]; count];
        for (index, batch) in batches.iter().enumerate() {
            for &net in batch {
                let region = self.of[net.index()] as usize * count / self.count as usize;
                regions[region][index].push(net);
            }
        }
        regions.iter_mut().for_each(|batches| batches.retain(|batch| !batch.is_empty()));
        regions
    }

    /// Notes that `nets` more are to have turns. Returns whether to shelve all first.
    pub fn must_shelve(&self, nets: usize) -> bool {
        let is_due = self.count > 1
            && 8 * (self.turns.fetch_add(nets, Ordering::Relaxed) + nets) > self.most_nets;
        if is_due {
            self.turns.store(0, Ordering::Relaxed);
        }
        is_due
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::access::Access;

    use crate::bench::fixture::{demo, space};
    use crate::detail::{Effort, Router, Routing, Scope, Survey, Wishes};
    use crate::drc::Checker;
    use crate::search::Costs;
    use crate::space::FixedShapes;

    #[test]
    fn a_design_that_is_shelved_region_by_region_ends_clean() {
        let design = demo();
        let (fixed, clock) =
            (FixedShapes::new(&design), crate::flow::RouteOptions::default().start_clock());
        let (space, checker) = (space(&design, &fixed), Checker::new(&design, &fixed));
        let (scope, costs) = (
            Scope::new(&design, &[], Vec::new()).unwrap(),
            Costs::contest(design.tech.score_pitch()),
        );
        let Survey { open, .. } = scope.survey(&space, &checker);
        let access = Access::new(&space, &costs, &open, true, &clock.halt);
        let wishes = vec![Wishes::default(); design.nets.len()];
        let mut router = Router::new(&access, &scope, None, None, wishes, &clock);
        router.regions = Regions::new(&design, design.nets.len() / 5);
        assert_eq!(router.regions.count, 8);
        let mut routing = Routing::new(router, &checker, &open);
        routing
            .remove_clashes(Effort::Normal)
            .and_then(|()| routing.refine(Effort::Normal))
            .unwrap();
        routing.check(None);
        routing.repair().unwrap();
        let wirings = routing.take_best(true);
        assert!(routing.violations.is_empty(), "{:?}", routing.violations);
        assert!(open.iter().all(|net| !wirings[net.index()].is_empty()));
    }
}
