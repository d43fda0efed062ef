use super::{LayerRect, NetId};

/// The regions in which a global router wants each net's wires.
#[derive(Clone, Debug, Default)]
pub struct Guides {
    /// One list for every net of the design, in the nets' order.
    pub(crate) by_net: Vec<Vec<LayerRect>>,
    /// Whether wires may leave them at no cost, as they may the router's own.
    pub(crate) are_advice: bool,
}

impl Guides {
    pub(crate) fn of(&self, net: NetId) -> &[LayerRect] {
        &self.by_net[net.index()]
    }
}
