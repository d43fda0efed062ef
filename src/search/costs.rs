//! The prices of steps, and the numbers by which a search trades cost for time.

use crate::geom::Dbu;

/// A price in database units of plain wire.
pub type Cost = u32;

/// The targets are gathered into this many boxes. More give a tighter bound, but each costs time.
pub const BOXES: usize = 4;
/// Past this many cones the bound may be too high, which costs wire but not time.
pub const MAX_CONES: usize = 200;
/// An outlook holds all cones if they are no more than this, and else those that are near.
pub const FEW_CONES: usize = 12;
/// What wire outside the lanes is taken to cost extra when shortcuts must not tempt.
pub const STEEP: Cost = 10;
/// A search that has used up its patience this many times is mostly walled in at its target. Every
/// label behind its front then waits, since the clash that it must pay for is at the front.
pub const STUCK_PATIENCES: u64 = 5;

/// The prices of a path's steps. Rates are per unit of length, beyond the 1 that any wire costs.
#[derive(Clone, Copy, Debug)]
pub struct Costs {
    pub via: Cost,
    pub wrong_way_rate: Cost,
    pub off_track_rate: Cost,
    pub off_track_via: Cost,
    pub off_guide_rate: Cost,
    pub off_guide_via: Cost,
    /// For each step that clashes with movable wiring; none forbids such steps.
    pub clash: Option<Cost>,
    /// For each violation that a step has had a part in.
    pub history: Cost,
    /// Whether to charge for runs too short for the area rule or for the spacing of their cuts.
    /// Those charges depend on the path so far, so the result is then no longer proven cheapest.
    pub same_net_rules: bool,
    /// The future cost leaves out the ways through the guides that cost this much more than the
    /// best one. A path whose detour is no longer than this is still the cheapest.
    pub slack: Cost,
    /// How many intervals a short search sweeps before it settles for a path that may cost more.
    pub patience: u32,
    /// It then looks back no farther than this from the nearest that it has come to a target.
    pub horizon: Cost,
    /// It goes no farther from the targets than this beyond its sources.
    pub roam: Cost,
    /// It gives up once its labels and rows take this many bytes.
    pub memory: usize,
}

impl Costs {
    /// No path costs as much. Sums of a few such costs still fit.
    pub const UNBOUNDED: Cost = 1 << 30;

    /// Whether the search takes no shortcut that could cost wire.
    #[inline]
    pub fn is_exact(&self) -> bool {
        self.patience == u32::MAX
    }

    /// The ISPD contests' weights, where `pitch` of wire scores a half. A via scores 2 in one
    /// contest and 4 in the other.
    pub fn contest(pitch: Dbu) -> Costs {
        let point = 2 * pitch as Cost;
        Costs {
            via: 3 * point,
            wrong_way_rate: 2,
            off_track_rate: 1,
            off_track_via: point,
            off_guide_rate: 2,
            off_guide_via: point,
            clash: None,
            history: 0,
            same_net_rules: true,
            patience: 100,
            horizon: 20 * point,
            slack: 6 * point,
            roam: Costs::UNBOUNDED,
            memory: 64 << 20,
        }
    }
}
