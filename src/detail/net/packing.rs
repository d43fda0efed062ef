//! A tree as small numbers: each corner says how it differs from the one before.

use super::tree::Age;
use super::{Branch, Tap, Tree};
use crate::base::Pack;
use crate::space::Node;

impl Pack for Tree {
    fn pack(&self, numbers: &mut Vec<i32>) {
        numbers.extend([self.clock as i32, self.branches.len() as i32]);
        let mut last = [0; 3];
        for Branch { nodes, taps, age } in &self.branches {
            numbers.extend(taps.map(|tap| tap.map_or(-1, |tap| tap.0 as i32)));
            numbers.extend([age.born as i32, age.proven as i32, nodes.len() as i32]);
            for node in nodes {
                let own = [node.level.into(), node.track as i32, node.stop as i32];
                numbers.extend([0, 1, 2].map(|part| own[part] - last[part]));
                last = own;
            }
        }
    }

    fn unpack(numbers: &[i32]) -> Tree {
        let (mut rest, mut last) = (numbers.iter(), [0; 3]);
        let mut next = || *rest.next().expect("a tree is packed whole");
        let (clock, count) = (next() as u32, next());
        let branches = (0..count).map(|_| {
            let taps = [next(), next()].map(|tap| u32::try_from(tap).ok().map(Tap));
            let age = Age { born: next() as u32, proven: next() as u32 };
            let nodes = (0..next()).map(|_| {
                last = last.map(|part| part + next());
                Node { level: last[0] as u8, track: last[1] as u32, stop: last[2] as u32 }
            });
            Branch { nodes: nodes.collect(), taps, age }
        });
        Tree { branches: branches.collect(), clock }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tree_unpacks_as_it_was() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [0, 1, 100] {
            let branches = (0..count).map(|_| {
                let taps = [(); 2].map(|()| random.bool().then(|| Tap(random.u32(..9999))));
                let age = Age { born: random.u32(..200), proven: random.u32(..200) };
                let nodes = (0..random.usize(1..10)).map(|_| Node {
                    level: random.u8(..12),
                    track: random.u32(..1 << 20),
                    stop: random.u32(..1 << 20),
                });
                Branch { age, ..Branch::new(nodes, taps) }
            });
            let (tree, mut numbers) =
                (Tree { branches: branches.collect(), clock: 200 }, Vec::new());
            tree.pack(&mut numbers);
            assert_eq!(Tree::unpack(&numbers), tree);
        }
    }
}
