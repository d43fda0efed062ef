//! The pins that macros, pads and ports bring.

use crate::common::Folder;
use crate::common::chip::{Chip, LAYERS, ORIENTATIONS, Rect};

const BLOCK: Rect = [4000, 8000, 16_000, 14_000];

fn on_all_layers(rect: Rect) -> [(&'static str, Rect); 5] {
    LAYERS.map(|layer| (layer, rect))
}

/// Joins each of `pins` to a port of its own on the left edge.
fn join_to_ports(chip: &mut Chip, pins: &[String]) {
    for (pin, y) in pins.iter().zip((1080..).step_by(480)) {
        let port = chip.port("M3", [0, y - 50, 400, y + 50]);
        chip.nets.push(format!("{pin} {port}"));
    }
}

/// Routes clean and without a warning, and returns the wiring.
#[track_caller]
fn clean(folder: &Folder, options: &str) -> String {
    let log = folder.route_alone(options, 0);
    assert!(!log.contains("warning"), "{log}");
    folder.routed_nets()
}

#[test]
fn shallow_pins_with_an_obstruction_behind_or_over_them_in_every_orientation() {
    for (orientation, inset) in ORIENTATIONS.into_iter().zip([280, 0].into_iter().cycle()) {
        let mut chip = Chip::new(20_000, 20_000);
        let pins = [
            ("M2", [5035, 8000, 5135, 8080]),
            ("M3", [7035, 8000, 7135, 8080]),
            ("M4", [9015, 8000, 9215, 8080]),
        ];
        let pins = chip.block(
            BLOCK,
            orientation,
            &pins,
            &on_all_layers([4000, 8000 + inset, 16_000, 14_000]),
        );
        join_to_ports(&mut chip, &pins);
        clean(&Folder::with_chip(&chip), "");
    }
}

#[test]
fn a_macro_pin_under_a_blockage_is_left_on_its_own_layer() {
    let mut chip = Chip::new(20_000, 20_000);
    let pins = chip.block(BLOCK, "N", &[("M3", [7035, 8000, 7135, 8600])], &[]);
    chip.blockages = ["M1", "M2", "M4"].map(|layer| (layer, [3000, 5000, 17_000, 15_000])).into();
    chip.blockages.push(("M3", BLOCK));
    join_to_ports(&mut chip, &pins);
    assert!(clean(&Folder::with_chip(&chip), "").contains("M3 ( 7085 "));
}

#[test]
fn a_dense_row_half_a_pitch_off_the_tracks() {
    let mut chip = Chip::new(20_000, 20_000);
    let pins: Vec<_> =
        (4800..).step_by(240).take(24).map(|x| ("M2", [x - 50, 8000, x + 50, 8200])).collect();
    let pins = chip.block(BLOCK, "N", &pins, &on_all_layers([4000, 8400, 16_000, 14_000]));
    join_to_ports(&mut chip, &pins);
    clean(&Folder::with_chip(&chip), "");
}

#[test]
fn a_thin_pin_takes_its_via_off_centre() {
    let mut chip = Chip::new(20_000, 20_000);
    // The pads are 100 high and need 100 above them, so they must hang below the pin.
    let walls = [
        [6000, 10_130, 8000, 10_400],
        [6000, 9500, 8000, 9800],
        [6000, 9800, 6700, 10_130],
        [7400, 9800, 8000, 10_130],
    ];
    let pins = chip.block(
        BLOCK,
        "N",
        &[("M1", [6900, 9970, 7200, 10_030])],
        &walls.map(|wall| ("M1", wall)),
    );
    join_to_ports(&mut chip, &pins);
    let wiring = clean(&Folder::with_chip(&chip), "--layers M2:M5");
    let via = wiring.lines().find(|line| line.contains("V12")).unwrap();
    let y: i32 = via.split(' ').filter_map(|word| word.parse().ok()).nth(1).unwrap();
    assert!((9950..=9980).contains(&y), "{via}");
}

#[test]
fn a_via_pad_near_another_pin_of_its_net_is_patched_to_it() {
    let mut chip = Chip::new(20_000, 20_000);
    let pins = [
        ("M1", [7000, 10_000, 7160, 10_100]),
        ("M2", [7180, 9700, 7280, 10_400]),
        ("M2", [6880, 9700, 6980, 10_400]),
    ];
    let pins = chip.block(BLOCK, "N", &pins, &[]);
    join_to_ports(&mut chip, &[pins.join(" ")]);
    assert!(clean(&Folder::with_chip(&chip), "--layers M2:M5").contains("RECT"));
}

#[test]
fn ports_that_barely_enter_the_die_or_are_one_unit_large() {
    let mut chip = Chip::new(12_000, 12_000);
    let pairs = [
        [("M3", [-2000, 3000, 20, 3400]), ("M2", [5000, 11_990, 5100, 14_000])],
        [("M3", [0, 6120, 1, 6121]), ("M2", [7080, 0, 7081, 1])],
        [("M3", [11_999, 8003, 12_000, 8004]), ("M4", [3333, 11_999, 3334, 12_000])],
    ];
    for pair in pairs {
        let ports = pair.map(|(layer, rect)| chip.port(layer, rect));
        chip.nets.push(ports.join(" "));
    }
    let folder = Folder::with_chip(&chip);
    clean(&folder, "");
    // Such a port adds no area to the wire that covers it.
    folder.write("tech.lef", folder.read("tech.lef").replace("AREA 0.024", "AREA 0.08"));
    clean(&folder, "");
}

#[test]
fn a_pad_below_the_least_width_stays_inside_its_top_layer_port() {
    let mut chip = Chip::new(20_000, 20_000);
    for number in 0..8 {
        let (from, to) = (1135 + 1915 * number, 18_000 - 2035 * number);
        let ports = [[0, from, 1500, from + 240], [18_500, to, 20_000, to + 240]]
            .map(|rect| chip.port("M5", rect));
        chip.nets.push(ports.join(" "));
    }
    let folder = Folder::with_chip(&chip);
    let tech = folder.read("tech.lef");
    let (below, top) = tech.split_at(tech.find("LAYER M5").unwrap());
    folder.write("tech.lef", format!("{below}{}", top.replacen("WIDTH 0.2 ;", "WIDTH 0.24 ;", 1)));
    clean(&folder, "");
}

#[test]
fn wires_of_two_and_five_microns_reach_a_pad() {
    for (width, options) in [(2000, ""), (5000, ""), (2000, "--no-taper"), (5000, "--no-taper")] {
        let mut chip = Chip::new(40_000, 40_000);
        let layers =
            LAYERS.map(|layer| format!("+ LAYER {layer} WIDTH {width} SPACING 600")).join(" ");
        chip.rules = format!("NONDEFAULTRULES 1 ;\n- wide {layers} ;\nEND NONDEFAULTRULES\n");
        let pin = ("M3", [10_000, 9000, 10_000 + width, 10_000]);
        let pins = chip.block(
            [2000, 0, 30_000, 10_000],
            "N",
            &[pin],
            &on_all_layers([2000, 0, 30_000, 8400]),
        );
        let port = chip.port("M3", [20_035, 34_000, 20_035 + width, 40_000]);
        chip.nets.push(format!("{} {port} + NONDEFAULTRULE wide", pins[0]));
        let wiring = clean(&Folder::with_chip(&chip), options);
        assert!(options.is_empty() || !wiring.contains("TAPER"), "{wiring}");
    }
}

#[test]
fn ports_at_the_least_pitch_fan_out_to_vias_that_are_wider() {
    let (mut chip, count) = (Chip::new(48_000, 30_000), 24);
    for number in 0..count {
        let [from, to] = [number, count - 1 - number].map(|track| 12_120 + 240 * track);
        let ports = [[0, from - 50, 300, from + 50], [47_700, to - 50, 48_000, to + 50]]
            .map(|rect| chip.port("M3", rect));
        chip.nets.push(ports.join(" "));
    }
    let folder = Folder::with_chip(&chip);
    let tech = folder.read("tech.lef");
    let via = |name: &str, layers: [&str; 3], cut: f32| {
        let [low, middle, high] = layers;
        format!(
            "VIA {name} DEFAULT LAYER {low} ; RECT -0.2 -0.2 0.2 0.2 ; LAYER {middle} ; RECT -{cut} -{cut} {cut} {cut} ;
            LAYER {high} ; RECT -0.2 -0.2 0.2 0.2 ; END {name}\n"
        )
    };
    let vias = via("V23", ["M2", "V2", "M3"], 0.05) + &via("V34", ["M3", "V3", "M4"], 0.05);
    folder.write("tech.lef", format!("{}{vias}", &tech[..tech.find("VIA V12_HV").unwrap()]));
    folder.route_alone("--layers M2:M4", 0);
}

#[test]
fn a_dense_row_across_the_tracks_of_its_layer_fans_out() {
    let mut chip = Chip::new(30_000, 30_000);
    let pins: Vec<_> =
        (5015..).step_by(200).take(16).map(|x| ("M3", [x - 50, 18_000, x + 50, 18_200])).collect();
    let pins = chip.block(
        [4000, 18_000, 16_000, 24_000],
        "N",
        &pins,
        &on_all_layers([4000, 18_400, 16_000, 24_000]),
    );
    join_to_ports(&mut chip, &pins);
    clean(&Folder::with_chip(&chip), "");
}

#[test]
fn a_wide_wire_gets_a_generated_via_where_no_other_has_cuts_enough() {
    let mut chip = Chip::new(20_000, 20_000);
    chip.rules =
        "NONDEFAULTRULES 1 ;\n- wide + LAYER M4 WIDTH 2000 ;\nEND NONDEFAULTRULES\n".into();
    let ports = [("M4", [4000, 0, 6000, 3000]), ("M5", [19_000, 14_900, 20_000, 15_100])];
    let ports = ports.map(|(layer, rect)| chip.port(layer, rect));
    chip.nets.push(format!("{} + NONDEFAULTRULE wide", ports.join(" ")));
    let folder = Folder::with_chip(&chip);
    folder.edit("tech.lef", "END M4", "MINIMUMCUT 2 WIDTH 1.4 ;\nEND M4");
    let rule = "VIARULE G45 GENERATE LAYER M4 ; ENCLOSURE 0 0.04 ; LAYER M5 ; ENCLOSURE 0 0.04 ;
        LAYER V4 ; RECT -0.1 -0.1 0.1 0.1 ; SPACING 0.44 BY 0.44 ; END G45\nEND LIBRARY";
    folder.edit("tech.lef", "END LIBRARY", rule);
    assert!(clean(&folder, "--layers M4:M5 --no-taper").contains("G45_2cut"));
}

#[test]
fn pins_that_touch_get_no_wire() {
    let mut chip = Chip::new(20_000, 20_000);
    let [left, right] = [[2000, 2000, 8000, 9000], [8000, 2000, 14_000, 9000]];
    let pad = [3000, 3000, 5000, 5000];
    let first = chip.block(
        left,
        "N",
        &[("M3", [7700, 6000, 8000, 6100]), ("M5", pad)],
        &on_all_layers(left),
    );
    let second = chip.block(right, "FN", &[("M3", [8000, 6000, 8300, 6100])], &[]);
    let port = chip.port("M5", pad);
    chip.nets = vec![format!("{} {}", first[0], second[0]), format!("{} {port}", first[1])];
    assert!(!clean(&Folder::with_chip(&chip), "").contains("ROUTED"));
}

#[test]
fn pins_that_face_each_other_across_a_seam_get_one_wire() {
    let mut chip = Chip::new(20_000, 20_000);
    let [left, right] = [[2000, 2000, 8000, 9000], [8150, 2000, 14_000, 9000]];
    let first = chip.block(left, "N", &[("M3", [7700, 6015, 8000, 6115])], &on_all_layers(left));
    let second = chip.block(right, "S", &[("M3", [8150, 6015, 8450, 6115])], &on_all_layers(right));
    chip.nets.push(format!("{} {}", first[0], second[0]));
    let wiring = clean(&Folder::with_chip(&chip), "");
    assert!(wiring.contains("ROUTED M3") && !wiring.contains("NEW"), "{wiring}");
}

#[test]
fn a_long_pin_is_met_where_it_is_nearest() {
    let mut chip = Chip::new(1_000_000, 10_000);
    let rail =
        chip.block([0, 5000, 1_000_000, 6000], "N", &[("M3", [0, 5000, 1_000_000, 5200])], &[]);
    let ports = [137_160, 770_040].map(|x| chip.port("M2", [x - 50, 0, x + 50, 300]));
    chip.nets.push(format!("{} {}", rail[0], ports.join(" ")));
    let log = Folder::with_chip(&chip).route_alone("", 0);
    let wire = log.lines().find_map(|line| line.split_once(" um of wire")).unwrap().0;
    assert!(wire.parse::<f64>().unwrap() < 14.0, "{log}");
}
