//! Scratch memory, one set for each thread of the pool.

use parking_lot::{Mutex, MutexGuard};

pub struct PerThread<T>(Vec<Mutex<T>>);

impl<T> PerThread<T> {
    pub fn new(make: impl Fn() -> T) -> Self {
        PerThread((0..rayon::current_num_threads()).map(|_| Mutex::new(make())).collect())
    }

    /// That of the calling thread.
    pub fn own(&self) -> MutexGuard<'_, T> {
        self.0[rayon::current_thread_index().unwrap_or(0) % self.0.len()].lock()
    }
}
