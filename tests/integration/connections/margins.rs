//! What single pins, blockages, vias and nets ask for.

use super::{LEF, check, design};
use crate::common::Folder;

/// A wire of `net` that passes `gap` above the pin `u1/B`.
fn beside_pin(net: &str, gap: i32) -> Folder {
    design("", &format!("- n ( u1 B ) ; - {net} + ROUTED m1 ( 1600 {} ) ( 1800 * ) ;", 1800 + gap))
}

#[test]
fn a_pin_keeps_its_own_spacing() {
    for option in ["SPACING 0.3", "DESIGNRULEWIDTH 2"] {
        for (gap, status) in [(300, 0), (299, 1)] {
            let folder = beside_pin("m", gap);
            folder.edit("t.lef", "SPACING 0.1 ;", "SPACING 0.1 ; SPACING 0.3 RANGE 1 999 ;");
            folder.edit("t.lef", "PIN B PORT LAYER m1", &format!("PIN B PORT LAYER m1 {option}"));
            check(&folder, status);
        }
    }
}

#[test]
fn only_a_supply_may_cross_a_blockage_that_excepts_it() {
    let blockage =
        "BLOCKAGES 1 ; - LAYER m1 + EXCEPTPGNET RECT ( 1500 1900 ) ( 1900 2100 ) ; END BLOCKAGES";
    for (net, status) in [("m + USE POWER", 0), ("m", 1)] {
        let folder = beside_pin(net, 200);
        folder.edit("t.def", "SPECIALNETS", &format!("{blockage} SPECIALNETS"));
        check(&folder, status);
    }
}

#[test]
fn hard_spacing_holds_around_a_via() {
    for (option, y, status) in
        [("+ HARDSPACING", 3400, 0), ("+ HARDSPACING", 3399, 1), ("", 3399, 0)]
    {
        let nets = format!(
            "- n + NONDEFAULTRULE far + ROUTED m1 ( 5000 3000 ) up ; - m + ROUTED m1 ( 4500 {y} ) ( 5500 * ) ;"
        );
        let (folder, rule) =
            (design("", &nets), format!("- far {option} + LAYER m1 WIDTH 100 SPACING 300 ;"));
        folder.edit(
            "t.def",
            "COMPONENTS",
            &format!("NONDEFAULTRULES 1 ; {rule} END NONDEFAULTRULES COMPONENTS"),
        );
        check(&folder, status);
    }
}

#[test]
fn a_via_must_lie_within_a_pin_that_takes_vias_only() {
    for (wiring, status) in
        [("( 1700 1700 ) up", 0), ("( 1700 1701 ) up", 1), ("( 1700 1700 ) ( 2000 * )", 1)]
    {
        let folder = design("", &format!("- n ( u1 B ) + ROUTED m1 {wiring} ;"));
        folder.edit("t.lef", "PIN B", "PIN B PROPERTY LEF58_VIAINPINONLY \"VIAINPINONLY ;\" ;");
        assert_eq!(check(&folder, status).starts_with("via-in-pin"), status == 1);
    }
}

#[test]
fn a_rule_named_default_holds_for_every_net() {
    for (gap, status) in [(150, 0), (149, 1)] {
        let (folder, rule) = (
            beside_pin("m", gap),
            "NONDEFAULTRULE DEFAULT LAYER m1 WIDTH 0.2 ; END m1 END DEFAULT",
        );
        folder.edit("t.lef", "MACRO", &format!("{rule} MACRO"));
        check(&folder, status);
    }
}

#[test]
fn the_name_of_a_generated_via_holds_within_its_lef() {
    let via = |size| {
        format!(
            "VIA own VIARULE r ; CUTSIZE 0.1 0.1 ; LAYERS m1 v1 m2 ; CUTSPACING 0.1 0.1 ; ENCLOSURE 0 {size} 0 0 ; END own"
        )
    };
    for (size, status) in [(0.1, 0), (0.101, 1)] {
        let folder = design("", "- m + ROUTED m1 ( 1400 2700 ) ( 1600 * ) ;");
        let (tech, cell) = LEF.split_at(LEF.find("MACRO").unwrap());
        folder.write("t.lef", format!("{tech} {}", via(0.0)));
        folder.write(
            "c.lef",
            via(size) + " " + &cell.replace("END gate", "OBS VIA 0.5 1.4 own ; END END gate"),
        );
        folder.run("check --lef t.lef --lef c.lef --def t.def", status);
    }
}
