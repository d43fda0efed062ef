//! The shapes that a path leaves on the grid.

use std::ops::Range;

use super::{Grid, Piece};
use crate::design::rules::{Kin, LONGEST, Stance};
use crate::design::{Design, LayerId, LayerRect, RuleId, Tech, Via, ViaId, ViaOrigin};
use crate::geom::{Axis, Dbu, Point, Rect};

/// A via with more cuts than this is for power, and costly to test.
const MOST_CUTS: usize = 64;

/// What a path can do at a vertex. The fast grid has a plane for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Model {
    /// Run to the next stop.
    Wire,
    /// Cross to the next track.
    Jog,
    /// Stand the cut and lower pad of a via to the level above.
    Up,
    /// Stand the upper pad of a via to the level below.
    Down,
}

impl Model {
    pub const ALL: [Model; 4] = [Model::Wire, Model::Jog, Model::Up, Model::Down];
}

/// The widths and vias of the nets that follow one rule.
pub struct WireType {
    pub rule: Option<RuleId>,
    pub levels: Vec<LevelModels>,
}

pub struct LevelModels {
    pub width: Dbu,
    /// The via to the level above.
    pub via: Option<ViaId>,
    /// The shapes of the models that exist on this level, around their vertex.
    pub pieces: Vec<(Model, Piece)>,
    /// A run between vias that is shorter than this lacks area.
    pub short_run: Dbu,
    /// By `Way`: two vias that lead this way and are joined by a shorter run have cuts too near.
    pub rebound: [Dbu; 2],
    /// The distances at which a via from below and one that leads on up have cuts too near.
    pub stagger: Range<Dbu>,
}

impl WireType {
    pub fn new(tech: &Tech, grid: &Grid, rule: Option<RuleId>) -> WireType {
        let via = |level: usize| {
            let (bottom, _) = grid.levels.get(level).zip(grid.levels.get(level.checked_add(1)?))?;
            ranked_vias(tech, bottom.layer, rule).first().copied()
        };
        let levels = (0..grid.levels.len()).map(|level| {
            LevelModels::new(tech, grid, level, rule, [via(level), via(level.wrapping_sub(1))])
        });
        WireType { rule, levels: levels.collect() }
    }
}

impl LevelModels {
    fn new(
        tech: &Tech,
        grid: &Grid,
        level: usize,
        rule: Option<RuleId>,
        vias: [Option<ViaId>; 2],
    ) -> Self {
        let (layer, axis) = (grid.levels[level].layer, grid.levels[level].axis);
        let width = tech.wire_width(layer, rule);
        let square = Rect::new(-width / 2, -width / 2, width - width / 2, width - width / 2);
        let wire = Piece::new(layer, square).with_margin(tech.margin(layer, rule));
        let mut pieces = vec![(Model::Wire, wire.running_along(axis))];
        let rules = &tech.layers[layer].rules;
        pieces.extend(rules.allows_wrong_way(width).then(|| (Model::Jog, wire.bending())));
        let [up, down] = vias.map(|via| via.map(|via| &tech.vias[via]));
        for (model, via) in [(Model::Up, up), (Model::Down, down)] {
            let Some(via) = via else { continue };
            let here = |on: LayerId| on == layer || (model == Model::Up && on != via.top);
            let rects = via.rects.iter().filter(|shape| here(shape.layer));
            let margin = |on| tech.margin(on, tech.hard(rule));
            pieces
                .extend(rects.map(|it| {
                    (model, Piece::new(it.layer, it.rect).with_margin(margin(it.layer)))
                }));
        }
        let pads = [up, down].into_iter().flatten().map(|via| pad(via, layer).area());
        let least_area =
            rules.min_area.max(i64::from(rules.least_length(width)) * i64::from(width));
        let lacking = least_area - pads.min().unwrap_or(0);
        LevelModels {
            width,
            via: vias[0],
            pieces,
            short_run: (lacking / i64::from(width.max(1))).clamp(0, LONGEST.into()) as Dbu,
            rebound: [up, down].map(|via| via.map_or(0, |via| cut_pitch(tech, via))),
            stagger: down.zip(up).map_or(0..0, |vias| stagger(tech, vias.into(), axis)),
        }
    }

    pub fn has(&self, model: Model) -> bool {
        self.pieces.iter().any(|(own, _)| *own == model)
    }
}

/// The vias from `bottom` to the next routing layer, the one that blocks least first. Those that
/// break a rule by themselves are left out, unless all do.
pub fn ranked_vias(tech: &Tech, bottom: LayerId, rule: Option<RuleId>) -> Vec<ViaId> {
    let top = tech.metals().find(|&layer| layer > bottom);
    let asked = |id: ViaId| tech.asked_vias(rule).contains(&id);
    let mut vias: Vec<_> =
        tech.vias.iter().filter(|(_, via)| via.bottom == bottom && Some(via.top) == top).collect();
    let is_sound = |via: &Via| via.cuts <= MOST_CUTS && via.is_sound(tech, rule);
    if vias.iter().any(|(_, via)| is_sound(via)) {
        vias.retain(|(_, via)| is_sound(via));
    }
    vias.sort_by_key(|&(id, via)| {
        let breadth = |layer| pad(via, layer).size(tech.layers[layer].direction.other());
        let area = pad(via, via.bottom).area() + pad(via, via.top).area();
        let is_special = via.origin == ViaOrigin::Def;
        (!asked(id), is_special, via.cuts, breadth(via.top), breadth(via.bottom), area, via.origin)
    });
    vias.into_iter().map(|(id, _)| id).collect()
}

/// Gives the design the generated vias of two cuts where some wires have no sound via.
pub fn complete_vias(design: &mut Design) {
    let is_used = |&rule: &RuleId| design.nets.iter().any(|(_, net)| net.rule == Some(rule));
    let (tech, rules) =
        (&design.tech, Vec::from_iter(design.tech.wire_rules.ids().filter(is_used)));
    let is_needed = |(_, spare): &(String, Via)| {
        rules.iter().map(|&rule| Some(rule)).chain([None]).any(|rule| {
            let mut known = ranked_vias(tech, spare.bottom, rule).into_iter();
            spare.is_sound(tech, rule) && !known.any(|via| tech.vias[via].is_sound(tech, rule))
        })
    };
    let (needed, spare): (Vec<_>, _) = tech.spare_vias.iter().cloned().partition(is_needed);
    design.tech.spare_vias = spare;
    needed.into_iter().for_each(|(name, via)| _ = design.add_via(name, via));
}

/// The box around what `via` draws on `layer`.
pub fn pad(via: &Via, layer: LayerId) -> Rect {
    Rect::around(via.rects_on(layer)).unwrap_or_default()
}

/// The least distance at which two copies of `via` keep their cuts apart.
fn cut_pitch(tech: &Tech, via: &Via) -> Dbu {
    let cuts = via.rects.iter().filter(|shape| shape.layer != via.bottom && shape.layer != via.top);
    let pitches = cuts.map(|cut| {
        let rules = &tech.layers[cut.layer].rules;
        let stance = Stance::in_line(cut.rect, Axis::X);
        let [own, others] =
            [Kin::Metal, Kin::Nothing].map(|kin| rules.cut_spacing([cut.rect; 2], stance, kin));
        let spacing = own.max(others);
        (pad(via, cut.layer).width() + spacing.edges).max(spacing.centers)
    });
    pitches.max().unwrap_or(0)
}

/// Whether the cuts of two vias of one net are too near, if the second stands at `offset`.
pub fn are_too_near(tech: &Tech, [a, b]: [&Via; 2], offset: Point) -> bool {
    let shifted = |it: &LayerRect| LayerRect { rect: it.rect.shifted(offset), ..*it };
    a.rects.iter().any(|&own| {
        b.rects.iter().any(|it| own.layer != it.layer && tech.are_too_near(own, shifted(it)))
    })
}

fn stagger(tech: &Tech, vias: [&Via; 2], axis: Axis) -> Range<Dbu> {
    let are_near = |distance| are_too_near(tech, vias, Point::on(axis, distance, 0));
    // But for a stack, which may be legal, all distances up to some limit are too near.
    let (mut near, mut far) = (0, 1 << 26);
    while far - near > 1 {
        let middle = (near + far) / 2;
        *(if are_near(middle) { &mut near } else { &mut far }) = middle;
    }
    if near == 0 { 0..0 } else { Dbu::from(!are_near(0))..far }
}
