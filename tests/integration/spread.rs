//! `route --spread` and `route --power`, on the bundled design.

use crate::common::{Folder, LEFS};
use serde_json::Value;

/// Routes cleanly into `NAME.def`, and returns one figure for each step of spreading.
fn route(folder: &Folder, name: &str, options: &str) -> impl Fn(&str) -> Vec<f64> + use<> {
    let files = format!("--def placed.def --output {name}.def --json {name}.json");
    folder.run(&format!("route {LEFS} {files} {options}"), 0);
    folder.run(&format!("check {LEFS} --def {name}.def"), 0);
    let json: Value = serde_json::from_str(&folder.read(&format!("{name}.json"))).unwrap();
    let steps = json["spreading"].as_array().unwrap().clone();
    move |figure| steps.iter().map(|step| step[figure].as_f64().unwrap()).collect()
}

fn ratio(figures: &[f64]) -> f64 {
    figures[figures.len() - 1] / figures[0]
}

/// The femtofarads of each net of `NAME.def`, by extraction.
fn capacitances(folder: &Folder, name: &str) -> Vec<(String, f64)> {
    folder.run(&format!("extract {LEFS} --def {name}.def --output {name}.spef"), 0);
    let spef = folder.read(&format!("{name}.spef"));
    let name = |number| spef.lines().find_map(|line| line.strip_prefix(&format!("{number} ")));
    let nets = spef.lines().filter_map(|line| line.strip_prefix("*D_NET ")?.split_once(' '));
    nets.map(|(net, total)| (name(net).unwrap().to_owned(), total.parse().unwrap())).collect()
}

#[test]
fn spreading_lowers_the_critical_area_at_any_thread_count() {
    let folder = Folder::with_demo();
    let curve = route(&folder, "one", "--spread --threads 1");
    assert!(ratio(&curve("short_area_um2")) < 0.9);
    assert!(ratio(&curve("wire_um")) <= 1.03);
    let _ = route(&folder, "four", "--spread --threads 4");
    assert!(folder.read("one.def") == folder.read("four.def"));
}

#[test]
fn power_keeps_to_its_share_of_wire() {
    let folder = Folder::with_demo();
    for share in [0.0, 0.002, 0.03] {
        let curve = route(&folder, "r", &format!("--power {share} --guide route.guide"));
        assert!(ratio(&curve("wire_um")) <= 1.0 + share);
        assert!(ratio(&curve("switched_ff")) < 1.0);
    }
}

#[test]
fn busy_nets_gain_most_and_extraction_confirms_it() {
    let folder = Folder::with_demo();
    assert!(route(&folder, "plain", "")("wire_um").is_empty());
    let before = capacitances(&folder, "plain");
    let activity = |index: usize| f64::from(u8::from(index.is_multiple_of(5)));
    let lines = before.iter().enumerate();
    let lines = lines.map(|(index, (net, _))| format!("activity {net} {}\n", activity(index)));
    folder.write("t.timing", lines.fold("format 1\n".to_owned(), |table, line| table + &line));
    let switched = |nets: &[(String, f64)]| -> f64 {
        nets.iter().enumerate().map(|(index, net)| activity(index) * net.1).sum()
    };
    let claimed = ratio(&route(&folder, "told", "--power 0.03 --timing t.timing")("switched_ff"));
    let _ = route(&folder, "untold", "--power 0.03");
    let [told, untold] =
        ["told", "untold"].map(|name| switched(&capacitances(&folder, name)) / switched(&before));
    assert!(told < untold && untold < 1.0, "{told} with activities, {untold} without");
    assert!((told - claimed).abs() < 0.01, "{told} extracted, {claimed} reported");
}

#[test]
fn a_share_must_be_from_0_to_1() {
    let folder = Folder::with_demo();
    for share in ["3", "nan"] {
        let command = format!("route {LEFS} --def placed.def --output r.def --power {share}");
        assert!(folder.run(&command, 2).stderr.contains("not from 0 to 1"));
    }
}
