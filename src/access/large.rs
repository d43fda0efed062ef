//! Pins so large, such as rings, that one list of candidates would leave most of them unused.

use std::collections::BTreeMap;

use super::tuning::{MOST_SECTIONS, SECTION_TRACKS};
use crate::base::DisjointSets;
use crate::design::{LayerRect, PortShape};
use crate::geom::{Dbu, Rect, touching_pairs};

type Shapes = Vec<PortShape>;

/// The pin's shapes in sections, if it is large. Its `PORT`s that touch become one.
pub fn sections(shapes: &[PortShape], pitch: Dbu) -> Option<Vec<Shapes>> {
    let mut side = pitch.saturating_mul(SECTION_TRACKS);
    let is_large = |part: &[PortShape]| {
        Rect::around(part.iter().map(|(_, it)| it.rect)).is_some_and(|all| all.length() / 2 > side)
    };
    if !shapes.chunk_by(|a, b| a.0 == b.0).any(is_large) {
        return None;
    }
    let mut parts = DisjointSets::new(shapes.last()?.0 as usize + 1);
    touching_pairs(&shapes.iter().map(|(_, it)| it.rect).collect::<Vec<_>>(), |a, b| {
        if shapes[a].1.layer == shapes[b].1.layer {
            parts.union(shapes[a].0 as usize, shapes[b].0 as usize);
        }
    });
    let mut shapes: Shapes =
        shapes.iter().map(|&(part, it)| (parts.find(part as usize) as u32, it)).collect();
    shapes.sort_by_key(|&(part, _)| part);
    loop {
        match cut(&shapes, side) {
            Some(sections) => return Some(sections),
            None => side = side.checked_mul(2)?,
        }
    }
}

/// The shapes by the square in which the middles of their pieces lie, unless those are too many.
fn cut(shapes: &[PortShape], side: Dbu) -> Option<Vec<Shapes>> {
    let mut sections = BTreeMap::<_, Shapes>::new();
    for &(part, shape) in shapes {
        for rect in super::groups::stretches(shape.rect, side.max(shape.rect.width())) {
            let square = [rect.center().x, rect.center().y].map(|at| at.div_euclid(side));
            sections.entry(square).or_default().push((part, LayerRect { rect, ..shape }));
            if sections.len() > MOST_SECTIONS {
                return None;
            }
        }
    }
    Some(sections.into_values().collect())
}
