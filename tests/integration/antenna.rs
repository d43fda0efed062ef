//! `check --antenna` and `route --antenna`.

use crate::common::{Folder, LEFS};
use serde_json::Value;

/// A cell whose one pin is a gate of 0.1 square microns, and one whose pin is 0.5 of diffusion.
const CELLS: &str = "\
MACRO GATE SIZE 0.48 BY 0.48 ;
  PIN P ANTENNAGATEAREA 0.1 ; PORT LAYER M1 ; RECT 0 0.07 0.24 0.17 ; END END P
END GATE
MACRO DRIVER SIZE 0.48 BY 0.48 ;
  PIN P ANTENNADIFFAREA 0.5 ; PORT LAYER M1 ; RECT 0 0.07 0.24 0.17 ; END END P
END DRIVER
";

/// M1 joins the gate to 0.1 by 10 microns of metal, and a cut of 0.01 leads on to M2, whose
/// 0.1 by 5 microns reach the driver through a second cut.
const ROUTED: &str = "\
VERSION 5.8 ;
DESIGN one_net ;
UNITS DISTANCE MICRONS 1000 ;
DIEAREA ( 0 0 ) ( 12000 12000 ) ;
COMPONENTS 2 ;
- g GATE + PLACED ( 0 0 ) N ;
- d DRIVER + PLACED ( 9870 4840 ) N ;
END COMPONENTS
NETS 1 ;
- a ( g P ) ( d P ) + ROUTED M1 ( 120 120 ) ( 9990 * ) V12_HV ( * 4960 ) V12_HV ;
END NETS
END DESIGN
";

/// The ratios of that net: 10 on M1, 0.1 on V1 and, with diffusion, 5 on M2.
fn one_net() -> Folder {
    let folder = Folder::with_demo();
    folder.write("cells.lef", CELLS);
    folder.write("routed.def", ROUTED);
    folder
}

pub fn add_rules(folder: &Folder, layer: &str, rules: &str) {
    folder.edit("tech.lef", &format!("END {layer}\n"), &format!("{rules} ;\nEND {layer}\n"));
}

#[track_caller]
fn check(folder: &Folder, options: &str, status: i32) -> String {
    folder.run(&format!("check {LEFS} --def routed.def {options}"), status).stdout
}

/// With `LIMIT` in `rules` at `ratio` the net is legal, and a little lower it is not.
#[track_caller]
fn assert_ratio(pin: &str, layer: &str, rules: &str, ratio: f64) {
    for (limit, status) in [(ratio, 0), (ratio - 0.001, 1)] {
        let folder = one_net();
        folder.edit("cells.lef", "ANTENNAGATEAREA 0.1", pin);
        add_rules(&folder, layer, &rules.replace("LIMIT", &limit.to_string()));
        let report = check(&folder, "--antenna --format json", status);
        let report: Value = serde_json::from_str(&report).unwrap();
        assert_eq!(report["unenforced"].as_array().unwrap().len(), 0, "{report}");
        for violation in report["violations"].as_array().unwrap() {
            assert_eq!(violation["layer"], layer);
            assert!((violation["antenna"]["ratio"].as_f64().unwrap() - ratio).abs() < 1e-6);
        }
    }
}

#[test]
fn each_layer_rule_is_just_legal_and_just_illegal() {
    for (layer, rules, ratio) in [
        ("M1", "ANTENNAAREARATIO LIMIT", 10.0),
        ("V1", "ANTENNAAREARATIO LIMIT", 0.1),
        ("M1", "THICKNESS 0.5 ; ANTENNASIDEAREARATIO LIMIT", 101.0),
        ("M1", "ANTENNADIFFAREARATIO PWL ( ( 0 LIMIT ) ( 1 500 ) )", 10.0),
        ("M1", "ANTENNAAREARATIO LIMIT ; ANTENNADIFFAREARATIO 1", 10.0),
        ("M2", "ANTENNAAREARATIO 1 ; ANTENNADIFFAREARATIO LIMIT", 5.0),
        ("M2", "ANTENNADIFFAREARATIO PWL ( ( 0 5 ) ( 1 LIMIT ) ( 2 900 ) )", 5.0),
        ("M2", "ANTENNADIFFAREARATIO PWL ( ( 0 1 ) ( 0.25 LIMIT ) )", 5.0),
        ("M2", "THICKNESS 0.5 ; ANTENNADIFFSIDEAREARATIO LIMIT", 51.0),
        ("M2", "THICKNESS 0.5 ; ANTENNACUMDIFFSIDEAREARATIO LIMIT", 51.0),
        ("M1", "ANTENNACUMAREARATIO LIMIT", 10.0),
        ("M2", "ANTENNACUMDIFFAREARATIO LIMIT", 15.0),
        ("M2", "ANTENNACUMDIFFAREARATIO LIMIT ; ANTENNACUMROUTINGPLUSCUT", 15.1),
        ("M1", "ANTENNAAREARATIO LIMIT ; ANTENNAAREAFACTOR 2", 20.0),
        ("M1", "ANTENNAAREARATIO LIMIT ; ANTENNAAREAFACTOR 2 DIFFUSEONLY", 10.0),
        ("M2", "ANTENNADIFFAREARATIO LIMIT ; ANTENNAAREAFACTOR 2 DIFFUSEONLY", 10.0),
        ("M1", "THICKNESS 1 ; ANTENNASIDEAREARATIO LIMIT ; ANTENNASIDEAREAFACTOR 2", 404.0),
        ("M2", "ANTENNADIFFAREARATIO LIMIT ; ANTENNAGATEPLUSDIFF 0.3", 2.0),
        ("M2", "ANTENNADIFFAREARATIO LIMIT ; ANTENNAAREAMINUSDIFF 0.4", 3.0),
        ("M2", "ANTENNADIFFAREARATIO LIMIT ; ANTENNAAREADIFFREDUCEPWL ( ( 0 1 ) ( 1 0.2 ) )", 3.0),
    ] {
        assert_ratio("ANTENNAGATEAREA 0.1", layer, rules, ratio);
    }
}

#[test]
fn each_pin_figure_counts() {
    let gate = |more: &str| format!("ANTENNAGATEAREA 0.1 ; {more}");
    let (partial, cumulative) = ("ANTENNAAREARATIO LIMIT", "ANTENNACUMDIFFAREARATIO LIMIT");
    assert_ratio(&gate("ANTENNAPARTIALMETALAREA 0.5 LAYER M1"), "M1", partial, 15.0);
    assert_ratio(&gate("ANTENNAPARTIALCUTAREA 0.02 LAYER V1"), "V1", partial, 0.3);
    assert_ratio(&gate("ANTENNAMAXAREACAR 7 LAYER M1"), "M2", cumulative, 22.0);
    assert_ratio(&gate("ANTENNAGATEAREA 0.5 LAYER M2"), "M2", cumulative, 11.0);
    let thick = "ANTENNAAREARATIO 10 ; ANTENNAMODEL OXIDE2 ; ANTENNAAREARATIO LIMIT";
    assert_ratio(&gate("ANTENNAMODEL OXIDE2 ; ANTENNAGATEAREA 0.05"), "M1", thick, 20.0);
}

#[test]
fn antennas_are_reported_only_when_asked_for() {
    let folder = one_net();
    add_rules(&folder, "M1", "ANTENNAAREARATIO 8 ; ANTENNASIDEAREARATIO 9 ; ANTENNAGATEPWL ( )");
    assert_eq!(check(&folder, "", 0), "one_net: clean\n");
    insta::assert_snapshot!(check(&folder, "--antenna", 1), @r"
    antenna on M1 at (0.07, 0.07) to (10.07, 0.17): net a, partial area ratio 10.00 over 8.00 at gate g/P
    not enforced on M1: ANTENNASIDEAREARATIO (tech.lef:24)
    not enforced on M1: ANTENNAGATEPWL (tech.lef:24)
    one_net: 1 violation (1 antenna); 2 rules not enforced
    ");
}

/// The demo with gates on its inputs and diffusion on its outputs.
pub fn demo_with_limit(layers: &[&str], limit: u32) -> Folder {
    let folder = Folder::with_demo();
    let cells = folder.read("cells.lef").replace("INPUT ;", "INPUT ; ANTENNAGATEAREA 0.01 ;");
    folder.write("cells.lef", cells.replace("OUTPUT ;", "OUTPUT ; ANTENNADIFFAREA 0.1 ;"));
    layers.iter().for_each(|layer| add_rules(&folder, layer, &format!("ANTENNAAREARATIO {limit}")));
    folder
}

#[track_caller]
fn route(folder: &Folder, def: &str, options: &str, status: i32) -> String {
    let files = format!("{LEFS} --def {def} --guide route.guide --output routed.def");
    folder.run(&format!("route {files} {options}"), status).stderr
}

#[test]
fn jumpers_mend_the_demo_at_any_number_of_threads() {
    let folder = demo_with_limit(&["M1", "M2", "M3"], 30);
    route(&folder, "placed.def", "", 0);
    assert!(check(&folder, "--antenna", 1).lines().count() > 10);
    // Wiring that is clean but for its antennas is mended too.
    folder.write("again.def", folder.read("routed.def"));
    route(&folder, "again.def", "--antenna", 0);
    check(&folder, "--antenna", 0);
    let [one, four] = [1, 4].map(|threads| {
        route(&folder, "placed.def", &format!("--antenna --double-vias --threads {threads}"), 0);
        folder.read("routed.def")
    });
    assert!(one == four);
    check(&folder, "--antenna", 0);
}

#[test]
fn a_net_that_no_jumper_mends_is_named() {
    let folder = one_net();
    folder.write("route.guide", "");
    folder.write(
        "placed.def",
        ROUTED.replace("+ ROUTED M1 ( 120 120 ) ( 9990 * ) V12_HV ( * 4960 ) V12_HV", ""),
    );
    add_rules(&folder, "M2", "ANTENNADIFFAREARATIO 2");
    let log = route(&folder, "placed.def", "--antenna --layers M1:M2", 1);
    assert!(log.contains("net a needs a diode"), "{log}");
    check(&folder, "", 0);
}

#[test]
fn a_margin_tightens_every_limit() {
    let folder = one_net();
    add_rules(&folder, "M1", "ANTENNAAREARATIO 20");
    check(&folder, "--antenna-margin 50", 0);
    assert!(check(&folder, "--antenna-margin 50.5", 1).contains("ratio 10.00 over 9.90"));
    check(&folder, "--antenna-margin 100", 2);
}

/// The net comes with its long wire on the top layer, where no jumper can help.
#[test]
fn wire_moves_off_the_layer_at_fault() {
    let folder = one_net();
    let bare = ROUTED.replace("+ ROUTED M1 ( 120 120 ) ( 9990 * ) V12_HV ( * 4960 ) V12_HV", "");
    folder.write("placed.def", bare.replace("9870 4840", "9840 0"));
    add_rules(&folder, "M3", "ANTENNADIFFAREARATIO 2");
    folder.route_alone("--layers M3:M4", 0);
    folder.write("placed.def", folder.read("routed.def"));
    check(&folder, "--antenna", 1);
    folder.route_alone("--layers M1:M3 --antenna", 0);
    assert!(!folder.routed_nets().contains("M3"));
}

/// The diode lies beside the gate, but M2 joins them only once M1 has done its harm.
#[test]
fn a_diode_that_meets_its_gate_too_late_is_wired_to_it() {
    let folder = one_net();
    let old = "+ ROUTED M1 ( 120 120 ) ( 9990 * ) V12_HV ( * 4960 ) V12_HV";
    let late = format!("( e P ) {old} NEW M1 ( 120 120 ) V12_HV ( * 1080 ) V12_HV");
    let placed = ROUTED
        .replace(old, &late)
        .replace("END COMP", "- e DRIVER + PLACED ( 0 960 ) N ;\nEND COMP");
    folder.write("placed.def", placed);
    add_rules(&folder, "M1", "ANTENNAAREARATIO 8");
    folder.route_alone("", 0);
    check(&folder, "--antenna", 1);
    let log = folder.route_alone("--diode DRIVER --diodes-only", 0);
    assert!(!log.contains("diode ANTENNA"), "{log}");
    check(&folder, "--antenna", 0);
}

/// Only the top layer crosses the wall, and the way round it lies far outside the net's corridor.
#[test]
fn a_lowered_net_goes_round_what_it_crossed_on_top() {
    let folder = one_net();
    let bare = ROUTED.replace("+ ROUTED M1 ( 120 120 ) ( 9990 * ) V12_HV ( * 4960 ) V12_HV", "");
    let wall =
        ["M1", "M2"].map(|layer| format!("- LAYER {layer} RECT ( 3000 0 ) ( 7000 40000 ) ;\n"));
    let wall = format!("BLOCKAGES 2 ;\n{}END BLOCKAGES\nNETS 1", wall.concat());
    folder.write("placed.def", bare.replace("12000 12000", "12000 60000").replace("NETS 1", &wall));
    add_rules(&folder, "M3", "ANTENNADIFFAREARATIO 2");
    folder.route_alone("--layers M1:M3", 0);
    check(&folder, "--antenna", 1);
    folder.route_alone("--layers M1:M3 --antenna", 0);
}
