//! From a violation to the steps of a tree that caused it.

use crate::design::LayerRect;
use crate::detail::net::{Branch, Pen, Tap, Tree};
use crate::geom::{Dbu, Rect};
use crate::space::{Model, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    Tap(Tap),
    /// A wire or via, from its lower node to its higher.
    Leg(Node, Node),
}

/// The steps nearest to `place`, each with the index of its branch and its distance.
///
/// Those are the ones that touch it, unless a patch does: then they are what the patch is for.
pub fn culprits(pen: Pen, tree: &Tree, place: LayerRect) -> (Dbu, Vec<(usize, Step)>) {
    let (mut least, mut nearest) = (Dbu::MAX, Vec::new());
    for (index, branch) in tree.branches.iter().enumerate() {
        steps(pen, branch, |step, shape| {
            let distance = shape.rect.distance(place.rect);
            if shape.layer == place.layer && distance <= least {
                if distance < least {
                    nearest.clear();
                }
                least = distance;
                nearest.push((index, step));
            }
        });
    }
    nearest.dedup();
    (least, nearest)
}

fn steps(pen: Pen, branch: &Branch, mut visit: impl FnMut(Step, LayerRect)) {
    let tech = &pen.space.design.tech;
    for (lo, hi) in branch.legs() {
        if lo.level == hi.level {
            pen.wires(lo, hi, |wire| {
                visit(Step::Leg(lo, hi), LayerRect { layer: wire.layer, rect: wire.rect() })
            });
        } else {
            pen.via(lo).rects(tech).for_each(|shape| visit(Step::Leg(lo, hi), shape));
        }
    }
    for &tap in branch.taps.iter().flatten() {
        for (shape, _) in pen.candidate(tap).wiring.rects(tech) {
            visit(
                Step::Tap(tap),
                LayerRect { rect: shape.rect.shifted(pen.pins[tap.pin()].origin), ..shape },
            );
        }
    }
}

/// Visits the places of the fast grid that the leg from `lo` to `hi` uses within `window`.
pub fn places(pen: Pen, lo: Node, hi: Node, window: Rect, mut visit: impl FnMut(Node, Model)) {
    if lo.level != hi.level {
        return visit(lo, Model::Up);
    }
    let level = pen.space.grid.level(lo);
    let window = window.grown(pen.wire_type.levels[lo.level as usize].width / 2);
    if lo.track == hi.track {
        let steps = level.stops.steps_touching(window.span(level.axis));
        let stops = (steps.start as u32).max(lo.stop)..(steps.end as u32).min(hi.stop);
        stops.for_each(|stop| visit(Node { stop, ..lo }, Model::Wire));
    } else {
        let steps = level.tracks.steps_touching(window.span(level.axis.other()));
        let tracks = (steps.start as u32).max(lo.track)..(steps.end as u32).min(hi.track);
        tracks.for_each(|track| visit(Node { track, ..lo }, Model::Jog));
    }
}
