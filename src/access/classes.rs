//! Grouping the cells that have the same access, and solving each group once.

use std::sync::Arc;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::choice::Breadth;
use super::legality::{Site, stub_reach};
use super::proposals::Solver;
use super::reserve::choose_preferred;
use super::{Pattern, terminal_shapes};
use crate::base::{Halt, par_map};
use crate::design::{InstanceId, LayerId, MasterId, NetId, Terminal};
use crate::geom::{Axis, Dbu, Orient, Span};
use crate::space::{Piece, Space, pieces_of};

pub struct Classes {
    /// By instance; out of range for one that has no class.
    class_of: Vec<u32>,
    /// By class and pin; none for a pin that no net to be routed uses.
    patterns: Vec<Vec<Option<Arc<Pattern>>>>,
}

/// Everything on which the candidates of a cell's pins depend.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    master: MasterId,
    orient: Orient,
    /// The tracks over and beside the cell, relative to it.
    tracks: Vec<Dbu>,
}

struct Class {
    example: InstanceId,
    used_pins: Vec<bool>,
}

impl Classes {
    pub fn new(solver: &Solver, nets: &[NetId], halt: &Halt) -> Classes {
        let design = solver.space.design;
        let terminals = nets.iter().flat_map(|&net| &design.nets[net].terminals);
        let mut used: Vec<_> = terminals
            .filter_map(|terminal| match *terminal {
                Terminal::Pin { instance, pin } => Some((instance, pin)),
                Terminal::Port(_) => None,
            })
            .collect();
        used.par_sort_unstable();
        let cells: Vec<_> = used.chunk_by(|a, b| a.0 == b.0).collect();
        let mut classes = IndexMap::<Key, Class, FxBuildHasher>::default();
        let mut class_of = vec![u32::MAX; design.instances.len()];
        // Keys are large, so only a batch of them exists at a time.
        for batch in cells.chunks(1 << 14) {
            let keys = par_map(batch, |pins| key(solver.space, pins));
            for (pins, key) in batch.iter().zip(keys) {
                let (example, count) = (pins[0].0, design.masters[key.master].pins.len());
                let entry = classes.entry(key);
                class_of[example.index()] = entry.index() as u32;
                let class =
                    entry.or_insert_with(|| Class { example, used_pins: vec![false; count] });
                pins.iter().for_each(|&(_, pin)| class.used_pins[pin as usize] = true);
            }
        }

        Classes {
            class_of,
            patterns: par_map(classes.values(), |class| solve(solver, class, halt)),
        }
    }

    pub fn pattern(&self, instance: InstanceId, pin: u16) -> Option<&Arc<Pattern>> {
        self.patterns.get(self.class_of[instance.index()] as usize)?[pin as usize].as_ref()
    }
}

fn key(space: &Space, pins: &[(InstanceId, u16)]) -> Key {
    let design = space.design;
    let instance = &design.instances[pins[0].0];
    let master = &design.masters[instance.master];
    let shapes = pins.iter().flat_map(|&(_, pin)| master.pins[pin as usize].parts.iter().flatten());
    let (mut bounds, mut top) = (master.outline, LayerId(0));
    for shape in shapes {
        (bounds, top) = (bounds.hull(shape.rect), top.max(shape.layer));
    }
    let (bounds, origin) = (instance.transform.rect(bounds), instance.transform.shift);
    let mut tracks = Vec::with_capacity(64);
    let mut add = |at: &[Dbu], axis: Axis, margin: Dbu| {
        let Span { lo, hi } = bounds.span(axis).grown(margin);
        // One more on each side, since a stub runs on to the next stop however far that is.
        let first = at.partition_point(|&c| c < lo).saturating_sub(1);
        let inside = at[first..].iter().take_while(|&&c| c <= hi).count();
        tracks.extend(at[first..].iter().take(inside + 1).map(|c| c - origin[axis]));
        tracks.push(Dbu::MIN);
    };
    let below = space.grid.levels.iter().take_while(|level| level.layer <= top).count();
    for level in space.grid.levels.iter().take(below + 1) {
        let margin = stub_reach(space, level.layer);
        add(&level.tracks, level.axis.other(), 0);
        add(&level.stops, level.axis, margin);
    }
    Key { master: instance.master, orient: instance.transform.orient, tracks }
}

fn solve(solver: &Solver, class: &Class, halt: &Halt) -> Vec<Option<Arc<Pattern>>> {
    let (space, instance) = (solver.space, class.example);
    let cell = &space.design.instances[instance];
    let shapes =
        |pin: usize| terminal_shapes(space.design, Terminal::Pin { instance, pin: pin as u16 });
    let obstructions = space.design.masters[cell.master].obstructions.iter();
    let obstructions = obstructions.map(|&(shape, margin)| {
        Piece::new(shape.layer, cell.transform.rect(shape.rect)).with_margin(margin)
    });
    let pins = (0..class.used_pins.len())
        .map(|pin| shapes(pin).iter().map(|(_, s)| Piece::new(s.layer, s.rect)).collect());
    let mut owners: Vec<Vec<Piece>> = pins.chain([obstructions.collect()]).collect();
    owners.iter_mut().for_each(pieces_of);
    let pattern = |pin: usize| {
        let others = owners.iter().enumerate().filter(|(owner, _)| *owner != pin);
        let site = Site::new(space, shapes(pin), others.flat_map(|(_, pieces)| pieces).copied());
        let site = site.entered_by(space.design.masters[cell.master].pins[pin].entry);
        Pattern::new(solver.candidates(&site, cell.transform.shift, Breadth::Regular))
    };
    let pins = class.used_pins.iter().enumerate();
    let mut patterns = par_map(pins, |(pin, &used)| (used && !halt.is_due()).then(|| pattern(pin)));
    choose_preferred(space, &mut patterns.iter_mut().flatten().collect::<Vec<_>>());
    patterns.into_iter().map(|pattern| pattern.map(Arc::new)).collect()
}
