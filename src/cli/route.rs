//! `ripup route`.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use clap::Args;
use miette::{IntoDiagnostic, Result, WrapErr};
use ripup::{
    CheckReport, Effort, Guides, LowerBound, RcTable, RouteOptions, RouteReport, Spread, Stop,
    Timing, ViewOptions,
};

use super::buses::BusesArgs;
use super::design::{DesignArgs, load};
use super::outputs::output_path;
use super::rc::RcArgs;
use super::statistics::Statistics;
use super::terminal::Terminal;
use super::values::{effort, layer_range, layer_share, seconds};
use super::verdict::Verdict;
use super::view::picture_path;

/// The most violations that the summary lists.
const SHOWN: usize = 10;

pub const EXAMPLES: &str = "\
Examples:
  ripup route --lef tech.lef --def placed.def --output routed.def
  ripup route --lef tech.lef --def placed.def --guide route.guide --layers M2:M5 --output routed.def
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
    /// The lowest and the highest layer for signal wires [default: all]
    #[arg(long, value_name = "LOW:HIGH", value_parser = layer_range)]
    layers: Option<(String, String)>,
    /// Plan to leave this share of a layer's tracks free, from 0 to 1; repeatable
    #[arg(long, value_name = "LAYER=SHARE", value_parser = layer_share, conflicts_with = "guide")]
    reserve: Vec<(String, f64)>,
    /// A table of slacks; critical nets are routed for least delay
    #[arg(long, value_name = "FILE")]
    timing: Option<PathBuf>,
    #[command(flatten)]
    buses: BusesArgs,
    /// Mend antenna violations with jumpers, and name the nets that need a diode
    #[arg(long)]
    antenna: bool,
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
    options.layers = args.layers.clone();
    options.reserve = args.reserve.clone();
    options.timing = timing;
    if !args.buses.measure_buses {
        options.buses = buses.clone();
    }
    options.match_length = args.buses.match_length;
    options.antenna = args.antenna;
    options.double_vias = args.double_vias;
    options.time_limit = args.time_limit.map(|limit| limit.saturating_sub(loading));
    options.cancel = Some(cancel_on_interrupt(terminal.clone())?);
    options.progress = Some(terminal.progress());
    options.reroute = args.reroute.clone();
    options.effort = args.effort;
    options.spread = args.power.map(Spread::Power).or(args.spread.then_some(Spread::Yield));
    options.rc = args.rc.load(&design, terminal)?;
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
        let json =
            Statistics::new(&report, &buses, loading, routed.elapsed(), start.elapsed()).to_json();
        ripup::write_atomically(path, |out| out.write_all(json.as_bytes()))?;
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
    let verdict = Verdict::of(&report.check, args.strict);
    summarise(&report, verdict, start, terminal);
    Ok(verdict)
}

/// The first Ctrl-C sets the flag, and the second ends the program.
fn cancel_on_interrupt(terminal: Terminal) -> Result<Arc<AtomicBool>> {
    let flag = Arc::new(AtomicBool::new(false));
    let seen = flag.clone();
    let handler = move || {
        if seen.swap(true, Ordering::Relaxed) {
            terminal.finish();
            std::process::exit(130);
        }
        terminal
            .alert("stopping to write the best result so far; press Ctrl-C again to quit at once");
    };
    ctrlc::set_handler(handler).into_diagnostic().wrap_err("cannot watch for Ctrl-C")?;
    Ok(flag)
}

fn summarise(report: &RouteReport, verdict: Verdict, start: Instant, terminal: &Terminal) {
    let alert = |line: &str| terminal.alert(line);
    match report.stop {
        Stop::TimeLimit => alert("stopped at the time limit"),
        Stop::Cancelled => alert("stopped by Ctrl-C"),
        Stop::Stalled => alert("stopped because violations no longer fall"),
        _ => {}
    }
    let (text, count) = (report.check.to_text(), report.check.violations().len());
    text.lines().take(count.min(SHOWN)).for_each(alert);
    if count > SHOWN {
        terminal.alert(format_args!("and {} more, which `ripup check` lists", count - SHOWN));
    }
    // A run that was cut short has not tried every jumper.
    if report.stop == Stop::Finished {
        let nets = report.check.antenna_nets();
        nets.iter().for_each(|net| {
            terminal
                .alert(format_args!("net {net} needs a diode: no jumper was found that mends it"))
        });
    }
    let seconds = start.elapsed().as_secs_f64();
    terminal.note(format_args!(
        "{:.1} um of wire and {} vias in {seconds:.2} s",
        report.wire_um, report.vias
    ));
    if let Some(bound) = report.lower_bound.filter(|bound| bound.wire_um > 0.0) {
        terminal.note(distance(report, bound));
    }
    let last = text.lines().last().unwrap_or_default();
    for line in unenforced(&report.check).iter().map(String::as_str).chain([last]) {
        terminal.result(verdict == Verdict::Clean, line);
    }
}

fn distance(report: &RouteReport, LowerBound { wire_um, vias, .. }: LowerBound) -> String {
    let excess = 100.0 * (report.wire_um / wire_um - 1.0);
    format!(
        "with nothing in the way, the least is {wire_um:.1} um of wire (this has {excess:+.1}%) and {vias} vias"
    )
}

/// One line that names each kind of rule that was not enforced.
fn unenforced(check: &CheckReport) -> Option<String> {
    let rules: BTreeSet<_> = check.unenforced().iter().map(|it| it.rule.as_str()).collect();
    let rules = Vec::from_iter(rules).join(", ");
    (!rules.is_empty()).then(|| format!("not enforced (`ripup check` says where): {rules}"))
}
