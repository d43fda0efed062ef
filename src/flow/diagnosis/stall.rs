//! Why violations will not go.

use std::cmp::Reverse;

use super::channel::channels;
use super::pins::off_track;
use super::{TOLD, place};
use crate::base::{DisjointSets, distinct};
use crate::design::{Design, LayerId, LayerRect, NetId, Owner};
use crate::drc::{Kind, Violation};
use crate::geom::{Rect, touching_pairs};
use crate::report::describe_owner;
use crate::space::Space;

/// Violations within this many tracks of each other are told as one place.
const PLACE_TRACKS: i32 = 10;

/// Violations that lie together.
struct Knot<'a> {
    space: &'a Space<'a>,
    violations: Vec<&'a Violation>,
    area: Rect,
    /// The area and its surroundings.
    near: Rect,
    layers: Vec<LayerId>,
    signals: Vec<NetId>,
    /// The first other owner.
    fixed: Option<Owner>,
}

/// A sentence for each of the places with the most violations.
pub fn stall(space: &Space, violations: &[Violation]) -> Vec<String> {
    let violations: Vec<_> =
        violations.iter().filter(|violation| violation.kind != Kind::Open).collect();
    let reach = space.design.tech.score_pitch() * PLACE_TRACKS / 2;
    let mut sets = DisjointSets::new(violations.len());
    touching_pairs(
        &violations.iter().map(|found| found.rect.grown(reach)).collect::<Vec<_>>(),
        |a, b| _ = sets.union(a, b),
    );
    let members = distinct(
        violations.iter().enumerate().map(|(index, &found)| (sets.find(index), found)).collect(),
    );
    let mut places: Vec<Vec<_>> = members
        .chunk_by(|a, b| a.0 == b.0)
        .map(|place| place.iter().map(|member| member.1).collect())
        .collect();
    places.sort_by_key(|place| Reverse(place.len()));
    places.into_iter().take(TOLD).map(|place| Knot::new(space, place, reach).describe()).collect()
}

impl<'a> Knot<'a> {
    fn new(space: &'a Space<'a>, violations: Vec<&'a Violation>, reach: i32) -> Self {
        let area = Rect::around(violations.iter().map(|found| found.rect)).unwrap_or_default();
        let layers = distinct(violations.iter().map(|found| found.layer).collect());
        let owners = distinct(violations.iter().flat_map(|found| found.owners).flatten().collect());
        let signal = |owner: &Owner| match *owner {
            Owner::Net(net) if !space.design.nets[net].is_power() => Some(net),
            _ => None,
        };
        let signals = owners.iter().filter_map(signal).collect();
        let fixed = owners.iter().copied().find(|owner| signal(owner).is_none());
        Knot { space, violations, area, near: area.grown(reach), layers, signals, fixed }
    }

    fn describe(&self) -> String {
        let design = self.space.design;
        let layers: Vec<_> =
            self.layers.iter().map(|&layer| design.tech.layers.name(layer)).collect();
        let (count, layers, place) =
            (self.violations.len(), layers.join(", "), place(design, self.area));
        format!("stuck with {count} of the violations on {layers} at {place}: {}", self.cause())
    }

    fn cause(&self) -> String {
        let design = self.space.design;
        let small = self.violations.iter().find(|found| found.kind == Kind::MinArea);
        match (self.pin_off_track(), small, self.signals.len(), self.fixed) {
            (Some(cause), ..) => cause,
            (_, Some(small), ..) => area_rule(design, small.layer),
            (.., nets @ 2.., _) => format!("{nets} nets compete for {}", self.scarcity()),
            (.., Some(fixed)) => {
                format!(
                    "no legal way passes {}; move it or the pin beside it",
                    describe_owner(design, fixed)
                )
            }
            _ => format!(
                "no wiring that was tried obeys the {} rule; check the pin's shape and the LEF's vias",
                self.violations[0].kind
            ),
        }
    }

    fn pin_off_track(&self) -> Option<String> {
        let design = self.space.design;
        let terminals = self.signals.iter().flat_map(|&net| &design.nets[net].terminals);
        let is_near = |shape: LayerRect| shape.rect.touches(self.near);
        let mut near = terminals.filter(|&&it| design.terminal_shapes(it).any(is_near));
        near.find_map(|&terminal| off_track(design, terminal))
    }

    fn scarcity(&self) -> String {
        let design = self.space.design;
        let has_cells = design.instances.iter().any(|(_, instance)| {
            let master = &design.masters[instance.master];
            !master.is_macro && instance.transform.rect(master.outline).touches(self.near)
        });
        if has_cells {
            return "too few tracks or access points; spread the cells there, or allow more layers"
                .into();
        }
        let channels = self.layers.iter().flat_map(|&layer| channels(self.space, layer, self.area));
        match channels.filter(|it| it.gap.touches(self.near)).min_by_key(|it| it.width) {
            Some(channel) => format!(
                "too few tracks: {}; widen it, or allow more layers",
                channel.describe(design)
            ),
            None => "too few tracks or access points; move their pins apart, or allow more layers"
                .into(),
        }
    }
}

fn area_rule(design: &Design, id: LayerId) -> String {
    let (layer, name) = (&design.tech.layers[id], design.tech.layers.name(id));
    let area = design.tech.square_microns(layer.rules.min_area);
    let length = layer.rules.least_length(layer.width);
    let room = if length > design.die.size(layer.direction) { "the die has" } else { "there is" };
    format!(
        "the AREA of {area} square um on {name} takes {} um of wire, more than {room} room for; move the pins off the layers that need {name}, or check that rule",
        design.tech.microns(length)
    )
}
