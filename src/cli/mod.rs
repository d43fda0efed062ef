//! The command line. It uses the library's public API alone.

mod args;
mod buses;
mod design;
mod extract;
mod global;
mod inspect;
mod manual;
mod outputs;
mod rc;
mod route;
mod spread;
mod statistics;
mod studies;
mod terminal;
mod values;
mod verdict;
mod view;

use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches};
use miette::{IntoDiagnostic, MietteHandlerOpts, Result, WrapErr};

use args::{Cli, Command};
use global::GlobalArgs;
use terminal::{Terminal, Verbosity, tell};
use verdict::Verdict;

pub fn run() -> ExitCode {
    let words = args::from_contest_style(std::env::args_os().collect());
    match execute(&Cli::command().get_matches_from(words)) {
        Ok(Verdict::Clean) => ExitCode::SUCCESS,
        Ok(Verdict::Faulty) => ExitCode::from(1),
        Err(error) => {
            tell(format_args!("error: {error:?}"));
            ExitCode::from(2)
        }
    }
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
        Command::Global(GlobalArgs { grid: Some(problem), output, .. }) => {
            studies::grid::grid(&problem, &output, &terminal)
        }
        Command::Global(args) => global::global(&args, &terminal),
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
