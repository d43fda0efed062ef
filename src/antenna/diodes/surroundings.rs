//! What the fixed metal around a row means for a new cell: its supplies, and whether it fits.

use rustc_hash::FxHashMap;

use super::cell::Model;
use super::rows::Lane;
use crate::design::{Design, Instance, LayerRect, MasterId, MasterPin, NetId, Owner, Shape};
use crate::geom::{Dbu, Point, Rect, Transform};
use crate::space::FixedShapes;

pub struct Surroundings<'a> {
    design: &'a Design,
    fixed: FixedShapes<'a>,
    /// By the name of a supply pin: the net of the first cell that has it on one.
    supplies: FxHashMap<&'a str, NetId>,
}

impl<'a> Surroundings<'a> {
    pub fn new(design: &'a Design) -> Self {
        let cells = design.instances.iter().rev();
        let supplies = cells.flat_map(|(_, cell)| supplies_of(design, cell)).collect();
        Surroundings { design, fixed: FixedShapes::new(design), supplies }
    }

    /// A cell on the row, turned as that is, with its supplies connected.
    pub fn cell(&self, master: MasterId, lane: &Lane, left: Dbu) -> Instance {
        let (cell, corner) = (&self.design.masters[master], Point::new(left, lane.row.bottom));
        let transform = Transform::placing(cell.outline, lane.row.orient, corner);
        let supply = |(name, pin): (&str, &MasterPin)| {
            let by_name =
                || self.of_neighbour(name, lane, left).or(self.supplies.get(name).copied());
            pin.is_supply.then(|| self.rail_under(pin, transform).or_else(by_name)).flatten()
        };
        let nets = cell.pins.iter().map(|(name, pin)| supply((name, pin))).collect();
        Instance { master, transform, nets }
    }

    fn rail_under(&self, pin: &MasterPin, transform: Transform) -> Option<NetId> {
        let mut rails = Vec::new();
        for shape in pin.parts.iter().flatten() {
            let rect = transform.rect(shape.rect);
            self.fixed.visit_loose(shape.layer, rect, |rail| {
                rails.extend(self.supply_of(rail).filter(|_| rail.rect.overlaps(rect)));
            });
        }
        rails.into_iter().min()
    }

    /// A well has no rail, but the nearest cell of the row lies in the same one.
    fn of_neighbour(&self, pin: &str, lane: &Lane, left: Dbu) -> Option<NetId> {
        let supplied = lane.occupants.iter().filter_map(|it| {
            let mut supplies = supplies_of(self.design, &self.design.instances[it.cell?]);
            Some((it.across.lo.abs_diff(left), supplies.find(|supply| supply.0 == pin)?.1))
        });
        supplied.min().map(|(_, net)| net)
    }

    fn supply_of(&self, shape: Shape) -> Option<NetId> {
        let Owner::Net(net) = shape.owner else { return None };
        self.design.nets[net].is_supply.then_some(net)
    }

    /// Whether a diode keeps clear of fixed wires, ports and blockages, and a via could reach its
    /// pin. Cells are made to stand beside each other and on their rails, so those do not count.
    pub fn admits(&self, diode: Model, transform: Transform) -> bool {
        let (tech, cell) = (&self.design.tech, &self.design.masters[diode.master]);
        let placed = |it: &LayerRect| LayerRect { rect: transform.rect(it.rect), ..*it };
        let shapes = |is_supply: bool| {
            let pins = cell.pins.values().filter(move |pin| pin.is_supply == is_supply);
            pins.flat_map(|pin| pin.parts.iter().flatten()).map(placed)
        };
        let is_open_above = |pin: LayerRect| {
            tech.metals().find(|&layer| layer > pin.layer).is_none_or(|layer| {
                let rect = Rect::at(pin.rect.center()).grown(tech.layers[layer].width / 2);
                self.is_clear(LayerRect { layer, rect }, |_| true)
            })
        };
        let mut others = shapes(true).chain(cell.obstructions.iter().map(|it| placed(&it.0)));
        shapes(false).all(|it| self.is_clear(it, |_| true))
            && shapes(false).any(is_open_above)
            && others.all(|it| self.is_clear(it, |other| self.supply_of(other).is_none()))
    }

    fn is_clear(
        &self,
        LayerRect { layer, rect }: LayerRect,
        counts: impl Fn(Shape) -> bool,
    ) -> bool {
        let (rules, mut is_clear) = (&self.design.tech.layers[layer].rules, true);
        let spacing = |width: Dbu| rules.spacing_between([rect.width(), width], Dbu::MAX);
        let reach = spacing(self.fixed.widest(layer)).max(self.fixed.largest_margin(layer));
        self.fixed.visit_loose(layer, rect.grown(reach), |other| {
            let gap = spacing(other.margin.width_of(other.rect)).max(other.margin.spacing());
            is_clear &= !(other.rect.overlaps(rect.grown(gap)) && counts(other));
        });
        is_clear
    }
}

/// The supply pins of a cell that are on a net, by name.
fn supplies_of<'a>(
    design: &'a Design,
    cell: &'a Instance,
) -> impl Iterator<Item = (&'a str, NetId)> {
    let pins = design.masters[cell.master].pins.iter().zip(&cell.nets);
    pins.filter(|((_, pin), _)| pin.is_supply)
        .filter_map(|((name, _), net)| Some((&**name, (*net)?)))
}
