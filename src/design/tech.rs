use super::rules::{Kin, Rules, Stance, Unenforced};
use super::{Electrical, LayerId, LayerRect, Margin, Named, RuleId, ViaId};
use crate::geom::{Axis, Dbu, Rect};

#[derive(Clone, Debug, Default)]
pub struct Tech {
    /// Database units in a micron: the least common multiple of the LEF's and the DEF's.
    pub units: Dbu,
    /// Database units in one DEF unit. Whatever is written to the DEF is a multiple of it.
    pub def_unit: Dbu,
    /// Database units in one of the LEF's, in which guides are written.
    pub lef_unit: Dbu,
    /// The manufacturing grid; 1 if there is none.
    pub grid: Dbu,
    /// Whether spacing is the larger of the x and y gaps (`CLEARANCEMEASURE MAXXY`), not Euclidean.
    pub max_xy: bool,
    /// The layers that conduct, from the substrate up.
    pub layers: Named<LayerId, Layer>,
    pub vias: Named<ViaId, Via>,
    /// Generated vias of two cuts, with their names. They join `vias` only when asked for.
    pub spare_vias: Vec<(String, Via)>,
    pub wire_rules: Named<RuleId, WireRule>,
    /// The vias that a rule named `DEFAULT` asks for.
    pub default_vias: Vec<ViaId>,
    pub electrical: Electrical,
    pub unenforced: Vec<Unenforced>,
}

impl Tech {
    /// The routing layers, from the substrate up.
    pub fn metals(&self) -> impl DoubleEndedIterator<Item = LayerId> {
        self.layers.iter().filter(|(_, layer)| layer.kind == LayerKind::Metal).map(|(id, _)| id)
    }

    /// The unit of length of the ISPD scores: the most common step between the second metal's
    /// preferred tracks, or else its LEF pitch. Always positive.
    pub fn score_pitch(&self) -> Dbu {
        let Some(id) = self.metals().take(2).last() else { return 1 };
        let layer = &self.layers[id];
        let tracks = layer.tracks_along(layer.direction);
        let mut steps: Vec<Dbu> = tracks.windows(2).map(|pair| pair[1] - pair[0]).collect();
        steps.sort_unstable();
        let most_common = steps.chunk_by(|a, b| a == b).max_by_key(|run| run.len());
        most_common.map_or(layer.pitch, |run| run[0]).max(1)
    }

    pub fn microns(&self, length: impl Into<f64>) -> f64 {
        length.into() / f64::from(self.units)
    }

    pub fn square_microns(&self, area: i64) -> f64 {
        area as f64 / f64::from(self.units).powi(2)
    }

    /// The left, bottom, right and top.
    pub fn box_in_microns(&self, Rect { lo, hi }: Rect) -> [f64; 4] {
        [lo.x, lo.y, hi.x, hi.y].map(|at| self.microns(at))
    }

    /// Whether two cuts of one net on two layers, with metal between them, are too near.
    pub fn are_too_near(&self, a: LayerRect, b: LayerRect) -> bool {
        [(a, b), (b, a)].iter().any(|(own, other)| {
            let mut tables = self.layers[own.layer].rules.tables_to(Some(other.layer));
            let (rects, stance) = ([own.rect, other.rect], Stance::of(own.rect, other.rect));
            tables.any(|table| table.among.contains(&Kin::Metal) && table.forbids(rects, stance))
        })
    }

    /// What every coordinate of new wiring is a multiple of.
    pub fn step(&self) -> Dbu {
        let mut multiples = (1..=self.def_unit).map(|factor| self.grid * factor);
        multiples.find(|multiple| multiple % self.def_unit == 0).unwrap_or(self.grid)
    }

    /// The nearest coordinates for new wiring below and above `at`, or at it.
    pub fn steps_around(&self, at: Dbu) -> [Dbu; 2] {
        let step = self.step();
        [at, at + step - 1].map(|at| at.div_euclid(step) * step)
    }

    pub fn wire_width(&self, layer: LayerId, rule: Option<RuleId>) -> Dbu {
        rule.map_or(self.layers[layer].width, |rule| self.wire_rules[rule].widths[layer.index()])
    }

    /// The vias that a rule names.
    pub fn asked_vias(&self, rule: Option<RuleId>) -> &[ViaId] {
        rule.map_or(&self.default_vias, |rule| &self.wire_rules[rule].vias)
    }

    /// The rule if its spacing is hard, and so holds around vias too.
    pub fn hard(&self, rule: Option<RuleId>) -> Option<RuleId> {
        rule.filter(|&rule| self.wire_rules[rule].is_hard)
    }

    /// For a cut that belongs to no via, where it meets the conductors below and above it. Metal
    /// that only abuts the cut does not reach these.
    pub fn contacts(&self, shape: LayerRect) -> impl Iterator<Item = LayerRect> {
        let layers = self.layers[shape.layer].joins.filter(|_| shape.rect.width() > 2);
        layers
            .into_iter()
            .flatten()
            .map(move |layer| LayerRect { layer, rect: shape.rect.grown(-1) })
    }

    /// The cut layers that end on `metal`, from above or else from below.
    pub fn cuts_on(&self, metal: LayerId, from_above: bool) -> impl Iterator<Item = LayerId> {
        let ends = move |layer: &Layer| {
            layer.joins.is_some_and(|it| it[usize::from(!from_above)] == metal)
        };
        self.layers.iter().filter(move |(_, layer)| ends(layer)).map(|(id, _)| id)
    }

    pub fn margin(&self, layer: LayerId, rule: Option<RuleId>) -> Margin {
        match rule.map_or(0, |rule| self.wire_rules[rule].spacings[layer.index()]) {
            0 => Margin::Drawn,
            spacing => Margin::AtLeast(spacing),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LayerKind {
    Metal,
    Cut,
    /// It conducts, but carries no signal wires: polysilicon, capacitor plates and backside metal.
    Plate,
}

#[derive(Clone, Debug)]
pub struct Layer {
    pub kind: LayerKind,
    /// The axis along which wires prefer to run.
    pub direction: Axis,
    /// The default width of a wire or cut.
    pub width: Dbu,
    /// The LEF pitch between wires of the preferred direction.
    pub pitch: Dbu,
    /// The x and the y coordinates of the DEF's tracks, each sorted and distinct.
    pub tracks: [Vec<Dbu>; 2],
    pub rules: Rules,
    /// For a cut layer, the conductors below and above it.
    pub joins: Option<[LayerId; 2]>,
}

impl Layer {
    /// The coordinates of the tracks that run along `axis`.
    pub fn tracks_along(&self, axis: Axis) -> &[Dbu] {
        &self.tracks[axis.other() as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ViaOrigin {
    /// A LEF via marked `DEFAULT`.
    LefDefault,
    Lef,
    /// Made from a `VIARULE GENERATE`; the writer defines it in the DEF if it is used.
    Generated,
    Def,
}

/// A via between two conductors, with a cut on each cut layer between them.
#[derive(Clone, Debug)]
pub struct Via {
    pub bottom: LayerId,
    pub top: LayerId,
    /// Pads and cuts, around the via's origin.
    pub rects: Vec<LayerRect>,
    pub cuts: usize,
    pub origin: ViaOrigin,
}

/// A non-default rule. Its lists hold a value for every layer.
#[derive(Clone, Debug, Default)]
pub struct WireRule {
    pub widths: Vec<Dbu>,
    /// Zero where the layer's own rules suffice.
    pub spacings: Vec<Dbu>,
    pub vias: Vec<ViaId>,
    pub is_hard: bool,
}
