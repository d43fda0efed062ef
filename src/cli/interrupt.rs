//! Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use miette::{IntoDiagnostic, Result, WrapErr};

use super::terminal::Terminal;

/// The first Ctrl-C sets the flag, and the second ends the program.
pub fn cancel_on_interrupt(terminal: Terminal) -> Result<Arc<AtomicBool>> {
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
