//! Keeping time, and telling the caller how the run goes.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use super::{Event, RouteOptions, Stage, Stop};
use crate::base::Halt;

pub struct Clock<'a> {
    pub options: &'a RouteOptions,
    pub halt: Halt,
    start: Instant,
}

impl<'a> Clock<'a> {
    pub fn start(options: &'a RouteOptions) -> Self {
        let start = Instant::now();
        let deadline = options.time_limit.and_then(|limit| start.checked_add(limit));
        Clock { options, halt: Halt { cancel: options.cancel.clone(), deadline }, start }
    }

    pub fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    pub fn tell(&self, event: Event) {
        if let Some(progress) = &self.options.progress {
            progress(event);
        }
    }

    /// Tells the caller that a pass over `total` nets starts. Call the result after each net.
    pub fn count_nets(&self, total: usize) -> impl Fn() + Sync {
        const EVERY: usize = 64;
        self.tell(Event::Nets { done: 0, total });
        let count = AtomicUsize::new(0);
        move || {
            let done = count.fetch_add(1, Ordering::Relaxed) + 1;
            if done.is_multiple_of(EVERY) || done == total {
                self.tell(Event::Nets { done, total });
            }
        }
    }

    /// Tells the caller of `found`, and adds them to `warnings`.
    pub fn warn(&self, warnings: &mut Vec<String>, found: impl IntoIterator<Item = String>) {
        warnings.extend(found.into_iter().inspect(|warning| self.tell(Event::Warning(warning))));
    }

    /// Why the run must end now, if it must.
    pub fn stop(&self) -> Option<Stop> {
        let why = || if self.halt.is_cancelled() { Stop::Cancelled } else { Stop::TimeLimit };
        self.halt.is_due().then(why)
    }

    /// Records the time since the last stage as stage `name`.
    pub fn end_stage(&self, stages: &mut Vec<Stage>, name: &'static str) {
        let seconds = self.seconds() - stages.iter().map(|stage| stage.seconds).sum::<f64>();
        let stage = Stage { name, seconds };
        self.tell(Event::Stage(&stage));
        stages.push(stage);
    }
}
