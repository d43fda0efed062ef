//! The written forms of a check report. They hold no times and no folders.

use std::fmt::{self, Display};
use std::path::Path;

use serde::Serialize;

use super::violations::object;
use super::{CheckReport, Object, Violation};
use crate::design::rules::Unenforced;
use crate::design::{Design, Owner};
use crate::drc::Kind;

/// Rises when a field of the JSON report goes or changes its meaning.
pub(super) const FORMAT_VERSION: u32 = 1;

#[derive(Serialize)]
struct Json<'a> {
    format_version: u32,
    design: &'a str,
    clean: bool,
    violations: &'a [Violation],
    unenforced: Vec<Unenforced>,
}

impl CheckReport {
    /// A line for each violation and each unenforced rule, and then the verdict.
    pub fn to_text(&self) -> String {
        let violations = self.violations().iter().map(|violation| format!("{violation}\n"));
        let unenforced = self.unenforced().iter().map(|unenforced| {
            let Unenforced { rule, layer, file, line } = without_folder(unenforced);
            let on = if layer.is_empty() { "" } else { " on " };
            format!("not enforced{on}{layer}: {rule} ({file}:{line})\n")
        });
        violations.chain(unenforced).chain([self.verdict()]).collect()
    }

    /// The report as a JSON object, in the format that `docs/rules.md` describes.
    pub fn to_json(&self) -> String {
        let json = Json {
            format_version: FORMAT_VERSION,
            design: &self.design,
            clean: self.is_clean(),
            violations: self.violations(),
            unenforced: self.unenforced_without_folders(),
        };
        serde_json::to_string_pretty(&json).expect("the report has only text keys") + "\n"
    }

    /// The violations in the format of OpenROAD's `detailed_route -output_drc`.
    pub fn to_openroad(&self) -> String {
        let marker = |violation: &Violation| {
            let Violation { kind, layer, rect: [left, bottom, right, top], objects, .. } =
                violation;
            let sources = objects.iter().map(openroad_source).collect::<Vec<_>>().join(" ");
            format!(
                "violation type: {}\n\tsrcs: {sources}\n\
                \tbbox = ({left:.4}, {bottom:.4}) - ({right:.4}, {top:.4}) on Layer {layer}\n",
                openroad_type(*kind)
            )
        };
        self.violations().iter().map(marker).collect()
    }

    fn verdict(&self) -> String {
        let kinds = self.violations().chunk_by(|a, b| a.kind == b.kind);
        let kinds: Vec<_> = kinds.map(|all| format!("{} {}", all.len(), all[0].kind)).collect();
        let found = match self.violations().len() {
            0 if self.unenforced().is_empty() => "clean".to_owned(),
            0 => "no violations".to_owned(),
            count => format!("{} ({})", counted(count, "violation"), kinds.join(", ")),
        };
        format!("{}: {found}{}\n", self.design, self.caveat())
    }

    /// What a verdict must add if some rules were not checked.
    pub(super) fn caveat(&self) -> String {
        match self.unenforced().len() {
            0 => String::new(),
            count => format!("; {} not enforced", counted(count, "rule")),
        }
    }

    pub(super) fn unenforced_without_folders(&self) -> Vec<Unenforced> {
        self.unenforced().iter().map(without_folder).collect()
    }
}

impl Violation {
    /// Who is involved, and the figures of the kinds that have any.
    pub(super) fn parties(&self) -> String {
        let share = self.density.iter().map(ToString::to_string);
        let ratio = self.antenna.iter().map(ToString::to_string).chain(share);
        let stretch = self.stretch.iter().map(ToString::to_string);
        self.objects.iter().map(describe).chain(ratio).chain(stretch).collect::<Vec<_>>().join(", ")
    }
}

/// Writes the violation's line of the text report.
impl Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Violation { kind, layer, rect: [left, bottom, right, top], .. } = self;
        write!(f, "{kind} on {layer} at ({left}, {bottom}) to ({right}, {top}): {}", self.parties())
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn without_folder(rule: &Unenforced) -> Unenforced {
    let file = Path::new(&rule.file).file_name().unwrap_or_default().to_string_lossy().into_owned();
    Unenforced { file, ..rule.clone() }
}

pub(super) fn describe(object: &Object) -> String {
    match object {
        Object::Net(name) => format!("net {name}"),
        Object::Pin(name) => format!("pin {name}"),
        Object::Port(name) => format!("port {name}"),
        Object::Obstruction(name) => format!("obstruction of {name}"),
        Object::Blockage => "blockage".to_owned(),
    }
}

fn openroad_source(object: &Object) -> String {
    match object {
        Object::Net(name) => format!("net:{name}"),
        Object::Pin(name) => format!("iterm:{name}"),
        Object::Port(name) => format!("bterm:{name}"),
        Object::Obstruction(name) => format!("inst:{name}"),
        Object::Blockage => "obstruction:".to_owned(),
    }
}

fn openroad_type(kind: Kind) -> &'static str {
    match kind {
        Kind::Open => "Open",
        Kind::Short => "Short",
        Kind::CutShort => "Cut Short",
        Kind::Spacing => "Metal Spacing",
        Kind::EndOfLine => "EOL Spacing",
        Kind::EndOfLineKeepout => "Lef58EolKeepOut",
        Kind::CornerSpacing => "Corner Spacing",
        Kind::CutSpacing | Kind::AdjacentCuts => "Cut Spacing",
        Kind::ArraySpacing => "Array Spacing",
        Kind::Enclosure => "Enclosure",
        Kind::MinCut => "Minimum Cut",
        Kind::MinWidth => "Min Width",
        Kind::MaxWidth => "Max Width",
        Kind::WidthTable => "Width Table",
        Kind::MinArea => "Min Area",
        Kind::MinSize => "Min Size",
        Kind::MinHole => "Min Hole",
        Kind::MinStep => "Min Step",
        Kind::RectOnly => "Rect Only",
        Kind::OffTrack => "Off Track",
        Kind::InsufficientOverlap => "NS Metal",
        Kind::OffGrid => "Off Grid",
        Kind::OutsideDie => "Outside Die",
        Kind::Antenna => "Antenna",
        Kind::ForbiddenSpacing => "Forbidden Spacing",
        Kind::MaxSpacing => "Max Spacing",
        Kind::ViaMap => "Metal Width Via Map",
        Kind::ViaInPin => "Via In Pin",
        Kind::Density => "Density",
        Kind::MacroReach => "Macro Reach",
    }
}

/// The owner as text reports name it.
pub(crate) fn describe_owner(design: &Design, owner: Owner) -> String {
    describe(&object(design, owner))
}
