//! Turns the statements of a LEF layer into design rules, and names those that it cannot.

mod cut;
mod cut_table;
mod draft;
mod enclosure;
mod library;
mod line_end;
mod metal;
mod narrowing;
mod spacing;
#[cfg(test)]
mod tests;
mod words;

use ripup_parsers::ParseError;
use ripup_parsers::bearing::LAYER;
use ripup_parsers::lef::Statement;
use ripup_parsers::limits::{RULE_MICRONS, RULE_WIDTHS};

pub use library::{Section, read_section};

use super::Source;
use super::scale::Scale;
use crate::design::rules::{Rules, Unenforced};
use crate::design::{Layer, LayerId, LayerKind, Named};
use crate::geom::Dbu;
use draft::Draft;
use words::{Result, Stop, Words};

/// Statements that are no rules, but describe the layer to the loader or to extraction.
const READ_ELSEWHERE: &[&str] =
    &["BACKSIDE", "CAPACITANCE", "EDGECAPACITANCE", "PITCH", "RESISTANCE", "THICKNESS", "TYPE"];

/// Reads rules from the statements that were cut from `source`.
pub struct Reader<'a> {
    pub layers: &'a Named<LayerId, Layer>,
    pub scale: Scale,
    pub source: &'a Source,
}

impl Reader<'_> {
    /// The rules of the layer `name`. What is left out of them is added to `unenforced`.
    pub fn layer(
        &self,
        name: &str,
        kind: LayerKind,
        statements: &[Statement],
        unenforced: &mut Vec<Unenforced>,
    ) -> std::result::Result<Rules, ParseError> {
        let (rules, floors, waived) = Default::default();
        let mut draft =
            Draft { layers: self.layers, rules, width: 0, min_width: None, floors, waived };
        // Other statements refer to these.
        let is_basic = |statement: &&Statement| statement.is("WIDTH") || statement.is("CUTCLASS");
        let (basic, others): (Vec<_>, Vec<_>) = statements.iter().partition(is_basic);
        for statement in basic.into_iter().chain(others) {
            let outcome = draft.add_or_widen(kind, statement, self.scale);
            self.check_distance(&draft, statement)?;
            let (whole, waived) =
                (left_out(outcome, statement, name, self.source)?, draft.waived.join(", "));
            let in_part = (!waived.is_empty()).then(|| {
                named(format!("{waived} in {}", summary(statement)), statement, name, self.source)
            });
            unenforced.extend(whole.or(in_part));
        }
        Ok(draft.finish())
    }

    /// Refuses the statement that was added last, if it made the rules look too far.
    fn check_distance(
        &self,
        draft: &Draft,
        last: &Statement,
    ) -> std::result::Result<(), ParseError> {
        let metals = self.layers.iter().filter(|(_, layer)| layer.kind == LayerKind::Metal);
        let narrowest = metals.map(|(_, layer)| layer.width).min().unwrap_or(0);
        let most =
            (RULE_MICRONS as Dbu * self.scale.0).max(narrowest.saturating_mul(RULE_WIDTHS as Dbu));
        let floors = draft.floors.iter().filter(|(above, _)| *above < most).map(|it| it.1);
        if floors.fold(draft.rules.farthest(most), Dbu::max) <= most {
            return Ok(());
        }
        let cause = format!("`{}` reaches over {RULE_MICRONS} microns", last.tokens[0]);
        Err(ParseError::at(last.tokens[0], cause, "give its lengths in microns"))
    }
}

/// The record of a statement that gave no rule.
fn left_out(
    outcome: Result<()>,
    statement: &Statement,
    layer: &str,
    source: &Source,
) -> std::result::Result<Option<Unenforced>, ParseError> {
    match outcome {
        Ok(()) => Ok(None),
        Err(Stop::Invalid(error)) => Err(error),
        Err(_) => Ok(Some(named(summary(statement), statement, layer, source))),
    }
}

fn named(rule: String, statement: &Statement, layer: &str, source: &Source) -> Unenforced {
    let (file, line) = (source.name.clone(), source.line(statement.tokens[0]));
    Unenforced { rule, layer: layer.to_owned(), file, line }
}

/// The start of a statement: enough to know it by.
fn summary(statement: &Statement) -> String {
    const SHOWN: usize = 12;
    let start = statement.tokens[..statement.tokens.len().min(SHOWN)].join(" ");
    if statement.tokens.len() > SHOWN { start + " ..." } else { start }
}

impl Draft<'_> {
    /// Adds a statement, if need be without the options that only narrow it.
    fn add_or_widen(&mut self, kind: LayerKind, statement: &Statement, scale: Scale) -> Result<()> {
        let (mut tokens, mut removed) = (statement.tokens.clone(), Vec::new());
        loop {
            self.waived.clone_from(&removed);
            match self.add(kind, statement, Words::new(&tokens, scale)) {
                Err(Stop::Option(rest)) => {
                    let start = tokens.len() - rest;
                    removed.push(
                        narrowing::remove(&mut tokens, start).ok_or(Stop::Unenforced)?.to_owned(),
                    );
                }
                // What is left of a statement is no text of the user's.
                Err(_) if !removed.is_empty() => return Err(Stop::Unenforced),
                outcome => return outcome,
            }
        }
    }

    fn add(&mut self, kind: LayerKind, statement: &Statement, words: Words) -> Result<()> {
        let (keyword, in_property) =
            (statement.tokens[0].to_ascii_uppercase(), statement.lef58.is_some());
        match kind {
            _ if keyword.starts_with("ANTENNA") || READ_ELSEWHERE.contains(&keyword.as_str()) => {
                Ok(())
            }
            _ if LAYER.has(&keyword) => Ok(()),
            LayerKind::Cut => cut::add(self, &keyword, in_property, words),
            _ => metal::add(self, &keyword, in_property, words),
        }
    }
}
