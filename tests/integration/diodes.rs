//! `route --diode`.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::antenna::{add_rules, demo_with_limit};
use crate::common::{Folder, LEFS};

fn data(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("testdata/diodes").join(name))
        .unwrap()
}

/// Each net has a ratio of about 260. From its port's layer up, the limit is 1, and `per_diode` more for each diode.
fn far(per_diode: u32) -> Folder {
    let folder = Folder::with_demo();
    ["cells.lef", "placed.def"].iter().for_each(|name| folder.write(name, data(name)));
    let rule = format!("ANTENNACUMDIFFAREARATIO PWL ( ( 0 1 ) ( 1 {} ) )", 1 + 10 * per_diode);
    ["M3", "M4", "M5"].iter().for_each(|layer| add_rules(&folder, layer, &rule));
    folder
}

/// Returns what was printed and the diodes, once the written DEF has given the same verdict.
#[track_caller]
fn route(folder: &Folder, options: &str, status: i32) -> (String, Vec<Value>) {
    let files = format!("{LEFS} --def placed.def --output routed.def --json run.json");
    let log = folder.run(&format!("route {files} --diode auto {options}"), status).stderr;
    let check = folder.run(&format!("check {LEFS} --def routed.def --antenna"), status);
    assert_eq!(check.stderr, "");
    folder.run(&format!("check {LEFS} --def routed.def"), 0);
    let json: Value = serde_json::from_str(&folder.read("run.json")).unwrap();
    (log, json["diodes"].as_array().unwrap().clone())
}

fn between(text: &str, from: &str, to: &str) -> String {
    text[text.find(from).unwrap()..text.find(to).unwrap()].into()
}

#[test]
fn diodes_take_the_place_of_fillers_and_get_their_supplies() {
    let folder = far(1000);
    let (log, diodes) = route(&folder, "", 0);
    let routed = folder.read("routed.def");
    let connections = routed.lines().filter(|it| it.contains("+ USE"));
    let told = log.lines().filter(|it| it.starts_with("diode"));
    let [connections, told] =
        [Vec::from_iter(connections), Vec::from_iter(told)].map(|it| it.join("\n"));
    let components = between(&routed, "COMPONENTS", "PINS");
    insta::assert_snapshot!(format!("{components}{connections}\n{told}\n{:#}", diodes[0]));

    folder.write("placed.def", &routed);
    assert!(route(&folder, "", 0).1.is_empty());
    assert!(folder.read("routed.def") == routed);
}

#[test]
fn free_room_comes_before_a_filler() {
    let folder = far(1000);
    folder.edit("placed.def", "2160 N DO 8", "2160 N DO 10");
    let (_, diodes) = route(&folder, "", 0);
    assert_eq!(diodes[0]["rect"][0], 25.92);
    assert!(folder.read("routed.def").contains("- f0 FILL5"));
}

#[test]
fn a_gate_gets_as_many_diodes_as_it_needs_or_none() {
    assert_eq!(route(&far(150), "--diodes-only", 0).1.len(), 4);
    let (log, diodes) = route(&far(10), "--diodes-only", 1);
    assert!(diodes.is_empty() && log.contains("net a needs a buffer"), "{log}");
}

#[test]
fn each_net_without_a_free_site_is_named() {
    let blockage =
        "BLOCKAGES 1 ;\n- PLACEMENT RECT ( 0 0 ) ( 26400 17280 ) ;\nEND BLOCKAGES\nSPECIALNETS";
    let group = "GROUPS 1 ;\n- kept f0 f1 ;\nEND GROUPS\nEND DESIGN";
    for (old, new) in [
        ("DIST + PLACED", "DIST + FIXED"),
        ("\nSPECIALNETS", &*format!("\n{blockage}")),
        ("GATE + PLACED", "GATE + HALO 1200 0 0 0 + PLACED"),
        ("END DESIGN", group),
        (" core ", " other "),
        ("ROW", "#"),
    ] {
        let folder = far(1000);
        folder.write("placed.def", data("placed.def").replace(old, new));
        let (log, diodes) = route(&folder, "", 1);
        assert!(diodes.is_empty(), "{new}");
        for (net, gate) in [("a", "g0/A"), ("b", "g1/A")] {
            let warning = format!("net {net} needs a diode, but no site is free near gate {gate}");
            assert!(log.contains(&warning), "{new}: {log}");
        }
    }
}

#[test]
fn a_diode_keeps_clear_of_fixed_metal() {
    let folder = far(1000);
    let blockage = "BLOCKAGES 1 ;\n- LAYER M1 RECT ( 24600 2600 ) ( 25000 14600 ) ;\nEND BLOCKAGES";
    folder.edit("placed.def", "\nSPECIALNETS", &format!("\n{blockage}\nSPECIALNETS"));
    let (_, diodes) = route(&folder, "", 0);
    assert!(diodes.len() == 2 && diodes.iter().all(|it| it["rect"][0].as_f64().unwrap() < 24.4));
}

/// No via fits on the rows, and M1 is no layer for wires.
#[test]
fn diodes_that_cannot_be_wired_leave_no_trace() {
    let folder = far(1000);
    let blockage = "BLOCKAGES 1 ;\n- LAYER V1 RECT ( 22000 0 ) ( 25250 17280 ) ;\nEND BLOCKAGES";
    folder.edit("placed.def", "\nSPECIALNETS", &format!("\n{blockage}\nSPECIALNETS"));
    folder.edit(
        "cells.lef",
        "END END D\n",
        "END END D\nOBS LAYER M1 ; RECT 0.27 0.3 0.4 1.9 ; END\n",
    );
    let (log, diodes) = route(&folder, "--layers M2:M5", 1);
    assert!(diodes.is_empty() && log.contains("net a needs a diode, but no"), "{log}");
    let [placed, routed] =
        ["placed.def", "routed.def"].map(|it| between(&folder.read(it), "COMP", "\nNETS"));
    assert_eq!(placed, routed);
}

#[test]
fn a_gap_that_no_filler_closes_is_told() {
    let folder = far(1000);
    folder.edit("cells.lef", "CLASS CORE SPACER", "CLASS CORE");
    assert!(route(&folder, "", 0).0.contains("no filler fits the gap of 0.72 um"));
}

#[test]
fn a_cell_that_cannot_serve_is_refused() {
    let folder = far(1000);
    let refusal = |options: &str| {
        folder.run(&format!("route {LEFS} --def placed.def --output out.def {options}"), 2).stderr
    };
    assert!(refusal("--diode DIOD").contains("`DIODE`"));
    assert!(refusal("--diode GATE").contains("no ANTENNADIFFAREA"));
    assert!(refusal("--diode FILL1").contains("one signal pin"));
    folder.edit("placed.def", "24000 2160 N", "24000 N");
    assert!(refusal("--diode auto").contains("placed.def:6"));
    folder.edit("cells.lef", " ANTENNACELL", "");
    assert!(refusal("--diode auto").contains("ANTENNACELL"));
    assert!(!folder.path("out.def").exists());
}

#[test]
fn diodes_are_the_same_at_any_number_of_threads() {
    let folder = demo_with_limit(&["M3", "M4"], 20);
    let cells =
        folder.read("cells.lef").replace("DECAP\n  CLASS CORE", "DECAP\n  CLASS CORE SPACER");
    folder.write("cells.lef", cells + &data("cells.lef"));
    let [one, three] = [1, 3].map(|threads| {
        let (_, diodes) =
            route(&folder, &format!("--diodes-only --double-vias --threads {threads}"), 0);
        assert!(diodes.len() > 5, "{}", diodes.len());
        folder.read("routed.def")
    });
    assert!(one == three);
}
