//! Diodes for the gates that wiring alone does not save. They are placed on trial, and stay once
//! the caller has routed them.

mod cell;
mod fillers;
mod needs;
mod plan;
mod rows;
mod surroundings;
mod trial;

use rustc_hash::{FxHashMap, FxHashSet};

pub use cell::DiodeCell;
pub use trial::{Diode, Trial};

use super::Headroom;
use crate::base::{Error, par_flat_map};
use crate::design::{Design, LayerId, NetId, Terminal};
use crate::detail::Changes;
use crate::drc::Violation;
use crate::geom::Rect;
use crate::io::Floorplan;
use cell::Model;
use needs::needs;
use plan::{Plan, Planner};

/// A gate is given up once this many of its trials have failed.
const MOST_STRIKES: usize = 3;

pub struct Diodes {
    model: Model,
    headroom: Headroom,
    /// The lowest layer for wires.
    lowest: LayerId,
    floorplan: Floorplan,
    /// Where a diode has failed, and for each gate how often.
    shunned: Vec<Rect>,
    strikes: FxHashMap<Terminal, usize>,
    /// The gates that have failed since a trial last held. They wait until the others have their diodes.
    waiting: FxHashSet<Terminal>,
}

impl Diodes {
    /// None if the technology has no use for any.
    pub fn new(
        design: &Design,
        cell: &DiodeCell,
        headroom: Headroom,
        lowest: LayerId,
    ) -> Result<Option<Diodes>, Error> {
        let Some(model) = Model::choose(design, cell)? else { return Ok(None) };
        let floorplan = Floorplan::read(design)?;
        let (shunned, strikes, waiting) = Default::default();
        Ok(Some(Diodes { model, headroom, lowest, floorplan, shunned, strikes, waiting }))
    }

    /// Finds places for the diodes that `nets` need.
    pub fn plan(&mut self, design: &Design, nets: &[NetId]) -> Plan {
        let needs =
            par_flat_map(nets, |&net| needs(design, net, self.model, self.headroom, self.lowest));
        if needs.is_empty() {
            return Plan::default();
        }
        let mut planner = Planner::new(design, &self.floorplan, self.model, &self.shunned);
        for need in needs.iter().filter(|need| !self.waiting.contains(&need.gate)) {
            match self.strikes.get(&need.gate) {
                Some(MOST_STRIKES..) => planner.give_up(need),
                _ => planner.meet(need),
            }
        }
        let plan = planner.finish();
        if plan.diodes.is_empty() && !self.waiting.is_empty() {
            self.waiting.clear();
            return self.plan(design, nets);
        }
        plan
    }

    /// Whether a trial holds, given the wiring that it leads to and the violations that are `new`.
    /// Later plans learn from what failed.
    pub fn holds(
        &mut self,
        trial: &Trial,
        design: &Design,
        changes: &Changes,
        new: &[Violation],
    ) -> bool {
        let failures = trial.failures(design, changes, new, self.headroom);
        for diode in &failures {
            self.shunned.push(diode.rect);
            *self.strikes.entry(diode.gate).or_default() +=
                usize::from(self.waiting.insert(diode.gate));
        }
        if failures.is_empty() {
            self.waiting.clear();
        }
        failures.is_empty()
    }
}
