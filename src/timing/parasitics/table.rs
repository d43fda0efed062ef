//! Resistance and capacitance by layer and via.

use std::path::Path;

use super::RcUnits;
use super::field::{Flank, Section};
use super::script::{self, Setting};
use crate::base::Error;
use crate::design::{Design, LayerId, LayerKind, Tech, ViaId, Wire};
use crate::geom::Dbu;
use crate::io::{Source, locate};

/// What is assumed where nothing is stated: copper, in kilohm microns, …
const RESISTIVITY: f64 = 1.7e-5;
/// … in silicon dioxide, in femtofarads per micron, …
const PERMITTIVITY: f64 = 3.9 * 8.854e-3;
/// … and twice as thick as it is wide.
const ASPECT: f64 = 2.0;
/// Processes differ from these values, and scripts from their LEFs, by far less than this factor.
const PLAUSIBLE: f64 = 100.0;

/// The resistance and capacitance of one design's layers and vias.
#[derive(Clone, Debug)]
pub struct RcTable {
    layers: Vec<LayerRc>,
    assumed: Vec<String>,
    warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default)]
struct LayerRc {
    /// Per micron of default width, or per cut.
    resistance: f64,
    /// Per micron of a typical wire.
    capacitance: f64,
    section: Section,
}

impl RcTable {
    /// Takes the values that the LEF states.
    pub fn from_lef(design: &Design) -> RcTable {
        RcTable::new(&design.tech, &[])
    }

    /// Reads `set_layer_rc` lines, in kilohms and femtofarads. The LEF supplies what they omit.
    pub fn load(path: impl AsRef<Path>, design: &Design) -> Result<RcTable, Error> {
        RcTable::load_in(path, design, RcUnits::default())
    }

    /// The same for lines in other units.
    pub fn load_in(
        path: impl AsRef<Path>,
        design: &Design,
        units: RcUnits,
    ) -> Result<RcTable, Error> {
        let source = Source::read(path.as_ref())?;
        let mut settings =
            script::parse(&source.text, &design.tech).map_err(|error| locate(&error, [&source]))?;
        for setting in &mut settings {
            setting.resistance = setting.resistance.map(|value| value * units.kilohms);
            setting.capacitance = setting.capacitance.map(|value| value * units.femtofarads);
        }
        let table = RcTable::new(&design.tech, &settings);
        Ok(RcTable { warnings: table.doubts(&RcTable::from_lef(design), &source.name), ..table })
    }

    /// What suggests that the script has other units than it was read in.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A sentence for each quantity whose values are mostly far from those of `lef`.
    fn doubts(&self, lef: &RcTable, file: &str) -> Vec<String> {
        let doubt = |name: &str, value: fn(&LayerRc) -> f64| {
            let ratios =
                self.layers.iter().zip(&lef.layers).map(|(own, lef)| value(own) / value(lef));
            let mut ratios: Vec<_> = ratios.filter(|it| it.is_normal() && *it != 1.0).collect();
            ratios.sort_by(f64::total_cmp);
            let ratio = *ratios.get(ratios.len() / 2)?;
            let (factor, side) =
                if ratio < 1.0 { (1.0 / ratio, "smaller") } else { (ratio, "larger") };
            (factor > PLAUSIBLE).then(|| {
                format!("the {name} in {file} are about {factor:.0} times {side} than the LEF suggests; if the file has other units, such as ohms or pF, give --rc-units")
            })
        };
        let resistances = doubt("resistances", |layer| layer.resistance);
        resistances.into_iter().chain(doubt("capacitances", |layer| layer.capacitance)).collect()
    }

    /// The routing layers that lack a stated resistance or capacitance, and so count as copper in
    /// silicon dioxide.
    pub fn assumed_layers(&self) -> &[String] {
        &self.assumed
    }

    fn new(tech: &Tech, settings: &[Setting]) -> RcTable {
        let mut table = RcTable { layers: Vec::new(), assumed: Vec::new(), warnings: Vec::new() };
        for (id, layer) in tech.layers.iter() {
            let own = || settings.iter().rev().filter(|setting| setting.layer == id);
            let resistance = own().find_map(|setting| setting.resistance);
            let capacitance = own().find_map(|setting| setting.capacitance);
            let values = match layer.kind {
                LayerKind::Cut => table.cut(tech, id, resistance),
                _ if layer.width == 0 => LayerRc::default(),
                _ => table.metal(tech, id, resistance, capacitance),
            };
            table.layers.push(values);
        }
        table
    }

    fn metal(
        &mut self,
        tech: &Tech,
        id: LayerId,
        resistance: Option<f64>,
        capacitance: Option<f64>,
    ) -> LayerRc {
        let lef = tech.electrical.layers.get(&id).copied().unwrap_or_default();
        let layer = &tech.layers[id];
        let width = tech.microns(layer.width);
        let gap = tech.microns(layer.pitch - layer.width).max(width / 2.0);
        let thickness = lef.thickness.unwrap_or(ASPECT * width);
        let shape = Section { thickness, permittivity: 1.0 };
        let (open, facing) = (shape.open(width).total(), shape.facing(width, gap).total());

        // A script's value replaces the LEF's, so it too describes a wire on its own.
        let parts = [(lef.area_capacitance, width), (lef.edge_capacitance, 2.0)];
        let stated = parts.iter().filter_map(|&(pf, size)| Some(pf? * size * 1e3));
        let alone = capacitance.or(stated.reduce(|a, b| a + b));
        let permittivity = alone.map(|alone| alone / (2.0 * open));
        let resistance = resistance.or(lef.resistance.map(|ohms| ohms / 1e3 / width));
        if layer.kind == LayerKind::Metal && (resistance.is_none() || permittivity.is_none()) {
            self.assumed.push(tech.layers.name(id).to_owned());
        }
        let permittivity = permittivity.unwrap_or(PERMITTIVITY);
        LayerRc {
            resistance: resistance.unwrap_or(RESISTIVITY / (width * thickness)),
            capacitance: permittivity * (open + facing),
            section: Section { thickness, permittivity },
        }
    }

    /// An unstated cut counts as the wire below it, for as far as the dielectric is thick.
    fn cut(&self, tech: &Tech, id: LayerId, resistance: Option<f64>) -> LayerRc {
        let ohms = tech.electrical.layers.get(&id).and_then(|lef| lef.resistance);
        let plug = self.layers.last().map(|below| below.resistance * below.section.thickness);
        let resistance = resistance.or(ohms.map(|ohms| ohms / 1e3)).or(plug).unwrap_or(0.0);
        LayerRc { resistance, ..LayerRc::default() }
    }

    /// Kilohms per micron of a wire of default width, or per cut of a cut layer.
    pub(crate) fn resistance(&self, layer: LayerId) -> f64 {
        self.layers[layer.index()].resistance
    }

    /// Femtofarads per micron of a typical wire: one with a neighbour on one of the next tracks.
    pub(crate) fn capacitance(&self, layer: LayerId) -> f64 {
        self.layers[layer.index()].capacitance
    }

    /// Kilohms.
    pub(super) fn wire_resistance(&self, tech: &Tech, wire: &Wire) -> f64 {
        let thinness = f64::from(tech.layers[wire.layer].width) / f64::from(wire.width.max(1));
        tech.microns(self.resistance(wire.layer) * thinness * f64::from(wire.length()))
    }

    /// One side of a wire, with a neighbour at `gap` if there is one.
    pub(crate) fn flank(&self, tech: &Tech, layer: LayerId, width: Dbu, gap: Option<Dbu>) -> Flank {
        let section = self.layers[layer.index()].section;
        let microns = |length: Dbu| tech.microns(length);
        match gap {
            Some(gap) => section.facing(microns(width), microns(gap)),
            None => section.open(microns(width)),
        }
    }

    /// Kilohms between two routing layers, through one cut on each cut layer.
    pub(crate) fn stack_resistance(&self, tech: &Tech, a: LayerId, b: LayerId) -> f64 {
        let between = (a.0.min(b.0)..a.0.max(b.0)).map(LayerId);
        let cuts = between.filter(|&layer| tech.layers[layer].kind == LayerKind::Cut);
        cuts.map(|layer| self.resistance(layer)).sum()
    }

    /// Kilohms: the via's own `RESISTANCE`, or else that of its cuts in parallel.
    pub(crate) fn via_resistance(&self, tech: &Tech, id: ViaId) -> f64 {
        let via = &tech.vias[id];
        let by_cuts = self.stack_resistance(tech, via.bottom, via.top) / via.cuts.max(1) as f64;
        tech.electrical.vias.get(&id).map_or(by_cuts, |ohms| ohms / 1e3)
    }
}
