//! The price of any stretch of a line, in a time that follows the logarithm of its length.

use std::ops::Range;

/// A Fenwick table. Prices are whole numbers, so no error builds up as they change.
pub struct PrefixSums {
    prices: Vec<u64>,
    /// Entry `end` sums the prices before `end`, from `end` without its lowest bit.
    sums: Vec<u64>,
}

impl PrefixSums {
    pub fn new(prices: Vec<u64>) -> PrefixSums {
        let mut sums = [&[0], &prices[..]].concat();
        for end in 1..sums.len() {
            let (sum, parent) = (sums[end], end + lowest_bit(end));
            sums.get_mut(parent).into_iter().for_each(|it| *it += sum);
        }
        PrefixSums { prices, sums }
    }

    pub fn set(&mut self, index: usize, price: u64) {
        let (old, mut end) = (std::mem::replace(&mut self.prices[index], price), index + 1);
        while let Some(sum) = self.sums.get_mut(end) {
            *sum = *sum - old + price;
            end += lowest_bit(end);
        }
    }

    /// An entry that reaches far before the stretch is passed over for a single price, so that a
    /// short stretch is quick wherever it lies.
    pub fn sum(&self, Range { mut start, mut end }: Range<usize>) -> u64 {
        let (length, mut sum) = (end - start, 0);
        while end > start {
            let from = end - lowest_bit(end);
            (sum, end) = match from + length < start {
                true => (sum + self.prices[end - 1], end - 1),
                false => (sum + self.sums[end], from),
            };
        }
        while start > end {
            sum -= self.sums[start];
            start -= lowest_bit(start);
        }
        sum
    }
}

fn lowest_bit(number: usize) -> usize {
    number & number.wrapping_neg()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_are_those_of_a_plain_loop_while_prices_change() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in (1..40).chain([255, 256, 257, 1000]) {
            let mut plain = Vec::from_iter((0..length).map(|_| random.u64(..1000)));
            let mut table = PrefixSums::new(plain.clone());
            for _ in 0..200 {
                let (index, price, start) =
                    (random.usize(..length), random.u64(..1000), random.usize(..=length));
                plain[index] = price;
                table.set(index, price);
                for end in [random.usize(start..=length), length.min(start + random.usize(..5))] {
                    assert_eq!(table.sum(start..end), plain[start..end].iter().sum::<u64>());
                }
            }
        }
    }
}
