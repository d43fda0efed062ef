//! What a part has of a net.
//!
//! A route that leaves a part and comes back has several pieces there. Joining them within the part
//! would close a loop, so each is a net of its own.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::crossings::Crossings;
use super::cut::Cut;
use crate::access::{Access, Pin};
use crate::base::{DisjointSets, distinct};
use crate::design::{Design, LayerRect, NetId, Owner, Terminal};
use crate::geom::Rect;
use crate::global::{Edge, Landing, Plan, Tile};

pub struct Piece {
    pub net: NetId,
    /// Counts the net's pieces in the part, from 0.
    pub number: usize,
    pub terminals: Vec<Terminal>,
    /// By their numbers.
    pub crossings: Vec<usize>,
    pub guides: Vec<LayerRect>,
}

/// All that has been decided before any part is written.
#[derive(Clone, Copy)]
pub struct Division<'a> {
    pub access: &'a Access<'a>,
    pub plan: &'a Plan<'a>,
    pub cut: &'a Cut,
    pub crossings: &'a Crossings,
}

#[derive(Default)]
struct Draft {
    edges: Vec<Edge>,
    landings: Vec<Landing>,
    crossings: Vec<usize>,
}

impl Division<'_> {
    /// By part: the places in the plan of the nets that it has pieces of.
    pub fn nets_by_part(self) -> Vec<Vec<usize>> {
        let mut by_part = vec![Vec::new(); self.cut.regions.len()];
        for (index, route) in self.plan.solution.routes.iter().enumerate() {
            let ends = route.steps().flat_map(|step| [step.from, step.to()]);
            for tile in ends.chain(self.plan.nets[index].pins.iter().copied()) {
                let nets: &mut Vec<_> = &mut by_part[self.cut.part_at(tile.point())];
                nets.extend((nets.last() != Some(&index)).then_some(index));
            }
        }
        by_part
    }

    /// Those of the net at `index` in the plan. A terminal that the part cannot serve is in none.
    pub fn pieces(self, part: usize, index: usize) -> Vec<Piece> {
        let (net, die) = (self.plan.ids[index], self.cut.regions[part].die);
        let served = self.served(net, die);
        let pieces = self.drafts(part, index).zip(0..).map(|(mut draft, number)| {
            draft.landings.retain(|landing| landing.terminal.is_none_or(|it| served.contains(&it)));
            let terminals =
                Vec::from_iter(draft.landings.iter().filter_map(|landing| landing.terminal));
            let guides = self.plan.guides_along(&draft.edges, &draft.landings);
            let within = guides.into_iter().filter(|it| it.rect.overlaps(die));
            let guides = within.map(|it| LayerRect { rect: it.rect.between(die), ..it }).collect();
            Piece { net, number, terminals, crossings: draft.crossings, guides }
        });
        pieces.filter(|it| it.terminals.len() + it.crossings.len() > 0).collect()
    }

    /// The connected stretches of the net's route in the part.
    fn drafts(self, part: usize, index: usize) -> impl Iterator<Item = Draft> {
        let (plan, is_own) = (self.plan, |tile: &Tile| self.cut.part_at(tile.point()) == part);
        let (edges, landings) = (plan.solution.routes[index].edges(), &plan.landings[index]);
        let ends = |edge: &Edge| [edge.from, edge.to()];
        let tiles = edges.iter().flat_map(ends).chain(landings.iter().map(|it| it.tile));
        let tiles = distinct(tiles.filter(is_own).collect());
        let (mut sets, mut drafts) = (DisjointSets::new(tiles.len()), BTreeMap::<_, Draft>::new());
        let place = |tile: Tile| tiles.binary_search(&tile).ok();
        for edge in edges {
            place(edge.from).zip(place(edge.to())).map(|(from, to)| sets.union(from, to));
        }
        for &edge in edges {
            let Some(own) = ends(&edge).into_iter().find_map(place) else { continue };
            let draft = drafts.entry(sets.find(own)).or_default();
            draft.edges.push(edge);
            if let Some(number) = self.crossings.find(plan.ids[index], edge) {
                draft.crossings.push(number);
                draft.landings.extend(self.way_aside(number, tiles[own]));
            }
        }
        for (own, &landing) in landings.iter().filter_map(|it| Some((place(it.tile)?, it))) {
            drafts.entry(sets.find(own)).or_default().landings.push(landing);
        }
        drafts.into_values()
    }

    /// What leads from `tile` of the route to a crossing that has had to leave it.
    fn way_aside(self, number: usize, tile: Tile) -> Option<Landing> {
        let (space, tiling) = (self.plan.space, &self.plan.tiling);
        let LayerRect { layer, rect } = self.crossings.placed[number].metal;
        let level = &space.grid.levels[usize::from(tile.layer)];
        let (mut aside, across) = (tile.point(), level.axis.other());
        aside[across] = tiling.locate(rect.center())[across];
        (aside != tile.point() || layer != level.layer).then(|| Landing {
            layer,
            cover: Rect::spanning(aside, tile.point()),
            ..Landing::on_level(space, tiling, rect.center(), tile.layer)
        })
    }

    /// The terminals that a part on `area` can state, and has a way from.
    fn served(self, net: NetId, area: Rect) -> FxHashSet<Terminal> {
        let fits = |pin: &&Pin| {
            pin.candidates().any(|(index, way)| {
                area.grown(-1).contains(Rect::at(way.vertex + pin.origin))
                    && pin.pieces(index).all(|piece| area.contains(piece.rect))
            })
        };
        let design = self.plan.space.design;
        let mut terminals: FxHashSet<_> = match self.access.is_solved(net) {
            true => {
                self.access.pins(net).iter().filter(fits).filter_map(|pin| pin.terminal).collect()
            }
            false => design.nets[net].terminals.iter().copied().collect(),
        };
        terminals.retain(|&it| can_be_stated(design, net, it, area));
        terminals
    }
}

/// A part draws a slanted port as an obstacle. A pin brings along those that it must be joined to, so
/// they must all lie in the part.
fn can_be_stated(design: &Design, net: NetId, terminal: Terminal, area: Rect) -> bool {
    let Terminal::Pin { instance, pin } = terminal else {
        return design.slants_of(Owner::Net(net)).iter().all(|it| it.terminal != Some(terminal));
    };
    let cell = &design.instances[instance];
    let master = &design.masters[cell.master];
    let has_partners = || {
        master.pins[usize::from(pin)].joins.is_some()
            || master.pins.values().any(|other| other.joins == Some(pin))
    };
    !design.is_further_port(terminal)
        && (area.contains(cell.transform.rect(master.outline)) || !has_partners())
}
