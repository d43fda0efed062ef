//! The numbers that were found by trial. Tracks are those of the second metal.

use crate::geom::Dbu;

/// A pin is as much work as this many steps or vias of a global route.
pub const PIN_WORK: u32 = 4;
/// A cut may leave the two sides this share off their due of the work, to cross fewer nets.
pub const IMBALANCE: f64 = 0.03;
/// A cut at a third of the work must cross this many times fewer nets than that at half.
pub const UNEVEN_CUT: u64 = 2;
/// A part reaches this many tracks beyond its seams.
pub const OVERLAP_TRACKS: Dbu = 3;
/// A crossing's track is free of fixed shapes for this many tracks on both sides of the seam.
pub const RUN_IN_TRACKS: Dbu = 3;
/// The ways from pins within this many tracks of a seam are kept free of crossings, and so are
/// `LEAD_TRACKS` before and after them.
pub const NEAR_PIN_TRACKS: Dbu = 6;
pub const LEAD_TRACKS: Dbu = 2;
/// A crossing that finds no track in its tile looks this many tiles to each side, on every layer.
pub const STRAY_TILES: Dbu = 3;
/// What a run pays for each obstacle or other run on its track, in vias.
pub const DODGE_VIAS: i64 = 2;
/// It pays this part of a via for each neighbour that runs beside it, to leave room for vias.
pub const NEIGHBOURS_PER_VIA: i64 = 2;
/// A part counts as cut off if more nets than these few, and one in `BARE_SHARE`, have no wiring.
/// Up to that many may have pins that cannot be reached within the part.
pub const FEW_BARE: usize = 2;
pub const BARE_SHARE: usize = 10;
