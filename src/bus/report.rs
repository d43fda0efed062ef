//! How regular the wiring of each bus is, and how well its lengths match.

use serde::Serialize;

use super::Buses;
use super::bit::{Bit, alike};
use super::groups::Bus;
use super::topology::Topology;
use super::trace::{Trace, deviation, extremes};
use crate::base::par_map;
use crate::design::Design;

/// The figures of one bus. Lengths run from a bit's driver to one of its sinks, and are compared
/// between the corresponding sinks of all bits.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BusReport {
    /// The name of the bus.
    pub name: String,
    /// The names of its nets.
    pub bits: Vec<String>,
    /// The most pins that one of them has.
    pub pins: usize,
    /// The share of straight connections that two bits have in common, as a mean over all pairs.
    pub regularity: f64,
    /// The wire to the farthest sink.
    pub longest_um: f64,
    /// The most by which the wire to a sink is longer in one bit than in another.
    pub spread_um: f64,
    /// The most that such a difference is of the shorter wire.
    pub spread_percent: f64,
    /// What all lengths lack of the longest to their sink. A via counts as one track of wire.
    pub deviation_um: f64,
    /// The bits that lack the bends or layers of most of those whose pins are arranged alike, and
    /// those that no other bit is like.
    pub strays: Vec<String>,
}

impl Buses {
    /// Measures the wiring that the design has now, whoever made it.
    pub fn measure(&self, design: &Design) -> Vec<BusReport> {
        par_map(&self.list, |bus| BusReport::new(design, bus))
    }
}

impl BusReport {
    fn new(design: &Design, bus: &Bus) -> BusReport {
        let pitch = design.tech.score_pitch();
        let bits = bus.placed_bits(design, pitch);
        let trace = |bit: &Bit| Trace::new(design, bit, &design.nets[bit.net].wiring);
        let traces: Vec<_> = bits.iter().map(trace).collect();
        let shapes: Vec<_> = bits.iter().zip(&traces).map(|(b, t)| Topology::new(b, t)).collect();
        let extremes = extremes(&traces);
        let deviations = (0..extremes.len()).map(|sink| {
            let ends = traces.iter().filter_map(|trace| trace.sink(sink));
            deviation(ends.map(|end| end.length + end.vias * i64::from(pitch)))
        });
        let microns = |length: i64| design.tech.microns(length as f64);
        let most = |of: &dyn Fn(i64, i64) -> f64| {
            extremes.iter().map(|&[least, most]| of(least, most)).fold(0.0, f64::max)
        };
        let name = |net| design.nets.name(net).to_owned();
        BusReport {
            name: bus.name.clone(),
            bits: bus.bits.iter().copied().map(name).collect(),
            pins: extremes.len() + 1,
            regularity: regularity(&shapes),
            longest_um: most(&|_, most| microns(most)),
            spread_um: most(&|least, most| microns(most - least)),
            spread_percent: most(&|least, most| {
                100.0 * (most - least) as f64 / least.max(1) as f64
            }),
            deviation_um: microns(deviations.sum()),
            strays: strays(&bits, &shapes).into_iter().map(|bit| name(bits[bit].net)).collect(),
        }
    }
}

fn regularity(shapes: &[Topology]) -> f64 {
    let with_earlier = |(index, own): (usize, &Topology)| -> f64 {
        shapes[..index].iter().map(|other| own.ratio(other)).sum()
    };
    match shapes.len() {
        ..2 => 1.0,
        count => {
            shapes.iter().enumerate().map(with_earlier).sum::<f64>()
                / (count * (count - 1) / 2) as f64
        }
    }
}

fn strays(bits: &[Bit], shapes: &[Topology]) -> Vec<usize> {
    let mut is_stray = vec![true; bits.len()];
    for set in alike(bits) {
        let mut patterns: Vec<_> = set.iter().map(|&bit| (shapes[bit].pattern(), bit)).collect();
        patterns.sort_unstable();
        let most = patterns.chunk_by(|a, b| a.0 == b.0).max_by_key(|same| same.len());
        for &(_, bit) in most.filter(|same| same.len() > 1).unwrap_or_default() {
            is_stray[bit] = false;
        }
    }
    (0..bits.len()).filter(|&bit| is_stray[bit]).collect()
}
