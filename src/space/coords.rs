use std::ops::{Deref, Range};

use crate::base::distinct;
use crate::geom::{Dbu, Span};

/// Sorted coordinates that find the index for a position in constant time.
#[derive(Clone, Debug)]
pub struct Coords {
    at: Vec<Dbu>,
    /// For each bucket of `1 << shift` units, the first index at or above its start.
    buckets: Vec<u32>,
    shift: u32,
    origin: Dbu,
}

impl Coords {
    pub fn new(at: Vec<Dbu>) -> Coords {
        let at = distinct(at);
        let origin = at.first().copied().unwrap_or(0);
        let extent = at.last().map_or(0, |last| last - origin);
        let shift = (extent / at.len().max(1) as Dbu).max(1).ilog2();
        let starts = (0..=extent >> shift).map(|bucket| origin + (bucket << shift));
        let buckets = starts.map(|start| at.partition_point(|&c| c < start) as u32).collect();
        Coords { at, buckets, shift, origin }
    }

    /// The number of coordinates below `position`.
    #[inline]
    pub fn below(&self, position: Dbu) -> usize {
        let bucket = ((position - self.origin).max(0) >> self.shift) as usize;
        let Some(&first) = self.buckets.get(bucket) else { return self.at.len() };
        let mut index = first as usize;
        while self.at.get(index).is_some_and(|&at| at < position) {
            index += 1;
        }
        index
    }

    pub fn mean_step(&self) -> Dbu {
        match self.at[..] {
            [first, .., last] => (last - first) / (self.at.len() as Dbu - 1),
            _ => 1,
        }
    }

    pub fn index_of(&self, position: Dbu) -> Option<usize> {
        let index = self.below(position);
        (self.at.get(index) == Some(&position)).then_some(index)
    }

    /// The indices of the coordinates inside `span`.
    #[inline]
    pub fn within(&self, span: Span) -> Range<usize> {
        self.below(span.lo)..self.below(span.hi + 1)
    }

    /// The indices of the steps, from one coordinate to the next, that touch `span`.
    #[inline]
    pub fn steps_touching(&self, span: Span) -> Range<usize> {
        let inside = self.within(span);
        inside.start.saturating_sub(1)..inside.end.min(self.at.len().saturating_sub(1))
    }

    /// The coordinate at `position`, or else the nearest on each side.
    pub fn around(&self, position: Dbu) -> &[Dbu] {
        match self.index_of(position) {
            Some(index) => &self.at[index..=index],
            None => {
                let above = self.below(position);
                &self.at[above.saturating_sub(1)..(above + 1).min(self.at.len())]
            }
        }
    }
}

impl Deref for Coords {
    type Target = [Dbu];

    fn deref(&self) -> &[Dbu] {
        &self.at
    }
}
