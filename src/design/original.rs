//! What the design remembers of its files, so that it can be written back with little changed.

use std::collections::BTreeSet;
use std::ops::Range;

use super::{NetId, ViaId};

/// The text of one input file.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// Whether the file was not UTF-8, so that each of its bytes became one character.
    pub latin1: bool,
}

/// The DEF that a design was read from, and the places at which it may change.
#[derive(Debug, Default)]
pub struct Original {
    /// Its name, for errors.
    pub file: String,
    pub text: String,
    /// Whether the file was not UTF-8, so that each of its bytes became one character.
    pub latin1: bool,
    /// The statement of each net in `NETS`. Those nets come first.
    pub nets: Vec<Range<usize>>,
    pub rerouted: BTreeSet<NetId>,
    /// Generated vias that the file does not define.
    pub undefined_vias: Vec<ViaId>,
    /// The count in the header of `VIAS`, and the number of its statements, if there is one.
    pub via_count: Option<(Range<usize>, usize)>,
    /// Where a new via, or else the whole section, goes.
    pub via_place: usize,
    /// The same two for `NETS`.
    pub net_count: Option<(Range<usize>, usize)>,
    pub net_place: usize,
    /// The LEF files that it was read with.
    pub libraries: Vec<Source>,
}
