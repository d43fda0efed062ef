//! The zones of the rules that few technologies have.

use super::{Clearance, Zone, beyond, meeting};
use crate::design::rules::{CutSpacing, EndExtension, Kin, Stance};
use crate::geom::{Axis, Dbu, Rect, Side, Span};
use crate::space::piece::Piece;

impl Clearance {
    /// `touching` holds the shifts at which `b` touches `a`.
    pub(super) fn rare_zones(
        &self,
        a: &Piece,
        b: &Piece,
        touching: Rect,
        run: Dbu,
        visit: &mut dyn FnMut(Zone),
    ) {
        if self.is_cut {
            return self.cut_zones([a.rect, b.rect], touching, visit);
        }
        self.wrong_way_zones(a, b, touching, visit);
        let (along, across) = (self.direction, self.direction.other());
        for rule in
            self.rules.two_wires.iter().filter(|it| it.binds([a.rect.width(), b.rect.width()], run))
        {
            for high in [false, true] {
                let distances = beyond(touching.span(across), high, rule.distances.grown(1));
                visit(Zone::open(along, touching.span(along).grown(-rule.run.min(0)), distances));
            }
        }
        for rule in &self.rules.end_extensions {
            extension_zones(rule, a, b, visit);
            extension_zones(rule, b, a, &mut |zone| visit(zone.mirrored()));
        }
    }

    fn cut_zones(&self, [a, b]: [Rect; 2], touching: Rect, visit: &mut dyn FnMut(Zone)) {
        let entries = self.rules.tables_to(None).flat_map(|table| &table.entries);
        let aside = -entries.map(|entry| entry.run).fold(0, Dbu::min);
        let centers = Rect::at(a.center() - b.center());
        let spacing = |stance| self.rules.cut_spacing([a, b], stance, Kin::Nothing);
        let diagonal = spacing(Stance::DIAGONAL);
        visit(self.spacing_zone(touching, diagonal.edges));
        let mut radius = diagonal.centers;
        for axis in Axis::BOTH {
            let in_line = Stance::in_line(a, axis);
            let offset = spacing(Stance { run: in_line.run - 1, ..in_line });
            let CutSpacing { edges, centers } = spacing(in_line).max(offset);
            visit(Zone::open(
                axis,
                touching.span(axis).grown(edges),
                touching.span(axis.other()).grown(aside),
            ));
            radius = radius.max(centers);
        }
        if radius > 0 {
            visit(Zone { core: centers, radius });
        }
        let inside = |area: Rect, cut: Rect| Zone { core: meeting(area, cut).grown(-1), radius: 1 };
        for rule in &self.rules.cut_keepouts {
            rule.areas(a, b).for_each(|area| visit(inside(area, b)));
            rule.areas(b, a).for_each(|area| visit(inside(area, a).mirrored()));
        }
    }

    fn wrong_way_zones(&self, a: &Piece, b: &Piece, touching: Rect, visit: &mut dyn FnMut(Zone)) {
        let axis = self.direction;
        for (rule, high) in
            self.rules.wrong_way.iter().flat_map(|rule| [(rule, false), (rule, true)])
        {
            let binds = |piece: &Piece, high| {
                let width = piece.end_width(axis, high);
                piece.faces(axis, high) && width >= rule.least_edge && width > rule.run
            };
            if binds(a, high) && binds(b, !high) {
                let ahead = beyond(touching.span(axis), high, Span::new(-1, rule.spacing));
                visit(Zone::open(axis, ahead, touching.span(axis.other()).grown(-rule.run.min(0))));
            }
        }
    }
}

/// Visits the shifts of `other` that bring it too near to a lengthened end of `line`.
fn extension_zones(rule: &EndExtension, line: &Piece, other: &Piece, visit: &mut dyn FnMut(Zone)) {
    for side @ Side { axis, high } in Side::ALL {
        let Some(extension) = rule.of(line.end_width(axis, high)) else { continue };
        let wall = side.opposite().of(other.rect);
        let nose = wall.band(0, rule.of(other.end_width(axis, !high)).unwrap_or(0));
        let shape = if rule.facing_only { nose } else { nose.hull(other.rect) };
        if !rule.facing_only || other.faces(axis, !high) {
            visit(Zone {
                core: meeting(side.of(line.rect).band(0, extension), shape),
                radius: rule.spacing.max(1),
            });
        }
    }
}
