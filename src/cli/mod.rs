//! The command line. It uses the library's public API alone.

#![expect(clippy::field_reassign_with_default, reason = "other crates must set options that way")]

mod antennas;
mod args;
mod buses;
mod design;
mod extract;
mod global;
mod inspect;
mod interrupt;
mod layers;
mod manual;
mod merge;
mod outputs;
mod ports;
mod rc;
mod route;
mod split;
mod spread;
mod statistics;
mod studies;
mod summary;
mod terminal;
mod values;
mod verdict;
mod view;

use std::ffi::OsString;
use std::io::Write;
use std::num::NonZeroUsize;

use clap::{ArgMatches, CommandFactory, FromArgMatches};
use miette::{IntoDiagnostic, MietteHandlerOpts, Result, WrapErr};

use args::{Cli, Command};
use global::GlobalArgs;
use terminal::{Terminal, Verbosity, tell};
use verdict::Verdict;

/// Does what the program does with these words, its name first, and returns its exit status. It may
/// end the process, and can be called only once. It serves the Python package, and is no public API.
pub fn run_command(words: Vec<OsString>) -> u8 {
    let status = match execute(&Cli::command().get_matches_from(args::from_contest_style(words))) {
        Ok(Verdict::Clean) => 0,
        Ok(Verdict::Faulty) => 1,
        Err(error) => {
            tell(format_args!("error: {error:?}"));
            2
        }
    };
    // Nothing else does so if the process is not Rust's.
    _ = std::io::stdout().flush();
    status
}

fn execute(matches: &ArgMatches) -> Result<Verdict> {
    // Wrapping would cut the paths and names that people copy and search for.
    miette::set_hook(Box::new(|_| Box::new(MietteHandlerOpts::new().wrap_lines(false).build())))?;
    let cli = Cli::from_arg_matches(matches).into_diagnostic()?;
    if let Some((_, command)) = matches.subcommand() {
        outputs::refuse_overwriting(command)?;
    }
    let terminal = Terminal::new(match (cli.quiet, cli.verbose) {
        (true, _) => Verbosity::Quiet,
        (_, true) => Verbosity::Verbose,
        _ => Verbosity::Normal,
    });
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.map_or(0, NonZeroUsize::get))
        .build()
        .into_diagnostic()
        .wrap_err("cannot start the threads; ask for fewer with --threads")?;
    let verdict = pool.install(|| match cli.command {
        Command::Route(args) => route::route(&args, &terminal),
        Command::Global(GlobalArgs { grid: Some(problem), output, octilinear, .. }) => {
            studies::grid::grid(&problem, &output, octilinear, &terminal)
        }
        Command::Global(args) => global::global(&args, &terminal),
        Command::Ports(args) => ports::ports(&args, &terminal),
        Command::Split(args) => split::split(&args, &terminal),
        Command::Merge(args) => merge::merge(&args, &terminal),
        Command::Check(args) => inspect::check(&args, &terminal),
        Command::View(args) => view::view(&args, &terminal),
        Command::Score(args) => inspect::score(&args, &terminal),
        Command::Tree(args) => studies::tree::tree(&args),
        Command::Bus(args) => studies::bus_contest::bus(&args, &terminal),
        Command::Extract(args) => extract::extract(&args, &terminal),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man => manual::man(),
    });
    terminal.finish();
    verdict
}
