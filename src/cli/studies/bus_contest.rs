//! `ripup bus`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use miette::Result;

use crate::cli::outputs::output_path;
use crate::cli::terminal::{Terminal, print};
use crate::cli::verdict::Verdict;

pub const EXAMPLES: &str = "\
Examples:
  ripup bus --input problem.input --output routed.output
  ripup bus --input problem.input --check routed.output

The exit status is 1 if a bus fails or spacing is violated.";

#[derive(Args)]
#[command(group = ArgGroup::new("solution").required(true))]
pub struct BusArgs {
    /// The problem, in the contest's format
    #[arg(long, value_name = "FILE")]
    input: PathBuf,
    /// Where to write the solution
    #[arg(long, value_name = "FILE", group = "solution", value_parser = output_path())]
    output: Option<PathBuf>,
    /// A solution to check, in place of routing
    #[arg(long, value_name = "FILE", group = "solution")]
    check: Option<PathBuf>,
}

pub fn bus(args: &BusArgs, terminal: &Terminal) -> Result<Verdict> {
    let report = match (&args.output, &args.check) {
        (Some(output), _) => {
            terminal.busy("routing buses");
            ripup::route_bus_problem(&args.input, output)?
        }
        (None, Some(solution)) => ripup::check_bus_solution(&args.input, solution)?,
        (None, None) => unreachable!("clap requires one of the two"),
    };
    terminal.finish();
    print(&report.to_text())?;
    Ok(Verdict::clean_if(report.is_clean()))
}
