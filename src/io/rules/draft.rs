//! The rules of one layer while they are being read.

use super::words::{Result, Stop, Words};
use crate::design::rules::{Kin, Rules, Size};
use crate::design::{Layer, LayerId, Named};
use crate::geom::Dbu;

pub struct Draft<'a> {
    pub layers: &'a Named<LayerId, Layer>,
    pub rules: Rules,
    pub width: Dbu,
    pub min_width: Option<Dbu>,
    /// Spacings that hold at any run length, each after the width above which it does.
    pub floors: Vec<(Dbu, Dbu)>,
    /// The options without which the last statement is enforced.
    pub waived: Vec<String>,
}

impl Draft<'_> {
    /// The size of a cut class. A rule for a class that is not known cannot be enforced.
    pub fn class(&self, words: &mut Words) -> Result<Size> {
        class_size(&self.rules, words.name()?).ok_or(Stop::Unenforced)
    }

    /// The class after `word`, if that comes next.
    pub fn class_after(&self, word: &str, words: &mut Words) -> Result<Option<Size>> {
        words.eat(word).then(|| self.class(words)).transpose()
    }

    pub fn finish(mut self) -> Rules {
        let rules = &mut self.rules;
        rules.min_width = self.min_width.unwrap_or(self.width);
        // A lone table that tells no cuts apart is a plain spacing.
        let is_alone = rules.tables_to(None).count() == 1;
        let plain = rules.cut_tables.extract_if(.., |table| {
            is_alone
                && table.layer.is_none()
                && table.among.contains(&Kin::Nothing)
                && table.aligned.is_empty()
                && table.entries.iter().all(|it| [it.diagonal, it.facing] == [table.default; 2])
        });
        self.floors.extend(plain.map(|table| (0, table.default.edges)));
        self.floors.into_iter().for_each(|(above, spacing)| rules.spacing.raise(above, spacing));
        let Rules { ranges, spacing, .. } = rules;
        ranges.retain(|range| range.spacing > spacing.required(range.widths.lo, 0));
        rules.areas.by_width.sort_unstable();
        rules.min_area = rules.areas.largest();
        // LEF asks for the area or a size, but other checkers know only the area.
        if rules.min_area > 0 {
            rules.min_sizes.clear();
        }
        self.rules
    }
}

pub fn class_size(rules: &Rules, name: &str) -> Option<Size> {
    rules.cut_classes.iter().find(|class| class.name == name).map(|class| class.size)
}

/// The cuts that a rule is about have at least this in common.
pub fn least_kin(words: &mut Words) -> Kin {
    match words.either("SAMENET", "SAMEMETAL") {
        Some(true) => Kin::Net,
        Some(false) => Kin::Metal,
        None => Kin::Nothing,
    }
}
