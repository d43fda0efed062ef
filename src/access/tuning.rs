//! The numbers that were found by trial.

use crate::geom::Dbu;
use crate::search::Cost;

// The list of shapes

/// With fewer candidates than this on the tracks, places between the tracks are tried too.
pub const ENOUGH: usize = 3;
/// The most positions tried along one side of a rectangle.
pub const MAX_POSITIONS: usize = 12;
/// The most kinds of via tried at one place.
pub const MAX_VIAS: usize = 12;
/// Backtracking gives up after this many tries for each pin; negotiation then settles the rest.
pub const TRIES_PER_PIN: usize = 64;
/// The pins of a larger cell lie far apart, and comparing them all would take long.
pub const MAX_PINS: usize = 64;
/// A pin is free once a path from it gets this many tracks away, or two levels up.
pub const FREE_TRACKS: i32 = 8;
/// A taper reaches at least this many tracks beyond a pin's access points.
pub const TAPER_TRACKS: i32 = 3;
/// A pin this many tracks from a violation may have a part in it.
pub const RESCUE_TRACKS: i32 = 2;

// Large pins and fixed wiring

/// A `PORT` that is more than twice this many tracks long is cut into squares of this side.
pub const SECTION_TRACKS: Dbu = 64;
/// The squares grow until they are no more than this.
pub const MOST_SECTIONS: usize = 256;
/// Fixed wires are cut into stretches of this many tracks, each with access points of its own.
pub const STRETCH_TRACKS: Dbu = 16;
/// Of a power grid, only so many stretches near each pin that is tied to it get access points.
pub const NEAR_STRETCHES: usize = 24;
/// A wider gap is left to the router, whose wires can give way to others.
pub const SEAM_TRACKS: Dbu = 4;

// Rows of pins, and added tracks

/// Pins within this many tracks of an outline stand in one line, however deep they are.
pub const RIM_TRACKS: Dbu = 4;
/// A pin tries this many depths beyond its neighbour's, and at each this many steps aside.
pub const DEPTHS: usize = 48;
pub const STEPS_ASIDE: usize = 20;
/// Any via fits between wires that are this many tracks apart.
pub const WIDEST_VIA_TRACKS: Dbu = 6;
/// An escape can clash with this many of those before it.
pub const NEIGHBOURS: usize = 8;
/// Pins that are this many tracks apart have room to step to a track each.
pub const LOOSE_TRACKS: Dbu = 2;
/// An added track runs on for this many tracks, which is more than a tile of the global router.
pub const RUN_OUT_TRACKS: Dbu = 24;
/// A wire gets past a shorter obstacle without a slot.
pub const WALL_TRACKS: Dbu = 8;

// The search on exact geometry

/// How far the search looks at first, and if that is in vain, in tracks.
pub const NEAR_TRACKS: Dbu = 8;
pub const FAR_TRACKS: Dbu = 40;
/// One try takes at most this many labels, and has at most this many ways checked.
pub const MOST_LABELS: usize = 150_000;
pub const MOST_PROOFS: usize = 400;
/// Once it has this many ways, it looks only for those that leave on the pin's layer. The ways by one
/// via are many and alike.
pub const MOST_BY_VIA: usize = 20;
/// Of a pin with shapes all over, this many places are tried.
pub const MOST_PLACES: usize = 8;
/// Beside the tracks and the pin's own lines, each axis gets this many from the nearest obstacles.
pub const OBSTACLE_LINES: usize = 40;
/// A way may rise or fall through this many layers that carry wires.
pub const LEVELS: usize = 2;
/// Of the vias with several cuts, this many are tried beyond those that the pin needs.
pub const LARGE_VIAS: usize = 2;
/// A bend costs this part of a via.
pub const BENDS_PER_VIA: Cost = 3;
/// A patch can make another notch.
pub const PATCH_PASSES: usize = 3;
