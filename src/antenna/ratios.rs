//! Antenna ratios. A net is built up layer by layer, as the chip is, and after each layer every
//! island that holds a gate is measured.

use super::Headroom;
use crate::base::{DisjointSets, par_flat_map};
use crate::design::antenna::{AntennaRules, Conductor, Oxide, PinFigure, Quantity};
use crate::design::{Design, LayerId, LayerKind, NetId, Terminal, Wiring};
use crate::drc::Items;
use crate::drc::polygon::{self, Part, subtract, touching};
use crate::geom::{Axis, Rect};

/// A ratio that is at its limit in decimals must not exceed it by rounding.
const TOLERANCE: f64 = 1e-9;

/// An island whose conductor on one layer is too much for its gates.
#[derive(Clone, Debug)]
pub struct Excess {
    pub net: NetId,
    pub layer: LayerId,
    /// The box around the island's shapes on the layer.
    pub rect: Rect,
    pub side_area: bool,
    pub cumulative: bool,
    pub ratio: f64,
    pub limit: f64,
    /// The island's gates, by their place among the net's terminals. The worst off is first.
    pub gates: Vec<usize>,
}

/// The excesses of all nets, in the nets' order.
pub fn excesses(design: &Design, headroom: Headroom) -> Vec<Excess> {
    par_flat_map(design.nets.iter(), |(id, net)| excesses_of(design, id, &net.wiring, headroom))
}

/// The excesses of a net with `wiring` in place of its movable wiring, from the lowest layer up.
pub fn excesses_of(
    design: &Design,
    net: NetId,
    wiring: &Wiring,
    headroom: Headroom,
) -> Vec<Excess> {
    Antenna::new(design, net, wiring).excesses(headroom)
}

/// A net as its gates see it.
#[derive(Clone)]
pub struct Antenna<'a> {
    design: &'a Design,
    net: NetId,
    /// By terminal.
    pins: Vec<&'a [PinFigure]>,
    islands: Vec<Island>,
}

impl<'a> Antenna<'a> {
    pub fn new(design: &'a Design, net: NetId, wiring: &Wiring) -> Self {
        let figures = |terminal: &Terminal| match *terminal {
            Terminal::Pin { instance, pin } => {
                design.antennas.of_pin(design.instances[instance].master, pin)
            }
            Terminal::Port(_) => &[],
        };
        let pins: Vec<_> = design.nets[net].terminals.iter().map(figures).collect();
        let has_figures = pins.iter().any(|figures| !figures.is_empty());
        let islands = if has_figures { islands(design, net, wiring) } else { Vec::new() };
        Antenna { design, net, pins, islands }
    }

    /// Supposes one more terminal, which is joined to the terminal `gate` from the start.
    pub fn suppose(&mut self, figures: &'a [PinFigure], gate: usize) {
        for island in self.islands.iter_mut().filter(|island| island.terminals.contains(&gate)) {
            island.terminals.push(self.pins.len());
        }
        self.pins.push(figures);
    }

    /// Whether two terminals are joined once `layer` is built.
    pub fn joins(&self, pair: [usize; 2], layer: LayerId) -> bool {
        let holds = |island: &Island| pair.iter().all(|it| island.terminals.contains(it));
        self.islands.iter().any(|island| island.layer == layer && holds(island))
    }

    /// The wiring on `layer` and below that is joined to the terminal `gate` as it is built.
    pub fn metal(&self, gate: usize, layer: LayerId) -> Vec<Rect> {
        let own =
            self.islands.iter().filter(|it| it.layer <= layer && it.terminals.contains(&gate));
        own.flat_map(|island| &island.rects).copied().collect()
    }

    /// From the lowest layer up.
    pub fn excesses(&self, headroom: Headroom) -> Vec<Excess> {
        let (net, pins, mut found) = (self.net, &self.pins[..], Vec::new());
        for (&oxide, rules) in &self.design.antennas.rules {
            let mut gates = Gates { net, oxide, headroom, pins, sums: vec![[0.0; 3]; pins.len()] };
            for island in &self.islands {
                gates.expose(island, &rules[island.layer.index()], &mut found);
            }
        }
        found.sort_by_key(|excess| excess.layer);
        found
    }
}

/// Terminals that are joined once `layer` is built, and the conductor that it gives them.
#[derive(Clone)]
struct Island {
    layer: LayerId,
    kind: LayerKind,
    terminals: Vec<usize>,
    rects: Vec<Rect>,
    /// In square microns.
    area: f64,
    /// In microns.
    perimeter: f64,
}

fn islands(design: &Design, net: NetId, wiring: &Wiring) -> Vec<Island> {
    let terminals = &design.nets[net].terminals;
    let mut items = Items::of_net(design, net);
    items.add_wiring(wiring, false);
    // A cell states the area behind its pins itself.
    let counts =
        |part: &&Part| !matches!(terminals.get(part.item as usize), Some(Terminal::Pin { .. }));
    let (mut sets, mut islands) = (DisjointSets::new(items.count as usize), Vec::new());
    for ((id, layer), parts) in design.tech.layers.iter().zip(&mut items.layers) {
        let axis = layer.direction.other();
        let polygons: Vec<_> = polygon::polygons(parts, axis).collect();
        for pair in polygons.iter().flat_map(|polygon| polygon.windows(2)) {
            sets.union(pair[0].item as usize, pair[1].item as usize);
        }
        // A set goes by its least item, so one that holds a terminal goes by a terminal.
        let empty = |_| {
            let (kind, terminals) = (layer.kind, Vec::new());
            Island { layer: id, kind, terminals, rects: Vec::new(), area: 0.0, perimeter: 0.0 }
        };
        let mut here: Vec<_> = terminals.iter().map(empty).collect();
        (0..terminals.len()).for_each(|at| here[sets.find(at)].terminals.push(at));
        for polygon in polygons {
            let Some(island) = here.get_mut(sets.find(polygon[0].item as usize)) else { continue };
            let rects: Vec<_> = polygon.iter().filter(counts).map(|part| part.rect).collect();
            let (area, perimeter) = measure(&rects, axis);
            island.area += design.tech.square_microns(area);
            island.perimeter += design.tech.microns(perimeter as f64);
            island.rects.extend(rects);
        }
        islands.extend(here.into_iter().filter(|island| !island.terminals.is_empty()));
    }
    islands
}

/// The area and the perimeter of the union of `rects`.
fn measure(rects: &[Rect], axis: Axis) -> (i64, i64) {
    let new = |(at, &rect): (usize, &Rect)| subtract(rect, rects[..at].iter().copied());
    let tiles = rects.iter().enumerate().flat_map(new);
    let mut tiles: Vec<_> = tiles.map(|rect| Part::new(rect, false, 0)).collect();
    tiles.sort_unstable_by_key(|tile| tile.rect.lo[axis]);
    let half_perimeter = |rect: Rect| i64::from(rect.width()) + i64::from(rect.length());
    let mut half: i64 = polygon::rects(&tiles).map(half_perimeter).sum();
    touching(&tiles, axis, |a, b| {
        half -= half_perimeter(tiles[a].rect.between(tiles[b].rect));
    });
    (polygon::rects(&tiles).map(Rect::area).sum(), 2 * half)
}

/// The gates of one oxide on one net.
struct Gates<'a> {
    net: NetId,
    oxide: Oxide,
    headroom: Headroom,
    pins: &'a [&'a [PinFigure]],
    /// By terminal and conductor: the sum of the partial ratios so far.
    sums: Vec<[f64; 3]>,
}

impl Gates<'_> {
    fn expose(&mut self, island: &Island, rules: &AntennaRules, found: &mut Vec<Excess>) {
        let (layer, pins, oxide) = (island.layer, self.pins, self.oxide);
        let of = |quantity: Quantity, at: usize| quantity.of(pins[at], layer);
        let total = |quantity| island.terminals.iter().map(|&at| of(quantity, at)).sum::<f64>();
        let (gate, diffusion) = (total(Quantity::Gate(oxide)), total(Quantity::Diffusion));
        let mut gates = island.terminals.clone();
        gates.retain(|&at| of(Quantity::Gate(oxide), at) > 0.0);
        let conductors: &[_] = match island.kind {
            _ if gates.is_empty() => &[],
            LayerKind::Cut => &[Conductor::Cut],
            _ => &[Conductor::Metal, Conductor::MetalSide],
        };
        for &conductor in conductors {
            let side_area = conductor == Conductor::MetalSide;
            let (limits, area) = match side_area {
                true => (&rules.side_area, island.perimeter * rules.thickness),
                false => (&rules.area, island.area),
            };
            let area = area + total(Quantity::Area(conductor));
            let partial = rules.ratio(limits, area, gate, diffusion);
            gates.iter().for_each(|&at| self.sums[at][conductor as usize] += partial);
            let summed: &[_] = match rules.metal_plus_cut && !side_area {
                true => &[Conductor::Metal, Conductor::Cut],
                false => &[conductor],
            };
            let sum = |at: usize| -> f64 {
                let of =
                    |&c: &Conductor| self.sums[at][c as usize] + of(Quantity::Ratio(oxide, c), at);
                summed.iter().map(of).sum()
            };
            gates.sort_by(|&a, &b| sum(b).total_cmp(&sum(a)));
            for (cumulative, ratio, limit) in
                [(false, partial, &limits.partial), (true, sum(gates[0]), &limits.cumulative)]
            {
                let limit = limit.at(diffusion).map(|limit| self.headroom.tighten(limit));
                let limit = limit.filter(|limit| ratio > limit * (1.0 + TOLERANCE));
                if let Some((limit, rect)) =
                    limit.and_then(|it| Some((it, Rect::around(island.rects.iter().copied())?)))
                {
                    let (net, gates) = (self.net, gates.clone());
                    found.push(Excess {
                        net,
                        layer,
                        rect,
                        side_area,
                        cumulative,
                        ratio,
                        limit,
                        gates,
                    });
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_union_measures_as_its_unit_squares_do() {
        let mut random = fastrand::Rng::with_seed(8);
        for _ in 0..300 {
            let mut rect = |_| {
                let (x, y) = (random.i32(0..10), random.i32(0..10));
                Rect::new(x, y, x + random.i32(1..6), y + random.i32(1..6))
            };
            let rects: Vec<_> = (0..6).map(&mut rect).collect();
            let full = |x, y| rects.iter().any(|r| r.contains(Rect::new(x, y, x + 1, y + 1)));
            let (mut area, mut perimeter) = (0, 0);
            for (x, y) in (-1..16).flat_map(|x| (-1..16).map(move |y| (x, y))) {
                area += i64::from(full(x, y));
                perimeter += i64::from(full(x, y) != full(x + 1, y));
                perimeter += i64::from(full(x, y) != full(x, y + 1));
            }
            assert_eq!(measure(&rects, Axis::Y), (area, perimeter), "{rects:?}");
        }
    }
}
