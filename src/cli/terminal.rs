//! What a run says on standard error: a bar on a terminal, and plain lines elsewhere.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::sync::Arc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use miette::{IntoDiagnostic, Result, WrapErr};
use parking_lot::Mutex;
use ripup::{Event, Progress, Round};

const SPINNER: &str = "{spinner} {msg} ({elapsed})";
const BAR: &str = "{spinner} {msg} [{wide_bar}] {human_pos}/{human_len} nets, {eta} left";
const TICK: Duration = Duration::from_millis(100);
/// A log gets rounds 1, 2, 4, 8 and so on, and any that ends this many seconds after its last line.
const SILENCE: f64 = 10.0;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Verbosity {
    Quiet,
    Normal,
    Verbose,
}

#[derive(Clone)]
pub struct Terminal {
    verbosity: Verbosity,
    /// Hidden unless standard error is a terminal.
    bar: ProgressBar,
}

impl Terminal {
    pub fn new(verbosity: Verbosity) -> Terminal {
        let bar = match verbosity {
            Verbosity::Quiet => ProgressBar::hidden(),
            _ => ProgressBar::new_spinner(),
        };
        Terminal { verbosity, bar }
    }

    pub fn is_verbose(&self) -> bool {
        self.verbosity == Verbosity::Verbose
    }

    /// Shows that work of unknown length is under way.
    pub fn busy(&self, work: impl Into<String>) {
        if !self.bar.is_hidden() {
            self.bar.set_style(style(SPINNER));
            self.bar.set_message(work.into());
            self.bar.enable_steady_tick(TICK);
        }
    }

    /// Takes the bar off the screen for good.
    pub fn finish(&self) {
        self.bar.finish_and_clear();
    }

    /// A line that `--quiet` leaves out.
    pub fn note(&self, line: impl Display) {
        if self.verbosity > Verbosity::Quiet {
            self.alert(line);
        }
    }

    /// A line that is always shown.
    pub fn alert(&self, line: impl Display) {
        self.bar.suspend(|| tell(line));
    }

    /// A line of a result, which `--quiet` leaves out if all is well.
    pub fn result(&self, is_well: bool, line: impl Display) {
        if is_well { self.note(line) } else { self.alert(line) }
    }

    pub fn warn(&self, warning: &str) {
        self.alert(format_args!("warning: {warning}"));
    }

    /// Shows the events of a routing run.
    pub fn progress(&self) -> Progress {
        let (terminal, last_line) = (self.clone(), Mutex::new(0.0));
        Arc::new(move |event| match event {
            Event::Nets { done, total } => terminal.advance(done as u64, total as u64),
            Event::Round(round) => {
                terminal.round(round, &mut last_line.lock());
            }
            Event::Stage(stage) if terminal.is_verbose() => {
                terminal.note(format_args!("stage {}: {:.2} s", stage.name, stage.seconds));
            }
            Event::Warning(warning) => terminal.warn(warning),
            _ => {}
        })
    }

    fn advance(&self, done: u64, total: u64) {
        if self.bar.is_hidden() {
            return;
        }
        if done == 0 {
            self.bar.set_length(total);
            self.bar.set_position(0);
            self.bar.reset_eta();
            self.bar.set_style(style(BAR));
        } else if done == total {
            self.bar.set_style(style(SPINNER));
        } else if done > self.bar.position() {
            self.bar.set_position(done);
        }
    }

    fn round(&self, round: &Round, last_line: &mut f64) {
        let Round { number, nets, violations, wire_um, vias, seconds, .. } = *round;
        self.bar.set_message(format!("{violations} violations after round {number}"));
        let is_due = number.is_power_of_two() || seconds - *last_line >= SILENCE;
        if self.is_verbose() || (is_due && self.bar.is_hidden()) {
            *last_line = seconds;
            self.note(format_args!(
                "round {number}: {nets} nets changed, {violations} violations, {wire_um:.0} um, {vias} vias, {seconds:.2} s"
            ));
        }
    }
}

fn style(template: &str) -> ProgressStyle {
    let style = ProgressStyle::with_template(template).expect("the templates are well formed");
    style.progress_chars("=> ")
}

/// Writes a line to standard error. Unlike `eprintln`, a closed pipe does not end the run.
pub fn tell(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// A reader such as `head` may stop early; that is no error.
pub fn print(text: &str) -> Result<()> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.into_diagnostic().wrap_err("cannot write to standard output"),
    }
}
