//! `ripup check` and `ripup score` on wiring small enough to measure by eye.

use crate::common::{Folder, LEFS};
use serde_json::Value;

/// Net `a` is on its tracks. Net `b` jogs the wrong way, then runs off track to a two-cut via.
const ROUTED: &str = "\
VERSION 5.8 ;
DESIGN two_nets ;
UNITS DISTANCE MICRONS 1000 ;
DIEAREA ( 0 0 ) ( 4800 4800 ) ;
TRACKS X 120 DO 20 STEP 240 LAYER M1 M2 M3 ;
TRACKS Y 120 DO 20 STEP 240 LAYER M1 M2 M3 ;
TRACKS X 120 DO 10 STEP 480 LAYER M4 ;
PINS 4 ;
- a0 + NET a + LAYER M2 ( -50 -120 ) ( 50 120 ) + PLACED ( 360 360 ) N ;
- a1 + NET a + LAYER M3 ( -120 -50 ) ( 120 50 ) + PLACED ( 2760 2520 ) N ;
- b0 + NET b + LAYER M3 ( -120 -50 ) ( 120 50 ) + PLACED ( 840 600 ) N ;
- b1 + NET b + LAYER M4 ( -100 -200 ) ( 100 200 ) + PLACED ( 3000 2060 ) N ;
END PINS
NETS 2 ;
- a ( PIN a0 ) ( PIN a1 )
  + ROUTED M2 ( 360 360 ) ( * 2520 ) V23_VH
  NEW M3 ( 360 2520 ) ( 2760 * ) ;
- b ( PIN b0 ) ( PIN b1 )
  + ROUTED M3 ( 840 600 ) ( 1800 * ) ( * 1100 ) ( 3000 * ) V34_DOUBLE
  NEW M4 ( 3000 1100 ) ( * 2060 ) ;
END NETS
END DESIGN
";

/// Leaves out the last 360 units of `a`, and the via and M4 wire of `b`.
const GUIDES: &str = "\
a
(
0 0 2400 4800 M2
0 2400 2400 4800 M3
1200 2400 2400 4800 M3
)
b
(
0 0 4800 2400 M3
)
";

fn clean() -> Folder {
    let folder = Folder::with_demo();
    folder.write("routed.def", ROUTED);
    folder.write("route.guide", GUIDES);
    folder
}

/// Adds to net `a` a wire across `b`, a wire too near `b`, and a via pad that is too small.
fn faulty() -> Folder {
    let folder = clean();
    let faults = "NEW M3 ( 1080 2520 ) ( * 360 )
        NEW M3 ( 2280 2520 ) ( * 1270 )
        NEW M1 ( 360 1080 ) V12_HV
        NEW M3";
    folder.edit("routed.def", "NEW M3", faults);
    folder
}

fn check(options: &str) -> String {
    format!("check {LEFS} --def routed.def {options}")
}

fn score(options: &str) -> String {
    format!("score {LEFS} --def routed.def {options}")
}

#[test]
fn check_passes_clean_wiring() {
    assert_eq!(clean().run(&check(""), 0).stdout, "two_nets: clean\n");
}

#[test]
fn check_names_the_faults_in_every_format() {
    let folder = faulty();
    assert!(folder.run(&check(""), 1).stdout.contains("short"));
    assert!(folder.run(&check("--format openroad"), 1).stdout.contains("violation type: Short"));
    let json: Value = serde_json::from_str(&folder.run(&check("--format json"), 1).stdout).unwrap();
    assert_eq!(json["violations"].as_array().unwrap().len(), 4);
}

#[test]
fn check_writes_to_a_file_what_it_would_print() {
    let folder = faulty();
    assert_eq!(folder.run(&check("--output report.txt"), 1).stdout, "");
    assert_eq!(folder.read("report.txt"), folder.run(&check(""), 1).stdout);
}

#[test]
fn the_bundled_placement_has_opens_and_no_other_fault() {
    let stdout = Folder::with_demo().run(&format!("check {LEFS} --def placed.def"), 1).stdout;
    assert_eq!(stdout.lines().last(), Some("demo: 667 violations (667 open)"));
}

#[test]
fn score_weighs_each_wiring_term() {
    let call = score("--guide route.guide --contest ispd19");
    insta::assert_snapshot!(clean().run(&call, 0).stdout);
}

#[test]
fn score_weighs_violations_by_contest() {
    let folder = faulty();
    insta::assert_snapshot!("ispd18", folder.run(&score("--contest ispd18"), 1).stdout);
    insta::assert_snapshot!(
        "ispd19",
        folder.run(&score("--contest ispd19 --format json"), 1).stdout
    );
}

#[test]
fn score_calls_an_open_design_invalid() {
    let folder = clean();
    folder.edit("routed.def", " V23_VH", "");
    assert!(folder.run(&score("--contest ispd18"), 1).stdout.contains("invalid"));
}

#[test]
fn score_takes_its_pitch_from_the_tracks_before_the_lef() {
    let folder = clean();
    let pitch = || {
        let stdout = folder.run(&score("--contest ispd18 --format json"), 0).stdout;
        serde_json::from_str::<Value>(&stdout).unwrap()["pitch_um"].clone()
    };
    folder.edit("routed.def", "X 120 DO 20 STEP 240", "X 120 DO 16 STEP 300");
    assert_eq!(pitch(), 0.3);
    folder.edit("routed.def", "STEP 300 LAYER M1 M2 M3", "STEP 300 LAYER M1 M3");
    assert_eq!(pitch(), 0.24);
}
