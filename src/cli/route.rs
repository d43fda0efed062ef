//! `ripup route`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use miette::Result;
use ripup::{Effort, Guides, RcTable, RouteOptions, Spread, Timing, ViewOptions};

use super::antennas::AntennaArgs;
use super::buses::BusesArgs;
use super::design::{DesignArgs, load};
use super::interrupt::cancel_on_interrupt;
use super::layers::LayersArgs;
use super::outputs::output_path;
use super::rc::RcArgs;
use super::statistics::Statistics;
use super::summary::summarise;
use super::terminal::Terminal;
use super::values::{effort, layer_range, layer_share, microns, seconds};
use super::verdict::Verdict;
use super::view::picture_path;

pub const EXAMPLES: &str = "\
Examples:
  ripup route --lef tech.lef --def placed.def --output routed.def
  ripup route --lef tech.lef --def placed.def --guide route.guide --layers M2:M5 --output routed.def
  ripup route --lef tech.lef --lef cells.lef --def placed.def --antenna --diode auto --output routed.def
  ripup route --lef tech.lef --def routed.def --reroute 'clk*' --output again.def";

#[derive(Args)]
pub struct RouteArgs {
    #[command(flatten)]
    design: DesignArgs,
    /// Route guides in the ISPD format [default: route globally first]
    #[arg(long, value_name = "FILE")]
    guide: Option<PathBuf>,
    /// Where to write the routed DEF
    #[arg(long, value_name = "FILE", value_parser = output_path())]
    output: PathBuf,
    #[command(flatten)]
    ranges: LayersArgs,
    /// Meet the pins of cells on these layers only by vias that lie wholly within them
    #[arg(long, value_name = "LOW:HIGH", value_parser = layer_range)]
    via_in_pin: Option<(String, String)>,
    /// Route only these nets, and leave the others as they are; * and ? are wild; repeatable
    #[arg(long, value_name = "NAME-OR-GLOB")]
    net: Vec<String>,
    /// Plan to leave this share of a layer's tracks free, from 0 to 1; repeatable
    #[arg(long, value_name = "LAYER=SHARE", value_parser = layer_share, conflicts_with = "guide")]
    reserve: Vec<(String, f64)>,
    /// A table of slacks; critical nets are routed for least delay
    #[arg(long, value_name = "FILE")]
    timing: Option<PathBuf>,
    #[command(flatten)]
    buses: BusesArgs,
    #[command(flatten)]
    antennas: AntennaArgs,
    /// Swap in vias of several cuts wherever they are legal
    #[arg(long)]
    double_vias: bool,
    #[command(flatten)]
    rc: RcArgs,
    /// Move wires apart where there is room, for less critical area
    #[arg(long)]
    spread: bool,
    /// Lower capacitance times activity, for at most this share of extra wire, from 0 to 1
    #[arg(long, value_name = "SHARE", conflicts_with = "spread")]
    power: Option<f64>,
    /// How much time to trade for less wire; every level ends clean
    #[arg(long, default_value = "normal", value_parser = effort())]
    effort: Effort,
    /// Route these nets anew although they are wired; * and ? are wild; repeatable
    #[arg(long, value_name = "NAME-OR-GLOB")]
    reroute: Vec<String>,
    /// Let no net run farther than this over a macro, where no buffer can sit
    #[arg(long, value_name = "MICRONS", value_parser = microns)]
    macro_reach: Option<f64>,
    /// Keep to non-default rules right up to the pins
    #[arg(long)]
    no_taper: bool,
    /// Stop routing this long after the start, and write the best result so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Fail also if a rule was read but not enforced
    #[arg(long)]
    strict: bool,
    /// Where to write times, memory and the figures of each round
    #[arg(long, value_name = "FILE", value_parser = output_path())]
    json: Option<PathBuf>,
    /// Where to write a page (.html) or a picture (.svg) of the result
    #[arg(long, value_name = "FILE", value_parser = picture_path())]
    report: Option<PathBuf>,
}

pub fn route(args: &RouteArgs, terminal: &Terminal) -> Result<Verdict> {
    let start = Instant::now();
    terminal.busy("loading");
    let mut design = load(&args.design, terminal)?;
    let guides = args.guide.as_ref().map(|path| Guides::load(path, &design)).transpose()?;
    let timing = args.timing.as_ref().map(|path| Timing::load(path, &design)).transpose()?;
    let buses = args.buses.load(&design, terminal)?;
    let loading = start.elapsed();

    let mut options = RouteOptions::default();
    options.layers = args.ranges.wires.layers.clone();
    options.clock_layers = args.ranges.clock_layers.clone();
    options.via_in_pin = args.via_in_pin.clone();
    options.nets = args.net.clone();
    options.reserve = args.reserve.clone();
    options.timing = timing;
    if !args.buses.measure_buses {
        options.buses = buses.clone();
    }
    options.match_length = args.buses.match_length;
    args.antennas.set(&mut options);
    options.double_vias = args.double_vias;
    options.time_limit = args.time_limit.map(|limit| limit.saturating_sub(loading));
    options.cancel = Some(cancel_on_interrupt(terminal.clone())?);
    options.progress = Some(terminal.progress());
    options.reroute = args.reroute.clone();
    options.effort = args.effort;
    options.spread = args.power.map(Spread::Power).or(args.spread.then_some(Spread::Yield));
    options.rc = args.rc.load(&design, terminal)?;
    options.macro_reach = args.macro_reach;
    options.no_taper = args.no_taper;
    options.keep_guides = args.report.is_some();
    if args.power.is_some() || args.timing.is_some() {
        let rc = options.rc.get_or_insert_with(|| RcTable::from_lef(&design));
        super::rc::warn_of_assumptions(rc, terminal);
    }
    terminal.busy("routing");
    let report = ripup::route(&mut design, guides.as_ref(), &options)?;

    let buses = buses.measure(&design);
    let routed = Instant::now();
    terminal.busy("writing");
    design.write_def(&args.output)?;
    if let Some(path) = &args.json {
        Statistics::new(&report, &buses, loading, routed.elapsed(), start.elapsed()).write(path)?;
    }
    if let Some(path) = &args.report {
        let mut options = ViewOptions::default();
        options.guides = guides.as_ref().or(report.guides.as_ref());
        options.buses = &buses;
        options.rounds = &report.rounds;
        super::view::write_picture(path, &design, &report.check, &options)?;
    }
    if args.double_vias {
        terminal.note(format_args!(
            "{} of {} vias have several cuts",
            report.multi_cut_vias, report.vias
        ));
    }
    if let Some(aim) = options.spread {
        super::spread::summarise(aim, &report.spreading, terminal);
    }
    super::buses::summarise(&buses, terminal);
    args.antennas.summarise(&report, terminal);
    let verdict = Verdict::of(report.faults().count(), &report.check, args.strict);
    summarise(&report, verdict, start, terminal);
    Ok(verdict)
}
