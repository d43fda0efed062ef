//! Rectangles that know which of their sides and corners lie on the outline of their polygon.

use crate::design::{LayerId, LayerRect, Margin};
use crate::geom::{Axis, Dbu, Point, Rect, Side, sweep};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Piece {
    pub layer: LayerId,
    pub rect: Rect,
    pub margin: Margin,
    /// By side: some of it is outline.
    faces: u8,
    /// By side: all of it is one edge between convex corners.
    ends: u8,
    /// By corner: it is convex.
    corners: u8,
}

const ALL: u8 = 0b1111;

fn side(axis: Axis, high: bool) -> u8 {
    1 << (axis as u8 * 2 + u8::from(high))
}

fn corner(right: bool, top: bool) -> u8 {
    1 << (u8::from(right) + 2 * u8::from(top))
}

impl Piece {
    /// A rectangle that stands alone.
    pub fn new(layer: LayerId, rect: Rect) -> Piece {
        Piece { rect, layer, margin: Margin::Drawn, faces: ALL, ends: ALL, corners: ALL }
    }

    /// Each of `rects` as one that stands alone.
    pub fn all(rects: impl Iterator<Item = (LayerRect, Margin)>) -> Vec<Piece> {
        rects.map(|(at, margin)| Piece::new(at.layer, at.rect).with_margin(margin)).collect()
    }

    pub fn with_margin(self, margin: Margin) -> Piece {
        Piece { margin, ..self }
    }

    /// The piece as the middle of a wire that runs on along `axis`.
    pub fn running_along(self, axis: Axis) -> Piece {
        let faces = side(axis.other(), false) | side(axis.other(), true);
        Piece { faces, ends: 0, corners: 0, ..self }
    }

    /// The piece as a bend, which has corners but is no line end.
    pub fn bending(self) -> Piece {
        Piece { ends: 0, ..self }
    }

    pub fn shifted(self, by: Point) -> Piece {
        Piece { rect: self.rect.shifted(by), ..self }
    }

    pub fn faces(&self, axis: Axis, high: bool) -> bool {
        self.faces & side(axis, high) != 0
    }

    /// The length of the side if it is a line end, else more than any rule's width.
    pub fn end_width(&self, axis: Axis, high: bool) -> Dbu {
        if self.ends & side(axis, high) != 0 { self.rect.size(axis.other()) } else { Dbu::MAX }
    }

    pub fn has_corner(&self, right: bool, top: bool) -> bool {
        self.corners & corner(right, top) != 0
    }

    /// Whether the lower and the higher end of a side are convex corners.
    pub fn corners_on(&self, side: Side) -> [bool; 2] {
        [false, true].map(|high| match side.axis {
            Axis::X => self.has_corner(side.high, high),
            Axis::Y => self.has_corner(high, side.high),
        })
    }

    pub fn has_corners(&self) -> bool {
        self.corners != 0
    }

    /// The piece as small numbers, if `near` lies near it.
    pub(super) fn numbers(&self, near: Point) -> [i32; 7] {
        let (kind, margin) = match self.margin {
            Margin::Drawn => (0, 0),
            Margin::AsWidth(width) => (1, width),
            Margin::Exactly(spacing) => (2, spacing),
            Margin::AtLeast(spacing) => (3, spacing),
        };
        // Most pieces stand alone, so it is the missing bits that count.
        let flags = [self.faces, self.ends, self.corners].map(|bits| i32::from(ALL - bits));
        let flags = flags[0] | flags[1] << 4 | flags[2] << 8 | kind << 12;
        let (at, size) = (self.rect.lo - near, self.rect.hi - self.rect.lo);
        [self.layer.0.into(), at.x, at.y, size.x, size.y, flags, margin]
    }

    pub(super) fn from_numbers(
        [layer, x, y, width, height, flags, margin]: [i32; 7],
        near: Point,
    ) -> Piece {
        let [faces, ends, corners] = [0, 4, 8].map(|shift| ALL - ((flags >> shift) as u8 & ALL));
        let margins = [
            Margin::Drawn,
            Margin::AsWidth(margin),
            Margin::Exactly(margin),
            Margin::AtLeast(margin),
        ];
        let lo = near + Point::new(x, y);
        let rect = Rect { lo, hi: lo + Point::new(width, height) };
        Piece {
            layer: LayerId(layer as u8),
            rect,
            margin: margins[flags as usize >> 12],
            faces,
            ends,
            corners,
        }
    }

    /// Takes off the outline whatever `other`, which touches this piece, covers or continues.
    fn cover(&mut self, other: Rect) {
        let own = self.rect;
        let beyond = |axis, high| match high {
            true => other.hi[axis] > own.hi[axis],
            false => other.lo[axis] < own.lo[axis],
        };
        let reaches = |axis, high| match high {
            true => other.hi[axis] >= own.hi[axis],
            false => other.lo[axis] <= own.lo[axis],
        };
        for (axis, high) in [(Axis::X, false), (Axis::X, true), (Axis::Y, false), (Axis::Y, true)] {
            if beyond(axis, high) {
                self.ends &= !side(axis, high);
                if reaches(axis.other(), false) && reaches(axis.other(), true) {
                    self.faces &= !side(axis, high);
                }
            }
        }
        for (right, top) in [(false, false), (true, false), (false, true), (true, true)] {
            let holds_corner = reaches(Axis::X, right) && reaches(Axis::Y, top);
            if holds_corner && (beyond(Axis::X, right) || beyond(Axis::Y, top)) {
                self.corners &= !corner(right, top);
                self.ends &= !(side(Axis::X, right) | side(Axis::Y, top));
            }
        }
    }
}

/// Turns one owner's lone rectangles into the pieces of its polygons: joins those that form one
/// rectangle, adds those that two make wider than one alone, and finds the outline.
pub fn pieces_of(pieces: &mut Vec<Piece>) {
    let mut pairs = smallvec::SmallVec::<[(usize, usize); 32]>::new();
    loop {
        pairs.clear();
        near_pairs(pieces, |_| 0, |a, b| pairs.push((a, b)));
        if !join(pieces, &pairs) {
            break;
        }
    }
    for &(a, b) in &pairs {
        let (first, second) = (pieces[a], pieces[b]);
        pieces[a].cover(second.rect);
        pieces[b].cover(first.rect);
        for rect in Axis::BOTH.map(|axis| bridge(first.rect, second.rect, axis)) {
            let is_new = !first.rect.contains(rect) && !second.rect.contains(rect);
            if is_new && rect.width() > first.rect.width().min(second.rect.width()) {
                pieces.push(Piece { rect, faces: 0, ends: 0, corners: 0, ..first });
            }
        }
    }
}

/// Sorts the pieces, and visits the indices of each pair on one layer within `reach` in x and y.
pub fn near_pairs(
    pieces: &mut [Piece],
    reach: impl Fn(LayerId) -> Dbu,
    mut visit: impl FnMut(usize, usize),
) {
    pieces.sort_unstable_by_key(|piece| (piece.layer, piece.rect));
    let mut first = 0;
    for same in pieces.chunk_by(|a, b| a.layer == b.layer) {
        let reach = reach(same[0].layer);
        sweep(same, |it| it.rect, (Axis::X, reach), |a, b| visit(first + a, first + b));
        first += same.len();
    }
}

/// Joins the pairs whose union is a rectangle. Returns whether there were any.
fn join(pieces: &mut Vec<Piece>, pairs: &[(usize, usize)]) -> bool {
    // An absorbed piece is marked by having no face, which no lone rectangle lacks.
    let count = pieces.len();
    for &(a, b) in pairs {
        let (first, second) = (pieces[a], pieces[b]);
        let hull = first.rect.hull(second.rect);
        let in_line =
            Axis::BOTH.iter().any(|&axis| first.rect.span(axis) == second.rect.span(axis));
        let is_rect = in_line || hull == first.rect || hull == second.rect;
        if is_rect && first.faces != 0 && second.faces != 0 && first.margin == second.margin {
            pieces[a].faces = 0;
            pieces[b].rect = hull;
        }
    }
    pieces.retain(|piece| piece.faces != 0);
    pieces.len() < count
}

/// The longest rectangle along `axis` inside two that touch.
fn bridge(a: Rect, b: Rect, axis: Axis) -> Rect {
    Rect::on(axis, a.hull(b).span(axis), a.between(b).span(axis.other()))
}
