//! The shape that the bits of a bundle share: a tree of straight runs, with a track for each bit.

use std::sync::Arc;

use crate::bus::bit::Bit;
use crate::geom::{Axis, Dbu, Point, Rect, Span};

/// One straight wire of every bit. It lies across its parent.
#[derive(Clone)]
pub struct Run {
    pub level: usize,
    pub axis: Axis,
    /// By bit: where its track lies.
    pub tracks: Arc<[Dbu]>,
    /// An earlier run.
    pub parent: Option<usize>,
    /// The pin whose tracks it takes. Without one it may lie anywhere.
    pub anchor: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Backbone {
    pub runs: Vec<Run>,
    /// Each pin that is connected so far, with its run. The first is the driver, on the first run.
    pub taps: Vec<(usize, usize)>,
}

impl Backbone {
    /// Where `run` starts for a bit, on its parent or at the driver, along its own axis.
    fn start(&self, run: &Run, bits: &[Bit], bit: usize) -> Dbu {
        run.parent.map_or(bits[bit].pins[0].at[run.axis], |parent| self.runs[parent].tracks[bit])
    }

    pub fn joint(&self, run: &Run, bits: &[Bit], bit: usize) -> Point {
        Point::on(run.axis, self.start(run, bits, bit), run.tracks[bit])
    }

    /// By run: how far a bit's wire reaches along it.
    pub fn spans(&self, bits: &[Bit], bit: usize) -> Vec<Span> {
        let starts = self.runs.iter().map(|run| self.start(run, bits, bit));
        let mut spans: Vec<_> = starts.map(|at| Span::new(at, at)).collect();
        let forks = self.runs.iter().filter_map(|run| Some((run.parent?, run.tracks[bit])));
        let taps =
            self.taps.iter().map(|&(pin, run)| (run, bits[bit].pins[pin].at[self.runs[run].axis]));
        for (run, at) in forks.chain(taps) {
            spans[run] = Span::new(spans[run].lo.min(at), spans[run].hi.max(at));
        }
        spans
    }

    /// The centre line of a bit's wire over `span` of a run.
    pub fn line(&self, run: usize, span: Span, bit: usize) -> Rect {
        let track = self.runs[run].tracks[bit];
        Rect::on(self.runs[run].axis, span, Span::new(track, track))
    }

    /// The length of a bit's wire from the driver to a tap.
    pub fn length_to(&self, (pin, run): (usize, usize), bits: &[Bit], bit: usize) -> i64 {
        let (mut at, mut length) = (bits[bit].pins[pin].at, 0);
        for run in std::iter::successors(Some(run), |&run| self.runs[run].parent) {
            let joint = self.joint(&self.runs[run], bits, bit);
            length += i64::from(std::mem::replace(&mut at, joint).distance(joint));
        }
        length
    }
}
