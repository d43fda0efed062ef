//! Reading LEF, DEF and guides into a design, and writing it back.

mod antenna;
mod atomic;
mod catalog;
mod cell_edit;
mod cell_text;
mod cells;
mod draw;
mod drawing;
mod electrical;
mod encoding;
mod floorplan;
mod format;
mod guides;
mod joins;
mod lacking;
mod layers;
mod load;
mod names;
mod nets;
mod notes;
mod overlaps;
mod ports;
mod rules;
mod scale;
mod size;
mod source;
mod tech;
#[cfg(test)]
mod tests;
mod vias;
mod wiring;
mod write;

use std::sync::atomic::{AtomicUsize, Ordering};

use ripup_parsers::ParseError;

pub use atomic::write_atomically;
pub use cell_edit::CellEdit;
pub use floorplan::{Floorplan, Row};
pub use guides::guide_text;
pub use names::{Lookup, plain};
pub use scale::Scale;
pub use source::{locate, replaced, write_source};
pub use write::span;

use crate::base::par_flat_map;
pub use crate::design::Source;

/// Inside this module a fault knows only its token; `source::locate` adds the file and line.
pub type Result<T, E = ParseError> = std::result::Result<T, E>;

/// Reads statements on all cores and keeps the results in order, so that the fault reported is
/// always the first. Only one batch of results waits at a time.
fn in_batches<'a, T: Send>(
    statements: &[&'a str],
    read: impl Fn(&'a str) -> Result<T> + Sync,
    mut keep: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    const BATCH: usize = 1 << 14;
    for batch in statements.chunks(BATCH) {
        // A fault is dear, as it looks for similar names, so nothing after one is read.
        let first_fault = AtomicUsize::new(usize::MAX);
        let read = |(index, &statement): (usize, &&'a str)| {
            let note = |_: &ParseError| _ = first_fault.fetch_min(index, Ordering::Relaxed);
            (index < first_fault.load(Ordering::Relaxed)).then(|| read(statement).inspect_err(note))
        };
        par_flat_map(batch.iter().enumerate(), read)
            .into_iter()
            .try_for_each(|result| keep(result?))?;
    }
    Ok(())
}
