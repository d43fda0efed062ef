//! The pins of one net, group by group, and the bridges between groups that need no more.

use super::bridges::across_seams;
use super::choice::Breadth;
use super::groups::{Member, groups};
use super::terminals::Finder;
use super::{Pin, terminal_shapes};
use crate::base::DisjointSets;
use crate::design::{Entry, LayerRect, Terminal, Wiring};
use crate::geom::Point;
use crate::search::Taper;

#[derive(Default)]
pub struct NetAccess {
    pub pins: Vec<Pin>,
    pub tapers: Vec<Taper>,
    /// Wiring from pin to pin where no vertex lies between them. Few nets have any.
    pub bridges: Option<Box<Wiring>>,
    pub unreachable: Vec<Terminal>,
}

struct Joiner<'a> {
    finder: Finder<'a>,
    groups: Vec<&'a [(usize, Member)]>,
    /// By group.
    pins: Vec<Vec<Pin>>,
    /// The groups that `bridges` join.
    joined: DisjointSets,
    bridges: Wiring,
}

/// The access of the finder's net, without tapers.
pub fn solve(finder: Finder) -> NetAccess {
    let members = groups(finder.kit.space.design, finder.net);
    let groups: Vec<_> = members.chunk_by(|a, b| a.0 == b.0).collect();
    let (pins, joined) = (vec![Vec::new(); groups.len()], DisjointSets::new(groups.len()));
    let mut joiner = Joiner { finder, groups, pins, joined, bridges: Wiring::default() };
    joiner.bridge_seams();
    if joiner.bridges.is_empty() || !joiner.is_whole() {
        joiner.pins = (0..joiner.groups.len()).map(|group| joiner.listed(group)).collect();
        (0..joiner.groups.len()).for_each(|group| joiner.search_if_unserved(group));
    }
    joiner.finish()
}

impl<'a> Joiner<'a> {
    fn terminals(&self, group: usize) -> impl Iterator<Item = Terminal> + use<'a> {
        self.groups[group].iter().filter_map(|&(_, member)| match member {
            Member::Terminal(terminal) => Some(terminal),
            Member::Wiring(_) => None,
        })
    }

    /// The shapes of the members for which `is_wanted` holds, each with its group.
    fn metal(&self, is_wanted: impl Fn(Member) -> bool) -> Vec<(usize, LayerRect)> {
        let (design, mut metal) = (self.finder.kit.space.design, Vec::new());
        for (group, members) in self.groups.iter().enumerate() {
            members.iter().filter(|it| is_wanted(it.1)).for_each(|&(_, member)| match member {
                Member::Terminal(it) if design.entry(it) != Entry::Any => {}
                Member::Terminal(it) => metal.extend(
                    terminal_shapes(design, it).into_iter().map(|(_, shape)| (group, shape)),
                ),
                Member::Wiring(shape) => metal.push((group, shape)),
            });
        }
        metal
    }

    fn is_whole(&mut self) -> bool {
        (0..self.groups.len()).all(|group| self.joined.find(group) == 0)
    }

    fn is_served(&mut self, group: usize) -> bool {
        let own = self.joined.find(group);
        !self.pins[group].is_empty()
            || (0..self.groups.len())
                .any(|it| !self.pins[it].is_empty() && self.joined.find(it) == own)
    }

    fn bridge_seams(&mut self) {
        let design = self.finder.kit.space.design;
        let metal =
            self.metal(|it| matches!(it, Member::Terminal(it) if design.is_on_macro_or_die(it)));
        self.bridges = across_seams(self.finder.prover(&[]), &metal, &mut self.joined);
    }

    /// The pins that the list of shapes gives the members of one group.
    fn listed(&self, group: usize) -> Vec<Pin> {
        let (finder, mut pins) = (self.finder, Vec::new());
        let space = finder.kit.space;
        let untapered =
            Finder { wire_type: space.wire_type(space.design.nets[finder.net].rule), ..finder };
        for &(_, member) in self.groups[group].iter().take_while(|_| !finder.kit.halt.is_due()) {
            match member {
                Member::Terminal(it) => {
                    pins.extend(
                        finder.listed(it).into_iter().map(|pin| Pin { terminal: Some(it), ..pin }),
                    );
                }
                Member::Wiring(shape) => pins.extend(Pin::of(untapered.candidates(
                    vec![(0, shape)],
                    Entry::Any,
                    Breadth::Regular,
                ))),
            }
        }
        pins
    }

    /// Finds a pin for a group that has none, or else a bridge to another group.
    fn search_if_unserved(&mut self, group: usize) {
        let finder = self.finder;
        for terminal in self.terminals(group) {
            if self.is_served(group) || self.is_whole() || finder.kit.halt.is_due() {
                return;
            }
            let (own, mut others) = (self.joined.find(group), self.metal(|_| true));
            others.retain(|it| self.joined.find(it.0) != own);
            let ways = finder.first_ways(terminal, &others);
            // A bridge cannot give way to other nets, so it comes last.
            match (
                Pin::of(ways.to_grid).or_else(|| finder.walled_in(terminal, &others)),
                ways.bridge,
            ) {
                (Some(pin), _) => self.pins[group].push(Pin { terminal: Some(terminal), ..pin }),
                (None, Some((other, bridge))) => {
                    self.bridges.append(&bridge, Point::default());
                    self.joined.union(group, other);
                }
                (None, None) => {}
            }
        }
    }

    fn finish(mut self) -> NetAccess {
        let (mut access, is_whole) = (NetAccess::default(), self.is_whole());
        access.pins.reserve_exact(self.pins.iter().map(Vec::len).sum());
        let mut order: Vec<_> =
            (0..self.groups.len()).map(|it| (self.joined.find(it), it)).collect();
        order.sort_unstable();
        for same in order.chunk_by(|a, b| a.0 == b.0) {
            let group = access.pins.len() as u32;
            for &(_, member) in same {
                access.pins.extend(self.pins[member].drain(..).map(|pin| Pin { group, ..pin }));
            }
            if access.pins.len() as u32 == group && !is_whole {
                access.unreachable.extend(self.terminals(same[0].0).next());
            }
        }
        access.bridges = (!self.bridges.is_empty()).then(|| Box::new(self.bridges));
        access
    }
}
