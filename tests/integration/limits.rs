//! An input past a limit is refused by name, within a cap on memory and time.
#![cfg(target_os = "linux")]

use std::io::Write;

use crate::common::{CAPS, Folder, LEFS};
use flate2::Compression;
use flate2::write::GzEncoder;

#[track_caller]
fn assert_ends(folder: &Folder, status: i32, words: &str) {
    let command = format!("route {LEFS} --def placed.def --output routed.def --threads 1");
    let output = folder.command_after(CAPS, &command).output().unwrap();
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(status) && log.contains(words),
        "{}: {log}",
        output.status
    );
}

#[track_caller]
fn assert_refused(file: &str, old: &str, new: &str, words: &str) {
    let folder = Folder::with_demo();
    folder.edit(file, old, new);
    assert_ends(&folder, 2, words);
}

#[test]
fn a_gzip_bomb() {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(&[b' '; 1 << 20]).unwrap();
    let folder = Folder::with_demo();
    folder.write("placed.def", encoder.finish().unwrap().repeat(4096));
    assert_ends(&folder, 2, "more than 200 times its size");
}

#[test]
fn a_huge_file() {
    let folder = Folder::with_demo();
    std::fs::File::create(folder.path("placed.def")).unwrap().set_len((1 << 35) + 1).unwrap();
    assert_ends(&folder, 2, "more than 34359738368 bytes");
}

#[test]
fn a_count_in_a_header_allocates_nothing() {
    let folder = Folder::with_demo();
    for section in ["\nVIAS ", "\nCOMPONENTS ", "\nPINS ", "\nSPECIALNETS ", "\nNETS "] {
        folder.edit("placed.def", section, &format!("{section}999999999999"));
    }
    assert_ends(&folder, 0, "clean");
}

#[test]
fn a_far_coordinate() {
    assert_refused("placed.def", "( 43200 43920 )", "( 268435457 43920 )", "out of range");
}

#[test]
fn too_many_tracks() {
    assert_refused("placed.def", "DO 180 STEP 240", "DO 2000000000 STEP 1", "at most 4194304");
    assert_refused(
        "placed.def",
        "DO 180 STEP 240",
        "DO 2097153 STEP 1",
        "more than 2097152 tracks",
    );
}

#[test]
fn a_tiny_pitch_on_a_vast_die() {
    let folder = Folder::with_demo();
    folder.edit("tech.lef", "PITCH 0.24", "PITCH 0.005");
    folder.edit("placed.def", "( 43200 43920 )", "( 200000000 200000000 )");
    assert_ends(&folder, 2, "40000000 pitches of `M1`");
}

#[test]
fn tracks_far_closer_than_wires() {
    assert_refused(
        "placed.def",
        "DO 180 STEP 240",
        "DO 43000 STEP 1",
        "more than 16 tracks within",
    );
}

#[test]
fn a_vast_die_that_needs_tracks() {
    let folder = Folder::with_demo();
    folder.write("placed.def", folder.read("placed.def").replace("TRACKS", "#"));
    folder.edit("placed.def", "( 43200 43920 )", "( 200000000 200000000 )");
    assert_ends(&folder, 2, "cross more than 68719476736 times");
}

#[test]
fn copies_in_one_place_count_once() {
    let folder = Folder::with_demo();
    let pile = "RECT ITERATE 0.07 0.76 0.17 1.4 DO 2000 BY 2000 STEP 0 0 ;";
    folder.edit("cells.lef", "RECT 0.07 0.76 0.17 1.4 ;", pile);
    assert_ends(&folder, 0, "clean");
}

#[test]
fn too_many_layers() {
    let layers: String = (0..255).map(|n| format!("LAYER c{n} TYPE CUT ; END c{n}\n")).collect();
    assert_refused(
        "tech.lef",
        "LAYER M1",
        &format!("{layers}LAYER M1"),
        "the 255 that are supported",
    );
}

#[test]
fn too_many_repeats() {
    let cell = |arrays: &str| format!("MACRO INV OBS LAYER M1 ; {arrays} END");
    let array = |size: u32| format!("RECT ITERATE 0 0 1 1 DO {size} BY {size} STEP 1 1 ;");
    assert_refused("cells.lef", "MACRO INV", &cell(&array(100_000)), "too large");
    let vias = "NEW M1 240 ( 0 0 ) V12_HV DO 2000 BY 2000 STEP 9 9\n".repeat(5);
    assert_refused(
        "placed.def",
        "NEW M1",
        &format!("{vias} NEW M1"),
        "the arrays stand for more than",
    );

    let folder = Folder::with_demo();
    folder.edit("cells.lef", "MACRO INV", &cell(&array(1000)));
    let cells: String = (0..1100).map(|n| format!("- x{n} INV + PLACED ( 0 0 ) N ;\n")).collect();
    folder.edit("placed.def", "END COMPONENTS", &format!("{cells} END COMPONENTS"));
    assert_ends(&folder, 2, "more than 1073741824 rectangles");
}

#[test]
fn too_many_corners() {
    let corners: String = (0..16385).map(|n| format!("( {n} {} ) ", n % 2)).collect();
    assert_refused("placed.def", "( 0 0 ) ( 43200 43920 )", &corners, "more than 16384 corners");
}

#[test]
fn too_many_pins_on_a_net() {
    let folder = Folder::with_demo();
    let cells: String =
        (0..=1 << 20).map(|n| format!("- {n} INV + PLACED ( 0 0 ) N ;\n")).collect();
    let nets = "NETS 1 ; - all ( * A ) ; END NETS";
    let die = "DIEAREA ( 0 0 ) ( 9000 9000 ) ;";
    folder.write(
        "placed.def",
        format!("{die} COMPONENTS 1 ; {cells} END COMPONENTS {nets} END DESIGN"),
    );
    assert_ends(&folder, 2, "net `all` has more than 1048576 pins");
}

#[test]
fn a_via_or_wire_that_is_larger_than_the_die_is_refused() {
    let folder = Folder::with_demo();
    folder.route_alone("--effort fast", 0);
    folder.edit("tech.lef", "RECT -0.08 -0.05 0.08 0.05", "RECT -80 -0.05 80 0.05");
    let log = folder.run(&format!("check {LEFS} --def routed.def"), 2).stderr;
    assert!(log.contains("via `V12_HV` is larger than the die"), "{log}");

    folder.edit("tech.lef", "RECT -80 -0.05 80 0.05", "RECT -0.08 -0.05 0.08 0.05");
    let rule = "NONDEFAULTRULES 1 ; - fat + LAYER M3 WIDTH 99000 ; END NONDEFAULTRULES COMPONENTS";
    folder.edit("routed.def", "COMPONENTS", rule);
    folder.edit(
        "routed.def",
        "- clk ( PIN clk )",
        "- clk ( PIN clk ) + NONDEFAULTRULE fat + ROUTED M3 ( 0 0 ) ( 9 * ) ; - rest",
    );
    let log = folder.run(&format!("check {LEFS} --def routed.def"), 2).stderr;
    assert!(log.contains("net `clk` has a wire that is wider than the die"), "{log}");
}
