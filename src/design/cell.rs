use indexmap::IndexMap;

use super::{InstanceId, LayerRect, Margin, MasterId, NetId, Owner};
use crate::geom::{Rect, Transform};

/// A library cell. Its shapes are shifted so that its outline starts at the origin.
#[derive(Clone, Debug, Default)]
pub struct Master {
    pub outline: Rect,
    /// Whether it is a block or a pad, and no cell of a row.
    pub is_macro: bool,
    pub role: Role,
    /// The kind of row site on which it stands, if it says.
    pub site: Option<Box<str>>,
    /// The room that it takes from other cells.
    pub footprint: Vec<Rect>,
    /// Whether its pins and obstructions are all that routing must know of it. Only such a cell can
    /// come or go after loading.
    pub is_plain: bool,
    pub pins: IndexMap<Box<str>, MasterPin>,
    pub obstructions: Vec<(LayerRect, Margin)>,
}

#[derive(Clone, Debug, Default)]
pub struct MasterPin {
    /// The shapes of each LEF `PORT`.
    pub parts: Vec<Vec<LayerRect>>,
    pub is_output: bool,
    pub is_inout: bool,
    /// Whether it is for power or ground.
    pub is_supply: bool,
    /// The first of the pins with which it must be joined, unless it is that one.
    pub joins: Option<u16>,
    /// Whether it stands for a `PORT` of that pin, all of whose ports must be wired.
    pub is_further_port: bool,
    pub entry: Entry,
}

/// What a cell is for, by its class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Other,
    Filler,
    Diode,
}

/// How wiring may meet a pin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Entry {
    #[default]
    Any,
    /// Only by a via whose cut lies within the pin.
    CutWithin,
    /// Only by a via whose pad does.
    PadWithin,
}

impl Master {
    /// The pins that are not for power or ground, each with its number.
    pub fn signal_pins(&self) -> impl Iterator<Item = (u16, &MasterPin)> {
        self.pins.values().zip(0..).filter(|it| !it.0.is_supply).map(|(pin, number)| (number, pin))
    }
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub master: MasterId,
    pub transform: Transform,
    /// The net on each of the master's pins.
    pub nets: Box<[Option<NetId>]>,
}

impl Instance {
    /// Whose the shapes of a pin are. `id` is the instance's own.
    pub fn owner(&self, id: InstanceId, pin: u16) -> Owner {
        self.nets[usize::from(pin)].map_or(Owner::Pin { instance: id, pin }, Owner::Net)
    }
}
