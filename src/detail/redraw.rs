//! Cutting a net, and joining it again.

use super::net::{Branch, Connector, Part, Tree, parts_of};
use super::{Draft, Router};
use crate::design::NetId;
use crate::search::{Cost, Costs};
use crate::space::{Node, Piece};

/// The new wire crosses another net only where a way around it costs more than this many vias.
const CLASH_VIAS: u32 = 10;
/// If it clashes more often, it lies where there is no room, and something else is tried.
const MOST_CLASHES: usize = 6;
/// A search for a short gap strays this many tracks. Many find no way, and would flood all of their corridor.
const ROAM_TRACKS: u32 = 30;

/// How much a change may disturb.
#[derive(Clone, Copy)]
pub struct Leeway {
    /// How far its searches stray.
    pub roam: Cost,
    /// How many more clashes the net may have.
    pub clashes: usize,
}

impl Leeway {
    pub const FAR: Leeway = Leeway { roam: Costs::UNBOUNDED, clashes: MOST_CLASHES };

    pub fn nearby(router: &Router) -> Leeway {
        Leeway { roam: router.tracks(ROAM_TRACKS) as Cost, ..Leeway::FAR }
    }
}

/// Takes the net out of the vertices that are closed to it.
pub fn redraw(router: &Router, net: NetId, is_closed: &dyn Fn(Node) -> bool) -> Option<Draft> {
    rework(router, net, Leeway::nearby(router), |connector, tree| {
        cut(tree, is_closed).iter().for_each(|branch| connector.lift_cuts(branch));
    })
}

/// The same, but each branch that is cut goes whole, so that the new one may take another way.
pub fn reroute_around(
    router: &Router,
    net: NetId,
    is_closed: &dyn Fn(Node) -> bool,
    leeway: Leeway,
) -> Option<Draft> {
    rework(router, net, leeway, |connector, tree| {
        cut(tree, is_closed).iter().for_each(|branch| connector.lift_cuts(branch));
        connector.tidy(tree);
    })
}

/// Lets `change` work on the net's tree, and joins what it leaves apart. None if that fails, or
/// takes more than the `leeway`.
pub fn rework(
    router: &Router,
    net: NetId,
    leeway: Leeway,
    change: impl FnOnce(&mut Connector, &mut Tree),
) -> Option<Draft> {
    let (space, clash) = (router.space, Some(CLASH_VIAS * router.costs.via));
    let costs = Costs { clash, roam: leeway.roam, ..router.costs };
    let change = |connector: &mut Connector, tree: &mut Tree| {
        change(connector, tree);
        let parts = |tree: &Tree| parts_of(&space.grid, router.access.pins(net), tree);
        let pinned = parts(tree).into_iter().filter(Part::has_pin).collect();
        connector.connect(pinned).into_iter().for_each(|branch| tree.add(branch, false));
        connector.tidy(tree);
        parts(tree).len() <= 1
    };
    let clashes = |pieces: &[Piece]| {
        let mut count = 0;
        pieces.iter().for_each(|piece| {
            space.clashes(net, piece, |other, _| count += usize::from(other != net))
        });
        count
    };
    let draft = router.attempt(net, costs, change)?;
    (clashes(&draft.metal.pieces) <= clashes(&router.route(net).pieces(space)) + leeway.clashes)
        .then_some(draft)
}

/// Takes out of `tree` what is closed, and returns it. The loose ends stay.
pub fn cut(tree: &mut Tree, is_closed: &dyn Fn(Node) -> bool) -> Vec<Branch> {
    let mut banks = Vec::new();
    for (lo, hi) in tree.branches.iter().flat_map(Branch::legs) {
        let nodes: Vec<_> = nodes(lo, hi).map(|node| (is_closed(node), node)).collect();
        let crossings = nodes.windows(2).filter(|pair| pair[0].0 != pair[1].0);
        banks.extend(crossings.map(|pair| pair[0].min(pair[1]).1));
    }
    banks.into_iter().for_each(|node| tree.split_at(node));
    let is_wet =
        |branch: &mut Branch| branch.legs().flat_map(|(lo, hi)| nodes(lo, hi)).any(is_closed);
    tree.branches.extract_if(.., is_wet).collect()
}

/// The vertices of a leg, from its lower end.
fn nodes(lo: Node, hi: Node) -> impl Iterator<Item = Node> {
    std::iter::successors(Some(lo), move |&node| (node != hi).then(|| node.towards(hi)))
}
