//! Which nets a run routes, and which wiring it keeps.

use wildmatch::WildMatch;

use super::regions::Regions;
use super::tuning::{REGION_NETS, ROUGH_REGION_NETS};
use super::{Origin, Route};
use crate::access::needs_wiring;
use crate::base::{Error, distinct, par_filter, par_for_each, suggest};
use crate::design::{Design, NetId, Wiring};
use crate::drc::{Checker, Violation, is_open};
use crate::space::Space;

pub struct Scope<'a> {
    design: &'a Design,
    /// By net: its movable wiring is to be dropped.
    forced: Vec<bool>,
    /// Wired nets that are to get trees, and be refined.
    rough: Vec<NetId>,
    none: Wiring,
}

/// What is wrong with a design before it is routed.
pub struct Survey {
    /// The nets to be connected.
    pub open: Vec<NetId>,
    /// All violations, if so much is wired that it pays to check only what changes from now on.
    pub violations: Option<Vec<Violation>>,
}

impl<'a> Scope<'a> {
    pub fn new(design: &'a Design, patterns: &[String], rough: Vec<NetId>) -> Result<Self, Error> {
        let mut forced = vec![false; design.nets.len()];
        for pattern in patterns {
            let (glob, mut is_used) = (WildMatch::new(pattern), false);
            for (id, _) in design.nets.iter().filter(|(_, net)| !net.special) {
                let name = design.nets.name(id);
                if glob.matches(name)
                    || (name.contains('\\') && glob.matches(&name.replace('\\', "")))
                {
                    (forced[id.index()], is_used) = (true, true);
                }
            }
            if !is_used {
                let remedy = "give a net's name, with * for any text and ? for any one character";
                return Err(Error::new(
                    format!("no signal net to reroute matches `{pattern}`"),
                    suggest(pattern, design.nets.names(), remedy),
                ));
            }
        }
        Ok(Scope { design, forced, rough, none: Wiring::default() })
    }

    pub fn rough(&self) -> &[NetId] {
        &self.rough
    }

    /// Rough nets are those that seams have cut, which are long, so fewer of them fill a region.
    pub(super) fn regions(&self) -> Regions {
        let is_large = self.design.nets.len() > REGION_NETS;
        Regions::new(
            self.design,
            if is_large && !self.rough.is_empty() { ROUGH_REGION_NETS } else { REGION_NETS },
        )
    }

    /// Wiring that a design came with changes as little as it can, unless it is rough.
    pub(super) fn may_refine(&self, origin: Origin) -> bool {
        origin == Origin::New || (origin == Origin::Adopted && !self.rough.is_empty())
    }

    /// The movable wiring with which the net starts.
    pub fn kept(&self, net: NetId) -> &Wiring {
        if self.forced[net.index()] { &self.none } else { &self.design.nets[net].wiring }
    }

    /// Adds the kept wiring to `space`, which must be unused.
    pub fn survey(&self, space: &Space, checker: &Checker) -> Survey {
        let nets = &self.design.nets;
        self.fill(space);
        let is_bare = |net: NetId| self.kept(net).is_empty() && !nets[net].has_immovable();
        let signals = || nets.iter().filter(|(_, net)| net.has_connections()).map(|(id, _)| id);
        // Checking anew what has changed pays only if little will.
        if !self.rough.is_empty()
            || 4 * signals().filter(|&net| is_bare(net)).count() > signals().count()
        {
            let lacks_wiring = |&net: &NetId| match is_bare(net) {
                true => needs_wiring(self.design, net),
                false => is_open(self.design, net, self.kept(net)),
            };
            let open = par_filter(signals(), lacks_wiring);
            return Survey { open, violations: None };
        }
        let violations = checker.all(|net| self.kept(net));
        let opens = violations.iter().filter_map(Violation::open_net);
        Survey { open: distinct(opens.collect()), violations: Some(violations) }
    }

    /// The wiring of a large design is shelved as it comes, a region at a time.
    fn fill(&self, space: &Space) {
        let wired =
            [Vec::from_iter(self.design.nets.ids().filter(|&net| !self.kept(net).is_empty()))];
        let is_large = wired[0].len() > REGION_NETS;
        let regions = if is_large { self.regions().split(&wired).concat() } else { wired.into() };
        for region in regions {
            par_for_each(region, |net| {
                space.add(net, &Route::initial(self.kept(net)).pieces(space))
            });
            if is_large {
                space.shelve();
            }
        }
    }
}
