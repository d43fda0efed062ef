//! `ripup merge`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use miette::Result;
use ripup::RouteOptions;

use super::antennas::AntennaArgs;
use super::design::{DesignArgs, load};
use super::interrupt::cancel_on_interrupt;
use super::layers::WireLayersArgs;
use super::outputs::output_path;
use super::statistics::Statistics;
use super::summary::summarise;
use super::terminal::Terminal;
use super::verdict::Verdict;

#[derive(Args)]
pub struct MergeArgs {
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    range: WireLayersArgs,
    /// The folder that `split` wrote, with a routed.def for each part
    #[arg(long, value_name = "FOLDER")]
    parts: PathBuf,
    /// Where to write the routed DEF
    #[arg(long, value_name = "FILE", value_parser = output_path())]
    output: PathBuf,
    #[command(flatten)]
    antennas: AntennaArgs,
    /// Fail also if a rule was read but not enforced
    #[arg(long)]
    strict: bool,
    /// Where to write times, memory and the figures of each round
    #[arg(long, value_name = "FILE", value_parser = output_path())]
    json: Option<PathBuf>,
}

pub fn merge(args: &MergeArgs, terminal: &Terminal) -> Result<Verdict> {
    let start = Instant::now();
    terminal.busy("loading");
    let mut design = load(&args.design, terminal)?;
    let (loading, mut options) = (start.elapsed(), RouteOptions::default());
    options.layers = args.range.layers.clone();
    args.antennas.set(&mut options);
    options.cancel = Some(cancel_on_interrupt(terminal.clone())?);
    options.progress = Some(terminal.progress());
    terminal.busy("merging");
    let report = ripup::merge(&mut design, &args.parts, &options)?;

    let merged = Instant::now();
    terminal.busy("writing");
    design.write_def(&args.output)?;
    if let Some(path) = &args.json {
        Statistics::new(&report, &[], loading, merged.elapsed(), start.elapsed()).write(path)?;
    }
    args.antennas.summarise(&report, terminal);
    let verdict = Verdict::of(report.faults().count(), &report.check, args.strict);
    summarise(&report, verdict, start, terminal);
    Ok(verdict)
}
