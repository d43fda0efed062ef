//! Holding the pins of some layers, for one run, to vias that lie wholly within them.

use crate::base::Error;
use crate::design::{Design, Entry, LayerId, LayerKind, MasterId, MasterPin, Tech};
use crate::drc::polygon::maximal_within;
use crate::geom::{Axis, Rect};
use crate::space::{pad, ranked_vias, routing_layers};

/// The pins that a warning names.
const SHOWN: usize = 5;

pub struct ViaInPin {
    /// Each pin that is held, by cell and number, with what it allowed before.
    held: Vec<(MasterId, usize, Entry)>,
    /// The pins of placed cells that no via fits.
    too_small: Vec<String>,
}

impl ViaInPin {
    pub fn hold(design: &mut Design, range: Option<&(String, String)>) -> Result<ViaInPin, Error> {
        let (mut held, mut too_small) = (Vec::new(), Vec::new());
        if range.is_none() {
            return Ok(ViaInPin { held, too_small });
        }
        let (layers, is_placed) = (routing_layers(design, range)?, design.placed_masters());
        for (id, cell) in design.masters.iter().filter(|(_, cell)| !cell.is_macro) {
            for (number, (name, pin)) in cell.pins.iter().enumerate().filter(|it| !it.1.1.is_supply)
            {
                match top_metal(&design.tech, pin).filter(|layer| layers.contains(layer)) {
                    Some(layer) if takes_via(&design.tech, pin, layer) => {
                        held.push((id, number, pin.entry))
                    }
                    Some(_) if is_placed[id.index()] => {
                        too_small.push(format!("{}/{name}", design.masters.name(id)))
                    }
                    _ => {}
                }
            }
        }
        held.iter().for_each(|&(id, pin, _)| design.masters[id].pins[pin].entry = Entry::PadWithin);
        too_small.sort_unstable();
        Ok(ViaInPin { held, too_small })
    }

    pub fn warning(&self) -> Option<String> {
        let (count, names) = (self.too_small.len(), &self.too_small);
        let shown = names[..count.min(SHOWN)].join(", ");
        (count > 0).then(|| {
            format!("no via fits within {count} library pins, which are met as usual: {shown}")
        })
    }

    pub fn release(self, design: &mut Design) {
        self.held
            .into_iter()
            .for_each(|(id, pin, entry)| design.masters[id].pins[pin].entry = entry);
    }
}

fn top_metal(tech: &Tech, pin: &MasterPin) -> Option<LayerId> {
    let layers = pin.parts.iter().flatten().map(|shape| shape.layer);
    layers.filter(|&layer| tech.layers[layer].kind == LayerKind::Metal).max()
}

/// Whether the pad of some via to the next layer fits within the pin.
fn takes_via(tech: &Tech, pin: &MasterPin, layer: LayerId) -> bool {
    let rects = || pin.parts.iter().flatten().filter(|it| it.layer == layer).map(|it| it.rect);
    let rooms = maximal_within(rects(), Rect::around(rects()).unwrap_or_default());
    ranked_vias(tech, layer, None).into_iter().any(|via| {
        let pad = pad(&tech.vias[via], layer);
        rooms.iter().any(|room| Axis::BOTH.iter().all(|&it| pad.size(it) <= room.rect.size(it)))
    })
}
