//! The track graph. Its edges are implicit: to the next stop, to the next track, and vias.

use std::cmp::Ordering;

use bitvec::vec::BitVec;
use smallvec::SmallVec;

use super::Coords;
use crate::design::{Design, LayerId};
use crate::geom::{Axis, Dbu, Point, Span};

/// A vertex: a stop on a track of a level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Node {
    pub level: u8,
    pub track: u32,
    pub stop: u32,
}

impl Ord for Node {
    #[inline]
    fn cmp(&self, other: &Node) -> Ordering {
        self.number().cmp(&other.number())
    }
}

impl PartialOrd for Node {
    #[inline]
    fn partial_cmp(&self, other: &Node) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Node {
    /// Rises with the level, then the track, then the stop.
    #[inline]
    pub fn number(self) -> u64 {
        u64::from(self.level) << 56 | u64::from(self.track) << 28 | u64::from(self.stop)
    }

    /// The next vertex on the way to `other`, which differs in level, in track or in stop.
    #[inline]
    pub fn towards(self, other: Node) -> Node {
        let step = |from: u32, to: u32| from + u32::from(from < to) - u32::from(from > to);
        match self.level == other.level {
            true => Node {
                track: step(self.track, other.track),
                stop: step(self.stop, other.stop),
                ..self
            },
            false => other,
        }
    }

    /// Adds `node` to the corners of a path, of which none lies in line with its neighbours.
    pub fn extend_path(corners: &mut SmallVec<[Node; 6]>, node: Node) {
        if let [.., a, b] = corners[..] {
            let same = |part: fn(Node) -> u32| part(a) == part(node) && part(b) == part(node);
            if same(|n| n.level.into()) && (same(|n| n.track) || same(|n| n.stop)) {
                corners.pop();
            }
        }
        if corners.last() != Some(&node) {
            corners.push(node);
        }
    }
}

/// The way that a via leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Up,
    Down,
}

/// The layers that carry wires, from the lowest.
#[derive(Debug)]
pub struct Grid {
    pub levels: Vec<Level>,
}

#[derive(Debug)]
pub struct Level {
    pub layer: LayerId,
    /// The axis along which the tracks run.
    pub axis: Axis,
    pub tracks: Coords,
    /// The mean distance between tracks.
    pub pitch: Dbu,
    /// Where the tracks of the adjacent levels cross.
    pub stops: Coords,
    /// The stops at which a wire across the tracks lies on one of the DEF's tracks.
    pub on_track_jogs: BitVec<u64>,
    /// By [`Way`].
    pub links: [Link; 2],
    /// The tracks that the DEF lacks, rising, each with a stretch on which it may be used.
    pub added: Vec<(usize, Span)>,
}

/// A stretch on which a wire must be able to run, whatever the tracks are.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub level: usize,
    pub axis: Axis,
    /// Its coordinate on the other axis.
    pub at: Dbu,
    pub span: Span,
}

/// How a level meets the one above or below it.
#[derive(Debug)]
pub struct Link {
    /// The stops that lie on a track of the other level.
    pub crossings: BitVec<u64>,
    /// For each crossing, the other level's track.
    pub track_of_stop: Vec<u32>,
    /// For each track, the other level's stop.
    pub stop_of_track: Vec<u32>,
}

impl Grid {
    /// The grid over `layers`, which are consecutive routing layers with tracks.
    pub fn new(design: &Design, layers: &[LayerId]) -> Grid {
        Grid::with_lines(design, layers, &[])
    }

    /// The same with `lines` that it lacks. One across the tracks becomes a stop.
    pub fn with_lines(design: &Design, layers: &[LayerId], lines: &[Line]) -> Grid {
        let axes = alternating_axes(design, layers);
        let lines_on = |level: usize, axis: Axis| {
            lines.iter().filter(move |line| (line.level, line.axis) == (level, axis))
        };
        let inside = |layer: LayerId, along: Axis| {
            let layer = &design.tech.layers[layer];
            let room = design.die.span(along.other()).grown(-layer.width / 2);
            layer.tracks_along(along).iter().copied().filter(move |&at| room.contains(at))
        };
        let tracks = layers.iter().zip(&axes).enumerate().map(|(level, (&layer, &axis))| {
            inside(layer, axis).chain(lines_on(level, axis).map(|line| line.at)).collect()
        });
        let tracks: Vec<_> = tracks.map(Coords::new).collect();
        let neighbours = |level: usize| [level + 1, level.wrapping_sub(1)];
        let stops = (0..layers.len()).map(|level| match layers {
            [only] => inside(*only, axes[0].other()).collect(),
            _ => {
                let crossing = neighbours(level).into_iter().filter_map(|other| tracks.get(other));
                crossing.flat_map(|tracks| tracks.iter().copied()).collect()
            }
        });
        let stops = stops.enumerate().map(|(level, mut stops): (_, Vec<_>)| {
            stops.extend(lines_on(level, axes[level].other()).map(|line| line.at));
            Coords::new(stops)
        });
        let stops: Vec<_> = stops.collect();
        let levels = layers.iter().enumerate().map(|(level, &layer)| {
            let across = design.tech.layers[layer].tracks_along(axes[level].other());
            let link = |other: usize| {
                Link::new(&tracks[level], &stops[level], tracks.get(other).zip(stops.get(other)))
            };
            let added = lines_on(level, axes[level]);
            let mut added: Vec<_> = added.map(|it| (tracks[level].below(it.at), it.span)).collect();
            added.sort_unstable();
            Level {
                added,
                layer,
                axis: axes[level],
                tracks: tracks[level].clone(),
                pitch: Coords::new(inside(layer, axes[level]).collect()).mean_step(),
                stops: stops[level].clone(),
                on_track_jogs: bits(stops[level].iter().map(|s| across.binary_search(s).is_ok())),
                links: neighbours(level).map(link),
            }
        });
        Grid { levels: levels.collect() }
    }

    pub fn level(&self, node: Node) -> &Level {
        &self.levels[node.level as usize]
    }

    pub fn level_of(&self, layer: LayerId) -> Option<usize> {
        self.levels.iter().position(|level| level.layer == layer)
    }

    /// The level of `layer`, or the nearest if it carries no wires.
    pub fn nearest_level(&self, layer: LayerId) -> usize {
        self.levels.iter().rposition(|level| level.layer <= layer).unwrap_or(0)
    }

    pub fn point(&self, node: Node) -> Point {
        let level = self.level(node);
        Point::on(level.axis, level.stops[node.stop as usize], level.tracks[node.track as usize])
    }

    pub fn node(&self, level: usize, point: Point) -> Option<Node> {
        let Level { axis, tracks, stops, .. } = &self.levels[level];
        let (track, stop) = (tracks.index_of(point[axis.other()])?, stops.index_of(point[*axis])?);
        Some(Node { level: level as u8, track: track as u32, stop: stop as u32 })
    }

    /// The vertices one step from `node`, the one above it last.
    pub fn neighbours(&self, node: Node) -> impl Iterator<Item = Node> {
        let level = self.level(node);
        let beside = [1, u32::MAX].into_iter().flat_map(move |step: u32| {
            [
                Node { track: node.track.wrapping_add(step), ..node },
                Node { stop: node.stop.wrapping_add(step), ..node },
            ]
        });
        let exists = |next: &Node| {
            (next.stop as usize) < level.stops.len() && (next.track as usize) < level.tracks.len()
        };
        let ways = [Way::Down, Way::Up]
            .into_iter()
            .filter(move |&way| level.links[way as usize].crossings[node.stop as usize]);
        beside.filter(exists).chain(ways.map(move |way| self.through_via(node, way)))
    }

    /// The other end of the via at `node`, which must be a crossing.
    #[inline]
    pub fn through_via(&self, node: Node, way: Way) -> Node {
        let link = &self.level(node).links[way as usize];
        Node {
            level: if way == Way::Up { node.level + 1 } else { node.level - 1 },
            track: link.track_of_stop[node.stop as usize],
            stop: link.stop_of_track[node.track as usize],
        }
    }
}

impl Level {
    /// The coordinates at which wires along `axis` can run.
    pub fn lines_along(&self, axis: Axis) -> &Coords {
        if axis == self.axis { &self.tracks } else { &self.stops }
    }
}

impl Link {
    fn new(tracks: &Coords, stops: &Coords, other: Option<(&Coords, &Coords)>) -> Link {
        let crossing = |&stop: &Dbu| other.and_then(|(tracks, _)| tracks.index_of(stop));
        let stop = |&track: &Dbu| other.map_or(0, |(_, stops)| stops.below(track) as u32);
        Link {
            crossings: bits(stops.iter().map(|stop| crossing(stop).is_some())),
            track_of_stop: stops.iter().map(|stop| crossing(stop).unwrap_or(0) as u32).collect(),
            stop_of_track: tracks.iter().map(stop).collect(),
        }
    }
}

/// Vias stand where tracks cross, so a layer that prefers the direction of the one below it is
/// routed the other way.
pub(super) fn alternating_axes(design: &Design, layers: &[LayerId]) -> Vec<Axis> {
    let axes = |first: Axis| {
        let axes = std::iter::successors(Some(first), |axis| Some(axis.other()));
        axes.take(layers.len()).collect::<Vec<_>>()
    };
    let agreeing = |axes: &Vec<Axis>| {
        let prefers =
            |(&layer, &axis): (&LayerId, &Axis)| design.tech.layers[layer].direction == axis;
        layers.iter().zip(axes).skip(1).map(prefers).take_while(|&agrees| agrees).count()
    };
    let first = design.tech.layers[layers[0]].direction;
    // The lowest layer serves pins more than wires, so it is the one to turn if that suffices.
    let (plain, turned) = (axes(first), axes(first.other()));
    if agreeing(&turned) > agreeing(&plain) { turned } else { plain }
}

/// The bits, padded with zeros so that their raw words can be read.
fn bits(values: impl Iterator<Item = bool>) -> BitVec<u64> {
    let mut bits: BitVec<u64> = values.collect();
    bits.set_uninitialized(false);
    bits
}
