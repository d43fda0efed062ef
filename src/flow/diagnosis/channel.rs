//! The channels between large fixed shapes.

use super::place;
use crate::design::{Design, LayerId, Owner, Shape};
use crate::geom::{Axis, Dbu, Rect};
use crate::report::describe_owner;
use crate::space::Space;

/// A wall is at least this many tracks long, and a channel at most that many wide.
const WALL_TRACKS: Dbu = 4;
const CHANNEL_TRACKS: Dbu = 100;
/// Among more walls than this, the longest are compared.
const MOST_WALLS: usize = 256;

pub struct Channel {
    pub layer: LayerId,
    /// The room between the walls.
    pub gap: Rect,
    pub width: Dbu,
    owners: [Owner; 2],
}

/// The blockages and the obstructions of macros on `layer` that touch `area`, the longest first.
pub fn walls(space: &Space, layer: LayerId, area: Rect) -> Vec<Shape> {
    let (design, mut walls) = (space.design, Vec::new());
    space.fixed.visit(layer, area, |shape| {
        let is_wall = match shape.owner {
            Owner::Obstruction(cell) => design.masters[design.instances[cell].master].is_macro,
            owner => owner == Owner::Obstacle,
        };
        walls.extend(
            (is_wall && shape.rect.length() / WALL_TRACKS >= design.tech.layers[layer].pitch)
                .then_some(shape),
        );
    });
    walls.sort_unstable_by_key(|wall| (-wall.rect.length(), *wall));
    walls.truncate(MOST_WALLS);
    walls
}

/// The channels on `layer` near `area`, with no other wall inside them.
pub fn channels(space: &Space, layer: LayerId, area: Rect) -> Vec<Channel> {
    let widest = space.design.tech.layers[layer]
        .pitch
        .saturating_mul(CHANNEL_TRACKS)
        .min(space.design.die.length());
    let walls = walls(space, layer, area.grown(widest));
    let pairs =
        walls.iter().enumerate().flat_map(|(at, a)| walls[..at].iter().map(move |b| (a, b)));
    let between = |(a, b): (&Shape, &Shape)| {
        let (across, gap): (Axis, _) = (a.rect.facing(b.rect)?, a.rect.between(b.rect));
        let is_clear = || !walls.iter().any(|other| other.rect.overlaps(gap));
        ((1..=widest).contains(&gap.size(across)) && is_clear()).then(|| Channel {
            layer,
            gap,
            width: gap.size(across),
            owners: [a.owner, b.owner],
        })
    };
    pairs.filter_map(between).collect()
}

impl Channel {
    pub fn describe(&self, design: &Design) -> String {
        let [a, b] = self.owners.map(|owner| describe_owner(design, owner));
        format!(
            "the channel on {} between {a} and {b} at {} is {} um wide",
            design.tech.layers.name(self.layer),
            place(design, self.gap),
            design.tech.microns(self.width)
        )
    }
}
