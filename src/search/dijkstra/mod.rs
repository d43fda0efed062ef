//! The main loop: labels, their order, and the way back from the target.

mod exits;
mod pattern;
mod sweep;

use smallvec::SmallVec;

use super::costs::STUCK_PATIENCES;
use super::future::FutureCost;
use super::outlook::Outlook;
use super::rows::Rows;
use super::{Corridor, Cost, Costs, Crowding, End, Path, Queue, Request, Taper, Tolls};
use crate::base::Halt;
use crate::space::{Node, Space, View, Way, word_mask};

const NO_LABEL: u32 = u32::MAX;
/// A search asks whether it must end each time that it has taken this many labels.
const TAKEN_BETWEEN_ASKS: u32 = 256;

/// The memory of searches, reused so that the loop allocates nothing.
pub struct Search {
    rows: Rows,
    future: FutureCost,
    outlook: Outlook,
    labels: Vec<Label>,
    waiting: Vec<Waiting>,
    queue: Queue,
    halt: Halt,
}

/// A way to reach `node`, the anchor of an interval.
#[derive(Clone, Copy, Debug)]
struct Label {
    node: Node,
    step: Step,
    distance: Cost,
    /// The distance plus the future cost.
    key: Cost,
    parent: u32,
    /// The stop at which the path left its parent's track.
    exit: u32,
    /// The label with which the path came to this level.
    entry: u32,
    /// The length of wire since then.
    run: Cost,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    /// The start at a source, by its index.
    Source {
        end: u32,
        tolled: bool,
    },
    Via {
        way: Way,
    },
    /// The vias off the parent's interval that were too dear to offer at once.
    Vias {
        way: Way,
        waiting: u32,
    },
    /// A jog, or more of the parent's track.
    Wire,
    /// The finish at a target, by its index.
    Target {
        end: u32,
    },
}

/// The stops of a row from which vias are yet to be offered.
struct Waiting {
    stops: u64,
    row: u32,
    /// The row's entry before this one.
    next: u32,
}

/// One search under way.
struct Run<'a, T> {
    space: &'a Space<'a>,
    request: &'a Request<'a>,
    costs: Costs,
    future: &'a FutureCost,
    /// From the label that is being swept.
    outlook: &'a mut Outlook,
    tolls: &'a mut T,
    rows: &'a mut Rows,
    labels: &'a mut Vec<Label>,
    waiting: &'a mut Vec<Waiting>,
    queue: &'a mut Queue,
    /// The cost of the best path so far, and its last label.
    bound: Cost,
    best: u32,
    /// The least future cost at which an interval has been swept.
    nearest: Cost,
    /// The greatest at which one may be.
    farthest: Cost,
    swept: u64,
}

impl Search {
    pub fn new(space: &Space) -> Search {
        Search {
            rows: Rows::new(space),
            future: FutureCost::default(),
            outlook: Outlook::default(),
            labels: Vec::new(),
            waiting: Vec::new(),
            queue: Queue::default(),
            halt: Halt::NEVER,
        }
    }

    /// Once `halt` is due, searches end at once with what they have.
    pub fn halted_by(self, halt: Halt) -> Search {
        Search { halt, ..self }
    }

    /// How many labels the last search made.
    #[cfg(any(test, feature = "bench"))]
    pub fn label_count(&self) -> usize {
        self.labels.len()
    }

    pub fn corridor(&mut self) -> &mut Corridor {
        &mut self.rows.corridor
    }

    pub fn view(&mut self) -> &mut View {
        &mut self.rows.view
    }

    pub fn set_wire_type(&mut self, wire_type: usize, tapers: &[Taper]) {
        self.rows.wire_type = wire_type;
        tapers.clone_into(&mut self.rows.tapers);
    }

    pub fn set_crowding(&mut self, crowding: Option<Crowding>) {
        self.rows.crowding = crowding;
    }

    /// What the wires through `nodes` pay for crowding, if that has a price.
    pub fn crowding_cost(&mut self, space: &Space, costs: &Costs, nodes: &[Node]) -> Cost {
        self.rows.crowding_cost(space, costs, nodes)
    }

    /// Readies a search, unless no path could meet the request's bound even in an empty corridor.
    pub fn aim<'a>(&'a mut self, space: &'a Space, request: &'a Request) -> Option<Aim<'a>> {
        let least = self.future.aim(&space.grid, &self.rows.corridor.lanes, request);
        let least = least?;
        Some(Aim { search: self, space, request, least })
    }
}

/// A search that is ready to run.
pub struct Aim<'a> {
    search: &'a mut Search,
    space: &'a Space<'a>,
    request: &'a Request<'a>,
    /// The cost in an empty corridor.
    pub least: Cost,
}

impl<'a> Aim<'a> {
    pub fn view(&mut self) -> &mut View {
        self.search.view()
    }

    /// What another search needs to run in its place.
    #[cfg(feature = "bench")]
    pub fn into_parts(
        self,
    ) -> (&'a Space<'a>, &'a Request<'a>, &'a mut Corridor, &'a mut View, &'a FutureCost) {
        let Search { rows, future, .. } = self.search;
        (self.space, self.request, &mut rows.corridor, &mut rows.view, future)
    }

    /// The cheapest path inside the corridor, if one costs less than the request's bound and
    /// less than `detour` more than in an empty corridor. A search that runs out of memory or of
    /// time gives the best path that it has.
    pub fn cheapest_path(self, tolls: &mut impl Tolls, detour: Cost) -> Option<Path> {
        let Aim { search, space, request, least } = self;
        let Search { rows, future, outlook, labels, waiting, queue, halt } = search;
        rows.clear();
        labels.clear();
        waiting.clear();
        let (costs, bound) =
            (*request.costs, request.bound.min(least + detour).min(Costs::UNBOUNDED));
        let mut run = Run {
            space,
            request,
            costs,
            future,
            outlook,
            tolls,
            rows,
            labels,
            waiting,
            queue,
            bound,
            best: NO_LABEL,
            nearest: least,
            farthest: least.saturating_add(costs.roam),
            swept: 0,
        };
        if let Some(path) = run.pattern(least) {
            return Some(path);
        }
        run.seed(least);
        run.mark_targets();
        for taken in 1u32.. {
            let Some(index) = run.queue.pop_below(run.bound) else { break };
            run.take(index);
            if taken.is_multiple_of(TAKEN_BETWEEN_ASKS) && (run.is_full() || halt.is_due()) {
                break;
            }
        }
        run.trace()
    }
}

impl<T: Tolls> Run<'_, T> {
    /// Queues the sources, a word at a time. No key is below `least`.
    fn seed(&mut self, least: Cost) {
        self.queue.reset(least, self.costs.via / 8);
        for (end, (source, key)) in
            (0..).zip(self.request.sources.iter().zip(self.future.source_keys()))
        {
            let key = key.max(least);
            for word in
                (source.first.stop / 64..source.last_stop / 64 + 1).filter(|_| key < self.bound)
            {
                let label = Label {
                    node: Node { stop: source.first.stop.max(word * 64), ..source.first },
                    step: Step::Source { end, tolled: source.access.is_none() },
                    distance: source.cost,
                    key,
                    parent: NO_LABEL,
                    exit: source.last_stop.min(word * 64 + 63),
                    entry: self.labels.len() as u32,
                    run: if source.access.is_some() { 0 } else { Costs::UNBOUNDED },
                };
                self.queue.push(key, label.entry);
                self.labels.push(label);
            }
        }
    }

    /// Whether the search holds all the memory that it may.
    fn is_full(&self) -> bool {
        self.labels.len() * size_of::<Label>() + self.rows.bytes() > self.costs.memory
    }

    fn mark_targets(&mut self) {
        for target in self.request.targets {
            let stops = target.first.stop as usize..target.last_stop as usize + 1;
            for word in target.first.stop / 64..=target.last_stop / 64 {
                let row = self.row(Node { stop: word * 64, ..target.first });
                self.rows[row].targets |= word_mask(&stops, word as usize);
            }
        }
    }

    /// Deals with a label from the queue.
    #[inline]
    fn take(&mut self, index: u32) {
        let label = self.labels[index as usize];
        let future = label.key - label.distance;
        if label.key >= self.bound || future > self.farthest || self.holds_back(index, future) {
            return;
        }
        match label.step {
            Step::Target { end } => self.finish(index, &self.request.targets[end as usize]),
            Step::Vias { way, waiting } => self.resume_vias(&label, way, waiting),
            Step::Source { end, tolled: false } => self.pay_toll(index, end),
            Step::Source { .. } | Step::Via { .. } | Step::Wire => {
                let row = self.row(label.node);
                let is_wiring = matches!(label.step, Step::Source { .. }) && label.run > 0;
                if is_wiring
                    || !self.rows[row]
                        .beats(label.node.stop % 64, label.distance + self.least_gain())
                {
                    self.sweep(index, row);
                }
            }
        }
    }

    /// Once a search has run out of patience, a label far behind its front must wait, by as much as
    /// it lags. An obstacle then no longer makes it try every other way from the very start.
    #[inline]
    fn holds_back(&mut self, index: u32, future: Cost) -> bool {
        let is_stuck = self.swept > STUCK_PATIENCES * u64::from(self.costs.patience);
        let horizon = if is_stuck { 0 } else { self.costs.horizon };
        let lag = future.saturating_sub(self.nearest + horizon);
        let key = (self.labels[index as usize].key + lag).min(Costs::UNBOUNDED - 1);
        let waits =
            self.swept > self.costs.patience.into() && lag > 0 && key > self.queue.horizon();
        if waits {
            self.queue.push(key, index);
        }
        waits
    }

    /// Holding back reaches vertices by dearer ways first. The longer that a search has gone on, the
    /// more a label must gain to sweep them again.
    #[inline]
    fn least_gain(&self) -> Cost {
        let overdue = self.swept / (2 * u64::from(self.costs.patience));
        overdue.min(64) as Cost * (self.costs.via / 4)
    }

    /// Access points are asked for their tolls only now, because most never get this far.
    fn pay_toll(&mut self, index: u32, end: u32) {
        let Some(toll) =
            self.request.sources[end as usize].access.and_then(|access| self.tolls.access(access))
        else {
            return;
        };
        let label = &mut self.labels[index as usize];
        (label.step, label.distance, label.key) =
            (Step::Source { end, tolled: true }, label.distance + toll, label.key + toll);
        self.queue.push(label.key, index);
    }

    fn finish(&mut self, index: u32, target: &End) {
        let label = self.labels[index as usize];
        let toll = target.access.map_or(Some(0), |access| {
            let pair = self.entry_source(&label).and_then(|source| source.access);
            let pair = pair.map_or(Some(0), |source| self.tolls.pair(source, access))?;
            Some(pair + self.tolls.access(access)?)
        });
        if let Some(cost) = toll.map(|toll| label.distance + toll).filter(|&cost| cost < self.bound)
        {
            (self.bound, self.best) = (cost, index);
        }
    }

    /// The source of the label's path, if the path has not changed level since.
    fn entry_source(&self, label: &Label) -> Option<End> {
        match self.labels[label.entry as usize].step {
            Step::Source { end, .. } => Some(self.request.sources[end as usize]),
            _ => None,
        }
    }

    #[inline]
    fn row(&mut self, node: Node) -> usize {
        self.rows.find(self.space, &self.costs, node)
    }

    #[inline]
    fn push(&mut self, label: Label) {
        self.queue.push(label.key, self.labels.len() as u32);
        self.labels.push(label);
    }

    fn trace(&self) -> Option<Path> {
        let mut label = self.labels.get(self.best as usize)?;
        let Step::Target { end: target } = label.step else { return None };
        let mut nodes = SmallVec::new();
        while let Some(parent) = self.labels.get(label.parent as usize) {
            Node::extend_path(&mut nodes, label.node);
            Node::extend_path(&mut nodes, Node { stop: label.exit, ..parent.node });
            label = parent;
        }
        let source = self.entry_source(label)?;
        // Wiring may be left anywhere along it, but an access point only at its vertex.
        if source.access.is_some() {
            Node::extend_path(&mut nodes, label.node);
        }
        nodes.reverse();
        Some(Path {
            nodes,
            accesses: [source.access, self.request.targets[target as usize].access],
            cost: self.bound,
        })
    }
}
