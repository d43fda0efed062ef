//! The two sides of each branch of a whole tree, without taking the tree apart.

use std::ops::Range;

use super::{Item, Joint, Part, Tree};
use crate::access::Pin;
use crate::geom::Rect;
use crate::space::Grid;

/// The tree's items in depth-first order, so that what lies beyond a branch is one range.
pub struct Sides {
    items: Vec<Item>,
    branches: Vec<Place>,
}

/// Where a branch stands among the items.
#[derive(Clone, Default)]
struct Place {
    own: Range<usize>,
    /// The end of the items beyond it.
    beyond: usize,
    /// Which of its ends lies away from the root.
    far: usize,
}

impl Sides {
    pub fn new(grid: &Grid, pins: &[Pin], tree: &Tree) -> Sides {
        let hub = |joint: Joint| match joint {
            Joint::Pin(pin) => Joint::Pin(pins[pin].group as usize),
            node => node,
        };
        let ends = tree.joints().into_iter();
        let mut joints: Vec<_> =
            ends.map(|(joint, branch, end)| (hub(joint), branch, end)).collect();
        joints.sort_unstable();
        let (mut all, mut branches) =
            (Part::default(), vec![Place::default(); tree.branches.len()]);
        let mut stack = vec![Visit::Joint(Joint::Pin(0))];
        let mut seen = vec![false; branches.len()];
        while let Some(visit) = stack.pop() {
            match visit {
                Visit::Joint(joint) => {
                    if let Joint::Pin(first) = joint {
                        let group = (first..pins.len())
                            .take_while(|&pin| pins[pin].group as usize == first);
                        all.items.extend(group.map(|pin| Item::pin(pins, pin)));
                    }
                    let meeting = joints[joints.partition_point(|other| other.0 < joint)..].iter();
                    for &(_, branch, end) in meeting.take_while(|other| other.0 == joint) {
                        if !std::mem::replace(&mut seen[branch], true) {
                            stack.push(Visit::Enter(branch, 1 - end));
                        }
                    }
                }
                Visit::Enter(branch, far) => {
                    let start = all.items.len();
                    all.add(grid, &tree.branches[branch]);
                    branches[branch] = Place { own: start..all.items.len(), beyond: 0, far };
                    stack.extend([
                        Visit::Leave(branch),
                        Visit::Joint(hub(tree.branches[branch].joint(far))),
                    ]);
                }
                Visit::Leave(branch) => branches[branch].beyond = all.items.len(),
            }
        }
        Sides { items: all.items, branches }
    }

    /// The box around a branch.
    pub fn bounds(&self, branch: usize) -> Rect {
        Rect::around(self.items[self.branches[branch].own.clone()].iter().map(|item| item.rect))
            .unwrap_or_default()
    }

    /// What lies in `window` past one end of a branch.
    pub fn past(&self, branch: usize, end: usize, window: Rect) -> Part {
        let Place { own, beyond, far } = &self.branches[branch];
        let ranges = if end == *far {
            [own.end..*beyond, 0..0]
        } else {
            [0..own.start, *beyond..self.items.len()]
        };
        let items = ranges.into_iter().flat_map(|range| &self.items[range]);
        Part { items: items.filter(|item| item.rect.touches(window)).copied().collect() }
    }
}

enum Visit {
    Joint(Joint),
    /// A branch, and which of its ends lies away from the root.
    Enter(usize, usize),
    Leave(usize),
}
