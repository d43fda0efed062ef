//! The fast grid: for each model, a bit per vertex that says whether the shape grid blocks it.
//!
//! A page is built from the fixed shapes when it is first touched, so time and memory follow
//! the wiring and not the die.

use std::ops::Range;
use std::sync::atomic::Ordering;

use bitvec::boxed::BitBox;
use parking_lot::{MappedMutexGuard, MutexGuard};

use super::counter::Counters;
use super::paged::Paged;
use super::pages::{Page, slot};
use super::raster::blocked_runs;
use super::{History, Level, Model, Node, PAGE_TRACKS, Piece, Space};
use crate::base::par_for_each;
use crate::design::LayerId;
use crate::geom::Rect;

/// The level, row and word of a page.
type PageKey = (usize, usize, usize);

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

impl RowBits {
    /// The row on `track` of a page, without its history.
    #[inline]
    pub(super) fn new(
        fixed: &[u64],
        movable: &Counters,
        wire_type: usize,
        track: usize,
    ) -> RowBits {
        let first = slot(wire_type, track, Model::Wire);
        let fixed = fixed.get(first..).and_then(<[u64]>::first_chunk).copied().unwrap_or_default();
        RowBits { fixed, movable: movable.nonzero(first), priced: [0; 4] }
    }
}

impl Page {
    /// By model: the places on `track` that have a history. If there are any, `on_history` is shown it.
    pub(super) fn priced(&self, track: usize, on_history: impl FnOnce(&History)) -> [u64; 4] {
        let rows = self.history.lock();
        let Some(Some(row)) = rows.get(track % PAGE_TRACKS) else { return [0; 4] };
        on_history(&row.1);
        row.0
    }
}

impl Space<'_> {
    /// Marks the places that `pieces` block, which have entered the shape grid since this was last read.
    pub fn stamp(&self, pieces: &[Piece]) {
        for piece in pieces {
            let (reach, known) = (
                self.clearance(piece.layer).reach_of_piece(piece),
                &self.reaches[piece.layer.index()],
            );
            if reach > known.load(Ordering::Relaxed) {
                known.fetch_max(reach, Ordering::Relaxed);
            }
        }
        self.count(pieces, Counters::increment);
    }

    /// Undoes [`Self::stamp`].
    pub(super) fn lift(&self, pieces: &[Piece]) {
        self.count(pieces, Counters::decrement);
    }

    /// The word that holds `node`. If the word has a history, `on_history` is shown it.
    pub fn row(&self, wire_type: usize, node: Node, on_history: impl FnOnce(&History)) -> RowBits {
        let (level, track, word) =
            (node.level as usize, node.track as usize, node.stop as usize / 64);
        let page = self.page(level, track, word);
        let bits = RowBits::new(&page.fixed, &self.counters(level, track, word), wire_type, track);
        RowBits { priced: page.priced(track, on_history), ..bits }
    }

    /// Where fixed shapes block `model` in the word that holds `node`.
    pub fn fixed_bits(&self, wire_type: usize, node: Node, model: Model) -> u64 {
        let page = self.page(node.level as usize, node.track as usize, node.stop as usize / 64);
        page.fixed.get(slot(wire_type, node.track as usize, model)).copied().unwrap_or(0)
    }

    /// Whether no fixed shape blocks the step between two neighbours.
    pub fn is_passable(&self, wire_type: usize, a: Node, b: Node) -> bool {
        let is_open = |node: Node, model: Model| {
            self.fixed_bits(wire_type, node, model) >> (node.stop % 64) & 1 == 0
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
        let page = self.page(node.level as usize, track, stop / 64);
        let mut rows = page.history.lock();
        rows.resize(PAGE_TRACKS, None);
        page.priced_tracks.fetch_or(1 << (track % PAGE_TRACKS), Ordering::Relaxed);
        let row = &mut rows[track % PAGE_TRACKS];
        let (priced, history) = &mut **row.get_or_insert_with(|| Box::new(([0; 4], [[0; 64]; 4])));
        priced[model as usize] |= 1 << (stop % 64);
        let count = &mut history[model as usize][stop % 64];
        *count = count.saturating_add(1);
    }

    /// Frees all counters. Each page counts again when it is next read.
    pub(super) fn forget_counters(&self) {
        par_for_each(self.fast.levels.iter().flat_map(Paged::blocks), |pages| {
            pages.for_each(|page| *page.movable.lock() = None)
        });
    }

    #[inline]
    fn count(&self, pieces: &[Piece], change: impl Fn(&mut Counters, usize, u64)) {
        if !self.fast.is_counted.load(Ordering::Relaxed) {
            return;
        }
        // Consecutive runs mostly fall in one page, which then stays locked.
        let mut held: Option<(PageKey, Option<MappedMutexGuard<Counters>>)> = None;
        for piece in pieces {
            let level = self.grid.nearest_level(piece.layer);
            self.blocked(level, piece, &(0..usize::MAX), |slot, track, stops| {
                for word in stops.start / 64..=(stops.end - 1) / 64 {
                    let key = (level, track / PAGE_TRACKS, word);
                    held.take_if(|(other, _)| *other != key);
                    if let (_, Some(counters)) =
                        held.get_or_insert_with(|| (key, self.if_counted(key)))
                    {
                        change(counters, slot, word_mask(&stops, word));
                    }
                }
            });
        }
    }

    fn if_counted(&self, (level, row, word): PageKey) -> Option<MappedMutexGuard<'_, Counters>> {
        MutexGuard::try_map(self.fast.levels[level].get(word, row)?.movable.lock(), Option::as_mut)
            .ok()
    }

    /// The counters of a page. If it has none yet, all of the shape grid must have been stamped.
    pub(super) fn counters(
        &self,
        level: usize,
        track: usize,
        word: usize,
    ) -> MappedMutexGuard<'_, Counters> {
        let count = || self.count_page(level, track / PAGE_TRACKS * PAGE_TRACKS, word);
        MutexGuard::map(self.page(level, track, word).movable.lock(), |it| {
            it.get_or_insert_with(count)
        })
    }

    #[cold]
    fn count_page(&self, level: usize, first_track: usize, word: usize) -> Counters {
        self.fast.is_counted.store(true, Ordering::Relaxed);
        let (mut counters, tracks) =
            (Counters::new(self.page_words()), first_track..first_track + PAGE_TRACKS);
        for (layer, window) in self.page_windows(level, first_track, word) {
            let reach = self.reaches[layer.index()].load(Ordering::Relaxed);
            self.movable.visit(layer, window.grown(reach), |_, piece| {
                self.blocked(level, piece, &tracks, |slot, _, stops| {
                    counters.increment(slot, word_mask(&stops, word))
                });
            });
        }
        counters
    }

    fn page_words(&self) -> usize {
        self.wire_types.len() * PAGE_TRACKS * Model::ALL.len()
    }

    /// Visits the slot, track and stops of each run on `level` that `piece` blocks.
    #[inline]
    pub(super) fn blocked(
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
    pub(super) fn page(&self, level: usize, track: usize, word: usize) -> &Page {
        let build = || self.build_page(level, track / PAGE_TRACKS * PAGE_TRACKS, word);
        self.fast.levels[level].get_or_init(word, track / PAGE_TRACKS, build)
    }

    #[cold]
    fn build_page(&self, level: usize, first_track: usize, word: usize) -> Page {
        let mut fixed = BitBox::<u64>::from_boxed_slice(vec![0; self.page_words()].into());
        let tracks = first_track..first_track + PAGE_TRACKS;

        for (layer, window) in self.page_windows(level, first_track, word) {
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
        let (movable, history, priced_tracks) = Default::default();
        Page { fixed, movable, history, priced_tracks }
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
    fn page_windows(&self, level: usize, first_track: usize, word: usize) -> Vec<(LayerId, Rect)> {
        let page = self.grid.levels[level].page_bounds(first_track, word);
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

/// The numbers of the set bits, from the lowest.
#[inline]
pub fn ones(mut bits: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (bits != 0).then(|| bits.trailing_zeros());
        bits &= bits.wrapping_sub(1);
        bit
    })
}
