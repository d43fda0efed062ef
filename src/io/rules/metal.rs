//! The rules of a routing layer.

use super::draft::Draft;
use super::words::{Result, Stop, Words};
use super::{line_end, spacing};
use crate::design::rules::{Areas, MinCuts, MinHole, MinStep, Size, StepForm, WidthTable};
use crate::geom::Dbu;

pub fn add(draft: &mut Draft, keyword: &str, in_property: bool, mut words: Words) -> Result<()> {
    let rules = &mut draft.rules;
    match (keyword, in_property) {
        ("WIDTH", false) => draft.width = only_length(words)?,
        // The loader reads it. Wires are never drawn diagonally.
        ("DIRECTION", _) => _ = words.either("HORIZONTAL", "VERTICAL").ok_or(Stop::Unenforced)?,
        // Masks are given by track, so wires may not leave the tracks.
        ("MASK", false) => rules.on_tracks |= words.count()? > 1,
        ("MINIMUMDENSITY", _) => rules.density.least = Some(words.percentage()?),
        ("MAXIMUMDENSITY", _) => rules.density.most = Some(words.percentage()?),
        ("DENSITYCHECKWINDOW", _) => {
            rules.density.window = Some([words.length()?, words.length()?])
        }
        ("DENSITYCHECKSTEP", _) => rules.density.step = Some(words.length()?),
        ("MINWIDTH", _) => draft.min_width = Some(only_length(words)?),
        ("MAXWIDTH", _) => rules.max_width = Some(only_length(words)?),
        ("WIDTHTABLE", _) => width_table(&mut rules.widths, words)?,
        // Every wire reaches half its width beyond its ends.
        ("WIREEXTENSION", _) => {
            if 2 * only_length(words)? > draft.width {
                return Err(Stop::Unenforced);
            }
        }
        ("AREA", _) => area(&mut rules.areas, in_property, words)?,
        ("MINSIZE", _) => rules.min_sizes.extend(sizes(words)?),
        ("MINSTEP", _) => rules.steps.push(step(words)?),
        ("MINENCLOSEDAREA", _) => {
            let hole = MinHole { area: words.area()?, width: words.length_after("WIDTH")? };
            words.end()?;
            rules.holes.push(hole);
        }
        ("RECTONLY", _) => {
            words.end()?;
            rules.rect_only = true;
        }
        ("RIGHTWAYONGRIDONLY", _) => {
            words.end()?;
            rules.on_tracks = true;
        }
        ("MINIMUMCUT", _) => rules.min_cuts.push(min_cuts(words)?),
        ("SPACING", _) => spacing::plain(draft, words)?,
        ("SPACINGTABLE", _) => spacing::table(draft, words)?,
        ("EOLKEEPOUT", _) => rules.keepouts.push(line_end::keepout(words)?),
        ("EOLEXTENSIONSPACING", _) => rules.end_extensions.push(line_end::extension(words)?),
        ("FORBIDDENSPACING", _) => rules.forbidden.push(spacing::forbidden(words)?),
        ("TWOWIRESFORBIDDENSPACING", _) => rules.two_wires.push(spacing::two_wires(words)?),
        ("CORNERSPACING", _) => spacing::corner(rules, words)?,
        _ => return Err(Stop::Unenforced),
    }
    Ok(())
}

fn only_length(mut words: Words) -> Result<Dbu> {
    let length = words.length()?;
    words.end()?;
    Ok(length)
}

fn width_table(table: &mut WidthTable, mut words: Words) -> Result<()> {
    let mut widths = words.lengths()?;
    widths.sort_unstable();
    let own = if words.eat("WRONGDIRECTION") { &mut table.wrong_way } else { &mut table.right_way };
    let is_orthogonal = words.eat("ORTHOGONAL");
    words.end()?;
    *own = widths;
    table.is_orthogonal |= is_orthogonal;
    Ok(())
}

/// An area for narrow rectangles replaces those of other properties, but not the plain statement.
fn area(areas: &mut Areas, in_property: bool, mut words: Words) -> Result<()> {
    let (area, width) = (words.area()?, words.length_after("RECTWIDTH")?);
    let spares_rectangles = words.eat("EXCEPTRECTANGLE");
    words.end()?;
    match width {
        Some(width) => areas.by_width.push((width, area)),
        None if !in_property && !spares_rectangles => areas.floor = areas.floor.max(area),
        None => {
            areas.others = areas.others.max(area);
            areas.rectangles = areas.rectangles.max(if spares_rectangles { 0 } else { area });
        }
    }
    Ok(())
}

fn sizes(mut words: Words) -> Result<Vec<Size>> {
    let mut sizes = Vec::new();
    while words.at_number() {
        sizes.push(Size::new(words.length()?, words.length()?));
    }
    words.end()?;
    Ok(sizes)
}

fn step(mut words: Words) -> Result<MinStep> {
    let length = words.length()?;
    let most = words.eat("MAXEDGES").then(|| words.count()).transpose()?;
    let except_rectangles = words.eat("EXCEPTRECTANGLE");
    let beside = words.length_after("NOADJACENTEOL")?;
    let (adjacent, between) =
        (words.length_after("MINADJACENTLENGTH")?, words.length_after("NOBETWEENEOL")?);
    let form = if most.is_some() || beside.or(adjacent).or(between).is_some() {
        StepForm::Edges { most: most.unwrap_or(usize::MAX), adjacent: adjacent.unwrap_or(0) }
    } else if words.eat("STEP") {
        StepForm::Step
    } else if words.either("INSIDECORNER", "OUTSIDECORNER") == Some(true) {
        StepForm::InsideCorner
    } else {
        StepForm::OutsideCorner
    };
    let length_sum = words.length_after("LENGTHSUM")?.unwrap_or(0);
    words.end()?;
    let line_ends = [beside, between].map(Option::unwrap_or_default);
    Ok(MinStep { length, form, length_sum, line_ends, except_rectangles })
}

fn min_cuts(mut words: Words) -> Result<MinCuts> {
    if words.eat("CUTCLASS") {
        return Err(Stop::Unenforced);
    }
    let (cuts, width) = (words.count()?, words.length_of("WIDTH")?);
    let within = words.length_after("WITHIN")?;
    let from_above = words.either("FROMABOVE", "FROMBELOW");
    let long = match words.length_after("LENGTH")? {
        Some(length) => Some((length, words.length_of("WITHIN")?)),
        None => None,
    };
    words.end()?;
    Ok(MinCuts { cuts, width, within, from_above, long })
}
