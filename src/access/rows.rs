//! Rows of pins that stand close together on the edge of a macro or of the die.

use super::needs_wiring;
use super::tuning::RIM_TRACKS;
use crate::base::par_flat_map;
use crate::design::{Design, NetId, Terminal};
use crate::geom::{Dbu, Rect, Side};
use crate::space::Grid;

pub struct Row {
    pub level: usize,
    /// The side to which wires leave the pins.
    pub front: Side,
    /// At least two, in their order along the row.
    pub pins: Vec<RowPin>,
}

#[derive(Clone, Copy)]
pub struct RowPin {
    pub net: NetId,
    pub terminal: Terminal,
    pub part: u32,
    pub rect: Rect,
}

/// The line on which a pin stands.
struct Edge {
    level: usize,
    front: Side,
    at: Dbu,
}

/// The rows among the pins that need a wire. Neighbours are less than `tracks` apart.
pub fn rows(design: &Design, grid: &Grid, tracks: Dbu) -> Vec<Row> {
    let mut pins = par_flat_map(design.nets.ids(), |net| edge_pins(design, grid, net));
    let line = |(edge, _): &(Edge, RowPin)| (edge.level, edge.front.axis, edge.front.high, edge.at);
    let place = |(edge, pin): &(Edge, RowPin)| pin.rect.center()[edge.front.axis.other()];
    pins.sort_by_key(|pin| (line(pin), place(pin)));
    pins.dedup_by_key(|pin| (line(pin), pin.1.terminal));
    let rows = pins.chunk_by(|a, b| {
        line(a) == line(b) && (place(b) - place(a)) / tracks < grid.levels[a.0.level].pitch
    });
    let row = |pins: &[(Edge, RowPin)]| Row {
        level: pins[0].0.level,
        front: pins[0].0.front,
        pins: pins.iter().map(|pin| pin.1).collect(),
    };
    rows.filter(|pins| pins.len() > 1).map(row).collect()
}

/// The shapes of the net's ports and macro pins, each with its line.
fn edge_pins(design: &Design, grid: &Grid, net: NetId) -> Vec<(Edge, RowPin)> {
    let mut pins = Vec::new();
    for &terminal in design.nets[net].terminals.iter().filter(|&&it| design.is_on_macro_or_die(it))
    {
        let outline = match terminal {
            Terminal::Port(_) => design.die,
            Terminal::Pin { instance, .. } => {
                let instance = &design.instances[instance];
                instance.transform.rect(design.masters[instance.master].outline)
            }
        };
        design.terminal_parts(terminal).for_each(|(part, shape)| {
            let Some(level) = grid.level_of(shape.layer) else { return };
            let (edge, rect) = (nearest_side(outline, shape.rect), shape.rect);
            let front = if matches!(terminal, Terminal::Port(_)) { edge.opposite() } else { edge };
            let (rim, own) = (edge.of(outline), edge.of(shape.rect));
            let is_on_rim = rim.line().distance(shape.rect) / RIM_TRACKS < grid.levels[level].pitch;
            let at = if is_on_rim { rim.at } else { own.at };
            pins.push((Edge { level, front, at }, RowPin { net, terminal, part, rect }));
        });
    }
    if !pins.is_empty() && !needs_wiring(design, net) {
        pins.clear();
    }
    pins
}

fn nearest_side(outline: Rect, rect: Rect) -> Side {
    let inset = |side: &Side| {
        let inset = side.of(outline).at - side.of(rect).at;
        if side.high { inset } else { -inset }
    };
    Side::ALL.into_iter().min_by_key(inset).expect("there are sides")
}
