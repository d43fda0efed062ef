//! What a DEF can put in a wire's way, or join it with, as `check` and `route` see it.

use crate::common::Folder;

/// Twice as fine as the DEF, and with only a rule for the via between its metals.
const LEF: &str = "UNITS DATABASE MICRONS 2000 ; END UNITS
LAYER m1 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.2 ; WIDTH 0.1 ;
  SPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 0 0.1 WIDTH 1 0.3 ; END m1
LAYER v1 TYPE CUT ; SPACING 0.1 ; END v1
LAYER m2 TYPE ROUTING ; DIRECTION VERTICAL ; PITCH 0.2 ; WIDTH 0.1 ; SPACING 0.1 ; END m2
VIARULE r GENERATE LAYER m1 ; ENCLOSURE 0 0 ; LAYER m2 ; ENCLOSURE 0 0 ;
  LAYER v1 ; RECT -0.05 -0.05 0.05 0.05 ; END r";

const DIE: &str = "( 0 0 ) ( 4000 4000 )";
const STRAIGHT: &str = "+ ROUTED m1 ( 500 1100 ) ( 3500 * )";

/// A net between two ports at the height of 1100. The first has a second shape on `m2`.
fn design(die: &str, sections: &str, wiring: &str) -> Folder {
    let folder = Folder::with_demo();
    folder.write("t.lef", LEF);
    let def = format!(
        r"DESIGN t ; UNITS DISTANCE MICRONS 1000 ; DIEAREA {die} ;
        TRACKS X 100 DO 20 STEP 200 MASK 1 LAYER m2 ; TRACKS Y 100 DO 20 STEP 200 LAYER m1 ;
        VIAS 1 ; - pair + VIARULE r + CUTSIZE 100 100 + LAYERS m1 v1 m2 + CUTSPACING 100 100
          + ENCLOSURE 0 0 0 0 + ROWCOL 2 1 ; END VIAS
        PINS 2 ;
        - d\[0\] + NET a/d\[0\] + PORT + LAYER m1 ( -50 -50 ) ( 50 50 )
          + LAYER m2 MASK 2 ( -50 1950 ) ( 50 2050 ) + FIXED ( 500 1100 ) N ;
        - q[0] + NET a/d\[0\] + LAYER m1 ( -50 -50 ) ( 50 50 ) + FIXED ( 3500 1100 ) N ;
        END PINS {sections}
        NETS 1 ; - a/d\[0\] ( PIN d\[0\] ) ( PIN q[0] ) {wiring} ; END NETS END DESIGN"
    );
    folder.write("t.def", def);
    folder
}

#[track_caller]
fn check(folder: &Folder, status: i32) -> String {
    folder.run("check --lef t.lef --def t.def", status).stdout
}

#[track_caller]
fn assert_routes(folder: &Folder) {
    folder.run("route --lef t.lef --def t.def --output r.def", 0);
    folder.run("check --lef t.lef --def r.def", 0);
}

#[test]
fn obstacles_are_checked_against_and_routed_around() {
    let power = |shape: &str| format!("SPECIALNETS 1 ; - VDD {shape} ; END SPECIALNETS");
    let blockage = |shape: &str| format!("BLOCKAGES 1 ; - LAYER m1 {shape} ; END BLOCKAGES");
    let fill = |shape: &str| format!("FILLS 1 ; - {shape} ; END FILLS");
    let (rect, polygon) =
        ("( 1900 # ) ( 2100 2000 )", "( 1900 # ) ( 2100 * ) ( * 2000 ) ( 1900 * )");
    // Each with the lowest legal value of `#` above a straight wire.
    for (section, limit) in [
        (power("+ ROUTED m1 200 + SHAPE STRIPE ( 2000 # ) ( * 2000 )"), 1250),
        (power("+ ROUTED m2 0 ( 2000 # ) pair"), 1400),
        (power("+ VIA pair ( 2000 # )"), 1400),
        (power(&format!("+ RECT m1 {rect}")), 1250),
        (power(&format!("+ POLYGON m1 {polygon}")), 1250),
        (blockage(&format!("POLYGON {polygon}")), 1250),
        (blockage(&format!("+ SPACING 200 RECT {rect}")), 1350),
        (blockage(&format!("+ DESIGNRULEWIDTH 1100 + MASK 1 RECT {rect}")), 1450),
        (fill(&format!("LAYER m1 + MASK 2 + OPC RECT {rect}")), 1250),
        (fill("VIA pair ( 2000 # )"), 1400),
    ] {
        let at = |y: i32| section.replace('#', &y.to_string());
        check(&design(DIE, &at(limit), STRAIGHT), 0);
        let report = check(&design(DIE, &at(limit - 1), STRAIGHT), 1);
        assert!(report.starts_with("spacing on m1"), "{section}: {report}");
        assert_routes(&design(DIE, &at(1100), ""));
    }
}

#[test]
fn wires_stay_inside_a_polygonal_die() {
    let notched = |top| {
        format!("( 0 0 ) ( 1800 0 ) ( * {top} ) ( 2200 * ) ( * 0 ) ( 4000 * ) ( * 4000 ) ( 0 * )")
    };
    check(&design(&notched(1050), "", STRAIGHT), 0);
    check(&design(&notched(1051), "", STRAIGHT), 1);
    assert_routes(&design(&notched(3500), "", ""));
}

#[test]
fn a_path_from_any_shape_of_a_port_runs_on_through_a_via() {
    let path = |end| {
        format!(
            "+ ROUTED m2 ( 500 3100 ) MASK 1 ( * 1700 ) ( 3000 * ) ( * 1100 ) MASK 011 pair ( {end} * )"
        )
    };
    check(&design(DIE, "", &path(3400)), 0);
    assert!(check(&design(DIE, "", &path(3399)), 1).contains(r"net a/d\[0\]"));
}

#[test]
fn a_via_is_made_from_a_rule() {
    let wall = "BLOCKAGES 1 ; - LAYER m1 RECT ( 1900 0 ) ( 2100 4000 ) ; END BLOCKAGES";
    let folder = design(DIE, wall, "");
    assert_routes(&folder);
    assert!(folder.read("r.def").contains("- r_1cut"));
}
