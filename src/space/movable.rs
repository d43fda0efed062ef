//! The half of the shape grid that rip-up changes.
//!
//! Pieces lie in square bins. A bin holds a few dozen, so a push and a scan beat rebalancing a
//! tree, and threads in different regions lock different bins.

use parking_lot::Mutex;

use super::Piece;
use super::paged::Paged;
use crate::base::{Shelved, par_for_each};
use crate::design::{Design, LayerId, LayerRect, NetId, Shape};
use crate::geom::{Point, Rect};

/// The side of a bin is the power of two that holds at least this many tracks.
const BIN_TRACKS: u32 = 16;

type Bin = Shelved<Vec<(NetId, Piece)>>;

pub struct MovableShapes {
    die: Rect,
    shift: u32,
    layers: Vec<Paged<Mutex<Bin>>>,
}

impl MovableShapes {
    pub fn new(design: &Design) -> Self {
        let die = design.die;
        let side = (design.tech.score_pitch() as u32).saturating_mul(BIN_TRACKS);
        // However fine the pitch, the table of a vast die stays small.
        let shift =
            side.max(die.length() as u32 >> 13).clamp(1, 1 << 30).next_power_of_two().ilog2();
        let size = die.hi - die.lo;
        let bins = |length: i32| (length >> shift) as usize + 1;
        let layers = design.tech.layers.ids().map(|_| Paged::new(bins(size.x), bins(size.y)));
        MovableShapes { die, shift, layers: layers.collect() }
    }

    pub fn insert(&self, net: NetId, pieces: &[Piece]) {
        for piece in pieces {
            self.each_bin(piece.rect, |column, row| {
                let bin = self.layers[piece.layer.index()].get_or_init(column, row, Mutex::default);
                let bin = &mut **bin.lock();
                // Doubling would leave a third of the bins' memory unused.
                if bin.len() == bin.capacity() {
                    let more = bin.len() / 4 + 4;
                    bin.reserve_exact(more);
                }
                bin.push((net, *piece));
            });
        }
    }

    pub fn remove(&self, net: NetId, pieces: &[Piece]) {
        for piece in pieces {
            self.each_bin(piece.rect, |column, row| {
                let Some(bin) = self.layers[piece.layer.index()].get(column, row) else { return };
                let mut bin = bin.lock();
                if let Some(index) = bin.iter().position(|entry| *entry == (net, *piece)) {
                    bin.swap_remove(index);
                }
            });
        }
    }

    pub(super) fn shelve(&self) {
        par_for_each(self.layers.iter().flat_map(Paged::blocks), |bins| {
            bins.for_each(|bin| bin.lock().shelve())
        });
    }

    /// Visits once each piece on `layer` that touches `window`. The order depends on what other
    /// threads have done, so no result may depend on it.
    #[inline]
    pub fn visit(&self, layer: LayerId, window: Rect, mut visit: impl FnMut(NetId, &Piece)) {
        self.each_bin(window, |column, row| {
            let Some(bin) = self.layers[layer.index()].get(column, row) else { return };
            for (net, piece) in bin.lock().iter() {
                if piece.rect.touches(window)
                    && self.bin(piece.rect.between(window).lo) == (column, row)
                {
                    visit(*net, piece);
                }
            }
        });
    }

    /// The pieces on `layer` that touch `area`, sorted, for the exact checker.
    pub fn shapes_in(&self, layer: LayerId, area: Rect) -> Vec<Shape> {
        let mut shapes = Vec::new();
        self.visit(layer, area, |net, piece| {
            shapes.push(Shape::movable(net, (LayerRect { layer, rect: piece.rect }, piece.margin)));
        });
        shapes.sort_unstable();
        shapes
    }

    #[inline]
    fn each_bin(&self, rect: Rect, mut visit: impl FnMut(usize, usize)) {
        let (first, last) = (self.bin(rect.lo), self.bin(rect.hi));
        for row in first.1..last.1 + 1 {
            for column in first.0..last.0 + 1 {
                visit(column, row);
            }
        }
    }

    #[inline]
    fn bin(&self, point: Point) -> (usize, usize) {
        let Rect { lo, hi } = self.die;
        let index = |at: i32, lo: i32, hi: i32| ((at.min(hi).max(lo) - lo) >> self.shift) as usize;
        (index(point.x, lo.x, hi.x), index(point.y, lo.y, hi.y))
    }
}
