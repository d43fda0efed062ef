//! The checks that need no other net's shapes.

use super::polygon::{self, Part, touching};
use super::via::{self, Surroundings};
use super::violation::{LayerReport, Report};
use super::{Connectivity, Items, Kind, Violation, outline, shape, tracks, via_in_pin, width};
use crate::design::{Design, LayerId, LayerKind, LayerRect, NetId, PlacedVia, Tech, Wiring};
use crate::geom::{Axis, Rect};

pub fn check(design: &Design, id: NetId, wiring: &Wiring) -> Vec<Violation> {
    let net = &design.nets[id];
    let mut found = Vec::new();
    if wiring.is_empty() && !net.has_connections() {
        return found;
    }
    let mut report = |kind, layer, rect| found.push(Violation::of_net(kind, layer, rect, id));
    let mut items = Items::of_net(design, id);
    items.add_wiring(wiring, false);
    let check = |layer, polygon: &[Part]| check_polygon(&design.tech, layer, polygon, &mut report);
    for open in Connectivity::of_net(&mut items, id, check).opens(&items, id) {
        report(Kind::Open, open.layer, open.rect);
    }
    check_paths(&mut items, wiring, &mut report);
    for &terminal in &net.terminals {
        let breaches = via_in_pin::breaches(design, terminal, wiring);
        breaches.into_iter().for_each(|it| report(Kind::ViaInPin, it.layer, it.rect));
    }
    found
}

/// The same for the start of a path from the metal `pins`, but for opens and for the area
/// of what does not lie on them.
pub fn check_stub(
    design: &Design,
    id: NetId,
    pins: &[LayerRect],
    wiring: &Wiring,
) -> Vec<Violation> {
    let (mut items, mut found) = (Items::new(design), Vec::new());
    pins.iter().for_each(|&shape| items.add_shape(shape, true));
    items.count += 1;
    items.add_wiring(wiring, false);
    let mut report = |kind, layer, rect| found.push(Violation::of_net(kind, layer, rect, id));
    Connectivity::of_polygons(&mut items, |layer, polygon| {
        check_polygon(&design.tech, layer, polygon, &mut report);
    });
    check_paths(&mut items, wiring, &mut report);
    let is_on_pin =
        |it: &Violation| pins.iter().any(|pin| pin.layer == it.layer && it.rect.contains(pin.rect));
    found.retain(|it| !matches!(it.kind, Kind::MinArea | Kind::MinSize) || is_on_pin(it));
    found
}

fn check_polygon(tech: &Tech, id: LayerId, polygon: &[Part], report: LayerReport) {
    let (layer, mut report) = (&tech.layers[id], |kind, rect| report(kind, id, rect));
    if polygon.iter().any(|part| !part.fixed) {
        shape::check_grid(tech.grid, polygon, &mut report);
        shape::check_metal(layer, polygon, &mut report);
        outline::check(layer, polygon, &mut report);
        width::check(layer, polygon, &mut report);
    }
}

/// Checks where the wires, vias and cuts of `wiring` lie, which is among the `items`.
fn check_paths(items: &mut Items, wiring: &Wiring, report: LayerReport) {
    let tech = &items.design.tech;
    check_die(items.design, wiring, report);
    for ((id, layer), cuts) in tech.layers.iter().zip(&mut items.layers) {
        if cuts.is_empty() || layer.kind != LayerKind::Cut {
            continue;
        }
        let mut report = |kind, rect| report(kind, id, rect);
        shape::check_grid(tech.grid, cuts, &mut report);
        check_merged(cuts, &mut report);
        let narrow = polygon::movable_rects(cuts).filter(|cut| cut.width() < layer.rules.min_width);
        narrow.for_each(|cut| report(Kind::MinWidth, cut));
        if let Some(rule) = &layer.rules.arrays {
            via::check_arrays(rule, cuts, &mut report);
        }
    }
    if tech.layers.iter().any(|(_, layer)| layer.rules.on_tracks) {
        tracks::check(tech, &items.layers, wiring, report);
    }
    if tech.layers.iter().any(|(_, layer)| via::has_rules(&layer.rules)) {
        let surroundings = Surroundings::new(tech, &items.layers);
        wiring.vias.iter().for_each(|&via| surroundings.check(via, report));
    }
}

/// Two cuts that touch can merge into one rectangle, so the checks between shapes do not see them.
fn check_merged(cuts: &mut [Part], report: Report) {
    cuts.sort_unstable_by_key(|cut| cut.rect.lo.x);
    touching(cuts, Axis::X, |a, b| {
        let (a, b) = (cuts[a], cuts[b]);
        if !(a.fixed && b.fixed) && (a.item != b.item || a.rect == b.rect) {
            report(Kind::CutShort, a.rect.between(b.rect));
        }
    });
}

/// Whether `wiring`, as the start of a path, breaks no rule on shapes, tracks or vias against the
/// metal `pin`. What the rest of the path or a patch can still mend does not count.
pub fn fits_pin(
    design: &Design,
    pin: impl Iterator<Item = LayerRect> + Clone,
    wiring: &Wiring,
) -> bool {
    let tech = &design.tech;
    let drawn =
        || wiring.rects(tech).map(|(shape, _)| (shape.layer, &tech.layers[shape.layer].rules));
    let is_on_pin = |layer| pin.clone().any(|shape| shape.layer == layer);
    let binds_vias = drawn().any(|(_, r)| via::depends_on_metal(r));
    if !binds_vias
        && !drawn().any(|(id, r)| r.on_tracks || r.rect_only || r.limits_shapes() && is_on_pin(id))
    {
        return true;
    }
    let mut items = Items::new(design);
    pin.for_each(|shape| items.add_shape(shape, true));
    items.add_wiring(wiring, false);
    let mut fits = true;
    for ((_, layer), parts) in tech.layers.iter().zip(&mut items.layers) {
        if parts.iter().all(|part| part.fixed) || !layer.rules.limits_shapes() {
            continue;
        }
        for polygon in polygon::polygons(parts, layer.direction.other()) {
            let has_pin = polygon.iter().any(|part| part.fixed);
            outline::check(layer, polygon, &mut |kind, _| {
                fits &= !has_pin && kind != Kind::RectOnly
            });
            if has_pin {
                width::check(layer, polygon, &mut |_, _| fits = false);
            }
        }
    }
    tracks::check(tech, &items.layers, wiring, &mut |_, _, _| fits = false);
    // A via that is unsound anywhere is used only for want of another, and is better than an open.
    let is_sound = |via: &&PlacedVia| binds_vias && tech.vias[via.via].is_sound(tech, None);
    let surroundings = Surroundings::new(tech, &items.layers);
    for &via in wiring.vias.iter().filter(is_sound) {
        surroundings.check(via, &mut |_, _, _| fits = false);
    }
    fits
}

/// Metal may overhang the die, as pins on its edge do, but a path may not leave it.
fn check_die(design: &Design, wiring: &Wiring, report: LayerReport) {
    let die = design.die;
    for wire in wiring.wires.iter().filter(|w| !die.contains(Rect::spanning(w.from, w.to))) {
        report(Kind::OutsideDie, wire.layer, wire.rect());
    }
    for via in wiring.vias.iter().filter(|via| !die.contains(Rect::at(via.at))) {
        report(Kind::OutsideDie, design.tech.vias[via.via].bottom, Rect::at(via.at));
    }
    for patch in wiring.patches.iter().filter(|patch| !die.contains(Rect::at(patch.rect.center())))
    {
        report(Kind::OutsideDie, patch.layer, patch.rect);
    }
}
