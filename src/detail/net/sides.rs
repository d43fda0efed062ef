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
        let joints = tree.joints_by(hub);
        let (mut all, mut branches) =
            (Part::default(), vec![Place::default(); tree.branches.len()]);
        let mut stack = vec![Visit::Joint(Joint::Pin(0))];
        let mut seen = vec![false; branches.len()];
        while let Some(visit) = stack.pop() {
            match visit {
                Visit::Joint(joint) => {
                    let meeting = joints[joints.partition_point(|other| other.0 < joint)..].iter();
                    let meeting = meeting.take_while(|other| other.0 == joint);
                    if let Joint::Pin(first) = joint {
                        let ages = meeting.clone().map(|it| tree.branches[it.1].age.born);
                        let born = ages.min().unwrap_or(0);
                        let group = (first..pins.len())
                            .take_while(|&pin| pins[pin].group as usize == first);
                        all.items.extend(group.map(|pin| Item::pin(pins, pin).born_at(born)));
                    }
                    for &(_, branch, end) in meeting {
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

    /// The items that hold `joint`, but for those of the branches `except`.
    pub fn holders(&self, joint: Joint, except: &[usize]) -> impl Iterator<Item = usize> {
        let is_other = |item: usize| except.iter().all(|&branch| self.side(branch, item).is_some());
        (0..self.items.len()).filter(move |&item| self.items[item].holds(joint) && is_other(item))
    }

    /// Whether an item lies beyond a branch. None if it is of the branch itself.
    pub fn side(&self, branch: usize, item: usize) -> Option<bool> {
        let Place { own, beyond, .. } = &self.branches[branch];
        (!own.contains(&item)).then(|| (own.end..*beyond).contains(&item))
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
