//! `ripup global`, and `ripup route` without guides.

use std::collections::BTreeSet;

use crate::common::{Folder, LEFS, Outcome};

#[track_caller]
fn global(folder: &Folder, options: &str, status: i32) -> Outcome {
    folder.run(&format!("global {LEFS} --def placed.def --output own.guide {options}"), status)
}

/// The corners and the layer of each guide.
fn guides(folder: &Folder) -> Vec<([i32; 4], String)> {
    let guide = |line: &str| {
        let [x0, y0, x1, y1, layer] = line.split(' ').collect::<Vec<_>>()[..] else { return None };
        Some(([x0, y0, x1, y1].map(|word| word.parse().unwrap()), layer.to_owned()))
    };
    folder.read("own.guide").lines().filter_map(guide).collect()
}

fn number_after(text: &str, words: &str) -> f64 {
    let rest = text.split_once(words).unwrap().1;
    rest.split([' ', ':', '\n']).next().unwrap().parse().unwrap()
}

/// The detailed router warns of guides that are missing, off a pin or disconnected.
#[track_caller]
fn assert_guides_are_sound(folder: &Folder, options: &str) {
    let files = format!("{LEFS} --def placed.def --guide own.guide --output routed.def");
    let log = folder.run(&format!("route {files} {options}"), 0).stderr;
    assert!(!log.contains("warning"), "{log}");
}

#[test]
fn the_guides_route_clean_and_cost_little_more_than_the_bound() {
    let folder = Folder::with_demo();
    let log = global(&folder, "", 0).stderr;
    let (cost, bound) = (number_after(&log, "vias, cost "), number_after(&log, "lower bound "));
    assert!(bound <= cost && cost < 1.1 * bound, "{log}");
    assert!(log.ends_with("no overflow\n"));
    assert_guides_are_sound(&folder, "");
    let with_bound = folder.read("own.guide");
    assert!(!global(&folder, "--no-bound", 0).stderr.contains("bound"));
    assert_eq!(folder.read("own.guide"), with_bound);
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let folder = Folder::with_demo();
    let [one, four] = [1, 4].map(|threads| {
        let log = global(&folder, &format!("--threads {threads} --reserve M3=0.5"), 0).stderr;
        (folder.read("own.guide"), log.split_once('\n').unwrap().1.to_owned())
    });
    assert!(one == four);
}

#[test]
fn pins_outside_the_layers_get_a_stack_of_guides() {
    let folder = Folder::with_demo();
    global(&folder, "--layers M2:M4", 0);
    let layers = BTreeSet::from_iter(guides(&folder).into_iter().map(|(_, layer)| layer));
    assert!(
        layers.contains("M1") && layers.contains("M5"),
        "cells have pins on M1, and ports on M5"
    );
    assert_guides_are_sound(&folder, "--layers M2:M4");
}

#[test]
fn guides_lie_on_the_grid_of_the_def() {
    let folder = Folder::with_demo();
    let grid = "GCELLGRID X 0 DO 99 STEP 3100 ;\nGCELLGRID Y 0 DO 99 STEP 2900 ;\nTRACKS";
    folder.edit("placed.def", "TRACKS", grid);
    global(&folder, "", 0);
    let guides = guides(&folder);
    assert!(guides.iter().all(|([x, y, ..], _)| x % 3100 == 0 && y % 2900 == 0));
    assert!(guides.iter().any(|([x, y, ..], _)| (*x, *y) == (3100, 2900)));
    assert_guides_are_sound(&folder, "");
}

#[test]
fn a_reserved_layer_carries_no_wire_between_tiles() {
    let folder = Folder::with_demo();
    let longest = |options: &str| {
        global(&folder, options, 0);
        let on_layer = guides(&folder).into_iter().filter(|(_, layer)| layer == "M4");
        on_layer.map(|([x0, y0, x1, y1], _)| (x1 - x0).max(y1 - y0)).sum::<i32>()
    };
    assert!(longest("--reserve M2=1") > 2 * longest(""));
}

#[test]
fn overflow_is_located_and_proven_and_the_guides_are_written() {
    let folder = Folder::with_demo();
    let log = global(&folder, "--reserve M2=1 --reserve M4=1", 1).stderr;
    let region = log.lines().find(|line| line.starts_with("overflow")).unwrap();
    assert!(region.contains(" on M2") && region.contains(" um: ") && log.contains("clk"), "{log}");
    assert!(log.contains("no routing fits"), "{log}");
    assert_guides_are_sound(&folder, "");
}

#[test]
fn the_guides_of_wired_nets_follow_their_wiring() {
    let folder = Folder::with_demo();
    folder.run(&format!("route {LEFS} --def placed.def --output wired.def"), 0);
    folder.write("placed.def", folder.read("wired.def"));
    assert!(global(&folder, "", 0).stderr.contains("\n0 nets"));
    let call =
        format!("score {LEFS} --def placed.def --guide own.guide --contest ispd18 --format json");
    let score: serde_json::Value = serde_json::from_str(&folder.run(&call, 0).stdout).unwrap();
    let terms = score["terms"].as_array().unwrap().iter();
    let outside = terms.filter(|term| term["name"].as_str().unwrap().starts_with("off_guide"));
    assert_eq!(Vec::from_iter(outside.map(|term| term["amount"].as_f64().unwrap())), [0.0, 0.0]);
}

#[test]
fn route_has_a_global_stage_only_without_guides() {
    let folder = Folder::with_demo();
    let run = |options: &str| {
        let files = format!("{LEFS} --def placed.def --output routed.def --json run.json");
        folder.run(&format!("route {files} {options}"), 0);
        (folder.read("run.json").contains("\"global\""), folder.read("routed.def"))
    };
    let [guided, own, reserved] = ["--guide route.guide", "", "--reserve M2=0.8"].map(run);
    assert!(!guided.0 && own.0 && own.1 != reserved.1);
}

#[test]
fn bad_options_are_refused_and_nothing_is_written() {
    let folder = Folder::with_demo();
    let files = folder.file_count();
    for (options, cause) in [
        ("--reserve M2", "LAYER=SHARE"),
        ("--reserve M2=1.5", "from 0 to 1"),
        ("--reserve M2=NaN", "from 0 to 1"),
        ("--reserve M1=0.5 --layers M2:M4", "choose from M2, M3, M4"),
        ("--layers M2:M2", "two routing layers"),
    ] {
        assert!(global(&folder, options, 2).stderr.contains(cause), "{options}");
    }
    assert_eq!(folder.file_count(), files);
}
