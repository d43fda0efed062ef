//! Where the ports and obstructions of a cell stand in its file, for a program that rewrites them.

use super::geometry::{Pen, shapes};
use super::{Macro, next_in};
use crate::token::{Cursor, Result, name};
use crate::{ParseError, Shape, offset_in};

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Places<'a> {
    pub pins: Vec<PinPlaces<'a>>,
    /// Each shape with its statement, from its keyword to its `;`.
    pub obstructions: Vec<(Shape<'a>, &'a str)>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PinPlaces<'a> {
    pub name: &'a str,
    /// Each from its `PORT` to its `END`.
    pub ports: Vec<&'a str>,
    /// The pin's own `END`.
    pub end: &'a str,
}

impl Macro<'_> {
    /// `text` is that from which the cell was parsed.
    pub fn places<'a>(&self, text: &'a str) -> std::result::Result<Places<'a>, ParseError> {
        let cursor = &mut Cursor(&text[offset_in(text, self.name).unwrap_or(text.len())..]);
        let (cell, mut places) = (cursor.take(name)?, Places::default());
        while let Some(word) = next_in(cursor, cell)? {
            match word.upper() {
                b"PIN" => places.pins.push(pin(cursor)?),
                b"OBS" => obstructions(cursor, &mut places.obstructions)?,
                b"DENSITY" => cursor.skip_past("END")?,
                b"TIMING" => cursor.skip_block("TIMING")?,
                _ => cursor.skip_past(";")?,
            }
        }
        Ok(places)
    }
}

fn pin<'a>(cursor: &mut Cursor<'a>) -> Result<PinPlaces<'a>> {
    let (name, mut ports) = (cursor.take(name)?, Vec::new());
    loop {
        while cursor.eat(";") {}
        let (start, end) = (at_next_word(cursor), cursor.peek());
        match next_in(cursor, name)? {
            None => return Ok(PinPlaces { name, ports, end }),
            Some(word) if word.upper() == b"PORT" => {
                shapes(cursor, &mut Vec::new())?;
                ports.push(cursor.since(start));
            }
            Some(_) => cursor.skip_past(";")?,
        }
    }
}

fn obstructions<'a>(cursor: &mut Cursor<'a>, found: &mut Vec<(Shape<'a>, &'a str)>) -> Result<()> {
    let mut pen = Pen::default();
    loop {
        let (start, word) = (at_next_word(cursor), cursor.keyword("END")?);
        match word.upper() {
            b"END" => return Ok(()),
            b"CLASS" | b"PROPERTY" => cursor.skip_past(";")?,
            b";" => {}
            _ => found.extend(pen.statement(&word, cursor)?.map(|it| (it, cursor.since(start)))),
        }
    }
}

fn at_next_word<'a>(cursor: &Cursor<'a>) -> Cursor<'a> {
    Cursor(&cursor.0[offset_in(cursor.0, cursor.peek()).unwrap_or(0)..])
}
