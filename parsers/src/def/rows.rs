//! Where cells may stand: rows, and placement blockages.

use nom::combinator::opt;
use nom::sequence::preceded;

use super::phrase::figure;
use crate::shape::{orientation, pair};
use crate::token::{Cursor, count, keyword, name};
use crate::{Figure, Orientation, ParseError, Point};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row<'a> {
    pub name: &'a str,
    pub site: &'a str,
    pub origin: Point<'a>,
    pub orientation: Orientation,
    /// How many sites it has along x, and along y.
    pub counts: [u32; 2],
    /// From one site to the next. Without it, they abut.
    pub step: Option<Point<'a>>,
}

impl<'a> Row<'a> {
    /// Parses one of [`Design::rows`](super::Design::rows).
    pub fn parse(statement: &'a str) -> Result<Row<'a>, ParseError> {
        let cursor = &mut Cursor(statement);
        let (name, site, origin, orientation) = cursor.take((name, name, pair, orientation))?;
        let mut row = Row { name, site, origin, orientation, counts: [1; 2], step: None };
        if cursor.eat("DO") {
            let (across, _, up) = cursor.take((count, keyword("BY"), count))?;
            row.counts = [across, up];
            row.step = cursor.take(opt(preceded(keyword("STEP"), pair)))?;
        }
        Ok(row)
    }
}

/// Where a statement of the `BLOCKAGES` section forbids all cells. One that is soft or partial, or
/// that blocks a layer, does so nowhere.
pub fn placement_blockage(statement: &str) -> Result<Vec<Figure<'_>>, ParseError> {
    let (cursor, mut figures) = (&mut Cursor(statement), Vec::new());
    if !cursor.eat("PLACEMENT") {
        return Ok(figures);
    }
    loop {
        let word = cursor.keyword(";")?;
        match word.upper() {
            b";" => return Ok(figures),
            b"SOFT" | b"PARTIAL" => return Ok(Vec::new()),
            b"RECT" | b"POLYGON" => figures.push(figure(&word, cursor)?),
            b"COMPONENT" => drop(cursor.next("a name")?),
            _ => {}
        }
    }
}
