//! Tracks for the long runs of the guides, before any net is searched.
//!
//! Runs take their tracks from left to right, which packs a full channel as no order of whole nets
//! does. They become branches of their nets, so a search only joins them to each other and to the
//! pins, and a millimetre of wire costs it nothing.

mod lay;
mod long;

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::guides::Guide;
use super::tuning::{END_TRACKS, SHORT_TRACKS};
use super::{Origin, Router};
use crate::base::par_flat_map;
use crate::design::NetId;
use crate::geom::{Dbu, Point, Rect, Span};

/// A straight stretch of a net that is yet to get a track. The order is that of their turns.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Run {
    first_stop: u32,
    last_stop: u32,
    net: NetId,
    level: u8,
    /// The first and the last track that it may take.
    tracks: [u32; 2],
    /// Where the pins and guides that it joins lie across the tracks.
    anchors: Vec<Dbu>,
}

impl Router<'_> {
    /// Gives tracks to the long ones among the new `nets`.
    pub fn assign_tracks(&self, nets: &[NetId]) {
        let channels = self.channels(nets);
        let mut runs = par_flat_map(nets, |&net| self.runs(net, &channels));
        // A wire marks only its own level of the fast grid.
        let levels = (0..self.space.grid.levels.len() as u8)
            .map(|level| runs.extract_if(.., |run| run.level == level).map(Reverse).collect());
        for (net, branch, piece) in par_flat_map(levels, |it| self.lay(it)) {
            let route = &mut *self.route_mut(net);

            let place = route.pieces.partition_point(|other| *other < piece);
            route.pieces.insert(place, piece);
            route.tree.branches.push(branch);
        }
    }

    fn runs(&self, net: NetId, channels: &FxHashSet<Point>) -> Vec<Run> {
        if self.route(net).origin != Origin::New || self.has_priority(net) {
            return Vec::new();
        }
        let guides = self.lanes(net);
        let is_in_channel = guides.iter().any(|guide| self.runs_through(guide, channels));
        self.route_mut(net).growth.is_in_channel = is_in_channel;
        if !is_in_channel && !guides.iter().any(|guide| self.is_vast(guide)) {
            return Vec::new();
        }
        let band = self.wishes[net.index()].band;
        let allowed =
            guides.iter().filter(|it| band.is_none_or(|band| band.levels().contains(&it.level)));
        allowed.filter_map(|guide| self.run(net, guide, &guides)).collect()
    }

    /// The net's guides, with those joined that continue each other.
    fn lanes(&self, net: NetId) -> Vec<Guide> {
        let mut guides = self.guides(net).0.clone();
        let axis = |guide: &Guide| self.space.grid.levels[guide.level as usize].axis;
        let line = |guide: &Guide| (guide.level, guide.rect.span(axis(guide).other()));
        guides.sort_unstable_by_key(|guide| (line(guide), guide.rect.span(axis(guide))));
        guides.dedup_by(|next, guide| {
            let joins = line(next) == line(guide) && next.rect.touches(guide.rect);
            guide.rect = if joins { guide.rect.hull(next.rect) } else { guide.rect };
            joins
        });
        guides
    }

    fn run(&self, net: NetId, guide: &Guide, all: &[Guide]) -> Option<Run> {
        let level = &self.space.grid.levels[guide.level as usize];
        let (along, across) = (guide.rect.span(level.axis), level.axis.other());
        let along = along.grown(-self.tracks(END_TRACKS).min(guide.rect.size(across) / 2));
        let stops = level.stops.within(along);
        let Span { lo, hi } = guide.rect.span(across);
        let tracks = level.tracks.below(lo)..level.tracks.below(hi);
        if along.length() < self.tracks(SHORT_TRACKS) || stops.is_empty() || tracks.is_empty() {
            return None;
        }
        let pins = self.access.pins(net).iter().map(|pin| Rect::at(pin.start().0));
        let others = all.iter().map(|other| other.rect);
        let others = others.filter(|other| other.size(across) > guide.rect.size(across));
        let near = pins.chain(others).filter(|other| other.touches(guide.rect));
        Some(Run {
            first_stop: stops.start as u32,
            last_stop: stops.end as u32 - 1,
            net,
            level: guide.level,
            tracks: [tracks.start as u32, tracks.end as u32 - 1],
            anchors: near.map(|other| other.center()[across]).collect(),
        })
    }
}
