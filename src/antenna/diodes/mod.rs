//! Diodes for the gates that wiring alone does not save. They are placed on trial, and stay once
//! the caller has routed them.

mod cell;
mod fillers;
mod needs;
mod plan;
mod rows;
mod surroundings;

use serde::Serialize;

pub use cell::DiodeCell;

use super::Headroom;
use super::lowering::PATIENCE;
use crate::base::{Error, distinct, par_flat_map};
use crate::design::{Design, InstanceId, LayerId, NetId, Owner};
use crate::detail::Band;
use crate::drc::Violation;
use crate::geom::Rect;
use crate::io::{CellEdit, Floorplan};
use cell::Model;
use needs::needs;
use plan::{Plan, Planned, Planner};

/// A violation within this many tracks of a diode may be due to it.
const BLAME_TRACKS: i32 = 10;

/// A diode that the router has placed.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Diode {
    /// The name of the new instance.
    pub instance: String,
    /// The name of its library cell.
    pub cell: String,
    /// The net that it protects.
    pub net: String,
    /// The pin that was worst off, as `instance/pin`.
    pub gate: String,
    /// Its left, bottom, right and top, in microns.
    pub rect: [f64; 4],
    /// The fillers that gave way to it.
    pub replaced: Vec<String>,
}

pub struct Diodes {
    model: Model,
    headroom: Headroom,
    /// Where a diode could not be routed.
    shunned: Vec<Rect>,
}

/// Diodes that are on the chip, but not yet wired.
pub struct Trial {
    edit: CellEdit,
    diodes: Vec<(InstanceId, Planned)>,
    gaps: Vec<String>,
}

impl Diodes {
    /// None if the technology has no use for any.
    pub fn new(
        design: &Design,
        cell: &DiodeCell,
        headroom: Headroom,
    ) -> Result<Option<Diodes>, Error> {
        let Some(model) = Model::choose(design, cell)? else { return Ok(None) };
        // A fault in the rows must show before the time for routing is spent.
        Floorplan::read(design)?;
        Ok(Some(Diodes { model, headroom, shunned: Vec::new() }))
    }

    /// Finds places for the diodes that `nets` need.
    pub fn plan(&self, design: &Design, nets: &[NetId]) -> Result<Plan, Error> {
        let needs = par_flat_map(nets, |&net| needs(design, net, self.model, self.headroom));
        if needs.is_empty() {
            return Ok(Plan::default());
        }
        let mut planner = Planner::new(design, Floorplan::read(design)?, self.model, &self.shunned);
        needs.iter().for_each(|need| planner.meet(need));
        Ok(planner.finish())
    }

    /// Takes the diodes off the chip again, and shuns the places of those that can have caused
    /// `violations`. Returns whether any can.
    pub fn reject(&mut self, trial: Trial, design: &mut Design, violations: &[Violation]) -> bool {
        let (known, reach) =
            (self.shunned.len(), design.tech.score_pitch().saturating_mul(BLAME_TRACKS));
        for (_, diode) in &trial.diodes {
            let is_due_to_it = |it: &Violation| {
                it.rect.distance(diode.rect) <= reach
                    || it.owners.contains(&Some(Owner::Net(diode.net)))
            };
            self.shunned.extend(violations.iter().any(is_due_to_it).then_some(diode.rect));
        }
        trial.edit.undo(design);
        self.shunned.len() > known
    }
}

impl Plan {
    pub fn try_on(self, design: &mut Design) -> Trial {
        let (mut edit, mut diodes) = (CellEdit::new(design), Vec::new());
        for diode in self.diodes {
            diode.displaced.iter().for_each(|&filler| edit.remove(design, filler));
            diodes.push((edit.add(design, "ANTENNA", diode.cell.clone()), diode));
        }
        self.fillers.into_iter().for_each(|filler| _ = edit.add(design, "FILLER", filler));
        Trial { edit, diodes, gaps: self.gaps }
    }
}

impl Trial {
    /// A diode is of use only if its wire stays on or below the layer at fault. `layers` carry wires.
    pub fn bands(&self, layers: &[LayerId]) -> Vec<(NetId, Band)> {
        let mut lowest = distinct(self.diodes.iter().map(|(_, it)| (it.net, it.layer)).collect());
        lowest.dedup_by_key(|it| it.0);
        let level = |layer| {
            layers.iter().rposition(|&it| it <= layer).unwrap_or(0).max(1).min(layers.len() - 1)
        };
        lowest
            .into_iter()
            .map(|(net, layer)| (net, Band::new(0..=level(layer) as u8, PATIENCE)))
            .collect()
    }

    /// Makes the diodes part of the design, and returns them and what is amiss with the rows.
    pub fn keep(self, design: &mut Design) -> (Vec<Diode>, Vec<String>) {
        self.edit.keep(design);
        let name = |&id: &InstanceId| design.instances.name(id).to_owned();
        let diodes = self.diodes.iter().map(|(id, diode)| Diode {
            instance: name(id),
            cell: design.masters.name(diode.cell.master).into(),
            net: design.nets.name(diode.net).into(),
            gate: design.terminal_name(diode.gate),
            rect: design.tech.box_in_microns(diode.rect),
            replaced: diode.displaced.iter().map(name).collect(),
        });
        (diodes.collect(), self.gaps)
    }
}
