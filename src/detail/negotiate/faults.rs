//! Finding out what is wrong after a round, at a cost that follows what changed.

use crate::base::{distinct, par_flat_map};
use crate::design::{LayerRect, NetId, Wiring};
use crate::detail::{Origin, Router};
use crate::drc::{Checker, Kind, Violation};
use crate::geom::Rect;
use crate::space::Piece;

/// A violation, or what looks like one, and the one or two nets that could mend it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fault {
    pub place: LayerRect,
    pub nets: [NetId; 2],
}

impl Router<'_> {
    /// The clashes of those `suspects` that their nets still have, and those that are left of `old`.
    pub fn clashes(&self, mut suspects: Vec<(NetId, Piece)>, old: &[Fault]) -> Vec<Fault> {
        suspects.extend(par_flat_map(old, |&Fault { place, nets }| {
            let (mut near, reach) = (Vec::new(), self.space.clearance(place.layer).wiring_reach());
            self.space.movable.visit(place.layer, place.rect.grown(reach), |net, piece| {
                near.extend(nets.contains(&net).then_some((net, *piece)));
            });
            near
        }));
        let of_piece = |(net, piece): (NetId, Piece)| {
            let mut faults = Vec::new();
            let route = self.route(net);
            if route.origin == Origin::Kept || route.pieces.binary_search(&piece).is_ok() {
                self.space.clashes(net, &piece, |other, theirs| {
                    let place =
                        LayerRect { layer: piece.layer, rect: piece.rect.between(theirs.rect) };
                    faults.push(Fault { place, nets: [net.min(other), net.max(other)] });
                });
            }
            faults
        };
        let mut faults = distinct(par_flat_map(suspects, of_piece));
        // The pieces of two polygons clash in several pairs at one place.
        faults.dedup_by(|a, b| {
            a.nets == b.nets
                && a.place.layer == b.place.layer
                && b.place.rect.contains(a.place.rect)
        });
        faults
    }

    /// Those of `faults` that are shorts, and what the exact checker finds at the others.
    pub fn confirmed(&self, checker: &Checker, faults: Vec<Fault>) -> Vec<Fault> {
        let of_fault = |fault: Fault| {
            if self.is_short(fault) {
                return vec![fault];
            }
            let found = checker
                .around(fault.place, |layer, area| self.space.movable.shapes_in(layer, area));
            let here = found.iter().filter(|it| it.rect.touches(fault.place.rect));
            here.filter_map(|violation| self.fault(violation)).collect()
        };
        distinct(par_flat_map(faults, of_fault))
    }

    fn is_short(&self, Fault { place, nets }: Fault) -> bool {
        let mut covers = [false; 2];
        self.space.movable.visit(place.layer, place.rect, |net, piece| {
            let side = nets.iter().position(|&it| it == net);
            side.inspect(|&side| covers[side] |= piece.rect.contains(place.rect));
        });
        covers == [true; 2] && place.rect.width() > 0
    }

    /// What the exact checker finds between shapes in `windows`.
    fn violations_in(&self, checker: &Checker, windows: Vec<Rect>) -> Vec<Violation> {
        let of_window = |&window: &Rect| {
            let (movable, layers) = (&self.space.movable, self.space.design.tech.layers.ids());
            let near = |layer| movable.shapes_in(layer, window.grown(checker.reach_on(layer)));
            checker.window(window, &Vec::from_iter(layers.flat_map(near)))
        };
        distinct(par_flat_map(&distinct(windows), of_window))
    }

    /// The violations now, given that they were `before` until `changes` replaced some metal.
    pub fn recheck(
        &self,
        checker: &Checker,
        before: &[Violation],
        changes: &[(NetId, &Wiring)],
    ) -> Vec<Violation> {
        let tech = &self.space.design.tech;
        let placed = before.iter().filter(|v| v.kind != Kind::Open);
        let mut windows: Vec<_> = placed.map(|violation| violation.rect).collect();
        for (net, old) in changes {
            let rects =
                |wiring: &Wiring| distinct(wiring.rects(tech).map(|(shape, _)| shape).collect());
            let (old, new) = (rects(old), rects(&self.route(*net).wiring));
            let gone = old.iter().filter(|shape| new.binary_search(shape).is_err());
            let come = new.iter().filter(|shape| old.binary_search(shape).is_err());
            windows.extend(gone.chain(come).map(|shape| {
                shape.rect.grown(
                    self.space
                        .clearance(shape.layer)
                        .wiring_reach()
                        .max(checker.sway_on(shape.layer)),
                )
            }));
        }
        let nets =
            before.iter().flat_map(Violation::nets).chain(changes.iter().map(|(net, _)| *net));
        let nets = distinct(nets.filter(|&net| !self.space.design.nets[net].special).collect());
        let mut violations = self.violations_in(checker, gather(windows));
        violations.extend(par_flat_map(nets, |it| checker.net(it, &self.route(it).wiring)));
        distinct(violations)
    }

    /// The violation as a fault, if rerouting a net could mend it.
    pub fn fault(&self, violation: &Violation) -> Option<Fault> {
        let place = LayerRect { layer: violation.layer, rect: violation.rect };
        let is_near = |net: NetId| {
            let mut is_near = false;
            self.space
                .movable
                .visit(place.layer, place.rect.grown(1), |it, _| is_near |= it == net);
            is_near
        };
        let movable: Vec<_> =
            violation.nets().filter(|&net| !self.route(net).wiring.is_empty()).collect();
        let near: Vec<_> = movable.iter().copied().filter(|&net| is_near(net)).collect();
        let nets = if near.is_empty() { movable } else { near };
        (violation.kind != Kind::Open)
            .then_some(Fault { place, nets: [*nets.first()?, *nets.last()?] })
    }
}

/// Joins neighbouring windows where one larger window is cheaper than two.
fn gather(mut windows: Vec<Rect>) -> Vec<Rect> {
    windows.sort_unstable();
    let mut gathered: Vec<Rect> = Vec::new();
    for window in windows {
        let fits = |other: &&mut Rect| other.hull(window).area() <= other.area() + window.area();
        match gathered.iter_mut().rev().take(32).find(fits) {
            Some(other) => *other = other.hull(window),
            None => gathered.push(window),
        }
    }
    gathered
}
