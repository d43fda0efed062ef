//! Detailed routing: every net as wires and vias, with no violation. It knows no feature; they
//! reach it as [`Wishes`].

mod assign;
mod corridor;
mod guides;
mod keep_out;
mod negotiate;
pub mod net;
mod refine;
mod retouch;
mod route;
mod router;
mod schedule;
mod scope;
mod tuning;
mod wishes;

pub use corridor::Hold;
pub use keep_out::KeepOut;
pub use negotiate::{Changes, Routing};
pub use refine::{Depth, Effort};
pub use retouch::{Guard, Retouch, retouch};
pub use route::{Origin, Route};
pub use router::Router;
pub use schedule::{Schedule, footprint};
pub use scope::{Scope, Survey};
pub use wishes::{Grip, Priority, Tolls, Wishes};
