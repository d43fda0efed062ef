//! How the fast grid lies in memory.

use std::sync::atomic::{AtomicBool, AtomicU32};

use parking_lot::Mutex;

use super::counter::Counters;
use super::grid::Level;
use super::paged::Paged;
use super::{Grid, Model};
use crate::geom::{Dbu, Rect, Span};

/// A page is one word of stops long and this many tracks wide.
pub const PAGE_TRACKS: usize = 32;

/// By model and stop: how often using the place has ended in a violation.
pub type History = [[u8; 64]; 4];

pub struct FastGrid {
    pub levels: Vec<Paged<Page>>,
    /// Whether any page holds counters.
    pub is_counted: AtomicBool,
}

/// Its words are in the order of [`slot`].
pub struct Page {
    /// Empty if nothing is blocked, as on most pages above the cells.
    pub fixed: Box<[u64]>,
    /// Counted from the shape grid when it is asked for, and kept up to date from then on.
    pub movable: Mutex<Option<Counters>>,
    /// By track; empty until a place has a history.
    pub history: Mutex<Vec<Option<Box<TrackHistory>>>>,
    /// A bit for each track that has one, which spares most readers the lock.
    pub priced_tracks: AtomicU32,
}

/// The places that have a history, by model, and the history.
pub type TrackHistory = ([u64; 4], History);

pub fn slot(wire_type: usize, track: usize, model: Model) -> usize {
    (wire_type * PAGE_TRACKS + track % PAGE_TRACKS) * Model::ALL.len() + model as usize
}

impl FastGrid {
    pub fn new(grid: &Grid) -> FastGrid {
        let levels = grid.levels.iter().map(|level| {
            Paged::new(level.stops.len().div_ceil(64), level.tracks.len().div_ceil(PAGE_TRACKS))
        });
        FastGrid { levels: levels.collect(), is_counted: AtomicBool::new(false) }
    }
}

impl Level {
    pub fn page_count(&self) -> usize {
        self.stops.len().div_ceil(64) * self.tracks.len().div_ceil(PAGE_TRACKS)
    }

    #[inline]
    pub fn page_number(&self, track: usize, word: usize) -> usize {
        track / PAGE_TRACKS * self.stops.len().div_ceil(64) + word
    }

    /// The box around the steps that start on a page.
    pub fn page_bounds(&self, first_track: usize, word: usize) -> Rect {
        let span = |at: &[Dbu], first: usize, count: usize| {
            Span::new(at[first], at[(first + count).min(at.len() - 1)])
        };
        let along = span(&self.stops, word * 64, 64);
        Rect::on(self.axis, along, span(&self.tracks, first_track, PAGE_TRACKS))
    }
}
