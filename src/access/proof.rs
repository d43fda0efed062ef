//! Proving wiring at a pin with the exact checker, and patching what it lacks within its net.

use super::Candidate;
use super::choice::cost;
use super::proposals::Solver;
use super::tuning::PATCH_PASSES;
use crate::design::{LayerRect, NetId, Owner, PortShape, Wiring};
use crate::drc::{Checker, Kind, Violation};
use crate::geom::Rect;
use crate::space::{Node, Piece, pieces_of};

#[derive(Clone, Copy)]
pub struct Prover<'a> {
    pub solver: &'a Solver<'a>,
    pub checker: &'a Checker<'a>,
    pub net: NetId,
    pub shapes: &'a [PortShape],
    /// Whether to count on the wires of other nets to do away with the line ends of their pins.
    pub counts_on_wires: bool,
}

impl Prover<'_> {
    /// `wiring` with the patches that make it legal among the fixed shapes, if any do.
    pub fn mended(self, wiring: Wiring) -> Option<Wiring> {
        let found = self.violations(&wiring);
        // A patch that fills just a gap can be too narrow, and a larger one too near others.
        [false, true].into_iter().find_map(|is_ample| {
            let (mut wiring, mut found) = (wiring.clone(), found.clone());
            for _ in 0..PATCH_PASSES {
                if found.is_empty() {
                    break;
                }
                let patches =
                    found.iter().map(|violation| self.patch(violation, &wiring, is_ample));
                let patches = patches.collect::<Option<Vec<_>>>()?;
                wiring.patches.extend(patches);
                found = self.violations(&wiring);
            }
            found.is_empty().then_some(wiring)
        })
    }

    fn violations(self, wiring: &Wiring) -> Vec<Violation> {
        let mut found = self.checker.stub(self.net, wiring);
        found.retain(|it| {
            it.kind != Kind::EndOfLine
                || !it.owners.into_iter().flatten().any(|it| self.will_grow(it))
        });
        found
    }

    /// Whether the line ends of `owner` are taken to go.
    pub fn will_grow(self, owner: Owner) -> bool {
        let nets = &self.solver.space.design.nets;
        self.counts_on_wires
            && matches!(owner, Owner::Net(net) if net != self.net && nets[net].has_connections())
    }

    fn patch(self, violation: &Violation, wiring: &Wiring, is_ample: bool) -> Option<LayerRect> {
        let (tech, &Violation { kind, layer, rect, owners }) =
            (&self.solver.space.design.tech, violation);
        let half = tech.steps_around((tech.layers[layer].rules.min_width + 1) / 2)[1];
        let mut pads = wiring.vias.iter().map(|via| Rect::at(via.at).grown(half));
        let via = pads.find(|pad| pad.touches(rect));
        let rect = match (kind, via) {
            _ if owners != [Some(Owner::Net(self.net)), None] => return None,
            (Kind::MinWidth, Some(pad)) => pad,
            // Where wires may run, a longer one gives the area, and keeps out of the neighbours' way.
            (Kind::MinArea, _) if self.solver.space.grid.level_of(layer).is_none() => {
                let axis = if is_ample {
                    tech.layers[layer].direction.other()
                } else {
                    tech.layers[layer].direction
                };
                let length = tech.layers[layer].rules.least_length(rect.size(axis.other())) + 1;
                Rect::on(
                    axis,
                    rect.span(axis).grown((length - rect.size(axis) + 1).max(0) / 2),
                    rect.span(axis.other()),
                )
            }
            (Kind::Spacing | Kind::MinHole | Kind::MinStep, _) if !is_ample => rect,
            (Kind::Spacing | Kind::MinStep | Kind::InsufficientOverlap, _) => rect.grown(half),
            _ => return None,
        };
        let [lo, hi] = [(rect.lo, 0), (rect.hi, 1)]
            .map(|(at, side)| [at.x, at.y].map(|at| tech.steps_around(at)[side]));
        let rect = Rect::new(lo[0], lo[1], hi[0], hi[1]);
        (rect.area() > 0).then_some(LayerRect { layer, rect })
    }

    pub fn encloses(self, shape: LayerRect) -> bool {
        self.shapes.iter().any(|(_, own)| own.layer == shape.layer && own.rect.contains(shape.rect))
    }

    /// `wiring`, which leads from the pin's shape `from` to `end`, as a candidate.
    pub fn candidate(self, wiring: Wiring, end: Node, from: PortShape) -> Candidate {
        let (space, (part, shape)) = (self.solver.space, from);
        let added = wiring.rects(&space.design.tech).filter(|(shape, _)| !self.encloses(*shape));
        let mut pieces =
            added.map(|(it, margin)| Piece::new(it.layer, it.rect).with_margin(margin)).collect();
        pieces_of(&mut pieces);
        Candidate {
            vertex: space.grid.point(end),
            level: end.level,
            cost: cost(&space.design.tech, self.solver.costs, &wiring),
            part,
            pin_layer: shape.layer,
            wiring,
            pieces,
        }
    }
}
