//! Density violations in a check report.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use super::violations::{CheckReport, Violation};
use crate::design::Design;
use crate::drc::Kind;
use crate::drc::density::{Breach, breaches};
use crate::space::FixedShapes;

/// The figures of a density violation, in percent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DensityShare {
    /// How much of the window metal covers.
    pub share: f64,
    /// The least or the most that is legal.
    pub limit: f64,
}

impl Display for DensityShare {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let DensityShare { share, limit } = self;
        let side = if share < limit { "under" } else { "over" };
        write!(f, "metal covers {share:.2}%, {side} {limit}%")
    }
}

impl CheckReport {
    /// Adds a violation for each window with too little metal or too much.
    pub(super) fn add_densities(&mut self, design: &Design, fixed: &FixedShapes) {
        let violation = |Breach { window, share, limit }| Violation {
            kind: Kind::Density,
            layer: design.tech.layers.name(window.layer).to_owned(),
            rect: design.tech.box_in_microns(window.rect),
            objects: Vec::new(),
            antenna: None,
            density: Some(DensityShare { share, limit }),
        };
        self.violations.extend(breaches(design, fixed).into_iter().map(violation));
    }
}
