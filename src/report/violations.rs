//! What the checker found, by name and in microns.

use serde::{Deserialize, Serialize};

use super::DensityShare;
use crate::antenna::AntennaRatio;
use crate::design::rules::Unenforced;
use crate::design::{Design, LayerId, Owner, Terminal};
use crate::drc::{self, Kind};
use crate::geom::Rect;
use crate::reach::MacroStretch;

/// The violations of a design, and the rules that it was not checked against.
#[derive(Clone, Debug)]
pub struct CheckReport {
    pub(super) design: String,
    pub(super) violations: Vec<Violation>,
    pub(super) unenforced: Vec<Unenforced>,
}

/// One place where a design breaks a rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Violation {
    /// The rule that is broken.
    pub kind: Kind,
    /// The name of the layer.
    pub layer: String,
    /// The marker's left, bottom, right and top, in microns.
    pub rect: [f64; 4],
    /// Whose shapes are involved: one or two, sorted. A density violation has none.
    pub objects: Vec<Object>,
    /// The ratio and its limit, if an antenna rule is broken.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub antenna: Option<AntennaRatio>,
    /// The share of metal and its limit, if a density rule is broken.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub density: Option<DensityShare>,
    /// The length and its limit, if a net runs too far over macros.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stretch: Option<MacroStretch>,
}

/// The owner of a shape in a violation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(tag = "type", content = "name", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Object {
    /// A net's wiring or pins.
    Net(String),
    /// A cell pin of no net, as `instance/pin`.
    Pin(String),
    /// A pin of the chip that is of no net.
    Port(String),
    /// The obstructions of the instance of this name.
    Obstruction(String),
    /// A blockage, a fill, or the outside of a polygonal die.
    Blockage,
}

impl Violation {
    pub(super) fn at(design: &Design, kind: Kind, layer: LayerId, rect: Rect) -> Violation {
        let (layer, rect) =
            (design.tech.layers.name(layer).into(), design.tech.box_in_microns(rect));
        let (objects, antenna, density, stretch) = Default::default();
        Violation { kind, layer, rect, objects, antenna, density, stretch }
    }
}

impl CheckReport {
    pub(crate) fn new(design: &Design, found: Vec<drc::Violation>) -> CheckReport {
        // Ids follow the order of the DEF, so names decide where the rest is equal.
        let mut named: Vec<_> =
            found.iter().map(|v| (v.kind, v.layer, v.rect, objects(design, v))).collect();
        named.sort_unstable();
        let violations = named.into_iter().map(|(kind, layer, rect, objects)| Violation {
            objects,
            ..Violation::at(design, kind, layer, rect)
        });
        CheckReport {
            design: design.name.clone(),
            violations: violations.collect(),
            unenforced: design.tech.unenforced.clone(),
        }
    }

    /// Whether no enforced rule is broken and no net is open.
    pub fn is_clean(&self) -> bool {
        self.violations.is_empty()
    }

    /// The violations, sorted by kind, layer, position and names.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// The rules that were read but not checked.
    pub fn unenforced(&self) -> &[Unenforced] {
        &self.unenforced
    }
}

fn objects(design: &Design, violation: &drc::Violation) -> Vec<Object> {
    let mut objects: Vec<_> =
        violation.owners.iter().flatten().map(|&owner| object(design, owner)).collect();
    objects.sort_unstable();
    objects
}

pub(super) fn object(design: &Design, owner: Owner) -> Object {
    match owner {
        Owner::Net(net) => Object::Net(design.nets.name(net).into()),
        Owner::Pin { instance, pin } => {
            Object::Pin(design.terminal_name(Terminal::Pin { instance, pin }))
        }
        Owner::Port(port) => {
            Object::Port(design.ports.name(design.ports[port].first.unwrap_or(port)).into())
        }
        Owner::Obstruction(instance) | Owner::SignalObstruction(instance) => {
            Object::Obstruction(design.instances.name(instance).into())
        }
        Owner::Obstacle | Owner::SignalObstacle => Object::Blockage,
    }
}
