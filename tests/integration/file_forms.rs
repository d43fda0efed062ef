//! Files as people have them give the same wiring as the clean ones, or a message that says why not.

use std::io::Write;
use std::sync::LazyLock;

use crate::common::{Folder, LEFS};
use flate2::Compression;
use flate2::write::GzEncoder;

const FILES: [&str; 4] = ["tech.lef", "cells.lef", "placed.def", "route.guide"];

static CLEAN: LazyLock<Vec<String>> = LazyLock::new(|| wiring(&Folder::with_demo(), LEFS));

fn command(lefs: &str) -> String {
    format!("route {lefs} --def placed.def --guide route.guide --effort fast --output routed.def")
}

/// The words of the routed `NETS` section.
fn wiring(folder: &Folder, lefs: &str) -> Vec<String> {
    folder.run(&command(lefs), 0);
    let bytes = std::fs::read(folder.path("routed.def")).unwrap();
    let text = String::from_utf8_lossy(&bytes).to_uppercase();
    let words = text.split_whitespace().skip_while(|&word| word != "NETS");
    let words: Vec<_> = words.take_while(|&word| word != "END").map(str::to_owned).collect();
    assert!(words.iter().any(|word| word == "ROUTED"));
    words
}

#[track_caller]
fn assert_same(folder: &Folder, lefs: &str) {
    assert!(wiring(folder, lefs) == *CLEAN, "the wiring differs");
}

#[track_caller]
fn assert_same_as<T: AsRef<[u8]>>(form: impl Fn(&str) -> T) {
    let folder = Folder::with_demo();
    FILES.iter().for_each(|file| folder.write(file, form(&folder.read(file))));
    assert_same(&folder, LEFS);
}

#[test]
fn line_ends() {
    assert_same_as(|text| text.replace('\n', "\r\n"));
    assert_same_as(|text| format!("# a comment\n{text}").replace('\n', "\r"));
}

#[test]
fn tabs_blank_lines_and_no_final_newline() {
    assert_same_as(|text| {
        format!("\n\n{}", text.trim_end()).replace(' ', "\t").replace('\n', " \n\n")
    });
}

#[test]
fn a_byte_order_mark() {
    assert_same_as(|text| format!("\u{feff}{text}"));
}

#[test]
fn utf16_in_either_order_with_or_without_a_mark() {
    for mark in ["\u{feff}", ""] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_same_as(|text| {
                Vec::from_iter(format!("{mark}# µm\n{text}").encode_utf16().flat_map(order))
            });
        }
    }
}

#[test]
fn latin1_in_comments() {
    assert_same_as(|text| [b"# 0.1 \xb5m, \xa9\n", text.as_bytes()].concat());
}

#[test]
fn keywords_in_any_case() {
    // The names in the files are capitals too, so they change alike.
    assert_same_as(str::to_lowercase);
}

#[test]
fn gzip_under_any_name() {
    assert_same_as(|text| {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    });
}

#[test]
fn lefs_in_any_order_or_twice() {
    let folder = Folder::with_demo();
    assert_same(&folder, "--lef cells.lef --lef tech.lef");
    assert_same(&folder, &format!("{LEFS} {LEFS}"));
    folder.edit("cells.lef", "MACRO", "LAYER M2 TYPE ROUTING ; END M2\nMACRO");
    assert_same(&folder, "--lef cells.lef --lef tech.lef");
}

#[test]
fn versions_from_5_4() {
    for version in ["5.4", "5.5", "5.6", "5.7"] {
        let header = format!("VERSION {version} ;\nNAMESCASESENSITIVE ON ;");
        assert_same_as(|text| text.replace("VERSION 5.8 ;", &header));
    }
}

#[test]
fn a_def_in_the_manner_of_other_tools() {
    let folder = Folder::with_demo();
    let properties = "PROPERTYDEFINITIONS\n DESIGN CORE_LL_X REAL 2.4 ;\n\
        COMPONENTPIN designRuleWidth REAL ;\nEND PROPERTYDEFINITIONS\nDIEAREA";
    folder.edit("placed.def", "VERSION", "####\n#  Command: write \"top ; now\n####\nVERSION");
    folder.edit("placed.def", "DIEAREA", properties);
    folder.edit(
        "placed.def",
        "( 0 0 ) ( 43200 43920 )",
        "( 0 0 ) ( 0 43920 ) ( 43200 43920 ) ( 43200 0 )",
    );
    folder.edit("placed.def", "u1 BUF +", "u1 BUF + SOURCE TIMING + WEIGHT 1 +");
    folder.edit("placed.def", "DIRECTION INPUT", "DIRECTION INPUT + USE SIGNAL + PORT");
    let def = folder.read("placed.def");
    folder.write("placed.def", def.replace("\n- ", "\n    - ").replace(" ;\n", "\n ;\n"));
    assert_same(&folder, LEFS);
}

#[test]
fn a_binary_file_is_named() {
    let folder = Folder::with_demo();
    folder.write("placed.def", b"\x00\x06\x00\x02\x02\x58\x00\x1c");
    assert!(folder.run(&command(LEFS), 2).stderr.contains("placed.def is not UTF-8"));
}

#[test]
fn an_invisible_character_is_named() {
    let folder = Folder::with_demo();
    folder.edit("placed.def", "DESIGN demo", "DESIGN\u{a0}demo");
    assert!(folder.run(&command(LEFS), 2).stderr.contains("U+00A0"));
    let folder = Folder::with_demo();
    folder.edit("tech.lef", "SPACING 0.12", "SPACING\u{a0}0.12");
    assert!(folder.run(&command(LEFS), 2).stderr.contains("U+00A0"));
}

#[test]
fn lefs_that_are_joined_lose_nothing() {
    let folder = Folder::with_demo();
    let (tech, cells) = (folder.read("tech.lef"), folder.read("cells.lef"));
    let (first, rest) = cells.split_at(cells.rfind("MACRO ").unwrap());
    let unended = tech.replace("END LIBRARY", "");
    for joined in [
        format!("{tech}{cells}"),
        format!("{}{first}END LIBRARY{rest}", tech.trim_end()),
        format!("{cells}\u{feff}{tech}{cells}{tech}"),
        format!("{unended}{unended}{cells}"),
    ] {
        folder.write("joined.lef", joined);
        assert!(wiring(&folder, "--lef joined.lef") == *CLEAN);
    }
}

#[test]
fn a_repeated_pin_name_adds_a_port_to_its_pin() {
    let folder = Folder::with_demo();
    let rail = "PIN VDD PORT LAYER M1 ; RECT 0 2.04 0.72 2.28 ; END END VDD\n  PIN VSS";
    folder.edit("cells.lef", "PIN VSS", rail);
    assert!(wiring(&folder, LEFS) == *CLEAN);

    let buried =
        "- clk + NET clk + LAYER M1 ( 0 0 ) ( 1 1 ) + PLACED ( -900 0 ) N ;\n- clk + NET clk";
    folder.edit("placed.def", "- clk + NET clk", buried);
    assert!(folder.run(&command(LEFS), 1).stderr.contains("cannot reach `PIN clk`"));
    folder.edit("placed.def", "- clk + NET clk", "- clk + NET n1");
    assert!(folder.run(&command(LEFS), 2).stderr.contains("on both net `n1` and net `clk`"));
}

#[test]
fn shapes_on_a_layer_that_no_lef_defines_are_skipped_with_one_warning() {
    let folder = Folder::with_demo();
    let wells = "PIN VNW PORT LAYER Nwell ; RECT 0 1 0.72 2 ; END END VNW\n  PIN VSS";
    folder.write("cells.lef", folder.read("cells.lef").replace("PIN VSS", wells));
    let log = folder.run(&command(LEFS), 0).stderr;
    assert!(log.matches("warning").count() == 1 && log.contains("`Nwell` (cells.lef:16)"), "{log}");
    assert!(wiring(&folder, LEFS) == *CLEAN);

    folder.edit("cells.lef", "LAYER Nwell", "LAYER m2");
    assert!(folder.run(&command(LEFS), 2).stderr.contains("unknown layer `m2`"));
}

#[test]
fn forms_that_are_rare_but_valid() {
    let pattern = "VIAS 4 ; - masked + VIARULE r + CUTSIZE 100 100 + LAYERS M1 V1 M2
        + CUTSPACING 120 120 + ENCLOSURE 30 0 0 30 + ROWCOL 1 2 + PATTERN 1_C_MR ;";
    for (file, old, new) in [
        ("placed.def", "PINS 20 ;", "PINS 21 ; - logical + NET n1 + DIRECTION INPUT ;"),
        ("placed.def", "- VDD ( * VDD )", "- VDD ( u* VDD ) ( PIN lacking )"),
        ("placed.def", "MICRONS 1000", "MICRONS 1000.0"),
        ("placed.def", "VIAS 3 ;", pattern),
        ("tech.lef", "MICRONS 1000", "MICRONS 1000.0"),
        ("tech.lef", "PARALLELRUNLENGTH 0", "PARALLELRUNLENGTH -0.1"),
    ] {
        let folder = Folder::with_demo();
        folder.edit(file, old, new);
        assert_same(&folder, LEFS);
    }
    let folder = Folder::with_demo();
    let cells = folder.read("cells.lef");
    let cell = &cells[cells.find("MACRO INV").unwrap()..cells.find("MACRO BUF").unwrap()];
    folder.edit("cells.lef", "MACRO BUF", &format!("{cell} MACRO BUF"));
    assert_same(&folder, LEFS);
}

#[test]
fn guides_are_written_in_the_units_of_the_lef_and_read_in_either() {
    let folder = Folder::with_demo();
    let global = |file| format!("global {LEFS} --def placed.def --output {file}");
    folder.run(&global("def.guide"), 0);
    folder.edit("tech.lef", "MICRONS 1000", "MICRONS 2000");
    folder.run(&global("lef.guide"), 0);
    let largest = |file| folder.read(file).split_whitespace().flat_map(str::parse::<i32>).max();
    assert_eq!([largest("def.guide"), largest("lef.guide")], [Some(43920), Some(2 * 43920)]);

    let by_def = wiring(&folder, LEFS);
    let doubled = |word: &str| word.parse().map_or(word.to_owned(), |at: i32| (2 * at).to_string());
    let line = |line: &str| line.split(' ').map(doubled).collect::<Vec<_>>().join(" ") + "\n";
    folder.write("route.guide", folder.read("route.guide").lines().map(line).collect::<String>());
    assert!(wiring(&folder, LEFS) == by_def);
}
