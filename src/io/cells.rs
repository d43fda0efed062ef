//! Masters, their instances, and the ports of the chip.

use rayon::prelude::*;
use ripup_parsers::lef::{Library, Macro};
use ripup_parsers::{ParseError, def, limits};
use rustc_hash::FxHashMap;

use super::catalog::{Catalog, moved, orient};
use super::names::{define, unknown};
use super::tech::{check_room, definitions};
use super::{Result, in_batches};
use crate::design::{Instance, InstanceId, Master, MasterId, Named, Port, PortId};
use crate::geom::{Point, Rect, Transform};

#[derive(Default)]
pub struct Masters<'a> {
    pub sound: Named<MasterId, Master>,
    /// Libraries come from others, so a fault in a cell counts only if the design uses it.
    faulty: FxHashMap<&'a str, ParseError>,
}

pub fn masters<'a>(catalog: &Catalog, libraries: &'a [Library]) -> Result<Masters<'a>> {
    let cells = definitions(libraries, "cell", |lef| &lef.macros, |cell| cell.name)?;
    let read: Vec<_> = cells.par_iter().map(|(_, cell)| master(catalog, cell)).collect();
    let mut masters = Masters::default();
    for ((_, cell), master) in cells.into_iter().zip(read) {
        match master {
            Ok(master) => _ = masters.sound.insert(cell.name, master),
            Err(error) => _ = masters.faulty.insert(cell.name, error),
        }
    }
    Ok(masters)
}

fn master(catalog: &Catalog, cell: &Macro) -> Result<Master> {
    let scale = catalog.lef;
    let size = cell.size.ok_or_else(|| {
        let cause = format!("cell `{}` has no size", cell.name);
        ParseError::at(cell.name, cause, "give it a SIZE statement")
    })?;
    let origin = cell.origin.map_or(Ok(Point::default()), |origin| scale.point(origin))?;
    let is_in_rows =
        |class: &str| ["CORE", "ENDCAP"].iter().any(|it| it.eq_ignore_ascii_case(class));
    let mut master = Master {
        outline: Rect::new(0, 0, scale.size(size.x)?, scale.size(size.y)?),
        is_macro: cell.class.is_some_and(|class| !is_in_rows(class)),
        obstructions: catalog.draw_obstacles(&cell.obstructions, scale)?,
        ..Master::default()
    };
    for pin in &cell.pins {
        check_room(master.pins.len(), limits::CELL_PINS, "pin", pin.name)?;
        let parts = pin.ports.iter().map(|port| catalog.draw_all(port, scale));
        let mut parts = parts.collect::<Result<Vec<_>>>()?;
        parts.retain(|part| !part.is_empty());
        let is_output = pin.direction.is_some_and(|word| word.eq_ignore_ascii_case("OUTPUT"));
        // A name that is repeated adds ports to its pin.
        let known = master.pins.entry(pin.name.into()).or_default();
        known.parts.append(&mut parts);
        known.is_output |= is_output;
    }
    let pins = master.pins.values_mut().flat_map(|pin| pin.parts.iter_mut().flatten());
    for shape in pins.chain(master.obstructions.iter_mut().map(|(shape, _)| shape)) {
        *shape = moved(*shape, Transform { shift: origin, ..Transform::default() }, cell.name)?;
    }
    Ok(master)
}

/// Reads the components. The keyword of the first routing halo goes to `unenforced`.
pub fn instances<'a>(
    catalog: &Catalog,
    masters: &Masters,
    statements: &[&'a str],
    unenforced: &mut Vec<&'a str>,
) -> Result<Named<InstanceId, Instance>> {
    let (mut instances, mut first_halo) = (Named::default(), None);
    instances.reserve(statements.len());
    let read = |statement| {
        let component = def::Component::parse(statement)?;
        Ok((component.name, component.route_halo, instance(catalog, masters, &component)?))
    };
    in_batches(statements, read, |(name, halo, instance)| {
        first_halo = first_halo.or(halo);
        define(&mut instances, "instance", name, instance).map(drop)
    })?;
    unenforced.extend(first_halo);
    Ok(instances)
}

fn instance(catalog: &Catalog, masters: &Masters, component: &def::Component) -> Result<Instance> {
    let def::Component { name, model, .. } = *component;
    let master = masters.sound.find(model).ok_or_else(|| {
        masters
            .faulty
            .get(model)
            .cloned()
            .unwrap_or_else(|| unknown("cell", model, "a LEF file", masters.sound.names()))
    })?;
    let placement = component.placement.ok_or_else(|| {
        ParseError::at(name, format!("instance `{name}` is not placed"), "place it before routing")
    })?;
    let (cell, corner) = (&masters.sound[master], catalog.def.point(placement.at)?);
    let transform = Transform::placing(cell.outline, orient(placement.orientation), corner);
    Ok(Instance { master, transform, nets: vec![None; cell.pins.len()].into() })
}

/// Reads the ports, without their nets. One that is not placed has no shapes, and a name that is
/// repeated adds shapes to its port.
pub fn ports(catalog: &Catalog, pins: &[def::Pin]) -> Result<Named<PortId, Port>> {
    let (mut ports, mut nets) = (Named::<PortId, Port>::default(), FxHashMap::default());
    for pin in pins {
        if let Some(net) = pin.net
            && let Some(other) = nets.insert(pin.name, net).filter(|&other| other != net)
        {
            let cause = format!("port `{}` is on both net `{other}` and net `{net}`", pin.name);
            return Err(ParseError::at(pin.name, cause, "rename one of the two"));
        }
        let mut parts = Vec::new();
        for port in &pin.ports {
            let shapes = catalog.draw_all(&port.shapes, catalog.def)?;
            let Some(placement) = port.placement.filter(|_| !shapes.is_empty()) else { continue };
            let shift = catalog.def.point(placement.at)?;
            let transform = Transform { orient: orient(placement.orientation), shift };
            let placed = shapes.into_iter().map(|shape| moved(shape, transform, pin.name));
            parts.push(placed.collect::<Result<_>>()?);
        }
        let is_input = pin.direction.is_some_and(|word| word.eq_ignore_ascii_case("INPUT"));
        let id = ports.find(pin.name).unwrap_or_else(|| ports.insert(pin.name, Port::default()));
        ports[id].parts.append(&mut parts);
        ports[id].is_input |= is_input;
    }
    Ok(ports)
}
