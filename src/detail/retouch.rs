//! Small changes to finished wiring, each tried in place, shown to the exact checker, and kept or undone.

use rustc_hash::FxHashSet;

use super::Changes;
use crate::base::{Clock, par_for_each};
use crate::design::{Design, LayerId, LayerRect, NetId, Wiring};
use crate::drc::{Checker, Violation};
use crate::geom::Rect;
use crate::space::{FixedShapes, MovableShapes, Piece};

/// Counts a net's faults that the checker does not know. No change may add to them.
pub type Guard<'a> = &'a (dyn Fn(&Design, NetId, &Wiring) -> usize + Sync);

pub struct Retouch<'a> {
    pub design: &'a Design,
    pub fixed: &'a FixedShapes<'a>,
    pub checker: &'a Checker<'a>,
    pub shapes: MovableShapes,
    pub clock: &'a Clock,
    /// The violations that were there before.
    known: FxHashSet<&'a Violation>,
    guard: Guard<'a>,
}

/// Gives the design the new wiring that `step` returns, and brings `violations` up to date.
pub fn retouch(
    design: &mut Design,
    violations: &mut Vec<Violation>,
    (clock, guard): (&Clock, Guard),
    step: impl FnOnce(&Retouch) -> Changes,
) {
    let (fixed, shapes) = (&FixedShapes::new(design), MovableShapes::new(design));
    let (checker, known) = (&Checker::new(design, fixed), violations.iter().collect());
    let pieces = |net: NetId| Piece::all(design.nets[net].wiring.rects(&design.tech));
    par_for_each(design.nets.ids(), |net| shapes.insert(net, &pieces(net)));
    let changes = step(&Retouch { design, fixed, checker, shapes, clock, known, guard });
    let mut wirings: Vec<_> = design.nets.iter().map(|(_, net)| &net.wiring).collect();
    changes.iter().for_each(|(net, wiring)| wirings[net.index()] = wiring);
    *violations = checker.all(|net| wirings[net.index()]);
    changes.into_iter().for_each(|(net, wiring)| design.set_wiring(net, wiring));
}

impl Retouch<'_> {
    /// Puts the `new` pieces of a net in place of the `old`. They stay if no new violation lies
    /// around those that `changed`, and the net `is_sound`. Returns whether they do.
    pub fn attempt(
        &self,
        net: NetId,
        [old, new]: [&[Piece]; 2],
        changed: &[Piece],
        is_sound: impl FnOnce() -> bool,
    ) -> bool {
        self.replace(net, old, new);
        let fits = |layer: LayerId| {
            let rects = changed.iter().filter(|piece| piece.layer == layer).map(|piece| piece.rect);
            let shapes_in = |layer, area| self.shapes.shapes_in(layer, area);
            let around = |rect| self.checker.around(LayerRect { layer, rect }, shapes_in);
            Rect::around(rects).is_none_or(|rect| self.are_known(&around(rect)))
        };
        let stays = self.design.tech.layers.ids().all(fits) && is_sound();
        if !stays {
            self.replace(net, new, old);
        }
        stays
    }

    /// Whether the net as a whole has no fault with its `new` wiring that it lacked with the `old`.
    pub fn is_sound(&self, net: NetId, old: &Wiring, new: &Wiring) -> bool {
        let faults = |wiring| (self.guard)(self.design, net, wiring);
        self.are_known(&self.checker.net(net, new)) && faults(new) <= faults(old)
    }

    pub fn replace(&self, net: NetId, old: &[Piece], new: &[Piece]) {
        self.shapes.remove(net, old);
        self.shapes.insert(net, new);
    }

    fn are_known(&self, violations: &[Violation]) -> bool {
        violations.iter().all(|violation| self.known.contains(violation))
    }
}
