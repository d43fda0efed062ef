//! Swapping vias of one cut for vias of several, wherever the exact checker allows it.

mod schedule;

use crate::base::par_map;
use crate::design::{Design, LayerRect, NetId, PlacedVia, ViaId, ViaOrigin, Wiring};
use crate::detail::{Changes, Retouch};
use crate::geom::{Dbu, Orient, Rect};
use crate::space::Piece;
use schedule::{Schedule, footprint};

/// Some libraries have dozens of vias, and the larger ones seldom fit where the smaller do not.
const MOST_SUBSTITUTES: usize = 12;

/// Adds the generated vias of two cuts to those that [`double_vias`] may choose from.
pub fn add_spare_vias(design: &mut Design) {
    for (name, via) in std::mem::take(&mut design.tech.spare_vias) {
        design.add_via(name, via);
    }
}

/// Returns the new wiring of each net that has any.
pub fn double_vias(retouch: &Retouch) -> Changes {
    let (design, nets) = (retouch.design, retouch.design.nets.ids().collect::<Vec<_>>());
    let substitutes = design.tech.vias.ids().map(|via| substitutes(design, via)).collect();
    let (doubler, pitch) = (Doubler { design, retouch, substitutes }, design.tech.score_pitch());
    let reaches: Vec<_> = design.tech.vias.ids().map(|via| doubler.reach(via)).collect();
    let area = |via: &PlacedVia| Rect::at(via.at).grown(reaches[via.via.index()]);
    let tiles =
        |&net: &NetId| footprint(design.nets[net].wiring.vias.iter().map(area), design.die, pitch);
    let schedule = Schedule::new(&par_map(&nets, tiles));
    schedule.run(|index| retouch.clock.stop().is_none().then(|| doubler.net(nets[index]))?)
}

struct Doubler<'a> {
    design: &'a Design,
    retouch: &'a Retouch<'a>,
    /// For each via, those that may take its place.
    substitutes: Vec<Vec<ViaId>>,
}

impl Doubler<'_> {
    /// How far from a via's origin its swap reads or changes shapes.
    fn reach(&self, via: ViaId) -> Dbu {
        let vias = self.substitutes[via.index()].iter().chain([&via]);
        let reach = |&LayerRect { layer, rect }: &LayerRect| {
            rect.hull(Rect::default()).length() + 2 * self.retouch.checker.reach_on(layer)
        };
        vias.flat_map(|&via| &self.design.tech.vias[via].rects).map(reach).max().unwrap_or(0)
    }

    fn net(&self, net: NetId) -> Option<(NetId, Wiring)> {
        let (tech, old) = (&self.design.tech, &self.design.nets[net].wiring);
        let is_sound = |new: &Wiring| self.retouch.is_sound(net, old, new);
        // A look at the whole net after each swap is slow, and seldom needed.
        let mut new = self.swap_all(net, |_| true);
        if new != *old && !is_sound(&new) {
            let vias = |it: &Wiring| Piece::all(it.vias.iter().flat_map(|via| via.shapes(tech)));
            self.retouch.replace(net, &vias(&new), &vias(old));
            new = self.swap_all(net, is_sound);
        }
        (new != *old).then_some((net, new))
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
                wiring.vias[index] = PlacedVia { via, orient: Orient::N, ..old };
                let [before, after] =
                    [old, wiring.vias[index]].map(|it| Piece::all(it.shapes(tech)));
                let both = [&before[..], &after].concat();
                if self.retouch.attempt(net, [&before, &after], &both, || is_sound(&wiring)) {
                    break;
                }
                wiring.vias[index] = old;
            }
        }
        wiring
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
