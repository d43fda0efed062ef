//! Best-first search for a branch. One step lays a whole segment, so all bits share a topology.

use rustc_hash::FxHashSet;

use super::room::{Packing, Room};
use super::segment::{Branch, Segment, hull};
use crate::geom::{Dbu, Point, Rect, Span};
use crate::search::{Cost, Costs, Queue};

/// The most segments in a branch, before those that close it.
const DEPTH: usize = 10;
/// The evenly spaced places at which a segment is tried.
const ANCHORS: i64 = 6;
/// The tracks that a search may look at, for each bit.
const WORK: u64 = 20_000;
/// The same after it has found a branch.
const WORK_TO_IMPROVE: u64 = 1_500;

/// Wires at which a branch may end.
pub struct Goal {
    pub wires: Segment,
    /// The row of pins that they would leave. Without one, they are laid already.
    pub row: Option<usize>,
    /// In bends.
    pub penalty: u32,
}

impl Goal {
    /// A branch must not land on the very end of a wire, where it would meet a via instead.
    pub fn laid(mut wires: Segment) -> Goal {
        for (to, from) in wires.to.iter_mut().zip(&wires.from) {
            *to += (from - *to).signum();
        }
        Goal { wires, row: None, penalty: 0 }
    }
}

/// A segment whose end is still open.
struct Node {
    wires: Segment,
    /// The node before, and its wires as they end at these.
    parent: Option<(usize, Segment)>,
    /// For a bit, on average, up to the start of `wires`.
    cost: i64,
}

#[derive(Clone, Copy)]
enum Step {
    Expand(usize),
    /// Packing is dear, so it waits until its estimate comes up.
    Turn {
        node: usize,
        packing: Packing,
        way: Dbu,
        until: Dbu,
    },
}

struct Search<'a> {
    room: &'a Room<'a>,
    row: usize,
    goals: &'a [Goal],
    target: Rect,
    /// The price of a bend, as a length.
    bend: i64,
    nodes: Vec<Node>,
    steps: Vec<Step>,
    queue: Queue,
    seen: FxHashSet<[Dbu; 6]>,
    best: Option<(i64, Branch)>,
}

/// The cheapest branch found from a row of pins to any of the goals, which lie around `target`.
pub fn search(room: &Room, row: usize, goals: &[Goal], target: Rect) -> Option<Branch> {
    let source = room.problem.buses[room.bus].row(row);
    let distance = i64::from(source.center().distance(target.center()));
    let bend = (distance + i64::from(source.length())) / 20 + 1;
    let (nodes, steps, queue, seen) = Default::default();
    let mut search =
        Search { room, row, goals, target, bend, nodes, steps, queue, seen, best: None };
    search.queue.reset(0, key(bend / 16));
    for exit in room.exits(row) {
        search.add(Node { wires: exit.wires, parent: None, cost: bend * i64::from(exit.penalty) });
    }
    let allowance = |work: u64| room.work.get() + work * (room.bits() as u64 + 32);
    let mut limit = if goals.is_empty() { 0 } else { allowance(WORK) };
    while room.work.get() < limit {
        let bound = search.best.as_ref().map_or(Cost::MAX, |best| key(best.0));
        let Some(step) = search.queue.pop_below(bound) else { break };
        room.spend(8);
        search.take(search.steps[step as usize]);
        if search.best.is_some() {
            limit = limit.min(allowance(WORK_TO_IMPROVE));
        }
    }
    search.best.map(|best| best.1)
}

fn key(cost: i64) -> Cost {
    (cost / 4).min(Costs::UNBOUNDED.into()) as Cost
}

fn mean(values: &[Dbu]) -> Dbu {
    (values.iter().copied().map(i64::from).sum::<i64>() / values.len() as i64) as Dbu
}

impl Search<'_> {
    fn push(&mut self, estimate: i64, step: Step) {
        self.queue.push(key(estimate), self.steps.len() as u32);
        self.steps.push(step);
        self.room.spend(2);
    }

    /// The width of a segment with no gaps.
    fn breadth(&self, layer: usize) -> Dbu {
        let pitch = self.room.problem.pitch(self.room.bus, layer);
        pitch
            .saturating_mul(self.room.bits() as Dbu)
            .min(self.room.problem.boundary.length())
            .max(1)
    }

    /// The cost from the start of a wire. What remains where the wire must end counts extra, which
    /// draws the search to wires that get far.
    fn future(&self, layer: usize, track: Dbu, from: Dbu, to: Dbu) -> i64 {
        let axis = self.room.problem.layers[layer].axis;
        let (start, end) = (Point::on(axis, from, track), Point::on(axis, to, track));
        let aim = self.target.center();
        let left = Rect::spanning(start, end).distance(Rect::at(aim));
        i64::from(start.distance(aim)) + i64::from(left) / 4
    }

    /// Queues a node, unless a like one came before.
    fn add(&mut self, node: Node) {
        let Segment { layer, ref tracks, ref from, ref to } = node.wires;
        let (track, start, end) = (mean(tracks), mean(from), mean(to));
        let (fine, coarse) =
            (self.breadth(layer) / 2 + 1, self.breadth(layer).max(key(16 * self.bend) as Dbu));
        let rises = tracks[0] < tracks[tracks.len() - 1];
        let kind =
            Dbu::from(rises) + 2 * Dbu::from(start < end) + 4 * Dbu::from(node.parent.is_some());
        let spread = hull(tracks).length() / fine;
        if self.seen.insert([layer as Dbu, kind, track / fine, spread, start / coarse, end / fine])
        {
            let estimate = node.cost + self.future(layer, track, start, end);
            self.push(estimate, Step::Expand(self.nodes.len()));
            self.nodes.push(node);
        }
    }

    fn take(&mut self, step: Step) {
        match step {
            Step::Expand(node) => {
                for goal in self.goals {
                    self.finish(node, goal);
                    self.bridge(node, goal);
                }
                if self.laid(node).count() < DEPTH {
                    self.turns_from(self.nodes[node].wires.layer)
                        .into_iter()
                        .for_each(|layer| self.plan_turns(node, layer));
                }
            }
            Step::Turn { node, packing, way, until } => {
                let last = &self.nodes[node].wires;
                let wires = self.room.pack(last, packing, way, |bit| last.span(bit), |_| until);
                if let Some(next) = wires.and_then(|wires| self.turn(node, wires)) {
                    self.add(next);
                }
            }
        }
    }

    /// The nearest layers below and above that run the other way.
    fn turns_from(&self, layer: usize) -> Vec<usize> {
        let layers = &self.room.problem.layers;
        let crosses = |other: &usize| layers[*other].axis != layers[layer].axis;
        (0..layer).rfind(crosses).into_iter().chain((layer..layers.len()).find(crosses)).collect()
    }

    /// The finished segments before a node, the latest first.
    fn laid(&self, node: usize) -> impl Iterator<Item = &Segment> {
        let parent = |node: usize| self.nodes[node].parent.as_ref();
        std::iter::successors(parent(node), move |it| parent(it.0)).map(|it| &it.1)
    }

    /// The cost of a segment after those before `node`, unless it clashes with one of them.
    fn price(&self, node: usize, segment: &Segment) -> Option<i64> {
        if self.laid(node).any(|it| segment.clashes(it, self.room.problem, self.room.bus)) {
            return None;
        }
        let (crossings, in_line) = self.room.tolls(segment);
        let length = i64::from((mean(&segment.to) - mean(&segment.from)).abs());
        Some(length + in_line / 2 + self.bend * i64::from(crossings))
    }

    /// The node that ends the wires of `node` at new ones.
    fn turn(&self, node: usize, wires: Segment) -> Option<Node> {
        let ended = self.nodes[node].wires.cut(&wires.tracks)?;
        let spread = self.bend * i64::from(hull(&wires.tracks).length())
            / i64::from(self.breadth(wires.layer));
        let cost = self.nodes[node].cost
            + self.price(node, &ended)?
            + self.bend
            + spread.min(8 * self.bend) / 2;
        Some(Node { wires, parent: Some((node, ended)), cost })
    }

    /// Ways to lay a segment within `span`: against its ends, beside the target, and between.
    fn packings(&self, layer: usize, span: Span) -> Vec<Packing> {
        let target = self.target.span(self.room.problem.layers[layer].axis.other());
        let clear = target.grown(self.room.problem.pitch(self.room.bus, layer));
        let mut places = vec![(span.lo, 1), (span.hi, -1)];
        let beside = [(clear.lo, -1), (clear.hi, 1), (target.lo, 1)];
        places.extend(beside.into_iter().filter(|it| span.contains(it.0)));
        let parts = ANCHORS.min(i64::from(span.length() / self.breadth(layer)) * 2);
        let between = |part| span.lo + (i64::from(span.length()) * part / parts) as Dbu;
        places
            .extend((1..parts).map(|part| (between(part), if 2 * part < parts { -1 } else { 1 })));
        let both = |(anchor, side)| {
            [false, true].map(|is_reversed| Packing { layer, anchor, side, is_reversed })
        };
        places.into_iter().flat_map(both).collect()
    }

    fn plan_turns(&mut self, node: usize, layer: usize) {
        let Node { wires, cost, .. } = &self.nodes[node];
        let (cost, start, track, band) =
            (*cost, mean(&wires.from), mean(&wires.tracks), hull(&wires.tracks));
        let (from, to) = (hull(&wires.from), hull(&wires.to));
        let span = Span::new(from.lo.min(to.lo), from.hi.max(to.hi));
        let (axis, room) = (self.room.problem.layers[layer].axis, self.breadth(wires.layer));
        let (target, die) = (self.target.span(axis), self.room.problem.boundary.span(axis));
        let packings = self.packings(layer, span);
        for (way, edge, near, far, wall) in [
            (1, band.hi, target.lo, target.hi, die.hi),
            (-1, band.lo, target.hi, target.lo, die.lo),
        ] {
            let aims = [
                far + way * room,
                far,
                near - way * room,
                edge.midpoint(near),
                edge + way * room,
                edge + way,
            ];
            let is_ahead = |until: &Dbu| (until - edge) * way > 0 && (wall - until) * way >= 0;
            for until in aims.into_iter().filter(is_ahead) {
                for &packing in &packings {
                    let at = packing.anchor + packing.side * (self.breadth(layer) / 2);
                    let so_far = cost + i64::from((at - start).abs()) + 3 * self.bend / 2;
                    let estimate = so_far + self.future(layer, at, track, until);
                    self.push(estimate, Step::Turn { node, packing, way, until });
                }
            }
        }
    }

    /// Tries to reach a goal that is parallel to the node by one more segment.
    fn bridge(&mut self, node: usize, goal: &Goal) {
        let (last, ends) = (self.nodes[node].wires.clone(), &goal.wires.tracks);
        let way = (ends[0] - last.tracks[0]).signum();
        if way == 0 || ends.iter().zip(&last.tracks).any(|(end, at)| (end - at).signum() != way) {
            return;
        }
        let shared = |bit| {
            let (a, b) = (last.span(bit), goal.wires.span(bit));
            (a.gap(b) <= 0).then(|| a.between(b))
        };
        let Some(windows) = (0..ends.len()).map(shared).collect::<Option<Vec<_>>>() else { return };
        let span = hull(&windows.iter().flat_map(|it| [it.lo, it.hi]).collect::<Vec<_>>());
        let arrivals = self.turns_from(goal.wires.layer);
        for layer in self.turns_from(last.layer).into_iter().filter(|it| arrivals.contains(it)) {
            let mut fits = false;
            for (tried, packing) in self.packings(layer, span).into_iter().enumerate() {
                // The first four start at the ends of the span, and so see every track.
                if tried == 4 && !fits {
                    break;
                }
                let wires =
                    self.room.pack(&last, packing, way, |bit| windows[bit], |bit| ends[bit]);
                if let Some(next) = wires.and_then(|wires| self.turn(node, wires)) {
                    fits = true;
                    self.nodes.push(next);
                    self.finish(self.nodes.len() - 1, goal);
                    self.nodes.pop();
                }
            }
        }
    }

    /// Keeps the branch that ends the wires of a node at a goal, if it is the best so far.
    fn finish(&mut self, node: usize, goal: &Goal) -> Option<()> {
        let (problem, wires) = (self.room.problem, &self.nodes[node].wires);
        let mut closing = Vec::new();
        if self.turns_from(wires.layer).contains(&goal.wires.layer) {
            let arrival = goal.wires.cut(&wires.tracks)?;
            closing.push(wires.cut(&goal.wires.tracks)?);
            closing.extend(goal.row.map(|_| Segment {
                from: arrival.to.clone(),
                to: arrival.from.clone(),
                ..arrival
            }));
        } else if goal.row.is_some()
            && (wires.layer, &wires.tracks) == (goal.wires.layer, &goal.wires.tracks)
        {
            goal.wires.cut(&wires.from)?;
            closing.push(wires.cut(&goal.wires.from)?);
        } else {
            return None;
        }
        let price = closing.iter().map(|it| self.price(node, it)).sum::<Option<i64>>()?;
        let bends = closing.len() as i64 - 1 + i64::from(goal.penalty);
        let cost = self.nodes[node].cost + price + self.bend * bends;
        if self.best.as_ref().is_some_and(|best| best.0 <= cost) {
            return None;
        }
        let mut segments: Vec<_> = self.laid(node).cloned().collect();
        segments.reverse();
        segments.extend(closing);
        let mut stacks = self.room.pin_stacks(&segments[0], self.row);
        for pair in segments.windows(2) {
            stacks.extend(pair[0].stacks(problem, &pair[0].to, |_| pair[1].layer));
        }
        let last = segments.last()?;
        stacks.extend(match goal.row {
            Some(row) => self.room.pin_stacks(&goal.wires, row),
            None => last.stacks(problem, &last.to, |_| goal.wires.layer),
        });
        let branch = Branch { segments, stacks };
        (self.room.are_free(&branch.stacks) && !branch.pierces_itself(problem, self.room.bus))
            .then(|| self.best = Some((cost, branch)))
    }
}
