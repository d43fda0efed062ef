//! Shortest trees on a few pins, by Dreyfus and Wagner's recursion over sets on the Hanan grid.
//!
//! Two facts make it quick. A pin that is alone on a side of the bounding box can be moved inwards
//! to the next grid line, which shrinks the grid and brings most pins to its rim. And a tree does
//! not cross itself, so the rim pins of any subtree are consecutive (Erickson, Monma and Veinott),
//! which rules out most sets.

use super::shape::Few;
use super::{Tree, median, spanning};
use crate::geom::{Axis, Dbu, Point};

pub const MOST_PINS: usize = 9;

/// Once each side holds two pins, the grid has no more lines than this on either axis.
const MOST_LINES: usize = MOST_PINS - 2;

/// One bit for each pin but the root.
type Set = usize;

/// The shortest tree on distinct pins.
pub fn tree(pins: &[Point]) -> Tree {
    let mut points = Vec::with_capacity(3 * pins.len());
    points.extend_from_slice(pins);
    let mut add = |point| {
        if !points.contains(&point) {
            points.push(point);
        }
    };
    if let &[a, b, c] = pins {
        add(median(a, b, c));
    } else {
        let core = shrink(pins, &mut add);
        core.iter().copied().for_each(&mut add);
        if core.len() > 3 {
            Table::new(core).junctions(&mut add);
        }
    }
    // These points lie on a shortest tree and include its junctions, so spanning them yields one.
    let mut tree = Tree { edges: spanning::of_few(&points), points };
    tree.prune(pins.len());
    tree
}

/// Moves pins inwards until none is alone on a side, and reports where two of them merge.
fn shrink(pins: &[Point], merged: &mut impl FnMut(Point)) -> Few<Point> {
    let mut core = Few::from_slice(pins);
    let mut sides = [(Axis::X, 1), (Axis::Y, 1), (Axis::X, -1), (Axis::Y, -1)].into_iter().cycle();
    let mut settled = 0;
    while let Some((axis, sign)) = sides.next().filter(|_| settled < 4 && core.len() > 1) {
        let (mut outermost, mut least, mut next) = (0, Dbu::MAX, Dbu::MAX);
        for (index, depth) in core.iter().map(|pin| sign * pin[axis]).enumerate() {
            outermost = if depth < least { index } else { outermost };
            (least, next) = (least.min(depth), next.min(least.max(depth)));
        }
        settled = if least == next { settled + 1 } else { 0 };
        if least < next {
            let mut pin = core.swap_remove(outermost);
            pin[axis] = sign * next;
            if core.contains(&pin) { merged(pin) } else { core.push(pin) }
        }
    }
    core
}

/// The Hanan lines of one axis.
struct Lines {
    at: Few<Dbu>,
    /// The distance of each line from the first, in the unit of the table.
    offsets: [i32; MOST_LINES],
}

impl Lines {
    fn new(pins: &[Point], axis: Axis, shift: u32) -> Lines {
        let mut at: Few<Dbu> = pins.iter().map(|pin| pin[axis]).collect();
        at.sort_unstable();
        at.dedup();
        let offsets = std::array::from_fn(|line| at.get(line).map_or(0, |c| (c - at[0]) >> shift));
        Lines { at, offsets }
    }

    fn index(&self, coordinate: Dbu) -> usize {
        self.at.iter().filter(|&&line| line < coordinate).count()
    }
}

/// A grid vertex: its column and row.
type Vertex = (usize, usize);

/// For each set of pins and each vertex, the length of the shortest tree that joins them.
struct Table {
    columns: Lines,
    rows: Lines,
    /// The rim pins in order around the rim, then the inner pins, then the root, also on the rim.
    pins: Few<Vertex>,
    rim: Set,
    /// Where the lengths of each set start.
    starts: [u16; 1 << (MOST_PINS - 1)],
    lengths: Vec<i32>,
}

impl Table {
    fn new(pins: Few<Point>) -> Table {
        // Sums must fit 32 bits. Only a net that spans 2^27 units loses its last bits by that.
        let reach = pins.iter().map(|pin| pin.distance(pins[0])).max().unwrap_or(0);
        let shift = 5_u32.saturating_sub(reach.leading_zeros());
        let [columns, rows] = Axis::BOTH.map(|axis| Lines::new(&pins, axis, shift));
        let (right, top) = (columns.at.len() - 1, rows.at.len() - 1);
        let around_rim = |&(column, row): &Vertex| match (column, row) {
            _ if row == 0 || column == right => column + row,
            _ if row == top || column == 0 => 2 * (right + top) - column - row,
            _ => usize::MAX,
        };
        let mut pins: Few<_> = pins.iter().map(|p| (columns.index(p.x), rows.index(p.y))).collect();
        pins.sort_unstable_by_key(around_rim);
        let on_rim = pins.iter().filter(|pin| around_rim(pin) < usize::MAX).count();
        pins.rotate_left(1);
        let sets = (on_rim * (on_rim - 1) / 2 + 1) << (pins.len() - on_rim);
        let lengths = Vec::with_capacity(sets * (right + 1) * (top + 1));
        let (rim, starts) = ((1 << (on_rim - 1)) - 1, [0; 1 << (MOST_PINS - 1)]);
        Table { columns, rows, pins, rim, starts, lengths }
    }

    fn junctions(mut self, found: &mut impl FnMut(Point)) {
        let root = self.pins.len() - 1;
        let mut buffer = [0; MOST_LINES * MOST_LINES];
        let lengths = &mut buffer[..self.vertices()];
        for set in 1..1 << root {
            let on_rim: Set = set & self.rim;
            let consecutive = (on_rim + lowest(on_rim)) & on_rim == 0;
            if consecutive {
                self.branching(set, lengths);
                self.spread(lengths);
                self.starts[set] = self.lengths.len() as u16;
                self.lengths.extend_from_slice(lengths);
            }
        }
        self.trace((1 << root) - 1, self.index(self.pins[root]), found);
    }

    fn vertices(&self) -> usize {
        self.columns.at.len() * self.rows.at.len()
    }

    fn index(&self, (column, row): Vertex) -> usize {
        row * self.columns.at.len() + column
    }

    fn of(&self, set: Set) -> &[i32] {
        &self.lengths[usize::from(self.starts[set])..][..self.vertices()]
    }

    /// Visits one part of each way to split `set` in two without a crossing.
    fn splits(&self, set: Set, mut visit: impl FnMut(Set)) {
        // The part holds the first pin, some more rim pins in order, and any inner pins.
        let (mut leading, free) = (lowest(set), set & !self.rim & !lowest(set));
        loop {
            let inner = |&pins: &Set| (pins > 0).then(|| (pins - 1) & free);
            let parts = std::iter::successors(Some(free), inner).map(|pins| leading | pins);
            parts.filter(|&part| part != set).for_each(&mut visit);
            match set & self.rim & !leading {
                0 => return,
                rest => leading |= lowest(rest),
            }
        }
    }

    /// The shortest trees on `set` that branch at each vertex. A lone pin counts as a branching.
    fn branching(&self, set: Set, lengths: &mut [i32]) {
        lengths.fill(i32::MAX / 2);
        if set.is_power_of_two() {
            lengths[self.index(self.pins[set.trailing_zeros() as usize])] = 0;
        }
        self.splits(set, |part| {
            for ((length, a), b) in lengths.iter_mut().zip(self.of(part)).zip(self.of(set ^ part)) {
                *length = (*length).min(a + b);
            }
        });
    }

    /// Lets each tree grow a stem to any other vertex.
    fn spread(&self, lengths: &mut [i32]) {
        let (width, height) = (self.columns.at.len(), self.rows.at.len());
        for row in lengths.chunks_exact_mut(width) {
            sweep(row, 1, &self.columns.offsets[..width]);
        }
        for column in 0..width {
            sweep(&mut lengths[column..], width, &self.rows.offsets[..height]);
        }
    }

    /// Reports the junctions of the shortest tree on `set` and the vertex `from`.
    fn trace(&self, set: Set, from: usize, found: &mut impl FnMut(Point)) {
        if set.is_power_of_two() {
            return;
        }
        let (width, height) = (self.columns.at.len(), self.rows.at.len());
        let mut lengths = [0; MOST_LINES * MOST_LINES];
        self.branching(set, &mut lengths[..self.vertices()]);
        let (xs, ys) = (&self.columns.offsets, &self.rows.offsets);
        let (x, y) = (xs[from % width], ys[from / width]);
        let vertices = (0..height).flat_map(|row| (0..width).map(move |column| (column, row)));
        let total = |&(column, row): &Vertex| {
            lengths[row * width + column] + (xs[column] - x).abs() + (ys[row] - y).abs()
        };
        let (column, row) = vertices.min_by_key(total).expect("the grid has vertices");
        found(Point::new(self.columns.at[column], self.rows.at[row]));
        let (junction, mut best) = (self.index((column, row)), 0);
        self.splits(set, |part| {
            if self.of(part)[junction] + self.of(set ^ part)[junction] == lengths[junction] {
                best = part;
            }
        });
        self.trace(best, junction, found);
        self.trace(set ^ best, junction, found);
    }
}

fn lowest(set: Set) -> Set {
    set & set.wrapping_neg()
}

/// Lowers each length on a line to the least sum of another's and the distance from that one.
fn sweep(lengths: &mut [i32], stride: usize, offsets: &[i32]) {
    let mut least = i32::MAX;
    for (index, offset) in offsets.iter().enumerate() {
        least = least.min(lengths[index * stride] - offset);
        lengths[index * stride] = least + offset;
    }
    least = i32::MAX;
    for (index, offset) in offsets.iter().enumerate().rev() {
        least = least.min(lengths[index * stride] + offset);
        lengths[index * stride] = least - offset;
    }
}
