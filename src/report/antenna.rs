//! Antenna violations in a check report.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use super::violations::{CheckReport, Object, Violation};
use crate::design::Design;
use crate::drc::{Kind, antenna};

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

impl Display for AntennaRatio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let AntennaRatio { gate, ratio, limit, .. } = self;
        let extent = if self.cumulative { "cumulative" } else { "partial" };
        let measure = if self.side_area { "side area" } else { "area" };
        write!(f, "{extent} {measure} ratio {ratio:.2} over {limit:.2} at gate {gate}")
    }
}

impl CheckReport {
    /// Adds the design's antenna violations, and the antenna rules that are not enforced.
    pub(crate) fn add_antennas(&mut self, design: &Design) {
        let gate = |excess: &antenna::Excess| {
            design.terminal_name(design.nets[excess.net].terminals[excess.gates[0]])
        };
        let mut excesses = antenna::excesses(design);
        excesses.sort_by_cached_key(|excess| (excess.layer, excess.rect, gate(excess)));
        self.violations.extend(excesses.iter().map(|excess| {
            let &antenna::Excess { cumulative, side_area, ratio, limit, .. } = excess;
            Violation {
                kind: Kind::Antenna,
                layer: design.tech.layers.name(excess.layer).to_owned(),
                rect: design.tech.box_in_microns(excess.rect),
                objects: vec![Object::Net(design.nets.name(excess.net).into())],
                antenna: Some(AntennaRatio {
                    gate: gate(excess),
                    cumulative,
                    side_area,
                    ratio,
                    limit,
                }),
                density: None,
            }
        }));
        self.violations.sort_by_key(|violation| violation.kind);
        self.unenforced.extend_from_slice(&design.antennas.unenforced);
    }

    /// The names of the nets that break an antenna rule, sorted.
    pub fn antenna_nets(&self) -> Vec<&str> {
        let violations = self.violations.iter().filter(|found| found.kind == Kind::Antenna);
        let nets = violations.flat_map(|found| &found.objects).filter_map(|object| match object {
            Object::Net(name) => Some(name.as_str()),
            _ => None,
        });
        nets.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }
}
