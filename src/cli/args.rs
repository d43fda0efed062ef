//! The list of commands, and the options that all of them take.

use std::ffi::OsString;
use std::num::NonZeroUsize;

use clap::{Parser, Subcommand};
use clap_complete::Shell;

use super::studies::{bus_contest, tree};
use super::{extract, global, inspect, merge, ports, route, split, view};

const EXIT_STATUS: &str = "\
Example:
  ripup route --lef tech.lef --lef cells.lef --def placed.def --output routed.def

Any input may be gzipped, and an output is if its name ends in .gz.

Exit status:
  0  no violations
  1  violations, opens or overflow remain; with --strict, a rule is not enforced
  2  bad input or usage; nothing is written";

const COMPLETIONS_EXAMPLES: &str = "\
Example:
  ripup completions bash > ~/.local/share/bash-completion/completions/ripup";

const MAN_EXAMPLES: &str = "\
Example:
  ripup man > ~/.local/share/man/man1/ripup.1";

/// A LEF/DEF router and design-rule checker
#[derive(Parser)]
#[command(name = "ripup", version, after_help = EXIT_STATUS)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Threads to use; the results do not depend on it [default: one per core]
    #[arg(long, global = true, value_name = "N", display_order = 100)]
    pub threads: Option<NonZeroUsize>,
    /// Tell only of warnings, errors and faults
    #[arg(long, short, global = true, conflicts_with = "verbose", display_order = 101)]
    pub quiet: bool,
    /// Tell of every round and stage
    #[arg(long, short, global = true, display_order = 102)]
    pub verbose: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Route a placed design
    #[command(after_help = route::EXAMPLES)]
    Route(Box<route::RouteArgs>),
    /// Make route guides for a placed design
    #[command(after_help = global::EXAMPLES)]
    Global(global::GlobalArgs),
    /// Place the ports of a soft block, alike in all its copies
    #[command(after_help = ports::EXAMPLES)]
    Ports(ports::PortsArgs),
    /// Cut a placed design into parts that any machines can route
    #[command(after_help = split::EXAMPLES)]
    Split(split::SplitArgs),
    /// Join the routed parts of a design, mend the seams, and check the whole
    #[command(after_help = split::EXAMPLES)]
    Merge(merge::MergeArgs),
    /// List the opens and design-rule violations of a routed design
    #[command(after_help = inspect::CHECK_EXAMPLES)]
    Check(inspect::CheckArgs),
    /// Score a routed design as the ISPD 2018 or 2019 contest does
    #[command(after_help = inspect::SCORE_EXAMPLES)]
    Score(inspect::ScoreArgs),
    /// Draw a design as an HTML page or an SVG picture
    #[command(after_help = view::EXAMPLES)]
    View(view::ViewArgs),
    /// Build a timing-driven tree on a list of points
    #[command(after_help = tree::EXAMPLES)]
    Tree(tree::TreeArgs),
    /// Route an ICCAD 2018 bus problem, or check a solution
    #[command(after_help = bus_contest::EXAMPLES)]
    Bus(bus_contest::BusArgs),
    /// Write the parasitics of a routed design as SPEF
    #[command(after_help = extract::EXAMPLES)]
    Extract(extract::ExtractArgs),
    /// Print a script that completes commands and options in a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell that is to read the script
        shell: Shell,
    },
    /// Print the manual page
    #[command(after_help = MAN_EXAMPLES)]
    Man,
}

/// Turns the call of the ISPD contests into a `route` command, and leaves any other as it is.
pub fn from_contest_style(mut words: Vec<OsString>) -> Vec<OsString> {
    let option = |word: &OsString| match word.to_str()? {
        "-tat" => Some("--time-limit".into()),
        word @ ("-lef" | "-def" | "-guide" | "-output" | "-threads") => {
            Some(format!("-{word}").into())
        }
        _ => None,
    };
    if words.get(1).and_then(option).is_some() {
        words = words.into_iter().map(|word| option(&word).unwrap_or(word)).collect();
        words.insert(1, "route".into());
    }
    words
}
