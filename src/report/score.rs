//! The raw scores of the ISPD 2018 and 2019 detailed-routing contests.

use std::fmt;

use serde::Serialize;

use super::wiring_totals::WiringTotals;
use crate::design::{Design, Guides};
use crate::drc::{self, Kind, Violation};
use crate::space::FixedShapes;

/// Rises when a field of the JSON form is removed or changes its meaning.
const FORMAT_VERSION: u32 = 1;

/// The weight of every violation term, in both contests.
const PENALTY: f64 = 500.0;

/// Whose weights a score uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Contest {
    /// A via scores 2.
    Ispd18,
    /// A via of one cut scores 4, and shorts are counted too.
    Ispd19,
}

impl fmt::Display for Contest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Contest::Ispd18 => "ISPD 2018",
            Contest::Ispd19 => "ISPD 2019",
        })
    }
}

/// A contest's raw score. Lower is better.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// Whose weights it uses.
    pub contest: Contest,
    /// The unit of the terms' lengths, in microns.
    pub pitch_um: f64,
    /// The wiring terms, then those of violations.
    pub terms: Vec<ScoreTerm>,
    /// The sum of the terms' points.
    pub total: f64,
    /// Both contests reject a result with an open, whatever its total.
    pub opens: usize,
    /// All that the checker finds, whether or not the contest weighs it.
    pub violations: usize,
}

/// One weighted part of a score.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ScoreTerm {
    /// What it counts, such as `wire`.
    pub name: &'static str,
    /// A count, a length in pitches, or an area in square pitches.
    pub amount: f64,
    /// The points for one unit.
    pub weight: f64,
    /// The amount times the weight.
    pub points: f64,
}

/// Scores a routed design. Without guides, the out-of-guide terms are left out.
pub fn score(design: &Design, guides: Option<&Guides>, contest: Contest) -> Score {
    let pitch = f64::from(design.tech.score_pitch());
    let fixed = FixedShapes::new(design);
    let violations = drc::violations(design, &fixed);
    let totals = WiringTotals::measure(design, guides);

    let mut terms = wiring_terms(&totals, guides.is_some(), contest, pitch);
    terms.extend(violation_terms(&violations, contest, pitch));
    Score {
        contest,
        pitch_um: design.tech.microns(pitch),
        total: terms.iter().map(|term| term.points).sum(),
        terms,
        opens: violations.iter().filter(|violation| violation.kind == Kind::Open).count(),
        violations: violations.len(),
    }
}

fn term(name: &'static str, amount: f64, weight: f64) -> ScoreTerm {
    ScoreTerm { name, amount, weight, points: amount * weight }
}

fn wiring_terms(sums: &WiringTotals, guided: bool, contest: Contest, pitch: f64) -> Vec<ScoreTerm> {
    let pitches = |length: i64| length as f64 / pitch;
    let single_cut_weight = match contest {
        Contest::Ispd18 => 2.0,
        Contest::Ispd19 => 4.0,
    };
    let mut terms = vec![
        term("wire", pitches(sums.wire), 0.5),
        term("single_cut_vias", sums.single_cut_vias as f64, single_cut_weight),
        term("multi_cut_vias", sums.multi_cut_vias as f64, 2.0),
        term("off_track_wire", pitches(sums.off_track_wire), 0.5),
        term("off_track_vias", sums.off_track_vias as f64, 1.0),
        term("wrong_way_wire", pitches(sums.wrong_way_wire), 1.0),
    ];
    if guided {
        terms.push(term("off_guide_wire", pitches(sums.off_guide_wire), 1.0));
        terms.push(term("off_guide_vias", sums.off_guide_vias as f64, 1.0));
    }
    terms
}

fn violation_terms(violations: &[Violation], contest: Contest, pitch: f64) -> Vec<ScoreTerm> {
    use Kind::*;
    let (shorts, spacings): (&[Kind], &[Kind]) = match contest {
        Contest::Ispd18 => (&[Short], &[Spacing, EndOfLine, CutSpacing]),
        Contest::Ispd19 => {
            (&[Short, CutShort], &[Spacing, EndOfLine, CutSpacing, AdjacentCuts, CornerSpacing])
        }
    };
    let of = |kinds: &'static [Kind]| violations.iter().filter(|found| kinds.contains(&found.kind));
    let short_area: i64 = of(shorts).map(|short| short.rect.area()).sum();
    let mut terms = vec![
        term("min_area", of(&[MinArea]).count() as f64, PENALTY),
        term("spacing", of(spacings).count() as f64, PENALTY),
        term("short_area", short_area as f64 / (pitch * pitch), PENALTY),
    ];
    if contest == Contest::Ispd19 {
        terms.push(term("shorts", of(shorts).count() as f64, PENALTY));
    }
    terms
}

impl Score {
    /// A table of the terms, for people.
    pub fn to_text(&self) -> String {
        let mut lines = vec![
            format!("{} score; lengths are in pitches of {} um", self.contest, self.pitch_um),
            format!("{:<16}{:>15}{:>8}{:>15}", "term", "amount", "weight", "points"),
        ];
        lines.extend(self.terms.iter().map(|ScoreTerm { name, amount, weight, points }| {
            format!("{name:<16}{amount:>15.2}{weight:>8}{points:>15.2}")
        }));
        lines.push(format!("{:<39}{:>15.2}", "total", self.total));
        if self.violations > 0 {
            lines.push(format!("violations, scored or not: {}", self.violations));
        }
        if self.opens > 0 {
            lines.push(format!("opens: {}; the result is invalid in the contest", self.opens));
        }
        lines.join("\n") + "\n"
    }

    /// The score's fields and a format version, for programs.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Versioned<'a> {
            format_version: u32,
            #[serde(flatten)]
            score: &'a Score,
        }
        let versioned = Versioned { format_version: FORMAT_VERSION, score: self };
        serde_json::to_string_pretty(&versioned).expect("all keys are strings") + "\n"
    }
}
