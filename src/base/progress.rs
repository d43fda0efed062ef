//! Keeping time, and telling the caller how a run goes.

use std::sync::Arc;
use std::time::Instant;

use serde::Serialize;

use super::Halt;

/// A function that is told what happens during a run.
pub type Progress = Arc<dyn Fn(Event) + Send + Sync>;

/// Something that has just happened.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A pass over some nets has come this far.
    Nets {
        /// How many nets it has dealt with; 0 as it starts.
        done: usize,
        /// How many it has in all.
        total: usize,
    },
    /// A stage has ended.
    Stage(&'a Stage),
    /// A round has ended.
    Round(&'a Round),
    /// Something is wrong, but the run goes on. The report repeats it.
    Warning(&'a str),
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stop {
    /// Nothing was left that rerouting could mend.
    Finished,
    /// The time limit came first.
    TimeLimit,
    /// The caller cancelled it.
    Cancelled,
    /// Violations stopped falling.
    Stalled,
}

/// One step of a run.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Stage {
    /// What was done.
    pub name: &'static str,
    /// How long it took.
    pub seconds: f64,
}

/// One pass over the nets that needed it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Round {
    /// Counts from 1.
    pub number: usize,
    /// How many nets it changed.
    pub nets: usize,
    /// How many violations the router knew of afterwards. Only the final check is exact.
    pub violations: usize,
    /// The length of the new wires in microns.
    pub wire_um: f64,
    /// The number of new vias.
    pub vias: usize,
    /// The time since routing began.
    pub seconds: f64,
    /// The time that its nets took, summed over all threads.
    pub work_seconds: f64,
    /// The time of its longest chain of jobs that had to wait for each other. The work over this is
    /// the most threads that the round could keep busy.
    pub critical_seconds: f64,
}

#[derive(Clone)]
pub struct Clock {
    pub start: Instant,
    pub halt: Halt,
    pub progress: Option<Progress>,
}

impl Clock {
    pub fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    pub fn tell(&self, event: Event) {
        if let Some(progress) = &self.progress {
            progress(event);
        }
    }

    /// Tells the caller that a pass over `total` nets starts. Tell the result of those that are done.
    pub fn count_nets(&self, total: usize) -> impl FnMut(usize) {
        let mut done = 0;
        self.tell(Event::Nets { done, total });
        move |more| {
            done += more;
            self.tell(Event::Nets { done, total });
        }
    }

    /// Why the run must end now, if it must.
    pub fn stop(&self) -> Option<Stop> {
        let why = || if self.halt.is_cancelled() { Stop::Cancelled } else { Stop::TimeLimit };
        self.halt.is_due().then(why)
    }

    pub fn go_on(&self) -> Result<(), Stop> {
        self.stop().map_or(Ok(()), Err)
    }
}
