//! `ripup global`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use miette::Result;
use ripup::{GlobalOptions, Timing};

use super::design::{DesignArgs, load};
use super::layers::LayersArgs;
use super::outputs::output_path;
use super::rc::RcArgs;
use super::terminal::Terminal;
use super::values::{layer_share, microns};
use super::verdict::Verdict;

pub const EXAMPLES: &str = "\
Examples:
  ripup global --lef tech.lef --def placed.def --output route.guide
  ripup global --grid problem.gr --output routes.txt
  ripup global --grid problem.gr --octilinear --output routes.txt";

#[derive(Args)]
pub struct GlobalArgs {
    #[command(flatten)]
    design: Option<DesignArgs>,
    /// Route this ISPD 2007/2008 or 1998 grid problem instead of a design
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["lef", "def", "layers", "clock_layers", "reserve", "timing", "rc", "macro_reach", "no_bound"])]
    pub grid: Option<PathBuf>,
    /// Let the wires of a grid problem also run diagonally
    #[arg(long, requires = "grid", conflicts_with_all = ["lef", "def"])]
    pub octilinear: bool,
    /// Where to write the guides, or the routes of a grid problem
    #[arg(long, value_name = "FILE", value_parser = output_path())]
    pub output: PathBuf,
    #[command(flatten)]
    ranges: LayersArgs,
    /// Leave this share of a layer's tracks free, from 0 to 1; repeatable
    #[arg(long, value_name = "LAYER=SHARE", value_parser = layer_share)]
    reserve: Vec<(String, f64)>,
    /// A table of slacks; critical nets get trees and layers for least delay
    #[arg(long, value_name = "FILE")]
    timing: Option<PathBuf>,
    #[command(flatten)]
    rc: RcArgs,
    /// Let no net run farther than this over a macro, where no buffer can sit
    #[arg(long, value_name = "MICRONS", value_parser = microns)]
    macro_reach: Option<f64>,
    /// Leave out the lower bound, which takes longer than the routes
    #[arg(long)]
    no_bound: bool,
}

pub fn global(args: &GlobalArgs, terminal: &Terminal) -> Result<Verdict> {
    terminal.busy("routing globally");
    let design = args.design.as_ref().expect("clap requires a design unless there is a grid");
    let start = Instant::now();
    let mut design = load(design, terminal)?;
    let mut options = GlobalOptions::default();
    options.layers = args.ranges.wires.layers.clone();
    options.clock_layers = args.ranges.clock_layers.clone();
    options.reserve = args.reserve.clone();
    options.timing = args.timing.as_ref().map(|path| Timing::load(path, &design)).transpose()?;
    options.rc = args.rc.load(&design, terminal)?;
    options.macro_reach = args.macro_reach;
    options.no_bound = args.no_bound;
    let (guides, report) = ripup::route_globally(&mut design, &options)?;
    guides.write(&args.output, &design)?;
    report.warnings.iter().for_each(|warning| terminal.warn(warning));
    terminal.note(format_args!("wrote the guides in {:.2} s", start.elapsed().as_secs_f64()));
    report.to_text().lines().for_each(|line| terminal.result(report.overflow == 0, line));
    Ok(Verdict::clean_if(report.overflow == 0))
}
