//! Disjoint sets of small numbers.

use smallvec::SmallVec;

pub struct DisjointSets {
    /// Most uses are for the few shapes of one net, which then need no allocation.
    parents: SmallVec<[u32; 32]>,
}

impl DisjointSets {
    /// Each number below `count` in a set of its own.
    pub fn new(count: usize) -> DisjointSets {
        DisjointSets { parents: (0..count as u32).collect() }
    }

    /// Adds the next `count` numbers, each in a set of its own.
    pub fn extend(&mut self, count: usize) {
        let first = self.parents.len() as u32;
        self.parents.extend(first..first + count as u32);
    }

    /// The least number in the set that holds `member`.
    pub fn find(&mut self, mut member: usize) -> usize {
        let parents = self.parents.as_mut_slice();
        while parents[member] as usize != member {
            parents[member] = parents[parents[member] as usize];
            member = parents[member] as usize;
        }
        member
    }

    /// Joins two sets, and returns whether they were apart.
    pub fn union(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b)] = a.min(b) as u32;
        a != b
    }
}
