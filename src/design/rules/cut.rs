//! Rules on the spacing and the number of cuts.

use super::{CutSpacing, Size};
use crate::base::distinct;
use crate::geom::{Axis, Dbu, Rect};

#[derive(Clone, Debug)]
pub struct CutClass {
    pub name: String,
    pub size: Size,
    /// The number of cuts that one counts for.
    pub cuts: usize,
}

/// A cut with `cuts` or more neighbours nearer than `within` keeps them `spacing` away.
#[derive(Clone, Copy, Debug, Default)]
pub struct AdjacentCuts {
    pub spacing: Dbu,
    pub cuts: usize,
    pub within: Dbu,
    pub center_to_center: bool,
    /// If present, only cuts of this class count.
    pub class: Option<Size>,
    /// So many neighbours are enough, if both cuts have them.
    pub shared_cuts: Option<usize>,
    /// Whether only the neighbours that lie diagonally count.
    pub diagonal_only: bool,
}

/// A cut that faces another nearer than `within` keeps those on its other two sides `spacing` away.
#[derive(Clone, Copy, Debug)]
pub struct OrthogonalSpacing {
    pub within: Dbu,
    pub spacing: Dbu,
}

/// A spacing that holds between some cuts only.
#[derive(Clone, Copy, Debug)]
pub struct CutGap {
    pub spacing: CutSpacing,
    pub condition: CutCondition,
}

#[derive(Clone, Copy, Debug)]
pub enum CutCondition {
    /// They face each other, and no one shape of metal covers both.
    Facing,
    /// One has at least this area.
    Area(i64),
}

/// Two boxes around a cut of some class, which other cuts must stay out of.
#[derive(Clone, Copy, Debug)]
pub struct CutKeepout {
    pub class: Size,
    /// The class of the others; none for all.
    pub others: Option<Size>,
    /// How far each box reaches beyond the cut: along its length, and across it.
    pub boxes: [[Dbu; 2]; 2],
}

impl CutKeepout {
    /// The boxes around `cut` that `other` must avoid. A square cut lies both ways.
    pub fn areas(&self, cut: Rect, other: Rect) -> impl Iterator<Item = Rect> {
        let binds =
            Size::of(cut) == self.class && self.others.is_none_or(|it| it == Size::of(other));
        let axes =
            Axis::BOTH.into_iter().filter(move |&axis| binds && cut.size(axis) == cut.length());
        axes.flat_map(move |axis| {
            let span = move |axis, by| cut.span(axis).grown(by);
            self.boxes.map(|[along, across]| {
                Rect::on(axis, span(axis, along), span(axis.other(), across))
            })
        })
    }

    pub fn reach(&self) -> Dbu {
        self.boxes.into_iter().flatten().fold(0, Dbu::max)
    }
}

/// A cut of some class, or any, needs another whose centre is at most `distance` from its own.
#[derive(Clone, Copy, Debug)]
pub struct MaxSpacing {
    pub distance: Dbu,
    pub class: Option<Size>,
}

impl MaxSpacing {
    /// Whether `cut` breaks the rule among `cuts`, which may hold it too.
    pub fn is_lonely(&self, cut: Rect, mut cuts: impl Iterator<Item = Rect>) -> bool {
        let (center, most) = (Rect::at(cut.center()), i64::from(self.distance).pow(2));
        self.class.is_none_or(|class| class == Size::of(cut))
            && !cuts.any(|it| it != cut && center.distance_squared(Rect::at(it.center())) <= most)
    }
}

/// A via on metal wider than `width` needs `cuts` cuts.
#[derive(Clone, Copy, Debug)]
pub struct MinCuts {
    pub cuts: usize,
    pub width: Dbu,
    /// If present, only cuts nearer than this to each other count together.
    pub within: Option<Dbu>,
    /// Whether the rule is for the vias above the metal or those below; none for both.
    pub from_above: Option<bool>,
    /// If present, the rule is for metal longer than the first, and vias nearer than the second.
    pub long: Option<(Dbu, Dbu)>,
}

impl MinCuts {
    pub fn binds(&self, from_above: bool) -> bool {
        self.cuts > 1 && self.from_above.is_none_or(|own| own == from_above)
    }
}

/// Large arrays of cuts are spread out, and parted into blocks.
#[derive(Clone, Debug)]
pub struct ArraySpacing {
    /// Whether a block may have any length.
    pub long: bool,
    pub cut_spacing: Dbu,
    /// The legal numbers of cuts along a block's side, rising, each with the spacing of such blocks.
    pub blocks: Vec<(usize, Dbu)>,
}

impl ArraySpacing {
    /// The fewest cuts along both sides of an array that the rule is about.
    pub fn least_side(&self) -> usize {
        self.blocks.first().map_or(usize::MAX, |block| block.0)
    }

    /// Whether a group of cuts is legal. One that is no full grid is no array.
    pub fn allows(&self, cuts: &[Rect]) -> bool {
        let gaps = Axis::BOTH.map(|axis| {
            let spans = distinct(cuts.iter().map(|cut| cut.span(axis)).collect());
            spans.windows(2).map(|pair| pair[0].gap(pair[1])).collect::<Vec<_>>()
        });
        let [columns, rows] = gaps.each_ref().map(|gaps| gaps.len() + 1);
        if columns.min(rows) < self.least_side() || cuts.len() < columns * rows {
            return true;
        }
        let is_parted = |&(most, spacing): &(usize, Dbu)| {
            let [x, y] = gaps
                .each_ref()
                .map(|gaps| gaps.split(|gap| *gap >= spacing).all(|block| block.len() < most));
            if self.long { x || y } else { x && y }
        };
        gaps.iter().flatten().all(|gap| *gap >= self.cut_spacing)
            && self.blocks.iter().any(is_parted)
    }
}
