//! Values that can be packed small while nobody needs them.

use std::ops::{Deref, DerefMut};
use std::sync::OnceLock;

/// What can be told as a list of numbers. The nearer that those are to zero, the less room they take.
pub trait Pack: Sized {
    fn pack(&self, numbers: &mut Vec<i32>);
    fn unpack(numbers: &[i32]) -> Self;
}

/// A value that unpacks itself when it is used.
#[derive(Debug)]
pub struct Shelved<T> {
    value: OnceLock<T>,
    /// Empty if the value has changed since it was packed.
    bytes: Box<[u8]>,
}

impl<T: Pack> Shelved<T> {
    pub fn shelve(&mut self) {
        if let Some(value) = self.value.take().filter(|_| self.bytes.is_empty()) {
            let mut numbers = Vec::new();
            value.pack(&mut numbers);
            self.bytes =
                postcard::to_allocvec(&numbers).expect("any numbers can be written")[..].into();
        }
    }

    #[cold]
    fn unpacked(&self) -> T {
        T::unpack(&postcard::from_bytes::<Vec<i32>>(&self.bytes).expect("the bytes are our own"))
    }
}

impl<T> From<T> for Shelved<T> {
    fn from(value: T) -> Self {
        Shelved { value: value.into(), bytes: Box::default() }
    }
}

impl<T: Default> Default for Shelved<T> {
    fn default() -> Self {
        T::default().into()
    }
}

impl<T: Pack> Deref for Shelved<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.value.get_or_init(|| self.unpacked())
    }
}

impl<T: Pack> DerefMut for Shelved<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        if !self.bytes.is_empty() {
            *self = self.value.take().unwrap_or_else(|| self.unpacked()).into();
        }
        self.value.get_mut().expect("a value that has no bytes is unpacked")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Pack for Vec<i32> {
        fn pack(&self, numbers: &mut Vec<i32>) {
            numbers.extend(self);
        }

        fn unpack(numbers: &[i32]) -> Self {
            numbers.to_vec()
        }
    }

    #[test]
    fn a_shelved_list_acts_as_a_plain_one() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut ours, mut plain) = (Shelved::<Vec<i32>>::default(), Vec::new());
        for _ in 0..2000 {
            match (random.u32(..4), random.i32(..)) {
                (0, _) => ours.shelve(),
                (1, number) => _ = (ours.push(number), plain.push(number)),
                (2, _) => assert_eq!(ours.pop(), plain.pop()),
                _ => assert_eq!(*ours, plain),
            }
        }
    }
}
