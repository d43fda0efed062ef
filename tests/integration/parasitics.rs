//! `ripup extract`, on wiring whose resistance and capacitance can be worked out by hand.

use crate::common::Folder;

/// A lone wire has 5 ohms and 0.1 fF per micron on `m1`, and 2 ohms and 0.2 fF on `m2`.
const LEF: &str = "UNITS DATABASE MICRONS 1000 ; END UNITS
LAYER m1 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.2 ; WIDTH 0.1 ; THICKNESS 0.2 ;
  RESISTANCE RPERSQ 0.5 ; CAPACITANCE CPERSQDIST 2e-4 ; EDGECAPACITANCE 4e-5 ; END m1
LAYER v1 TYPE CUT ; RESISTANCE 10 ; END v1
LAYER m2 TYPE ROUTING ; DIRECTION VERTICAL ; PITCH 0.2 ; WIDTH 0.1 ;
  RESISTANCE RPERSQ 0.2 ; EDGECAPACITANCE 1e-4 ; END m2
VIA one LAYER m1 ; RECT -0.05 -0.05 0.05 0.05 ; LAYER v1 ; RECT -0.05 -0.05 0.05 0.05 ;
  LAYER m2 ; RECT -0.05 -0.05 0.05 0.05 ; END one
VIA two LAYER m1 ; RECT -0.05 -0.05 0.05 0.05 ; LAYER m2 ; RECT -0.05 -0.05 0.05 0.05 ;
  LAYER v1 ; RECT -0.05 -0.05 -0.01 0.05 ; RECT 0.01 -0.05 0.05 0.05 ; END two
VIA stated RESISTANCE 3 ; LAYER m1 ; RECT -0.05 -0.05 0.05 0.05 ;
  LAYER v1 ; RECT -0.05 -0.05 0.05 0.05 ; LAYER m2 ; RECT -0.05 -0.05 0.05 0.05 ; END stated
NONDEFAULTRULE wide LAYER m1 WIDTH 0.2 ; END m1 END wide";

const EXTRACT: &str = "extract --lef t.lef --def t.def --output t.spef --report t.tsv";
const STRAIGHT: &str = "+ ROUTED m1 ( 1000 1000 ) ( 101000 * )";

/// A name, a layer and a place. A net's first port drives it.
type Port = (&'static str, &'static str, i32, i32);
const ENDS: &[Port] = &[("in", "m1", 1000, 1000), ("out", "m1", 101000, 1000)];

fn design(nets: &[(&str, &[Port], &str)]) -> Folder {
    let (mut pins, mut statements) = (Vec::new(), String::new());
    for (net, ports, wiring) in nets {
        statements += &format!("- {net}");
        for (index, (name, layer, x, y)) in ports.iter().enumerate() {
            let direction = if index == 0 { "INPUT" } else { "OUTPUT" };
            pins.push(format!(
                "- {name} + NET {net} + DIRECTION {direction}
                + LAYER {layer} ( -50 -50 ) ( 50 50 ) + FIXED ( {x} {y} ) N ;\n"
            ));
            statements += &format!(" ( PIN {name} )");
        }
        statements += &format!(" {wiring} ;\n");
    }
    let (folder, counts, pins) = (Folder::with_demo(), (pins.len(), nets.len()), pins.concat());
    folder.write("t.lef", LEF);
    let def = format!(
        "DESIGN t ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( 200000 200000 ) ;
        PINS {} ; {pins} END PINS NETS {} ; {statements} END NETS END DESIGN",
        counts.0, counts.1
    );
    folder.write("t.def", def);
    folder
}

/// The last number of each line of the SPEF that starts with `start`.
fn numbers(folder: &Folder, start: &str) -> Vec<f64> {
    let spef = folder.read("t.spef");
    let lines = spef.lines().filter(|line| line.starts_with(start));
    lines.filter_map(|line| line.rsplit(' ').next()?.parse().ok()).collect()
}

/// The Elmore delay and the slew of a port.
fn timing(folder: &Folder, options: &str, port: &str) -> (f64, f64) {
    folder.run(&format!("{EXTRACT} {options}"), 0);
    let report = folder.read("t.tsv");
    let (_, rest) = report.split_once(&format!("PIN {port}\t")).unwrap();
    let mut figures = rest.split_whitespace().map(|word| word.parse().unwrap());
    (figures.next().unwrap(), figures.next().unwrap())
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-3, "{found} is not {expected}");
}

#[test]
fn a_lone_wire_has_half_its_rc_as_delay() {
    let folder = design(&[("n", ENDS, STRAIGHT)]);
    let (delay, slew) = timing(&folder, "", "out");
    assert_near(numbers(&folder, "*D_NET")[0], 10.0);
    assert_near(delay, 0.5 * 10.0 / 2.0);
    assert_near(slew, 2.5 * 9_f64.ln());

    folder.write("t.timing", "format 1\nsink PIN/out 0 4\ndriver n 2\n");
    assert_near(timing(&folder, "--timing t.timing", "out").0, 2.0 * 14.0 + 0.5 * (5.0 + 4.0));
}

#[test]
fn a_wide_wire_has_less_resistance_and_more_capacitance() {
    let folder = design(&[("n", ENDS, &format!("+ NONDEFAULTRULE wide {STRAIGHT}"))]);
    let delay = timing(&folder, "", "out").0;
    let total = numbers(&folder, "*D_NET")[0];
    assert!(10.5 < total && total < 20.0, "{total}");
    assert_near(delay, 0.25 * total / 2.0);
}

#[test]
fn a_via_in_the_middle_of_a_wire_starts_a_branch() {
    for (via, kilohms) in [("one", 0.010), ("two", 0.005), ("stated", 0.003)] {
        let ports = [ENDS[0], ENDS[1], ("up", "m2", 41000, 51000)];
        let wiring = format!("{STRAIGHT} NEW m1 ( 41000 1000 ) {via} ( * 51000 )");
        let folder = design(&[("n", &ports, &wiring)]);
        let fork = 0.2 * (2.0 + 6.0 + 10.0);
        assert_near(timing(&folder, "", "out").0, fork + 0.3 * 3.0);
        assert_near(timing(&folder, "", "up").0, fork + kilohms * 10.0 + 0.1 * 5.0);
    }
}

#[test]
fn a_loop_is_cut_but_keeps_its_capacitance() {
    let ring = format!("{STRAIGHT} ( * 11000 ) ( 1000 * ) ( * 1000 )");
    let folder = design(&[("n", ENDS, &ring)]);
    folder.run(EXTRACT, 0);
    assert_near(numbers(&folder, "*D_NET")[0], 22.0);
    assert_eq!(folder.read("t.spef").split("*RES\n").nth(1).unwrap().lines().count(), 3 + 1);
}

/// The net `n` with another beside it, `pitch` away, from `x` to its end.
fn pair(pitch: i32, x: i32) -> Folder {
    let y = 1000 + pitch;
    let ports = [("a", "m1", x, y), ("b", "m1", 101000, y)];
    let wiring = format!("+ ROUTED m1 ( {x} {y} ) ( 101000 * )");
    design(&[("n", ENDS, STRAIGHT), ("m", &ports, &wiring)])
}

#[test]
fn coupling_follows_the_gap_and_the_shared_length() {
    let coupling = |pitch, x| {
        let folder = pair(pitch, x);
        folder.run(EXTRACT, 0);
        let spef = folder.read("t.spef");
        let of_net = |net: &str| -> f64 {
            let lines = net.split("*CAP").nth(1).unwrap().split("*RES").next().unwrap().lines();
            lines.filter_map(|line| line.split(' ').nth(3)?.parse::<f64>().ok()).sum()
        };
        let both: Vec<_> = spef.split("*D_NET").skip(1).map(of_net).collect();
        assert_near(both[0], both[1]);
        both[0]
    };
    assert_near(coupling(200, 51000), coupling(200, 1000) / 2.0);
    assert!(coupling(200, 1000) > 2.0 * coupling(400, 1000));
    assert!(coupling(499, 1000) > 0.0);
    assert_eq!(coupling(500, 1000), 0.0);
}

#[test]
fn a_script_replaces_the_values_of_the_lef() {
    let folder = design(&[("n", ENDS, STRAIGHT)]);
    folder.write(
        "t.rc",
        "# kilohms and fF\nset_layer_rc -layer m1 -resistance 2e-2 \\\n -capacitance 0.3\nset_wire_rc -layer m1\n",
    );
    assert_near(timing(&folder, "--rc t.rc", "out").0, 2.0 * 30.0 / 2.0);
    assert_near(numbers(&folder, "*D_NET")[0], 30.0);
}

#[test]
fn a_script_in_other_units_is_doubted_until_they_are_given() {
    let folder = design(&[("n", ENDS, STRAIGHT)]);
    folder.write("t.rc", "set_layer_rc -layer m1 -resistance 5 -capacitance 0.0001");
    let log = folder.run(&format!("{EXTRACT} --rc t.rc"), 0).stderr;
    assert!(log.contains("resistances in t.rc are about 1000 times larger"), "{log}");
    assert!(log.contains("capacitances in t.rc are about 1000 times smaller"), "{log}");

    let units = "--rc t.rc --rc-units ohm,pF";
    assert!(!folder.run(&format!("{EXTRACT} {units}"), 0).stderr.contains("warning"));
    assert_near(timing(&folder, units, "out").0, timing(&folder, "", "out").0);
    assert!(
        folder.run(&format!("{EXTRACT} --rc t.rc --rc-units pF"), 2).stderr.contains("kohm,pF")
    );
}

#[test]
fn a_bad_script_is_refused_with_its_line() {
    let folder = design(&[("n", ENDS, STRAIGHT)]);
    for (line, cause) in [
        ("set_layer_rc -layer m9 -resistance 1", "no routing layer `m9`"),
        ("set_layer_rc -via m1 -resistance 1", "no cut layer `m1`"),
        ("set_layer_rc -layer m1 -resistance nan", "`nan` is not"),
        ("set_layer_rc -layer m1 -capacitance -1", "`-1` is not"),
        ("set_layer_rc -layer m1 -resistance", "has no value"),
        ("set_layer_rc -resistance 1", "lacks a layer"),
        ("source other.tcl", "unknown command"),
    ] {
        folder.write("t.rc", format!("\n{line}\n"));
        let error = folder.run(&format!("{EXTRACT} --rc t.rc"), 2).stderr;
        assert!(error.contains("t.rc:2") && error.contains(cause), "{error}");
        assert!(!folder.path("t.spef").exists());
    }
}

#[test]
fn names_are_escaped_but_bus_bits_are_not() {
    let ports = [("d[0]", "m1", 1000, 1000), (r"q\[0\]", "m1", 101000, 1000)];
    let folder = design(&[(r"top/a.b$c\[1\]", &ports, STRAIGHT)]);
    folder.run(EXTRACT, 0);
    let spef = folder.read("t.spef");
    for line in [r"*1 top/a\.b\$c\[1\]", "*P d[0] I", r"*P q\[0\] O"] {
        assert!(spef.lines().any(|it| it == line), "{line} is not in {spef}");
    }
}

#[test]
fn an_open_net_is_named() {
    let folder = design(&[("n", ENDS, "+ ROUTED m1 ( 1000 1000 ) ( 50000 * )")]);
    assert!(folder.run(EXTRACT, 1).stderr.contains("open nets: 1, such as n"));
    assert!(!folder.read("t.tsv").contains("out"));
}
