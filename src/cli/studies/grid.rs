//! `ripup global --grid`.

use std::path::Path;
use std::time::Instant;

use miette::Result;
use ripup::{GridOptions, GridReport};

use crate::cli::terminal::Terminal;
use crate::cli::verdict::Verdict;

pub fn grid(
    problem: &Path,
    output: &Path,
    octilinear: bool,
    terminal: &Terminal,
) -> Result<Verdict> {
    terminal.busy("routing globally");
    let start = Instant::now();
    let mut options = GridOptions::default();
    options.octilinear = octilinear;
    let GridReport { nets, length, diagonals, overflow, max_overflow, .. } =
        ripup::route_grid_with(problem, output, &options)?;
    terminal.note(format_args!("routed {nets} nets in {:.2} s", start.elapsed().as_secs_f64()));
    if octilinear {
        terminal.note(format_args!("{diagonals} steps are diagonal, and count √2 each"));
    }
    terminal.result(
        overflow == 0,
        format_args!("length {length}, overflow {overflow} (at most {max_overflow} on one edge)"),
    );
    Ok(Verdict::clean_if(overflow == 0))
}
