//! What the router knows of one net.

use std::borrow::Cow;

use super::corridor::Growth;
use super::guides::Guide;
use super::net::{Tap, Tree};
use crate::base::Shelved;
use crate::design::Wiring;
use crate::space::{Piece, Space, pieces_of};

#[derive(Debug, Default)]
pub struct Route<'a> {
    pub tree: Shelved<Tree>,
    pub wiring: Cow<'a, Wiring>,
    /// Its metal and cuts, in order. Before it is routed, those of an access candidate for each pin.
    /// None are stored while it is kept, since few such nets are ever touched.
    pub(super) pieces: Shelved<Vec<Piece>>,
    pub origin: Origin,
    pub growth: Growth,
    /// The guides that it has been given around places that would not clear.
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
    /// The design's own, untouched. It has no tree.
    Kept,
    /// The design's own, repaired.
    Adopted,
}

impl<'a> Route<'a> {
    pub fn shelve(&mut self) {
        self.tree.shelve();
        self.pieces.shelve();
    }

    pub fn pieces(&self, space: &Space) -> Cow<'_, [Piece]> {
        match self.origin {
            Origin::Kept => pieces(space, &self.wiring).into(),
            Origin::New | Origin::Adopted => self.pieces[..].into(),
        }
    }

    /// A net as the design has it.
    pub fn initial(wiring: &'a Wiring) -> Self {
        let origin = if wiring.is_empty() { Origin::New } else { Origin::Kept };
        // The net that was routed last is the last to be asked to move.
        let age = (u32::MAX, 0);
        Route { wiring: Cow::Borrowed(wiring), origin, is_whole: true, age, ..Route::default() }
    }
}

fn pieces(space: &Space, wiring: &Wiring) -> Vec<Piece> {
    let mut pieces = Piece::all(wiring.rects(&space.design.tech));
    pieces_of(&mut pieces);
    pieces.sort_unstable();
    pieces
}
