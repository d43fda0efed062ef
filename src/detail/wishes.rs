//! All that a feature can ask of the router. The router never learns which feature spoke.

use std::sync::Arc;

use super::net::{Pen, Tree};
use super::{Band, Hold, KeepOut};
use crate::design::NetId;
use crate::search::{Cost, Crowding, Tariff};

/// What is asked for one net. The default is an ordinary net.
#[derive(Clone, Default)]
pub struct Wishes {
    pub priority: Priority,
    /// If set, the net follows the router's own guides, even where others are given.
    pub corridor: Option<Grip>,
    pub tolls: Option<Arc<Tolls>>,
    pub band: Option<Band>,
    pub keep_outs: Vec<KeepOut>,
}

impl Wishes {
    pub(super) fn sway(&self) -> Sway {
        self.tolls.as_ref().map_or(Sway::Slight, |tolls| tolls.sway)
    }
}

/// How much of a net's way its tolls decide, and so how hard it is refined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sway {
    /// They fall on so few steps that it is refined like a net without any.
    Slight,
    /// All its branches are searched again, once the nets without tolls have moved.
    Some,
    /// The same, however much of a branch's cost they are.
    Full,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Priority {
    #[default]
    Normal,
    /// It is routed first, by search alone, and others give way to it in the early rounds.
    High,
}

/// How firmly guides bind.
#[derive(Clone, Copy)]
pub struct Grip {
    pub hold: Hold,
    /// They become advice once the net has been in violation for this many rounds.
    pub rounds: u32,
}

/// What a net pays beyond its wire and vias.
#[derive(Clone)]
pub struct Tolls {
    /// For running beside other metal.
    pub tariff: Arc<Tariff>,
    /// By level: the harm to a wire with no neighbour, in place of the tariff's.
    pub levels: Option<Vec<f64>>,
    /// The price of a via, in place of the usual.
    pub via: Option<Cost>,
    pub rating: Option<Arc<Rating>>,
    pub sway: Sway,
}

/// The price of a whole tree, given the cost of its steps. Refinement does not raise it.
pub type Rating = dyn Fn(Pen, &Tree, f64) -> f64 + Send + Sync;

impl Tolls {
    pub fn beside(tariff: Arc<Tariff>) -> Tolls {
        Tolls { tariff, levels: None, via: None, rating: None, sway: Sway::Full }
    }

    /// The tolls for a search. A net that `has_layers` from its guides pays alike on all of them.
    pub(super) fn crowding(&self, net: NetId, has_layers: bool) -> Crowding {
        let crowding = Crowding::new(self.tariff.clone(), net);
        let Some(levels) = &self.levels else { return crowding };
        let least = levels.iter().copied().fold(f64::INFINITY, f64::min);
        crowding.with_harm_alone(if has_layers {
            vec![least; levels.len()]
        } else {
            levels.clone()
        })
    }
}
