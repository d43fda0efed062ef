//! The fast grid: for each model, a bit per vertex that says whether the shape grid blocks it.
//!
//! A page is built from the fixed shapes when it is first touched, so time and memory follow
//! the wiring and not the die.

use std::ops::Range;
use std::sync::atomic::Ordering;

use bitvec::boxed::BitBox;
use parking_lot::{Mutex, MutexGuard};

use super::counter::Counters;
use super::pages::{Page, slot};
use super::raster::blocked_runs;
use super::{History, Level, Model, Node, PAGE_TRACKS, Piece, Space};
use crate::design::LayerId;
use crate::geom::{Rect, Span};

/// One word of one track, by model.
#[derive(Clone, Copy, Debug, Default)]
pub struct RowBits {
    /// Blocked for good.
    pub fixed: [u64; 4],
    /// Blocked by wiring that could be ripped up.
    pub movable: [u64; 4],
    /// Has a history.
    pub priced: [u64; 4],
}

impl Space<'_> {
    /// Marks the places that `pieces` block.
    pub fn stamp(&self, pieces: &[Piece]) {
        self.count(pieces, Counters::increment);
    }

    /// Undoes [`Self::stamp`].
    pub fn lift(&self, pieces: &[Piece]) {
        self.count(pieces, Counters::decrement);
    }

    /// The word that holds `node`. If the word has a history, `on_history` is shown it.
    #[inline]
    pub fn row(&self, wire_type: usize, node: Node, on_history: impl FnOnce(&History)) -> RowBits {
        let track = node.track as usize;
        let page = self.page(node.level as usize, track, node.stop as usize / 64);
        let (first, mut bits) = (slot(wire_type, track, Model::Wire), RowBits::default());
        for model in 0..Model::ALL.len() {
            bits.fixed[model] = page.fixed.get(first + model).copied().unwrap_or(0);
            bits.movable[model] = page.movable.nonzero(first + model);
        }
        if let Some(Some(history)) = page.history.get(track % PAGE_TRACKS) {
            bits.priced = history.0;
            on_history(&history.1);
        }
        bits
    }

    /// Whether no fixed shape blocks the step between two neighbours.
    pub fn is_passable(&self, wire_type: usize, a: Node, b: Node) -> bool {
        let is_open = |node: Node, model: Model| {
            self.row(wire_type, node, |_| ()).fixed[model as usize] >> (node.stop % 64) & 1 == 0
        };
        match (a.min(b), a.max(b)) {
            (lo, hi) if lo.level != hi.level => is_open(lo, Model::Up) && is_open(hi, Model::Down),
            (lo, hi) if lo.track != hi.track => is_open(lo, Model::Jog),
            (lo, _) => is_open(lo, Model::Wire),
        }
    }

    /// Makes `model` at `node` dearer.
    pub fn add_history(&self, node: Node, model: Model) {
        let (track, stop) = (node.track as usize, node.stop as usize);
        let mut page = self.page(node.level as usize, track, stop / 64);
        page.history.resize(PAGE_TRACKS, None);
        let row = &mut page.history[track % PAGE_TRACKS];
        let (priced, history) = &mut **row.get_or_insert_with(|| Box::new(([0; 4], [[0; 64]; 4])));
        priced[model as usize] |= 1 << (stop % 64);
        let count = &mut history[model as usize][stop % 64];
        *count = count.saturating_add(1);
    }

    #[inline]
    fn count(&self, pieces: &[Piece], change: impl Fn(&mut Counters, usize, u64)) {
        // Consecutive runs mostly fall in one page, which then stays locked.
        let mut held: Option<((usize, usize, usize), MutexGuard<Page>)> = None;
        for piece in pieces {
            let level = self.grid.nearest_level(piece.layer);
            self.blocked(level, piece, &(0..usize::MAX), |slot, track, stops| {
                for word in stops.start / 64..=(stops.end - 1) / 64 {
                    let key = (level, track / PAGE_TRACKS, word);
                    held.take_if(|(other, _)| *other != key);
                    let (_, page) =
                        held.get_or_insert_with(|| (key, self.page(level, track, word)));
                    change(&mut page.movable, slot, word_mask(&stops, word));
                }
            });
        }
    }

    /// Visits the slot, track and stops of each run on `level` that `piece` blocks.
    #[inline]
    fn blocked(
        &self,
        level: usize,
        piece: &Piece,
        tracks: &Range<usize>,
        mut visit: impl FnMut(usize, usize, Range<usize>),
    ) {
        let clearance = self.clearance(piece.layer);
        for (index, wire_type) in self.wire_types.iter().enumerate() {
            let models = wire_type.levels[level].pieces.iter();
            for model in models.filter(|(_, shape)| shape.layer == piece.layer) {
                let visit = |track, stops| visit(slot(index, track, model.0), track, stops);
                blocked_runs(&self.grid.levels[level], clearance, piece, model, tracks, visit);
            }
        }
    }

    #[inline]
    fn page(&self, level: usize, track: usize, word: usize) -> MutexGuard<'_, Page> {
        let build = || Mutex::new(self.build_page(level, track / PAGE_TRACKS * PAGE_TRACKS, word));
        let page = self.fast.levels[level].get_or_init(word, track / PAGE_TRACKS, build);
        page.lock()
    }

    #[cold]
    fn build_page(&self, level: usize, first_track: usize, word: usize) -> Page {
        let words = self.wire_types.len() * PAGE_TRACKS * Model::ALL.len();
        let mut fixed = BitBox::<u64>::from_boxed_slice(vec![0; words].into());
        let tracks = first_track..first_track + PAGE_TRACKS;
        let mut movable = Counters::new(words);
        for (layer, window) in self.page_windows(level, &tracks, word) {
            let (initial, reaches) = &self.initial;
            initial.visit(
                layer,
                window.grown(reaches[layer.index()].load(Ordering::Relaxed)),
                |_, piece| {
                    self.blocked(level, piece, &tracks, |slot, _, stops| {
                        movable.increment(slot, word_mask(&stops, word))
                    });
                },
            );
            for (_, piece) in self.fixed_pieces(layer, window, None) {
                self.blocked(level, &piece, &tracks, |slot, _, stops| {
                    fixed.as_raw_mut_slice()[slot] |= word_mask(&stops, word);
                });
            }
        }
        // Models that lead nowhere are blocked too, which spares the search its bounds checks.
        let lines = &self.grid.levels[level];
        for (index, wire_type) in self.wire_types.iter().enumerate() {
            for model in Model::ALL {
                let stops = lines.stops.len() - usize::from(model == Model::Wire);
                let usable = if wire_type.levels[level].has(model) { stops } else { 0 };
                for track in tracks.clone() {
                    let is_last = model == Model::Jog && track + 1 >= lines.tracks.len();
                    let from = if is_last { 0 } else { usable.saturating_sub(word * 64).min(64) };
                    let start = slot(index, track, model) * 64;
                    fixed[start + from..start + 64].fill(true);
                }
            }
        }
        self.close_added_tracks(level, &tracks, word, fixed.as_raw_mut_slice());
        let fixed = if fixed.any() { fixed.into_boxed_slice() } else { Box::default() };
        Page { fixed, movable, history: Vec::new() }
    }

    /// Beyond its stretches, a track that the DEF lacks can only be crossed.
    fn close_added_tracks(
        &self,
        level: usize,
        tracks: &Range<usize>,
        word: usize,
        fixed: &mut [u64],
    ) {
        let Level { added, stops, .. } = &self.grid.levels[level];
        let [from, to] = [tracks.start, tracks.end].map(|at| added.partition_point(|it| it.0 < at));
        for spans in added[from..to].chunk_by(|a, b| a.0 == b.0) {
            let open = spans.iter().fold(0, |all, it| all | word_mask(&stops.within(it.1), word));
            for wire_type in 0..self.wire_types.len() {
                for model in [Model::Wire, Model::Up, Model::Down] {
                    fixed[slot(wire_type, spans[0].0, model)] |= !open;
                }
            }
        }
    }

    /// For each layer on which a page's models have shapes, the area that those can cover.
    fn page_windows(
        &self,
        level: usize,
        tracks: &Range<usize>,
        word: usize,
    ) -> Vec<(LayerId, Rect)> {
        let lines = &self.grid.levels[level];
        let span = |at: &[i32], first: usize, last: usize| {
            Span::new(at[first], at[last.min(at.len() - 1)])
        };
        let along = span(&lines.stops, word * 64, word * 64 + 64);
        let page = Rect::on(lines.axis, along, span(&lines.tracks, tracks.start, tracks.end));
        let mut windows: Vec<(LayerId, Rect)> = Vec::new();
        for (_, shape) in self.wire_types.iter().flat_map(|kind| &kind.levels[level].pieces) {
            let window = Rect { lo: page.lo + shape.rect.lo, hi: page.hi + shape.rect.hi };
            match windows.iter_mut().find(|(layer, _)| *layer == shape.layer) {
                Some((_, known)) => *known = known.hull(window),
                None => windows.push((shape.layer, window)),
            }
        }
        windows
    }
}

/// The bits of word number `word` that lie in `stops`.
#[inline]
pub fn word_mask(stops: &Range<usize>, word: usize) -> u64 {
    let below = |stop: usize| match stop.saturating_sub(word * 64) {
        64.. => u64::MAX,
        bits => (1 << bits) - 1,
    };
    below(stops.end) & !below(stops.start)
}
