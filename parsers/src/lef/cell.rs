use super::geometry::{point, shapes};
use super::next_in;
use super::statement::{Statement, tokens};
use crate::token::{Cursor, Result, decimal, keyword, name};
use crate::{Point, Shape};

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Macro<'a> {
    pub name: &'a str,
    /// The first word after `CLASS`.
    pub class: Option<&'a str>,
    pub size: Option<Point<'a>>,
    /// The shift that brings the outline's lower left corner to (0, 0).
    pub origin: Option<Point<'a>>,
    pub pins: Vec<Pin<'a>>,
    pub obstructions: Vec<Shape<'a>>,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Pin<'a> {
    pub name: &'a str,
    /// The word after `DIRECTION`.
    pub direction: Option<&'a str>,
    pub ports: Vec<Vec<Shape<'a>>>,
    /// The statements that start with `ANTENNA`.
    pub antenna: Vec<Statement<'a>>,
}

pub(super) fn cell<'a>(
    cursor: &mut Cursor<'a>,
    constraints: &mut Vec<&'a str>,
) -> Result<Macro<'a>> {
    let mut cell = Macro { name: cursor.take(name)?, ..Macro::default() };
    while let Some(word) = next_in(cursor, cell.name)? {
        match word.upper() {
            b"SIZE" => {
                let (x, _, y, _) = cursor.take((decimal, keyword("BY"), decimal, keyword(";")))?;
                cell.size = Some(Point { x, y });
            }
            b"CLASS" => cell.class = tokens(cursor)?.first().copied(),
            b"ORIGIN" => cell.origin = Some(cursor.take((point, keyword(";")))?.0),
            b"PIN" => cell.pins.push(pin(cursor, constraints)?),
            b"OBS" => cell.obstructions.extend(shapes(cursor)?),
            b"DENSITY" => cursor.skip_past("END")?,
            b"TIMING" => cursor.skip_block("TIMING")?,
            _ => cursor.skip_past(";")?,
        }
    }
    Ok(cell)
}

fn pin<'a>(cursor: &mut Cursor<'a>, constraints: &mut Vec<&'a str>) -> Result<Pin<'a>> {
    let mut pin = Pin { name: cursor.take(name)?, ..Pin::default() };
    while let Some(word) = next_in(cursor, pin.name)? {
        match word.upper() {
            b"PORT" => pin.ports.push(shapes(cursor)?),
            b"DIRECTION" => pin.direction = tokens(cursor)?.first().copied(),
            antenna if antenna.starts_with(b"ANTENNA") => {
                let tokens = [word.text].into_iter().chain(tokens(cursor)?).collect();
                pin.antenna.push(Statement { tokens, lef58: None });
            }
            b"MUSTJOIN" | b"TAPERRULE" => {
                constraints.push(word.text);
                cursor.skip_past(";")?;
            }
            _ => cursor.skip_past(";")?,
        }
    }
    Ok(pin)
}
