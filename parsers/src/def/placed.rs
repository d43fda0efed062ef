//! Components and the pins of the chip.

use nom::Parser;
use nom::combinator::opt;

use super::phrase::{
    clearance, figure, first_value, masked_name, option, point, skip_option, skip_values,
};
use crate::bearing::{COMPONENT, PORT};
use crate::shape::orientation;
use crate::token::{Cursor, Parsed, Result, decimal, name};
use crate::{Decimal, Figure, Orientation, ParseError, Point, Shape};

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Placement<'a> {
    pub at: Point<'a>,
    pub orientation: Orientation,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Component<'a> {
    pub name: &'a str,
    pub model: &'a str,
    pub placement: Option<Placement<'a>>,
    /// Whether it is `FIXED` or `COVER`.
    pub is_fixed: bool,
    /// How far other cells must keep from its left, bottom, right and top, unless that is `SOFT`.
    pub halo: Option<[Decimal<'a>; 4]>,
    /// The keyword of its `ROUTEHALO`, whose values are not kept.
    pub route_halo: Option<&'a str>,
    /// The names of its rule properties.
    pub other_constraints: Vec<&'a str>,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Pin<'a> {
    pub name: &'a str,
    pub net: Option<&'a str>,
    pub special: bool,
    /// The word after `DIRECTION`.
    pub direction: Option<&'a str>,
    /// The word after `USE`.
    pub usage: Option<&'a str>,
    pub ports: Vec<Port<'a>>,
    /// The keyword of its first antenna option, whose values are not kept.
    pub antenna: Option<&'a str>,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Port<'a> {
    pub shapes: Vec<Shape<'a>>,
    pub placement: Option<Placement<'a>>,
}

fn placement(input: &str) -> Parsed<'_, Placement<'_>> {
    (point, orientation).map(|(at, orientation)| Placement { at, orientation }).parse(input)
}

impl<'a> Component<'a> {
    /// Parses a statement of the `COMPONENTS` section.
    pub fn parse(statement: &'a str) -> std::result::Result<Component<'a>, ParseError> {
        let cursor = &mut Cursor(statement);
        let (name, model) = cursor.take((name, name))?;
        let mut component = Component {
            name,
            model,
            placement: None,
            is_fixed: false,
            halo: None,
            route_halo: None,
            other_constraints: Vec::new(),
        };
        while let Some(word) = option(cursor)? {
            match word.upper() {
                b"PLACED" | b"FIXED" | b"COVER" => {
                    component.placement = Some(cursor.take(placement)?);
                    component.is_fixed = word.upper() != b"PLACED";
                }
                b"HALO" => {
                    component.halo =
                        cursor.take(opt((decimal, decimal, decimal, decimal)))?.map(Into::into);
                    skip_values(cursor)?;
                }
                b"ROUTEHALO" => {
                    component.route_halo = Some(word.text);
                    skip_values(cursor)?;
                }
                _ => skip_option(&word, COMPONENT, cursor, &mut component.other_constraints)?,
            }
        }
        Ok(component)
    }
}

pub(super) fn pin<'a>(cursor: &mut Cursor<'a>, constraints: &mut Vec<&'a str>) -> Result<Pin<'a>> {
    let mut pin = Pin { name: cursor.take(name)?, ..Pin::default() };
    let mut port = Port::default();
    while let Some(word) = option(cursor)? {
        match word.upper() {
            b"NET" => pin.net = Some(cursor.take(name)?),
            b"DIRECTION" => pin.direction = Some(first_value(cursor)?),
            b"USE" => pin.usage = Some(first_value(cursor)?),
            b"SPECIAL" => pin.special = true,
            b"PORT" => pin.ports.push(std::mem::take(&mut port)),
            b"LAYER" | b"POLYGON" => {
                let (layer, clearance) = cursor.take((masked_name, opt(clearance)))?;
                port.shapes.push(Shape { clearance, ..Shape::new(layer, figure(&word, cursor)?) });
            }
            b"VIA" => {
                let (via, at) = cursor.take((masked_name, point))?;
                port.shapes.push(Shape::new(via, Figure::Via(at, Orientation::N)));
            }
            b"PLACED" | b"FIXED" | b"COVER" => port.placement = Some(cursor.take(placement)?),
            antenna if antenna.starts_with(b"ANTENNA") => {
                pin.antenna.get_or_insert(word.text);
                skip_values(cursor)?;
            }
            _ => skip_option(&word, PORT, cursor, constraints)?,
        }
    }
    pin.ports.push(port);
    pin.ports.retain(|port| !port.shapes.is_empty());
    Ok(pin)
}
