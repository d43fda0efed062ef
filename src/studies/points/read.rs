//! Reads a list of points and obstacles.

use std::ops::RangeInclusive;

use ripup_parsers::ParseError;

use crate::base::Error;
use crate::geom::{Dbu, Point, Rect};
use crate::io::{Source, locate};

/// Points lie on a grid of nanometres.
pub const UNITS_PER_MICRON: f64 = 1000.0;
/// Far above any real resistance, load or budget, and far from overflow.
pub const LARGEST: f64 = 1e12;
/// In microns. The length of a small tree must fit a [`Dbu`].
pub const FARTHEST: f64 = 50_000.0;
const FORMAT: &str = "write one point a line, the driver first: X Y [LOAD [BUDGET]]";
const OBSTACLE_FORMAT: &str = "write an obstacle as: obstacle LEFT BOTTOM RIGHT TOP";

#[derive(Default)]
pub struct Net<'a> {
    pub pins: Vec<Pin<'a>>,
    pub obstacles: Vec<Rect>,
}

pub struct Pin<'a> {
    /// The first of its line.
    pub word: &'a str,
    pub at: Point,
    pub load: Option<f64>,
    pub budget: Option<f64>,
}

pub fn net(source: &Source) -> Result<Net<'_>, Error> {
    let mut net = Net::default();
    for line in source.text.lines() {
        let line = line.split_once('#').map_or(line, |(before, _)| before);
        let words: Vec<&str> = line.split_whitespace().collect();
        let read = match words[..] {
            [] => Ok(()),
            ["obstacle", ..] => obstacle(&words).map(|it| net.obstacles.push(it)),
            _ => pin(&words, net.pins.is_empty()).map(|it| net.pins.push(it)),
        };
        read.map_err(|error| locate(&error, [source]))?;
    }
    if net.pins.len() < 2 {
        return Err(Error::new(format!("{} needs a driver and a sink", source.name), FORMAT));
    }
    Ok(net)
}

pub fn units(microns: f64) -> Dbu {
    (microns * UNITS_PER_MICRON).round() as Dbu
}

fn obstacle(words: &[&str]) -> Result<Rect, ParseError> {
    let [_, left, bottom, right, top] = *words else {
        return Err(ParseError::at(
            words[0],
            "an obstacle needs four coordinates",
            OBSTACLE_FORMAT,
        ));
    };
    let (lo, hi) = (point(left, bottom)?, point(right, top)?);
    if lo.x >= hi.x || lo.y >= hi.y {
        let cause = "an obstacle must end to the right of its start, and above it";
        return Err(ParseError::at(if lo.x >= hi.x { right } else { top }, cause, OBSTACLE_FORMAT));
    }
    Ok(Rect { lo, hi })
}

fn point(x: &str, y: &str) -> Result<Point, ParseError> {
    let coordinate =
        |word| number(word, "a coordinate in microns", -FARTHEST..=FARTHEST).map(units);
    Ok(Point::new(coordinate(x)?, coordinate(y)?))
}

fn pin<'a>(words: &[&'a str], is_driver: bool) -> Result<Pin<'a>, ParseError> {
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
            word: words[0],
            at: point(words[0], words[1])?,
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
