//! The design rules of one layer.

mod cut;
mod cut_table;
mod enclosure;
mod line_end;
mod queries;
mod shape;
mod size;
mod spacing;
mod under_metal;
mod via;

use serde::Serialize;

pub use cut::{
    AdjacentCuts, ArraySpacing, CutClass, CutCondition, CutGap, CutKeepout, MaxSpacing, MinCuts,
    OrthogonalSpacing,
};
pub use cut_table::{ClassSpacing, CutEdge, CutSpacing, CutTable, Kin, Stance};
pub use enclosure::{Cuts, Enclosure, EndEnclosure, Overhangs};
pub use line_end::{EnclosedCut, EndExtension, EndOfLine, Keepout, LineLength, ParallelEdge};
pub use shape::{Areas, Density, MinHole, MinStep, StepForm, WidthTable};
pub use size::{LONGEST, Size};
pub use spacing::{
    CornerSpacing, ForbiddenSpacing, Influence, RangeSpacing, SpacingTable, TwoWidthsRow, TwoWires,
    WrongWaySpacing,
};
pub use under_metal::{Corners, CutToCorner, ViaChoice};

use crate::geom::Dbu;

/// A rule that was read but is neither checked nor avoided.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Unenforced {
    /// The start of the statement, after the option if that alone is left out.
    pub rule: String,
    /// The name of its layer, if it has one.
    pub layer: String,
    /// The file in which it stands.
    pub file: String,
    /// Its first line, counted from one.
    pub line: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Rules {
    pub min_width: Dbu,
    pub max_width: Option<Dbu>,
    pub widths: WidthTable,
    pub areas: Areas,
    /// An area that is enough for any polygon.
    pub min_area: i64,
    /// One of these must fit in each polygon. Empty if there is a minimum area.
    pub min_sizes: Vec<Size>,
    pub steps: Vec<MinStep>,
    pub holes: Vec<MinHole>,
    pub rect_only: bool,
    /// Wires run on the tracks of the preferred direction only.
    pub on_tracks: bool,
    pub min_cuts: Vec<MinCuts>,
    pub density: Density,

    /// Between metal shapes, or between the edges of cuts.
    pub spacing: SpacingTable,
    pub ranges: Vec<RangeSpacing>,
    pub two_widths: Vec<TwoWidthsRow>,
    /// It replaces the other spacings within a net.
    pub same_net: Option<Dbu>,
    pub influences: Vec<Influence>,
    pub end_of_line: Vec<EndOfLine>,
    pub keepouts: Vec<Keepout>,
    pub end_extensions: Vec<EndExtension>,
    pub corners: Vec<CornerSpacing>,
    pub inner_corners: Vec<CornerSpacing>,
    pub wrong_way: Vec<WrongWaySpacing>,
    pub two_wires: Vec<TwoWires>,
    pub forbidden: Vec<ForbiddenSpacing>,

    /// Between the centres of cuts (`CENTERTOCENTER`).
    pub center_spacing: Dbu,
    pub adjacent_cuts: Vec<AdjacentCuts>,
    pub orthogonal: Vec<OrthogonalSpacing>,
    pub same_net_centers: Option<Dbu>,
    pub cut_gaps: Vec<CutGap>,
    pub cut_classes: Vec<CutClass>,
    pub cut_tables: Vec<CutTable>,
    pub cut_keepouts: Vec<CutKeepout>,
    pub max_spacings: Vec<MaxSpacing>,
    pub arrays: Option<ArraySpacing>,
    pub cut_corners: Vec<CutToCorner>,
    pub via_map: Vec<ViaChoice>,
    pub enclosures: Vec<Enclosure>,
    pub end_enclosures: Vec<EndEnclosure>,
}
