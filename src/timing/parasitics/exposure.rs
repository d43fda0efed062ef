//! What wires lose by running beside each other: switched capacitance, and critical area.

use super::RcTable;
use super::neighbours::{Neighbour, Neighbours, reach};
use crate::base::par_map;
use crate::design::{Design, Id, LayerId, NetId, Tech, Wire};
use crate::geom::Dbu;
use crate::space::FixedShapes;

/// The figures of some wire. Areas are square microns.
#[derive(Clone, Copy, Debug, Default)]
pub struct Exposure {
    /// Femtofarads, each times the activity of its net.
    pub capacitance: f64,
    pub short_area: f64,
    pub open_area: f64,
}

impl Exposure {
    fn add(&mut self, other: Exposure, times: f64) {
        self.capacitance += other.capacitance * times;
        self.short_area += other.short_area * times;
        self.open_area += other.open_area * times;
    }
}

/// The exposure per micron of one side of a wire.
pub struct Rates<'a> {
    tech: &'a Tech,
    rc: &'a RcTable,
    /// The size of the most frequent defect in microns: half that of the narrowest wire.
    defect: f64,
}

impl<'a> Rates<'a> {
    pub fn new(tech: &'a Tech, rc: &'a RcTable) -> Self {
        let narrowest = tech.metals().map(|layer| tech.layers[layer].width).min().unwrap_or(0);
        Rates { tech, rc, defect: tech.microns(narrowest) / 2.0 }
    }

    pub fn reach(&self, layer: LayerId) -> Dbu {
        reach(&self.tech.layers[layer])
    }

    /// With an activity of 1, and a neighbour at `gap`. A gap has two sides, as a wire does, so
    /// each takes half of the area.
    pub fn side(&self, layer: LayerId, width: Dbu, gap: Option<Dbu>) -> Exposure {
        Exposure {
            capacitance: self.rc.flank(self.tech, layer, width, gap).total(),
            short_area: gap.map_or(0.0, |gap| self.critical_width(layer, gap) / 2.0),
            open_area: self.critical_width(layer, width) / 2.0,
        }
    }

    /// The mean width of the strip in which a defect spans `size`. A defect of size x does so in a
    /// strip of x − `size`, and has the density 2 `defect`² / x³ up to the layer's reach.
    fn critical_width(&self, layer: LayerId, size: Dbu) -> f64 {
        let spared = (1.0 - f64::from(size) / f64::from(self.reach(layer))).max(0.0);
        (self.defect * spared).powi(2) * f64::from(self.tech.units) / f64::from(size.max(1))
    }
}

/// The sum over `wires`, which like `activities` has an item for each net.
pub fn exposure(
    design: &Design,
    fixed: &FixedShapes,
    rates: &Rates,
    wires: &[&[Wire]],
    activities: &[f64],
) -> Exposure {
    let neighbours = Neighbours::new(&design.tech, fixed, wires);
    let of_net = |(index, own): (usize, &&[Wire])| {
        let mut sum = Exposure::default();
        for wire in own.iter() {
            neighbours.stretches(NetId::from_index(index), wire, |span, beside| {
                let gap = beside.filter(|it| it.1 != Neighbour::Own).map(|(gap, _)| gap);
                let mut side = rates.side(wire.layer, wire.width, gap);
                if matches!(beside, Some((_, Neighbour::Fixed))) {
                    // Nobody counts the other side of this gap.
                    side.short_area *= 2.0;
                }
                sum.add(side, design.tech.microns(span.length()));
            });
        }
        Exposure { capacitance: sum.capacitance * activities[index], ..sum }
    };
    // Summed in order, since the sum of floats depends on it.
    let mut sum = Exposure::default();
    par_map(wires.iter().enumerate(), of_net).into_iter().for_each(|net| sum.add(net, 1.0));
    sum
}
