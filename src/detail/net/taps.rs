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
    /// The net's cuts, and those of them that are about to go.
    cuts: [&'a [Piece]; 2],
    /// Whether the ends' costs hold their tolls already.
    are_paid: bool,
}

impl<'a> TapTolls<'a> {
    pub fn new(
        pen: Pen<'a>,
        net: NetId,
        costs: &'a Costs,
        history: &'a [Tap],
        cuts: [&'a [Piece]; 2],
    ) -> Self {
        TapTolls { pen, net, costs, history, cuts, are_paid: false }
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

    fn clashes(&self, piece: &Piece) -> usize {
        let (clearance, mut count) = (self.pen.space.clearance(piece.layer), 0);
        self.pen.space.clashes(self.net, piece, |owner, _| count += usize::from(owner != self.net));
        if !clearance.is_cut() {
            return count;
        }
        let near = piece.rect.grown(clearance.wiring_reach());
        let clashes = |own: &&Piece| {
            own.rect.touches(near)
                && own.layer == piece.layer
                && own.rect != piece.rect
                && clearance.clash(piece, own)
        };
        let [all, going] = self.cuts.map(|cuts| cuts.iter().filter(clashes).count());
        count + all.saturating_sub(going)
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
        let price =
            self.price(self.pen.tap_pieces(tap).map(|it| self.clashes(&it).min(2)).sum())?;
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
