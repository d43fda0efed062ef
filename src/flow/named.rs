//! Routing only the nets that the caller names.

use rustc_hash::FxHashMap;

use crate::access::{Access, fitted_grid, needs_wiring};
use crate::base::{Error, Halt, distinct, par_filter};
use crate::design::{Design, LayerId, LayerRect, Net, NetId, Wiring};
use crate::drc::Violation;
use crate::geom::Point;
use crate::search::Costs;
use crate::space::{FixedShapes, Space};

pub struct Named {
    /// Sorted: the nets that are to be left as they are.
    others: Vec<NetId>,
    /// For those of them that have no wiring: the metal of a way from each pin.
    reserved: FxHashMap<NetId, Vec<LayerRect>>,
}

impl Named {
    /// With no pattern, all nets count as named.
    pub fn new(design: &Design, patterns: &[String]) -> Result<Named, Error> {
        let named: Result<Vec<_>, _> = patterns.iter().map(|it| design.nets_named(it)).collect();
        let named = distinct(named?.concat());
        let is_other = |net: &NetId| {
            !patterns.is_empty() && !design.nets[*net].special && named.binary_search(net).is_err()
        };
        Ok(Named {
            others: design.nets.ids().filter(is_other).collect(),
            reserved: FxHashMap::default(),
        })
    }

    /// Keeps the pins of the other nets within reach of a later run. The design must have its tracks.
    pub fn reserve(&mut self, design: &Design, layers: &[LayerId], halt: &Halt) {
        let is_bare =
            |&net: &NetId| design.nets[net].wiring.is_empty() && needs_wiring(design, net);
        let bare = par_filter(self.others.iter().copied(), is_bare);
        if bare.is_empty() {
            return;
        }
        let (fixed, costs) = (FixedShapes::new(design), Costs::contest(design.tech.score_pitch()));
        let space = Space::new(design, &fixed, fitted_grid(design, &fixed, layers));
        let access = Access::new(&space, &costs, &bare, true, halt);
        let metal = |net: NetId| {
            let pieces =
                access.reserved(net).map(|it| LayerRect { layer: it.layer, rect: it.rect });
            (net, pieces.collect())
        };
        self.reserved = bare.into_iter().map(metal).collect();
    }

    pub fn are_all(&self) -> bool {
        self.others.is_empty()
    }

    pub fn has(&self, net: NetId) -> bool {
        self.others.binary_search(&net).is_err()
    }

    /// Shows `work` the design with the other nets as fixed metal that asks for no wiring.
    pub fn alone<T>(&self, design: &mut Design, work: impl FnOnce(&mut Design) -> T) -> T {
        let freeze = |&id: &NetId| {
            let (net, wiring) = (design.nets[id].clone(), Wiring::default());
            let mut fixed = net.fixed;
            fixed.append(&net.wiring, Point::default());
            fixed.patches.extend(self.reserved.get(&id).into_iter().flatten());
            let frozen = Net { terminals: Vec::new(), special: true, wiring, fixed, ..net };
            std::mem::replace(&mut design.nets[id], frozen)
        };
        let saved = Vec::from_iter(self.others.iter().map(freeze));
        let result = work(design);
        self.others.iter().zip(saved).for_each(|(&id, net)| design.nets[id] = net);
        result
    }

    /// The sorted names of the other nets that are open.
    pub fn left_open(&self, design: &Design, violations: &[Violation]) -> Vec<String> {
        let nets = violations.iter().filter_map(Violation::open_net);
        distinct(
            nets.filter(|&net| !self.has(net)).map(|net| design.nets.name(net).into()).collect(),
        )
    }
}
