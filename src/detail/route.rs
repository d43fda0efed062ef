//! What the router knows of one net.

use super::corridor::Growth;
use super::guides::Guide;
use super::net::{Metal, Tap, Tree};
use crate::design::{NetId, Wiring};
use crate::geom::Rect;
use crate::space::{Piece, Space, pieces_of};

#[derive(Debug, Default)]
pub struct Route {
    pub tree: Tree,
    /// Before the net is routed, the pieces are those of an access candidate for each pin.
    pub metal: Metal,
    pub origin: Origin,
    pub growth: Growth,
    /// The places that would not clear, and the guides around them that it has been given.
    pub avoided: Vec<Rect>,
    pub detours: Vec<Guide>,
    pub tap_history: Vec<Tap>,
    pub is_whole: bool,
    /// When it was last routed, by pass and place in the pass.
    pub age: (u32, u32),
}

/// Where a net's wiring comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    #[default]
    New,
    /// The design's own, untouched. It has no tree, and its cuts are among its pieces.
    Kept,
    /// The design's own, repaired.
    Adopted,
}

impl Route {
    /// A net as the design has it, added to `space`.
    pub fn initial(space: &Space, net: NetId, wiring: &Wiring) -> Route {
        let mut pieces = Piece::all(wiring.rects(&space.design.tech));
        pieces_of(&mut pieces);
        space.add_initial(net, &pieces);
        let origin = if wiring.is_empty() { Origin::New } else { Origin::Kept };
        // The net that was routed last is the last to be asked to move.
        let age = (u32::MAX, 0);
        Route {
            metal: Metal { wiring: wiring.clone(), pieces },
            origin,
            is_whole: true,
            age,
            ..Route::default()
        }
    }
}
