use ripup_parsers::lef::statements;

use super::*;
use crate::io::source::locate;

type Reading = std::result::Result<(Rules, Vec<Unenforced>), String>;

fn reading(kind: LayerKind, text: &str) -> Reading {
    let source = Source::new("tech.lef", text);
    let statements = statements(&source.text).unwrap();
    let mut unenforced = Vec::new();
    let rules = Reader { layers: &Named::default(), scale: Scale(1000), source: &source }.layer(
        "L",
        kind,
        &statements,
        &mut unenforced,
    );
    Ok((rules.map_err(|error| locate(&error, [&source]).to_string())?, unenforced))
}

#[track_caller]
fn enforced(kind: LayerKind, text: &str) -> Rules {
    let (rules, unenforced) = reading(kind, text).unwrap();
    assert_eq!(unenforced, []);
    rules
}

#[test]
fn metal_rules_are_read() {
    insta::assert_debug_snapshot!(enforced(
        LayerKind::Metal,
        r#"TYPE ROUTING ; PITCH 0.2 ; WIDTH 0.1 ; Area 0.05 ; ANTENNAAREARATIO 400 ;
        SPACINGTABLE PARALLELRUNLENGTH 0 0.5 WIDTH 0 0.1 0.1 WIDTH 0.3 0.1 0.2 ;
        SPACING 0.15 ENDOFLINE 0.12 WITHIN 0.03 PARALLELEDGE 0.14 WITHIN 0.05 TWOEDGES ;
        PROPERTY LEF58_SPACING "SPACING 0.11 ENDOFLINE 0.12 WITHIN 0.02 ENDTOEND 0.13 ;" ;
        PROPERTY LEF58_CORNERSPACING "CORNERSPACING CONVEXCORNER EXCEPTEOL 0.08
            WIDTH 0 SPACING 0.1 WIDTH 0.2 SPACING 0.2 ;" ;"#
    ));
}

#[test]
fn cut_rules_are_read() {
    insta::assert_debug_snapshot!(enforced(
        LayerKind::Cut,
        r#"WIDTH 0.1 ; SPACING 0.1 ; SPACING 0.25 CENTERTOCENTER ;
        SPACING 0.15 ADJACENTCUTS 3 WITHIN 0.2 ;
        PROPERTY LEF58_SPACINGTABLE "SPACINGTABLE DEFAULT 0.12 CUTCLASS A A - - ;" ;
        PROPERTY LEF58_CUTCLASS "CUTCLASS A WIDTH 0.1 ;" ;"#
    ));
}

#[test]
fn minimum_width_is_the_width_unless_given() {
    assert_eq!(enforced(LayerKind::Metal, "WIDTH 0.1 ;").min_width, 100);
    assert_eq!(enforced(LayerKind::Metal, "MINWIDTH 0.08 ; WIDTH 0.1 ;").min_width, 80);
}

#[test]
fn open_ranges_become_rows() {
    let text = "SPACING 0.1 ; SPACING 0.3 RANGE 2 999 ; SPACING 0.1 RANGE 0.2 1 ;";
    let table = enforced(LayerKind::Metal, text).spacing;
    assert_eq!([1, 1999, 2000].map(|width| table.required(width, 0)), [100, 100, 300]);
}

#[test]
fn unknown_rules_and_options_are_named_with_their_lines() {
    let text = "SPACING 0.1 ;\nJOGTOJOG 0.04 ;\nSPACING 0.3 NOTCHLENGTH 1 ;\n\
        PROPERTY LEF58_SPACING \"\nSPACING 0.2 ENDOFLINE 0.1 WITHIN 0 ENCLOSECUT 1 ;\" ;";
    let (rules, unenforced) = reading(LayerKind::Metal, text).unwrap();
    let named: Vec<_> = unenforced.iter().map(|rule| (rule.line, rule.rule.as_str())).collect();
    let end_of_line = "SPACING 0.2 ENDOFLINE 0.1 WITHIN 0 ENCLOSECUT 1";
    assert_eq!(named, [(2, "JOGTOJOG 0.04"), (3, "SPACING 0.3 NOTCHLENGTH 1"), (5, end_of_line)]);
    assert!(rules.end_of_line.is_empty());
    assert_eq!(rules.spacing.required(1500, 0), 100);
}

#[test]
fn malformed_rules_are_errors() {
    for (text, cause) in [
        ("SPACING ;", "`SPACING` ends where a number should follow"),
        ("SPACING wide ;", "expected a number, found `wide`"),
        ("SPACING 50.001 ;", "`SPACING` reaches over 50 microns"),
        ("EOLKEEPOUT 0.1 EXTENSION 0 100 0.2 ;", "`EOLKEEPOUT` reaches over 50 microns"),
        ("AREA -1 ;", "`-1` is out of range for a design rule"),
        ("SPACINGTABLE PARALLELRUNLENGTH 0 1 WIDTH 0 1 ;", "`SPACINGTABLE` is not a full table"),
        ("SPACINGTABLE PARALLELRUNLENGTH 1 0 WIDTH 0 1 1 ;", "`SPACINGTABLE` is out of order"),
    ] {
        assert_eq!(reading(LayerKind::Metal, text).unwrap_err(), format!("tech.lef:1: {cause}"));
    }
}

#[test]
fn a_repeated_width_keeps_the_larger_spacing() {
    let text = "SPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 0 0.5 WIDTH 1 0.7 WIDTH 4 1 WIDTH 1 0.4 ;";
    let table = enforced(LayerKind::Metal, text).spacing;
    assert_eq!([1000, 1001, 4001].map(|width| table.required(width, 1)), [500, 700, 1000]);
}
