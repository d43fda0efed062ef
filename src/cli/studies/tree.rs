//! `ripup tree`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use miette::{Result, bail};
use ripup::{TreeMethod, TreeOptions, TreeSink};

use crate::cli::outputs::output_path;
use crate::cli::terminal::print;
use crate::cli::verdict::Verdict;

pub const EXAMPLES: &str = "\
Examples:
  ripup tree --points net.txt --output net.svg
  ripup tree --points net.txt --method bounded-path --trade-off 1.1
  ripup tree --points net.txt --method length-limited --reach 500

The exit status is 1 if a sink misses its budget.";

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct TreeArgs {
    /// Lines of X Y [LOAD [BUDGET]] in µm, fF and ps, the driver first, and of obstacle LEFT BOTTOM RIGHT TOP
    #[arg(long, value_name = "FILE")]
    points: PathBuf,
    /// How to build the tree
    #[arg(long, default_value = "auto")]
    method: MethodName,
    /// The stretch, epsilon or alpha of the method
    #[arg(long, value_name = "NUMBER")]
    trade_off: Option<f64>,
    /// For length-limited: the most wire in one piece over obstacles [default: 0]
    #[arg(long, value_name = "MICRONS")]
    reach: Option<f64>,
    /// For the methods that draw random numbers
    #[arg(long, value_name = "NUMBER", default_value_t = TreeOptions::default().seed)]
    seed: u64,
    /// The driver's resistance
    #[arg(long, value_name = "OHMS", default_value_t = TreeOptions::default().driver_resistance)]
    driver_resistance: f64,
    /// The resistance of a micron of wire
    #[arg(long, value_name = "OHMS", default_value_t = TreeOptions::default().resistance)]
    resistance: f64,
    /// The capacitance of a micron of wire
    #[arg(long, value_name = "FF", default_value_t = TreeOptions::default().capacitance)]
    capacitance: f64,
    /// The load of a sink for which the file gives none
    #[arg(long, value_name = "FF", default_value_t = TreeOptions::default().load)]
    load: f64,
    /// Where to draw the tree, as SVG
    #[arg(long, value_name = "FILE", value_parser = output_path())]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    /// The shortest of several trees that meets the budgets, or else the least late
    Auto,
    /// Least length, and then short paths from the driver
    Shortest,
    /// No path is longer than a stretch (1.2) times its sink's distance
    BoundedPath,
    /// Delays near a lower bound; a smaller epsilon (0.839) spends more wire
    BoundedElmore,
    /// A low-delay spanning tree
    Greedy,
    /// The least late spanning tree, for a few points
    BranchAndBound,
    /// A short tree within the budgets, which may branch off the Hanan grid
    NonHanan,
    /// From least length to shortest paths as alpha (0.4) goes from 0 to 1
    PrimDijkstra,
    /// A short tree that crosses obstacles only within the --reach
    LengthLimited,
    /// A short tree around obstacles and within the budgets
    AntColony,
    /// With wires at 45°: the least late within a stretch (1.03) of the least length
    Octilinear,
}

pub fn tree(args: &TreeArgs) -> Result<Verdict> {
    let mut options = TreeOptions::default();
    options.method = method(args)?;
    options.seed = args.seed;
    options.driver_resistance = args.driver_resistance;
    options.resistance = args.resistance;
    options.capacitance = args.capacitance;
    options.load = args.load;
    let report = ripup::route_points(&args.points, &options)?;
    if let Some(path) = &args.output {
        ripup::write_atomically(path, |out| out.write_all(report.to_svg().as_bytes()))?;
    }
    print(&report.to_text())?;
    Ok(Verdict::clean_if(!report.sinks.iter().any(TreeSink::is_late)))
}

fn method(&TreeArgs { method, trade_off, reach, .. }: &TreeArgs) -> Result<Option<TreeMethod>> {
    if reach.is_some() && !matches!(method, MethodName::LengthLimited) {
        bail!(help = "drop it, or use --method length-limited", "this method has no --reach");
    }
    Ok(Some(match method {
        MethodName::Octilinear => TreeMethod::Octilinear(trade_off.unwrap_or(1.03)),
        MethodName::BoundedPath => TreeMethod::BoundedPath(trade_off.unwrap_or(1.2)),
        MethodName::BoundedElmore => TreeMethod::BoundedElmore(trade_off.unwrap_or(0.839)),
        MethodName::PrimDijkstra => TreeMethod::PrimDijkstra(trade_off.unwrap_or(0.4)),
        _ if trade_off.is_some() => bail!(
            help = "drop it, or use --method bounded-path, bounded-elmore, prim-dijkstra or octilinear",
            "this method has no --trade-off"
        ),
        MethodName::Auto => return Ok(None),
        MethodName::Shortest => TreeMethod::Shortest,
        MethodName::Greedy => TreeMethod::Greedy,
        MethodName::BranchAndBound => TreeMethod::BranchAndBound,
        MethodName::NonHanan => TreeMethod::NonHanan,
        MethodName::LengthLimited => TreeMethod::LengthLimited(reach.unwrap_or(0.0)),
        MethodName::AntColony => TreeMethod::AntColony,
    }))
}
