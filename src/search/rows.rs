//! What one search knows of the words of the grid that it has reached.

use super::corridor::{NO_ROW, guided_steps};
use super::crowding::StepTolls;
use super::{Corridor, Cost, Costs, Crowding, Taper};
use crate::geom::Dbu;
use crate::space::{History, Model, Node, PAGE_TRACKS, RowBits, Space, View, Way, word_mask};

/// One word of one track.
#[repr(C)]
pub struct Row {
    /// The latest via that was admitted.
    arrival: Option<Arrival>,
    pub masks: Masks,
    pub targets: u64,
    /// The stops that have a distance.
    pub reached: u64,
    /// The last of the search's waiting vias that leave from this row.
    pub waiting: u32,
    pub distances: [Cost; 64],
    /// By stop and [`Way`]: the key beyond a via there, tolls aside.
    pub via_keys: [[Cost; 2]; 64],
}

/// Where a via lands on a row.
#[derive(Clone, Copy)]
pub struct Arrival {
    pub bit: u32,
    pub position: Dbu,
    pub distance: Cost,
}

#[derive(Clone, Copy, Default)]
pub struct Masks {
    pub inside: u64,
    pub guided: u64,
    /// By model: may be used.
    pub open: [u64; 4],
    /// By model: clashes with movable wiring.
    pub busy: [u64; 4],
    /// By model: busy or crowded, or has a history.
    pub tolled: [u64; 4],
    history: u32,
    crowding: u32,
}

impl Masks {
    /// The steps to the next stop that follow the guides.
    #[inline]
    pub fn guided_steps(&self) -> u64 {
        guided_steps(self.guided)
    }

    /// The places at which `model` is open and costs no toll.
    #[inline]
    pub fn free(&self, model: Model) -> u64 {
        self.open[model as usize] & !self.tolled[model as usize]
    }
}

/// Rows are reused from search to search; only the first `count` are current.
pub struct Rows {
    pub corridor: Corridor,
    pub view: View,
    pub wire_type: usize,
    pub tapers: Vec<Taper>,
    pub crowding: Option<Crowding>,
    rows: Vec<Row>,
    count: usize,
    /// The pages of the corridor that point to rows.
    loaded: Vec<u32>,
    /// The first is all zero, and serves the rows without a history.
    histories: Vec<History>,
    /// The same for the tolls of crowding.
    crowdings: Vec<StepTolls>,
}

impl Rows {
    pub fn new(space: &Space) -> Rows {
        Rows {
            corridor: Corridor::new(&space.grid),
            view: View::new(space),
            wire_type: 0,
            tapers: Vec::new(),
            crowding: None,
            rows: Vec::new(),
            count: 0,
            loaded: Vec::new(),
            crowdings: vec![[0; 64]],
            histories: vec![[[0; 64]; 4]],
        }
    }

    pub fn clear(&mut self) {
        self.count = 0;
        self.corridor.forget_rows(self.loaded.drain(..));
        self.histories.truncate(1);
        self.crowdings.truncate(1);
    }

    /// The memory that the current rows take.
    pub fn bytes(&self) -> usize {
        self.count * size_of::<Row>()
            + size_of_val(&self.histories[..])
            + size_of_val(&self.crowdings[..])
    }

    /// The index of the row that holds `node`.
    #[inline(always)]
    pub fn find(&mut self, space: &Space, costs: &Costs, node: Node) -> usize {
        match self.corridor.row(node) {
            NO_ROW => self.load(space, costs, node),
            index => index as usize,
        }
    }

    /// What using `model` at `bit` costs for clashes, history and crowding.
    #[inline]
    pub fn toll(&self, costs: &Costs, masks: &Masks, model: Model, bit: u32) -> Cost {
        if masks.tolled[model as usize] >> bit & 1 == 0 {
            return 0;
        }
        let history =
            Cost::from(self.histories[masks.history as usize][model as usize][bit as usize % 64]);
        let is_busy = masks.busy[model as usize] >> bit & 1 != 0;
        let crowding = match model {
            Model::Wire => self.crowdings[masks.crowding as usize][bit as usize % 64],
            _ => 0,
        };
        Cost::from(crowding)
            + history * costs.history
            + if is_busy { costs.clash.unwrap_or(0) } else { 0 }
    }

    #[inline(never)]
    fn load(&mut self, space: &Space, costs: &Costs, node: Node) -> usize {
        let first = Node { stop: node.stop & !63, ..node };
        let (index, track) = (self.count, first.track as usize % PAGE_TRACKS);
        let place = self.corridor.page_index(&space.grid, first);
        let page = &mut self.corridor.pages[place];
        page.rows[track] = index as u32;
        if !std::mem::replace(&mut page.has_rows, true) {
            self.loaded.push(place as u32);
        }
        let mut masks =
            Masks { inside: page.inside[track], guided: page.guided[track], ..Masks::default() };
        if masks.inside != 0 {
            self.read_grid(space, costs, first, &mut masks);
        }
        if index == self.rows.len() {
            let (arrival, distances, via_keys) = (None, [0; 64], [[0; 2]; 64]);
            self.rows.push(Row {
                arrival,
                masks,
                targets: 0,
                reached: 0,
                waiting: 0,
                distances,
                via_keys,
            });
        }
        let row = &mut self.rows[index];
        (row.arrival, row.masks, row.targets, row.reached, row.waiting) =
            (None, masks, 0, 0, u32::MAX);
        self.count += 1;
        index
    }

    fn read_grid(&mut self, space: &Space, costs: &Costs, first: Node, masks: &mut Masks) {
        let mut bits = self.view.row(space, self.wire_type, first, |history| {
            if costs.history > 0 {
                masks.history = self.histories.len() as u32;
                self.histories.push(*history);
            }
        });
        if !self.tapers.is_empty() {
            self.taper(space, first, &mut bits);
        }
        for model in 0..Model::ALL.len() {
            let forbidden = if costs.clash.is_some() { 0 } else { bits.movable[model] };
            masks.open[model] = masks.inside & !bits.fixed[model] & !forbidden;
            masks.busy[model] = bits.movable[model];
            masks.tolled[model] =
                bits.movable[model] | if costs.history > 0 { bits.priced[model] } else { 0 };
        }
        if let Some(crowding) = &mut self.crowding {
            let tolls = crowding.tolls(space, first, masks.inside);
            self.charge(masks, tolls);
        }
        let links = &space.grid.level(first).links;
        let crossings =
            |way: Way| links[way as usize].crossings.as_raw_slice()[first.stop as usize / 64];
        masks.open[Model::Wire as usize] &= masks.inside >> 1 | 1 << 63;
        masks.open[Model::Up as usize] &= crossings(Way::Up);
        masks.open[Model::Down as usize] &= crossings(Way::Down);
    }

    /// Puts `tolls` on the wire steps of a row.
    #[cold]
    fn charge(&mut self, masks: &mut Masks, tolls: StepTolls) {
        masks.tolled[Model::Wire as usize] |=
            tolls.iter().rev().fold(0, |bits, &toll| bits << 1 | u64::from(toll > 0));
        masks.crowding = self.crowdings.len() as u32;
        self.crowdings.push(tolls);
    }

    /// What the wires through `nodes` pay for crowding.
    pub fn crowding_cost(&mut self, space: &Space, costs: &Costs, nodes: &[Node]) -> Cost {
        if self.crowding.is_none() {
            return 0;
        }
        self.clear();
        let mut cost = 0;
        for pair in nodes.windows(2) {
            let (lo, hi) = (pair[0].min(pair[1]), pair[0].max(pair[1]));
            for stop in (lo.stop..hi.stop).filter(|_| lo.level == hi.level) {
                let row = self.find(space, costs, Node { stop, ..lo });
                cost += self.toll(costs, &self[row].masks, Model::Wire, stop % 64);
            }
        }
        cost
    }

    /// Puts the default models in place of the net's own wherever they start inside a taper.
    #[cold]
    fn taper(&mut self, space: &Space, first: Node, bits: &mut RowBits) {
        let (level, default) = (space.grid.level(first), self.view.row(space, 0, first, |_| ()));
        let across = level.tracks[first.track as usize];
        for taper in
            self.tapers.iter().filter(|taper| taper.rect.span(level.axis.other()).contains(across))
        {
            let mask = word_mask(
                &level.stops.within(taper.rect.span(level.axis)),
                first.stop as usize / 64,
            );
            for model in Model::ALL
                .into_iter()
                .filter(|&model| first.level + u8::from(model == Model::Up) <= taper.top)
            {
                let blend = |own: &mut u64, default: u64| *own = *own & !mask | default & mask;
                blend(&mut bits.fixed[model as usize], default.fixed[model as usize]);
                blend(&mut bits.movable[model as usize], default.movable[model as usize]);
            }
        }
    }
}

impl std::ops::Index<usize> for Rows {
    type Output = Row;

    #[inline]
    fn index(&self, index: usize) -> &Row {
        &self.rows[index]
    }
}

impl std::ops::IndexMut<usize> for Rows {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut Row {
        &mut self.rows[index]
    }
}

impl Row {
    /// Whether a via is worth a label: the one before it, and a free run from there, cost more.
    #[inline]
    pub fn admit(&mut self, new: Arrival, off_guide_rate: Cost) -> bool {
        let is_beaten = self.arrival.is_some_and(|old| {
            let steps = (u64::MAX << old.bit) ^ (u64::MAX << new.bit);
            let rate = if steps & !self.masks.guided_steps() == 0 { 1 } else { 1 + off_guide_rate };
            steps & !self.masks.free(Model::Wire) == 0
                && old.distance + rate * old.position.abs_diff(new.position) <= new.distance
        });
        if !is_beaten {
            self.arrival = Some(new);
        }
        !is_beaten
    }

    /// Whether `bit` is known to be no farther than `distance`.
    #[inline]
    pub fn beats(&self, bit: u32, distance: Cost) -> bool {
        self.reached >> bit & 1 != 0 && self.distances[bit as usize % 64] <= distance
    }
}
