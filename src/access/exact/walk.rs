//! Dijkstra's search on the lines of a scene, from the pin outwards.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::scene::Scene;
use crate::access::tuning::BENDS_PER_VIA;
use crate::design::{PlacedVia, PortShape, Wire, Wiring};
use crate::geom::{Axis, Dbu, Point, Rect, Side};
use crate::search::{Cost, Costs};

/// A crossing of two lines, on a floor.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    pub floor: usize,
    pub at: [usize; 2],
}

#[derive(Clone, Copy)]
pub struct Label {
    pub place: Place,
    /// The pin's shape on which the way starts.
    pub from: PortShape,
    step: Step,
    cost: Cost,
    /// The wire that the way has yet to run on the pin's layer, for the area rule.
    pub owes: Dbu,
    pub starts_with_via: bool,
    /// The label before this wire or via.
    parent: Option<usize>,
}

#[derive(Clone, Copy)]
enum Step {
    Wire { start: Point, heading: Side },
    Via(PlacedVia),
}

pub struct Walk<'a> {
    scene: &'a Scene<'a>,
    costs: &'a Costs,
    /// Whether wires may run on the pin's layer although that is to carry none.
    may_stray: bool,
    pub labels: Vec<Label>,
    queue: BinaryHeap<Reverse<(Cost, usize)>>,
    /// Each place with the heading of the wire that has reached it, and whether that is the first.
    settled: FxHashSet<(Place, Option<(Side, bool)>)>,
}

impl<'a> Walk<'a> {
    pub fn new(scene: &'a Scene<'a>, costs: &'a Costs, may_stray: bool) -> Self {
        let (labels, queue, settled) = Default::default();
        let mut walk = Walk { scene, costs, may_stray, labels, queue, settled };
        for &from in &scene.shapes {
            if let Some(floor) = scene.floors.iter().position(|it| it.layer == from.1.layer) {
                walk.seed_vias(floor, from);
                Side::ALL.into_iter().for_each(|heading| walk.seed_wires(floor, from, heading));
            }
        }
        walk
    }

    /// The number of the cheapest label that has not had its turn.
    pub fn next(&mut self) -> Option<usize> {
        loop {
            let Reverse((_, index)) = self.queue.pop()?;
            if self.settled.insert(state(&self.labels[index])) {
                return Some(index);
            }
        }
    }

    /// Offers the ways on from a label. None turns back to a floor that it has left.
    pub fn expand(&mut self, index: usize) {
        let label = self.labels[index];
        Side::ALL.into_iter().for_each(|heading| self.run_on(index, heading));
        let layer = self.scene.floors[label.place.floor].layer;
        for rises in [true, false] {
            if layer == label.from.1.layer || rises == (layer > label.from.1.layer) {
                self.climb(Label { parent: Some(index), ..label }, rises);
            }
        }
    }

    /// The wires and vias from the pin to a label.
    pub fn wiring(&self, index: usize) -> Wiring {
        let mut wiring = Wiring::default();
        for index in std::iter::successors(Some(index), |&index| self.labels[index].parent) {
            match self.labels[index].step {
                Step::Wire { start, .. } => {
                    wiring.wires.push(self.wire(start, self.labels[index].place))
                }
                Step::Via(via) => wiring.vias.push(via),
            }
        }
        wiring
    }

    /// A label on the pin that is yet to take a step.
    fn start(&self, place: Place, from: PortShape, heading: Side) -> Label {
        let step = Step::Wire { start: self.scene.point(place.at), heading };
        let owes = self.scene.least_run(&self.scene.floors[place.floor]);
        Label { place, from, step, cost: 0, owes, starts_with_via: false, parent: None }
    }

    fn seed_vias(&mut self, floor: usize, from: PortShape) {
        let [columns, rows] = Axis::BOTH.map(|axis| self.lines_within(from.1.rect, axis));
        for at in columns.flat_map(|x| rows.clone().map(move |y| [x, y])) {
            let start = Label {
                starts_with_via: true,
                ..self.start(Place { floor, at }, from, Side::ALL[0])
            };
            [true, false].into_iter().for_each(|rises| self.climb(start, rises));
        }
    }

    /// On each line that meets the pin, offers the wire from the best start that is legal: one
    /// that the pin holds whole, or else as much of as can be.
    fn seed_wires(&mut self, floor: usize, from: PortShape, heading: Side) {
        let (scene, pin, axis) = (self.scene, from.1.rect, heading.axis);
        let half = scene.wire(&scene.floors[floor], pin.lo, pin.lo).width / 2;
        let near = pin.grown(half - 1);
        let front = heading.of(pin).at;
        for across in self.lines_within(near, axis.other()) {
            let place = |along| Place {
                floor,
                at: if axis == Axis::X { [along, across] } else { [across, along] },
            };
            let mut starts: Vec<_> = self.lines_within(near, axis).map(place).collect();
            let end = |start: &Place| Rect::at(scene.point(start.at)).grown(half);
            starts.sort_by_key(|start| {
                let at = scene.point(start.at);
                (
                    Rect::at(at).distance(pin),
                    Reverse(end(start).between(pin).area()),
                    (at[axis] - front).abs(),
                )
            });
            _ = starts.into_iter().any(|place| {
                let cost = self.grazing_toll(scene.point(place.at), half, pin, axis.other());
                self.advance(Label { cost, ..self.start(place, from, heading) })
            });
        }
    }

    /// A wire should cover all of a pin's breadth that it can, and have its middle on the pin.
    fn grazing_toll(&self, start: Point, half: Dbu, pin: Rect, across: Axis) -> Cost {
        let (middle, pin) = (Rect::at(start).span(across), pin.span(across));
        let uncovered = pin.length().min(2 * half) + middle.grown(half).gap(pin);
        let missed = i64::from(uncovered.max(middle.gap(pin)).clamp(0, half));
        (4 * i64::from(self.costs.via) * missed / i64::from(half.max(1))) as Cost
    }

    fn run_on(&mut self, index: usize, heading: Side) {
        let label = self.labels[index];
        let bend = match label.step {
            Step::Wire { heading: own, .. } if own == heading => {
                self.advance(label);
                return;
            }
            Step::Wire { heading: own, .. } if own.axis == heading.axis => return,
            Step::Wire { .. } => self.costs.via / BENDS_PER_VIA,
            Step::Via(_) => 0,
        };
        let start = self.scene.point(label.place.at);
        let notch =
            Cost::from(self.scene.crowds_pin(&self.wire(start, label.place))) * self.costs.via;
        let (step, cost) = (Step::Wire { start, heading }, label.cost + bend + notch);
        self.advance(Label { step, cost, parent: Some(index), ..label });
    }

    /// Offers the wire of `label`, one line longer. Returns whether that is legal.
    fn advance(&mut self, mut label: Label) -> bool {
        let Step::Wire { start, heading } = label.step else { return false };
        let (floor, axis) = (&self.scene.floors[label.place.floor], heading.axis as usize);
        let (before, line) = (self.scene.point(label.place.at), &mut label.place.at[axis]);
        *line = if heading.high { *line + 1 } else { line.wrapping_sub(1) };
        let carries_wires =
            floor.level.is_some() || (self.may_stray && floor.layer == label.from.1.layer);
        if !carries_wires || *line >= self.scene.lines[axis].len() {
            return false;
        }
        let wire = self.wire(start, label.place);
        if self.settled.contains(&state(&label)) || !self.scene.allows_wire(&wire) {
            return false;
        }
        label.cost += before.distance(wire.to) as Cost;
        label.owes -= before.distance(wire.to);
        self.push(label);
        true
    }

    /// Offers a via from the place of `label`, whose parent becomes the via's.
    fn climb(&mut self, label: Label, rises: bool) {
        let place = label.place;
        let floor = if rises { place.floor + 1 } else { place.floor.wrapping_sub(1) };
        let next = Place { floor, ..place };
        if label.owes > 0
            || floor >= self.scene.floors.len()
            || self.settled.contains(&(next, None))
        {
            return;
        }
        let lower = &self.scene.floors[floor.min(place.floor)];
        let fits = |via: &PlacedVia| match label.step {
            Step::Via(before) => self.scene.allows_stack([before, *via]),
            Step::Wire { .. } => true,
        };
        if let Some(via) =
            self.scene.vias_at(lower, self.scene.point(place.at)).into_iter().find(fits)
        {
            let cost = label.cost + self.costs.via;
            self.push(Label { place: next, step: Step::Via(via), cost, ..label });
        }
    }

    fn push(&mut self, label: Label) {
        self.queue.push(Reverse((label.cost, self.labels.len())));
        self.labels.push(label);
    }

    fn wire(&self, start: Point, end: Place) -> Wire {
        self.scene.wire(&self.scene.floors[end.floor], start, self.scene.point(end.at))
    }

    fn lines_within(&self, rect: Rect, axis: Axis) -> std::ops::Range<usize> {
        let lines = &self.scene.lines[axis as usize];
        lines.partition_point(|&at| at < rect.lo[axis])
            ..lines.partition_point(|&at| at <= rect.hi[axis])
    }
}

fn state(label: &Label) -> (Place, Option<(Side, bool)>) {
    match label.step {
        Step::Wire { heading, .. } => (label.place, Some((heading, label.parent.is_none()))),
        Step::Via(_) => (label.place, None),
    }
}
