//! The Library Exchange Format. Lengths are in microns.

mod cell;
mod geometry;
mod places;
mod statement;
mod tech;

pub use cell::{Macro, Pin, Site};
pub use places::{PinPlaces, Places};
pub use statement::{Statement, statements};
pub use tech::{Layer, ViaRule, ViaRuleLayer};

use nom::sequence::preceded;

use crate::bearing::{LIBRARY, UNITS, rule_property};
use crate::token::{Cursor, Keyword, Result, count, decimal, keyword, name, unexpected};
use crate::{Decimal, NonDefaultRule, ParseError, Via};

/// What one LEF file says about routing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Library<'a> {
    pub version: Option<Decimal<'a>>,
    /// Database units in a micron.
    pub units: Option<u32>,
    pub manufacturing_grid: Option<Decimal<'a>>,
    /// Whether `CLEARANCEMEASURE` is `MAXXY`.
    pub max_xy: Option<bool>,
    /// `USEMINSPACING OBS`
    pub use_min_spacing: Option<bool>,
    pub layers: Vec<Layer<'a>>,
    /// All vias, including those inside non-default rules.
    pub vias: Vec<Via<'a>>,
    /// The rules marked `GENERATE`.
    pub via_rules: Vec<ViaRule<'a>>,
    pub rules: Vec<NonDefaultRule<'a>>,
    /// The `SAMENET` statements of the `SPACING` section.
    pub same_net: Vec<Statement<'a>>,
    pub sites: Vec<Site<'a>>,
    pub macros: Vec<Macro<'a>>,
    /// The statements in the rule properties of the library itself.
    pub properties: Vec<Statement<'a>>,
    /// The keywords of routing constraints outside layers and macros whose values are not kept,
    /// and every `MUSTJOIN` and `TAPERRULE`.
    pub other_constraints: Vec<&'a str>,
    /// The keywords of the obsolete antenna defaults for pins, whose values are not kept.
    pub antenna_defaults: Vec<&'a str>,
}

/// Parses a LEF file. If it is several files joined, the result holds what all of them say.
pub fn parse(text: &str) -> std::result::Result<Library<'_>, ParseError> {
    read(text, |_| ())
}

/// Parses a LEF file that may be several joined, and returns each by itself. One ends with
/// `END LIBRARY`, or before the next `VERSION`.
pub fn parse_joined(text: &str) -> std::result::Result<Vec<Library<'_>>, ParseError> {
    let mut files = Vec::new();
    let last = read(text, |library| files.push(std::mem::take(library)))?;
    files.push(last);
    Ok(files)
}

/// Shows `at_seam` what has been read, wherever one file ends and another follows.
fn read<'a>(text: &'a str, mut at_seam: impl FnMut(&mut Library<'a>)) -> Result<Library<'a>> {
    let (mut cursor, mut library) = (Cursor(text), Library::default());
    let (mut has_ended, mut has_version) = (false, false);
    loop {
        if let Some(rest) = cursor.0.trim_ascii_start().strip_prefix('\u{feff}') {
            cursor.0 = rest;
        }
        if cursor.peek().is_empty() {
            return Ok(library);
        }
        let is_version = cursor.peek().eq_ignore_ascii_case("VERSION");
        if std::mem::take(&mut has_ended) || (is_version && has_version) {
            at_seam(&mut library);
            has_version = false;
        }
        has_version |= is_version;
        has_ended = cursor.eat("END");
        match has_ended {
            // A file that lacks its last line break is glued to the next.
            true => cursor.take_prefix("LIBRARY")?,
            false => library.item(&mut cursor)?,
        }
    }
}

impl<'a> Library<'a> {
    fn item(&mut self, cursor: &mut Cursor<'a>) -> Result<()> {
        let word = cursor.keyword("END")?;
        match word.upper() {
            b"LAYER" => self.layers.push(tech::layer(cursor)?),
            b"VIA" => self.vias.push(tech::via(cursor, &mut self.other_constraints)?),
            b"VIARULE" => {
                self.via_rules.extend(tech::via_rule(cursor, &mut self.other_constraints)?);
            }
            b"NONDEFAULTRULE" => tech::non_default_rule(cursor, self)?,
            b"MACRO" => self.macros.push(cell::cell(cursor, &mut self.other_constraints)?),
            b"UNITS" => self.units(cursor)?,
            b"SPACING" => {
                self.same_net.extend(statement::until_end(cursor)?);
                end(cursor, "SPACING")?;
            }
            b"SITE" => self.sites.push(cell::site(cursor)?),
            b"ARRAY" => {
                let name = cursor.take(name)?;
                cursor.skip_block(name)?;
            }
            b"PROPERTYDEFINITIONS" => self.property_definitions(cursor)?,
            b"NOISETABLE" | b"CORRECTIONTABLE" | b"IRDROP" => cursor.skip_block(word.text)?,
            b"BEGINEXT" => cursor.skip_past("ENDEXT")?,
            b";" => {}
            _ => self.setting(&word, cursor)?,
        }
        Ok(())
    }

    /// A value for any object but the library is a default, which is not handed on to them.
    fn property_definitions(&mut self, cursor: &mut Cursor<'a>) -> Result<()> {
        let rules =
            cursor.property_values()?.into_iter().filter(|it| rule_property(it[1]).is_some());
        for [object, name, value] in rules {
            match object.eq_ignore_ascii_case("LIBRARY") {
                true => self.properties.extend(statement::property(name, value)),
                false => self.other_constraints.push(name),
            }
        }
        Ok(())
    }

    fn setting(&mut self, word: &Keyword<'a>, cursor: &mut Cursor<'a>) -> Result<()> {
        match word.upper() {
            b"MANUFACTURINGGRID" => self.manufacturing_grid = Some(cursor.take(decimal)?),
            b"CLEARANCEMEASURE" => self.max_xy = Some(cursor.eat("MAXXY")),
            b"USEMINSPACING" if cursor.eat("OBS") => self.use_min_spacing = Some(cursor.eat("ON")),
            b"VERSION" => self.version = Decimal::recognize(cursor.peek()),
            b"PROPERTY" => {
                return statement::pass(word, LIBRARY, cursor, &mut self.other_constraints);
            }
            b"MAXVIASTACK" | b"USEMINSPACING" => self.other_constraints.push(word.text),
            _ if ANTENNA_DEFAULTS
                .iter()
                .any(|start| word.upper().starts_with(start.as_bytes())) =>
            {
                self.antenna_defaults.push(word.text);
            }
            _ if LIBRARY.has(word.text) || word.text.starts_with('&') => {}
            _ => return Err(unexpected(word.text, "a LEF statement")),
        }
        cursor.skip_past(";")
    }

    fn units(&mut self, cursor: &mut Cursor<'a>) -> Result<()> {
        while !cursor.eat("END") {
            if cursor.eat("DATABASE") {
                self.units = Some(cursor.take(preceded(keyword("MICRONS"), count))?);
            } else if cursor.peek() != ";" {
                UNITS.pass(cursor.peek(), &mut self.other_constraints);
            }
            cursor.skip_past(";")?;
        }
        cursor.take(keyword("UNITS")).map(drop)
    }
}

const ANTENNA_DEFAULTS: &[&str] =
    &["ANTENNA", "INOUTPINANTENNA", "INPUTPINANTENNA", "OUTPUTPINANTENNA"];

/// The first word of a block's next statement; none once `END name` has been read.
fn next_in<'a>(cursor: &mut Cursor<'a>, name: &str) -> Result<Option<Keyword<'a>>> {
    while cursor.eat(";") {}
    if cursor.peek().eq_ignore_ascii_case("END") {
        return end(cursor, name).map(|()| None);
    }
    cursor.keyword("END").map(Some)
}

fn end(cursor: &mut Cursor, name: &str) -> Result<()> {
    cursor.take(keyword("END"))?;
    match cursor.next(name)? {
        found if found.eq_ignore_ascii_case(name) => Ok(()),
        found => Err(unexpected(found, name)),
    }
}
