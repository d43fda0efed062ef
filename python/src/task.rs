//! Running work beside the interpreter, which stays free for other threads, progress and Ctrl-C.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use ripup::{Event, Progress};
use serde_json::{Value, json};

pyo3::import_exception!(ripup.errors, Error);

/// How often the interpreter is asked whether a signal has come.
const POLL: Duration = Duration::from_millis(50);

/// The threads to use. By default, one per core.
pub type Threads = Option<NonZeroUsize>;

/// What work may give the library, so that it can be followed and stopped.
pub struct Link {
    pub cancel: Arc<AtomicBool>,
    pub progress: Option<Progress>,
}

enum Message<T> {
    Event(Value),
    Done(Result<T, ripup::Error>),
}

pub fn exception(error: ripup::Error) -> PyErr {
    let (file, remedy) = (error.file().map(String::from), error.remedy().to_owned());
    Error::new_err((error.to_string(), remedy, file, error.line()))
}

pub fn run<T: Send + 'static>(
    py: Python,
    threads: Threads,
    work: impl FnOnce() -> Result<T, ripup::Error> + Send + 'static,
) -> PyResult<T> {
    follow(py, threads, None, |_| work())
}

/// Calls `listener` on the caller's thread, with each event as JSON. An exception from it or from a
/// signal is raised at once. The work then ends by itself, and holds its design's lock until it has.
pub fn follow<T: Send + 'static>(
    py: Python,
    threads: Threads,
    listener: Option<Bound<PyAny>>,
    work: impl FnOnce(Link) -> Result<T, ripup::Error> + Send + 'static,
) -> PyResult<T> {
    // A pool that outlived the call would be dead in a forked process.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, NonZeroUsize::get));
    let pool = pool.build().map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    let ((sender, receiver), cancel) = (channel(), Arc::new(AtomicBool::new(false)));
    let events = sender.clone();
    let tell: Progress =
        Arc::new(move |event| _ = record(event).map(|it| events.send(Message::Event(it))));
    let link = Link { cancel: cancel.clone(), progress: listener.is_some().then_some(tell) };
    std::thread::Builder::new()
        .spawn(move || _ = sender.send(Message::Done(pool.install(|| work(link)))))?;
    wait(py, receiver, listener).inspect_err(|_| cancel.store(true, Ordering::Relaxed))
}

fn wait<T: Send>(
    py: Python,
    mut receiver: Receiver<Message<T>>,
    listener: Option<Bound<PyAny>>,
) -> PyResult<T> {
    loop {
        // Only a unique reference to it may cross threads.
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(POLL)) {
            Ok(Message::Done(result)) => return result.map_err(exception),
            Ok(Message::Event(event)) => {
                listener.as_ref().map(|it| it.call1((event.to_string(),))).transpose()?;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "ripup has a bug, which standard error describes",
                ));
            }
        }
        py.check_signals()?;
    }
}

fn record(event: Event) -> Option<Value> {
    Some(match event {
        Event::Nets { done, total } => json!(["nets", { "done": done, "total": total }]),
        Event::Stage(stage) => json!(["stage", stage]),
        Event::Round(round) => json!(["round", round]),
        Event::Warning(text) => json!(["warning", { "text": text }]),
        _ => return None,
    })
}
