//! What the files ask for and ripup does not do.

use ripup_parsers::lef::Library;
use ripup_parsers::{Decimal, def, offset_in};
use rustc_hash::FxHashSet;

use super::Source;
use super::cells::Annex;
use super::layers::region;
use super::names::is_one_of;
use crate::design::Design;
use crate::design::rules::Unenforced;

/// The newest version of LEF and DEF that is known, in tenths.
const NEWEST: i64 = 58;

/// The keywords of such constraints in the libraries, as far as the design uses them.
pub fn in_libraries<'a>(
    design: &Design,
    libraries: &'a [Library<'a>],
    annexes: &[Annex<'a>],
    def: &def::Design,
) -> Vec<&'a str> {
    // Those of pins count only for the cells that are placed.
    let listed = libraries.iter().flat_map(|lef| &lef.other_constraints).copied();
    let mut found: Vec<_> =
        listed.filter(|&it| !is_one_of(Some(it), &["MUSTJOIN", "TAPERRULE"])).collect();
    let is_placed = design.placed_masters();
    let placed = annexes.iter().zip(is_placed).filter(|(_, is_placed)| *is_placed);
    found.extend(placed.flat_map(|(annex, _)| &annex.constraints));

    let is_drawn = |layer: &str| {
        let cells = libraries.iter().flat_map(|lef| &lef.macros);
        cells.flat_map(|cell| &cell.obstructions).chain(&def.blockages).any(|it| it.name == layer)
    };
    for layer in libraries.iter().flat_map(|lef| &lef.layers) {
        // The rules of a region hold only where its layer has shapes.
        let region = region(layer).filter(|it| it.tokens.get(1).is_none_or(|name| is_drawn(name)));
        let trimming = layer.statements.iter().find(|statement| statement.is("TRIMMEDMETAL"));
        found.extend(region.into_iter().chain(trimming).map(|statement| statement.tokens[0]));
    }
    found
}

/// Names each kind of constraint once, where it first occurs.
pub fn unenforced(keywords: &[&str], sources: &[&Source]) -> Vec<Unenforced> {
    let mut seen = FxHashSet::default();
    let first = keywords.iter().filter(|keyword| seen.insert(keyword.to_ascii_uppercase()));
    let describe = |keyword: &&str| {
        let (file, line) = place_of(keyword, sources)?;
        Some(Unenforced { rule: keyword.to_ascii_uppercase(), layer: String::new(), file, line })
    };
    first.filter_map(describe).collect()
}

/// A warning for each file that may hold statements of a later standard.
pub fn versions(libraries: &[Library], def: &def::Design, sources: &[&Source]) -> Vec<String> {
    let versions = libraries.iter().map(|lef| lef.version).chain([def.version]).flatten();
    let is_newer = |version: &Decimal| version.scaled(100).is_none_or(|it| it > 10 * NEWEST);
    let describe = |version: Decimal| {
        let ((file, line), version) = (place_of(version.text(), sources)?, version.text());
        Some(format!(
            "{file}:{line} has version {version}, and is read as 5.8; a rule that the newer version changed may be misread"
        ))
    };
    versions.filter(is_newer).filter_map(describe).collect()
}

/// The file and the line of a token.
pub fn place_of(token: &str, sources: &[&Source]) -> Option<(String, usize)> {
    let source = sources.iter().find(|source| offset_in(&source.text, token).is_some())?;
    Some((source.name.clone(), source.line(token)))
}
