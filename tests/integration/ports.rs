//! `ports`, on a chip with four copies of a block. The right two are mirrored.

use std::fs;
use std::path::Path;

use crate::common::{Folder, LEFS};

const INSIDE: &str = "--inside inside.def";
/// The block's side and the pitch of its tracks, in database units.
const SIDE: usize = 19_200;
const PITCH: usize = 240;

fn with_blocks() -> Folder {
    let (folder, data) =
        (Folder::with_demo(), Path::new(env!("CARGO_MANIFEST_DIR")).join("testdata/blocks"));
    for file in ["soft.lef", "inside.def", "top.def"] {
        fs::copy(data.join(file), folder.path(file)).unwrap();
    }
    folder
}

#[track_caller]
fn ports(folder: &Folder, options: &str, status: i32) -> String {
    folder
        .run(
            &format!("ports {LEFS} --lef soft.lef --def top.def --output core.lef {options}"),
            status,
        )
        .stderr
}

/// Routes a design clean, and gives the length of its wire.
#[track_caller]
fn wire(folder: &Folder, design: &str, layers: &str) -> f64 {
    folder.run(
        &format!("route {LEFS} {design} --layers {layers} --output routed.def --json run.json"),
        0,
    );
    let json: serde_json::Value = serde_json::from_str(&folder.read("run.json")).unwrap();
    json["wire_um"].as_f64().unwrap()
}

/// Of the top level and of all four copies.
fn total_wire(folder: &Folder, lef: &str, inside: &str) -> f64 {
    wire(folder, &format!("--lef {lef} --def top.def"), "M1:M5")
        + 4.0 * wire(folder, &format!("--def {inside}"), "M1:M4")
}

/// Writes `even.lef` and `even.def`, whose ports go round the block in order and at equal distances.
fn spread_evenly(folder: &Folder) {
    let (mut lef, mut def) = (folder.read("soft.lef"), folder.read("inside.def"));
    let pins =
        Vec::from_iter(lef.lines().filter_map(|it| it.strip_prefix("  PIN ")).map(String::from));
    for (index, pin) in pins.iter().enumerate() {
        let place = (2 * index + 1) * 2 * SIDE / pins.len();
        let along = if place < 2 * SIDE { place % SIDE } else { SIDE - 1 - place % SIDE };
        let (lo, hi) = (along / PITCH * PITCH + PITCH / 4, along / PITCH * PITCH + 3 * PITCH / 4);
        let (layer, rect) = match place / SIDE {
            0 => ("M3", [0, lo, 480, hi]),
            1 => ("M2", [lo, SIDE - 480, hi, SIDE]),
            2 => ("M3", [SIDE - 480, lo, SIDE, hi]),
            _ => ("M2", [lo, 0, hi, 480]),
        };
        let ([a, b, c, d], [e, f, g, h]) = (rect, rect.map(|it| it as f64 / 1000.0));
        let port = format!("    PORT LAYER {layer} ; RECT {e} {f} {g} {h} ; END\n  END {pin}\n");
        lef = lef.replace(&format!("  END {pin}\n"), &port);
        let shape =
            format!("- {pin} + LAYER {layer} ( {a} {b} ) ( {c} {d} ) + FIXED ( 0 0 ) N + NET");
        def = def.replace(&format!("- {pin} + NET"), &shape);
    }
    folder.write("even.lef", lef.replace("RECT 0 0 19.2 19.2", "RECT 0.72 0.72 18.48 18.48"));
    folder.write("even.def", def);
}

#[test]
fn all_copies_route_clean_with_a_tenth_less_wire_than_with_even_ports() {
    let folder = with_blocks();
    let log = ports(&folder, &format!("--block CORE {INSIDE} --port-layers M2:M4"), 0);
    assert!(log.contains("ports: 33, copies: 4") && !log.contains("warning"), "{log}");
    assert_eq!(folder.read("core.lef").matches("PORT").count(), 33);
    spread_evenly(&folder);
    let [chosen, even] = [["core.lef", "core.pins.def"], ["even.lef", "even.def"]]
        .map(|[lef, def]| total_wire(&folder, lef, def));
    println!("{chosen} um against {even} um");
    assert!(chosen <= 0.9 * even);
}

#[test]
fn the_template_has_the_ports_of_the_lef() {
    let folder = with_blocks();
    ports(&folder, "--block CORE --port-layers M2:M4 --template pins.def", 0);
    let numbers = |text: &str| {
        Vec::from_iter(text.split_whitespace().filter_map(|it| it.parse::<f64>().ok()))
    };
    let (lef, def) = (folder.read("core.lef"), folder.read("pins.def"));
    for port in lef.split("  PIN ").skip(1) {
        let (name, layer) = (port.lines().next().unwrap(), port.split("LAYER ").nth(1).unwrap());
        let statement = def.lines().find(|it| it.starts_with(&format!("- {name} "))).unwrap();
        assert!(statement.contains(&format!("LAYER {}", &layer[..2])), "{statement}");
        let [left, bottom, right, top, x, y] = numbers(statement)[..] else {
            panic!("{statement}")
        };
        let in_lef = Vec::from_iter(numbers(layer)[..4].iter().map(|it| (it * 1000.0).round()));
        assert_eq!(in_lef, [left + x, bottom + y, right + x, top + y]);
    }
    folder.run(&format!("check {LEFS} --def pins.def"), 0);
    wire(&folder, "--lef core.lef --def top.def", "M1:M5");
}

#[test]
fn neither_threads_nor_the_ports_so_far_matter() {
    let folder = with_blocks();
    ports(&folder, "--block CORE --port-layers M5:M5 --threads 1", 0);
    let first = folder.read("core.lef");
    ports(&folder, "--block CORE", 0);
    let ports_alone = |lef: &str| lef.split_once("OBS").unwrap().0.to_owned();
    let other = ports_alone(&folder.read("core.lef"));
    assert_ne!(other, ports_alone(&first));
    folder.write("soft.lef", other + "OBS" + first.split_once("OBS").unwrap().1);
    ports(&folder, "--block CORE --port-layers M5:M5 --threads 3", 0);
    assert_eq!(folder.read("core.lef"), first);
}

#[test]
fn a_block_that_cannot_have_ports_is_an_error() {
    let folder = with_blocks();
    assert!(ports(&folder, "--block CORD", 2).contains("CORE"));
    assert!(ports(&folder, "--block CORE --template top.def", 2).contains("a file of its own"));
    assert!(ports(&folder, "--block CORE --inside placed.def", 2).contains("another size"));
    folder.edit("inside.def", "- pad[3] ", "- other ");
    folder.edit("inside.def", "PIN pad[3] ", "PIN other ");
    assert!(ports(&folder, &format!("--block CORE {INSIDE}"), 2).contains("no pin `pad[3]`"));
    folder.edit("soft.lef", "SIZE 19.2 BY 19.2", "SIZE 1.2 BY 1.2");
    assert!(ports(&folder, "--block CORE", 2).contains("has 33 signal pins"));
    assert!(!folder.path("core.lef").exists());
}
