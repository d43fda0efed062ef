//! Which nets are critical, and how much wire a picosecond of their delay is worth.

use rustc_hash::FxHashMap;

use super::Timing;
use super::parasitics::RcTable;
use crate::design::{Design, NetId, Terminal};
use crate::geom::Rect;
use crate::space::{Grid, Space};

/// The critical nets have at most about this share of all wire. Room is worth most when few get it.
const SHARE: f64 = 0.12;
/// On the worst path, a typical net's own wire counts this many times more than other wire.
const WORTH: f64 = 12.0;
/// However weak its driver, it counts at most this many times more than that.
const WEAKEST: f64 = 3.0;
/// A sink may lose this share of its margin, since the other nets on its path want some too.
const MARGIN_SHARE: f64 = 0.25;
/// What stands for a missing driver resistance (kΩ) if the table has none, and a missing load (fF).
const RESISTANCE: f64 = 2.0;
const LOAD: f64 = 1.0;

pub struct Criticality {
    nets: FxHashMap<NetId, CriticalNet>,
    pub rc: RcTable,
    /// By level of the grid.
    pub metals: Vec<Metal>,
}

/// A level's wire, in kΩ and fF per database unit.
#[derive(Clone, Copy)]
pub struct Metal {
    pub resistance: f64,
    /// With no neighbour.
    pub capacitance: f64,
    /// What a neighbour on the next track adds, as a share of that.
    pub coupling: f64,
    /// Of a via to the next level, in kΩ.
    pub via_resistance: f64,
}

pub struct CriticalNet {
    /// From 0, at the slack where nets stop being critical, to 1 at the worst slack.
    pub criticality: f64,
    /// The length of wire that a picosecond is worth.
    pub price: f64,
    pub driver: Terminal,
    /// Of the driver, in kΩ.
    pub resistance: f64,
    pub sinks: FxHashMap<Terminal, CriticalSink>,
    /// The half perimeter of its pins.
    pub span: f64,
}

#[derive(Clone, Copy)]
pub struct CriticalSink {
    /// In fF.
    pub load: f64,
    /// How many ps it may lose against the net's worst sink; infinite if it has no slack.
    pub spare: f64,
    pub criticality: f64,
}

impl CriticalNet {
    /// Of all sinks, in fF.
    pub fn load(&self) -> f64 {
        self.sinks.values().map(|sink| sink.load).sum()
    }
}

impl Criticality {
    /// None if there is no table, or no net is critical.
    pub fn new(space: &Space, table: Option<&Timing>, rc: Option<&RcTable>) -> Option<Self> {
        let (design, grid, table) = (space.design, &space.grid, table?);
        let rc = rc.cloned().unwrap_or_else(|| RcTable::from_lef(design));
        let metals = metals(design, grid, &rc);
        let slack = |terminal: &Terminal| Some(table.sinks.get(terminal)?.slack);
        let failing = design.nets.iter().filter_map(|(id, net)| {
            let worst = net.terminals.iter().filter_map(slack).reduce(f64::min)?;
            let driver = net.terminals.iter().find(|&&terminal| design.drives(terminal))?;
            (worst < 0.0).then_some((worst, id, *driver))
        });
        let mut failing: Vec<_> = failing.collect();
        failing.sort_by(|a, b| a.0.total_cmp(&b.0));
        let cutoff = cutoff(design, failing.iter().map(|&(slack, net, _)| (slack, net)));
        failing.retain(|net| net.0 < cutoff);

        let typical = median(failing.iter().filter_map(|net| table.drivers.get(&net.1).copied()));
        let typical = typical.unwrap_or(RESISTANCE);
        let window = cutoff - failing.first()?.0;
        let criticality = |slack: f64| ((cutoff - slack) / window).max(0.0);
        let nets = failing.iter().map(|&(worst, id, driver)| {
            let sinks = design.nets[id].terminals.iter().filter(|&&terminal| terminal != driver);
            let sinks = sinks.map(|terminal| {
                let load = table.sinks.get(terminal).and_then(|sink| sink.load).unwrap_or(LOAD);
                let slack = slack(terminal).unwrap_or(f64::INFINITY);
                (
                    *terminal,
                    CriticalSink {
                        load,
                        spare: MARGIN_SHARE * (slack - worst),
                        criticality: criticality(slack),
                    },
                )
            });
            let resistance = table.drivers.get(&id).copied().unwrap_or(typical);
            let delay = typical.max(resistance / WEAKEST) * metals[0].capacitance;
            let net = CriticalNet {
                criticality: criticality(worst),
                price: WORTH * criticality(worst) / delay.max(f64::EPSILON),
                driver,
                resistance,
                sinks: sinks.collect(),
                span: span(design, id),
            };
            (id, net)
        });
        Some(Criticality { nets: nets.collect(), rc, metals })
    }

    pub fn of(&self, net: NetId) -> Option<&CriticalNet> {
        self.nets.get(&net)
    }
}

/// The slack from which nets are not critical, given the failing ones from the worst on.
fn cutoff(design: &Design, failing: impl Iterator<Item = (f64, NetId)>) -> f64 {
    let mut room = SHARE * design.nets.ids().map(|net| span(design, net)).sum::<f64>();
    let mut last = f64::NEG_INFINITY;
    for (slack, net) in failing {
        if room < 0.0 && slack > last {
            return slack;
        }
        (room, last) = (room - span(design, net), slack);
    }
    0.0
}

fn span(design: &Design, net: NetId) -> f64 {
    let shapes = design.nets[net].terminals.iter().flat_map(|&it| design.terminal_shapes(it));
    let centers = shapes.map(|shape| Rect::at(shape.rect.center()));
    Rect::around(centers).map_or(0.0, |all| all.lo.distance(all.hi).into())
}

/// Of the positive values.
fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> = values.filter(|&value| value > 0.0).collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

fn metals(design: &Design, grid: &Grid, rc: &RcTable) -> Vec<Metal> {
    let (tech, units) = (&design.tech, f64::from(design.tech.units));
    let metals = grid.levels.iter().enumerate().map(|(index, level)| {
        let above = grid.levels.get(index + 1).unwrap_or(level).layer;
        let alone = (2.0
            * rc.flank(tech, level.layer, tech.layers[level.layer].width, None).total())
        .max(f64::EPSILON);
        Metal {
            resistance: rc.resistance(level.layer) / units,
            capacitance: alone / units,
            coupling: (rc.capacitance(level.layer) / alone - 1.0).max(0.0),
            via_resistance: rc.stack_resistance(tech, level.layer, above),
        }
    });
    metals.collect()
}
