//! Checking a design, with the rules that are checked only on request.

use super::{CheckReport, DensityShare, Object, Violation};
use crate::antenna::{AntennaRatio, Excess, Headroom, excesses};
use crate::base::par_flat_map;
use crate::design::Design;
use crate::drc::density::{Breach, breaches};
use crate::drc::{self, Kind};
use crate::reach::{MacroStretch, Macros};
use crate::space::FixedShapes;

/// How to check a design.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CheckOptions {
    /// Whether to check antenna rules too.
    pub antenna: bool,
    /// The percentage by which every antenna limit is tightened. Above 0, it implies [`Self::antenna`].
    pub antenna_margin: f64,
    /// Whether to check the density of metal too, which is decided only once fill is added.
    pub density: bool,
    /// If set, a net that runs more than so many microns over macros in one piece is a violation.
    pub macro_reach: Option<f64>,
}

/// Checks a design's wiring against its netlist and the rules of its technology.
pub fn check(design: &Design, options: &CheckOptions) -> CheckReport {
    let fixed = FixedShapes::new(design);
    let found = drc::violations(design, &fixed);
    let mut report = CheckReport::new(design, found);
    if options.antenna || options.antenna_margin > 0.0 {
        report.add_antennas(design, Headroom::percent(options.antenna_margin));
    }
    if options.density {
        report.add_densities(design, &fixed);
    }
    if let Some(reach) = options.macro_reach {
        report.add_stretches(design, &Macros::new(design, reach));
    }
    report
}

impl CheckReport {
    /// Adds the design's antenna violations, and the antenna rules that are not enforced.
    pub(crate) fn add_antennas(&mut self, design: &Design, headroom: Headroom) {
        let ratio = |excess: &Excess| AntennaRatio::of(design, excess);
        let mut excesses = excesses(design, headroom);
        excesses.sort_by_cached_key(|excess| (excess.layer, excess.rect, ratio(excess).gate));
        self.violations.extend(excesses.iter().map(|excess| Violation {
            objects: vec![Object::Net(design.nets.name(excess.net).into())],
            antenna: Some(ratio(excess)),
            ..Violation::at(design, Kind::Antenna, excess.layer, excess.rect)
        }));
        self.violations.sort_by_key(|violation| violation.kind);
        self.unenforced.extend_from_slice(&design.antennas.unenforced);
    }

    /// Adds a violation for each piece of wire that runs too far over macros.
    pub(crate) fn add_stretches(&mut self, design: &Design, macros: &Macros) {
        let mut found = par_flat_map(design.nets.ids(), |net| {
            let stretches = macros.too_long(design, net, &design.nets[net].wiring).into_iter();
            stretches.map(move |it| (it.layer, it.bounds, design.nets.name(net), it.length))
        });
        found.sort_unstable();
        self.violations.extend(found.into_iter().map(|(layer, bounds, name, length)| {
            let [length, limit] = [length, macros.reach].map(|it| design.tech.microns(it as f64));
            Violation {
                objects: vec![Object::Net(name.into())],
                stretch: Some(MacroStretch { length, limit }),
                ..Violation::at(design, Kind::MacroReach, layer, bounds)
            }
        }));
    }

    /// Adds a violation for each window with too little metal or too much.
    fn add_densities(&mut self, design: &Design, fixed: &FixedShapes) {
        let violation = |Breach { window, share, limit }| Violation {
            density: Some(DensityShare { share, limit }),
            ..Violation::at(design, Kind::Density, window.layer, window.rect)
        };
        self.violations.extend(breaches(design, fixed).into_iter().map(violation));
    }

    /// The names of the nets that break an antenna rule, sorted.
    pub fn antenna_nets(&self) -> Vec<&str> {
        let violations = self.violations.iter().filter(|found| found.kind == Kind::Antenna);
        let nets = violations.flat_map(|found| &found.objects).filter_map(|object| match object {
            Object::Net(name) => Some(name.as_str()),
            _ => None,
        });
        nets.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }
}
