//! The router obeys a rule that its routing without the rule breaks.

use crate::common::{Folder, LEFS};

/// Routes the demo with rules added to the layers that are named, and returns the result.
#[track_caller]
fn route_with(layers: &[&str], rules: &str, change: impl Fn(&Folder)) -> String {
    let folder = Folder::with_demo();
    add_rules(&folder, layers.iter().copied(), rules);
    change(&folder);
    folder.run(&format!("route {LEFS} --def placed.def --guide route.guide --output r.def"), 0);
    let verdict = folder.run(&format!("check {LEFS} --def r.def"), 0).stdout;
    assert!(verdict.ends_with(": clean\n"), "{verdict}");
    folder.read("r.def")
}

#[test]
fn the_demo_routes_on_one_way_layers() {
    let rules = "PROPERTY LEF58_RECTONLY \"RECTONLY ;\" ; RIGHTWAYONGRIDONLY ;
        WIDTHTABLE 0.1 0.5 ; EOLKEEPOUT 0.11 EXTENSION 0 0.05 0.2 CORNERONLY ;";
    route_with(&["M2", "M3"], rules, |_| ());
}

#[test]
fn the_demo_routes_with_shape_and_spacing_rules() {
    let rules = "MINSTEP 0.05 MAXEDGES 1 ; MINENCLOSEDAREA 0.2 ; MAXWIDTH 3 ;
        MINIMUMCUT 2 WIDTH 1 ; SPACING 0.2 RANGE 0.25 0.6 ; EOLKEEPOUT 0.11 EXTENSION 0 0 0.16 ;
        SPACINGTABLE INFLUENCE WIDTH 0.5 WITHIN 0.5 SPACING 0.3 ;";
    route_with(&["M1", "M2", "M3", "M4"], rules, |_| ());
}

#[test]
fn the_demo_routes_with_a_minimum_size() {
    route_with(&["M2", "M3"], "MINSIZE 0.1 0.3 ;", |folder| {
        folder.write("tech.lef", folder.read("tech.lef").replace("AREA 0.024 ;", ""));
    });
}

#[test]
fn a_via_is_generated_if_none_has_the_enclosure() {
    let rule = "VIARULE R23 GENERATE LAYER M2 ; ENCLOSURE 0 0.03 ; LAYER M3 ; ENCLOSURE 0 0.03 ;
        LAYER V2 ; RECT -0.05 -0.05 0.05 0.05 ; END R23 END LIBRARY";
    let add_rule = |folder: &Folder| folder.edit("tech.lef", "END LIBRARY", rule);
    let routed = route_with(&["V2"], "ENCLOSURE 0 0.04 ; EOLENCLOSURE 0.11 0.045 ;", add_rule);
    assert!(routed.contains(") R23_1cut") && !routed.contains(") V23_"));
}

const RULES: &str = include_str!("../../../testdata/grammar/rules.txt");

/// Routes the design in `folder` before and after `add_rule`: only the first result breaks it.
#[track_caller]
fn assert_binds(folder: &Folder, kind: &str, add_rule: impl FnOnce()) {
    folder.route_alone("--effort fast", 0);
    add_rule();
    let verdict = folder.run(&format!("check {LEFS} --def routed.def"), 1).stdout;
    assert!(verdict.lines().last().unwrap().contains(&format!(" {kind})")), "{verdict}");
    folder.route_alone("--effort fast", 0);
}

/// Adds rules to the layers that are named.
fn add_rules<'a>(folder: &Folder, layers: impl IntoIterator<Item = &'a str>, rules: &str) {
    for layer in layers {
        folder.edit("tech.lef", &format!("END {layer}\n"), &format!("{rules}\nEND {layer}\n"));
    }
}

#[test]
fn each_listed_rule_binds_and_is_obeyed() {
    for line in RULES.lines().skip(1) {
        println!("{line}");
        let (folder, (head, rules)) = (Folder::with_demo(), line.split_once(':').unwrap());
        let (kind, layers) = head.split_once(' ').unwrap();
        assert_binds(&folder, kind, || add_rules(&folder, layers.split(' '), rules));
    }
}

#[test]
fn ways_onto_pins_off_the_tracks_leave_no_narrow_neck() {
    let folder = Folder::with_demo();
    folder.write("placed.def", folder.read("placed.def").replace(" 120 DO", " 170 DO"));
    add_rules(&folder, ["M1"], "WIDTHTABLE 0.1 ;");
    let rule = || folder.edit("tech.lef", "WIDTHTABLE 0.1", "WIDTHTABLE 0.1 ORTHOGONAL");
    assert_binds(&folder, "width-table", rule);
}

#[test]
fn the_via_is_the_one_that_the_map_names() {
    let (folder, map) = (Folder::with_demo(), "METALWIDTHVIAMAP VIA V2 0.1 0.1 V23_HH ;");
    let property = format!("LIBRARY LEF58_METALWIDTHVIAMAP STRING \"{map}\" ;");
    let rule = format!("PROPERTYDEFINITIONS {property} END PROPERTYDEFINITIONS END LIBRARY");
    assert_binds(&folder, "via-map", || folder.edit("tech.lef", "END LIBRARY", &rule));
}

#[test]
fn pins_that_take_vias_only_get_them() {
    let folder = Folder::with_demo();
    let rule = "DIRECTION OUTPUT ; PROPERTY LEF58_VIAINPINONLY \"VIAINPINONLY ;\" ;";
    let add =
        || folder.write("cells.lef", folder.read("cells.lef").replace("DIRECTION OUTPUT ;", rule));
    assert_binds(&folder, "via-in-pin", add);
}

#[test]
fn the_spacing_of_a_pin_is_kept() {
    let folder = Folder::with_demo();
    let ask = |file| {
        folder.write(file, folder.read(file).replace("+ LAYER M3 (", "+ LAYER M3 SPACING 2000 ("));
    };
    assert_binds(&folder, "spacing", || ["placed.def", "routed.def"].into_iter().for_each(ask));
}

#[test]
fn hard_spacing_is_kept_around_vias() {
    let folder = Folder::with_demo();
    let rule = "NONDEFAULTRULES 1 ; - far + LAYER M2 WIDTH 100 SPACING 300 ; END NONDEFAULTRULES";
    folder.edit("placed.def", "COMPONENTS", &format!("{rule}\nCOMPONENTS"));
    let ruled = " + NONDEFAULTRULE far ;\n- n1";
    folder.write("placed.def", folder.read("placed.def").replace(" ;\n- n1", ruled));
    let harden = |file| folder.edit(file, "- far", "- far + HARDSPACING");
    assert_binds(&folder, "spacing", || ["placed.def", "routed.def"].into_iter().for_each(harden));
}

#[test]
fn the_spacing_of_a_rule_named_default_is_kept() {
    let folder = Folder::with_demo();
    let rule =
        "NONDEFAULTRULE DEFAULT LAYER M3 WIDTH 0.1 ; SPACING 0.2 ; END M3 END DEFAULT END LIBRARY";
    assert_binds(&folder, "spacing", || folder.edit("tech.lef", "END LIBRARY", rule));
}

#[test]
fn signals_avoid_a_blockage_that_excepts_supplies() {
    let folder = Folder::with_demo();
    let rule =
        "BLOCKAGES 2 ; - LAYER M3 + EXCEPTPGNET + SPACING 0 RECT ( 9000 9000 ) ( 12000 12000 ) ;";
    let add = |file| folder.edit(file, "BLOCKAGES 1 ;", rule);
    assert_binds(&folder, "short", || ["placed.def", "routed.def"].into_iter().for_each(add));
}

#[test]
fn the_design_rule_width_of_a_pin_is_kept() {
    let folder = Folder::with_demo();
    add_rules(&folder, ["M3"], "SPACING 2 RANGE 5 999 ;");
    let ask = |file| {
        folder.write(
            file,
            folder.read(file).replace("+ LAYER M3 (", "+ LAYER M3 DESIGNRULEWIDTH 5000 ("),
        );
    };
    assert_binds(&folder, "spacing", || ["placed.def", "routed.def"].into_iter().for_each(ask));
}
