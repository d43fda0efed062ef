//! The figures of a density violation.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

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
