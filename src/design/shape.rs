use super::{InstanceId, LayerId, NetId, PortId, Terminal};
use crate::geom::{Dbu, Quad, Rect};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LayerRect {
    pub layer: LayerId,
    pub rect: Rect,
}

/// A shape of a pin, after the number of its LEF or DEF `PORT`.
pub type PortShape = (u32, LayerRect);

/// Whose a shape is. Shapes of one owner on one layer merge into polygons.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Owner {
    /// A net's wiring, or a pin that the net connects.
    Net(NetId),
    /// A cell pin of no net.
    Pin { instance: InstanceId, pin: u16 },
    /// A port of no net.
    Port(PortId),
    /// The obstructions inside a cell.
    Obstruction(InstanceId),
    /// A blockage, a fill, or the outside of the die.
    Obstacle,
    /// Obstructions that power and ground may cross.
    SignalObstruction(InstanceId),
    /// A blockage that power and ground may cross.
    SignalObstacle,
}

impl Owner {
    /// The owner as a signal meets it.
    pub fn plain(self) -> Owner {
        match self {
            Owner::SignalObstruction(instance) => Owner::Obstruction(instance),
            Owner::SignalObstacle => Owner::Obstacle,
            plain => plain,
        }
    }
}

/// How a shape departs from its layer's spacing rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Margin {
    /// The rules apply to the shape as drawn.
    #[default]
    Drawn,
    /// The rules apply as if it had this width (`DESIGNRULEWIDTH`, `USEMINSPACING`).
    AsWidth(Dbu),
    /// This spacing replaces the rules (`SPACING` on a blockage or obstruction).
    Exactly(Dbu),
    /// Other nets keep at least this far away (a non-default rule, or `SPACING` on a pin).
    AtLeast(Dbu),
}

impl Margin {
    /// The width by which a spacing table judges `rect`.
    pub fn width_of(self, rect: Rect) -> Dbu {
        match self {
            Margin::AsWidth(width) => width,
            Margin::Exactly(_) => 0,
            Margin::Drawn | Margin::AtLeast(_) => rect.width(),
        }
    }

    /// The spacing that the shape asks for itself.
    pub fn spacing(self) -> Dbu {
        match self {
            Margin::Exactly(spacing) | Margin::AtLeast(spacing) => spacing,
            Margin::Drawn | Margin::AsWidth(_) => 0,
        }
    }
}

/// A rectangle on the chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shape {
    pub layer: LayerId,
    pub rect: Rect,
    pub owner: Owner,
    pub margin: Margin,
    /// True of everything but a net's movable wiring. No spacing holds between fixed shapes.
    pub fixed: bool,
}

impl Shape {
    /// A shape of a net's movable wiring.
    pub fn movable(net: NetId, (LayerRect { layer, rect }, margin): (LayerRect, Margin)) -> Shape {
        Shape { layer, rect, owner: Owner::Net(net), margin, fixed: false }
    }
}

/// The part of a fixed polygon between a slanted edge and the rectangles under it.
#[derive(Clone, Copy, Debug)]
pub struct Slant {
    pub layer: LayerId,
    pub quad: Quad,
    pub owner: Owner,
    pub margin: Margin,
    /// The pin that it is part of.
    pub terminal: Option<Terminal>,
}

impl Slant {
    /// The box around it.
    pub fn cover(&self) -> Shape {
        let Slant { layer, owner, margin, .. } = *self;
        Shape { layer, rect: self.quad.bounds(), owner, margin, fixed: true }
    }
}
