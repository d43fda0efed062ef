//! A bit's wiring as straight connections between pins, bends and forks, and how alike two are.

use super::bit::{Bearings, Bit, direction};
use super::trace::Trace;
use crate::design::LayerId;
use crate::geom::{Dbu, Point};

pub struct Topology(Vec<Connection>);

struct Connection {
    /// Of the end nearer the driver, and of the other.
    ends: [Bearings; 2],
    direction: Option<usize>,
    layer: LayerId,
    /// The first of the sinks to which it leads.
    sink: usize,
}

#[derive(Clone, Copy)]
struct Stretch {
    ends: [Point; 2],
    direction: Option<usize>,
    /// The length and the layer of its longest wire.
    longest: (Dbu, LayerId),
}

impl Topology {
    pub fn new(bit: &Bit, trace: &Trace) -> Topology {
        let (knots, sinks) = (&trace.knots, 0..trace.sinks.len());
        // By knot: how many sinks lie beyond it. That changes only at a fork or a pin.
        let mut served = vec![0; knots.len()];
        sinks.clone().flat_map(|sink| trace.way_back(sink)).for_each(|knot| served[knot] += 1);
        let (mut is_seen, mut connections) = (vec![false; knots.len()], Vec::new());
        for sink in sinks {
            let way = trace.way_back(sink);
            let way: Vec<_> =
                way.take_while(|&at| !std::mem::replace(&mut is_seen[at], true)).collect();
            for branch in way.chunk_by(|&a, &b| served[a] == served[b]) {
                let steps = branch.iter().rev().filter_map(|&knot| {
                    let (from, to) = (knots[knots[knot].parent?].at, knots[knot].at);
                    let longest = (from.distance(to), knots[knot].layer);
                    Some(Stretch { ends: [from, to], direction: direction(to - from, 1), longest })
                });
                let stretches = straight(straight(steps.collect(), 1), bit.jog);
                connections.extend(stretches.iter().rev().map(|stretch| Connection {
                    ends: stretch.ends.map(|end| bit.bearings(end)),
                    direction: stretch.direction,
                    layer: stretch.longest.1,
                    sink,
                }));
            }
        }
        Topology(connections)
    }

    /// Two bits that follow one backbone on the same layers have the same.
    pub fn pattern(&self) -> Vec<(usize, Option<usize>, LayerId)> {
        self.0.iter().map(|it| (it.sink, it.direction, it.layer)).collect()
    }

    /// Streak's ratio: the share of the smaller tree's connections that the other has too, if each
    /// end stands for the points with the nearest bearings there.
    pub fn ratio(&self, other: &Topology) -> f64 {
        let (small, large) =
            if self.0.len() <= other.0.len() { (&self.0, &other.0) } else { (&other.0, &self.0) };
        if small.is_empty() {
            return f64::from(large.is_empty());
        }
        let mut spare: Vec<_> = large.iter().collect();
        for own in small {
            let ends = || large.iter().flat_map(|it| &it.ends);
            let nearest = own.ends.map(|end| ends().map(|other| distance(&end, other)).min());
            let is_partner = |other: &&Connection| {
                let gaps = [0, 1].map(|end| Some(distance(&own.ends[end], &other.ends[end])));
                other.direction == own.direction && gaps == nearest
            };
            if let Some(partner) = spare.iter().position(is_partner) {
                spare.remove(partner);
            }
        }
        (large.len() - spare.len()) as f64 / small.len() as f64
    }
}

fn distance(a: &Bearings, b: &Bearings) -> u32 {
    a.iter().zip(b).map(|(a, b)| a.abs_diff(*b)).sum()
}

/// Drops the stretches shorter than `least`, and joins those that then go on in one direction.
fn straight(mut stretches: Vec<Stretch>, least: Dbu) -> Vec<Stretch> {
    stretches.retain(|stretch| stretch.ends[0].distance(stretch.ends[1]) >= least);
    stretches.dedup_by(|next, first| {
        let goes_on = next.direction == first.direction;
        if goes_on {
            (first.ends[1], first.longest) = (next.ends[1], first.longest.max(next.longest));
        }
        goes_on
    });
    stretches
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bus::bit::BitPin;
    use crate::bus::trace::Knot;
    use crate::design::{NetId, PortId, Terminal};

    /// A bit of two pins, whose wire has these corners.
    fn through(corners: &[(Dbu, Dbu)]) -> Topology {
        let (layer, last) = (LayerId(0), corners.len() - 1);
        let knots = corners.iter().enumerate().map(|(index, &(x, y))| {
            let (at, parent) = (Point::new(x, y), index.checked_sub(1));
            Knot { layer, at, parent, wire: None, length: 0, vias: 0 }
        });
        let trace = Trace { knots: knots.collect(), sinks: vec![Some(last)] };
        let pin = |knot: usize| BitPin {
            terminal: Terminal::Port(PortId(0)),
            at: trace.knots[knot].at,
            layer,
        };
        Topology::new(&Bit { net: NetId(0), pins: vec![pin(0), pin(last)], jog: 4 }, &trace)
    }

    #[test]
    fn the_ratio_sees_bends_but_not_places_or_jogs() {
        let z = through(&[(0, 0), (40, 0), (40, 50), (90, 50)]);
        let jogged = through(&[(0, 5), (20, 5), (20, 8), (70, 8), (70, 55), (90, 55)]);
        assert_eq!((z.ratio(&jogged), z.pattern()), (1.0, jogged.pattern()));
        let bent = through(&[(0, 0), (20, 0), (20, 4), (70, 4), (70, 50), (90, 50)]);
        assert_ne!(z.pattern(), bent.pattern());
        let [under, over] = [(90, 0), (0, 50)].map(|bend| through(&[(0, 0), bend, (90, 50)]));
        assert_eq!([z.ratio(&under), under.ratio(&z), under.ratio(&over)], [0.5, 0.5, 0.0]);
    }
}
