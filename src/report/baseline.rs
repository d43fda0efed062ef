//! Comparing a check report with an earlier one.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::violations_format::FORMAT_VERSION;
use super::{CheckReport, Object, Violation};
use crate::base::Error;
use crate::design::rules::Unenforced;
use crate::drc::Kind;
use crate::io::Source;

const REMEDY: &str = "write the baseline with `ripup check --format json --output FILE`";

/// The violations of an earlier check, which are taken as known.
#[derive(Clone, Debug, Deserialize)]
pub struct Baseline {
    violations: Vec<Violation>,
}

#[derive(Deserialize)]
struct Versioned {
    format_version: u32,
}

impl Baseline {
    /// Reads a file that holds what [`CheckReport::to_json`] gave.
    pub fn load(path: &Path) -> Result<Baseline, Error> {
        let Source { name, text, .. } = Source::read(path)?;
        let text = text.trim_start_matches('\u{feff}');
        let unusable = |error| Error::new(format!("{name} is no check report: {error}"), REMEDY);
        let Versioned { format_version } = serde_json::from_str(text).map_err(unusable)?;
        if format_version != FORMAT_VERSION {
            let cause = format!("{name} has format version {format_version}, not {FORMAT_VERSION}");
            return Err(Error::new(cause, REMEDY));
        }
        serde_json::from_str(text).map_err(unusable)
    }
}

/// How a check differs from a baseline.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Changes {
    /// The check without the violations that the baseline holds.
    pub new: CheckReport,
    /// The baseline's violations that are no longer found.
    pub gone: Vec<Violation>,
    /// How many violations are in both.
    pub unchanged: usize,
}

impl CheckReport {
    /// Compares violations by kind, layer, marker and names.
    pub fn since(&self, baseline: &Baseline) -> Changes {
        let violations = without(&self.violations, &baseline.violations);
        let mut gone = without(&baseline.violations, &self.violations);
        gone.sort_by(|a, b| identity(a).cmp(&identity(b)));
        let unchanged = self.violations.len() - violations.len();
        let (design, unenforced) = (self.design.clone(), self.unenforced.clone());
        Changes { new: CheckReport { design, violations, unenforced }, gone, unchanged }
    }
}

#[derive(Serialize)]
struct Json<'a> {
    format_version: u32,
    design: &'a str,
    new: &'a [Violation],
    gone: &'a [Violation],
    unchanged: usize,
    unenforced: Vec<Unenforced>,
}

impl Changes {
    /// A line for each violation that is new or gone, and then the counts.
    pub fn to_text(&self) -> String {
        let Changes { new: CheckReport { design, violations: new, .. }, gone, unchanged } = self;
        let counts = format!(
            "{design}: {} new, {} gone, {unchanged} unchanged{}\n",
            new.len(),
            gone.len(),
            self.new.caveat()
        );
        let new = new.iter().map(|violation| format!("new: {violation}\n"));
        let gone = gone.iter().map(|violation| format!("gone: {violation}\n"));
        new.chain(gone).chain([counts]).collect()
    }

    /// The changes as a JSON object, in the format that `docs/formats.md` describes.
    pub fn to_json(&self) -> String {
        let json = Json {
            format_version: FORMAT_VERSION,
            design: &self.new.design,
            new: &self.new.violations,
            gone: &self.gone,
            unchanged: self.unchanged,
            unenforced: self.new.unenforced_without_folders(),
        };
        serde_json::to_string_pretty(&json).expect("the changes have only text keys") + "\n"
    }
}

/// Markers are compared in picometres, since reading a decimal may change its last bit.
fn identity(violation: &Violation) -> (Kind, &str, [i64; 4], &[Object]) {
    let rect = violation.rect.map(|microns| (microns * 1e6).round() as i64);
    (violation.kind, &violation.layer, rect, &violation.objects)
}

/// Each of `known` excuses one of `all`.
fn without(all: &[Violation], known: &[Violation]) -> Vec<Violation> {
    let mut excuses = BTreeMap::<_, isize>::new();
    for violation in known {
        *excuses.entry(identity(violation)).or_default() += 1;
    }
    let unexcused = all.iter().filter(|&violation| {
        let left = excuses.entry(identity(violation)).or_default();
        *left -= 1;
        *left < 0
    });
    unexcused.cloned().collect()
}
