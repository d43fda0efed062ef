//! The numbers that were found by trial. A step leads from one tile to the next.

use crate::geom::Dbu;

/// How long global routing may try.
#[derive(Clone, Copy)]
pub struct Budget {
    /// The most phases of resource sharing.
    pub phases: u32,
    /// Negotiation ends after this many rounds without a gain.
    pub patience: u32,
    /// Whether to prove a lower bound on the cost.
    pub bound: bool,
}

impl Budget {
    /// Overflow is only an estimate, and the detailed router negotiates anyway.
    pub const BEFORE_DETAIL: Budget = Budget { phases: 4, patience: 1, bound: false };
    /// For guides that are the result.
    pub const FOR_GUIDES: Budget = Budget { phases: 12, patience: 10, bound: true };
}

/// How widely to search.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    /// How many tiles a path may stray from the box around the branch that it replaces.
    pub margin: i32,
    /// The factor on the estimate of the remaining cost. A path costs at most this many times the
    /// least, and is found the sooner.
    pub greed: f32,
    /// A search gives up after this many tiles for each edge that it replaces. Without a limit, one
    /// for a long branch that finds nothing better tries the whole box around it.
    pub patience: usize,
}

// Tiles and capacities

/// A tile is this many tracks wide, unless the DEF says otherwise.
pub const TILE_TRACKS: Dbu = 15;
/// A narrower strip of the DEF's grid joins its neighbour.
pub const LEAST_TRACKS: Dbu = 5;
/// Tiles grow so that no die has more of them in a row.
pub const MOST_IN_A_ROW: Dbu = 4096;
/// The share of free tracks that wires can fill. The rest is lost to wire ends, jogs and vias.
pub const USABLE: f64 = 0.9;
/// The tracks that a pin takes of one step, on the level where its wire starts and on those above.
pub const PIN_TRACKS: [f64; 3] = [0.35, 0.25, 0.05];
/// Where all layers together are fuller than this, vias find no room between the wires.
pub const STACK_SHARE: f32 = 0.82;
/// An obstacle shapes the Steiner trees if it is this many tiles wide.
pub const WALL_TILES: i32 = 3;
/// What a step into or out of a place that a net should avoid costs, in steps.
pub const AVOIDED: f32 = 2.0;
/// What each violation that the detailed router has had beside a step adds to it, in steps.
pub const HEAT: f32 = 0.2;
/// How many tiles a walled-in pin looks for a way out.
pub const ESCAPE: i32 = 2;

// Resource sharing

/// The nets of a batch see the same prices. Each batch has about this part of all wire.
pub const BATCHES: usize = 48;
/// Lifting or laying fewer routes than this is not worth a second thread.
pub const GRAIN: usize = 256;
/// The price of a full resource that has no weight, in steps.
pub const FULL: f32 = 0.5;
/// How often a price doubles between no load and full load.
pub const STEEPNESS: f32 = 7.0;
/// How often a price can double beyond `FULL`.
pub const DEAREST: f32 = 7.0;
/// The most that crowding on all layers together costs, in steps.
pub const CROWDED: f32 = 6.0;
/// The load of the resource of wire and vias. A resource with more gains weight in each phase, and
/// so the detailed router is left some room wherever that costs little.
pub const TARGET: f32 = 0.8;
/// The weight that a phase adds for each unit of load above the target.
pub const RATE: f32 = 5.0;
/// A route that may be this much dearer than the cheapest is kept.
pub const SLACK: f32 = 0.03;
/// The search for a tree of better shape, and that for a way around dear edges.
pub const RESHAPE: Reach = Reach { margin: 1, greed: 1.2, patience: 32 };
pub const DETOUR: Reach = Reach { margin: 4, greed: 1.2, patience: 32 };

// Negotiation

/// The nets of a batch do not see each other's moves, so a round has about this many.
pub const ROUND_BATCHES: usize = 32;
pub const MOST_ROUNDS: u32 = 200;
/// With this much patience or more, prices rise at their slowest. With less, they rise faster.
pub const FULL_PATIENCE: f32 = 40.0;
/// A fall in overflow by less than this part of it does not renew the patience.
pub const LEAST_GAIN: u64 = 8;
/// The [`Reach::patience`] of a search for room.
pub const PATIENCE: usize = 256;
pub const SETTLING_ROUNDS: u32 = 2;
/// Where nothing fits, hundreds of nets search widely and in vain. So while more than a `CROWD` of
/// nets overflow, those that have tried `STUCK` times search only once in `TURNS` rounds.
pub const CROWD: usize = 256;
pub const STUCK: u8 = 8;
pub const TURNS: u32 = 5;
/// A net is long if it takes this many steps for each pin.
pub const LONG_STEPS: usize = 8;
/// The patience of negotiation in a full channel, where a detailed router can mend no overflow.
pub const CHANNEL_PATIENCE: u32 = 10;

// One net

/// A first try keeps to this many layers above the pins, so that most nets never look higher.
pub const NEAR_LAYERS: usize = 4;
/// A branch that is this many steps longer than its ends are apart goes round something.
pub const ROUNDABOUT: usize = 16;
/// A region of fewer tiles that walls enclose is a pocket.
pub const POCKET: usize = 1024;
/// A flood goes on for this many steps, and a sixteenth of its way, beyond the place that it sought.
pub const FLOOD_SLACK: u32 = 8;

// Bounds

/// What a net pays in a trial for an edge that it does not fit, in steps.
pub const TRIAL_CLOSED: f32 = 16.0;
/// How often all nets are routed at the prices so far.
pub const TRIALS: u32 = 10;
/// The share of a full edge's price with which its rent starts.
pub const START: f32 = 0.1;
/// How far the first trial moves the rent of an edge that is asked for twice over, in steps.
pub const STRIDE: f32 = 0.3;
/// A net's window has this many layers above its pins.
pub const WINDOW_LAYERS: usize = 3;
/// A net whose window has more vertices than this for each tile of its half perimeter is bounded
/// by that length alone, so that the work follows the wiring.
pub const MOST_VERTICES: usize = 512;
/// A region is given up at this many tiles, and this many more for each pin of the design.
pub const REGION_TILES: (usize, usize) = (1 << 16, 4);
/// No border between tiles has the tracks of this many tiles.
pub const UNMET_TILES: u32 = 4;
