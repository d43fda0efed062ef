//! Routing only the nets that the caller names.

use crate::base::{Error, distinct};
use crate::design::{Design, Net, NetId, Owner, Wiring};
use crate::drc::{Kind, Violation};
use crate::geom::Point;

#[derive(Clone)]
pub struct Named {
    /// Sorted: the nets that are to be left as they are.
    others: Vec<NetId>,
}

impl Named {
    /// With no pattern, all nets count as named.
    pub fn new(design: &Design, patterns: &[String]) -> Result<Named, Error> {
        let named: Result<Vec<_>, _> = patterns.iter().map(|it| design.nets_named(it)).collect();
        let named = distinct(named?.concat());
        let is_other = |net: &NetId| {
            !patterns.is_empty() && !design.nets[*net].special && named.binary_search(net).is_err()
        };
        Ok(Named { others: design.nets.ids().filter(is_other).collect() })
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
        let nets = violations.iter().filter_map(|violation| match violation {
            Violation { kind: Kind::Open, owners: [Some(Owner::Net(net)), _], .. } => Some(*net),
            _ => None,
        });
        distinct(
            nets.filter(|&net| !self.has(net)).map(|net| design.nets.name(net).into()).collect(),
        )
    }
}
