//! The rules on the ends of narrow lines.

use super::draft::Draft;
use super::words::{Result, Stop, Words};
use crate::design::rules::{
    EnclosedCut, EndExtension, EndOfLine, Keepout, LineLength, ParallelEdge,
};
use crate::geom::Dbu;

/// What follows the width of a `SPACING … ENDOFLINE`.
pub fn spacing(draft: &mut Draft, spacing: Dbu, mut width: Dbu, mut words: Words) -> Result<()> {
    // LEF binds the ends of just this width, and OpenROAD the narrower ones. Both are safe so.
    if words.eat("EXACTWIDTH") {
        width += 1;
        draft.waived.push("EXACTWIDTH".into());
    }
    let wrong_way = words.length_after("WRONGDIRSPACING")?.unwrap_or(spacing);
    let within = words.length_of("WITHIN")?;
    let short_run = match words.length_after("ENDPRLSPACING")? {
        Some(spacing) => Some((spacing, words.length_of("PRL")?)),
        None => None,
    };
    let end_to_end = words.length_after("ENDTOEND")?.unwrap_or(spacing);
    let extension = words.length_after("EXTENSION")?.unwrap_or(0);
    let end_extension = match extension {
        0 => [0; 2],
        _ => [extension, words.further_length()?.unwrap_or(extension)],
    };
    let length = length(&mut words)?;
    let parallel_edge = words.eat("PARALLELEDGE").then(|| parallel_edge(&mut words)).transpose()?;
    let cut = words.eat("ENCLOSECUT").then(|| enclosed_cut(&mut words)).transpose()?;
    words.end()?;
    draft.rules.end_of_line.push(EndOfLine {
        spacing,
        width,
        within,
        end_to_end,
        wrong_way,
        end_extension,
        short_run,
        cut,
        parallel_edge,
        length,
    });
    Ok(())
}

fn length(words: &mut Words) -> Result<Option<LineLength>> {
    Ok(match words.either("MAXLENGTH", "MINLENGTH") {
        Some(true) => Some(LineLength::OneAtMost(words.length()?)),
        Some(false) => match (words.length()?, words.eat("TWOSIDES")) {
            (least, true) => Some(LineLength::BothAtLeast(least)),
            (least, false) => Some(LineLength::OneAtLeast(least)),
        },
        None => None,
    })
}

fn parallel_edge(words: &mut Words) -> Result<ParallelEdge> {
    let subtract_width = words.eat("SUBTRACTEOLWIDTH");
    let (spacing, within) = (words.length()?, words.length_of("WITHIN")?);
    Ok(ParallelEdge { spacing, within, two_edges: words.eat("TWOEDGES"), subtract_width })
}

fn enclosed_cut(words: &mut Words) -> Result<EnclosedCut> {
    let (above, depth) = (words.either("ABOVE", "BELOW"), words.length()?);
    let spacing = words.length_of("CUTSPACING")?;
    Ok(EnclosedCut { above, depth, spacing, all: words.eat("ALLCUTS") })
}

pub fn keepout(mut words: Words) -> Result<Keepout> {
    let (width, behind) = (words.length()?, words.length_of("EXTENSION")?);
    let (beside, ahead) = (words.length()?, words.length()?);
    let except = words.eat("EXCEPTWITHIN").then(|| words.span()).transpose()?;
    let corners_only = words.eat("CORNERONLY");
    words.end()?;
    Ok(Keepout { width, behind, beside, ahead, corners_only, except })
}

pub fn extension(mut words: Words) -> Result<EndExtension> {
    let (spacing, facing_only) = (words.length()?, words.eat("PARALLELONLY"));
    let mut extensions = Vec::new();
    while let Some(width) = words.length_after("ENDOFLINE")? {
        extensions.push((width, words.length_of("EXTENSION")?));
    }
    words.end()?;
    extensions.sort_unstable();
    match extensions.is_empty() {
        true => Err(Stop::Unenforced),
        false => Ok(EndExtension { spacing, facing_only, extensions }),
    }
}
