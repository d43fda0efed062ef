//! Giving each pin its slot. Pins choose in turn, and several times, since their nets compete for
//! tracks and may lead from one pin to another.

use std::cmp::Reverse;

use super::block::{Block, Inside};
use super::contraction::{Branch, Choice, best_site};
use super::sheet::Target;
use super::slots::{Site, Slot};
use super::tuning::{BATCH, FULL_SITE_VIAS, MOST_COPIES, PASSES};
use super::venue::Venue;
use crate::base::par_map;
use crate::design::{InstanceId, NetId, Terminal};
use crate::geom::{Dbu, Rect, Side, Transform};
use crate::global::{Plan, Route, Tile};

const CHIP: usize = 0;
const INSIDE: usize = 1;

pub struct Chooser<'a> {
    block: &'a Block,
    inside: Option<&'a Inside>,
    venues: Vec<Venue<'a>>,
    views: Vec<View>,
    sites: &'a [Site],
    /// By site and slot.
    is_taken: Vec<Vec<bool>>,
    /// By pin.
    seats: Vec<Option<Seat>>,
}

/// The block as a copy has it, or as its inside does.
struct View {
    copy: Option<InstanceId>,
    venue: usize,
    transform: Transform,
    weight: u64,
    /// By site.
    doors: Vec<Tile>,
}

/// A pin's net in a view: the view's number, and the net's other pins.
type Errand = (usize, Vec<Target>);

struct Seat {
    site: usize,
    slot: usize,
    /// Each with its venue.
    routes: Vec<(usize, Route)>,
}

impl<'a> Chooser<'a> {
    /// The sites must have a slot for each pin.
    pub fn new(
        block: &'a Block,
        sites: &'a [Site],
        chip: &'a Plan<'a>,
        inside: Option<(&'a Inside, &'a Plan<'a>)>,
    ) -> Self {
        let venues =
            Vec::from_iter([chip].into_iter().chain(inside.map(|it| it.1)).map(Venue::new));
        let view = |copy: Option<InstanceId>, transform: Transform, weight| {
            let venue = if copy.is_some() { CHIP } else { INSIDE };
            let door = |site: &Site| {
                let slot = site[site.len() / 2];
                venues[venue].tile(
                    transform.point(slot.ahead(if copy.is_some() { 1 } else { -1 })),
                    slot.level,
                )
            };
            View { copy, venue, transform, weight, doors: sites.iter().map(door).collect() }
        };
        let copies = block.copies.iter().step_by(block.copies.len().div_ceil(MOST_COPIES));
        let mut views = Vec::from_iter(
            copies.map(|&it| view(Some(it), chip.space.design.instances[it].transform, 1)),
        );
        views.extend(inside.map(|(it, _)| view(None, it.transform(), views.len() as u64)));
        let is_taken = sites.iter().map(|site| vec![false; site.len()]).collect();
        let seats = block.pins.iter().map(|_| None).collect();
        Chooser { block, inside: inside.map(|it| it.0), venues, views, sites, is_taken, seats }
    }

    /// The slot of each pin. Those with the most nets choose first.
    pub fn choose(mut self) -> Vec<Slot> {
        let mut pins = Vec::from_iter(0..self.seats.len());
        pins.sort_by_cached_key(|&pin| Reverse(self.errands(pin).len()));
        for batch in (0..PASSES).flat_map(|_| pins.chunks(BATCH)) {
            let errands = Vec::from_iter(batch.iter().map(|&pin| self.errands(pin)));
            batch.iter().for_each(|&pin| self.leave(pin));
            let choices = par_map(&errands, |errands| self.search(errands));
            for ((&pin, errands), choice) in batch.iter().zip(&errands).zip(choices) {
                // Another pin of the batch may have taken the last slot.
                let has_room = self.is_taken[choice.site].contains(&false);
                self.sit(pin, errands, if has_room { choice } else { self.search(errands) });
            }
        }
        (0..self.seats.len()).filter_map(|pin| self.slot(pin)).collect()
    }

    fn slot(&self, pin: usize) -> Option<Slot> {
        self.seats[pin].as_ref().map(|seat| self.sites[seat.site][seat.slot])
    }

    fn errands(&self, pin: usize) -> Vec<Errand> {
        let errand = |view: &View| {
            let (venue, outline) =
                (&self.venues[view.venue], view.transform.rect(self.block.outline));
            let net = &venue.plan.space.design.nets[self.net(view, pin)?];
            let own =
                view.copy.map(|instance| Terminal::Pin { instance, pin: self.block.pins[pin] });
            let others = net.terminals.iter().filter(|&&it| Some(it) != own && !net.is_power());
            let mut targets = Vec::from_iter(others.filter_map(|&it| self.target(view.venue, it)));
            targets.sort_by_key(|target| distance_to_rim(outline, target.at));
            (!targets.is_empty()).then_some(targets)
        };
        self.views
            .iter()
            .enumerate()
            .filter_map(|(index, view)| Some((index, errand(view)?)))
            .collect()
    }

    fn net(&self, view: &View, pin: usize) -> Option<NetId> {
        let chip = self.venues[CHIP].plan.space.design;
        match view.copy {
            Some(copy) => chip.instances[copy].nets[usize::from(self.block.pins[pin])],
            None => self.inside?.net(pin),
        }
    }

    /// A pin of the block that has not chosen yet can be met anywhere on its copy.
    fn target(&self, venue: usize, terminal: Terminal) -> Option<Target> {
        let (own, design) = (&self.venues[venue], self.venues[venue].plan.space.design);
        let at_tile = |at: Rect, tile: Tile| Target {
            at,
            tiles: Rect::at(tile.point()),
            level: Some(tile.layer),
        };
        if let Some(shape) = design.terminal_shapes(terminal).next() {
            return Some(at_tile(shape.rect, own.tile_of(shape)));
        }
        let Terminal::Pin { instance, pin } = terminal else { return None };
        let cell = Some(&design.instances[instance])
            .filter(|it| venue == CHIP && it.master == self.block.master)?;
        Some(match self.slot(self.block.pins.binary_search(&pin).ok()?) {
            Some(slot) => {
                let at = cell.transform.point(slot.ahead(1));
                at_tile(Rect::at(at), own.tile(at, slot.level))
            }
            None => {
                let (at, tiling) = (cell.transform.rect(self.block.outline), &own.plan.tiling);
                Target { at, tiles: tiling.cover(at).grown(1).between(tiling.all()), level: None }
            }
        })
    }

    fn search(&self, errands: &[Errand]) -> Choice {
        let via = u64::from(self.venues[CHIP].plan.graph.layers[0].via) * self.views.len() as u64;
        let price = |slots: &Vec<bool>| {
            let (taken, all) = (slots.iter().filter(|&&it| it).count() as u64, slots.len() as u64);
            (taken < all).then(|| FULL_SITE_VIAS * via * taken / all)
        };
        let branches = errands.iter().map(|(view, targets)| {
            let View { venue, weight, ref doors, .. } = self.views[*view];
            Branch { venue: &self.venues[venue], doors, weight, targets }
        });
        best_site(&Vec::from_iter(self.is_taken.iter().map(price)), &Vec::from_iter(branches))
            .expect("a site has room, and even a closed step has a price")
    }

    /// Takes the free slot of the site that is nearest to the pin's nets.
    fn sit(&mut self, pin: usize, errands: &[Errand], Choice { site, routes }: Choice) {
        let distance = |slot: Slot, (view, targets): &Errand| {
            let View { transform, weight, .. } = self.views[*view];
            let at = Rect::at(transform.point(slot.at));
            weight * targets.iter().map(|it| it.at.distance(at) as u64).min().unwrap_or(0)
        };
        let free = (0..self.sites[site].len()).filter(|&slot| !self.is_taken[site][slot]);
        let slot = free.min_by_key(|&slot| {
            errands.iter().map(|it| distance(self.sites[site][slot], it)).sum::<u64>()
        });
        let slot = slot.expect("the site has room");
        let routes =
            Vec::from_iter(errands.iter().map(|(view, _)| self.views[*view].venue).zip(routes));
        routes.iter().for_each(|(venue, route)| self.venues[*venue].lay(route));
        self.is_taken[site][slot] = true;
        self.seats[pin] = Some(Seat { site, slot, routes });
    }

    fn leave(&mut self, pin: usize) {
        let Some(Seat { site, slot, routes }) = self.seats[pin].take() else { return };
        routes.iter().for_each(|(venue, route)| self.venues[*venue].lift(route));
        self.is_taken[site][slot] = false;
    }
}

/// From within or from without.
fn distance_to_rim(outline: Rect, at: Rect) -> Dbu {
    let sides = Side::ALL.map(|side| side.of(outline).line().distance(at));
    sides.into_iter().min().unwrap_or(0)
}
