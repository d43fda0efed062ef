//! From a chip with copies of a soft block to the block's ports.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::block::{Block, Inside};
use super::chooser::Chooser;
use super::lef_edit::edited;
use super::slots::{Slot, Surveyor};
use super::template::template;
use crate::base::{Error, Halt};
use crate::blocks::plan::{layers, with_plan};
use crate::design::{Design, LayerId, Source};
use crate::geom::Axis;
use crate::global::Plan;
use crate::io::write_source;
use crate::space::{complete_tracks, no_tracks_warning, routing_layers};

/// How to assign ports.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PortOptions {
    /// The names of the lowest and the highest layer for wires. By default all may carry them.
    pub layers: Option<(String, String)>,
    /// The same for the ports. By default they may be on any layer for wires.
    pub port_layers: Option<(String, String)>,
    /// The placed DEF of the block itself. With it, the wiring within the block counts too.
    pub inside: Option<PathBuf>,
}

/// The ports that all copies of a block share.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BlockPorts {
    /// One for each signal pin, in the order of the LEF.
    pub ports: Vec<BlockPort>,
    /// How many copies the chip has.
    pub copies: usize,
    /// What was wrong with the input but did not stop the work.
    pub warnings: Vec<String>,
    lef: Source,
    template: Source,
}

/// Where a pin of a block lies.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BlockPort {
    /// The pin's name.
    pub pin: String,
    /// The layer's name.
    pub layer: String,
    /// The left, bottom, right and top, in microns from the block's lower left corner.
    pub rect: [f64; 4],
}

impl BlockPorts {
    /// Writes the LEF file that defines the block, with the new ports, and with notches for them in
    /// its obstructions. All else stays as it was.
    pub fn write_lef(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write_source(path.as_ref(), &self.lef)
    }

    /// Writes a DEF of the block's die, tracks and signal pins. With [`PortOptions::inside`], it is
    /// that DEF with its pins placed.
    pub fn write_template(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write_source(path.as_ref(), &self.template)
    }
}

/// Chooses a place and a layer for each signal pin of the LEF macro `block`, for the least wire in all
/// its copies together. What shapes the pins have so far does not matter.
///
/// The result is the same for any number of threads. The design gains only the tracks that it lacks.
pub fn assign_ports(
    design: &mut Design,
    block: &str,
    options: &PortOptions,
) -> Result<BlockPorts, Error> {
    let (layers, block) = (layers(design, options.layers.as_ref())?, Block::find(design, block)?);
    let port_layers = routing_layers(design, options.port_layers.as_ref())?;
    let warning = no_tracks_warning(&complete_tracks(design, &layers), design);
    let inside =
        options.inside.as_ref().map(|it| Inside::load(it, design, &block, &layers)).transpose()?;
    let terms = (&layers[..], &Halt::NEVER);
    let mut ports = block.without_ports(design, |design| {
        with_plan(
            design,
            terms,
            |net| !block.is_on(design, net),
            |chip| match &inside {
                None => assign(&block, &port_layers, chip, None),
                Some(inside) => {
                    let is_within =
                        |net| (0..block.pins.len()).all(|pin| inside.net(pin) != Some(net));
                    with_plan(&inside.design, terms, is_within, |it| {
                        assign(&block, &port_layers, chip, Some((inside, it)))
                    })
                }
            },
        )
    })?;
    ports.warnings.extend(warning);
    Ok(ports)
}

fn assign<'a>(
    block: &'a Block,
    layers: &[LayerId],
    chip: &'a Plan<'a>,
    inside: Option<(&'a Inside, &'a Plan<'a>)>,
) -> Result<BlockPorts, Error> {
    let design = chip.space.design;
    let surveyor =
        Surveyor { block, chip: chip.space, inside: inside.map(|(it, plan)| (it, plan.space)) };
    let (sites, warning) =
        surveyor.sites(layers[0]..=layers[layers.len() - 1], chip.tiling.size(Axis::X))?;
    let slots = Chooser::new(block, &sites, chip, inside).choose();
    let port = |(pin, slot): (usize, &Slot)| BlockPort {
        pin: block.pin_name(design, pin).into(),
        layer: design.tech.layers.name(slot.metal.layer).into(),
        rect: design.tech.box_in_microns(slot.metal.rect),
    };
    Ok(BlockPorts {
        ports: slots.iter().enumerate().map(port).collect(),
        copies: block.copies.len(),
        warnings: warning.into_iter().collect(),
        lef: edited(design, block, &slots)?,
        template: template(&surveyor, &slots),
    })
}
