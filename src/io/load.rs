//! From LEF and DEF files to a design.

use std::path::Path;

use ripup_parsers::{ParseError, def, lef};

use super::catalog::Catalog;
use super::drawing::Drawing;
use super::scale::in_range;
use super::{
    Result, Source, antenna, cells, joins, lacking, locate, nets, notes, overlaps, ports, size,
    tech,
};
use crate::base::{Error, par_map};
use crate::design::{Design, LayerRect, Margin, Original, Owner, Shape};
use crate::geom::{Point, Rect, Span, polygon};

type Def<'a> = def::Design<'a>;

impl Design {
    /// Reads a design from its LEF files and its DEF, any of which may be gzipped.
    ///
    /// The LEF files may come in any order. If several define the same layer, via or cell, the
    /// technology LEF holds, and then the first.
    pub fn load(lefs: &[impl AsRef<Path>], def: impl AsRef<Path>) -> Result<Design, Error> {
        let paths: Vec<&Path> = lefs.iter().map(AsRef::as_ref).collect();
        let def = def.as_ref();
        let (lefs, def): (Vec<_>, _) =
            rayon::join(|| par_map(&paths, |path| Source::read(path)), || Source::read(def));
        from_sources(lefs.into_iter().collect::<Result<_, _>>()?, def?)
    }

    /// Reads another DEF with the LEF files of this design.
    pub(crate) fn load_another(&self, def: &Path) -> Result<Design, Error> {
        from_sources(self.original.libraries.clone(), Source::read(def)?)
    }

    /// What was wrong with the files but did not keep them from loading.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    #[cfg(test)]
    pub(crate) fn parse(lef: &str, def: &str) -> Result<Design, Error> {
        from_sources(vec![Source::new("test.lef", lef)], Source::new("test.def", def))
    }
}

fn from_sources(lefs: Vec<Source>, def: Source) -> Result<Design, Error> {
    let mut design =
        build(&lefs, &def).map_err(|error| locate(&error, lefs.iter().chain([&def])))?;
    size::check(&design)?;
    let Source { name: file, text, latin1 } = def;
    design.original = Original { file, text, latin1, libraries: lefs, ..design.original };
    Ok(design)
}

fn build(lefs: &[Source], source: &Source) -> Result<Design> {
    let (libraries, def): (Vec<_>, _) = rayon::join(
        || par_map(lefs, |lef| lef::parse_joined(&lef.text)),
        || def::parse(&source.text),
    );
    let (libraries, def) = (libraries.into_iter().collect::<Result<Vec<_>>>()?, def?);
    let (lefs, libraries) = tech::in_order(lefs, libraries);
    let mut catalog = tech::read(&lefs, &libraries, &def)?;
    let lacking = lacking::skip_layers(&mut catalog, &libraries, &def);

    let mut design = Design { name: def.name.to_owned(), ..Design::default() };
    design.takes_guides_as_advice = def.properties.contains(&["ripupGuides", "\"advice\""]);
    floorplan(&mut design, &catalog, &def, source)?;
    let (masters, mut in_def) =
        (cells::masters(&catalog, &libraries)?, def.other_constraints.clone());
    design.instances =
        cells::instances(&catalog, &masters, &def.statements("COMPONENTS"), &mut in_def)?;
    let ports = ports::read(&catalog, &def.pins)?;
    (design.masters, design.ports) = (masters.sound, ports.all);
    let nets = nets::read(&mut design, &catalog, &def, &mut in_def)?;
    cells::place_extras(&mut design, &masters.annexes);
    ports::place_extras(&mut design, ports.extras);
    design.slants.sort_by_key(|slant| slant.owner);
    design.sites = cells::sites(&catalog, &libraries);
    design.tech = catalog.tech;
    joins::settle(&mut design);

    let sources: Vec<_> = lefs.into_iter().chain([source]).collect();
    let mut constraints = notes::in_libraries(&design, &libraries, &masters.annexes, &def);
    constraints.extend(joins::left_apart(&design, &libraries).into_iter().chain(in_def));
    design.tech.unenforced.extend(notes::unenforced(&constraints, &sources));
    design.warnings = notes::versions(&libraries, &def, &sources);
    design.warnings.extend(lacking::warning(&lacking, &design, &sources));
    design.warnings.extend(overlaps::warning(&design));
    design.antennas = antenna::read(&design, &libraries, &def, &sources)?;
    design.original = Original::of(&source.text, &def, &nets, &design.tech);
    Ok(design)
}

/// Reads the die, its tiles, blockages and fills.
fn floorplan(design: &mut Design, catalog: &Catalog, def: &Def, source: &Source) -> Result<()> {
    let corners = catalog.def.points(&def.die)?;
    let die = Rect::around(corners.iter().copied().map(Rect::at)).filter(|die| die.area() > 0);
    design.die = die.ok_or_else(|| {
        let token = def.die.first().map_or(&source.text[..0], |corner| corner.x.text());
        ParseError::at(token, "the design has no die area", "give DIEAREA two opposite corners")
    })?;
    for lines in &def.gcells {
        let (first, step) = (catalog.def.length(lines.start)?, catalog.def.size(lines.step)?);
        let last = i64::from(first) + i64::from(step) * (i64::from(lines.count) - 1);
        let span = Span::new(first, in_range(last, lines.step.text())?);
        design.gcells[usize::from(!lines.vertical)].push((span, step));
    }
    obstacles(design, catalog, def, &corners)
}

fn obstacles(design: &mut Design, catalog: &Catalog, def: &Def, die: &[Point]) -> Result<()> {
    let (pencil, mut outside) = (catalog.pencil(catalog.def), Drawing::default());
    let ((mut shapes, extras), fills) =
        (pencil.obstacles(&def.blockages)?, pencil.metal(&def.fills)?);
    design.fills = shapes.len()..shapes.len() + fills.rects.len();
    shapes.extend(fills.rects.into_iter().map(|fill| (fill, Margin::Drawn)));
    for layer in catalog.tech.metals().filter(|_| die.len() > 2) {
        outside.add(layer, polygon::outside(die, design.die), Margin::Exactly(0));
    }
    shapes.extend(outside.rects.into_iter().map(|rect| (rect, Margin::Exactly(0))));
    let owner = Owner::Obstacle;
    let obstacle =
        |(LayerRect { layer, rect }, margin)| Shape { layer, rect, owner, margin, fixed: true };
    design.obstacles = shapes.into_iter().map(obstacle).collect();
    let extras = [extras, fills.extras, outside.extras].into_iter().flatten();
    extras.for_each(|extra| extra.place(design, owner, None));
    Ok(())
}
