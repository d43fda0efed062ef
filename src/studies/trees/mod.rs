//! Trees that populations search for. They are too slow for the nets of a design.

pub mod ants;
pub mod octilinear;
