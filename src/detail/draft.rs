//! A net's new wiring, before it enters the space.

use super::Route;
use super::net::{Metal, Pen, Tree, finish};
use crate::base::compact;
use crate::design::NetId;
use crate::space::Piece;

pub struct Draft {
    pub net: NetId,
    pub tree: Tree,
    pub metal: Metal,
    pub(super) is_whole: bool,
    /// The pieces that the net lacked before, and those that it has no longer.
    pub added: Vec<Piece>,
    pub(super) gone: Vec<Piece>,
}

impl Draft {
    pub fn new(pen: Pen, net: NetId, old: &Route, mut tree: Tree, is_whole: bool) -> Draft {
        compact(&mut tree.branches);
        let metal = finish(pen, net, &tree);
        // What was only kept free for a net has never been checked.
        let (added, gone) = match old.wiring.is_empty() {
            true => (metal.pieces.clone(), old.pieces.clone()),
            false => difference(&metal.pieces, &old.pieces(pen.space)),
        };
        Draft { net, tree, metal, is_whole, added, gone }
    }
}

/// What only the first of two sorted lists has, and what only the second has.
fn difference(mut first: &[Piece], mut second: &[Piece]) -> (Vec<Piece>, Vec<Piece>) {
    let mut only = (Vec::new(), Vec::new());
    while let ([a, rest @ ..], [b, others @ ..]) = (first, second) {
        match a.cmp(b) {
            std::cmp::Ordering::Less => _ = (only.0.push(*a), first = rest),
            std::cmp::Ordering::Greater => _ = (only.1.push(*b), second = others),
            std::cmp::Ordering::Equal => (first, second) = (rest, others),
        }
    }
    only.0.extend(first);
    only.1.extend(second);
    only
}
