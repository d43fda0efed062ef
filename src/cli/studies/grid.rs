//! `ripup global --grid`.

use std::path::Path;
use std::time::Instant;

use miette::Result;
use ripup::GridReport;

use crate::cli::terminal::Terminal;
use crate::cli::verdict::Verdict;

pub fn grid(problem: &Path, output: &Path, terminal: &Terminal) -> Result<Verdict> {
    terminal.busy("routing globally");
    let start = Instant::now();
    let GridReport { nets, length, overflow, max_overflow, .. } =
        ripup::route_grid(problem, output)?;
    terminal.note(format_args!("routed {nets} nets in {:.2} s", start.elapsed().as_secs_f64()));
    terminal.result(
        overflow == 0,
        format_args!("length {length}, overflow {overflow} (at most {max_overflow} on one edge)"),
    );
    Ok(Verdict::clean_if(overflow == 0))
}
