//! The enclosure rules of a cut layer.

use super::draft::Draft;
use super::words::{Result, Words};
use crate::design::rules::{Cuts, Enclosure, EndEnclosure, Overhangs};
use crate::geom::Dbu;

/// An `ENCLOSURE` statement.
pub fn plain(draft: &mut Draft, mut words: Words) -> Result<()> {
    let cuts = cuts(draft, &mut words)?;
    let (form, overhangs) = if let Some(width) = words.length_after("EOL")? {
        let form = Overhangs::AtLineEnd { width, only: words.eat("EOLONLY") };
        (form, [overhang(&mut words)?, words.length()?])
    } else if let Some(end) = words.length_after("END")? {
        (Overhangs::AtEnds, [end, words.length_of("SIDE")?])
    } else if let Some(horizontal) = words.length_after("HORIZONTAL")? {
        (Overhangs::Horizontal, [horizontal, words.length_of("VERTICAL")?])
    } else {
        (Overhangs::EitherWay, [overhang(&mut words)?, words.length()?])
    };
    let min_width = words.length_after("WIDTH")?.unwrap_or(0);
    let except_extra_cut = words.length_after("EXCEPTEXTRACUT")?;
    let min_length = words.length_after("LENGTH")?.unwrap_or(0);
    words.end()?;
    let rule = Enclosure { cuts, overhangs, form, min_width, except_extra_cut, min_length };
    draft.rules.enclosures.push(rule);
    Ok(())
}

/// An `EOLENCLOSURE` statement.
pub fn at_line_ends(draft: &mut Draft, mut words: Words) -> Result<()> {
    let (width, cuts) = (words.length()?, cuts(draft, &mut words)?);
    let overhang = overhang(&mut words)?;
    let exact = words.further_length()?;
    words.end()?;
    draft.rules.end_enclosures.push(EndEnclosure { cuts, width, overhang, exact });
    Ok(())
}

fn cuts(draft: &Draft, words: &mut Words) -> Result<Cuts> {
    let class = draft.class_after("CUTCLASS", words)?;
    Ok(Cuts { class, above: words.either("ABOVE", "BELOW") })
}

/// The first overhang. A word in its place is an option that is not known.
fn overhang(words: &mut Words) -> Result<Dbu> {
    if words.at_number() || words.is_empty() { words.length() } else { Err(words.unknown()) }
}
