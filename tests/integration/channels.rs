//! Long nets, the walls that they must go round, and what is said when they cannot.

use crate::common::chip::{Chip, LAYERS};
use crate::common::{Folder, LEFS};

fn warnings(log: &str) -> String {
    log.lines().filter_map(|line| line.strip_prefix("warning: ")).collect::<Vec<_>>().join("\n")
}

/// `count` nets from the bottom to the top, and across them a wall with a gap from `left` to `right`.
fn walled(count: i32, [left, right]: [i32; 2]) -> Chip {
    let mut chip = Chip::new(12_000, 24_000);
    for x in (0..count).map(|net| 840 + 480 * net) {
        let ports = [0, 23_700].map(|y| chip.port("M2", [x - 50, y, x + 50, y + 300]));
        chip.nets.push(ports.join(" "));
    }
    let halves = [[0, 8000, left, 16_000], [right, 8000, 12_000, 16_000]];
    chip.blockages =
        ["M2", "M3"].into_iter().flat_map(|layer| halves.map(|it| (layer, it))).collect();
    chip
}

#[test]
fn a_slot_that_fits_a_wire_gets_a_track() {
    let folder = Folder::with_chip(&walled(1, [5850, 6150]));
    assert_eq!(warnings(&folder.route_alone("--layers M2:M3", 0)), "");
    assert!(folder.routed_nets().contains("( 6000 "));
}

#[test]
fn a_slot_that_is_just_too_narrow_is_named() {
    let log = Folder::with_chip(&walled(1, [5850, 6145])).route_alone("--layers M2:M3", 1);
    insta::assert_snapshot!(warnings(&log));
}

#[test]
fn overflow_is_told_before_routing_and_a_stall_names_the_channel() {
    let log = Folder::with_chip(&walled(6, [5700, 6300])).route_alone("--layers M2:M3", 1);
    let told = |text: &str| log.find(text).unwrap_or_else(|| panic!("no {text:?} in {log}"));
    assert!(told("overflow").max(told("no routing fits")) < told("round 1"));
    assert!(told("the channel on M") < told("is 0.6 um wide") && !log.contains("spread the cells"));
}

/// A net whose way round a macro is forty times as long as that through it.
fn behind_a_macro() -> Chip {
    let mut chip = Chip::new(700_000, 40_000);
    let outline = [0, 15_000, 690_000, 25_000];
    chip.block(outline, "N", &[], &LAYERS.map(|layer| (layer, outline)));
    let ports = [0, 39_700].map(|y| chip.port("M2", [4990, y, 5090, y + 300]));
    chip.nets.push(ports.join(" "));
    chip
}

#[test]
fn the_plan_goes_round_a_macro_at_any_effort() {
    let folder = Folder::with_chip(&behind_a_macro());
    for effort in ["fast", "best"] {
        let log = folder.route_alone(&format!("--effort {effort}"), 0);
        assert!(
            log.contains("round 1: 1 nets changed, 0 violations") && warnings(&log).is_empty(),
            "{log}"
        );
    }
}

#[test]
fn a_guide_through_a_macro_is_left_for_a_way_round() {
    let folder = Folder::with_chip(&behind_a_macro());
    folder.write("route.guide", "n0\n(\n3600 0 7200 40000 M2\n)\n");
    folder.route_alone("--guide route.guide", 0);
}

#[test]
fn a_channel_that_is_nearly_full_of_long_nets_routes_clean_on_any_number_of_threads() {
    // 45 tracks, and up to 42 nets side by side.
    let (mut chip, mut random) = (Chip::new(600_000, 10_800), fastrand::Rng::with_seed(3));
    let mut columns: Vec<_> = (1..1240).map(|column| 120 + 480 * column).collect();
    for _ in 0..42 {
        let mut ends: Vec<_> =
            (0..4).map(|_| columns.swap_remove(random.usize(..columns.len()))).collect();
        ends.sort_unstable();
        for (from, to) in [(ends[0], ends[1]), (ends[1] + 240, ends[3])] {
            let ports = [(from, 0), (to, 10_600)]
                .map(|(x, y)| chip.port("M2", [x - 50, y, x + 50, y + 200]));
            chip.nets.push(ports.join(" "));
        }
    }
    let folder = Folder::with_chip(&chip);
    let wirings = [1, 3].map(|threads| {
        folder.route_alone(&format!("--layers M2:M3 --threads {threads}"), 0);
        folder.routed_nets()
    });
    assert!(wirings[0] == wirings[1]);
}

#[test]
fn a_macro_beside_the_only_legal_tracks_is_named() {
    let mut chip = Chip::new(20_000, 20_000);
    let outline = [4000, 8000, 16_000, 14_000];
    let pins = chip.block(
        outline,
        "N",
        &[("M3", [4000, 9965, 4300, 10_065])],
        &LAYERS.map(|it| (it, outline)),
    );
    let port = chip.port("M3", [0, 1030, 400, 1130]);
    chip.nets.push(format!("{} {port}", pins[0]));
    let folder = Folder::with_chip(&chip);
    folder.edit(
        "tech.lef",
        "END M3",
        "PROPERTY LEF58_RIGHTWAYONGRIDONLY \"RIGHTWAYONGRIDONLY ;\" ;\nEND M3",
    );
    insta::assert_snapshot!(warnings(&folder.route_alone("", 1)));
}

#[test]
fn an_area_rule_that_the_die_cannot_meet_is_named() {
    let mut chip = Chip::new(12_000, 12_000);
    let ports = [("M3", [0, 1030, 400, 1130]), ("M5", [11_000, 5780, 12_000, 5980])];
    let ports = ports.map(|(layer, rect)| chip.port(layer, rect));
    chip.nets.push(ports.join(" "));
    let folder = Folder::with_chip(&chip);
    folder.edit("tech.lef", "AREA 0.08", "AREA 40");
    let log = folder.route_alone("", 1);
    assert!(
        warnings(&log).contains("the AREA of 40 square um on M4 takes 200 um of wire"),
        "{log}"
    );
    assert!(
        !folder.run(&format!("check {LEFS} --def routed.def"), 1).stdout.contains("outside-die")
    );
}
