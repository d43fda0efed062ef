//! Errors as users see them: file, line, underline and remedy.

use miette::{GraphicalReportHandler, GraphicalTheme};

use super::{DEF, LEF, edited};
use crate::base::Error;
use crate::design::{Design, Guides};
use crate::io::Source;

fn shown(errors: impl IntoIterator<Item = Error>) -> String {
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::none()).with_wrap_lines(false);
    let mut text = String::new();
    for error in errors {
        handler.render_report(&mut text, &error).unwrap();
        text.push('\n');
    }
    text
}

#[test]
fn lef_faults() {
    let edits = [
        ("0.08 0.05 ;", "0.08 O.05 ;"),
        ("END V12", "END V21"),
        ("LAYER V1 ; RECT", "LAYER V9 ; RECT"),
        ("SIZE 1 BY 2 ;", ""),
        ("END inv\n", ""),
    ];
    let errors = edits.map(|(old, new)| Design::parse(&edited(LEF, old, new), DEF).unwrap_err());
    insta::assert_snapshot!(shown(errors));
}

#[test]
fn def_faults() {
    let edits = [
        ("u2 inv", "u2 nand"),
        ("u2 inv", "u1 inv"),
        ("PLACED ( 4000 1000 ) FS", "UNPLACED"),
        ("( 4000 1000 )", "( 4000000000 1000 )"),
        ("1000 ) N ;", "1000 ) N"),
        ("( u2 A )", "( u3 A )"),
        ("( u2 A )", "( u2 B )"),
        ("( u2 Y )", "( u2 A )"),
        ("ROUTED M1", "ROUTED M7"),
        ("V12", "V13"),
        ("( 500 * )", "( 500 500 )"),
        (" 2 ;\nEND NETS\nEND DESIGN\n", ""),
    ];
    let errors = edits.map(|(old, new)| Design::parse(LEF, &edited(DEF, old, new)).unwrap_err());
    insta::assert_snapshot!(shown(errors));
}

#[test]
fn guide_faults() {
    let design = Design::parse(LEF, DEF).unwrap();
    let texts = ["a\n(\n)\nc\n(\n)\n", "a\n(\n0 0 9 9 V1\n)\n", "a\n(\n0 0 9"];
    let load = |text| Guides::from_source(&Source::new("test.guide", text), &design).unwrap_err();
    insta::assert_snapshot!(shown(texts.map(load)));
}

#[test]
fn a_long_line_is_shown_only_near_the_fault() {
    let def = edited(DEF, "( u2 A )", &format!("{0}( u2 B ){0}", " ( u1 Y ) ".repeat(500)));
    let text = shown(Design::parse(LEF, &def).err());
    assert!(text.contains("( u2 B )") && text.len() < 1000, "{text}");
}
