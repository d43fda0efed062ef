use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use crate::design::{LayerId, NetId, Owner};
use crate::geom::Rect;

/// Is told the kind and the marker of each violation that a rule finds.
pub type Report<'a> = &'a mut dyn FnMut(Kind, Rect);
/// The same for rules that span layers.
pub type LayerReport<'a> = &'a mut dyn FnMut(Kind, LayerId, Rect);

/// The rule that a violation breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// A pin is not connected to the rest of its net.
    Open,
    /// Metal of two owners touches.
    Short,
    /// Two cuts touch.
    CutShort,
    /// Metal is too close to other metal.
    Spacing,
    /// Metal is too close to the end of a line.
    EndOfLine,
    /// Metal, or a corner of it, lies in the box around the end of a line.
    EndOfLineKeepout,
    /// Two corners are too close.
    CornerSpacing,
    /// Two cuts are too close.
    CutSpacing,
    /// Two cuts are too close for the number of cuts around them.
    AdjacentCuts,
    /// The cuts of a large array are too close.
    ArraySpacing,
    /// Metal does not reach far enough beyond a cut.
    Enclosure,
    /// A via on wide metal has too few cuts.
    MinCut,
    /// Metal is too narrow.
    MinWidth,
    /// Metal is too wide.
    MaxWidth,
    /// Metal has a width that its layer's table does not list.
    WidthTable,
    /// A polygon is too small.
    MinArea,
    /// No rectangle of the minimum size fits in a polygon.
    MinSize,
    /// A hole in a polygon is too small.
    MinHole,
    /// Edges of a polygon are too short.
    MinStep,
    /// A polygon is no rectangle, on a layer that allows no other.
    RectOnly,
    /// Wiring lies off or across the tracks, on a layer that forbids it.
    OffTrack,
    /// Two shapes of one net join in a neck narrower than the minimum width.
    InsufficientOverlap,
    /// An edge is off the manufacturing grid.
    OffGrid,
    /// Wiring leaves the die.
    OutsideDie,
    /// A gate is tied to too much conductor while the chip is being built.
    Antenna,
    /// Two wires lie at a distance that is ruled out, although nearer ones are legal.
    ForbiddenSpacing,
    /// A cut has no other near it.
    MaxSpacing,
    /// Metal of these widths must be joined by another via.
    ViaMap,
    /// A pin that only takes vias within its shapes is reached in another way.
    ViaInPin,
    /// Metal covers too little or too much of a window.
    Density,
    /// A net runs farther over macros than the reach that was asked for.
    MacroReach,
}

/// Writes the name that reports use, such as `end-of-line`.
impl Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Violation {
    pub kind: Kind,
    pub layer: LayerId,
    /// The marker: the overlap, the gap, or the shape at fault.
    pub rect: Rect,
    /// In rising order. The second is absent if all shapes have one owner.
    pub owners: [Option<Owner>; 2],
}

impl Violation {
    pub fn nets(&self) -> impl Iterator<Item = NetId> + use<> {
        self.owners.into_iter().filter_map(|owner| match owner {
            Some(Owner::Net(net)) => Some(net),
            _ => None,
        })
    }

    /// The net, if this is an open.
    pub fn open_net(&self) -> Option<NetId> {
        match *self {
            Violation { kind: Kind::Open, owners: [Some(Owner::Net(net)), _], .. } => Some(net),
            _ => None,
        }
    }

    pub(super) fn of_net(kind: Kind, layer: LayerId, rect: Rect, net: NetId) -> Violation {
        Violation { kind, layer, rect, owners: [Some(Owner::Net(net)), None] }
    }

    pub(super) fn between(kind: Kind, layer: LayerId, rect: Rect, a: Owner, b: Owner) -> Violation {
        let (a, b) = (a.plain(), b.plain());
        Violation { kind, layer, rect, owners: [Some(a.min(b)), (a != b).then_some(a.max(b))] }
    }
}

/// Sorts violations, and joins those of one kind, layer and owners until no two of them touch.
///
/// The result depends only on the area that the markers cover, not on how tiles or maximal
/// rectangles happened to divide it.
pub fn merged(mut violations: Vec<Violation>) -> Vec<Violation> {
    let cause = |violation: &Violation| (violation.kind, violation.layer, violation.owners);
    violations.sort_unstable_by_key(cause);
    let mut merged = Vec::new();
    for alike in violations.chunk_by(|a, b| cause(a) == cause(b)) {
        let mut markers: Vec<Rect> = Vec::new();
        for violation in alike {
            let mut marker = violation.rect;
            while let Some(at) = markers.iter().position(|other| other.touches(marker)) {
                marker = marker.hull(markers.swap_remove(at));
            }
            markers.push(marker);
        }
        merged.extend(markers.into_iter().map(|rect| Violation { rect, ..alike[0] }));
    }
    merged.sort_unstable();
    merged
}
