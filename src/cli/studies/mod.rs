//! The commands that take no LEF or DEF.

pub mod bus_contest;
pub mod grid;
pub mod tree;
