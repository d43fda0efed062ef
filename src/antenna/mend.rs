//! Mending antenna violations by wiring alone: each net tries its remedies in turn.

use rustc_hash::FxHashMap;

use super::jumpers::{Jumper, jumpers};
use super::lowering::{Lowering, lowerings};
use super::ratios::Antenna;
use super::tethers::{Tether, tethers};
use super::{Headroom, excesses_of};
use crate::base::{Stop, par_flat_map};
use crate::design::NetId;
use crate::detail::{Changes, Draft, Mend, OnClash, Router, Routing};

#[derive(Clone, PartialEq)]
enum Remedy {
    Lowering(Lowering),
    Tether(Tether),
    Jumper(Jumper),
}

/// Which remedies to try.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Means {
    All,
    /// Only wiring the diodes that a net has to where they are needed.
    Diodes,
}

/// Tries remedies until none helps.
pub fn mend(routing: &mut Routing, headroom: Headroom, means: Means) -> Result<(), Stop> {
    routing.mend(&mut Mender { headroom, means, tried: FxHashMap::default() })
}

struct Mender {
    headroom: Headroom,
    means: Means,
    tried: FxHashMap<NetId, Vec<Remedy>>,
}

impl Mend for Mender {
    fn has_remedy(&self, router: &Router, net: NetId) -> bool {
        !self.remedies(router, net).is_empty()
    }

    fn try_all(&mut self, router: &mut Router) -> Changes {
        let mut nets: Vec<_> = router.space.design.nets.ids().collect();
        let mut changes = Vec::new();
        while !nets.is_empty() && router.clock.stop().is_none() {
            let remedies: Vec<Remedy>;
            let next = |&net: &NetId| Some((net, self.untried(router, net)?));
            (nets, remedies) = par_flat_map(&nets, next).into_iter().unzip();
            changes.extend(self.try_each(router, &nets, &remedies));
        }
        changes
    }
}

impl Mender {
    /// In the order of trying. Lowering comes first, as it adds no vias.
    fn remedies(&self, router: &Router, net: NetId) -> Vec<Remedy> {
        let antenna = Antenna::new(router.space.design, net, &router.route(net).wiring);
        let excesses = antenna.excesses(self.headroom);
        let tethers =
            excesses.iter().flat_map(|it| tethers(router, &antenna, it)).map(Remedy::Tether);
        if self.means == Means::Diodes {
            return tethers.collect();
        }
        let lowerings = excesses.iter().flat_map(|it| lowerings(router, it)).map(Remedy::Lowering);
        let jumpers = excesses.iter().flat_map(|it| jumpers(router, it)).map(Remedy::Jumper);
        lowerings.chain(tethers).chain(jumpers).collect()
    }

    fn untried(&self, router: &Router, net: NetId) -> Option<Remedy> {
        let is_whole = router.route(net).is_whole;
        if !is_whole || router.route(net).tree.branches.is_empty() {
            return None;
        }
        let tried = self.tried.get(&net).map_or(&[][..], Vec::as_slice);
        self.remedies(router, net).into_iter().find(|remedy| !tried.contains(remedy))
    }

    /// Gives each of the sorted `nets` its remedy. The wish for it stays only where it helps.
    fn try_each(&mut self, router: &mut Router, nets: &[NetId], remedies: &[Remedy]) -> Changes {
        let mut old_wishes = FxHashMap::default();
        for (&net, remedy) in nets.iter().zip(remedies) {
            self.tried.entry(net).or_default().push(remedy.clone());
            let growth = router.route(net).growth;
            let wishes = &mut router.wishes[net.index()];
            old_wishes.insert(net, wishes.clone());
            match remedy {
                Remedy::Lowering(lowering) => lowering.wish(wishes, growth),
                Remedy::Tether(tether) => tether.wish(wishes),
                Remedy::Jumper(jumper) => jumper.wish(wishes, growth),
            }
        }
        let remedy = |net: NetId| &remedies[nets.partition_point(|&other| other < net)];
        let drafts = |batch: &[NetId]| {
            router.search_each(batch, |&net| self.draft(router, net, remedy(net)))
        };
        let changes = router.pass(&router.first_batches(nets), OnClash::Keep, drafts).changes;
        let lasting = changes.iter().filter(|it| !matches!(remedy(it.0), Remedy::Tether(_)));
        lasting.for_each(|(net, _)| _ = old_wishes.remove(net));
        old_wishes.into_iter().for_each(|(net, wishes)| router.wishes[net.index()] = wishes);
        changes
    }

    /// None if the remedy is no help.
    fn draft(&self, router: &Router, net: NetId, remedy: &Remedy) -> Option<Draft> {
        let draft = match remedy {
            Remedy::Lowering(lowering) => lowering.draft(router, net)?,
            Remedy::Tether(tether) => tether.draft(router, net)?,
            Remedy::Jumper(jumper) => jumper.draft(router, net)?,
        };
        let [before, after] = [&*router.route(net).wiring, &draft.metal.wiring]
            .map(|wiring| excesses_of(router.space.design, net, wiring, self.headroom));
        let helps = match remedy {
            Remedy::Lowering(_) => Lowering::helps(router, &before, &after),
            Remedy::Tether(_) => Tether::helps(&before, &after),
            Remedy::Jumper(jumper) => jumper.helps(&before, &after),
        };
        helps.then_some(draft)
    }
}
