use super::{LayerRect, NetId, PortId, RuleId, Terminal, Wiring};

/// A pin of the chip itself. Each DEF `PORT` must be wired, so each is one of these.
#[derive(Clone, Debug, Default)]
pub struct Port {
    pub net: Option<NetId>,
    /// Its shapes where they lie on the chip.
    pub shapes: Vec<LayerRect>,
    pub is_input: bool,
    pub is_inout: bool,
    /// The first port of its DEF pin, unless it is that one.
    pub first: Option<PortId>,
}

#[derive(Clone, Debug, Default)]
pub struct Net {
    /// What must be connected, to each other and to the special wiring. Empty for a special net,
    /// whose pins are known from `Instance::nets` alone.
    pub terminals: Vec<Terminal>,
    /// Whether the net stands in `SPECIALNETS` only, and asks for no wiring. It is never routed.
    pub special: bool,
    /// Whether it is power or ground. All special wiring of such a net counts as joined.
    pub is_supply: bool,
    /// Whether the DEF says `USE CLOCK`.
    pub is_clock: bool,
    pub rule: Option<RuleId>,
    /// `ROUTED` wiring, which the router may replace.
    pub wiring: Wiring,
    /// `FIXED` and `COVER` wiring.
    pub fixed: Wiring,
    /// What `SPECIALNETS` gives it.
    pub special_wiring: Wiring,
}

impl Net {
    /// The wiring that never moves.
    pub fn immovable(&self) -> [&Wiring; 2] {
        [&self.fixed, &self.special_wiring]
    }

    pub fn has_immovable(&self) -> bool {
        !(self.fixed.is_empty() && self.special_wiring.is_empty())
    }

    pub fn wirings(&self) -> [&Wiring; 3] {
        [&self.wiring, &self.fixed, &self.special_wiring]
    }

    /// Whether there are two things to connect.
    pub fn has_connections(&self) -> bool {
        self.terminals.len() + usize::from(!self.special_wiring.is_empty()) > 1
    }

    /// Whether it is drawn as a power grid, or else left alone as one is.
    pub fn is_power(&self) -> bool {
        self.special || self.is_supply && !self.special_wiring.is_empty()
    }
}
