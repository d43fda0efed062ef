//! Rules on a cut and the metal of its own net that it meets.

use super::{CutSpacing, Size};
use crate::design::ids::LayerId;
use crate::design::shape::LayerRect;
use crate::geom::outline::Ring;
use crate::geom::{Axis, Dbu, Rect, Span};

/// A cut of some class keeps away from the corners of its metal on `layer`.
#[derive(Clone, Copy, Debug)]
pub struct CutToCorner {
    pub class: Size,
    pub layer: LayerId,
    pub spacing: CutSpacing,
    pub corners: Corners,
}

#[derive(Clone, Copy, Debug)]
pub enum Corners {
    Concave,
    /// But for those of line ends narrower than `width`, whose two sides have `length`. The cut
    /// must stay out of the triangle between the corner's edges.
    Convex {
        width: Dbu,
        length: Dbu,
    },
}

impl CutToCorner {
    /// How far from a cut its metal bears on the rule.
    pub fn reach(&self) -> Dbu {
        let line =
            if let Corners::Convex { width, length } = self.corners { width + length } else { 0 };
        2 * self.spacing.largest() + line + 1
    }

    pub fn forbids(&self, cut: Rect, ring: &Ring) -> bool {
        // One turn on, the corners before each are there too.
        let mut corners = ring.sides()..2 * ring.sides();
        Size::of(cut) == self.class
            && corners.any(|at| match (self.corners, ring.is_convex(at)) {
                (Corners::Concave, false) => !self.spacing.is_kept(cut, Rect::at(ring.corner(at))),
                (Corners::Convex { width, length }, true) => {
                    let is_end = |edge: usize| {
                        ring.is_line_end(edge, width)
                            && ring.length(edge - 1).min(ring.length(edge + 1)) >= length
                    };
                    !is_end(at - 1) && !is_end(at) && self.is_in_triangle(cut, ring, at)
                }
                _ => false,
            })
    }

    fn is_in_triangle(&self, cut: Rect, ring: &Ring, corner: usize) -> bool {
        let edges = ring.bounds(corner - 1..=corner + 1);
        let [[a, x], [b, y]] = Axis::BOTH.map(|axis| {
            let gap = cut.gap(Rect::at(ring.corner(corner)), axis).max(0);
            [edges.size(axis).min(self.spacing.largest()), gap].map(i64::from)
        });
        a * y + b * x < a * b
    }
}

/// The via that must be used between metal of some widths.
#[derive(Clone, Debug)]
pub struct ViaChoice {
    /// Below the cut, and above it.
    pub widths: [Span; 2],
    pub rects: Vec<LayerRect>,
}
