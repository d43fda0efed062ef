//! The numbers that were found by trial.

use crate::geom::Dbu;

/// Ports stand this many tracks apart if there are `SPARE_SLOTS` such places for each, so that vias
/// fit between their wires. Otherwise they stand as close as the rules allow.
pub const LOOSE_TRACKS: Dbu = 2;
pub const SPARE_SLOTS: usize = 2;
/// This many tracks before and behind a port are free of fixed shapes.
pub const LEAD_TRACKS: Dbu = 3;
/// A side of the block is divided into at most this many sites on each layer.
pub const SITES_PER_SIDE: Dbu = 16;
/// What the last place of a site costs more than the first, in vias for each copy.
pub const FULL_SITE_VIAS: u64 = 2;
/// How often each pin chooses. It sees the others where they are then.
pub const PASSES: usize = 3;
/// So many pins choose at once.
pub const BATCH: usize = 8;
/// Of more copies, an even sample of this many is priced, since each takes a bit of a word.
pub const MOST_COPIES: usize = 30;
/// A net with more other pins than this counts as joined already, and is met at one of the
/// `NEAR_PINS` that are nearest to the block.
pub const EXACT_PINS: usize = 3;
pub const NEAR_PINS: usize = 8;
/// A route strays at most this many tiles from the box around its pins and the block.
pub const MARGIN_TILES: Dbu = 4;
/// It can turn beside this many of the largest macros there, and on this many more lines of each axis.
pub const MACRO_LINES: usize = 8;
pub const EVEN_LINES: Dbu = 4;
