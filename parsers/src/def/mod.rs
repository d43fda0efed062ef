//! The Design Exchange Format. Lengths are in the file's own units.
//!
//! Components and nets come by the million, so [`parse`] only finds their statements. The caller
//! parses each with [`Component::parse`] or [`Net::parse`], on any thread, and can drop its syntax
//! at once.

mod floorplan;
mod net;
mod phrase;
mod placed;
mod rows;
mod section;
mod tech;
mod wiring;

pub use floorplan::Tracks;
pub use net::{Connection, Net};
pub use placed::{Component, Pin, Placement, Port};
pub use rows::{Row, placement_blockage};
pub use section::Section;
pub use wiring::{Path, Step, Taper, Wiring};

use nom::sequence::preceded;

use crate::bearing::{DESIGN, rule_property};
use crate::shape::check_corners;
use crate::token::{Cursor, Keyword, Result, count, keyword, name, unexpected};
use crate::{Decimal, NonDefaultRule, ParseError, Point, Shape, Via};

/// What a DEF file says about routing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Design<'a> {
    pub name: &'a str,
    pub version: Option<Decimal<'a>>,
    /// The file's units in a micron.
    pub units: Option<u32>,
    /// Two opposite corners, or the corners of a polygon.
    pub die: Vec<Point<'a>>,
    /// Each `ROW` statement from after its keyword, for [`Row::parse`].
    pub rows: Vec<&'a str>,
    pub tracks: Vec<Tracks<'a>>,
    /// The borders of the global router's tiles. They are written as tracks are, with no layers.
    pub gcells: Vec<Tracks<'a>>,
    pub vias: Vec<Via<'a>>,
    pub rules: Vec<NonDefaultRule<'a>>,
    pub pins: Vec<Pin<'a>>,
    /// The blockages that keep wires out.
    pub blockages: Vec<Shape<'a>>,
    pub fills: Vec<Shape<'a>>,
    /// Every section of `- … ;` statements, in the file's order.
    pub sections: Vec<Section<'a>>,
    /// The name and the value, as it is written, of each property that the design itself has.
    pub properties: Vec<[&'a str; 2]>,
    /// The keywords of routing constraints whose values are not kept.
    pub other_constraints: Vec<&'a str>,
}

/// Parses a DEF file, all but the statements of its components and nets.
pub fn parse(text: &str) -> std::result::Result<Design<'_>, ParseError> {
    let mut cursor = Cursor(text.trim_start_matches('\u{feff}'));
    let mut design = Design::default();
    while !cursor.eat("END") {
        design.item(&cursor.keyword("END DESIGN")?, &mut cursor)?;
    }
    cursor.take(keyword("DESIGN"))?;
    Ok(design)
}

impl<'a> Design<'a> {
    /// The statements of the section that `keyword` opens.
    pub fn statements(&self, keyword: &str) -> Vec<&'a str> {
        let sections = self.sections.iter().filter(|section| section.is(keyword));
        sections.flat_map(|section| &section.statements).copied().collect()
    }

    fn item(&mut self, word: &Keyword<'a>, cursor: &mut Cursor<'a>) -> Result<()> {
        match word.upper() {
            b"DESIGN" => self.name = cursor.take(name)?,
            b"UNITS" => {
                let microns = (keyword("DISTANCE"), keyword("MICRONS"));
                self.units = Some(cursor.take(preceded(microns, count))?);
            }
            b"DIEAREA" => {
                self.die = phrase::points(cursor)?;
                check_corners(word.text, &self.die)?;
            }
            b"ROW" => {
                let start = *cursor;
                return cursor.skip_past(";").map(|()| self.rows.push(cursor.since(start)));
            }
            b"TRACKS" => self.tracks.push(floorplan::tracks(cursor)?),
            b"GCELLGRID" => self.gcells.push(floorplan::tracks(cursor)?),
            b"VIAS" | b"NONDEFAULTRULES" | b"COMPONENTS" | b"PINS" | b"BLOCKAGES" | b"FILLS"
            | b"SPECIALNETS" | b"NETS" | b"STYLES" | b"REGIONS" | b"PINPROPERTIES" | b"SLOTS"
            | b"SCANCHAINS" | b"GROUPS" => return self.section(word, cursor),
            b"PROPERTYDEFINITIONS" => {
                for [object, name, value] in cursor.property_values()? {
                    self.other_constraints.extend(rule_property(name).map(|_| name));
                    self.properties
                        .extend(object.eq_ignore_ascii_case("DESIGN").then_some([name, value]));
                }
                return Ok(());
            }
            b"BEGINEXT" => return cursor.skip_past("ENDEXT"),
            b"HISTORY" => {
                // Free text, in which quotes and `#` mean nothing.
                cursor.0 = &cursor.0[cursor.0.find(';').unwrap_or(cursor.0.len())..];
            }
            b"VERSION" => {
                self.version = Decimal::recognize(cursor.peek());
                return cursor.skip_past(";");
            }
            _ if DESIGN.has(word.text) => return cursor.skip_past(";"),
            _ => return Err(unexpected(word.text, "a DEF statement")),
        }
        cursor.take(keyword(";")).map(drop)
    }

    fn section(&mut self, word: &Keyword<'a>, cursor: &mut Cursor<'a>) -> Result<()> {
        let section = section::section(word.text, cursor)?;
        for &statement in &section.statements {
            let (cursor, constraints) = (&mut Cursor(statement), &mut self.other_constraints);
            match word.upper() {
                b"VIAS" => self.vias.push(tech::via(cursor, constraints)?),
                b"NONDEFAULTRULES" => self.rules.push(tech::rule(cursor, constraints)?),
                b"PINS" => self.pins.push(placed::pin(cursor, constraints)?),
                b"BLOCKAGES" => self.blockages.extend(floorplan::obstacle(cursor, constraints)?),
                b"FILLS" => self.fills.extend(floorplan::obstacle(cursor, constraints)?),
                b"PINPROPERTIES" | b"GROUPS" | b"REGIONS" => {
                    phrase::note_properties(statement, constraints);
                }
                _ => break,
            }
        }
        if section.is("STYLES") && !section.statements.is_empty() {
            self.other_constraints.push(word.text);
        }
        self.sections.push(section);
        Ok(())
    }
}
