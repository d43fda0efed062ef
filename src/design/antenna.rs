//! Antenna rules: how much conductor may hang on a gate while the chip is being built.
//!
//! Lengths and areas here are in microns, as the ratios were derived for them.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::rules::Unenforced;
use super::{LayerId, MasterId};

/// The number of an `ANTENNAMODEL`.
pub type Oxide = u8;

#[derive(Clone, Debug, Default)]
pub struct Antennas {
    /// For each oxide, the rules of every layer.
    pub rules: BTreeMap<Oxide, Vec<AntennaRules>>,
    /// What lies behind each cell pin.
    pub pins: FxHashMap<(MasterId, u16), Vec<PinFigure>>,
    /// Named only where antenna rules are asked for.
    pub unenforced: Vec<Unenforced>,
}

/// The rules of one layer for one oxide.
#[derive(Clone, Debug, Default)]
pub struct AntennaRules {
    pub thickness: f64,
    pub area: Limits,
    pub side_area: Limits,
    /// The share of the diffusion area that is added to the gate area.
    pub gate_plus_diffusion: f64,
    /// The share of the diffusion area that is taken from the conductor's.
    pub area_minus_diffusion: f64,
    /// Scales the conductor's area.
    pub reduction: Option<Curve>,
    /// Whether metals and cuts add up to one cumulative ratio.
    pub metal_plus_cut: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Limits {
    pub partial: Limit,
    pub cumulative: Limit,
    /// Scales the conductor's area; if the flag is set, only where diffusion is connected.
    pub factor: Option<(f64, bool)>,
}

#[derive(Clone, Debug, Default)]
pub struct Limit {
    pub without_diffusion: Option<f64>,
    pub by_diffusion: Option<Curve>,
}

/// A piecewise linear function of the diffusion area: one point or more, from left to right.
#[derive(Clone, Debug)]
pub struct Curve(pub Vec<(f64, f64)>);

#[derive(Clone, Copy, Debug)]
pub struct PinFigure {
    pub quantity: Quantity,
    pub layer: Option<LayerId>,
    pub value: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Gate(Oxide),
    Diffusion,
    /// Conductor inside the cell.
    Area(Conductor),
    /// The cumulative ratio that the gate has inside the cell.
    Ratio(Oxide, Conductor),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conductor {
    Metal,
    MetalSide,
    Cut,
}

impl Antennas {
    pub fn of_pin(&self, master: MasterId, pin: u16) -> &[PinFigure] {
        self.pins.get(&(master, pin)).map_or(&[], Vec::as_slice)
    }
}

impl AntennaRules {
    /// The ratio of `area`, which `limits` govern, to a gate.
    pub fn ratio(&self, limits: &Limits, area: f64, gate: f64, diffusion: f64) -> f64 {
        let factor = limits.factor.filter(|&(_, diffused_only)| !diffused_only || diffusion > 0.0);
        let reduction = self.reduction.as_ref().map_or(1.0, |curve| curve.at(diffusion));
        let area = area * factor.map_or(1.0, |(factor, _)| factor) * reduction;
        (area - self.area_minus_diffusion * diffusion).max(0.0)
            / (gate + self.gate_plus_diffusion * diffusion)
    }
}

impl Limit {
    pub fn at(&self, diffusion: f64) -> Option<f64> {
        let plain = self.without_diffusion.filter(|_| diffusion == 0.0);
        plain.or_else(|| Some(self.by_diffusion.as_ref()?.at(diffusion)))
    }
}

impl Curve {
    /// Beyond its ends, the curve is level.
    pub fn at(&self, x: f64) -> f64 {
        let next = self.0.partition_point(|point| point.0 <= x);
        let (x0, y0) = self.0[next.saturating_sub(1)];
        match self.0.get(next) {
            Some(&(x1, y1)) if next > 0 => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
            _ => y0,
        }
    }
}

impl Quantity {
    /// A pin's value once `layer` is built. An area is that of one layer; the other quantities
    /// hold from their layer up.
    pub fn of(self, figures: &[PinFigure], layer: LayerId) -> f64 {
        let holds = |figure: &&PinFigure| {
            let lasts = !matches!(self, Quantity::Area(_));
            figure.quantity == self
                && figure.layer.is_none_or(|own| own == layer || lasts && own < layer)
        };
        let latest = figures.iter().filter(holds).max_by_key(|figure| figure.layer);
        latest.map_or(0.0, |figure| figure.value)
    }
}
