//! The last line says what is known, and no more.

use crate::common::{Folder, LEFS};

#[test]
fn an_unenforced_rule_fails_a_strict_run() {
    let folder = Folder::with_demo();
    assert!(folder.route_alone("--strict", 0).ends_with("demo: clean\n"));
    folder.edit("tech.lef", "END M2\n", "PROTRUSIONWIDTH 0.3 LENGTH 0.6 WIDTH 1.2 ; END M2\n");
    let check = format!("check {LEFS} --def routed.def");
    let route = format!("route {LEFS} --def routed.def --output again.def");
    for (option, status) in [("", 0), ("--strict", 1)] {
        let checked = folder.run(&format!("{check} {option}"), status).stdout;
        let routed = folder.run(&format!("{route} {option}"), status).stderr;
        for text in [checked, routed] {
            assert!(text.ends_with("demo: no violations; 1 rule not enforced\n"), "{text}");
        }
    }
}

#[test]
fn a_newer_version_gets_a_warning() {
    let folder = Folder::with_demo();
    let check = format!("check {LEFS} --def placed.def");
    assert_eq!(folder.run(&check, 1).stderr, "");
    folder.edit("placed.def", "VERSION 5.8", "VERSION 6.0");
    assert!(folder.run(&check, 1).stderr.contains("placed.def:1 has version 6.0"));
}

/// Two windows of 100 by 100. A wire covers a tenth of both, and a fill half of the first up to `width`.
fn filled(width: i32) -> Folder {
    let folder = Folder::with_demo();
    let lef = "UNITS DATABASE MICRONS 1 ; END UNITS LAYER m1 TYPE ROUTING ; WIDTH 10 ;
        MINIMUMDENSITY 10 ; MAXIMUMDENSITY 50 ; DENSITYCHECKWINDOW 100 100 ; DENSITYCHECKSTEP 100 ; END m1";
    folder.write("t.lef", lef);
    let def = format!(
        "DESIGN t ; UNITS DISTANCE MICRONS 1 ; DIEAREA ( 0 0 ) ( 200 100 ) ;
        BLOCKAGES 1 ; - LAYER m1 RECT ( 100 30 ) ( 200 100 ) ; END BLOCKAGES
        FILLS 2 ; - LAYER m1 RECT ( 0 50 ) ( {width} 100 ) RECT ( 0 50 ) ( 50 100 ) ; END FILLS
        NETS 1 ; - a + ROUTED m1 ( 5 5 ) ( 195 * ) ; END NETS END DESIGN"
    );
    folder.write("t.def", def);
    folder
}

#[test]
fn density_is_checked_when_asked_for() {
    let check = "check --lef t.lef --def t.def --strict";
    filled(80).run(&format!("{check} --density"), 0);
    let folder = filled(81);
    assert_eq!(folder.run(check, 0).stdout, "t: clean\n");
    folder.edit("t.def", "195", "194");
    insta::assert_snapshot!(folder.run(&format!("{check} --density"), 1).stdout);
    insta::assert_snapshot!(folder.run(&format!("{check} --density --format json"), 1).stdout);
}
