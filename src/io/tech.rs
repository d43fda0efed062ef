//! Units, tracks and non-default rules.

use ripup_parsers::lef::{self, Library};
use ripup_parsers::{Decimal, NonDefaultRule, ParseError, def, limits};
use rustc_hash::FxHashSet;

use super::catalog::Catalog;
use super::layers::says;
use super::names::{check_room, definitions, is_default};
use super::rules::{Section, read_section};
use super::scale::{Scale, in_range};
use super::{Result, Source, electrical, layers};
use crate::design::{LayerId, LayerKind, Tech, ViaId, WireRule};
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
    catalog.add_layers(sources, libraries, design)?;
    if catalog.tech.metals().next().is_none() {
        let remedy = "give the technology LEF as well as the cells' LEF";
        return Err(ParseError::at("", "the LEF files define no routing layer", remedy));
    }
    for (library, source) in libraries.iter().zip(sources) {
        read_section(&mut catalog.tech, Section::SameNet, &library.same_net, catalog.lef, source)?;
    }
    let in_lef = definitions(libraries, "rule", |lef| &lef.rules, |rule| rule.name)?;
    let in_def = definitions([design], "rule", |def| &def.rules, |rule| rule.name)?;
    let in_lef = in_lef.into_iter().map(|(_, rule)| (rule, catalog.lef));
    let rules = in_lef.chain(in_def.into_iter().map(|(_, rule)| (rule, catalog.def)));
    let (defaults, rules): (Vec<_>, Vec<_>) = rules.partition(|(rule, _)| is_default(rule.name));
    // The vias that are generated must suit the default wires.
    defaults.iter().try_for_each(|&(rule, scale)| catalog.set_default(rule, scale))?;
    catalog.add_vias(libraries, design)?;
    layers::find_joins(&mut catalog.tech);
    for (library, source) in libraries.iter().zip(sources) {
        let (tech, properties) = (&mut catalog.tech, &library.properties);
        read_section(tech, Section::Properties, properties, catalog.lef, source)?;
    }
    for (rule, _) in defaults {
        catalog.tech.default_vias = catalog.vias_of(rule)?;
    }
    for (rule, scale) in rules {
        check_room(catalog.tech.wire_rules.len(), limits::RULES, "rule", rule.name)?;
        let own = WireRule { vias: catalog.vias_of(rule)?, ..catalog.wire_rule(rule, scale)? };
        catalog.tech.wire_rules.insert(rule.name, own);
    }
    catalog.add_tracks(&design.tracks)?;
    catalog.tech.electrical = electrical::read(libraries, &catalog.tech);
    Ok(catalog)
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
        lef_unit: lef_units().next().map_or(def.0, |own| units / own as Dbu),
        grid: grid.map_or(Ok(1), |grid| lef.size(grid))?.max(1),
        max_xy: libraries.iter().find_map(|lef| lef.max_xy).unwrap_or(false),
        ..Tech::default()
    };
    let use_min_spacing = libraries.iter().find_map(|lef| lef.use_min_spacing).unwrap_or(true);
    Ok(Catalog { tech, lef, def, use_min_spacing, ..Catalog::default() })
}

impl<'a> Catalog<'a> {
    /// The rule without its vias.
    fn wire_rule(&self, rule: &NonDefaultRule, scale: Scale) -> Result<WireRule> {
        let widths: Vec<Dbu> = self.tech.layers.iter().map(|(_, layer)| layer.width).collect();
        let (spacings, is_hard) = (vec![0; widths.len()], rule.is_hard);
        let mut own = WireRule { spacings, widths, vias: Vec::new(), is_hard };
        for layer in &rule.layers {
            let id =
                self.layer(layer.name)?.filter(|&id| self.tech.layers[id].kind != LayerKind::Cut);
            let Some(index) = id.map(LayerId::index) else { continue };
            let size = |number: Option<Decimal>| number.map_or(Ok(0), |number| scale.size(number));
            own.spacings[index] = size(layer.spacing)?;
            if let width @ 1.. = size(layer.width)? {
                own.widths[index] = width;
            }
        }
        Ok(own)
    }

    fn vias_of(&self, rule: &NonDefaultRule) -> Result<Vec<ViaId>> {
        rule.vias.iter().filter_map(|name| self.via(name).map(|via| via.0).transpose()).collect()
    }

    /// Gives the layers the widths and spacings of the rule named `DEFAULT`.
    fn set_default(&mut self, rule: &NonDefaultRule, scale: Scale) -> Result<()> {
        let WireRule { widths, spacings, .. } = self.wire_rule(rule, scale)?;
        for id in self.tech.layers.ids() {
            let layer = &mut self.tech.layers[id];
            layer.width = widths[id.index()];
            layer.rules.spacing.raise(0, spacings[id.index()]);
        }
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
