//! Workloads and plain yardsticks for `benches/` and the unit tests. No part of the public API.

pub(crate) mod fixture;
pub(crate) mod lattice;
mod layering;
pub(crate) mod nets;
#[cfg(test)]
pub(crate) mod plain;
#[cfg(feature = "bench")]
mod replay;
pub(crate) mod rivals;
#[cfg(feature = "bench")]
mod trees;
#[cfg(feature = "bench")]
mod vertices;
#[cfg(feature = "bench")]
mod workloads;

pub use layering::{Figures, compare_layerings};
#[cfg(feature = "bench")]
pub use {
    replay::{Outlay, compare_searches},
    trees::compare_trees,
    workloads::{ScatteredNet, Workload, with_workload},
};
