//! What it costs a net to use an access point, given the wiring around it.

use super::{Pen, Tap};
use crate::design::NetId;
use crate::search::{Cost, Costs, End, Tolls};
use crate::space::Piece;

pub struct TapTolls<'a> {
    pen: Pen<'a>,
    net: NetId,
    costs: &'a Costs,
    history: &'a [Tap],
    /// Whether the ends' costs hold their tolls already.
    are_paid: bool,
}

impl<'a> TapTolls<'a> {
    pub fn new(pen: Pen<'a>, net: NetId, costs: &'a Costs, history: &'a [Tap]) -> Self {
        TapTolls { pen, net, costs, history, are_paid: false }
    }

    /// Adds the tolls to the ends' costs if the net's pins have had trouble. A toll that the future
    /// cost does not know of makes a search try all else first.
    pub fn pay_ahead(&mut self, lists: [&mut Vec<End>; 2]) {
        if self.history.is_empty() {
            return;
        }
        for ends in lists {
            ends.retain_mut(|end| {
                let toll = end.access.map_or(Some(0), |tap| self.access(tap));
                end.cost += toll.unwrap_or(0);
                toll.is_some()
            });
        }
        self.are_paid = true;
    }

    fn price(&self, clashes: usize) -> Option<Cost> {
        if clashes == 0 { Some(0) } else { Some(self.costs.clash? * clashes as Cost) }
    }
}

impl Tolls for TapTolls<'_> {
    fn access(&mut self, access: u32) -> Option<Cost> {
        if self.are_paid {
            return Some(0);
        }
        let tap = Tap(access);
        let clashes = |piece: Piece| {
            let mut clashes = 0;
            self.pen.space.clashes(self.net, &piece, |_, _| clashes += 1);
            clashes.min(2)
        };
        let price = self.price(self.pen.tap_pieces(tap).map(clashes).sum())?;
        let history = self.history.iter().filter(|&&other| other == tap).count() as Cost;
        Some(price + history * self.costs.history)
    }

    fn pair(&mut self, source: u32, target: u32) -> Option<Cost> {
        let clash = |a: Piece| {
            let clearance = self.pen.space.clearance(a.layer);
            let mut others = self.pen.tap_pieces(Tap(target));
            clearance.is_cut() && others.any(|b| a.layer == b.layer && clearance.clash(&a, &b))
        };
        self.price(2 * usize::from(self.pen.tap_pieces(Tap(source)).any(clash)))
    }
}
