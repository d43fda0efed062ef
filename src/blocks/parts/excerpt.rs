//! The fixed shapes that lie in or near each part.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use crate::design::{Design, InstanceId, LayerRect, Master, NetId, Owner, PortId, Shape};
use crate::design::{Slant, Terminal, Wiring};
use crate::geom::{Point, Rect};

#[derive(Clone, Default)]
pub struct Excerpt {
    pub cells: Vec<InstanceId>,
    pub ports: Vec<PortId>,
    /// All that belongs to no cell and is no wiring. A slant comes as the box around it.
    pub obstacles: Vec<Shape>,
    /// All wiring that the design came with, by rising net. No part may move it.
    pub wiring: Vec<(NetId, Wiring)>,
}

struct Sorter {
    windows: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
    excerpts: Vec<Excerpt>,
}

/// One for each window.
pub fn excerpts(design: &Design, windows: &[Rect]) -> Vec<Excerpt> {
    let entries = windows.iter().zip(0..).map(|(&window, part)| {
        GeomWithData::new(Rectangle::from_corners(corner(window.lo), corner(window.hi)), part)
    });
    let excerpts = vec![Excerpt::default(); windows.len()];
    let mut sorter = Sorter { windows: RTree::bulk_load(entries.collect()), excerpts };
    let bounds = Vec::from_iter(design.masters.iter().map(|(_, master)| bounds(master)));
    for (id, cell) in design.instances.iter().filter(|&(id, _)| !design.is_removed(id)) {
        sorter.add(cell.transform.rect(bounds[cell.master.index()]), |it| it.cells.push(id));
    }
    for id in design.ports.ids() {
        let bounds = design.terminal_bounds(Terminal::Port(id));
        bounds.into_iter().for_each(|bounds| sorter.add(bounds, |it| it.ports.push(id)));
    }
    let slants =
        design.slants.iter().filter(|it| !matches!(it.terminal, Some(Terminal::Pin { .. })));
    for shape in design.obstacles.iter().copied().chain(slants.map(Slant::cover)) {
        if !matches!(shape.owner.plain(), Owner::Obstruction(_)) {
            sorter.add(shape.rect, |it| it.obstacles.push(shape));
        }
    }
    for (id, net) in design.nets.iter() {
        net.wirings().into_iter().for_each(|wiring| sorter.add_wiring(design, id, wiring));
    }
    sorter.excerpts
}

impl Sorter {
    fn add(&mut self, rect: Rect, add: impl Fn(&mut Excerpt)) {
        let envelope = rstar::AABB::from_corners(corner(rect.lo), corner(rect.hi));
        let near = self.windows.locate_in_envelope_intersecting(&envelope);
        near.for_each(|window| add(&mut self.excerpts[window.data]));
    }

    fn add_wiring(&mut self, design: &Design, net: NetId, wiring: &Wiring) {
        for &wire in &wiring.wires {
            self.add(wire.rect(), |it| it.wiring_of(net).wires.push(wire));
        }
        for &via in &wiring.vias {
            let bounds = Rect::around(via.rects(&design.tech).map(|it| it.rect));
            self.add(bounds.unwrap_or(Rect::at(via.at)), |it| it.wiring_of(net).vias.push(via));
        }
        for &patch in &wiring.patches {
            self.add(patch.rect, |it| it.wiring_of(net).patches.push(patch));
        }
    }
}

impl Excerpt {
    fn wiring_of(&mut self, net: NetId) -> &mut Wiring {
        if self.wiring.last().is_none_or(|last| last.0 != net) {
            self.wiring.push((net, Wiring::default()));
        }
        let last = self.wiring.len() - 1;
        &mut self.wiring[last].1
    }
}

fn bounds(master: &Master) -> Rect {
    let pins = master.pins.values().flat_map(|pin| pin.parts.iter().flatten());
    let shapes = pins.chain(master.obstructions.iter().map(|it| &it.0));
    shapes.map(|it: &LayerRect| it.rect).fold(master.outline, Rect::hull)
}

fn corner(at: Point) -> [f64; 2] {
    [at.x.into(), at.y.into()]
}
