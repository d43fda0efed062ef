//! The spacing rules of a routing layer.

use super::draft::Draft;
use super::line_end;
use super::words::{Result, Stop, Words};
use crate::design::rules::{
    CornerSpacing, ForbiddenSpacing, Influence, RangeSpacing, Rules, SpacingTable, TwoWidthsRow,
    TwoWires, WrongWaySpacing,
};
use crate::geom::{Dbu, Span};

const ANY_WIDTH: Span = Span::new(0, Dbu::MAX);

/// A `SPACING` statement.
pub fn plain(draft: &mut Draft, mut words: Words) -> Result<()> {
    let spacing = words.length()?;
    if let Some(width) = words.length_after("ENDOFLINE")? {
        line_end::spacing(draft, spacing, width, words)?;
    } else if words.eat("WRONGDIRECTION") {
        let least_edge = words.length_after("NONEOL")?.unwrap_or(0);
        let run = words.run()?.unwrap_or(0);
        words.end()?;
        draft.rules.wrong_way.push(WrongWaySpacing { spacing, run, least_edge });
    } else if words.eat("RANGE") {
        let widths = words.range()?;
        let others = if words.eat("RANGE") { words.range()? } else { ANY_WIDTH };
        words.end()?;
        if widths.hi == Dbu::MAX && others == ANY_WIDTH {
            draft.floors.push(((widths.lo - 1).max(0), spacing));
        } else {
            draft.rules.ranges.push(RangeSpacing { spacing, widths, others });
        }
    } else if words.eat("SAMENET") {
        // A power grid is fixed, and no spacing holds between fixed shapes.
        let is_for_power = words.eat("PGONLY");
        words.end()?;
        if !is_for_power {
            draft.rules.same_net = Some(spacing);
        }
    } else {
        words.end()?;
        draft.floors.push((0, spacing));
    }
    Ok(())
}

/// A `SPACINGTABLE` statement.
pub fn table(draft: &mut Draft, mut words: Words) -> Result<()> {
    let rules = &mut draft.rules;
    if rules.spacing.rows.is_empty() && words.eat("PARALLELRUNLENGTH") {
        rules.spacing = run_lengths(words)?;
    } else if rules.two_widths.is_empty() && words.eat("TWOWIDTHS") {
        rules.two_widths = two_widths(words)?;
        let least = rules.two_widths.iter().flat_map(|row| &row.spacings).min();
        draft.floors.extend(least.map(|spacing| (0, *spacing)));
    } else {
        words.expect("INFLUENCE")?;
        let mut rows = Vec::new();
        while let Some(width) = words.length_after("WIDTH")? {
            let (within, spacing) = (words.length_of("WITHIN")?, words.length_of("SPACING")?);
            rows.push(Influence { width, within, spacing });
        }
        words.end()?;
        rules.influences.extend(rows);
    }
    Ok(())
}

fn run_lengths(mut words: Words) -> Result<SpacingTable> {
    if !words.is_empty() && !words.at_number() {
        return Err(words.unknown());
    }
    let mut table = SpacingTable::default();
    while words.at_number() {
        table.run_lengths.push(words.signed_length()?);
    }
    while let Some(width) = words.length_after("WIDTH")? {
        table.rows.push((width, words.lengths()?));
    }
    words.end()?;
    let columns = table.run_lengths.len();
    if table.rows.is_empty() || table.rows.iter().any(|row| row.1.len() != columns) {
        let remedy = "give each WIDTH row one spacing for each PARALLELRUNLENGTH value";
        return Err(words.invalid("is not a full table", remedy));
    }
    if !table.run_lengths.is_sorted() {
        return Err(words.invalid("is out of order", "list the run lengths in rising order"));
    }
    // Some contest files repeat a width, and out of order. The larger spacing obeys both rows.
    table.rows.sort();
    table.rows.dedup_by(|next, row| {
        if next.0 == row.0 {
            row.1.iter_mut().zip(&next.1).for_each(|(own, other)| *own = *other.max(own));
        }
        next.0 == row.0
    });
    Ok(table)
}

fn two_widths(mut words: Words) -> Result<Vec<TwoWidthsRow>> {
    let mut rows = Vec::new();
    while let Some(width) = words.length_after("WIDTH")? {
        rows.push(TwoWidthsRow { width, run: words.run()?, spacings: words.lengths()? });
    }
    words.end()?;
    if rows.is_empty() || rows.iter().any(|row| row.spacings.len() != rows.len()) {
        let remedy = "give each WIDTH row as many spacings as there are rows";
        return Err(words.invalid("is not a full table", remedy));
    }
    if !rows.is_sorted_by_key(|row| row.width) {
        return Err(words.invalid("is out of order", "list the widths in rising order"));
    }
    Ok(rows)
}

pub fn corner(rules: &mut Rules, mut words: Words) -> Result<()> {
    let is_convex = words.either("CONVEXCORNER", "CONCAVECORNER").ok_or(Stop::Unenforced)?;
    // The rule is checked between two corners only, whether or not it says so.
    words.length_after("CORNERONLY")?;
    let is_euclidean = words.eat("CORNERTOCORNER");
    let except_end_of_line = words.length_after("EXCEPTEOL")?.unwrap_or(0);
    let least_edge = words.length_after("MINLENGTH")?.unwrap_or(0);
    let mut spacings = Vec::new();
    while let Some(width) = words.length_after("WIDTH")? {
        let spacing = words.length_of("SPACING")?;
        if words.further_length()?.is_some_and(|upright| upright != spacing) {
            return Err(Stop::Unenforced);
        }
        spacings.push((width, spacing));
    }
    words.end()?;
    spacings.sort_unstable();
    let list = if is_convex { &mut rules.corners } else { &mut rules.inner_corners };
    list.push(CornerSpacing { except_end_of_line, is_euclidean, least_edge, spacings });
    Ok(())
}

pub fn forbidden(mut words: Words) -> Result<ForbiddenSpacing> {
    let (distances, width) = (words.span()?, words.length_of("WIDTH")?);
    let (run, flanked) = (words.run()?.unwrap_or(0), words.length_after("TWOEDGES")?);
    words.end()?;
    Ok(ForbiddenSpacing { distances, width, run, flanked })
}

pub fn two_wires(mut words: Words) -> Result<TwoWires> {
    let distances = words.span()?;
    let least = words.length_of("MINSPANLENGTH")?;
    let wide = Span::new(least, if words.eat("EXACTSPANLENGTH") { least } else { Dbu::MAX });
    let most = words.length_of("MAXSPANLENGTH")?;
    let narrow = Span::new(if words.eat("EXACTSPANLENGTH") { most } else { 0 }, most);
    let run = words.run()?.unwrap_or(0);
    words.end()?;
    Ok(TwoWires { distances, widths: [wide, narrow], run })
}
