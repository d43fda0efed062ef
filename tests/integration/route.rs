//! `ripup route` on the bundled design.

use std::collections::BTreeSet;
use std::fs;
use std::io::{Read, Write};

use crate::common::{Folder, LEFS, Outcome};
use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use serde_json::{Value, json};

const GUIDE: &str = "--guide route.guide";

#[track_caller]
fn route(folder: &Folder, options: &str, status: i32) -> Outcome {
    folder.run(&format!("route {LEFS} --def placed.def --output routed.def {options}"), status)
}

#[track_caller]
fn check(folder: &Folder, status: i32) -> Outcome {
    folder.run(&format!("check {LEFS} --def routed.def"), status)
}

fn statistics(folder: &Folder) -> Value {
    serde_json::from_str(&folder.read("run.json")).unwrap()
}

/// The words of each signal path in `routed.def`, from its layer on.
fn paths(folder: &Folder) -> Vec<Vec<String>> {
    let def = folder.read("routed.def");
    let lines = def.split_once("\nNETS ").unwrap().1.lines().map(str::trim);
    let paths = lines.filter_map(|it| it.strip_prefix("+ ROUTED ").or(it.strip_prefix("NEW ")));
    paths.map(|path| path.split(' ').map(str::to_owned).collect()).collect()
}

/// The layers of the paths that run from one point to another.
fn wire_layers(folder: &Folder) -> BTreeSet<String> {
    let is_wire = |path: &Vec<String>| path.windows(2).any(|pair| pair == [")", "("]);
    paths(folder).into_iter().filter(is_wire).map(|mut path| path.remove(0)).collect()
}

fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn the_demo_routes_clean_with_guides() {
    let folder = Folder::with_demo();
    let outcome = route(&folder, GUIDE, 0);
    assert_eq!(outcome.stdout, "");
    assert!(outcome.stderr.ends_with(&check(&folder, 0).stdout), "{}", outcome.stderr);
}

#[test]
fn the_demo_routes_clean_without_guides() {
    let folder = Folder::with_demo();
    route(&folder, "", 0);
    check(&folder, 0);
}

#[test]
fn only_wiring_is_added() {
    let folder = Folder::with_demo();
    route(&folder, GUIDE, 0);
    let routed = folder.read("routed.def");
    let (head, nets) = routed.split_at(routed.find("\nNETS ").unwrap());
    let unrouted = |net: &str| match net.split_once("\n  + ROUTED") {
        Some((connections, _)) => format!("{connections} ;"),
        None => net.to_owned(),
    };
    let nets: String = nets.split_inclusive(';').map(unrouted).collect();
    assert!(format!("{head}{nets}") == folder.read("placed.def"));
}

#[test]
fn any_number_of_threads_writes_the_same_bytes() {
    let folder = Folder::with_demo();
    for guide in [GUIDE, ""] {
        let [one, two, four] = [1, 2, 4].map(|threads| {
            route(&folder, &format!("{guide} --threads {threads}"), 0);
            folder.read("routed.def")
        });
        assert!(one == two && one == four, "the results differ with options {guide:?}");
    }
}

#[test]
fn the_contest_call_is_the_route_command() {
    let folder = Folder::with_demo();
    route(&folder, GUIDE, 0);
    let inputs = "-lef tech.lef -lef cells.lef -def placed.def -guide route.guide";
    folder.run(&format!("{inputs} -output contest.def -threads 2 -tat 3600"), 0);
    assert!(folder.read("contest.def") == folder.read("routed.def"));
    let hurried = folder.run(&format!("{inputs} -output contest.def -tat 0"), 1);
    assert!(hurried.stderr.contains("time limit"), "{}", hurried.stderr);
}

#[test]
fn any_file_may_be_gzipped() {
    let folder = Folder::with_demo();
    route(&folder, GUIDE, 0);
    for name in ["tech.lef", "cells.lef", "placed.def", "route.guide"] {
        folder.write(&format!("{name}.gz"), gzipped(&folder.read(name)));
        fs::remove_file(folder.path(name)).unwrap();
    }
    let inputs = "--lef tech.lef.gz --lef cells.lef.gz --def placed.def.gz --guide route.guide.gz";
    folder.run(&format!("route {inputs} --output routed.def.gz"), 0);
    let (packed, mut text) = (fs::read(folder.path("routed.def.gz")).unwrap(), String::new());
    GzDecoder::new(&packed[..]).read_to_string(&mut text).unwrap();
    assert!(text == folder.read("routed.def"));
}

#[test]
fn the_statistics_describe_the_run() {
    let folder = Folder::with_demo();
    route(&folder, &format!("{GUIDE} --threads 3 --json run.json"), 0);
    let run = statistics(&folder);
    let expected = json!({
        "format_version": 1, "clean": true, "violations": 0, "stop": "finished", "threads": 3,
        "warnings": [], "unenforced_rules": 0,
    });
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&run[field], value, "{field}");
    }
    let vias = paths(&folder).iter().flatten().filter(|word| word.starts_with('V')).count();
    assert_eq!(run["vias"], vias);
    assert!(run["wire_um"].as_f64().unwrap() > 0.0);
    assert_eq!(run["peak_memory_mb"].is_f64(), cfg!(target_os = "linux"));

    let stages = run["stages"].as_array().unwrap();
    assert_eq!([&stages[0]["name"], &stages[stages.len() - 1]["name"]], ["load", "write"]);
    let staged: f64 = stages.iter().map(|stage| stage["seconds"].as_f64().unwrap()).sum();
    assert!(staged <= run["seconds"].as_f64().unwrap());

    let rounds = run["rounds"].as_array().unwrap();
    let fields: Vec<_> = rounds[0].as_object().unwrap().keys().collect();
    assert_eq!(
        fields,
        [
            "critical_seconds",
            "nets",
            "number",
            "seconds",
            "vias",
            "violations",
            "wire_um",
            "work_seconds"
        ]
    );
    assert!(rounds.iter().zip(1..).all(|(round, number)| round["number"] == number));
}

#[test]
fn wires_keep_to_the_chosen_layers() {
    let folder = Folder::with_demo();
    route(&folder, &format!("{GUIDE} --layers M2:M4"), 0);
    assert_eq!(Vec::from_iter(wire_layers(&folder)), ["M2", "M3", "M4"]);
    check(&folder, 0);
}

#[test]
fn a_run_out_of_time_still_writes_its_result() {
    let folder = Folder::with_demo();
    let outcome = route(&folder, "--time-limit 0 --json run.json", 1);
    assert!(outcome.stderr.contains("stopped at the time limit"), "{}", outcome.stderr);
    let run = statistics(&folder);
    assert_eq!((&run["clean"], &run["stop"]), (&json!(false), &json!("time_limit")));
    let report = check(&folder, 1).stdout;
    assert!(report.contains(&format!("{} violations", run["violations"])), "{report}");
}

/// Asserts that the run names all of `words`, exits 2 and writes nothing.
#[track_caller]
fn assert_refused(folder: &Folder, options: &str, words: &[&str]) {
    let files = folder.file_count();
    let Outcome { stdout, stderr } = route(folder, &format!("{options} --json run.json"), 2);
    assert!(words.iter().all(|word| stderr.contains(word)), "no {words:?} in\n{stderr}");
    assert_eq!((stdout.as_str(), folder.file_count()), ("", files));
}

#[test]
fn a_missing_file_is_named() {
    for name in ["tech.lef", "cells.lef", "placed.def", "route.guide"] {
        let folder = Folder::with_demo();
        fs::remove_file(folder.path(name)).unwrap();
        assert_refused(&folder, GUIDE, &[&format!("cannot read {name}")]);
    }
}

#[test]
fn a_cut_off_file_is_named() {
    for name in ["tech.lef", "cells.lef", "placed.def", "route.guide"] {
        let folder = Folder::with_demo();
        let text = folder.read(name);
        // A cut between two cells or two guides would leave a valid file.
        let end = text[..text.len() / 2].rfind(char::is_numeric).unwrap();
        folder.write(name, &text[..end]);
        assert_refused(&folder, GUIDE, &[&format!("{name}:")]);
    }
}

#[test]
fn a_cut_off_archive_is_named() {
    let folder = Folder::with_demo();
    let packed = gzipped(&folder.read("route.guide"));
    folder.write("route.guide.gz", &packed[..packed.len() / 2]);
    assert_refused(&folder, "--guide route.guide.gz", &["cannot read route.guide.gz"]);
}

#[test]
fn a_faulty_statement_is_named_with_its_line() {
    let edits = [
        ("placed.def", "u1 BUF", "u1 NO_CELL", "`NO_CELL`"),
        ("placed.def", "ROUTED M1", "ROUTED NO_LAYER", "`NO_LAYER`"),
        ("placed.def", "( u1 A )", "( u1 NO_PIN )", "`NO_PIN`"),
        ("placed.def", "( u21 CI )", "( u21 CI ) + FIXED M1 ( 0 0 ) NO_VIA", "`NO_VIA`"),
        ("placed.def", "u1 BUF + PLACED ( 3840 2400 ) FN", "u1 BUF + UNPLACED", "`u1`"),
        ("route.guide", "clk", "no_net", "`no_net`"),
        ("route.guide", " M1", " NO_LAYER", "`NO_LAYER`"),
    ];
    for (file, old, new, name) in edits {
        let folder = Folder::with_demo();
        let line = 1 + folder.read(file).lines().position(|line| line.contains(old)).unwrap();
        folder.edit(file, old, new);
        assert_refused(&folder, GUIDE, &[&format!("{file}:{line}: "), name, "help:"]);
    }
}

#[test]
fn a_faulty_option_is_named() {
    let folder = Folder::with_demo();
    assert_refused(&folder, "--layers M2:M9", &["`M9`", "M1, M2, M3, M4, M5"]);
    assert_refused(&folder, "--layers M4:M2", &["`M4` lies above `M2`"]);
    assert_refused(&folder, "--layers M2", &["LOW:HIGH"]);
    assert_refused(&folder, "--time-limit soon", &["--time-limit", "soon"]);
    assert_refused(&folder, "--threads 0", &["--threads"]);
}

#[test]
fn more_effort_costs_less_and_every_level_is_clean() {
    let folder = Folder::with_demo();
    let costs = ["fast", "normal", "best"].map(|effort| {
        route(&folder, &format!("{GUIDE} --effort {effort}"), 0);
        let command =
            format!("score {LEFS} --def routed.def {GUIDE} --contest ispd19 --format json");
        serde_json::from_str::<Value>(&folder.run(&command, 0).stdout).unwrap()["total"].as_f64()
    });
    assert!(costs[0] > costs[1] && costs[1] > costs[2], "{costs:?}");
}

#[test]
fn the_best_effort_is_shorter_and_stays_above_its_lower_bound() {
    let folder = Folder::with_demo();
    let [normal, best] = ["normal", "best"].map(|effort| {
        let outcome = route(&folder, &format!("--effort {effort} --json run.json"), 0);
        assert_eq!(outcome.stderr.contains("the least is"), effort == "best", "{}", outcome.stderr);
        statistics(&folder)
    });
    assert!(normal.get("lower_bound").is_none());
    assert!(best["wire_um"].as_f64() < normal["wire_um"].as_f64(), "{best} {normal}");
    for key in ["wire_um", "vias"] {
        let [least, ours] = [&best["lower_bound"], &best].map(|it| it[key].as_f64().unwrap());
        assert!(0.2 * ours < least && least < ours, "{key}: {least} {ours}");
    }
}
