//! Detailed routing: every net as wires and vias, with no violation. It knows no feature; they
//! reach it as [`Wishes`].

mod assign;
mod band;
mod batches;
mod corridor;
mod draft;
mod guides;
mod keep_out;
mod negotiate;
pub mod net;
mod pass;
pub mod redraw;
mod refine;
mod regions;
mod retouch;
mod route;
mod router;
mod scope;
mod tuning;
mod wishes;

pub use band::Band;
pub use corridor::{Growth, Hold};
pub use draft::Draft;
pub use keep_out::KeepOut;
pub use negotiate::{Mend, Routing};
pub use pass::{Changes, OnClash};
pub use refine::{Depth, Effort};
pub use retouch::{Guard, Retouch, retouch};
pub use route::{Origin, Route};
pub use router::Router;
pub use scope::{Scope, Survey};
pub use wishes::{Grip, Priority, Sway, Tolls, Wishes};
