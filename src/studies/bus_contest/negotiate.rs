//! Routes the buses one by one. One that finds no room displaces others, at a price.

use std::cell::Cell;
use std::collections::VecDeque;

use super::board::Board;
use super::problem::{Paths, Problem, Shape};
use super::room::Room;
use super::search::{Goal, search};
use crate::geom::{Axis, Rect};

/// The tracks that may be looked at before no more buses are displaced.
const WORK: u64 = 600_000_000;
/// How often one bus may displace others.
const ATTEMPTS: u32 = 60;
/// The price of crossing a bus, in bends, and its rise each time that the bus is displaced.
const CROSSING: u32 = 4;

struct Negotiation<'a> {
    board: Board<'a>,
    /// By bus: how often it was displaced.
    history: Vec<u32>,
    work: Cell<u64>,
}

/// The paths of each bus; none for a bus that found no room.
pub fn route(problem: &Problem) -> Vec<Paths> {
    let count = problem.buses.len();
    let mut state =
        Negotiation { board: Board::new(problem), history: vec![0; count], work: Cell::new(0) };
    let (mut waiting, mut attempts) = (sweep_order(problem), vec![0; count]);
    let routed = |all: &[Paths]| all.iter().filter(|paths| !paths.is_empty()).count();
    let mut best = state.board.paths.clone();
    while let Some(bus) = waiting.pop_front() {
        if state.connect(bus, &vec![None; count])
            || state.work.get() > WORK
            || attempts[bus] == ATTEMPTS
        {
            continue;
        }
        if routed(&state.board.paths) > routed(&best) {
            best.clone_from(&state.board.paths);
        }
        attempts[bus] += 1;
        for victim in state.displace(bus) {
            waiting.push_front(victim);
        }
    }
    if routed(&best) > routed(&state.board.paths) { best } else { state.board.paths }
}

/// For each bus, a row of its pins that cannot be left even with no other bus routed.
pub fn shut_in_rows(problem: &Problem) -> Vec<Option<Shape>> {
    let (board, prices, work) =
        (&Board::new(problem), &vec![None; problem.buses.len()], &Cell::new(0));
    let shut_in = |bus: usize| {
        let it = &problem.buses[bus];
        let rows = &Vec::from_iter(0..it.rows());
        let room = Room { board, problem, bus, rows, prices, work };
        let row = (0..it.rows()).find(|&row| room.exits(row).is_empty())?;
        Some(Shape { layer: it.bits[0].pins[row].layer, rect: it.row(row) })
    };
    (0..problem.buses.len()).map(shut_in).collect()
}

/// Along the die, so that each bus can nestle against the one before it.
fn sweep_order(problem: &Problem) -> VecDeque<usize> {
    let die = problem.boundary;
    let axis = if die.size(Axis::X) > die.size(Axis::Y) { Axis::X } else { Axis::Y };
    let mut order: Vec<_> = (0..problem.buses.len()).collect();
    order.sort_by_cached_key(|&bus| problem.buses[bus].center()[axis]);
    order.into()
}

impl Negotiation<'_> {
    /// Routes a bus through others, and rips those up.
    fn displace(&mut self, bus: usize) -> Vec<usize> {
        let price =
            |(other, history): (usize, &u32)| (other != bus).then_some(CROSSING * (1 + history));
        let prices: Vec<_> = self.history.iter().enumerate().map(price).collect();
        self.connect(bus, &prices);
        let victims = self.board.victims(bus);
        for &victim in &victims {
            self.board.remove(victim);
            self.history[victim] += 1;
        }
        victims
    }

    /// Routes a bus whole or not at all. A search can find from one end what it misses from another.
    fn connect(&mut self, bus: usize, prices: &[Option<u32>]) -> bool {
        (0..2).any(|root| {
            let is_whole = self.grow(bus, root, prices).is_some();
            if !is_whole {
                self.board.remove(bus);
            }
            is_whole
        })
    }

    /// Joins the row nearest to the root to it, and then each other row to the wires so far.
    fn grow(&mut self, bus: usize, root: usize, prices: &[Option<u32>]) -> Option<()> {
        let problem = self.board.problem;
        let row_at = |row| problem.buses[bus].row(row);
        let mut rows: Vec<_> = (0..problem.buses[bus].rows()).filter(|&row| row != root).collect();
        rows.sort_by_key(|&row| row_at(row).distance(row_at(root)));
        let mut goals: Vec<Goal> = Vec::new();
        for row in rows {
            let rows = if goals.is_empty() { &[row, root][..] } else { &[row] };
            let room = Room { board: &self.board, problem, bus, rows, prices, work: &self.work };
            let middles = goals.iter().map(|it| it.wires.wire(problem, room.bits() / 2).rect);
            let from = Rect::at(row_at(row).center());
            let nearest = |wire: Rect| wire.between(from).intersection(wire).unwrap_or(wire);
            let branch = match middles.min_by_key(|wire| wire.distance(from)) {
                Some(wire) => search(&room, row, &goals, nearest(wire))?,
                None => {
                    let exits = room.exits(root).into_iter();
                    let goals = exits.map(|it| Goal {
                        wires: it.wires,
                        row: Some(root),
                        penalty: it.penalty,
                    });
                    search(&room, row, &goals.collect::<Vec<_>>(), row_at(root))?
                }
            };
            self.board.add(bus, branch.paths(problem));
            goals.extend(branch.segments.into_iter().map(Goal::laid));
        }
        Some(())
    }
}
