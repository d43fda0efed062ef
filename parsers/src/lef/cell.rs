use nom::Parser;

use super::geometry::{point, shapes};
use super::next_in;
use super::statement::{Statement, pass};
use crate::bearing::{MACRO, MACRO_PIN, rule_properties};
use crate::token::{Cursor, Parsed, Result, decimal, keyword, name};
use crate::{Point, Shape};

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Macro<'a> {
    pub name: &'a str,
    /// The first word after `CLASS`.
    pub class: Option<&'a str>,
    /// The second, such as `SPACER`.
    pub subclass: Option<&'a str>,
    /// The kind of row site on which it stands.
    pub site: Option<&'a str>,
    pub size: Option<Point<'a>>,
    /// The shift that brings the outline's lower left corner to (0, 0).
    pub origin: Option<Point<'a>>,
    pub pins: Vec<Pin<'a>>,
    pub obstructions: Vec<Shape<'a>>,
    /// The keywords of its and its pins' routing constraints whose values are not kept.
    pub other_constraints: Vec<&'a str>,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Pin<'a> {
    pub name: &'a str,
    /// The word after `DIRECTION`.
    pub direction: Option<&'a str>,
    /// The word after `USE`.
    pub usage: Option<&'a str>,
    /// The pin to which it must be wired.
    pub must_join: Option<&'a str>,
    /// The names of its rule properties.
    pub properties: Vec<&'a str>,
    pub ports: Vec<Vec<Shape<'a>>>,
    /// The statements that start with `ANTENNA`.
    pub antenna: Vec<Statement<'a>>,
}

/// The unit of which rows are made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Site<'a> {
    pub name: &'a str,
    pub size: Option<Point<'a>>,
}

fn size(input: &str) -> Parsed<'_, Point<'_>> {
    (decimal, keyword("BY"), decimal, keyword(";")).map(|(x, _, y, _)| Point { x, y }).parse(input)
}

/// Routing needs no site, so one whose size is ill-formed is no error, and has none.
pub(super) fn site<'a>(cursor: &mut Cursor<'a>) -> Result<Site<'a>> {
    let name = cursor.take(name)?;
    let start = *cursor;
    cursor.skip_block(name)?;
    let mut body = Cursor(cursor.since(start));
    Ok(Site { name, size: body.skip_past("SIZE").and_then(|()| body.take(size)).ok() })
}

pub(super) fn cell<'a>(
    cursor: &mut Cursor<'a>,
    library_constraints: &mut Vec<&'a str>,
) -> Result<Macro<'a>> {
    let mut cell = Macro { name: cursor.take(name)?, ..Macro::default() };
    while let Some(word) = next_in(cursor, cell.name)? {
        let constraints = &mut cell.other_constraints;
        match word.upper() {
            b"SIZE" => cell.size = Some(cursor.take(size)?),
            b"CLASS" => {
                let mut words = cursor.statement()?.into_iter();
                (cell.class, cell.subclass) = (words.next(), words.next());
            }
            b"SITE" => cell.site = cursor.statement()?.first().copied(),
            b"ORIGIN" => cell.origin = Some(cursor.take((point, keyword(";")))?.0),
            b"PIN" => cell.pins.push(pin(cursor, constraints, library_constraints)?),
            b"OBS" => cell.obstructions.extend(shapes(cursor, constraints)?),
            b"DENSITY" => cursor.skip_past("END")?,
            b"TIMING" => cursor.skip_block("TIMING")?,
            _ => pass(&word, MACRO, cursor, constraints)?,
        }
    }
    Ok(cell)
}

fn pin<'a>(
    cursor: &mut Cursor<'a>,
    constraints: &mut Vec<&'a str>,
    library_constraints: &mut Vec<&'a str>,
) -> Result<Pin<'a>> {
    let mut pin = Pin { name: cursor.take(name)?, ..Pin::default() };
    while let Some(word) = next_in(cursor, pin.name)? {
        if matches!(word.upper(), b"MUSTJOIN" | b"TAPERRULE") {
            library_constraints.push(word.text);
        }
        match word.upper() {
            b"PORT" => pin.ports.push(shapes(cursor, constraints)?),
            b"DIRECTION" => pin.direction = cursor.statement()?.first().copied(),
            antenna if antenna.starts_with(b"ANTENNA") => {
                let tokens = [word.text].into_iter().chain(cursor.statement()?).collect();
                pin.antenna.push(Statement { tokens, lef58: None });
            }
            b"USE" => pin.usage = cursor.statement()?.first().copied(),
            b"PROPERTY" => pin.properties.extend(rule_properties(cursor.statement()?)),
            b"MUSTJOIN" => pin.must_join = cursor.statement()?.first().copied(),
            _ => pass(&word, MACRO_PIN, cursor, constraints)?,
        }
    }
    Ok(pin)
}
