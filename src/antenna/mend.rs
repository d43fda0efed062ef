//! Mending antenna violations by wiring alone: each net tries its remedies in turn.

use rustc_hash::FxHashMap;

use super::jumpers::{Jumper, jumpers};
use super::lowering::{Lowering, lowerings};
use super::ratios::Antenna;
use super::tethers::{Tether, tethers};
use super::{Headroom, excesses_of};
use crate::base::Stop;
use crate::design::NetId;
use crate::detail::{Draft, Mend, Router, Routing, Wishes};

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
}

impl Mend for Mender {
    type Remedy = Remedy;

    fn has_remedy(&self, router: &Router, net: NetId) -> bool {
        !self.remedies(router, net).is_empty()
    }

    fn untried(&self, router: &Router, net: NetId) -> Option<Remedy> {
        let tried = self.tried.get(&net).map_or(&[][..], Vec::as_slice);
        self.remedies(router, net).into_iter().find(|remedy| !tried.contains(remedy))
    }

    fn wish(&mut self, router: &Router, net: NetId, remedy: &Remedy) -> Wishes {
        self.tried.entry(net).or_default().push(remedy.clone());
        let (mut wishes, growth) = (router.wishes[net.index()].clone(), router.route(net).growth);
        match remedy {
            Remedy::Lowering(lowering) => lowering.wish(&mut wishes, growth),
            Remedy::Tether(tether) => tether.wish(&mut wishes),
            Remedy::Jumper(jumper) => jumper.wish(&mut wishes, growth),
        }
        wishes
    }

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

    fn lasts(remedy: &Remedy) -> bool {
        !matches!(remedy, Remedy::Tether(_))
    }
}
