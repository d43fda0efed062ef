/// Words of 64 counters each, changed a word at a time.
///
/// A rip-up must free only the places that nothing else blocks, so places count their blockers.
/// Bit `i` of a word's three slices is counter `i` up to seven; the rare rest goes to a list.
#[derive(Default)]
pub struct Counters {
    words: usize,
    /// Empty until something is counted, as on most pages of the upper layers.
    slices: Vec<[u64; 3]>,
    excess: Vec<(usize, u64)>,
}

impl Counters {
    pub fn new(words: usize) -> Counters {
        Counters { words, slices: Vec::new(), excess: Vec::new() }
    }

    /// Becomes a copy of `other`, in the memory that it has.
    pub fn copy(&mut self, other: &Counters) {
        self.words = other.words;
        self.slices.clone_from(&other.slices);
        self.excess.clone_from(&other.excess);
    }

    /// The counters that are above zero, in the words from `first` on.
    #[inline]
    pub fn nonzero<const N: usize>(&self, first: usize) -> [u64; N] {
        let words = self.slices.get(first..).and_then(<[_]>::first_chunk);
        words.map_or([0; N], |words| words.map(|[ones, twos, fours]| ones | twos | fours))
    }

    #[inline]
    pub fn increment(&mut self, word: usize, mask: u64) {
        if self.slices.is_empty() {
            self.slices = vec![[0; 3]; self.words];
        }
        let full = mask & self.full(word);
        if full != 0 {
            self.excess.push((word, full));
        }
        let mut carry = mask & !full;
        for slice in &mut self.slices[word] {
            (*slice, carry) = (*slice ^ carry, *slice & carry);
        }
    }

    #[inline]
    pub fn decrement(&mut self, word: usize, mask: u64) {
        if mask == 0 {
            return;
        }
        let mut borrow = mask;
        if mask & self.full(word) != 0 {
            self.excess.retain_mut(|(at, excess)| {
                if *at == word {
                    (*excess, borrow) = (*excess & !borrow, borrow & !*excess);
                }
                *excess != 0
            });
        }
        for slice in &mut self.slices[word] {
            (*slice, borrow) = (*slice ^ borrow, !*slice & borrow);
        }
    }

    #[inline]
    fn full(&self, word: usize) -> u64 {
        let [ones, twos, fours] = self.slices[word];
        ones & twos & fours
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_like_integers_far_beyond_seven() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut counters, mut added) = (Counters::new(2), Vec::new());
        for step in 0..4000 {
            if added.is_empty() || random.u32(..100) < if step % 400 < 200 { 70 } else { 25 } {
                added.push((random.usize(..2), random.u64(..) & random.u64(..)));
                counters.increment(added[added.len() - 1].0, added[added.len() - 1].1);
            } else {
                let (word, mask) = added.swap_remove(random.usize(..added.len()));
                counters.decrement(word, mask);
            }
            for word in 0..2 {
                let masks = added.iter().filter(|(at, _)| *at == word);
                assert_eq!(counters.nonzero(word), [masks.fold(0, |all, (_, mask)| all | mask)]);
            }
        }
    }
}
