//! From LEF and DEF files to a design.

use std::path::Path;

use rayon::prelude::*;
use ripup_parsers::{ParseError, def, lef, offset_in};
use rustc_hash::FxHashSet;

use super::catalog::Catalog;
use super::scale::in_range;
use super::source::{Source, locate};
use super::write::Original;
use super::{Result, antenna, cells, lacking, nets, size, tech};
use crate::Error;
use crate::design::rules::Unenforced;
use crate::design::{Design, LayerRect, Margin, Owner, Shape};
use crate::geom::{Rect, Span, polygon};

impl Design {
    /// Reads a design from its LEF files and its DEF, any of which may be gzipped.
    ///
    /// The LEF files may come in any order. If several define the same layer, via or cell, the
    /// technology LEF holds, and then the first.
    pub fn load(lefs: &[impl AsRef<Path>], def: impl AsRef<Path>) -> Result<Design, Error> {
        let paths: Vec<&Path> = lefs.iter().map(AsRef::as_ref).collect();
        let def = def.as_ref();
        let (lefs, def): (Vec<_>, _) = rayon::join(
            || paths.par_iter().map(|path| Source::read(path)).collect(),
            || Source::read(def),
        );
        from_sources(&lefs.into_iter().collect::<Result<Vec<_>, _>>()?, def?)
    }

    /// What was wrong with the files but did not keep them from loading.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    #[cfg(test)]
    pub(crate) fn parse(lef: &str, def: &str) -> Result<Design, Error> {
        from_sources(&[Source::new("test.lef", lef)], Source::new("test.def", def))
    }
}

fn from_sources(lefs: &[Source], def: Source) -> Result<Design, Error> {
    let mut design =
        build(lefs, &def).map_err(|error| locate(&error, lefs.iter().chain([&def])))?;
    size::check(&design)?;
    design.original.source = def;
    Ok(design)
}

fn build(lefs: &[Source], source: &Source) -> Result<Design> {
    let (libraries, def): (Vec<_>, _) = rayon::join(
        || lefs.par_iter().map(|lef| lef::parse_joined(&lef.text)).collect(),
        || def::parse(&source.text),
    );
    let (libraries, def) = (libraries.into_iter().collect::<Result<Vec<_>>>()?, def?);
    let (lefs, libraries) = tech::in_order(lefs, libraries);
    let mut catalog = tech::read(&lefs, &libraries, &def)?;
    let lacking = lacking::skip_layers(&mut catalog, &libraries, &def);
    let mut constraints: Vec<&str> =
        libraries.iter().flat_map(|lef| &lef.other_constraints).copied().collect();

    constraints.extend(&def.other_constraints);

    let mut design = Design { name: def.name.to_owned(), ..Design::default() };
    floorplan(&mut design, &catalog, &def, source)?;
    let masters = cells::masters(&catalog, &libraries)?;
    design.instances =
        cells::instances(&catalog, &masters, &def.statements("COMPONENTS"), &mut constraints)?;
    design.masters = masters.sound;
    design.ports = cells::ports(&catalog, &def.pins)?;

    // `MUSTJOIN` is no net's name, but a constraint in the form of a net.
    let mut statements = def.statements("NETS");
    let joins = statements.extract_if(.., |statement| must_join(statement).is_some());
    constraints.extend(joins.filter_map(must_join));
    nets::read(&mut design, &catalog, &def, &statements)?;

    design.tech = catalog.tech;
    let sources: Vec<_> = lefs.into_iter().chain([source]).collect();
    design.tech.unenforced.extend(unenforced(&constraints, &sources));
    design.warnings.extend(lacking::warning(&lacking, &design, &sources));
    design.antennas = antenna::read(&design, &libraries, &def, &sources)?;
    design.original = Original::of(&source.text, &def, &statements, &design.tech);
    Ok(design)
}

fn must_join(statement: &str) -> Option<&str> {
    statement.split_ascii_whitespace().next().filter(|&name| name.eq_ignore_ascii_case("MUSTJOIN"))
}

/// Reads the die, its tiles, blockages and fills.
fn floorplan(
    design: &mut Design,
    catalog: &Catalog,
    def: &def::Design,
    source: &Source,
) -> Result<()> {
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
    let mut shapes = catalog.draw_obstacles(&def.blockages, catalog.def)?;
    let fills = catalog.draw_all(&def.fills, catalog.def)?;
    shapes.extend(fills.into_iter().map(|fill| (fill, Margin::Drawn)));
    if corners.len() > 2 {
        for rect in polygon::outside(&corners, design.die) {
            let metals = catalog.tech.metals();
            shapes.extend(metals.map(|layer| (LayerRect { layer, rect }, Margin::Exactly(0))));
        }
    }
    let obstacle = |(LayerRect { layer, rect }, margin)| Shape {
        layer,
        rect,
        owner: Owner::Obstacle,
        margin,
        fixed: true,
    };
    design.obstacles = shapes.into_iter().map(obstacle).collect();
    Ok(())
}

/// Names each kind of constraint once, where it first occurs.
fn unenforced(keywords: &[&str], sources: &[&Source]) -> Vec<Unenforced> {
    let mut seen = FxHashSet::default();
    let first = keywords.iter().filter(|keyword| seen.insert(keyword.to_ascii_uppercase()));
    let describe = |keyword: &&str| {
        let source = sources.iter().find(|source| offset_in(&source.text, keyword).is_some())?;
        let (file, line) = (source.name.clone(), source.line(keyword));
        Some(Unenforced { rule: keyword.to_ascii_uppercase(), layer: String::new(), file, line })
    };
    first.filter_map(describe).collect()
}
