//! The rules that a LEF states outside its layers.

use ripup_parsers::ParseError;
use ripup_parsers::lef::Statement;

use super::left_out;
use super::words::{Result, Stop, Words};
use crate::design::rules::{CutSpacing, CutTable, Kin, ViaChoice};
use crate::design::{LayerKind, Tech};
use crate::geom::Span;
use crate::io::Source;
use crate::io::scale::Scale;

/// The statements of a library that stand outside its layers.
#[derive(Clone, Copy)]
pub enum Section {
    /// The `SAMENET` statements of the `SPACING` section.
    SameNet,
    /// Those in the library's own properties, which name vias.
    Properties,
}

/// Adds the statements to the rules of the layers that they name.
pub fn read_section(
    tech: &mut Tech,
    section: Section,
    statements: &[Statement],
    scale: Scale,
    source: &Source,
) -> std::result::Result<(), ParseError> {
    for statement in statements {
        let words = Words::new(&statement.tokens, scale);
        let (outcome, layer) = match section {
            Section::SameNet => (same_net(tech, words), *statement.tokens.get(1).unwrap_or(&"")),
            Section::Properties if statement.is("METALWIDTHVIAMAP") => (via_map(tech, words), ""),
            Section::Properties => (Err(Stop::Unenforced), ""),
        };
        tech.unenforced.extend(left_out(outcome, statement, layer, source)?);
    }
    Ok(())
}

fn same_net(tech: &mut Tech, mut words: Words) -> Result<()> {
    let layers = [words.name()?, words.name()?].map(|name| tech.layers.find(name));
    let (spacing, may_stack) = (words.length()?, words.eat("STACK"));
    words.end()?;
    // Routing draws nothing on other layers.
    let [Some(a), Some(b)] = layers else { return Ok(()) };
    if a == b {
        tech.layers[a].rules.same_net.get_or_insert(spacing);
    } else if spacing > 0 {
        if [a, b].iter().any(|&layer| tech.layers[layer].kind != LayerKind::Cut) {
            return Err(Stop::Unenforced);
        }
        let table = CutTable::plain(a.max(b), Kin::Net, CutSpacing::new(spacing, false), may_stack);
        tech.layers[a.min(b)].rules.add_table(table);
    }
    Ok(())
}

fn via_map(tech: &mut Tech, mut words: Words) -> Result<()> {
    let mut choices = Vec::new();
    while words.eat("VIA") {
        let layer = tech.layers.find(words.name()?).ok_or(Stop::Unenforced)?;
        let widths = match words.lengths()?[..] {
            [below, above] => [Span::new(below, below), Span::new(above, above)],
            [a, b, c, d] => [Span::new(a, b), Span::new(c, d)],
            _ => return Err(Stop::Unenforced),
        };
        let via = tech.vias.find(words.name()?).ok_or(Stop::Unenforced)?;
        // The vias of a power grid are special wiring, which is not checked.
        if !words.eat("PGVIA") {
            choices.push((layer, ViaChoice { widths, rects: tech.vias[via].rects.clone() }));
        }
    }
    words.end()?;
    choices.into_iter().for_each(|(layer, choice)| tech.layers[layer].rules.via_map.push(choice));
    Ok(())
}
