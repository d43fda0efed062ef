//! Which library cell serves as the diode.

use crate::base::{Error, suggest};
use crate::design::antenna::{PinFigure, Quantity};
use crate::design::{Design, MasterId, Role};

/// The cell to place where a gate needs a diode.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiodeCell {
    /// The narrowest of `CLASS CORE ANTENNACELL`, on the site that most cells have.
    Auto,
    /// The cell of this name.
    Named(String),
}

/// The word `auto`, or a cell's name.
impl From<String> for DiodeCell {
    fn from(word: String) -> DiodeCell {
        if word == "auto" { DiodeCell::Auto } else { DiodeCell::Named(word) }
    }
}

/// A cell that can serve, and its one signal pin.
#[derive(Clone, Copy)]
pub struct Model {
    pub master: MasterId,
    pub pin: u16,
}

impl Model {
    /// None if the choice is automatic, and the technology has no antenna rule.
    pub fn choose(design: &Design, cell: &DiodeCell) -> Result<Option<Model>, Error> {
        match cell {
            DiodeCell::Auto if design.antennas.rules.is_empty() => Ok(None),
            DiodeCell::Auto => Model::of(design, antenna_cell(design)?).map(Some),
            DiodeCell::Named(name) => {
                let master = design.masters.find(name).ok_or_else(|| {
                    let remedy = "name a cell of the LEF files, or give `auto`";
                    let remedy = suggest(name, design.masters.names(), remedy);
                    Error::new(format!("no LEF file defines the diode `{name}`"), remedy)
                })?;
                Model::of(design, master).map(Some)
            }
        }
    }

    fn of(design: &Design, master: MasterId) -> Result<Model, Error> {
        let cell = &design.masters[master];
        let pins = Vec::from_iter(cell.signal_pins());
        let model = Model { master, pin: pins.first().map_or(0, |pin| pin.0) };
        let is_diffusion = |it: &PinFigure| it.quantity == Quantity::Diffusion && it.value > 0.0;
        let flaw = match pins[..] {
            _ if cell.is_macro || cell.outline.area() == 0 => "it is no cell of a row",
            [] | [_, _, ..] => "it must have one signal pin, and USE POWER or GROUND on the others",
            [(_, pin)] if pin.is_output => "its pin is an output",
            [(_, pin)] if pin.parts.is_empty() => "its pin has no shape",
            _ if !model.figures(design).iter().any(is_diffusion) => {
                "its pin has no ANTENNADIFFAREA"
            }
            _ if !cell.is_plain => "it has slanted edges, or rules of its own",
            _ => return Ok(model),
        };
        let cause =
            format!("cell `{}` cannot serve as a diode: {flaw}", design.masters.name(master));
        Err(Error::new(cause, "name the library's antenna cell, or correct its LEF"))
    }

    pub fn figures(self, design: &Design) -> &[PinFigure] {
        design.antennas.of_pin(self.master, self.pin)
    }
}

fn antenna_cell(design: &Design) -> Result<MasterId, Error> {
    let rank = |&id: &MasterId| {
        let cell = &design.masters[id];
        let alike =
            design.instances.iter().filter(|it| design.masters[it.1.master].site == cell.site);
        let is_unfit = Model::of(design, id).is_err();
        (is_unfit, std::cmp::Reverse(alike.count()), cell.outline.area(), design.masters.name(id))
    };
    let diodes = design.masters.ids().filter(|&id| design.masters[id].role == Role::Diode);
    diodes.min_by_key(rank).ok_or_else(|| {
        let remedy = "name the diode's cell, or add the LEF file that has it";
        Error::new("no LEF file has a cell of CLASS CORE ANTENNACELL", remedy)
    })
}
