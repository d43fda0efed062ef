//! The data that the page draws; `page/chip.js` reads it.
//!
//! Lengths are database units. Cells and vias are placed copies of stamps. Long lists are flat
//! rows of numbers, sorted, with each position given from the one before, which packs well.

use std::collections::BTreeSet;

use serde::Serialize;

use super::{View, colour};
use crate::bus::BusReport;
use crate::design::rules::Unenforced;
use crate::design::{Design, Id, LayerId, LayerKind, LayerRect, MasterId, Named, NetId, ViaId};
use crate::geom::{Orient, Point, Rect, Transform};
use crate::report::violations::Violation;

/// Rows of layer, left, bottom, width and height.
type Rects = Vec<i64>;

#[derive(Serialize)]
pub(super) struct Scene<'a> {
    design: &'a str,
    units: i32,
    die: [i32; 4],
    window: [i32; 4],
    lit: Vec<usize>,
    layers: Vec<Layer<'a>>,
    masters: Vec<Master<'a>>,
    vias: Vec<Rects>,
    /// Name, master, x, y, and the net on each pin.
    cells: Vec<Cell<'a>>,
    /// Name, net and shapes.
    ports: Vec<(&'a str, Option<usize>, Rects)>,
    nets: Vec<Net<'a>>,
    blockages: Rects,
    violations: Vec<Marker<'a>>,
    unenforced: Vec<Unenforced>,
    /// The violations after each round.
    rounds: Vec<usize>,
    buses: &'a [BusReport],
}

#[derive(Serialize)]
struct Layer<'a> {
    name: &'a str,
    colour: &'static str,
    cut: bool,
    width: i32,
    pitch: i32,
    /// The length of its signal wires.
    wire: i64,
}

#[derive(Serialize)]
struct Master<'a> {
    name: &'a str,
    outline: [i32; 4],
    pins: Vec<(&'a str, Rects)>,
    obstructions: Rects,
}

#[derive(Serialize)]
struct Cell<'a>(&'a str, usize, i32, i32, Vec<Option<usize>>);

#[derive(Serialize)]
struct Net<'a> {
    name: &'a str,
    special: bool,
    length: i64,
    wires: Rects,
    /// Rows of stamp, x and y.
    vias: Vec<i64>,
    guides: Rects,
}

#[derive(Serialize)]
struct Marker<'a> {
    #[serde(flatten)]
    violation: &'a Violation,
    parties: String,
}

/// The masters or vias in use, by name and orientation.
struct Stamps<'a, I>(Vec<(&'a str, Orient, I)>);

impl<'a, I: Id + Ord> Stamps<'a, I> {
    fn new<T>(table: &'a Named<I, T>, uses: impl Iterator<Item = (I, Orient)>) -> Self {
        let mut distinct = BTreeSet::new();
        distinct.extend(uses.map(|(id, orient)| (table.name(id), orient, id)));
        Stamps(distinct.into_iter().collect())
    }

    fn index(&self, name: &str, orient: Orient) -> usize {
        self.0.partition_point(|stamp| (stamp.0, stamp.1) < (name, orient))
    }
}

impl<'a> Scene<'a> {
    pub(super) fn new(view: &'a View) -> Scene<'a> {
        let (design, tech) = (view.design, &view.design.tech);
        let nets = by_name(&design.nets);
        let mut rank = vec![0; nets.len()];
        nets.iter().enumerate().for_each(|(place, net)| rank[net.index()] = place);
        let rank = |net: NetId| rank[net.index()];

        let mut cells = by_name(&design.instances);
        cells.retain(|&id| !design.is_removed(id));
        let placed = cells
            .iter()
            .map(|&id| &design.instances[id])
            .map(|it| (it.master, it.transform.orient));
        let masters = Stamps::new(&design.masters, placed);
        let placed =
            design.nets.iter().flat_map(|(_, net)| net.wirings()).flat_map(|wiring| &wiring.vias);
        let vias = Stamps::new(&tech.vias, placed.map(|via| (via.via, via.orient)));

        let cells = cells.into_iter().map(|id| {
            let cell = &design.instances[id];
            let Transform { orient, shift } = cell.transform;
            let master = masters.index(design.masters.name(cell.master), orient);
            let nets = cell.nets.iter().map(|net| net.map(rank)).collect();
            Cell(design.instances.name(id), master, shift.x, shift.y, nets)
        });
        let ports = by_name(&design.ports).into_iter().map(|id| {
            let port = &design.ports[id];
            (design.ports.name(id), port.net.map(rank), rows(port.shapes.clone()))
        });
        let blockages =
            design.obstacles.iter().map(|it| LayerRect { layer: it.layer, rect: it.rect });
        let markers = view.check.violations().iter();
        Scene {
            design: &design.name,
            units: tech.units,
            die: corners(design.die),
            window: corners(view.window),
            lit: view.lit.iter().copied().map(rank).collect(),
            layers: tech.layers.ids().map(|id| layer(design, id)).collect(),
            masters: masters.0.iter().map(|&(_, orient, id)| master(design, id, orient)).collect(),
            vias: vias
                .0
                .iter()
                .map(|&(_, orient, id)| turned(&tech.vias[id].rects, orient))
                .collect(),
            cells: cells.collect(),
            ports: ports.collect(),
            nets: nets.iter().map(|&id| net(view, id, &vias)).collect(),
            blockages: rows(blockages.collect()),
            violations: markers.map(|it| Marker { violation: it, parties: it.parties() }).collect(),
            unenforced: view.check.unenforced_without_folders(),
            rounds: view.rounds.iter().map(|round| round.violations).collect(),
            buses: view.buses,
        }
    }
}

fn layer(design: &Design, id: LayerId) -> Layer<'_> {
    let (tech, layer) = (&design.tech, &design.tech.layers[id]);
    let signals = design.nets.iter().filter(|(_, net)| !net.is_power());
    let wires = signals.flat_map(|(_, net)| net.wirings()).flat_map(|wiring| &wiring.wires);
    let pitch = match layer.tracks_along(layer.direction) {
        tracks @ [first, .., last] => last.saturating_sub(*first) / (tracks.len() as i32 - 1),
        _ => layer.pitch,
    };
    Layer {
        name: tech.layers.name(id),
        colour: colour(tech, id),
        cut: layer.kind == LayerKind::Cut,
        width: layer.width,
        pitch,
        wire: wires.filter(|wire| wire.layer == id).map(|wire| i64::from(wire.length())).sum(),
    }
}

fn master(design: &Design, id: MasterId, orient: Orient) -> Master<'_> {
    let master = &design.masters[id];
    let pins = master.pins.iter().map(|(name, pin)| (&**name, turned(&pin.parts.concat(), orient)));
    let obstructions: Vec<_> = master.obstructions.iter().map(|&(shape, _)| shape).collect();
    Master {
        name: design.masters.name(id),
        outline: corners(Transform { orient, shift: Point::default() }.rect(master.outline)),
        pins: pins.collect(),
        obstructions: turned(&obstructions, orient),
    }
}

fn net<'a>(view: &'a View, id: NetId, stamps: &Stamps<ViaId>) -> Net<'a> {
    let (design, net) = (view.design, &view.design.nets[id]);
    let (mut wires, mut vias) = (Vec::new(), Vec::new());
    for wiring in net.wirings() {
        wires.extend(wiring.wires.iter().map(|it| LayerRect { layer: it.layer, rect: it.rect() }));
        wires.extend_from_slice(&wiring.patches);
        let stamp = |via, orient| stamps.index(design.tech.vias.name(via), orient);
        vias.extend(wiring.vias.iter().map(|it| (it.at, stamp(it.via, it.orient))));
    }
    vias.sort_unstable();
    let mut last = Point::default();
    let vias = vias.into_iter().flat_map(|(at, stamp)| {
        let [x, y] = step(std::mem::replace(&mut last, at), at);
        [stamp as i64, x, y]
    });
    Net {
        name: design.nets.name(id),
        special: net.is_power(),
        length: net.wirings().iter().map(|wiring| wiring.length()).sum(),
        wires: rows(wires),
        vias: vias.collect(),
        guides: rows(view.guides_of(id).to_vec()),
    }
}

fn by_name<I: Id, T>(table: &Named<I, T>) -> Vec<I> {
    let mut ids: Vec<I> = table.ids().collect();
    ids.sort_unstable_by_key(|&id| table.name(id));
    ids
}

fn turned(shapes: &[LayerRect], orient: Orient) -> Rects {
    let transform = Transform { orient, shift: Point::default() };
    rows(shapes.iter().map(|&it| LayerRect { rect: transform.rect(it.rect), ..it }).collect())
}

fn rows(mut shapes: Vec<LayerRect>) -> Rects {
    shapes.sort_unstable();
    let mut last = Point::default();
    let row = |LayerRect { layer, rect }| {
        let [left, bottom] = step(std::mem::replace(&mut last, rect.lo), rect.lo);
        let [width, height] = step(rect.lo, rect.hi);
        [i64::from(layer.0), left, bottom, width, height]
    };
    shapes.into_iter().flat_map(row).collect()
}

fn step(from: Point, to: Point) -> [i64; 2] {
    [i64::from(to.x) - i64::from(from.x), i64::from(to.y) - i64::from(from.y)]
}

fn corners(Rect { lo, hi }: Rect) -> [i32; 4] {
    [lo.x, lo.y, hi.x, hi.y]
}
