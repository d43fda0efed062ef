//! Typed indices, and the table that gives each a name.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub trait Id: Copy {
    fn from_index(index: usize) -> Self;
    fn to_index(self) -> usize;
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident($raw:ty);)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub $raw);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Id for $name {
            fn from_index(index: usize) -> Self {
                Self(index as $raw)
            }

            fn to_index(self) -> usize {
                self.index()
            }
        }
    )*};
}

ids! {
    /// A routing or cut layer. Indices rise from the substrate.
    LayerId(u8);
    ViaId(u32);
    /// A non-default wiring rule.
    RuleId(u16);
    MasterId(u32);
    InstanceId(u32);
    /// A pin of the chip itself.
    PortId(u32);
    NetId(u32);
}

/// Items in the order of their definition, found by index or by name.
#[derive(Clone, Debug)]
pub struct Named<I, T> {
    items: IndexMap<Box<str>, T, FxBuildHasher>,
    id: PhantomData<I>,
}

impl<I, T> Default for Named<I, T> {
    fn default() -> Self {
        Named { items: IndexMap::default(), id: PhantomData }
    }
}

impl<I: Id, T> Named<I, T> {
    /// Adds an item, or replaces the one of the same name.
    pub fn insert(&mut self, name: &str, item: T) -> I {
        I::from_index(self.items.insert_full(name.into(), item).0)
    }

    pub fn reserve(&mut self, more: usize) {
        self.items.reserve_exact(more);
    }

    /// Drops the items after the first `count`.
    pub fn truncate(&mut self, count: usize) {
        self.items.truncate(count);
    }

    pub fn find(&self, name: &str) -> Option<I> {
        self.items.get_index_of(name).map(I::from_index)
    }

    pub fn name(&self, id: I) -> &str {
        self.items.get_index(id.to_index()).expect("ids come from this table").0
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.items.keys().map(|name| &**name)
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + use<I, T> {
        (0..self.len()).map(I::from_index)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (I, &T)> {
        self.items.values().enumerate().map(|(index, item)| (I::from_index(index), item))
    }
}

impl<I: Id, T> Index<I> for Named<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.items[id.to_index()]
    }
}

impl<I: Id, T> IndexMut<I> for Named<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.items[id.to_index()]
    }
}

/// Something that a net connects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Terminal {
    Pin { instance: InstanceId, pin: u16 },
    Port(PortId),
}
