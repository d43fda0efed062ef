//! The rules of a cut layer.

use ripup_parsers::bearing::CUT_LAYER;

use super::draft::{Draft, least_kin};
use super::words::{Result, Stop, Words};
use super::{cut_table, enclosure};
use crate::design::rules::{
    AdjacentCuts, ArraySpacing, Corners, CutClass, CutCondition, CutGap, CutKeepout, CutSpacing,
    CutTable, CutToCorner, Kin, MaxSpacing, OrthogonalSpacing, Size,
};
use crate::design::{LayerId, LayerKind};
use crate::geom::Dbu;

pub fn add(draft: &mut Draft, keyword: &str, in_property: bool, mut words: Words) -> Result<()> {
    match (keyword, in_property) {
        ("WIDTH", false) => words.length().map(|width| draft.width = width),
        _ if CUT_LAYER.has(keyword) => Ok(()),
        ("CUTCLASS", _) => class(draft, words),
        ("SPACING", _) => spacing(draft, words),
        ("SPACINGTABLE", _) if words.eat("ORTHOGONAL") => orthogonal(draft, words),
        ("SPACINGTABLE", _) => cut_table::add(draft, words),
        ("KEEPOUTZONE", _) => keepout(draft, words),
        ("MAXSPACING", _) => max_spacing(draft, words),
        ("ARRAYSPACING", _) if draft.rules.arrays.is_none() => arrays(draft, words),
        ("ENCLOSURE", _) => enclosure::plain(draft, words),
        ("EOLENCLOSURE", _) => enclosure::at_line_ends(draft, words),
        _ => Err(Stop::Unenforced),
    }
}

fn class(draft: &mut Draft, mut words: Words) -> Result<()> {
    let (name, width) = (words.name()?.to_owned(), words.length_of("WIDTH")?);
    let size = Size::new(width, words.length_after("LENGTH")?.unwrap_or(width));
    let cuts = if words.eat("CUTS") { words.count()? } else { 1 };
    words.end()?;
    draft.rules.cut_classes.push(CutClass { name, size, cuts });
    Ok(())
}

fn spacing(draft: &mut Draft, mut words: Words) -> Result<()> {
    let (length, by_centers) = (words.length()?, words.eat("CENTERTOCENTER"));
    let (spacing, at_kin) = (CutSpacing::new(length, by_centers), words.unknown());
    let (kin, rules) = (least_kin(&mut words), &mut draft.rules);
    if words.eat("LAYER") {
        // Routing draws nothing on other layers.
        let Some(layer) = draft.layers.find(words.name()?) else { return Ok(()) };
        return to_layer(draft, layer, kin, spacing, words);
    }
    if words.is_empty() && kin <= Kin::Net {
        match (kin, by_centers) {
            (Kin::Nothing, false) => draft.floors.push((0, length)),
            (Kin::Nothing, true) => rules.center_spacing = rules.center_spacing.max(length),
            (_, false) => rules.same_net = Some(length),
            (_, true) => rules.same_net_centers = Some(length),
        }
        return Ok(());
    } else if kin != Kin::Nothing {
        return Err(at_kin);
    } else if words.eat("ADJACENTCUTS") {
        return adjacent(draft, length, by_centers, words);
    }
    let condition = match words.either("PARALLELOVERLAP", "AREA").ok_or_else(|| words.unknown())? {
        true => CutCondition::Facing,
        false => CutCondition::Area(words.area()?),
    };
    words.end()?;
    rules.cut_gaps.push(CutGap { spacing, condition });
    Ok(())
}

fn to_layer(
    draft: &mut Draft,
    layer: LayerId,
    kin: Kin,
    spacing: CutSpacing,
    mut words: Words,
) -> Result<()> {
    let is_to_cuts = draft.layers[layer].kind == LayerKind::Cut;
    let Some(class) = draft.class_after("CUTCLASS", &mut words)? else {
        let mut table = CutTable::plain(layer, kin, spacing, words.eat("STACK"));
        words.end()?;
        // A cut lies in the metal of its own net.
        match (is_to_cuts, kin) {
            (true, _) => {}
            (false, Kin::Nothing) => table.among = kin..=kin,
            (false, _) => return Err(Stop::Unenforced),
        }
        draft.rules.add_table(table);
        return Ok(());
    };
    let corners = match words.length_after("NONEOLCONVEXCORNER")? {
        _ if is_to_cuts => return Err(Stop::Unenforced),
        Some(width) => {
            Corners::Convex { width, length: words.length_after("MINLENGTH")?.unwrap_or(0) }
        }
        None => words.expect("CONCAVECORNER").map(|()| Corners::Concave)?,
    };
    words.end()?;
    draft.rules.cut_corners.push(CutToCorner { class, layer, spacing, corners });
    Ok(())
}

fn adjacent(
    draft: &mut Draft,
    spacing: Dbu,
    center_to_center: bool,
    mut words: Words,
) -> Result<()> {
    let cuts = words.count()?;
    let shared_cuts = words.eat("TWOCUTS").then(|| words.count()).transpose()?;
    let within = words.length_of("WITHIN")?;
    // The cuts of a power grid are fixed, and no spacing holds between fixed shapes.
    words.eat("EXCEPTSAMEPGNET");
    let (class, diagonal_only) = (draft.class_after("CUTCLASS", &mut words)?, words.eat("NOPRL"));
    words.end()?;
    let rule =
        AdjacentCuts { spacing, cuts, within, center_to_center, class, shared_cuts, diagonal_only };
    draft.rules.adjacent_cuts.push(rule);
    Ok(())
}

fn orthogonal(draft: &mut Draft, mut words: Words) -> Result<()> {
    let mut rows = Vec::new();
    while let Some(within) = words.length_after("WITHIN")? {
        rows.push(OrthogonalSpacing { within, spacing: words.length_of("SPACING")? });
    }
    words.end()?;
    draft.rules.orthogonal.extend(rows);
    Ok(())
}

fn keepout(draft: &mut Draft, mut words: Words) -> Result<()> {
    words.expect("CUTCLASS")?;
    let (class, others) = (draft.class(&mut words)?, draft.class_after("TO", &mut words)?);
    let mut pair = |word| Ok::<_, Stop>([words.length_of(word)?, words.length()?]);
    let ([a, b], [c, d]) = match pair("EXTENSION") {
        Ok(both) => (both, both),
        Err(Stop::Option(_)) => (pair("ENDEXTENSION")?, pair("SIDEEXTENSION")?),
        Err(other) => return Err(other),
    };
    if words.length_after("SPIRALEXTENSION")?.is_some_and(|length| length > 0) {
        draft.waived.push("SPIRALEXTENSION".into());
    }
    words.end()?;
    draft.rules.cut_keepouts.push(CutKeepout { class, others, boxes: [[a, b], [d, c]] });
    Ok(())
}

fn max_spacing(draft: &mut Draft, mut words: Words) -> Result<()> {
    let (distance, class) = (words.length()?, draft.class_after("CUTCLASS", &mut words)?);
    words.end()?;
    draft.rules.max_spacings.push(MaxSpacing { distance, class });
    Ok(())
}

fn arrays(draft: &mut Draft, mut words: Words) -> Result<()> {
    let (long, cut_spacing) = (words.eat("LONGARRAY"), words.length_of("CUTSPACING")?);
    let mut blocks = Vec::new();
    while words.eat("ARRAYCUTS") {
        blocks.push((words.count()?, words.length_of("SPACING")?));
    }
    words.end()?;
    blocks.sort_unstable();
    draft.rules.arrays = Some(ArraySpacing { long, cut_spacing, blocks });
    Ok(())
}
