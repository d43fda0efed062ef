use indexmap::IndexMap;

use super::{LayerRect, Margin, MasterId, NetId};
use crate::geom::{Rect, Transform};

/// A library cell. Its shapes are shifted so that its outline starts at the origin.
#[derive(Clone, Debug, Default)]
pub struct Master {
    pub outline: Rect,
    /// Whether it is a block or a pad, and no cell of a row.
    pub is_macro: bool,
    pub pins: IndexMap<Box<str>, MasterPin>,
    pub obstructions: Vec<(LayerRect, Margin)>,
}

#[derive(Clone, Debug, Default)]
pub struct MasterPin {
    /// The shapes of each LEF `PORT`.
    pub parts: Vec<Vec<LayerRect>>,
    pub is_output: bool,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub master: MasterId,
    pub transform: Transform,
    /// The net on each of the master's pins.
    pub nets: Box<[Option<NetId>]>,
}
