//! Why wires are moved apart, and the figures of each step.

use serde::Serialize;

use crate::base::Error;
use crate::timing::parasitics::Exposure;

/// The share of extra wire that spreading for yield may use.
const YIELD_SHARE: f64 = 0.03;

/// Why to move wires apart once the design is routed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Spread {
    /// For less critical area.
    Yield,
    /// For less capacitance times activity, with at most this share of extra wire, from 0 to 1.
    Power(f64),
}

/// The design before its wires were moved apart, or after a step of that.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SpreadStep {
    /// The length of the signal wires in microns.
    pub wire_um: f64,
    /// The number of signal vias.
    pub vias: usize,
    /// The sum of each net's wire capacitance times its activity, in femtofarads.
    pub switched_ff: f64,
    /// The critical area for shorts, in square microns.
    pub short_area_um2: f64,
    /// The critical area for opens, in square microns.
    pub open_area_um2: f64,
}

impl Spread {
    pub(crate) fn check(self) -> Result<(), Error> {
        if (0.0..=1.0).contains(&self.share()) {
            return Ok(());
        }
        let cause = format!("the share of extra wire, {}, is not from 0 to 1", self.share());
        Err(Error::new(cause, "give 0.03 for 3%"))
    }

    pub(super) fn share(self) -> f64 {
        match self {
            Spread::Yield => YIELD_SHARE,
            Spread::Power(share) => share,
        }
    }

    pub(super) fn harm(self, exposure: Exposure) -> f64 {
        match self {
            Spread::Yield => exposure.short_area + exposure.open_area,
            Spread::Power(_) => exposure.capacitance,
        }
    }
}
