//! Small tools that know nothing of chips.

mod error;
mod halt;
mod lists;
mod parallel;
mod per_thread;
mod progress;
mod sets;
mod shelved;
mod suggest;

pub use error::Error;
pub use halt::Halt;
pub use lists::{compact, distinct};
pub use parallel::{par_filter, par_flat_map, par_for_each, par_map};
pub use per_thread::PerThread;
pub use progress::{Clock, Event, Progress, Round, Stage, Stop};
pub use sets::DisjointSets;
pub use shelved::{Pack, Shelved};
pub use suggest::suggest;
