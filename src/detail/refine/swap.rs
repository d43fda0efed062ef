//! Making as many swaps in a tree as do not get in each other's way.

use std::cmp::Reverse;

use crate::detail::net::{Branch, Pen, Sides, Tree};
use crate::search::Cost;
use crate::space::Piece;

/// Branches that could take the place of others.
pub struct Swap {
    pub gain: Cost,
    /// By their indices.
    pub old: Vec<usize>,
    pub new: Vec<Branch>,
}

/// What the swaps so far have done.
#[derive(Default)]
struct Made {
    old: Vec<usize>,
    new: Vec<Branch>,
    /// The items of [`Sides`] on which the new branches end.
    ends: Vec<usize>,
    cuts: Vec<Piece>,
}

/// Takes the tree as proven but for the branches of `swaps`, and makes the best of those. Returns
/// whether there were any.
pub fn make_swaps(pen: Pen, tree: &mut Tree, sides: &Sides, mut swaps: Vec<Swap>) -> bool {
    tree.branches.iter_mut().for_each(|branch| branch.age.proven = tree.clock);
    if swaps.is_empty() {
        return false;
    }
    swaps.iter().flat_map(|swap| &swap.old).for_each(|&it| tree.branches[it].age.proven = 0);
    swaps.sort_by_key(|swap| Reverse(swap.gain));
    let mut made = Made::default();
    swaps.into_iter().for_each(|swap| made.add(pen, sides, swap));
    made.old.sort_unstable();
    made.old.iter().rev().for_each(|&index| _ = tree.branches.swap_remove(index));
    made.new.into_iter().for_each(|branch| tree.add(branch, true));
    tree.tidy(&pen.space.grid, pen.pins, |_| ());
    true
}

impl Made {
    /// A swap leaves a tree as long as the loops that it closes are still there.
    fn add(&mut self, pen: Pen, sides: &Sides, Swap { old, new, .. }: Swap) {
        let joints = new.iter().flat_map(|branch| [0, 1].map(|end| branch.joint(end)));
        let ends = Vec::from_iter(joints.flat_map(|joint| sides.holders(joint, &old)));
        let is_cut_by = |&gone: &usize| {
            let side = |&end: &usize| sides.side(gone, end);
            old.contains(&gone)
                || ends.iter().any(|it| side(it).is_none() || side(it) != side(&ends[0]))
        };
        let carries =
            |&branch: &usize| self.ends.iter().any(|&end| sides.side(branch, end).is_none());
        let cuts = Vec::from_iter(new.iter().flat_map(|branch| pen.cuts(branch)));
        let crowds = |a: &Piece| {
            self.cuts.iter().any(|b| a.layer == b.layer && pen.space.clearance(a.layer).clash(a, b))
        };
        if !(self.old.iter().any(is_cut_by) || old.iter().any(carries) || cuts.iter().any(crowds)) {
            self.old.extend(old);
            self.new.extend(new);
            self.ends.extend(ends);
            self.cuts.extend(cuts);
        }
    }
}
