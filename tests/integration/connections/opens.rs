//! What must be connected, and what conducts.

use super::{RAIL, check, design};
use crate::common::Folder;

#[track_caller]
fn assert_open(folder: &Folder) {
    let report = check(folder, 1);
    assert!(report.ends_with(" open)\n"), "{report}");
}

/// Routes an open design, and returns its `NETS` once they are found clean.
#[track_caller]
fn close(folder: &Folder) -> String {
    assert_open(folder);
    folder.run("route --lef t.lef --def t.def --output routed.def", 0);
    folder.run("check --lef t.lef --def routed.def --strict", 0);
    folder.read("routed.def").split_once("END SPECIALNETS").unwrap().1.into()
}

#[test]
fn an_input_that_is_tied_to_a_supply_is_wired_to_its_rail() {
    let rail = |pins| format!("- VSS ( * VSS ) {pins} {RAIL} ;");
    for (special, regular) in
        [("", "( u1 B )"), ("", "( * B )"), ("( u1 B )", ""), ("( u* B )", "")]
    {
        let folder = design(&rail(special), &format!("- VSS {regular} ;"));
        assert!(close(&folder).contains("ROUTED"), "{special}{regular}");
    }
    check(&design(&rail(""), "- VSS ;"), 0);
}

#[test]
fn the_score_counts_no_power_wiring() {
    let folder = design(&format!("- VSS ( * VSS ) {RAIL} NEW m1 0 ( 500 1000 ) up ;"), "- VSS ;");
    let score =
        folder.run("score --lef t.lef --def t.def --contest ispd19 --format json", 0).stdout;
    assert_eq!(serde_json::from_str::<serde_json::Value>(&score).unwrap()["total"], 0.0);
}

#[test]
fn a_tie_that_only_special_nets_list_gets_a_statement() {
    for section in ["NETS 1 ; - n ; END NETS", ""] {
        let folder = design(&format!("- VSS ( * VSS ) ( u2 B ) {RAIL} ;"), "- n ;");
        folder.edit("t.def", "NETS 1 ; - n ; END NETS", section);
        let nets = close(&folder);
        let count = if section.is_empty() { "NETS 1 ;" } else { "NETS 2 ;" };
        assert!(nets.contains(count) && nets.contains("- VSS"), "{nets}");
    }
}

#[test]
fn the_pins_of_a_signal_must_reach_its_special_wiring() {
    let folder =
        design("- n + ROUTED m2 300 ( 5100 2000 ) ( * 4000 ) ;", "- n ( u1 B ) ( u2 B ) ;");
    folder.edit(
        "t.def",
        "( u2 B ) ;",
        "( u2 B ) + ROUTED m1 ( 1700 1700 ) ( * 1900 ) ( 3700 * ) ( * 1700 ) ;",
    );
    assert!(close(&folder).contains("5100"));
}

#[test]
fn each_port_of_a_pin_of_the_chip_is_wired() {
    let folder =
        design("", "- a ( PIN p ) ( PIN q ) + ROUTED m1 ( 500 4100 ) ( 2500 * ) up ( * 5100 ) ;");
    check(&folder, 0);
    let second = "( 2500 5100 ) N + PORT + LAYER m2 ( -50 -50 ) ( 50 50 ) + FIXED ( 4500 5100 ) N";
    folder.edit("t.def", "( 2500 5100 ) N", second);
    assert!(close(&folder).contains("4500"));
}

#[test]
fn pins_and_ports_that_must_be_joined_are() {
    let all_ports = "PROPERTY LEF58_MUSTJOINALLPORTS \"MUSTJOINALLPORTS ;\" ;";
    for rule in ["MUSTJOIN B ;", all_ports] {
        let folder = design("", "- n ( u1 A ) ;");
        check(&folder, 0);
        folder.edit("t.lef", "DIRECTION INPUT ;", rule);
        folder.edit("t.def", "- u2 gate + PLACED ( 3000 1000 ) N ;", "");
        assert!(close(&folder).contains("ROUTED"));
    }
}

#[test]
fn only_a_cut_leads_from_layer_to_layer() {
    let joined_by = |special: &str, via: &str| {
        let wires = "+ ROUTED m1 ( 500 4100 ) ( 2500 * ) NEW m2 ( 2500 4100 ) ( * 5100 )";
        design(special, &format!("- a ( PIN p ) ( PIN q ) {wires} {via} ;"))
    };
    check(&joined_by("", "NEW m1 ( 2500 4100 ) up"), 0);
    assert_open(&joined_by("", "NEW m1 ( 2500 4100 ) uncut"));
    let cut = |left| format!("- a + RECT v1 ( {left} 4050 ) ( 2650 4150 ) ;");
    check(&joined_by(&cut(2540), ""), 0);
    assert_open(&joined_by(&cut(2550), ""));
}

#[test]
fn a_pin_on_poly_is_reached_through_a_contact() {
    let folder = design("", "- n ( u1 B ) ( u2 B ) ;");
    folder.edit("t.lef", "PIN B PORT LAYER m1", "PIN B PORT LAYER poly");
    assert_eq!(close(&folder).matches(" down").count(), 2);
}

#[test]
fn plates_and_backside_metal_carry_no_signal() {
    for property in ["LEF58_TYPE \"TYPE MIMCAP ;\"", "LEF58_BACKSIDE \"BACKSIDE ;\""] {
        let folder = design("", "- a ( PIN p ) ( PIN q ) ;");
        let plate =
            format!("LAYER plate TYPE ROUTING ; WIDTH 0.1 ; PROPERTY {property} ; END plate");
        folder.edit("t.lef", "LAYER v1 TYPE", &format!("{plate} LAYER v1 TYPE"));
        assert!(!close(&folder).contains("plate"));
    }
}

#[test]
fn slanted_edges_connect_and_short_exactly() {
    let slope =
        |net, x| format!("- {net} + POLYGON m1 ( {x} 3000 ) ( 5000 3000 ) ( 5000 {} ) ;", 8000 - x);
    let port = |folder: &Folder| folder.edit("t.def", "( 500 4100 )", "( 4000 4100 )");
    let touching = |net, x| {
        let folder = design(&slope(net, x), "- a ( PIN p ) ;");
        folder.edit("t.def", "- q + NET a", "- q + NET none");
        port(&folder);
        folder
    };
    // The port's corner is at 4050 4050.
    check(&touching("a", 3000), 0);
    assert_open(&touching("a", 3001));
    check(&touching("b", 3001), 0);
    assert!(check(&touching("b", 3000), 1).starts_with("short on m1"));
}
