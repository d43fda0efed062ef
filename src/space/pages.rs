//! How the fast grid lies in memory.

use parking_lot::Mutex;

use super::counter::Counters;
use super::paged::Paged;
use super::{Grid, Model};

/// A page is one word of stops long and this many tracks wide.
pub const PAGE_TRACKS: usize = 32;

/// By model and stop: how often using the place has ended in a violation.
pub type History = [[u8; 64]; 4];

pub struct FastGrid {
    pub levels: Vec<Paged<Mutex<Page>>>,
}

/// Its words are in the order of [`slot`].
pub struct Page {
    /// Empty if nothing is blocked, as on most pages above the cells.
    pub fixed: Box<[u64]>,
    pub movable: Counters,
    /// By track; empty until a place has a history.
    pub history: Vec<Option<Box<TrackHistory>>>,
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
        FastGrid { levels: levels.collect() }
    }
}
