use super::Cost;

const BUCKETS: usize = 4096;
const NONE: u32 = u32::MAX;

/// A bucket queue of numbered items. A bucket holds a range of keys and is last in, first out,
/// which follows ties straight to the target.
pub struct Queue {
    heads: Box<[u32; BUCKETS]>,
    occupied: [u64; BUCKETS / 64],
    /// By item: the next in its bucket.
    next: Vec<u32>,
    /// Items beyond the last bucket.
    far: Vec<(Cost, u32)>,
    base: Cost,
    shift: u32,
    /// No bucket in an earlier word of `occupied` holds an item.
    cursor: usize,
    /// The bucket of the last item taken.
    current: usize,
}

impl Default for Queue {
    fn default() -> Self {
        let (heads, occupied) = (Box::new([NONE; BUCKETS]), [0; BUCKETS / 64]);
        let (next, far) = Default::default();
        Queue { heads, occupied, next, far, base: 0, shift: 0, cursor: 0, current: 0 }
    }
}

impl Queue {
    /// Empties the queue, and sets its buckets to start at `base`, each at most `width` wide.
    pub fn reset(&mut self, base: Cost, width: Cost) {
        self.occupied = [0; BUCKETS / 64];
        self.far.clear();
        (self.base, self.shift, self.cursor) = (base, width.max(1).ilog2(), 0);
    }

    #[inline]
    pub fn push(&mut self, key: Cost, item: u32) {
        let bucket = (key.saturating_sub(self.base) >> self.shift) as usize;
        if bucket >= BUCKETS {
            return self.far.push((key, item));
        }
        if item as usize >= self.next.len() {
            self.next.resize(2 * item as usize + 64, NONE);
        }
        let (word, bit) = (bucket / 64, 1 << (bucket % 64));
        self.next[item as usize] =
            if self.occupied[word] & bit == 0 { NONE } else { self.heads[bucket] };
        self.heads[bucket] = item;
        self.occupied[word] |= bit;
        self.cursor = self.cursor.min(word);
    }

    /// An item from the lowest bucket, unless all of that bucket's keys reach `bound`.
    #[inline]
    pub fn pop_below(&mut self, bound: Cost) -> Option<u32> {
        while self.occupied[self.cursor] == 0 {
            self.cursor += 1;
            if self.cursor == self.occupied.len() {
                self.rebase()?;
            }
        }
        let word = &mut self.occupied[self.cursor];
        let bucket = self.cursor * 64 + word.trailing_zeros() as usize;
        if u64::from(self.base) + ((bucket as u64) << self.shift) >= u64::from(bound) {
            return None;
        }
        self.current = bucket;
        let item = self.heads[bucket];
        self.heads[bucket] = self.next[item as usize];
        if self.heads[bucket] == NONE {
            *word &= *word - 1;
        }
        Some(item)
    }

    /// The greatest key in the bucket of the last item taken.
    #[inline]
    pub fn horizon(&self) -> Cost {
        (u64::from(self.base) + ((self.current as u64 + 1) << self.shift) - 1).min(Cost::MAX.into())
            as Cost
    }

    #[cold]
    fn rebase(&mut self) -> Option<()> {
        self.cursor = 0;
        self.base = self.far.iter().map(|&(key, _)| key).min()?;
        for (key, item) in std::mem::take(&mut self.far) {
            self.push(key, item);
        }
        Some(())
    }
}
