//! The figures of an antenna violation, as reports give them.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use super::Excess;
use crate::design::Design;

/// The figures of an antenna violation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AntennaRatio {
    /// The pin that is worst off, as `instance/pin`.
    pub gate: String,
    /// Whether the layers below count too.
    pub cumulative: bool,
    /// Whether the rule is on the metal's side walls, and not on its top.
    pub side_area: bool,
    /// The conductor's area over the gates'.
    pub ratio: f64,
    /// The largest legal ratio, given the diffusion that is connected.
    pub limit: f64,
}

impl AntennaRatio {
    pub(crate) fn of(design: &Design, excess: &Excess) -> AntennaRatio {
        let &Excess { net, cumulative, side_area, ratio, limit, .. } = excess;
        let gate = design.terminal_name(design.nets[net].terminals[excess.gates[0]]);
        AntennaRatio { gate, cumulative, side_area, ratio, limit }
    }
}

impl Display for AntennaRatio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let AntennaRatio { gate, ratio, limit, .. } = self;
        let extent = if self.cumulative { "cumulative" } else { "partial" };
        let measure = if self.side_area { "side area" } else { "area" };
        write!(f, "{extent} {measure} ratio {ratio:.2} over {limit:.2} at gate {gate}")
    }
}
