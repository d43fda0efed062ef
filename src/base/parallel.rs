//! Loops on all threads, with their results in order.
//!
//! Rayon's iterators are compiled anew for each closure, which takes a quarter of a build. These
//! share one instance. Only sorts, and loops of very small steps, use rayon directly.

use std::sync::atomic::{AtomicUsize, Ordering};

use parking_lot::Mutex;
use rayon::prelude::*;

/// Enough that a slow share leaves no thread idle for long.
const SHARES_PER_THREAD: usize = 64;

pub fn par_flat_map<T: Send, I: IntoIterator<Item: Send>>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> I + Sync,
) -> Vec<I::Item> {
    let mut items = Vec::from_iter(items.into_iter().map(Some));
    let size = items.len() / (SHARES_PER_THREAD * rayon::current_num_threads()) + 1;
    let shares = Vec::from_iter(items.chunks_mut(size).map(|it| Mutex::new((it, Vec::new()))));
    each_index(shares.len(), &|index| {
        let (items, results) = &mut *shares[index].lock();
        items.iter_mut().filter_map(Option::take).for_each(|item| results.extend(work(item)));
    });
    let mut all = Vec::with_capacity(shares.iter().map(|share| share.lock().1.len()).sum());
    shares.into_iter().for_each(|share| all.append(&mut share.into_inner().1));
    all
}

pub fn par_map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    par_flat_map(items, |item| Some(work(item)))
}

pub fn par_filter<T: Send>(
    items: impl IntoIterator<Item = T>,
    is_kept: impl Fn(&T) -> bool + Sync,
) -> Vec<T> {
    par_flat_map(items, |item| Some(item).filter(&is_kept))
}

pub fn par_for_each<T: Send>(items: impl IntoIterator<Item = T>, work: impl Fn(T) + Sync) {
    par_map(items, work);
}

/// Each thread takes the next index when it is free, so none is left with a stack of them at the end.
fn each_index(count: usize, job: &(dyn Fn(usize) + Sync)) {
    let next = AtomicUsize::new(0);
    (0..count.min(rayon::current_num_threads())).into_par_iter().with_max_len(1).for_each(|_| {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indices.take_while(|&index| index < count).for_each(job);
    });
}

#[cfg(test)]
mod tests {
    #[test]
    fn results_come_in_the_order_of_a_plain_loop() {
        let work = |item: usize| vec![item; item % 3];
        for count in [0, 1, 127, 128, 129, 5000] {
            assert_eq!(
                super::par_flat_map(0..count, work),
                Vec::from_iter((0..count).flat_map(work))
            );
        }
    }
}
