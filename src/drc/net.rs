//! The checks that need no other net's shapes.

use super::connectivity::Connectivity;
use super::polygon::{self, Part};
use super::via::{self, Surroundings};
use super::{Kind, Violation, outline, shape, tracks, width};
use crate::design::{Design, LayerId, LayerKind, LayerRect, NetId, PlacedVia, Wiring};
use crate::geom::Rect;

pub fn check(design: &Design, id: NetId, wiring: &Wiring) -> Vec<Violation> {
    let net = &design.nets[id];
    let mut found = Vec::new();
    if wiring.is_empty() && net.terminals.len() < 2 {
        return found;
    }
    let mut report = |kind, layer, rect| found.push(Violation::of_net(kind, layer, rect, id));
    let mut items = Items::of_terminals(design, id);
    items.add_wiring(&net.fixed, true);
    for open in check_shapes(items, wiring, &mut report).opens(design, &net.terminals) {
        report(Kind::Open, open.layer, open.rect);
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
    check_shapes(items, wiring, &mut |kind, layer, rect| {
        found.push(Violation::of_net(kind, layer, rect, id))
    });
    let is_on_pin =
        |it: &Violation| pins.iter().any(|pin| pin.layer == it.layer && it.rect.contains(pin.rect));
    found.retain(|it| !matches!(it.kind, Kind::MinArea | Kind::MinSize) || is_on_pin(it));
    found
}

/// Checks `wiring` together with the fixed `items`, and returns what is joined.
fn check_shapes(
    mut items: Items,
    wiring: &Wiring,
    report: &mut impl FnMut(Kind, LayerId, Rect),
) -> Connectivity {
    let tech = &items.design.tech;
    check_die(items.design, wiring, report);
    items.add_wiring(wiring, false);
    let mut connectivity = Connectivity::new(items.count as usize);
    for ((id, layer), parts) in tech.layers.iter().zip(&mut items.layers) {
        let mut report = |kind, rect| report(kind, id, rect);
        if parts.is_empty() {
            continue;
        }
        if layer.kind == LayerKind::Cut {
            shape::check_grid(tech.grid, parts, &mut report);
            check_repeats(parts, &mut report);
            if let Some(rule) = &layer.rules.arrays {
                via::check_arrays(rule, parts, &mut report);
            }
            continue;
        }
        for polygon in polygon::polygons(parts, layer.direction.other()) {
            connectivity.join(polygon);
            if polygon.iter().any(|part| !part.fixed) {
                shape::check_grid(tech.grid, polygon, &mut report);
                shape::check_metal(layer, polygon, &mut report);
                outline::check(layer, polygon, &mut report);
                width::check(layer, polygon, &mut report);
            }
        }
    }
    if tech.layers.iter().any(|(_, layer)| layer.rules.on_tracks) {
        tracks::check(tech, &items.layers, wiring, report);
    }
    if tech.layers.iter().any(|(_, layer)| via::has_rules(&layer.rules)) {
        let surroundings = Surroundings::new(tech, &items.layers);
        wiring.vias.iter().for_each(|&via| surroundings.check(via, report));
    }
    connectivity
}

/// Two cuts in one place merge into one shape, so the checks between shapes do not see them.
fn check_repeats(cuts: &mut [Part], report: &mut impl FnMut(Kind, Rect)) {
    cuts.sort_unstable_by_key(|cut| cut.rect);
    for pair in cuts.windows(2).filter(|pair| pair[0].rect == pair[1].rect) {
        if !(pair[0].fixed && pair[1].fixed) {
            report(Kind::CutShort, pair[0].rect);
        }
    }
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
    let binds_vias = drawn().any(|(_, r)| r.enclosure_varies() || !r.min_cuts.is_empty());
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
fn check_die(design: &Design, wiring: &Wiring, report: &mut impl FnMut(Kind, LayerId, Rect)) {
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

/// A net's shapes by layer, numbered by the terminal, wire, via or patch that they belong to.
pub struct Items<'a> {
    design: &'a Design,
    pub layers: Vec<Vec<Part>>,
    pub count: u32,
}

impl<'a> Items<'a> {
    fn new(design: &'a Design) -> Self {
        Items { design, layers: vec![Vec::new(); design.tech.layers.len()], count: 0 }
    }

    /// Terminals take the first numbers, in their order.
    pub fn of_terminals(design: &'a Design, net: NetId) -> Self {
        let mut items = Items::new(design);
        for &terminal in &design.nets[net].terminals {
            design.terminal_shapes(terminal, |_, shape| items.add_shape(shape, true));
            items.count += 1;
        }
        items
    }

    pub fn add_wiring(&mut self, wiring: &Wiring, fixed: bool) {
        let wires = wiring.wires.iter().map(|w| LayerRect { layer: w.layer, rect: w.rect() });
        for shape in wires.chain(wiring.patches.iter().copied()) {
            self.add_shape(shape, fixed);
            self.count += 1;
        }
        for via in &wiring.vias {
            via.rects(&self.design.tech).for_each(|shape| self.add_shape(shape, fixed));
            self.count += 1;
        }
    }

    fn add_shape(&mut self, shape: LayerRect, fixed: bool) {
        if shape.rect.width() > 0 {
            self.layers[shape.layer.index()].push(Part::new(shape.rect, fixed, self.count));
        }
    }
}
