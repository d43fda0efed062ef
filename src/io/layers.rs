//! The stack of layers: which ones conduct, which carry signals, and what their cuts join.

use ripup_parsers::lef::{self, Library};
use ripup_parsers::{self as syntax, Decimal, ParseError, def, limits};
use rustc_hash::FxHashSet;

use super::catalog::Catalog;
use super::names::{check_room, definitions, is_one_of};
use super::source::is_unseen;
use super::{Result, Source, rules};
use crate::design::{Layer, LayerId, LayerKind, Tech};
use crate::geom::Axis;

/// The values of `LEF58_TYPE` for routing layers that are no part of the signal stack.
const PLATE_TYPES: &[&str] = &["MIMCAP", "STACKEDMIMCAP", "HIGHR", "TSVMETAL"];

/// The tokens after `keyword` in a layer's own statement; none if it has no such statement.
pub fn values<'a>(layer: &'a lef::Layer, keyword: &str) -> &'a [&'a str] {
    let mut own = layer.statements.iter().filter(|statement| statement.lef58.is_none());
    own.find(|statement| statement.is(keyword)).map_or(&[], |statement| &statement.tokens[1..])
}

pub fn says(layer: &lef::Layer, keyword: &str, value: &str) -> bool {
    is_one_of(values(layer, keyword).first().copied(), &[value])
}

/// The value of the layer's `LEF58_TYPE`.
fn subtype<'a>(layer: &lef::Layer<'a>) -> Option<&'a str> {
    let mut properties = layer.statements.iter().filter(|statement| statement.lef58.is_some());
    properties.find(|statement| statement.is("TYPE"))?.tokens.get(1).copied()
}

/// The `REGION` statement of a layer that only holds the rules of another within some areas.
pub fn region<'a>(layer: &'a lef::Layer) -> Option<&'a lef::Statement<'a>> {
    layer.statements.iter().find(|statement| statement.is("REGION"))
}

/// None for a layer that no wire or contact meets.
fn kind(layer: &lef::Layer, is_contacted: bool) -> Option<LayerKind> {
    if region(layer).is_some() || is_one_of(subtype(layer), &["REGION"]) {
        None
    } else if says(layer, "TYPE", "CUT") {
        Some(LayerKind::Cut)
    } else if says(layer, "TYPE", "ROUTING") {
        let is_plate = is_one_of(subtype(layer), PLATE_TYPES)
            || layer.statements.iter().any(|it| it.is("BACKSIDE"));
        Some(if is_plate { LayerKind::Plate } else { LayerKind::Metal })
    } else {
        (is_contacted && says(layer, "TYPE", "MASTERSLICE") && subtype(layer).is_none())
            .then_some(LayerKind::Plate)
    }
}

impl<'a> Catalog<'a> {
    /// Adds the layers, and then their rules, which may name later layers.
    pub fn add_layers(
        &mut self,
        sources: &[&Source],
        libraries: &[Library<'a>],
        design: &def::Design<'a>,
    ) -> Result<()> {
        let layers = definitions(libraries, "layer", |lef| &lef.layers, |layer| layer.name)?;
        self.overlap_layer =
            layers.iter().find(|it| says(it.1, "TYPE", "OVERLAP")).map(|it| it.1.name);
        let vias = libraries.iter().flat_map(|lef| &lef.vias).chain(&design.vias);
        let in_vias: FxHashSet<_> = vias.flat_map(layers_of_via).collect();
        let has_pin = |name: &str| {
            let pins = libraries.iter().flat_map(|lef| &lef.macros).flat_map(|cell| &cell.pins);
            pins.flat_map(|pin| pin.ports.iter().flatten()).any(|shape| shape.name == name)
        };
        for (at, (_, layer)) in layers.iter().enumerate() {
            let is_under_cut = says(layer, "TYPE", "MASTERSLICE")
                && layers.get(at + 1).is_some_and(|(_, next)| says(next, "TYPE", "CUT"));
            match kind(layer, in_vias.contains(layer.name) || is_under_cut && has_pin(layer.name)) {
                Some(kind) => self.add_layer(layer, kind)?,
                None => _ = self.other_layers.insert(layer.name),
            }
        }
        layers.into_iter().try_for_each(|(file, layer)| self.add_rules(layer, sources[file]))
    }

    fn add_layer(&mut self, layer: &lef::Layer<'a>, kind: LayerKind) -> Result<()> {
        check_room(self.tech.layers.len(), limits::LAYERS, "layer", layer.name)?;
        let size =
            |token: Option<&&str>| token.map_or(Ok(0), |t| self.lef.size(Decimal::parse(t)?));
        let (direction, width) = (self.direction(layer), size(values(layer, "WIDTH").first())?);
        let pitches = values(layer, "PITCH");
        let pitch = size(if direction == Axis::X { pitches.last() } else { pitches.first() })?;
        let (tracks, rules, joins) = Default::default();
        let own = Layer { kind, direction, width, pitch, tracks, rules, joins };
        self.tech.layers.insert(layer.name, own);
        Ok(())
    }

    fn add_rules(&mut self, layer: &lef::Layer<'a>, source: &Source) -> Result<()> {
        // A rule that is glued together would pass for an unknown one, and not be enforced.
        let mut tokens = layer.statements.iter().flat_map(|statement| &statement.tokens);
        if let Some(token) = tokens.find(|token| token.contains(is_unseen)) {
            return Err(ParseError::at(token, format!("cannot read `{token}`"), "type it anew"));
        }
        let Some(id) = self.tech.layers.find(layer.name) else { return Ok(()) };
        let Layer { kind, width, pitch, .. } = self.tech.layers[id];
        if kind == LayerKind::Metal && width == 0 {
            let cause = format!("routing layer `{}` has no width", layer.name);
            return Err(ParseError::at(layer.name, cause, "give it a WIDTH statement"));
        }
        let reader = rules::Reader { layers: &self.tech.layers, scale: self.lef, source };
        let rules = reader.layer(layer.name, kind, &layer.statements, &mut self.tech.unenforced)?;
        let own = &mut self.tech.layers[id];
        own.pitch = if pitch > 0 { pitch } else { width + rules.spacing_between([width; 2], 0) };
        own.rules = rules;
        Ok(())
    }

    /// A layer that prefers neither axis crosses the one below it.
    fn direction(&self, layer: &lef::Layer) -> Axis {
        if says(layer, "DIRECTION", "HORIZONTAL") {
            Axis::X
        } else if says(layer, "DIRECTION", "VERTICAL") {
            Axis::Y
        } else {
            let below = self.tech.metals().next_back();
            below.map_or(Axis::X, |below| self.tech.layers[below].direction.other())
        }
    }
}

fn layers_of_via<'a>(via: &syntax::Via<'a>) -> impl Iterator<Item = &'a str> {
    let named = via.parameters.iter().filter_map(|parameters| parameters.layers).flatten();
    via.shapes.iter().map(|shape| shape.name).chain(named)
}

/// Tells each cut layer what it joins: the ends of its first via, or else its neighbours.
pub fn find_joins(tech: &mut Tech) {
    let is_cut = |&id: &LayerId| tech.layers[id].kind == LayerKind::Cut;
    let cuts: Vec<_> = tech.layers.ids().filter(is_cut).collect();
    for cut in cuts {
        let mut vias = tech.vias.iter().map(|(_, via)| via);
        let via = vias.find(|via| via.rects_on(cut).next().is_some());
        let is_end = |&layer: &LayerId| {
            tech.layers[layer].kind != LayerKind::Cut
                && via.is_none_or(|via| via.rects_on(layer).next().is_some())
        };
        let ends = || tech.layers.ids().filter(is_end);
        let ends = ends().rfind(|&layer| layer < cut).zip(ends().find(|&layer| layer > cut));
        tech.layers[cut].joins = ends.map(Into::into);
    }
}
