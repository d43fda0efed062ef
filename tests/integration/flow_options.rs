//! `--clock-layers`, `--net` and `--via-in-pin`.

use ripup::Design;

use crate::buses::with_buses;
use crate::common::{Folder, LEFS};
use crate::timing_driven::add_clock_slack;

fn routed(folder: &Folder) -> Design {
    Design::load(&["tech.lef", "cells.lef"].map(|it| folder.path(it)), folder.path("routed.def"))
        .unwrap()
}

/// The share of a net's length that lies on `layers`.
fn share(design: &Design, net: &str, layers: [&str; 2]) -> f64 {
    let length = |is_counted: &dyn Fn(&str) -> bool| {
        let wires = design.wires().filter(|wire| wire.net == net && is_counted(wire.layer));
        wires.map(|it| it.ends).map(|[a, b]| (a[0] - b[0]).abs() + (a[1] - b[1]).abs()).sum::<f64>()
    };
    length(&|layer| layers.contains(&layer)) / length(&|_| true)
}

/// A port drives a buffer across the die, and that a register far from both.
fn with_clock() -> Folder {
    let folder = Folder::with_demo();
    let demo = folder.read("placed.def");
    let floorplan = &demo[..demo.find("\nCOMPONENTS").unwrap()];
    let rest = "
COMPONENTS 3 ;
- b CLKBUF + PLACED ( 36000 36720 ) N ;
- r DFF + PLACED ( 2400 36720 ) N ;
- i INV + PLACED ( 9600 36720 ) N ;
END COMPONENTS
PINS 1 ;
- in + NET trunk + DIRECTION INPUT + LAYER M2 ( -50 -200 ) ( 50 200 ) + PLACED ( 2520 200 ) N ;
END PINS
NETS 3 ;
- trunk ( PIN in ) ( b A ) + USE CLOCK ;
- leaf ( b Y ) ( r CK ) + USE CLOCK ;
- q ( r Q ) ( i A ) ;
END NETS
END DESIGN
";
    folder.write("placed.def", format!("{floorplan}{rest}"));
    folder
}

#[test]
fn the_trunk_of_a_clock_keeps_to_its_layers_with_any_guides() {
    let folder = with_clock();
    let global = format!("global {LEFS} --def placed.def --output");
    folder.run(&format!("{global} low.guide --layers M1:M3"), 0);
    folder.run(&format!("{global} high.guide --clock-layers M4:M5"), 0);
    for (options, is_high) in [
        ("", false),
        ("--clock-layers M4:M5", true),
        ("--clock-layers M4:M5 --guide low.guide", true),
        ("--guide high.guide", true),
    ] {
        folder.route_alone(options, 0);
        let [trunk, leaf] = ["trunk", "leaf"].map(|net| share(&routed(&folder), net, ["M4", "M5"]));
        assert!((trunk > 0.9) == is_high && leaf < 0.1, "{options}: {trunk}, {leaf}");
    }
}

#[test]
fn clock_layers_that_are_of_no_use_are_told() {
    let folder = Folder::with_demo();
    assert!(
        folder.route_alone("--clock-layers M4:M5", 0).contains("no net keeps to the clock layers")
    );
    let route = format!("route {LEFS} --def placed.def --output routed.def --layers M1:M4");
    assert!(
        folder.run(&format!("{route} --clock-layers M4:M5"), 2).stderr.contains("fewer than two")
    );
}

#[test]
fn only_named_nets_are_routed_and_the_others_keep_their_wiring_and_their_pins() {
    let folder = Folder::with_demo();
    let route = |def: &str, options: &str, status| {
        folder
            .run(&format!("route {LEFS} --def {def} --output routed.def {options}"), status)
            .stderr
    };
    let log = route("placed.def", "--net clk --net n1*", 0);
    assert!(log.contains("stay open") && !log.contains("clean"), "{log}");
    let first = routed(&folder);
    assert!(first.wires().any(|it| it.net == "clk"));
    assert!(first.wires().all(|it| it.net == "clk" || it.net.starts_with("n1")));

    folder.write("first.def", folder.read("routed.def"));
    route("first.def", "--net n2* --net n3* --double-vias", 0);
    let second = routed(&folder);
    let is_old = |net: &str| net == "clk" || net.starts_with("n1");
    assert!(second.wires().filter(|it| is_old(it.net)).eq(first.wires()));
    assert!(second.vias().filter(|it| is_old(it.net)).eq(first.vias()));
    assert!(second.wires().any(|it| it.net.starts_with("n2")));

    assert!(route("placed.def", "--net clk --time-limit 0", 1).contains("net clk"));
    assert!(route("placed.def", "--net clock", 2).contains("no net matches"));
}

#[test]
fn features_that_know_of_other_nets_leave_them_alone() {
    let folder = add_clock_slack(with_buses(Folder::with_demo()), "bus.def", -50);
    let features =
        "--timing demo.timing --rc demo.rc --bus auto --match-length 2% --spread --effort best";
    let files = format!("{LEFS} --lef macros.lef --def bus.def --output out.def");
    folder.run(&format!("route {files} --net line[1] {features}"), 0);
    let wired =
        |name| folder.read(name).split_once("\nNETS").unwrap().1.matches("+ ROUTED").count();
    assert_eq!(wired("out.def"), wired("bus.def") + 1);
}

/// The pins of the bundled cells are upright and as wide as a wire, so only one via fits them.
#[test]
fn vias_lie_within_the_pins_of_the_layers_that_ask_for_it() {
    let folder = with_clock();
    let on_pins = |options| {
        folder.route_alone(options, 0);
        let design = routed(&folder);
        let vias = design.vias().filter(|it| it.layers[0] == "M1" && it.name != "V12_VV").count();
        vias + design.wires().filter(|it| it.layer == "M1").count()
    };
    assert!(on_pins("--layers M1:M3") > 0);
    assert_eq!(on_pins("--layers M2:M3 --via-in-pin M1:M1"), 0);

    let folder = Folder::with_demo();
    folder.route_alone("--via-in-pin M1:M1", 0);
    folder.write("placed.def", folder.read("routed.def"));
    folder.route_alone("--via-in-pin M1:M1", 0);
    assert!(folder.read("placed.def") == folder.read("routed.def"));
}

#[test]
fn a_pin_that_no_via_fits_is_named_and_met_as_usual() {
    let folder = with_clock();
    folder.edit("cells.lef", "RECT 0.07 0.76 0.17 1.4", "RECT 0.07 1.03 0.17 1.13");
    assert!(folder.route_alone("--via-in-pin M1:M1", 0).contains("INV/A"));
}
