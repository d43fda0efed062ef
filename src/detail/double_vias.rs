//! Swapping vias of one cut for vias of several, wherever the exact checker allows it.

use rayon::prelude::*;

use super::progress::Clock;
use super::schedule::{Schedule, footprint};
use crate::design::{Design, LayerId, LayerRect, NetId, PlacedVia, ViaId, ViaOrigin, Wiring};
use crate::drc::{Checker, Violation, antenna};
use crate::geom::{Dbu, Orient, Rect};
use crate::space::{FixedShapes, MovableShapes, Piece};

/// Some libraries have dozens of vias, and the larger ones seldom fit where the smaller do not.
const MOST_SUBSTITUTES: usize = 12;

/// Doubles the vias of a design that has `violations`, and returns those that it has then.
pub fn double_vias(design: &mut Design, violations: &[Violation], clock: &Clock) -> Vec<Violation> {
    for (name, via) in std::mem::take(&mut design.tech.spare_vias) {
        design.add_via(name, via);
    }
    let fixed = FixedShapes::new(design);
    let checker = Checker::new(design, &fixed);
    let changed = Doubler::new(design, &checker, violations, clock).run();
    let wiring = |net: NetId| changed[net.index()].as_ref().unwrap_or(&design.nets[net].wiring);
    let violations = checker.all(wiring);
    for (net, wiring) in design.nets.ids().zip(changed) {
        wiring.into_iter().for_each(|wiring| design.set_wiring(net, wiring));
    }
    violations
}

struct Doubler<'a> {
    design: &'a Design,
    checker: &'a Checker<'a>,
    clock: &'a Clock<'a>,
    /// The violations that were there before, sorted.
    known: Vec<Violation>,
    shapes: MovableShapes,
    /// For each via, those that may take its place.
    substitutes: Vec<Vec<ViaId>>,
}

impl<'a> Doubler<'a> {
    fn new(
        design: &'a Design,
        checker: &'a Checker,
        known: &[Violation],
        clock: &'a Clock,
    ) -> Self {
        let (shapes, mut known) = (MovableShapes::new(design), known.to_vec());
        known.sort_unstable();
        design.nets.ids().collect::<Vec<_>>().par_iter().for_each(|&net| {
            let rects = design.nets[net].wiring.rects(&design.tech);
            let pieces =
                rects.map(|(at, margin)| Piece::new(at.layer, at.rect).with_margin(margin));
            shapes.insert(net, &pieces.collect::<Vec<_>>());
        });
        let substitutes = design.tech.vias.ids().map(|via| substitutes(design, via)).collect();
        Doubler { design, checker, clock, known, shapes, substitutes }
    }

    /// The new wiring of each net, if it has any.
    fn run(&self) -> Vec<Option<Wiring>> {
        let (design, nets) = (self.design, self.design.nets.ids().collect::<Vec<_>>());
        let pitch = design.tech.score_pitch();
        let reaches: Vec<_> = design.tech.vias.ids().map(|via| self.reach(via)).collect();
        let footprints = nets.par_iter().map(|&net| {
            let vias = design.nets[net].wiring.vias.iter();
            let area = |via: &PlacedVia| Rect::at(via.at).grown(reaches[via.via.index()]);
            footprint(vias.map(area), design.die, pitch)
        });
        let job =
            |index| Some(self.clock.stop().is_none().then(|| self.net(nets[index])).flatten());
        Schedule::new(&footprints.collect::<Vec<_>>()).run(job).0
    }

    /// How far from a via's origin its swap reads or changes shapes.
    fn reach(&self, via: ViaId) -> Dbu {
        let vias = self.substitutes[via.index()].iter().chain([&via]);
        let reach = |&LayerRect { layer, rect }: &LayerRect| {
            rect.hull(Rect::default()).length() + 2 * self.checker.reach_on(layer)
        };
        vias.flat_map(|&via| &self.design.tech.vias[via].rects).map(reach).max().unwrap_or(0)
    }

    fn net(&self, net: NetId) -> Option<Wiring> {
        let (design, old) = (self.design, &self.design.nets[net].wiring);
        let antennas = |wiring: &Wiring| match self.clock.options.antenna {
            true => antenna::excesses_of(design, net, wiring).len(),
            false => 0,
        };
        let allowed = antennas(old);
        let is_sound = |wiring: &Wiring| {
            self.are_known(&self.checker.net(net, wiring)) && antennas(wiring) <= allowed
        };
        // A look at the whole net after each swap is slow, and seldom needed.
        let mut new = self.swap_all(net, |_| true);
        if new != *old && !is_sound(&new) {
            new.vias.iter().zip(&old.vias).for_each(|(&from, &to)| self.replace(net, from, to));
            new = self.swap_all(net, is_sound);
        }
        (new != *old).then_some(new)
    }

    fn swap_all(&self, net: NetId, is_sound: impl Fn(&Wiring) -> bool) -> Wiring {
        let (tech, rule) = (&self.design.tech, self.design.nets[net].rule);
        let mut wiring = self.design.nets[net].wiring.clone();
        for index in 0..wiring.vias.len() {
            let old = wiring.vias[index];
            if tech.asked_vias(rule).contains(&old.via) {
                continue;
            }
            for &via in &self.substitutes[old.via.index()] {
                let new = PlacedVia { via, orient: Orient::N, ..old };
                self.replace(net, old, new);
                wiring.vias[index] = new;
                if self.fits(old, new) && is_sound(&wiring) {
                    break;
                }
                self.replace(net, new, old);
                wiring.vias[index] = old;
            }
        }
        wiring
    }

    fn replace(&self, net: NetId, old: PlacedVia, new: PlacedVia) {
        let pieces = |via: PlacedVia| {
            via.shapes(&self.design.tech)
                .map(|(at, margin)| Piece::new(at.layer, at.rect).with_margin(margin))
                .collect::<Vec<_>>()
        };
        self.shapes.remove(net, &pieces(old));
        self.shapes.insert(net, &pieces(new));
    }

    /// Whether the swap has left no new violation between shapes.
    fn fits(&self, old: PlacedVia, new: PlacedVia) -> bool {
        let tech = &self.design.tech;
        let changed = |layer: LayerId| {
            let shapes = old.rects(tech).chain(new.rects(tech)).filter(|at| at.layer == layer);
            Some(LayerRect { layer, rect: Rect::around(shapes.map(|shape| shape.rect))? })
        };
        tech.layers.ids().filter_map(changed).all(|changed| {
            self.are_known(
                &self.checker.around(changed, |layer, area| self.shapes.shapes_in(layer, area)),
            )
        })
    }

    fn are_known(&self, violations: &[Violation]) -> bool {
        violations.iter().all(|violation| self.known.binary_search(violation).is_ok())
    }
}

/// The vias of several cuts that join the same layers as a via of one, the smallest first.
/// Those of the DEF are left out, since they were made for the power grid.
fn substitutes(design: &Design, single: ViaId) -> Vec<ViaId> {
    let (vias, single) = (&design.tech.vias, &design.tech.vias[single]);
    let fits = |&id: &ViaId| {
        let via = &vias[id];
        (via.bottom, via.top) == (single.bottom, single.top)
            && single.cuts == 1
            && via.cuts > 1
            && via.origin != ViaOrigin::Def
    };
    let mut ids: Vec<_> = vias.ids().filter(fits).collect();
    ids.sort_by_key(|&id| vias[id].rects.iter().map(|shape| shape.rect.area()).sum::<i64>());
    ids.truncate(MOST_SUBSTITUTES);
    ids
}
