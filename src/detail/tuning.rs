//! The numbers that were found by trial. Tracks are those of the second metal.

use crate::geom::Dbu;
use crate::search::Cost;

// Long runs

/// A net is assigned if a guide of it is this many tracks long. A search finds shorter wiring for
/// others, unless they lie in a channel.
pub const VAST_TRACKS: u32 = 600;
/// A channel is a square of `CHANNEL_TRACKS` in which guides of `LONG_TRACKS` or more take
/// `CHANNEL_SHARE` of a level, and are more than the pins.
pub const CHANNEL_TRACKS: u32 = 60;
pub const LONG_TRACKS: u32 = 200;
pub const CHANNEL_SHARE: f64 = 0.5;
/// Shorter runs, and shorter stretches between obstacles, are left to the search.
pub const SHORT_TRACKS: u32 = 12;
/// A run ends this far inside its guide: in the middle of a usual tile.
pub const END_TRACKS: u32 = 8;
/// A run that must change its track leaves the search this much room to do so.
pub const CHANGE_TRACKS: u32 = 4;

// Corridors

/// A corridor reaches this many tracks beyond the guides at first.
pub const MARGIN_TRACKS: u32 = 3;
/// It grows each time that its net has been in violation for this many more rounds.
pub const ROUNDS_PER_STAGE: u32 = 4;
pub const LAST_STAGE: u32 = 8;
/// A net in a channel is free of given guides after this many. The way round a full stretch is long, and
/// at the price of leaving the guides it would never beat a clash.
pub const GUIDE_ROUNDS: u32 = 2;
/// Tiles say little about the best tree of a net that spans fewer tracks, so it gets its whole box.
pub const SMALL_TRACKS: Dbu = 120;
/// After this many more rounds in violation a net may cross its keep-out, as a clean design comes first.
pub const KEEP_OUT_PATIENCE: u32 = 6;
/// A net that keeps to some levels may use the others this many of their tracks around a pin.
pub const SHAFT_TRACKS: Dbu = 3;

// Batches

/// A design with more nets is routed a region at a time. Half as many are the least that one has.
pub const REGION_NETS: usize = 50_000;
pub const ROUGH_REGION_NETS: usize = 7_000;
/// The first wiring is made in about this many batches.
pub const BATCHES: usize = 32;
/// Nets of a few pins go in different ones if they have pins in a square of this many tracks.
pub const FEW_PINS: usize = 3;
pub const NEAR_PINS_TRACKS: u32 = 8;
/// So do nets with faults in a square of this many.
pub const NEAR_FAULTS_TRACKS: u32 = 8;

// One net

/// A job joins at most so many parts of a net.
pub const MOST_LINKS: usize = 20;
/// Each job takes a look at all of its net, so those of a vast net are larger.
pub const JOBS_PER_NET: usize = 128;
/// How often a part is put off before the search for it may go as far as it must.
pub const JOIN_TRIES: u32 = 2;
/// On the first try, the detour in vias that a short path may make.
pub const DETOUR_VIAS: Cost = 12;
/// Filling a notch or step can make another, but seldom twice.
pub const FILL_PASSES: usize = 3;
/// A patch that smooths a step is at most this many pitches long. Widening more of a wire would
/// cost more than taking another way.
pub const LONGEST_FILL: i32 = 4;

// Rounds

/// At the best effort, the price of a clash takes this many rounds to rise from nothing to the usual
/// first one. Meanwhile branches are torn this many tracks around their faults.
pub const WARM_UP_ROUNDS: u32 = 8;
pub const WARM_UP_TRACKS: u32 = 60;
/// From this round on, a clash counts only if the exact checker confirms it.
pub const CONFIRM_FROM: u32 = 4;
/// To spare kept wiring, negotiation starts as if this many rounds had passed.
pub const HEAD_START: u32 = 10;
/// A step into other wiring costs half a via at first, a quarter more each round, and at most this many.
pub const DEAREST_CLASH: u32 = 3;
pub const DEAREST_GUIDED_CLASH: u32 = 10;
/// After this many rounds at odds with others, a net's searches have this little patience. There is
/// seldom a free way for it, and to prove so would take most of the round.
pub const HASTY_FROM: u32 = 3;
pub const HASTY_PATIENCE: u32 = 30;
/// For this many rounds, other nets give way to those with priority.
pub const SPARED_ROUNDS: usize = 6;
/// The run gives up after this many rounds without a new low in violations.
pub const PATIENCE: usize = 60;
/// Rounds with this many violations take long, and get a quarter of the patience. Those with few get
/// three times as much.
pub const MANY: usize = 200;
pub const FEW: usize = 10;
/// A branch is torn this many tracks around its fault, and up to `WIDEST_TEAR` times as far as its
/// net keeps failing.
pub const TEAR_TRACKS: u32 = 8;
pub const WIDEST_TEAR: u32 = 2;
/// A search for room strays this many tracks, and farther if its net has stayed open.
pub const ROAM_TRACKS: u32 = 60;
/// An open net keeps its loose ends for this many rounds, so that its gaps stay short.
pub const LOOSE_OPENS: u32 = 3;
/// Tears in one branch that are fewer tracks apart become one.
pub const NEAR_TRACKS: u32 = 30;
/// After this many rounds in violation, a net's pins at the fault get irregular access points.
pub const RESCUE_FROM: u32 = 4;
/// After this many, they are searched on exact geometry.
pub const SEARCH_FROM: u32 = 20;
/// After this many, so are those of a row whose escape was planned.
pub const HOPELESS_FROM: u32 = 40;
/// The same happens to the pins of a net that has stayed open for this many rounds.
pub const SEARCH_OPENS: u32 = 2;
/// After this many rounds in violation, the place is shaken every few rounds.
pub const SHAKE_FROM: u32 = 10;
pub const SHAKE_EVERY: u32 = 8;
/// Among more faults than this, a shake is the last resort.
pub const MOST_SHAKEN: usize = 30;
/// A net is routed globally again each time that it has been in violation this often.
pub const DETOUR_EVERY: u32 = 3;

// Refinement

/// A better branch seldom needs a longer detour than this many vias are worth.
pub const REFINE_VIAS: Cost = 6;
/// A swap must gain more than a via's cost over this.
pub const GAINS_PER_VIA: Cost = 12;
/// Where more branches meet, rejoining them one by one is seldom better.
pub const MOST_BRANCHES: usize = 4;
/// How often the branches that a gain has changed are tried in their turn.
pub const SWEEPS: usize = 2;
