//! Masters and their instances.

use ripup_parsers::bearing::rule_property;
use ripup_parsers::lef::{self, Library, Macro};
use ripup_parsers::{Figure, ParseError, def, limits};
use rustc_hash::FxHashMap;

use super::catalog::Catalog;
use super::draw::{Pencil, orient};
use super::drawing::{Drawing, Extra, moved};
use super::names::{check_room, define, definitions, is_one_of, unknown};
use super::{Result, in_batches};
use crate::base::par_map;
use crate::design::{
    Design, Entry, Instance, InstanceId, Master, MasterId, MasterPin, Named, Owner, Role, Terminal,
};
use crate::geom::{Point, Rect, Transform, polygon};

#[derive(Default)]
pub struct Masters<'a> {
    pub sound: Named<MasterId, Master>,
    /// One for each sound master.
    pub annexes: Vec<Annex<'a>>,
    /// Libraries come from others, so a fault in a cell counts only if the design uses it.
    faulty: FxHashMap<&'a str, ParseError>,
}

/// What only the loader needs to know of a master.
#[derive(Default)]
pub struct Annex<'a> {
    /// Each with its pin, unless it is an obstruction.
    extras: Vec<(Option<u16>, Extra)>,

    /// The keywords of what it asks for in vain.
    pub constraints: Vec<&'a str>,
}

/// A master while it is being read.
struct Draft<'a, 'c> {
    pencil: Pencil<'c>,
    /// The shift that brings the outline to the origin.
    origin: Transform,
    master: Master,
    annex: Annex<'a>,
}

pub fn masters<'a>(catalog: &Catalog, libraries: &'a [Library]) -> Result<Masters<'a>> {
    let cells = definitions(libraries, "cell", |lef| &lef.macros, |cell| cell.name)?;
    let pencil =
        |file| Pencil { local_vias: catalog.local_vias.get(file), ..catalog.pencil(catalog.lef) };
    let read = par_map(&cells, |&(file, cell)| master(pencil(file), cell));
    let mut masters = Masters::default();
    for ((_, cell), master) in cells.into_iter().zip(read) {
        match master {
            Ok((master, annex)) => {
                masters.sound.insert(cell.name, master);
                masters.annexes.push(annex);
            }
            Err(error) => _ = masters.faulty.insert(cell.name, error),
        }
    }
    Ok(masters)
}

fn master<'a>(pencil: Pencil, cell: &Macro<'a>) -> Result<(Master, Annex<'a>)> {
    let scale = pencil.scale;
    let size = cell.size.ok_or_else(|| {
        let cause = format!("cell `{}` has no size", cell.name);
        ParseError::at(cell.name, cause, "give it a SIZE statement")
    })?;
    let shift = cell.origin.map_or(Ok(Point::default()), |origin| scale.point(origin))?;
    let master = Master {
        outline: Rect::new(0, 0, scale.size(size.x)?, scale.size(size.y)?),
        is_macro: cell.class.is_some() && !is_one_of(cell.class, &["CORE", "ENDCAP"]),
        role: role(cell),
        site: cell.site.map(Into::into),
        ..Master::default()
    };
    let annex = Annex { constraints: cell.other_constraints.clone(), ..Annex::default() };
    let mut draft =
        Draft { pencil, origin: Transform { shift, ..Transform::default() }, master, annex };
    draft.add_obstructions(cell)?;
    cell.pins.iter().try_for_each(|pin| draft.add_pin(pin))?;
    cell.pins.iter().for_each(|pin| draft.add_must_join(pin));
    draft.master.footprint = draft.footprint(cell)?;
    draft.master.is_plain = draft.annex.extras.is_empty() && draft.annex.constraints.is_empty();
    Ok((draft.master, draft.annex))
}

fn role(cell: &Macro) -> Role {
    let is = |subclass| is_one_of(cell.class, &["CORE"]) && is_one_of(cell.subclass, &[subclass]);
    let roles = [("SPACER", Role::Filler), ("ANTENNACELL", Role::Diode)];
    roles.into_iter().find(|role| is(role.0)).map_or(Role::Other, |role| role.1)
}

/// The sizes of the sites. Routing needs none, so one that makes no sense is left out.
pub fn sites(catalog: &Catalog, libraries: &[Library]) -> FxHashMap<Box<str>, Point> {
    let size = |site: &lef::Site| Some((site.name.into(), catalog.lef.point(site.size?).ok()?));
    // Of two with one name, the first holds.
    libraries.iter().flat_map(|lef| &lef.sites).rev().filter_map(size).collect()
}

impl<'a> Draft<'a, '_> {
    fn add_obstructions(&mut self, cell: &Macro) -> Result<()> {
        let (mut rects, extras) = self.pencil.obstacles(&cell.obstructions)?;
        for (shape, _) in &mut rects {
            *shape = moved(*shape, self.origin, cell.name)?;
        }
        let extras = Drawing { extras, ..Drawing::default() }.moved(self.origin, cell.name)?.extras;
        self.annex.extras.extend(extras.into_iter().map(|extra| (None, extra)));
        self.master.obstructions = rects;
        Ok(())
    }

    /// A name that is repeated adds ports to its pin.
    fn add_pin(&mut self, pin: &lef::Pin<'a>) -> Result<()> {
        let is = |name: &str, rule| is_one_of(rule_property(name), &[rule]);
        let has = |rule| pin.properties.iter().any(|name| is(name, rule));
        let (all_ports, vias_only) = ("MUSTJOINALLPORTS", "VIAINPINONLY");
        let others =
            pin.properties.iter().filter(|name| !is(name, all_ports) && !is(name, vias_only));
        self.annex.constraints.extend(others);

        let first = self.entry(pin.name.into(), pin.name)?;
        let known = &mut self.master.pins[usize::from(first)];
        known.is_output |= is_one_of(pin.direction, &["OUTPUT"]);
        known.is_inout |= is_one_of(pin.direction, &["INOUT", "FEEDTHRU"]);
        known.is_supply |= is_one_of(pin.usage, &["POWER", "GROUND"]);
        known.entry = if has(vias_only) { Entry::CutWithin } else { known.entry };
        for port in &pin.ports {
            let Drawing { rects, extras } =
                self.pencil.metal(port)?.moved(self.origin, pin.name)?;
            let is_further =
                !self.master.pins[usize::from(first)].parts.is_empty() && !rects.is_empty();
            let own = if is_further && has(all_ports) {
                self.further_port(first, pin.name)?
            } else {
                first
            };
            self.master.pins[usize::from(own)].parts.extend((!rects.is_empty()).then_some(rects));
            self.annex.extras.extend(extras.into_iter().map(|extra| (Some(own), extra)));
        }
        Ok(())
    }

    fn entry(&mut self, name: String, token: &str) -> Result<u16> {
        check_room(self.master.pins.len(), limits::CELL_PINS, "pin", token)?;
        let entry = self.master.pins.entry(name.into());
        let index = entry.index() as u16;
        entry.or_default();
        Ok(index)
    }

    /// Adds a pin for one more port of the pin `first`. No name in a file has a blank.
    fn further_port(&mut self, first: u16, name: &str) -> Result<u16> {
        let pins = &self.master.pins;
        let number = 2 + pins.values().filter(|pin| pin.joins == Some(first)).count();
        let MasterPin { is_supply, entry, .. } = pins[usize::from(first)];
        let own = self.entry(format!("{name} (port {number})"), name)?;
        let joins = Some(first);
        self.master.pins[usize::from(own)] =
            MasterPin { is_supply, entry, joins, is_further_port: true, ..Default::default() };
        Ok(own)
    }

    /// Merges the pin's set with that of the pin which it names.
    fn add_must_join(&mut self, pin: &lef::Pin<'a>) {
        let (Some(other), pins) = (pin.must_join, &mut self.master.pins) else { return };
        let first = |name| pins.get_full(name).map(|(at, _, pin)| pin.joins.unwrap_or(at as u16));
        let Some((a, b)) = first(pin.name).zip(first(other)) else {
            return self.annex.constraints.push(other);
        };
        for (pin, at) in pins.values_mut().zip(0..).filter(|_| a != b) {
            if pin.joins.unwrap_or(at) == a.max(b) {
                pin.joins = Some(a.min(b));
            }
        }
    }

    /// A cover lies over other cells, and a cell that is no rectangle draws its outline on the
    /// overlap layer.
    fn footprint(&self, cell: &Macro) -> Result<Vec<Rect>> {
        let is_outline =
            |shape: &&ripup_parsers::Shape| self.pencil.catalog.overlap_layer == Some(shape.name);
        let (scale, mut rects) = (self.pencil.scale, Vec::new());
        for shape in cell.obstructions.iter().filter(is_outline) {
            match &shape.figure {
                Figure::Rect(a, b) => rects.push(scale.rect(*a, *b)?),
                Figure::Polygon(corners) => {
                    rects.extend(polygon::inside(&scale.points(corners)?).rects)
                }
                _ => {}
            }
        }
        Ok(match rects.is_empty() {
            _ if is_one_of(cell.class, &["COVER", "RING"]) => Vec::new(),
            true => vec![self.master.outline],
            false => rects.into_iter().map(|rect| self.origin.rect(rect)).collect(),
        })
    }
}

/// Puts the extras of each instance on the chip, once its pins have their nets.
pub fn place_extras(design: &mut Design, annexes: &[Annex]) {
    for id in design.instances.ids() {
        let Instance { master, transform, .. } = design.instances[id];
        for &(pin, mut extra) in &annexes[master.index()].extras {
            let owner =
                pin.map_or(Owner::Obstruction(id), |pin| design.instances[id].owner(id, pin));
            extra.quad = extra.quad.moved(transform);
            extra.place(design, owner, pin.map(|pin| Terminal::Pin { instance: id, pin }));
        }
    }
}

/// Reads the components. The keywords of what they ask for in vain go to `constraints`.
pub fn instances<'a>(
    catalog: &Catalog,
    masters: &Masters,
    statements: &[&'a str],
    constraints: &mut Vec<&'a str>,
) -> Result<Named<InstanceId, Instance>> {
    let mut instances = Named::default();
    instances.reserve(statements.len());
    let read = |statement| {
        let component = def::Component::parse(statement)?;
        let instance = instance(catalog, masters, &component)?;
        let mut asked = component.other_constraints;
        asked.extend(component.route_halo);
        Ok((component.name, asked, instance))
    };
    in_batches(statements, read, |(name, asked, instance)| {
        constraints.extend(asked);
        define(&mut instances, "instance", name, instance).map(drop)
    })?;
    Ok(instances)
}

fn instance(catalog: &Catalog, masters: &Masters, component: &def::Component) -> Result<Instance> {
    let def::Component { name, model, .. } = *component;
    let master = masters.sound.find(model).ok_or_else(|| {
        let fault = masters.faulty.get(model).cloned();
        fault.unwrap_or_else(|| unknown("cell", model, "a LEF file", masters.sound.names()))
    })?;
    let placement = component.placement.ok_or_else(|| {
        ParseError::at(name, format!("instance `{name}` is not placed"), "place it before routing")
    })?;
    let (cell, corner) = (&masters.sound[master], catalog.def.point(placement.at)?);
    let transform = Transform::placing(cell.outline, orient(placement.orientation), corner);
    Ok(Instance { master, transform, nets: vec![None; cell.pins.len()].into() })
}
