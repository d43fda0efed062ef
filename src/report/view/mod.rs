//! Pictures of a design: a page to explore it, and a still.

mod html;
mod scene;
mod svg;

use super::CheckReport;
use crate::base::{Error, Round};
use crate::bus::BusReport;
use crate::design::{Design, Guides, LayerId, LayerKind, LayerRect, NetId, Tech};
use crate::geom::{Dbu, Rect};

/// For the routing layers from the lowest up; higher ones start over.
const METAL_COLOURS: [&str; 10] = [
    "#4f8dff", "#ff6b6b", "#3ddc97", "#ffc247", "#c58bff", "#35d0e8", "#ff8fd0", "#b5e04a",
    "#ff9550", "#9fb0ff",
];
const CUT_COLOUR: &str = "#dfe6f2";
/// No window reaches further from the origin, so that its size fits a coordinate.
const FARTHEST: f64 = (Dbu::MAX / 2) as f64;

/// What to show besides the design and its violations.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ViewOptions<'a> {
    /// Guides of the same design, shown for the nets that are lit.
    pub guides: Option<&'a Guides>,
    /// The rounds of the run that routed the design, for a chart.
    pub rounds: &'a [Round],
    /// The figures of its buses, for a table.
    pub buses: &'a [BusReport],
    /// Nets to light: names, in which `*` and `?` are wild.
    pub nets: &'a [String],
    /// Left, bottom, right and top in microns. By default the lit nets, or else the whole die.
    pub window: Option<[f64; 4]>,
}

/// A design, ready to be drawn. The order of the DEF's nets and cells does not show in the result.
#[derive(Debug)]
pub struct View<'a> {
    design: &'a Design,
    check: &'a CheckReport,
    guides: Option<&'a Guides>,
    rounds: &'a [Round],
    buses: &'a [BusReport],
    /// Sorted by name.
    lit: Vec<NetId>,
    window: Rect,
}

impl<'a> View<'a> {
    /// Fails if a name matches no net, or if the window misses the die.
    pub fn new(
        design: &'a Design,
        check: &'a CheckReport,
        options: &ViewOptions<'a>,
    ) -> Result<View<'a>, Error> {
        let mut lit = Vec::new();
        for pattern in options.nets {
            lit.extend(design.nets_named(pattern)?);
        }
        lit.sort_unstable_by_key(|&net| design.nets.name(net));
        lit.dedup();
        let ViewOptions { guides, rounds, buses, .. } = *options;
        let mut view = View { design, check, guides, rounds, buses, lit, window: design.die };
        view.window = match options.window {
            Some(microns) => window(design, microns)?,
            None => view.around_lit_nets(),
        };
        Ok(view)
    }

    fn guides_of(&self, net: NetId) -> &[LayerRect] {
        self.guides.map_or(&[], |guides| guides.of(net))
    }

    fn wiring_of(&self, net: NetId) -> impl Iterator<Item = LayerRect> {
        let net = &self.design.nets[net];
        let wirings = net.wirings().into_iter();
        wirings.flat_map(|wiring| wiring.rects(&self.design.tech)).map(|(shape, _)| shape)
    }

    fn around_lit_nets(&self) -> Rect {
        let mut rects = Vec::new();
        for &net in &self.lit {
            let shapes = self.wiring_of(net).chain(self.guides_of(net).iter().copied());
            rects.extend(shapes.map(|shape| shape.rect));
            let terminals = self.design.nets[net].terminals.iter();
            rects.extend(terminals.filter_map(|&terminal| self.design.terminal_bounds(terminal)));
        }
        Rect::around(rects).map_or(self.design.die, |rect| rect.grown(rect.length() / 10))
    }
}

fn window(design: &Design, microns: [f64; 4]) -> Result<Rect, Error> {
    let units = f64::from(design.tech.units);
    let [left, bottom, right, top] =
        microns.map(|value| (value * units).round().clamp(-FARTHEST, FARTHEST) as Dbu);
    let rect = Rect::new(left, bottom, right, top);
    if left < right && bottom < top && rect.overlaps(design.die) {
        return Ok(rect);
    }
    let [left, bottom, right, top] = design.tech.box_in_microns(design.die);
    Err(Error::new(
        "the window shows no part of the die",
        format!(
            "give left, bottom, right and top in microns; the die is {left},{bottom},{right},{top}"
        ),
    ))
}

fn colour(tech: &Tech, layer: LayerId) -> &'static str {
    let level = tech.metals().filter(|&metal| metal < layer).count();
    match tech.layers[layer].kind {
        LayerKind::Metal => METAL_COLOURS[level % METAL_COLOURS.len()],
        LayerKind::Cut | LayerKind::Plate => CUT_COLOUR,
    }
}
