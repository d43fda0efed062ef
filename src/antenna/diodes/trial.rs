//! Diodes that are on the chip, but may have to leave it again.

use serde::Serialize;

use super::plan::{Plan, Planned};
use crate::antenna::Headroom;
use crate::antenna::ratios::Antenna;
use crate::design::{Design, InstanceId, Owner, Terminal};
use crate::detail::Changes;
use crate::drc::Violation;
use crate::io::CellEdit;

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

pub struct Trial {
    edit: CellEdit,
    diodes: Vec<(InstanceId, Planned)>,
    gaps: Vec<String>,
}

impl Trial {
    pub fn new(plan: Plan, design: &mut Design) -> Trial {
        let (mut edit, mut diodes) = (CellEdit::new(design), Vec::new());
        for diode in plan.diodes {
            diode.displaced.iter().for_each(|&filler| edit.remove(design, filler));
            diodes.push((edit.add(design, "ANTENNA", diode.cell.clone()), diode));
        }
        plan.fillers.into_iter().for_each(|filler| _ = edit.add(design, "FILLER", filler));
        Trial { edit, diodes, gaps: plan.gaps }
    }

    /// The diodes that can have caused one of the `new` violations, or that meet their gates too
    /// late once the design has its sorted `changes`.
    pub(super) fn failures(
        &self,
        design: &Design,
        changes: &Changes,
        new: &[Violation],
        headroom: Headroom,
    ) -> Vec<&Planned> {
        let reach = design.tech.score_pitch().saturating_mul(BLAME_TRACKS);
        let has_failed = |&(id, diode): &&(InstanceId, Planned)| {
            let is_due_to_it = |it: &Violation| {
                it.rect.distance(diode.rect) <= reach
                    || it.owners.contains(&Some(Owner::Net(diode.net)))
            };
            let change = changes.binary_search_by_key(&diode.net, |it| it.0);
            let wiring = change.map_or(&design.nets[diode.net].wiring, |at| &changes[at].1);
            new.iter().any(is_due_to_it)
                || is_late(design, *id, diode, &Antenna::new(design, diode.net, wiring), headroom)
        };
        let mut failures = Vec::from_iter(self.diodes.iter().filter(has_failed));
        // The same trial would only fail again, so a violation far from all is put down to the nearest.
        if let ([], [first, ..]) = (&failures[..], new) {
            failures.extend(self.diodes.iter().min_by_key(|it| it.1.rect.distance(first.rect)));
        }
        failures.into_iter().map(|(_, diode)| diode).collect()
    }

    pub fn undo(self, design: &mut Design) {
        self.edit.undo(design);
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

/// Whether the gate is still in excess, and not yet joined to the diode when it is.
fn is_late(
    design: &Design,
    id: InstanceId,
    diode: &Planned,
    antenna: &Antenna,
    headroom: Headroom,
) -> bool {
    let terminals = &design.nets[diode.net].terminals;
    let own = terminals
        .iter()
        .position(|it| matches!(*it, Terminal::Pin { instance, .. } if instance == id));
    let Some((own, gate)) = own.zip(terminals.iter().position(|&it| it == diode.gate)) else {
        return true;
    };
    let mut excesses = antenna.excesses(headroom).into_iter();
    excesses.any(|it| it.layer == diode.layer && it.gates.contains(&gate))
        && !antenna.joins([own, gate], diode.layer)
}
