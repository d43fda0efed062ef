//! Choosing where the diodes of a design go, without changing it yet.

use super::cell::Model;
use super::needs::{MOST_DIODES, Need};
use super::rows::{Aim, Rows, Spot};
use super::surroundings::Surroundings;
use crate::design::{Design, Instance, InstanceId, LayerId, NetId, Terminal};
use crate::geom::{Axis, Dbu, Rect, Transform};
use crate::io::Floorplan;

/// A diode lies at most this many tracks from its gate, or from the metal at fault.
const REACH_TRACKS: Dbu = 300;

#[derive(Default)]
pub struct Plan {
    pub diodes: Vec<Planned>,
    /// Those that close what the diodes leave of the fillers that they displace.
    pub fillers: Vec<Instance>,
    /// What could not be done.
    pub warnings: Vec<String>,
    /// Where a row keeps a gap that a filler had closed.
    pub gaps: Vec<String>,
}

pub struct Planned {
    pub cell: Instance,
    pub rect: Rect,
    pub net: NetId,
    pub gate: Terminal,
    /// It must be joined to the gate once this layer is built.
    pub layer: LayerId,
    pub displaced: Vec<InstanceId>,
}

pub struct Planner<'a> {
    design: &'a Design,
    model: Model,
    rows: Rows,
    surroundings: Surroundings<'a>,
    /// Where a diode has failed before.
    shunned: &'a [Rect],
    plan: Plan,
}

impl<'a> Planner<'a> {
    pub fn new(
        design: &'a Design,
        floorplan: &Floorplan,
        model: Model,
        shunned: &'a [Rect],
    ) -> Self {
        let rows = Rows::new(design, floorplan, &design.masters[model.master]);
        let (surroundings, plan) = (Surroundings::new(design), Plan::default());
        Planner { design, model, rows, surroundings, shunned, plan }
    }

    pub fn give_up(&mut self, need: &Need) {
        let (net, gate) = (self.design.nets.name(need.net), self.design.terminal_name(need.gate));
        let warning = format!(
            "net {net} needs a diode, but none could be wired to gate {gate}; spread the cells there"
        );
        self.plan.warnings.push(warning);
    }

    pub fn meet(&mut self, need: &Need) {
        let (net, gate) = (self.design.nets.name(need.net), self.design.terminal_name(need.gate));
        let Some(count) = need.count else {
            let warning = format!(
                "net {net} needs a buffer: {MOST_DIODES} diodes would not mend gate {gate}"
            );
            return self.plan.warnings.push(warning);
        };
        if !(0..count).all(|_| self.spot(need).map(|spot| self.place(need, spot)).is_some()) {
            let remedy = match self.rows.lanes.is_empty() {
                true => "the DEF has no ROW of the diode's site",
                false => "spread the cells there",
            };
            let warning =
                format!("net {net} needs a diode, but no site is free near gate {gate}; {remedy}");
            self.plan.warnings.push(warning);
        }
    }

    fn spot(&self, need: &Need) -> Option<Spot> {
        let (design, gate) = (self.design, self.design.terminal_bounds(need.gate)?);
        let reach = design.tech.score_pitch().saturating_mul(REACH_TRACKS).min(design.die.length());
        let window = need
            .metal
            .iter()
            .copied()
            .fold(gate, Rect::hull)
            .grown(reach)
            .intersection(design.die)?;
        // If the rails lie on the layer at fault, no wire from another row reaches the gate in time.
        let rails = design.masters[self.model.master].pins.values().filter(|pin| pin.is_supply);
        let is_walled =
            rails.flat_map(|pin| pin.parts.iter().flatten()).any(|it| it.layer >= need.layer);
        let is_in_reach =
            |spot: Rect| !is_walled || need.metal.iter().any(|it| it.gap(spot, Axis::Y) < 0);
        self.rows.best(Aim { gate, metal: &need.metal }, window, |Spot { lane, rect }| {
            let outline = design.masters[self.model.master].outline;
            let transform = Transform::placing(outline, self.rows.lanes[lane].row.orient, rect.lo);
            is_in_reach(rect)
                && !self.shunned.iter().any(|it| it.overlaps(rect))
                && self.surroundings.admits(self.model, transform)
        })
    }

    fn place(&mut self, &Need { net, gate, layer, .. }: &Need, spot: Spot) {
        let (displaced, rect) = (self.rows.take(spot), spot.rect);
        let mut cell =
            self.surroundings.cell(self.model.master, &self.rows.lanes[spot.lane], rect.lo.x);
        cell.nets[usize::from(self.model.pin)] = Some(net);
        self.plan.diodes.push(Planned { cell, rect, net, gate, layer, displaced });
    }

    /// Closes the gaps in the rows.
    pub fn finish(mut self) -> Plan {
        let tech = &self.design.tech;
        for lane in &self.rows.lanes {
            for mut gap in lane.gaps() {
                for (master, width) in self.rows.fillers(lane).fill(gap.length()) {
                    self.plan.fillers.push(self.surroundings.cell(master, lane, gap.lo));
                    gap.lo += width;
                }
                let [x, y, width] =
                    [gap.lo, lane.row.bottom, gap.length()].map(|it| tech.microns(it));
                let warning = || {
                    format!(
                        "no filler fits the gap of {width} um that a diode leaves at ({x}, {y})"
                    )
                };
                self.plan.gaps.extend((gap.length() > 0).then(warning));
            }
        }
        self.plan
    }
}
