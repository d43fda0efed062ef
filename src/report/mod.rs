//! Results for people and programs to read.

mod baseline;
mod bound;
mod check;
mod density;
mod listing;
mod lyrdb;
mod score;
mod view;
mod violations;
mod violations_format;
mod wiring_totals;
mod xml;

pub use baseline::{Baseline, Changes};
pub use bound::LowerBound;
pub use check::{CheckOptions, check};
pub use density::DensityShare;
pub use listing::{ViaRecord, WireRecord};
pub use score::{Contest, Score, ScoreTerm, score};
pub use view::{View, ViewOptions};
pub use violations::{CheckReport, Object, Violation};
pub(crate) use violations_format::describe_owner;
