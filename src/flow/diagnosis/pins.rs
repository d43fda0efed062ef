//! Why a pin cannot be reached.

use std::cmp::Reverse;

use super::place;
use crate::design::{Design, LayerRect, Margin, NetId, Owner, PlacedVia, Shape, Terminal};
use crate::drc::{Checker, Violation};
use crate::geom::Rect;
use crate::report::describe_owner;
use crate::space::{Space, ranked_vias};

/// This many kinds of via are tried at this many places on an unreachable pin.
const TRIALS: usize = 6;

pub fn unreachable(space: &Space, checker: &Checker, net: NetId, terminal: Terminal) -> String {
    let design = space.design;
    let cell = match terminal {
        Terminal::Pin { instance, .. } => {
            format!(" (cell `{}`)", design.masters.name(design.instances[instance].master))
        }
        Terminal::Port(_) => String::new(),
    };
    let blocked = || {
        let Violation { kind, layer, rect, owners } =
            first_obstacle(space, checker, net, terminal)?;
        let owner = owners.into_iter().flatten().find(|&owner| owner != Owner::Net(net));
        let blocker = describe_owner(design, owner.unwrap_or(Owner::Net(net)));
        let (layer, place) = (design.tech.layers.name(layer), place(design, rect));
        let remedy = remedy(design, terminal, owner);
        Some(format!("a via from it meets {blocker} on {layer} at {place} ({kind}); {remedy}"))
    };
    let reason =
        outside_die(design, terminal).or_else(|| off_track(design, terminal)).or_else(blocked);
    let reason = reason.unwrap_or_else(|| {
        "no legal via or wire leads from it to a track; add tracks over it, or enlarge the pin"
            .into()
    });
    let taper =
        if design.nets[net].rule.is_some() { ", or let its non-default rule taper" } else { "" };
    format!(
        "cannot reach `{}`{cell} of net `{}`: {reason}{taper}",
        design.terminal_name(terminal),
        design.nets.name(net)
    )
}

fn outside_die(design: &Design, terminal: Terminal) -> Option<String> {
    let shapes = Vec::from_iter(design.terminal_shapes(terminal).map(|shape| shape.rect));
    match shapes.iter().any(|rect| rect.touches(design.die)) {
        true => None,
        false if shapes.is_empty() => {
            Some("it has no shape on a routing layer; give it one in the LEF".into())
        }
        false => Some("it lies outside the die; move it in, or enlarge DIEAREA".into()),
    }
}

/// Tells of a terminal that lies beside the tracks of a layer on which wires may not.
pub fn off_track(design: &Design, terminal: Terminal) -> Option<String> {
    let offsets = design.terminal_shapes(terminal).map(|LayerRect { layer: id, rect }| {
        let layer = &design.tech.layers[id];
        let span = rect.span(layer.direction.other());
        let inner = span.grown(-layer.width.min(span.length()) / 2);
        let tracks = layer.tracks_along(layer.direction).iter().filter(|_| layer.rules.on_tracks);
        (tracks.map(|&at| (inner.lo - at).max(at - inner.hi)).min().unwrap_or(0), id)
    });
    let (offset, layer) = offsets.min().filter(|(offset, _)| *offset > 0)?;
    let what = match terminal {
        Terminal::Pin { instance, .. } => {
            let cell = design.masters.name(design.instances[instance].master);
            format!("`{}` (cell `{cell}`)", design.instances.name(instance))
        }
        Terminal::Port(port) => format!("port `{}`", design.ports.name(port)),
    };
    Some(format!(
        "{what} has metal {} um off the tracks of {}, which allows wires on its tracks only (RIGHTWAYONGRIDONLY); move it onto them",
        design.tech.microns(offset),
        design.tech.layers.name(layer)
    ))
}

/// What most often stops the vias that are tried on the pin, between the first pair of layers at
/// which all of them fail.
fn first_obstacle(
    space: &Space,
    checker: &Checker,
    net: NetId,
    terminal: Terminal,
) -> Option<Violation> {
    let (design, tech) = (space.design, &space.design.tech);
    let top = design.terminal_shapes(terminal).map(|shape| shape.layer).max()?;
    let highest = design.terminal_shapes(terminal).filter(|shape| shape.layer == top);
    let places: Vec<_> = highest.map(|shape| shape.rect.center()).take(TRIALS).collect();
    let below = tech.metals().rfind(|&layer| layer < top);
    tech.metals().filter(|&layer| layer >= top).chain(below).find_map(|bottom| {
        let vias = ranked_vias(tech, bottom, None).into_iter().take(TRIALS);
        let vias =
            vias.flat_map(|via| places.iter().map(move |&at| PlacedVia::new(tech, via, at, None)));
        let trials: Vec<_> = vias.map(|via| violations_of(design, checker, net, via)).collect();
        let stopped = |one: &Violation| {
            trials
                .iter()
                .filter(|trial| {
                    trial.iter().any(|other| (other.layer, other.owners) == (one.layer, one.owners))
                })
                .count()
        };
        let worst =
            trials.iter().flatten().min_by_key(|&found| (Reverse(stopped(found)), found.kind));
        worst.filter(|_| trials.iter().all(|trial| !trial.is_empty())).copied()
    })
}

fn violations_of(design: &Design, checker: &Checker, net: NetId, via: PlacedVia) -> Vec<Violation> {
    let shapes =
        Vec::from_iter(via.rects(&design.tech).map(|at| Shape::movable(net, (at, Margin::Drawn))));
    checker.window(Rect::around(shapes.iter().map(|shape| shape.rect)).unwrap_or_default(), &shapes)
}

fn remedy(design: &Design, terminal: Terminal, blocker: Option<Owner>) -> &'static str {
    let own =
        |instance| matches!(terminal, Terminal::Pin { instance: cell, .. } if cell == instance);
    match blocker {
        Some(Owner::Obstacle) => "shrink the blockage, or move the pin from under it",
        Some(Owner::Net(net)) if design.nets[net].has_immovable() => {
            "move the pin or that net's fixed wiring"
        }
        Some(Owner::Obstruction(cell) | Owner::Pin { instance: cell, .. }) if own(cell) => {
            "leave room for a via in the cell's LEF, or use another cell"
        }
        None => "leave room for a via on the pin",
        Some(_) => "move the two apart",
    }
}
