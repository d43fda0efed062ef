//! The shape of each edge of a spanning tree, by dynamic programming from the leaves. Legs that
//! leave a pin in one direction overlap, and count once.

use smallvec::SmallVec;

use super::plane::{bends, distance, heading};
use crate::geom::Point;
use crate::timing::trees::Rooted;

/// The work grows by a factor of four with each further child of a pin.
pub const MOST_CHILDREN: usize = 4;

/// A spanning tree as it is drawn.
pub struct Shapes {
    /// By pin: where the wire to its parent bends.
    pub bends: Vec<Point>,
    pub length: f64,
    /// The longest path from the driver.
    pub radius: f64,
}

/// The straight wire with which an edge leaves a pin.
#[derive(Clone, Copy)]
struct Leg {
    direction: usize,
    length: f64,
}

/// One way to draw the edge above a pin.
#[derive(Clone, Copy)]
struct Choice {
    bend: Point,
    /// At the pin, and at its parent.
    legs: [Leg; 2],
    length: f64,
    /// The least wire in the edge and below it.
    total: f64,
    /// The children's choices for that, as digits to the base 4.
    below: usize,
}

/// For each direction from a pin, the longest leg.
type Star = [f64; 9];

impl Leg {
    fn new(from: Point, bend: Point, far: Point) -> Leg {
        let to = if bend == from { far } else { bend };
        let way = heading(from, to);
        Leg { direction: (3 * way.x + way.y + 4) as usize, length: distance(from, to) }
    }

    fn overlap(self, star: &Star) -> f64 {
        self.length.min(star[self.direction])
    }
}

impl Choice {
    fn all(pin: Point, parent: Point) -> [Choice; 4] {
        bends(pin, parent).map(|bend| Choice {
            bend,
            legs: [Leg::new(pin, bend, parent), Leg::new(parent, bend, pin)],
            length: distance(pin, bend) + distance(bend, parent),
            total: f64::INFINITY,
            below: 0,
        })
    }
}

impl Shapes {
    /// None if a pin has too many children.
    pub fn new(tree: &Rooted) -> Option<Shapes> {
        let (upwards, count) = (tree.upwards(), tree.points.len());
        let mut children = vec![SmallVec::<[usize; MOST_CHILDREN]>::new(); count];
        upwards.iter().for_each(|&pin| children[tree.parents[pin]].push(pin));
        if children.iter().any(|own| own.len() > MOST_CHILDREN) {
            return None;
        }
        let edges = tree.points.iter().zip(&tree.parents);
        let mut table = Vec::from_iter(edges.map(|(&at, &up)| Choice::all(at, tree.points[up])));
        for &pin in upwards.iter().chain(&[0]) {
            let mut own = table[pin];
            combine(&table, &children[pin], ([0.0; 9], 0.0, 0), &mut own);
            table[pin] = own;
        }
        let (mut chosen, mut paths) = (vec![table[0][0]; count], vec![0.0; count]);
        for &pin in [0].iter().chain(upwards.iter().rev()) {
            let (own, mut back) = (chosen[pin], [0.0; 9]);
            back[own.legs[0].direction] = own.legs[0].length;
            for (place, &child) in children[pin].iter().rev().enumerate() {
                chosen[child] = table[child][own.below >> (2 * place) & 3];
                // A wire that runs back along its parent's forks off before the pin.
                let saved = 2.0 * chosen[child].legs[1].overlap(&back);
                paths[child] = paths[pin] + chosen[child].length - saved;
            }
        }
        let (bends, length) = (chosen.iter().map(|it| it.bend).collect(), chosen[0].total);
        Some(Shapes { bends, length, radius: paths.into_iter().fold(0.0, f64::max) })
    }
}

/// Tries each choice for the `children` that are left, given the legs, wire and choices so far.
fn combine(
    table: &[[Choice; 4]],
    children: &[usize],
    (star, wire, below): (Star, f64, usize),
    own: &mut [Choice; 4],
) {
    let [child, rest @ ..] = children else {
        for choice in own {
            let total = wire + choice.length - choice.legs[0].overlap(&star);
            if total < choice.total {
                (choice.total, choice.below) = (total, below);
            }
        }
        return;
    };
    for (number, choice) in table[*child].iter().enumerate() {
        let (leg, mut more) = (choice.legs[1], star);
        more[leg.direction] = leg.length.max(star[leg.direction]);
        let wire = wire + choice.total - leg.overlap(&star);
        combine(table, rest, (more, wire, 4 * below + number), own);
    }
}
