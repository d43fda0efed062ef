use crate::geom::{Dbu, Rect};

/// The largest length in a rule. Sums and small multiples of such lengths fit a coordinate.
pub const LONGEST: Dbu = 1 << 24;

/// The shorter and the longer side of a rectangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub width: Dbu,
    pub length: Dbu,
}

impl Size {
    pub fn new(a: Dbu, b: Dbu) -> Size {
        Size { width: a.min(b), length: a.max(b) }
    }

    pub fn of(rect: Rect) -> Size {
        Size { width: rect.width(), length: rect.length() }
    }

    pub fn fits_in(self, rect: Rect) -> bool {
        self.width <= rect.width() && self.length <= rect.length()
    }
}
