//! Reads a list of points.

use std::ops::RangeInclusive;

use ripup_parsers::ParseError;

use crate::base::Error;
use crate::geom::{Dbu, Point};
use crate::io::{Source, locate};

/// Points lie on a grid of nanometres.
pub const UNITS_PER_MICRON: f64 = 1000.0;
/// Far above any real resistance, load or budget, and far from overflow.
pub const LARGEST: f64 = 1e12;
/// In microns. The length of a small tree must fit a [`Dbu`].
const FARTHEST: f64 = 50_000.0;
const FORMAT: &str = "write one point a line, the driver first: X Y [LOAD [BUDGET]]";

pub struct Pin {
    pub at: Point,
    pub load: Option<f64>,
    pub budget: Option<f64>,
}

pub fn pins(source: &Source) -> Result<Vec<Pin>, Error> {
    let mut pins = Vec::new();
    for line in source.text.lines() {
        let line = line.split_once('#').map_or(line, |(before, _)| before);
        let words: Vec<&str> = line.split_whitespace().collect();
        if !words.is_empty() {
            pins.push(pin(&words, pins.is_empty()).map_err(|error| locate(&error, [source]))?);
        }
    }
    if pins.len() < 2 {
        return Err(Error::new(format!("{} needs a driver and a sink", source.name), FORMAT));
    }
    Ok(pins)
}

fn pin(words: &[&str], is_driver: bool) -> Result<Pin, ParseError> {
    let coordinate = |word: &str| {
        let microns = number(word, "a coordinate in microns", -FARTHEST..=FARTHEST)?;
        Ok::<_, ParseError>((microns * UNITS_PER_MICRON).round() as Dbu)
    };
    let amount = |at: usize, what| words.get(at).map(|word| number(word, what, 0.0..=LARGEST));
    match *words {
        [x] => Err(ParseError::at(x, "a point needs two coordinates", FORMAT)),
        [_, _, _, _, extra, ..] => {
            Err(ParseError::at(extra, "more than four words on a line", FORMAT))
        }
        [_, _, _, budget] if is_driver => Err(ParseError::at(
            budget,
            "the first point is the driver, which has no budget",
            FORMAT,
        )),
        _ => Ok(Pin {
            at: Point::new(coordinate(words[0])?, coordinate(words[1])?),
            load: amount(2, "a load in femtofarads").transpose()?,
            budget: amount(3, "a budget in picoseconds").transpose()?,
        }),
    }
}

fn number(word: &str, what: &str, range: RangeInclusive<f64>) -> Result<f64, ParseError> {
    word.parse().ok().filter(|value| range.contains(value)).ok_or_else(|| {
        let remedy = format!("give a number from {} to {}", range.start(), range.end());
        ParseError::at(word, format!("expected {what}"), remedy)
    })
}
