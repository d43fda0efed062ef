//! The last lines of `ripup route`.

use std::collections::BTreeSet;
use std::time::Instant;

use ripup::{CheckReport, LowerBound, RouteReport, Stop};

use super::terminal::Terminal;
use super::verdict::Verdict;

/// The most violations that the summary lists.
const SHOWN: usize = 10;

pub fn summarise(report: &RouteReport, verdict: Verdict, start: Instant, terminal: &Terminal) {
    let alert = |line: &str| terminal.alert(line);
    match report.stop {
        Stop::TimeLimit => alert("stopped at the time limit"),
        Stop::Cancelled => alert("stopped by Ctrl-C"),
        Stop::Stalled => alert("stopped because violations no longer fall"),
        _ => {}
    }
    let count = report.faults().count();
    report.faults().take(SHOWN).for_each(|violation| terminal.alert(violation));
    if count > SHOWN {
        terminal.alert(format_args!("and {} more, which `ripup check` lists", count - SHOWN));
    }
    let seconds = start.elapsed().as_secs_f64();
    terminal.note(format_args!(
        "{:.1} um of wire and {} vias in {seconds:.2} s",
        report.wire_um, report.vias
    ));
    if let Some(bound) = report.lower_bound.filter(|bound| bound.wire_um > 0.0) {
        terminal.note(distance(report, bound));
    }
    let last = last_line(report, count);
    for line in unenforced(&report.check).iter().map(String::as_str).chain([&*last]) {
        terminal.result(verdict == Verdict::Clean, line);
    }
}

fn last_line(report: &RouteReport, faults: usize) -> String {
    match report.left_open.len() {
        0 => report.check.to_text().lines().last().unwrap_or_default().to_owned(),
        open => {
            format!("nets that were not named and stay open: {open}; other violations: {faults}")
        }
    }
}

fn distance(report: &RouteReport, LowerBound { wire_um, vias, .. }: LowerBound) -> String {
    let excess = 100.0 * (report.wire_um / wire_um - 1.0);
    format!(
        "with nothing in the way, the least is {wire_um:.1} um of wire (this has {excess:+.1}%) and {vias} vias"
    )
}

/// One line that names each kind of rule that was not enforced.
fn unenforced(check: &CheckReport) -> Option<String> {
    let rules: BTreeSet<_> = check.unenforced().iter().map(|it| it.rule.as_str()).collect();
    let rules = Vec::from_iter(rules).join(", ");
    (!rules.is_empty()).then(|| format!("not enforced (`ripup check` says where): {rules}"))
}
