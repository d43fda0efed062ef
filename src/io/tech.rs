//! Units, layers, tracks and non-default rules.

use ripup_parsers::lef::{self, Library};
use ripup_parsers::{Decimal, NonDefaultRule, ParseError, def, limits};
use rustc_hash::{FxHashMap, FxHashSet};

use super::catalog::Catalog;
use super::names::duplicate;
use super::scale::{Scale, in_range};
use super::source::{Source, is_unseen};
use super::{Result, electrical, rules};
use crate::design::{Layer, LayerId, LayerKind, Tech, WireRule};
use crate::geom::{Axis, Dbu};

/// What LEF and DEF assume when no file states its units.
const DEFAULT_UNITS: u32 = 100;

/// Drops the files that are given twice, and puts the technology first: the file that says most
/// about layers. It stays behind a file that has other layers, as their order is that of the stack.
/// Each source comes with the files that are joined in it.
pub fn in_order<'s, 'a>(
    sources: &'s [Source],
    libraries: Vec<Vec<Library<'a>>>,
) -> (Vec<&'s Source>, Vec<Library<'a>>) {
    let mut files: Vec<(&Source, Library)> = Vec::new();
    for (source, joined) in sources.iter().zip(libraries) {
        if files.iter().all(|(earlier, _)| earlier.text != source.text) {
            files.extend(joined.into_iter().map(|library| (source, library)));
        }
    }
    let said = |lef: &Library| lef.layers.iter().map(|layer| layer.statements.len()).sum::<usize>();
    if let Some(main) = (0..files.len()).rev().max_by_key(|&file| said(&files[file].1)) {
        let own: FxHashSet<_> = files[main].1.layers.iter().map(|layer| layer.name).collect();
        let is_stacked =
            |layer: &lef::Layer| says(layer, "TYPE", "ROUTING") || says(layer, "TYPE", "CUT");
        let mut earlier = files[..main].iter().flat_map(|(_, lef)| &lef.layers);
        if earlier.all(|layer| own.contains(layer.name) || !is_stacked(layer)) {
            files[..=main].rotate_right(1);
        }
    }
    files.into_iter().unzip()
}

/// Reads all that the LEF files and the DEF say about the technology.
pub fn read<'a>(
    sources: &[&Source],
    libraries: &[Library<'a>],
    design: &def::Design<'a>,
) -> Result<Catalog<'a>> {
    let mut catalog = settings(libraries, design)?;
    for (file, layer) in definitions(libraries, "layer", |lef| &lef.layers, |layer| layer.name)? {
        catalog.add_layer(layer, sources[file])?;
    }
    if catalog.tech.metals().next().is_none() {
        let remedy = "give the technology LEF as well as the cells' LEF";
        return Err(ParseError::at("", "the LEF files define no routing layer", remedy));
    }
    for (library, source) in libraries.iter().zip(sources) {
        rules::read_same_net(&mut catalog.tech, &library.same_net, catalog.lef, source)?;
    }
    catalog.add_vias(libraries, design)?;
    for (_, rule) in definitions(libraries, "rule", |lef| &lef.rules, |rule| rule.name)? {
        catalog.add_rule(rule, catalog.lef)?;
    }
    for (_, rule) in definitions([design], "rule", |def| &def.rules, |rule| rule.name)? {
        catalog.add_rule(rule, catalog.def)?;
    }
    catalog.add_tracks(&design.tracks)?;
    catalog.tech.electrical = electrical::read(libraries, &catalog.tech);
    Ok(catalog)
}

/// The items of several files, each with the index of its file. A file may repeat a definition
/// of an earlier one, as cell libraries do with layers; then the first holds.
pub fn definitions<'a, F: 'a, T>(
    files: impl IntoIterator<Item = &'a F>,
    kind: &str,
    items: impl Fn(&'a F) -> &'a Vec<T>,
    name: impl Fn(&'a T) -> &'a str,
) -> Result<Vec<(usize, &'a T)>> {
    let (mut homes, mut first) = (FxHashMap::default(), Vec::new());
    for (index, file) in files.into_iter().enumerate() {
        for item in items(file) {
            match homes.insert(name(item), index) {
                None => first.push((index, item)),
                Some(home) if home == index => return Err(duplicate(kind, name(item))),
                Some(_) => {}
            }
        }
    }
    Ok(first)
}

fn settings<'a>(libraries: &[Library], design: &def::Design) -> Result<Catalog<'a>> {
    let lef_units = || libraries.iter().filter_map(|lef| lef.units);
    let def_units = design.units.or_else(|| lef_units().next()).unwrap_or(DEFAULT_UNITS);
    let units = lef_units().chain([def_units]).try_fold(1, |all, units| {
        let multiples = (1..=u64::from(units)).map(|times| times * all);
        multiples.take_while(|&all| all <= limits::UNITS).find(|all| all % u64::from(units) == 0)
    });
    let units = units.ok_or_else(|| {
        let cause = "the units of the LEF files and the DEF are zero or do not fit together";
        ParseError::at("", cause, "use values such as 1000 or 2000 in their UNITS statements")
    })? as Dbu;
    let (lef, def) = (Scale(units), Scale(units / def_units as Dbu));
    let grid = libraries.iter().find_map(|lef| lef.manufacturing_grid);
    let tech = Tech {
        units,
        def_unit: def.0,
        grid: grid.map_or(Ok(1), |grid| lef.size(grid))?.max(1),
        max_xy: libraries.iter().find_map(|lef| lef.max_xy).unwrap_or(false),
        ..Tech::default()
    };
    let use_min_spacing = libraries.iter().find_map(|lef| lef.use_min_spacing).unwrap_or(true);
    let (other_layers, pads, array_rects) = Default::default();
    Ok(Catalog { tech, lef, def, other_layers, pads, use_min_spacing, array_rects })
}

/// The tokens after `keyword` in a layer's own statement; none if it has no such statement.
pub fn values<'a>(layer: &'a lef::Layer, keyword: &str) -> &'a [&'a str] {
    let mut own = layer.statements.iter().filter(|statement| statement.lef58.is_none());
    own.find(|statement| statement.is(keyword)).map_or(&[], |statement| &statement.tokens[1..])
}

fn says(layer: &lef::Layer, keyword: &str, value: &str) -> bool {
    values(layer, keyword).first().is_some_and(|first| first.eq_ignore_ascii_case(value))
}

/// Ids are small integers; `limit` is how many of one kind there can be.
pub fn check_room(count: usize, limit: impl Into<usize>, kind: &str, name: &str) -> Result<()> {
    let limit = limit.into();
    if count < limit {
        return Ok(());
    }
    let cause = format!("{kind} `{name}` is one more than the {limit} that are supported");
    Err(ParseError::at(name, cause, "remove those that the design does not use"))
}

impl<'a> Catalog<'a> {
    fn add_layer(&mut self, layer: &lef::Layer<'a>, source: &Source) -> Result<()> {
        // A rule that is glued together would pass for an unknown one, and not be enforced.
        let mut tokens = layer.statements.iter().flat_map(|statement| &statement.tokens);
        if let Some(token) = tokens.find(|token| token.contains(is_unseen)) {
            return Err(ParseError::at(token, format!("cannot read `{token}`"), "type it anew"));
        }
        let kind = if says(layer, "TYPE", "ROUTING") {
            LayerKind::Metal
        } else if says(layer, "TYPE", "CUT") {
            LayerKind::Cut
        } else {
            self.other_layers.insert(layer.name);
            return Ok(());
        };
        check_room(self.tech.layers.len(), limits::LAYERS, "layer", layer.name)?;
        let size =
            |token: Option<&&str>| token.map_or(Ok(0), |t| self.lef.size(Decimal::parse(t)?));
        let (direction, width) = (self.direction(layer), size(values(layer, "WIDTH").first())?);
        let pitches = values(layer, "PITCH");
        let pitch = size(if direction == Axis::X { pitches.last() } else { pitches.first() })?;
        if kind == LayerKind::Metal && width == 0 {
            let cause = format!("routing layer `{}` has no width", layer.name);
            return Err(ParseError::at(layer.name, cause, "give it a WIDTH statement"));
        }
        let rules = rules::read(
            layer.name,
            kind,
            &layer.statements,
            self.lef,
            source,
            &mut self.tech.unenforced,
        )?;
        let pitch = match pitch {
            0 => width + rules.spacing_between([width; 2], 0),
            pitch => pitch,
        };
        let tracks = Default::default();
        self.tech.layers.insert(layer.name, Layer { kind, direction, width, pitch, tracks, rules });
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

    fn add_rule(&mut self, rule: &NonDefaultRule, scale: Scale) -> Result<()> {
        check_room(self.tech.wire_rules.len(), limits::RULES, "rule", rule.name)?;
        let widths: Vec<Dbu> = self.tech.layers.iter().map(|(_, layer)| layer.width).collect();
        let mut own = WireRule { spacings: vec![0; widths.len()], widths, vias: Vec::new() };
        for layer in &rule.layers {
            let Some(index) = self.layer(layer.name)?.map(LayerId::index) else { continue };
            let size = |number: Option<Decimal>| number.map_or(Ok(0), |number| scale.size(number));
            own.spacings[index] = size(layer.spacing)?;
            if let width @ 1.. = size(layer.width)? {
                own.widths[index] = width;
            }
        }
        for name in &rule.vias {
            own.vias.extend(self.via(name)?.0);
        }
        self.tech.wire_rules.insert(rule.name, own);
        Ok(())
    }

    fn add_tracks(&mut self, patterns: &[def::Tracks]) -> Result<()> {
        for pattern in patterns {
            let (start, step) = (self.def.length(pattern.start)?, self.def.length(pattern.step)?);
            let count = pattern.count as Dbu;
            let last = i64::from(start) + i64::from(step) * i64::from(count - 1);
            in_range(last, pattern.step.text())?;
            let layers = match pattern.layers.as_slice() {
                [] => self.tech.metals().collect(),
                names => {
                    let known = names.iter().filter_map(|name| self.layer(name).transpose());
                    known.collect::<Result<Vec<_>>>()?
                }
            };
            for layer in layers {
                let axis = if pattern.vertical { Axis::X } else { Axis::Y };
                let tracks = &mut self.tech.layers[layer].tracks[axis as usize];
                if tracks.len() + count as usize > limits::TRACKS {
                    let (name, most) = (self.tech.layers.name(layer), limits::TRACKS);
                    let cause =
                        format!("layer `{name}` has more than {most} tracks in one direction");
                    return Err(ParseError::at(
                        pattern.step.text(),
                        cause,
                        "lower the count after DO",
                    ));
                }
                tracks.extend((0..count).map(|index| start + index * step));
            }
        }
        for layer in self.tech.layers.ids() {
            for tracks in &mut self.tech.layers[layer].tracks {
                tracks.sort();
                tracks.dedup();
            }
        }
        Ok(())
    }
}
