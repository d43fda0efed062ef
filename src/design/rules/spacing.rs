//! Rules between shapes of metal.

use crate::geom::{Dbu, Span};

/// Spacing by width and parallel run length. A plain `SPACING` is a table of one entry.
#[derive(Clone, Debug, Default)]
pub struct SpacingTable {
    /// The rising thresholds of the columns.
    pub run_lengths: Vec<Dbu>,
    /// The rising width thresholds, each with a spacing for every column.
    pub rows: Vec<(Dbu, Vec<Dbu>)>,
}

impl SpacingTable {
    /// Asks for at least `spacing` from shapes wider than `above`.
    pub fn raise(&mut self, above: Dbu, spacing: Dbu) {
        if self.rows.is_empty() {
            *self = SpacingTable { run_lengths: vec![0], rows: vec![(0, vec![0])] };
        }
        // The first row also serves all narrower shapes.
        self.rows[0].0 = 0;
        let mut first = self.rows.partition_point(|row| row.0 <= above) - 1;
        if self.rows[first].0 < above {
            self.rows.insert(first + 1, (above, self.rows[first].1.clone()));
            first += 1;
        }
        for entry in self.rows[first..].iter_mut().flat_map(|row| &mut row.1) {
            *entry = spacing.max(*entry);
        }
    }

    /// The spacing when the wider shape has `width` and the two run side by side for `run`.
    pub fn required(&self, width: Dbu, run: Dbu) -> Dbu {
        let row = self.rows.iter().rposition(|(above, _)| width > *above).unwrap_or(0);
        let column = self.run_lengths.iter().rposition(|above| run > *above).unwrap_or(0);
        self.rows.get(row).map_or(0, |(_, spacings)| spacings[column])
    }
}

/// A corner keeps shapes that lie diagonally from it away in both x and y.
#[derive(Clone, Debug, Default)]
pub struct CornerSpacing {
    /// Corners of line ends narrower than this are exempt.
    pub except_end_of_line: Dbu,
    /// Whether the distance is that along the diagonal.
    pub is_euclidean: bool,
    /// A concave corner is exempt unless both its edges are longer than this.
    pub least_edge: Dbu,
    /// The rising width thresholds, each with its spacing.
    pub spacings: Vec<(Dbu, Dbu)>,
}

impl CornerSpacing {
    /// The spacing from a corner of a shape of `width`.
    pub fn required(&self, width: Dbu) -> Dbu {
        let row = self.spacings.iter().rposition(|(above, _)| width > *above).unwrap_or(0);
        self.spacings.get(row).map_or(0, |(_, spacing)| *spacing)
    }
}

/// A shape with a width in `widths` keeps those with a width in `others` away.
#[derive(Clone, Copy, Debug)]
pub struct RangeSpacing {
    pub spacing: Dbu,
    pub widths: Span,
    pub others: Span,
}

impl RangeSpacing {
    pub fn binds(&self, [a, b]: [Dbu; 2]) -> bool {
        [(a, b), (b, a)].iter().any(|&(a, b)| self.widths.contains(a) && self.others.contains(b))
    }
}

/// The spacings from a shape that exceeds `width` and `run` to the shapes of each row.
#[derive(Clone, Debug)]
pub struct TwoWidthsRow {
    pub width: Dbu,
    pub run: Option<Dbu>,
    pub spacings: Vec<Dbu>,
}

/// Wires that head for a shape wider than `width` keep `spacing` apart when `within` of it.
#[derive(Clone, Copy, Debug)]
pub struct Influence {
    pub width: Dbu,
    pub within: Dbu,
    pub spacing: Dbu,
}

/// Edges across the preferred direction keep `spacing` apart, if they face each other for over `run`.
#[derive(Clone, Copy, Debug)]
pub struct WrongWaySpacing {
    pub spacing: Dbu,
    pub run: Dbu,
    /// Shorter edges are exempt.
    pub least_edge: Dbu,
}

/// Two wires that run side by side for over `run` may not lie at one of `distances`.
#[derive(Clone, Copy, Debug)]
pub struct TwoWires {
    pub distances: Span,
    /// The widths of one, and those of the other.
    pub widths: [Span; 2],
    pub run: Dbu,
}

impl TwoWires {
    pub fn binds(&self, [a, b]: [Dbu; 2], run: Dbu) -> bool {
        let [first, second] = self.widths;
        run > self.run
            && [(a, b), (b, a)].iter().any(|&(a, b)| first.contains(a) && second.contains(b))
    }
}

/// The same for a wire narrower than `width` and any other, if a third lies between them.
#[derive(Clone, Copy, Debug)]
pub struct ForbiddenSpacing {
    pub distances: Span,
    pub width: Dbu,
    pub run: Dbu,
    /// If present, the narrow wire must have neighbours this near on both sides.
    pub flanked: Option<Dbu>,
}

impl ForbiddenSpacing {
    /// How far along a wire a neighbour counts.
    pub fn flank_reach(&self) -> Dbu {
        8 * self.distances.hi
    }
}
