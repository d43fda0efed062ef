//! Spacing by the classes of two cuts, on one layer or on two.

use std::ops::RangeInclusive;

use super::Size;
use crate::design::ids::LayerId;
use crate::geom::{Axis, Dbu, Rect};

/// What two cuts have in common, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kin {
    Nothing,
    Net,
    /// One rectangle of metal lies on both.
    MetalAbove,
    /// One lies under both, or between them if they are on two layers.
    Metal,
}

/// How two cuts lie to each other.
#[derive(Clone, Copy, Debug)]
pub struct Stance {
    /// The axis along which they face each other, unless they lie diagonally.
    pub facing: Option<Axis>,
    /// Their parallel run length.
    pub run: Dbu,
    /// Whether the second has an edge of its upper metal on the side of the first.
    pub is_flush: bool,
}

impl Stance {
    pub const DIAGONAL: Stance = Stance { facing: None, run: Dbu::MIN, is_flush: true };

    pub fn of(a: Rect, b: Rect) -> Stance {
        let run = -a.gap(b, Axis::X).min(a.gap(b, Axis::Y));
        Stance { facing: a.facing(b), run, is_flush: true }
    }

    /// That of `cut` beside a copy on its own track.
    pub fn in_line(cut: Rect, axis: Axis) -> Stance {
        Stance { facing: Some(axis), run: cut.size(axis.other()), is_flush: true }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CutSpacing {
    pub edges: Dbu,
    pub centers: Dbu,
}

impl CutSpacing {
    pub fn new(spacing: Dbu, by_centers: bool) -> CutSpacing {
        let [edges, centers] = if by_centers { [0, spacing] } else { [spacing, 0] };
        CutSpacing { edges, centers }
    }

    pub fn max(self, other: CutSpacing) -> CutSpacing {
        CutSpacing { edges: self.edges.max(other.edges), centers: self.centers.max(other.centers) }
    }

    pub fn largest(self) -> Dbu {
        self.edges.max(self.centers)
    }

    pub fn is_kept(self, a: Rect, b: Rect) -> bool {
        let keep = |a: Rect, b: Rect, gap: Dbu| a.distance_squared(b) >= i64::from(gap).pow(2);
        keep(a, b, self.edges) && keep(Rect::at(a.center()), Rect::at(b.center()), self.centers)
    }
}

#[derive(Clone, Debug)]
pub struct CutTable {
    pub among: RangeInclusive<Kin>,
    /// The layer of the second shape, unless both are on the table's own.
    pub layer: Option<LayerId>,
    /// Whether a cut may lie within one of the other layer.
    pub may_stack: bool,
    /// For the pairs that have no entry.
    pub default: CutSpacing,
    pub entries: Vec<ClassSpacing>,
    /// By class: what holds instead for two that lie exactly in line.
    pub aligned: Vec<(Size, Dbu)>,
}

#[derive(Clone, Copy, Debug)]
pub struct ClassSpacing {
    pub edges: [CutEdge; 2],
    /// For cuts that lie diagonally.
    pub diagonal: CutSpacing,
    /// For cuts whose parallel run length is over `run`.
    pub facing: CutSpacing,
    pub run: Dbu,
    /// Whether that holds only where the second cut is flush with its metal.
    pub if_flush: bool,
}

/// The edges that a row or column of a `CutTable` is about. What is absent matches all.
#[derive(Clone, Copy, Debug)]
pub struct CutEdge {
    pub class: Option<Size>,
    /// Whether they are the short edges.
    pub is_end: Option<bool>,
}

impl CutEdge {
    /// Whether they are the edges of `cut` that face along `axis`.
    fn are_of(self, cut: Rect, axis: Axis) -> bool {
        self.class.is_none_or(|class| class == Size::of(cut))
            && self.is_end.is_none_or(|is_end| (cut.size(axis.other()) == cut.width()) == is_end)
    }
}

impl CutTable {
    /// One spacing between all cuts and the shapes of another layer.
    pub fn plain(layer: LayerId, least_kin: Kin, default: CutSpacing, may_stack: bool) -> CutTable {
        let (among, layer) = (least_kin..=Kin::Metal, Some(layer));
        CutTable { among, layer, may_stack, default, entries: Vec::new(), aligned: Vec::new() }
    }

    pub fn required(&self, [a, b]: [Rect; 2], stance: Stance) -> CutSpacing {
        let is_in_line = stance.facing.is_some_and(|axis| a.size(axis.other()) == stance.run);
        let is_alike = |it: &&(Size, Dbu)| is_in_line && [a, b].map(Size::of) == [it.0; 2];
        if let Some(&(_, spacing)) = self.aligned.iter().find(is_alike) {
            return CutSpacing::new(spacing, false);
        }
        let along = |axis: Axis| {
            let is_for = |[p, q]: [CutEdge; 2]| p.are_of(a, axis) && q.are_of(b, axis);
            let entries = self.entries.iter().filter(|entry| {
                is_for(entry.edges)
                    || self.layer.is_none() && is_for([entry.edges[1], entry.edges[0]])
            });
            let spacings =
                entries.map(|it| match stance.run > it.run && (stance.is_flush || !it.if_flush) {
                    true => it.facing,
                    false => it.diagonal,
                });
            spacings.reduce(CutSpacing::max).unwrap_or(self.default)
        };
        stance.facing.map_or_else(|| along(Axis::X).max(along(Axis::Y)), along)
    }

    /// Whether a cut of the table's layer is too near to a shape of the other layer.
    pub fn forbids(&self, [own, other]: [Rect; 2], stance: Stance) -> bool {
        let spacing = self.required([own, other], stance);
        match own.touches(other) {
            true if own.contains(other) || other.contains(own) => {
                !self.may_stack && spacing.largest() > 0
            }
            true if spacing.edges > 0 => true,
            _ => !spacing.is_kept(own, other),
        }
    }

    pub fn largest(&self) -> Dbu {
        let entries = self.entries.iter().map(|entry| entry.diagonal.max(entry.facing).largest());
        entries.chain(self.aligned.iter().map(|it| it.1)).fold(self.default.largest(), Dbu::max)
    }
}
