use super::{Axis, Dbu, Rect, Span};

/// The direction in which an edge faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Side {
    pub axis: Axis,
    /// Towards higher coordinates.
    pub high: bool,
}

impl Side {
    pub const ALL: [Side; 4] = [
        Side { axis: Axis::X, high: false },
        Side { axis: Axis::X, high: true },
        Side { axis: Axis::Y, high: false },
        Side { axis: Axis::Y, high: true },
    ];

    /// The side of `from` that faces `to` along `axis`.
    pub fn facing(from: Rect, to: Rect, axis: Axis) -> Side {
        Side { axis, high: from.hi[axis] <= to.lo[axis] }
    }

    pub fn opposite(self) -> Side {
        Side { high: !self.high, ..self }
    }

    /// This side of a rectangle.
    pub fn of(self, rect: Rect) -> Edge {
        let at = if self.high { rect.hi[self.axis] } else { rect.lo[self.axis] };
        Edge { side: self, at, span: rect.span(self.axis.other()) }
    }
}

/// A segment with metal behind it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub side: Side,
    /// The coordinate on the side's axis.
    pub at: Dbu,
    /// The extent on the other axis.
    pub span: Span,
}

impl Edge {
    pub fn over(self, span: Span) -> Edge {
        Edge { span, ..self }
    }

    /// The edge made longer at both ends.
    pub fn grown(self, by: Dbu) -> Edge {
        self.over(self.span.grown(by))
    }

    /// The rectangle from `behind` the edge to `ahead` of it.
    pub fn band(self, behind: Dbu, ahead: Dbu) -> Rect {
        let (below, above) = if self.side.high { (behind, ahead) } else { (ahead, behind) };
        Rect::on(self.side.axis, Span::new(self.at - below, self.at + above), self.span)
    }

    pub fn line(self) -> Rect {
        self.band(0, 0)
    }

    /// The thinnest strip of the metal behind the edge.
    pub fn inside(self) -> Rect {
        self.band(1, 0)
    }

    /// The thinnest strip of the space ahead of the edge.
    pub fn outside(self) -> Rect {
        self.band(0, 1)
    }
}
