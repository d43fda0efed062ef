//! `ripup check` and `ripup score`: the commands that only read a design.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use miette::Result;
use ripup::{Baseline, CheckOptions, Contest, Guides};

use super::design::{DesignArgs, load};
use super::outputs::output_path;
use super::terminal::{Terminal, print};
use super::values::{microns, percent};
use super::verdict::Verdict;

pub const CHECK_EXAMPLES: &str = "\
Examples:
  ripup check --lef tech.lef --def routed.def
  ripup check --lef tech.lef --def routed.def --format json --output drc.json
  ripup check --lef tech.lef --def changed.def --baseline drc.json";

pub const SCORE_EXAMPLES: &str = "\
Example:
  ripup score --lef tech.lef --def routed.def --guide route.guide --contest ispd19";

#[derive(Args)]
pub struct CheckArgs {
    #[command(flatten)]
    design: DesignArgs,
    /// Check antenna rules too
    #[arg(long)]
    antenna: bool,
    /// Tighten every antenna limit by this much; implies --antenna
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    antenna_margin: Option<f64>,
    /// Check the density of metal too; it is decided only once fill is added
    #[arg(long)]
    density: bool,
    /// Check too that no net runs farther than this over a macro
    #[arg(long, value_name = "MICRONS", value_parser = microns)]
    macro_reach: Option<f64>,
    /// Fail also if a rule was read but not enforced
    #[arg(long)]
    strict: bool,
    /// An earlier JSON report: list only what is new or gone, and fail only on what is new
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// The form of the report
    #[arg(long, value_enum, default_value = "text")]
    format: CheckFormat,
    /// Where to write the report [default: standard output]
    #[arg(long, value_name = "FILE", value_parser = output_path())]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum CheckFormat {
    Text,
    Json,
    Openroad,
    Lyrdb,
}

#[derive(Args)]
pub struct ScoreArgs {
    #[command(flatten)]
    design: DesignArgs,
    /// Route guides; without them the out-of-guide terms are left out
    #[arg(long, value_name = "FILE")]
    guide: Option<PathBuf>,
    /// Whose weights to use
    #[arg(long, value_enum)]
    contest: ContestName,
    /// The form of the report
    #[arg(long, value_enum, default_value = "text")]
    format: ScoreFormat,
}

#[derive(Clone, Copy, ValueEnum)]
enum ContestName {
    Ispd18,
    Ispd19,
}

#[derive(Clone, Copy, ValueEnum)]
enum ScoreFormat {
    Text,
    Json,
}

pub fn check(args: &CheckArgs, terminal: &Terminal) -> Result<Verdict> {
    let baseline = args.baseline.as_deref().map(Baseline::load).transpose()?;
    let design = load(&args.design, terminal)?;
    let mut options = CheckOptions::default();
    options.antenna = args.antenna || args.antenna_margin.is_some();
    options.antenna_margin = args.antenna_margin.unwrap_or_default();
    options.density = args.density;
    options.macro_reach = args.macro_reach;
    let report = ripup::check(&design, &options);
    let changes = baseline.map(|baseline| report.since(&baseline));
    let report = changes.as_ref().map_or(&report, |changes| &changes.new);
    let text = match (args.format, &changes) {
        (CheckFormat::Text, None) => report.to_text(),
        (CheckFormat::Text, Some(changes)) => changes.to_text(),
        (CheckFormat::Json, None) => report.to_json(),
        (CheckFormat::Json, Some(changes)) => changes.to_json(),
        (CheckFormat::Openroad, _) => report.to_openroad(),
        (CheckFormat::Lyrdb, _) => report.to_lyrdb(),
    };
    match &args.output {
        Some(path) => ripup::write_atomically(path, |out| out.write_all(text.as_bytes()))?,
        None => print(&text)?,
    }
    Ok(Verdict::of(report.violations().len(), report, args.strict))
}

pub fn score(args: &ScoreArgs, terminal: &Terminal) -> Result<Verdict> {
    let design = load(&args.design, terminal)?;
    let guides = args.guide.as_ref().map(|path| Guides::load(path, &design)).transpose()?;
    let contest = match args.contest {
        ContestName::Ispd18 => Contest::Ispd18,
        ContestName::Ispd19 => Contest::Ispd19,
    };
    let score = ripup::score(&design, guides.as_ref(), contest);
    print(&match args.format {
        ScoreFormat::Text => score.to_text(),
        ScoreFormat::Json => score.to_json(),
    })?;
    Ok(Verdict::clean_if(score.violations == 0))
}
