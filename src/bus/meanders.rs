//! Lengthening one bit by detours, each of which the exact checker has passed.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::Tolerance;
use super::bit::Bit;
use super::trace::Trace;
use crate::design::{Design, NetId, PlacedVia, Wire, Wiring};
use crate::detail::Retouch;
use crate::geom::{Dbu, Point, Rect, Span};
use crate::space::{Grid, Piece, WireType};

/// A detour leads at most this many tracks aside.
const FARTHEST: usize = 96;
/// How many ways the exact checker is asked about in one place.
const TRIES: usize = 3;

/// How many levels above its wire the legs and the back of a detour lie.
pub type Form = [isize; 2];
/// In the order of trying. The first needs no via, and the last two have a back across the tracks.
pub const ALL_FORMS: &[Form] = &[[0, 0], [1, 0], [-1, 0], [1, 1], [-1, -1]];
pub const PLAIN_FORMS: &[Form] = ALL_FORMS.split_at(3).0;

pub struct Matcher<'a> {
    pub design: &'a Design,
    pub grid: Grid,
    pub pitch: Dbu,
    pub tolerance: Tolerance,
    pub retouch: &'a Retouch<'a>,
}

/// The least and the most length of the wire to a sink.
pub type Goal = [i64; 2];

/// A stretch of wire that leads to a sink that is too near.
struct Host {
    wire: usize,
    span: Span,
    /// What the sinks beyond it lack, and what they can take before one is the longest of its kind.
    want: i64,
    room: i64,
}

/// Where a detour leaves its wire and comes back, and the levels of its two legs and of its back.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Site {
    level: usize,
    ends: [Point; 2],
    legs: usize,
    back: usize,
}

impl Matcher<'_> {
    /// Adds detours until each sink's length is within its goal. Returns whether that was reached.
    pub fn lengthen(&self, bit: &Bit, wiring: &mut Wiring, goals: &[Goal], forms: &[Form]) -> bool {
        let kind = WireType::new(&self.design.tech, &self.grid, self.design.nets[bit.net].rule);
        let mut tried = FxHashSet::default();
        loop {
            let trace = Trace::new(self.design, bit, wiring);
            if lack(&trace, goals) == 0 {
                return true;
            }
            let hosts = hosts(&trace, wiring, goals);
            let sites = forms.iter().flat_map(|&form| hosts.iter().map(move |host| (host, form)));
            let sites = sites.flat_map(|(host, form)| {
                self.sites(wiring, host, form).into_iter().map(move |site| (host, site))
            });
            let mut fresh = sites
                .filter(|(_, site)| tried.insert(*site))
                .take_while(|_| self.retouch.clock.stop().is_none());
            let longer = fresh.find_map(|(host, site)| {
                let mut detours =
                    self.detours(bit.net, &wiring.wires[host.wire], host, site, &kind);
                detours.truncate(TRIES);
                detours
                    .iter()
                    .find_map(|detour| self.attempt(bit.net, wiring, host.wire, site, detour))
            });
            drop(fresh);
            let Some(longer) = longer else { return false };
            *wiring = longer;
        }
    }

    /// The places along a host for detours of one form.
    fn sites(&self, wiring: &Wiring, host: &Host, [by, back]: Form) -> Vec<Site> {
        let (wire, levels) = (&wiring.wires[host.wire], &self.grid.levels);
        let level = self.grid.level_of(wire.layer).filter(|&it| levels[it].axis == wire.axis());
        let legs =
            level.and_then(|level| level.checked_add_signed(by)).filter(|&it| it < levels.len());
        let Some((level, legs)) = level.zip(legs) else { return Vec::new() };
        let back = if back == 0 { level } else { legs };
        let stops: &[Dbu] = if by == 0 { &levels[level].stops } else { &levels[legs].tracks };
        let gap = levels[level].pitch.max(levels[legs].pitch).max(2 * wire.width);
        let inner = host.span.grown(-gap);
        let stops = &stops[..stops.partition_point(|&stop| stop <= inner.hi)];
        let stops = &stops[stops.partition_point(|&stop| stop < inner.lo)..];
        // Via pads on one track need more room between them than wires do.
        let width = if by == 0 { gap } else { 2 * gap };
        let point = |along| Point::on(wire.axis(), along, wire.from[wire.axis().other()]);
        let site = |&from: &Dbu| {
            let to = *stops.get(stops.partition_point(|&stop| stop < from + width))?;
            Some(Site { level, ends: [from, to].map(point), legs, back })
        };
        stops.iter().filter_map(site).collect()
    }

    /// The detours at a site that look free, the best first: the shortest that adds what is wanted,
    /// or else the longest.
    fn detours(
        &self,
        net: NetId,
        wire: &Wire,
        host: &Host,
        site: Site,
        kind: &WireType,
    ) -> Vec<Wiring> {
        let (tech, levels, across) = (&self.design.tech, &self.grid.levels, wire.axis().other());
        let (tracks, own): (&[Dbu], _) = (&levels[site.level].tracks, wire.from[across]);
        let via = kind.levels[site.level.min(site.legs)].via.filter(|_| site.legs != site.level);
        if via.is_none() && site.legs != site.level {
            return Vec::new();
        }
        let below = tracks[..tracks.partition_point(|&track| track < own)].iter().rev();
        let above = tracks[tracks.partition_point(|&track| track <= own)..].iter();
        let mut found = Vec::new();
        for side in [Vec::from_iter(below.take(FARTHEST)), Vec::from_iter(above.take(FARTHEST))] {
            let mut enough = 0;
            for &track in side {
                let gain = 2 * i64::from(track.abs_diff(own));
                let ([a, d], rule) = (site.ends, self.design.nets[net].rule);
                let [b, c] = site.ends.map(|end| Point::on(wire.axis(), end[wire.axis()], track));
                let legs = [(a, b), (d, c)]
                    .map(|(from, to)| Wire::new(tech, levels[site.legs].layer, from, to, rule));
                if gain > host.room
                    || enough == TRIES
                    || !legs.iter().all(|leg| self.looks_free(net, leg, wire))
                {
                    break;
                }
                let back = Wire::new(tech, levels[site.back].layer, b, c, rule);
                if self.looks_free(net, &back, wire) {
                    let corners = if site.back == site.legs { &[a, d][..] } else { &[a, b, c, d] };
                    let vias =
                        corners.iter().filter_map(|&at| Some(PlacedVia::new(tech, via?, at, rule)));
                    let detour = Wiring {
                        wires: vec![legs[0], back, legs[1]],
                        vias: vias.collect(),
                        patches: Vec::new(),
                    };
                    found.push(((gain < host.want, gain.abs_diff(host.want)), detour));
                    enough += usize::from(gain >= host.want);
                }
            }
        }
        found.sort_by_key(|(rank, _)| *rank);
        found.into_iter().map(|(_, detour)| detour).collect()
    }

    /// Whether no metal but the `host` is close. That spares the checker, and keeps a detour off
    /// its own net, where it would make a shortcut.
    fn looks_free(&self, net: NetId, wire: &Wire, host: &Wire) -> bool {
        let area = wire.rect().grown(3 * self.design.tech.layers[wire.layer].width / 4);
        let mut is_free = self.design.die.contains(wire.rect());
        self.retouch.shapes.visit(wire.layer, area, |owner, piece| {
            is_free &= owner == net && wire.layer == host.layer && piece.rect == host.rect();
        });
        if is_free {
            self.retouch.fixed.visit(wire.layer, area, |_| is_free = false);
        }
        is_free
    }

    /// The wiring with the detour, if that adds no violation. It is then among the shapes.
    fn attempt(
        &self,
        net: NetId,
        old: &Wiring,
        host: usize,
        site: Site,
        detour: &Wiring,
    ) -> Option<Wiring> {
        let (design, wire, mut new) = (self.design, old.wires[host], old.clone());
        let [near, far] =
            if wire.from < wire.to { site.ends } else { [site.ends[1], site.ends[0]] };
        new.wires[host] = Wire { to: near, extension: [wire.extension[0], wire.width / 2], ..wire };
        new.wires.push(Wire { from: far, extension: [wire.width / 2, wire.extension[1]], ..wire });
        new.append(detour, Point::default());
        let [before, after, added] =
            [old, &new, detour].map(|it| Piece::all(it.rects(&design.tech)));
        let is_sound = || self.retouch.is_sound(net, old, &new);
        self.retouch.attempt(net, [&before, &after], &added, is_sound).then_some(new)
    }
}

/// The most that a bit lacks of the least length for one of its sinks.
pub fn lack(trace: &Trace, goals: &[Goal]) -> i64 {
    let lacks = goals
        .iter()
        .enumerate()
        .filter_map(|(sink, goal)| Some(goal[0] - trace.sink(sink)?.length));
    lacks.fold(0, i64::max)
}

/// Those that serve most sinks come first, and then the longest.
fn hosts(trace: &Trace, wiring: &Wiring, goals: &[Goal]) -> Vec<Host> {
    let mut needs = vec![(0, 0, i64::MAX); trace.knots.len()];
    for (sink, &[least, most]) in goals.iter().enumerate() {
        let Some(length) = trace.sink(sink).map(|end| end.length) else { continue };
        for knot in trace.way_back(sink) {
            let (sinks, want, room) = needs[knot];
            needs[knot] = (sinks + 1, i64::max(want, least - length), room.min(most - length));
        }
    }
    let hosts = trace.knots.iter().zip(needs).filter_map(|(knot, (sinks, want, room))| {
        let wire = knot.wire.filter(|_| want > 0)?;
        let span =
            Rect::spanning(knot.at, trace.knots[knot.parent?].at).span(wiring.wires[wire].axis());
        Some(((sinks, span.length()), Host { wire, span, want, room }))
    });
    let mut hosts: Vec<(_, Host)> = hosts.collect();
    hosts.sort_by_key(|(rank, _)| Reverse(*rank));
    hosts.into_iter().map(|(_, host)| host).collect()
}
