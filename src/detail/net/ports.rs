//! The `PORT` by which each pin of a net is connected. The ports of a pin may be joined only weakly,
//! so no current may go from one to another.

use super::{Branch, Pen, Tap, Tree};

/// By pin.
#[derive(Clone)]
pub struct Ports(Vec<Option<u32>>);

impl Ports {
    pub fn of(pen: Pen, tree: &Tree) -> Ports {
        let mut ports = Ports(vec![None; pen.pins.len()]);
        tree.branches.iter().for_each(|branch| ports.note_branch(pen, branch));
        ports
    }

    pub fn allows(&self, pin: usize, port: u32) -> bool {
        self.0[pin].is_none_or(|used| used == port)
    }

    pub fn note_branch(&mut self, pen: Pen, branch: &Branch) {
        branch.taps.iter().flatten().for_each(|&tap| self.note(pen, tap));
    }

    /// Chooses a port for `pin`, unless it has one.
    pub fn settle(&mut self, pen: Pen, pin: usize) {
        if self.0[pin].is_none() {
            self.note(pen, Tap::new(pin, pen.pins[pin].reserved()));
        }
    }

    fn note(&mut self, pen: Pen, tap: Tap) {
        // The sections of a large pin follow each other.
        let (terminal, port) = (pen.pins[tap.pin()].terminal, Some(pen.candidate(tap).part));
        let is_same = |pin: &usize| terminal.is_some() && pen.pins[*pin].terminal == terminal;
        let (before, after) = ((0..tap.pin()).rev(), tap.pin()..pen.pins.len());
        let same = before.take_while(is_same).chain(after.take_while(is_same));
        same.for_each(|pin| self.0[pin] = port);
    }
}
