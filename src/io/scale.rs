use ripup_parsers::limits::COORDINATE;
use ripup_parsers::{self as syntax, Decimal, ParseError};

use crate::geom::{Dbu, Point, Rect};

/// The database units in one unit of a file: a micron of LEF, or a DEF unit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scale(pub Dbu);

impl Scale {
    pub fn length(self, number: Decimal) -> Result<Dbu, ParseError> {
        in_range(number.scaled(self.0.into()).unwrap_or(i64::MAX), number.text())
    }

    /// A length that cannot be negative.
    pub fn size(self, number: Decimal) -> Result<Dbu, ParseError> {
        match self.length(number)? {
            size @ 0.. => Ok(size),
            _ => {
                let cause = format!("the size `{}` is negative", number.text());
                Err(ParseError::at(number.text(), cause, "remove the sign"))
            }
        }
    }

    pub fn point(self, point: syntax::Point) -> Result<Point, ParseError> {
        Ok(Point::new(self.length(point.x)?, self.length(point.y)?))
    }

    pub fn points(self, points: &[syntax::Point]) -> Result<Vec<Point>, ParseError> {
        points.iter().map(|&point| self.point(point)).collect()
    }

    pub fn rect(self, a: syntax::Point, b: syntax::Point) -> Result<Rect, ParseError> {
        Ok(Rect::spanning(self.point(a)?, self.point(b)?))
    }
}

/// Checks a value in database units that was worked out from `token`.
#[inline]
pub fn in_range(value: i64, token: &str) -> Result<Dbu, ParseError> {
    if (-COORDINATE..=COORDINATE).contains(&value) {
        return Ok(value as Dbu);
    }
    let remedy = format!("keep coordinates and lengths within {COORDINATE} database units");
    Err(ParseError::at(token, format!("a value at `{token}` is out of range"), remedy))
}
