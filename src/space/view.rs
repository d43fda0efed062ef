//! The fast grid as one net sees it while it is being changed.
//!
//! Many nets are searched at once, so none may write to the grid. Each gets its own copy of the
//! pages that it reads: without the wiring that it had, and with the cuts that it has now.

use std::sync::atomic::Ordering;

use super::counter::Counters;
use super::{History, Node, PAGE_TRACKS, Piece, RowBits, Space, word_mask};
use crate::geom::{Dbu, Rect};

/// Its memory is reused from net to net.
pub struct View {
    /// By level.
    levels: Vec<LevelView>,
    /// Only the first `count` are current.
    pages: Vec<PageCopy>,
    count: usize,
}

struct LevelView {
    /// By page: where in `pages` to look. Stale entries fail the look.
    directory: Vec<u32>,
    /// How far from its vertex a model has shapes.
    extent: Dbu,
    /// What is yet to be taken from a page when it is copied, and what is to be added, each with
    /// the box in which it can block a vertex.
    lifted: Vec<(Rect, Piece)>,
    stamped: Vec<(Rect, Piece)>,
}

#[derive(Default)]
struct PageCopy {
    key: (usize, usize),
    movable: Counters,
    fixed: Vec<u64>,
    priced_tracks: u32,
}

impl View {
    pub fn new(space: &Space) -> View {
        let levels = space.grid.levels.iter().enumerate().map(|(index, level)| {
            let models = space.wire_types.iter().flat_map(|kind| &kind.levels[index].pieces);
            let extent = models.map(|(_, it)| it.rect.hull(Rect::default()).length()).max();
            let (directory, (lifted, stamped)) = (vec![0; level.page_count()], Default::default());
            LevelView { directory, extent: extent.unwrap_or(0), lifted, stamped }
        });
        View { levels: levels.collect(), pages: Vec::new(), count: 0 }
    }

    /// From now on it shows the grid as that is now, with `stamped` in place of `lifted`.
    pub fn start(&mut self, space: &Space, lifted: &[Piece], stamped: &[Piece]) {
        self.count = 0;
        self.levels.iter_mut().for_each(|level| _ = (level.lifted.clear(), level.stamped.clear()));
        for (pieces, is_lifted) in [(lifted, true), (stamped, false)] {
            for same in pieces.chunk_by(|a, b| a.layer == b.layer) {
                let level = &mut self.levels[space.grid.nearest_level(same[0].layer)];
                let (clearance, extent) = (space.clearance(same[0].layer), level.extent);
                let list = if is_lifted { &mut level.lifted } else { &mut level.stamped };
                let reach = |piece: &Piece| clearance.reach_of_piece(piece) + extent;
                list.extend(same.iter().map(|piece| (piece.rect.grown(reach(piece)), *piece)));
            }
        }
    }

    pub fn stamp(&mut self, space: &Space, pieces: &[Piece]) {
        self.change(space, pieces, Counters::increment);
    }

    pub fn lift(&mut self, space: &Space, pieces: &[Piece]) {
        self.change(space, pieces, Counters::decrement);
    }

    /// As [`Space::row`].
    #[inline]
    pub fn row(
        &mut self,
        space: &Space,
        wire_type: usize,
        node: Node,
        on_history: impl FnOnce(&History),
    ) -> RowBits {
        let (level, track, word) =
            (node.level as usize, node.track as usize, node.stop as usize / 64);
        let page = self.page(space, level, track, word);
        let mut bits = RowBits::new(&page.fixed, &page.movable, wire_type, track);
        if page.priced_tracks >> (track % PAGE_TRACKS) & 1 != 0 {
            bits.priced = space.page(level, track, word).priced(track, on_history);
        }
        bits
    }

    fn change(&mut self, space: &Space, pieces: &[Piece], change: fn(&mut Counters, usize, u64)) {
        for piece in pieces {
            let level = space.grid.nearest_level(piece.layer);
            space.blocked(level, piece, &(0..usize::MAX), |slot, track, stops| {
                for word in stops.start / 64..=(stops.end - 1) / 64 {
                    change(
                        &mut self.page(space, level, track, word).movable,
                        slot,
                        word_mask(&stops, word),
                    );
                }
            });
        }
    }

    #[inline]
    fn page(&mut self, space: &Space, level: usize, track: usize, word: usize) -> &mut PageCopy {
        let key = (level, space.grid.levels[level].page_number(track, word));
        let mut index = self.levels[level].directory[key.1] as usize;
        if index >= self.count || self.pages[index].key != key {
            index = self.count;
            self.copy(space, key, track / PAGE_TRACKS * PAGE_TRACKS, word);
        }
        &mut self.pages[index]
    }

    #[cold]
    fn copy(&mut self, space: &Space, key: (usize, usize), first_track: usize, word: usize) {
        if self.count == self.pages.len() {
            self.pages.push(PageCopy::default());
        }
        let (level, own, page) = (key.0, &mut self.levels[key.0], &mut self.pages[self.count]);
        own.directory[key.1] = self.count as u32;
        self.count += 1;
        page.key = key;
        let shared = space.page(level, first_track, word);
        page.movable.copy(&space.counters(level, first_track, word));
        shared.fixed[..].clone_into(&mut page.fixed);
        page.priced_tracks = shared.priced_tracks.load(Ordering::Relaxed);
        let bounds = space.grid.levels[level].page_bounds(first_track, word);
        let tracks = first_track..first_track + PAGE_TRACKS;
        let mut apply = |pieces: &[(Rect, Piece)], change: fn(&mut Counters, usize, u64)| {
            for (_, piece) in pieces.iter().filter(|(reach, _)| reach.touches(bounds)) {
                space.blocked(level, piece, &tracks, |slot, _, stops| {
                    change(&mut page.movable, slot, word_mask(&stops, word));
                });
            }
        };
        apply(&own.lifted, Counters::decrement);
        apply(&own.stamped, Counters::increment);
    }
}
