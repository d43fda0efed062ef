//! `ripup extract`.

use std::path::PathBuf;

use clap::Args;
use miette::Result;
use ripup::{RcTable, Timing};

use super::design::{DesignArgs, load};
use super::outputs::output_path;
use super::rc::{RcArgs, warn_of_assumptions};
use super::terminal::Terminal;
use super::verdict::Verdict;

pub const EXAMPLES: &str = "\
Examples:
  ripup extract --lef tech.lef --def routed.def --output routed.spef
  ripup extract --lef tech.lef --def routed.def --rc layers.rc --output routed.spef --report delays.tsv";

#[derive(Args)]
pub struct ExtractArgs {
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    rc: RcArgs,
    /// Where to write the SPEF
    #[arg(long, value_name = "FILE", value_parser = output_path())]
    output: PathBuf,
    /// Where to write the Elmore delay and slew of each sink
    #[arg(long, value_name = "FILE", value_parser = output_path())]
    report: Option<PathBuf>,
    /// A timing table, whose pin loads and driver resistances then count in the report
    #[arg(long, value_name = "FILE", requires = "report")]
    timing: Option<PathBuf>,
}

pub fn extract(args: &ExtractArgs, terminal: &Terminal) -> Result<Verdict> {
    terminal.busy("loading");
    let design = load(&args.design, terminal)?;
    let rc = args.rc.load(&design, terminal)?;
    let rc = rc.unwrap_or_else(|| RcTable::from_lef(&design));
    let timing = args.timing.as_ref().map(|path| Timing::load(path, &design)).transpose()?;
    warn_of_assumptions(&rc, terminal);

    terminal.busy("extracting");
    let parasitics = ripup::extract(&design, &rc);
    parasitics.write_spef(&args.output)?;
    if let Some(path) = &args.report {
        let text = parasitics.delay_report(timing.as_ref());
        ripup::write_atomically(path, |out| out.write_all(text.as_bytes()))?;
    }
    let open = parasitics.open_nets();
    if let Some(first) = open.first() {
        terminal
            .alert(format_args!("open nets: {}, such as {first}; route them first", open.len()));
    }
    Ok(Verdict::clean_if(open.is_empty()))
}
