//! The places at which ports may stand. Any choice of them is legal, in every copy.

use std::ops::RangeInclusive;

use super::block::{Block, Inside};
use super::tuning::{LEAD_TRACKS, LOOSE_TRACKS, SITES_PER_SIDE, SPARE_SLOTS};
use crate::base::{Error, par_filter};
use crate::design::{InstanceId, LayerId, LayerRect, Owner};
use crate::geom::{Axis, Dbu, Point, Rect, Side, Span, Transform};
use crate::space::{Piece, Space};

/// In the block's coordinates.
#[derive(Clone, Copy)]
pub struct Slot {
    pub level: u8,
    pub side: Side,
    /// Where its track meets the outline.
    pub at: Point,
    pub metal: LayerRect,
}

/// Slots in a row, which the global routes do not tell apart.
pub type Site = Vec<Slot>;

pub struct Surveyor<'a> {
    pub block: &'a Block,
    pub chip: &'a Space<'a>,
    pub inside: Option<(&'a Inside, &'a Space<'a>)>,
}

impl Slot {
    /// The point on its track that lies this far outside the block.
    pub fn ahead(self, by: Dbu) -> Point {
        self.at + Point::on(self.side.axis, if self.side.high { by } else { -by }, 0)
    }
}

impl Surveyor<'_> {
    /// The sites on `layers`, each `tile` long or more, and a warning if some are off the chip's tracks.
    pub fn sites(
        &self,
        layers: RangeInclusive<LayerId>,
        tile: Dbu,
    ) -> Result<(Vec<Site>, Option<String>), Error> {
        let (design, pins) = (self.chip.design, self.block.pins.len());
        let legal = par_filter(self.all(layers), |slot| self.is_legal(slot));
        let aligned = par_filter(legal.iter().copied(), |slot| self.is_on_tracks(slot));
        let loose = SPARE_SLOTS * pins;
        let choices = [
            (&aligned, LOOSE_TRACKS, loose),
            (&aligned, 0, loose),
            (&legal, LOOSE_TRACKS, loose),
            (&legal, 0, pins),
        ];
        let enough = |(slots, tracks, least): (&Vec<_>, _, _)| {
            Some(self.thinned(slots, tracks)).filter(|it| it.len() >= least)
        };
        let name = design.masters.name(self.block.master);
        let slots = choices.into_iter().find_map(enough).ok_or_else(|| {
            let room = self.thinned(&legal, 0).len();
            let cause = format!("`{name}` has {pins} signal pins, but only {room} places for ports are free in all its copies");
            Error::new(cause, "allow more layers, enlarge the block, or leave more room around its copies")
        })?;
        let warning = slots.iter().any(|slot| !self.is_on_tracks(slot)).then(|| {
            format!("too few tracks of `{name}` lie on those of the chip in all its copies, so some ports do not; shift the copies to make them meet")
        });
        let place = |slot: &Slot| {
            let across = slot.side.axis.other();
            let length = tile.max(self.block.outline.size(across) / SITES_PER_SIDE + 1);
            (slot.level, slot.side, slot.at[across] / length)
        };
        Ok((slots.chunk_by(|a, b| place(a) == place(b)).map(<[_]>::to_vec).collect(), warning))
    }

    /// The block's own tracks that run along `axis`: those of its inside, or else of its first copy.
    pub fn tracks(&self, layer: LayerId, axis: Axis) -> Vec<Dbu> {
        let (design, transform) = match self.inside {
            Some((inside, _)) => (&inside.design, inside.transform()),
            None => (self.chip.design, self.transform(self.block.copies[0])),
        };
        let (placed, back) = (turned(transform, axis), transform.inverse());
        let tracks = design.tech.layers[layer].tracks_along(placed).iter();
        let own = tracks.map(|&at| back.point(Point::on(placed, 0, at))[axis.other()]);
        let mut own =
            Vec::from_iter(own.filter(|&at| self.block.outline.span(axis.other()).contains(at)));
        own.sort_unstable();
        own
    }

    fn transform(&self, copy: InstanceId) -> Transform {
        self.chip.design.instances[copy].transform
    }

    /// Both ends of each track, in rows. The first metal is left to the cells if two others remain.
    fn all(&self, layers: RangeInclusive<LayerId>) -> Vec<Slot> {
        let (tech, outline, mut slots) = (&self.chip.design.tech, self.block.outline, Vec::new());
        let mut levels = Vec::from_iter(
            self.chip.grid.levels.iter().zip(0..).filter(|it| layers.contains(&it.0.layer)),
        );
        if levels.len() > 2 && Some(levels[0].0.layer) == tech.metals().next() {
            levels.remove(0);
        }
        for ((own, level), high) in levels.into_iter().flat_map(|it| [(it, false), (it, true)]) {
            let (layer, edge) = (own.layer, Side { axis: own.axis, high }.of(outline));
            let (width, rules) = (tech.layers[layer].width, &tech.layers[layer].rules);
            let by_area =
                (rules.min_area / i64::from(width.max(1))).min(outline.length().into()) as Dbu + 1;
            let depth = tech.steps_around(by_area.max(rules.least_length(width)).max(2 * width))[1];
            slots.extend(self.tracks(layer, own.axis).into_iter().map(|track| {
                let rect = edge
                    .over(Span::new(track - width / 2, track - width / 2 + width))
                    .band(depth, 0);
                Slot {
                    level,
                    side: edge.side,
                    at: Point::on(own.axis, edge.at, track),
                    metal: LayerRect { layer, rect },
                }
            }));
        }
        slots
    }

    /// Whether a wire can lead to the slot from both sides.
    fn is_legal(&self, slot: &Slot) -> bool {
        let (LayerRect { layer, rect }, outline) = (slot.metal, self.block.outline);
        let lead = LEAD_TRACKS
            .saturating_mul(self.chip.grid.levels[usize::from(slot.level)].pitch)
            .min(outline.length());
        let (edge, depth) = (slot.side.of(rect), rect.size(slot.side.axis));
        let inwards = edge.band(depth + lead, 0);
        let fits_inside = self.inside.is_none_or(|(inside, space)| {
            is_free(space, LayerRect { layer, rect: inside.transform().rect(inwards) }, |_| false)
        });
        let fits = |&copy: &InstanceId| {
            let rect = self.transform(copy).rect(edge.band(depth, lead));
            // The block's obstructions will get a notch.
            is_free(self.chip, LayerRect { layer, rect }, |owner| {
                owner.plain() == Owner::Obstruction(copy)
            }) && self.block.copies.iter().all(|&it| {
                it == copy || !self.transform(it).rect(outline).grown(lead).overlaps(rect)
            })
        };
        // The other end of the track must fit too.
        outline.contains(rect)
            && 2 * depth + self.chip.clearance(layer).wiring_reach() <= outline.size(slot.side.axis)
            && fits_inside
            && self.block.copies.iter().all(fits)
    }

    fn is_on_tracks(&self, slot: &Slot) -> bool {
        let level = &self.chip.grid.levels[usize::from(slot.level)];
        self.block.copies.iter().map(|&copy| self.transform(copy)).all(|transform| {
            let at = transform.point(slot.at)[level.axis.other()];
            turned(transform, level.axis) == level.axis && level.tracks.index_of(at).is_some()
        })
    }

    /// Those that are `tracks` apart, and legal beside each other.
    fn thinned(&self, slots: &[Slot], tracks: Dbu) -> Vec<Slot> {
        let mut slots = slots.to_vec();
        slots.dedup_by(|next, last| {
            let [a, b] = [&next, &last].map(|it| Piece::new(it.metal.layer, it.metal.rect));
            let pitch = self.chip.grid.levels[usize::from(next.level)].pitch;
            (next.level, next.side) == (last.level, last.side)
                && (next.at.distance(last.at) < tracks * pitch - pitch / 2
                    || self.chip.clearance(a.layer).clash(&a, &b))
        });
        slots
    }
}

/// The axis along which a line on `axis` runs once it is placed.
fn turned(transform: Transform, axis: Axis) -> Axis {
    let line = transform.rect(Rect::spanning(Point::default(), Point::on(axis, 1, 0)));
    if line.size(axis) > 0 { axis } else { axis.other() }
}

fn is_free(
    space: &Space,
    LayerRect { layer, rect }: LayerRect,
    is_exempt: impl Fn(Owner) -> bool,
) -> bool {
    let (own, others) = (Piece::new(layer, rect), space.fixed_pieces(layer, rect, None));
    // A port of the inside lies flush with the edge of its die.
    let is_edge =
        |other: &Piece| !other.rect.overlaps(space.design.die) && !other.rect.overlaps(rect);
    others.iter().all(|(owner, it)| {
        is_exempt(*owner) || is_edge(it) || !space.clearance(layer).clash(&own, it)
    })
}
