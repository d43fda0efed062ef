//! `ripup bus`.

use crate::common::Folder;

const ROUTE: &str = "bus --input p --output s";
const CHECK: &str = "bus --input p --check s";

/// A die of 1000 by 1000, with tracks every 20 on layers V1, H2 and V3. Wires are 10 wide and need
/// 10 between them. A bus is a list of bits, and a bit a list of pins.
fn problem(buses: &[Vec<Vec<String>>], obstacles: &[String]) -> String {
    let mut text = "RUNTIME 1\nALPHA 5\nBETA 1\nGAMMA 5\nDELTA 8\nEPSILON 200\n\
        DESIGN_BOUNDARY (0 0) (1000 1000)\n\
        LAYERS 3\nV1 vertical 10\nH2 horizontal 10\nV3 vertical 10\nENDLAYERS\nTRACKS 147\n"
        .to_owned();
    for at in (20..1000).step_by(20) {
        text += &format!("V1 ({at} 0) ({at} 1000) 10\nH2 (0 {at}) (1000 {at}) 10\n");
        text += &format!("V3 ({at} 0) ({at} 1000) 10\n");
    }
    text += &format!("ENDTRACKS\nBUSES {}\n", buses.len());
    for (name, bits) in buses.iter().enumerate() {
        let (count, pins) = (bits.len(), bits[0].len());
        text += &format!("BUS b{name}\n{count}\n{pins}\nWIDTH 3\n10\n10\n10\nENDWIDTH\n");
        for (name, pins) in bits.iter().enumerate() {
            text += &format!("BIT {name}\n{}\nENDBIT\n", pins.join("\n"));
        }
        text += "ENDBUS\n";
    }
    let (count, obstacles) = (obstacles.len(), obstacles.join("\n"));
    text + &format!("ENDBUSES\nOBSTACLES {count}\n{obstacles}\nENDOBSTACLES\n")
}

/// A pin on H2 that starts at `x`.
fn pin(x: i32, y: i32) -> String {
    format!("H2 ({x} {}) ({} {})", y - 5, x + 20, y + 5)
}

/// Three bits from the left edge to the right edge, 400 higher.
fn three_bits() -> Vec<Vec<String>> {
    [100, 120, 140].map(|y| vec![pin(0, y), pin(980, y + 400)]).to_vec()
}

/// A path from the left edge to the right: a y, and then the x and next y of each vertical wire.
fn path(layer: &str, stops: &[i32]) -> Vec<String> {
    let via = if layer == "V1" { "V1" } else { "H2" };
    let (mut steps, mut x, mut y) = (Vec::new(), 20, stops[0]);
    for turn in stops[1..].chunks(2) {
        let (to_x, to_y) = (turn[0], turn[1]);
        steps.push(format!("H2 ({x} {y}) ({to_x} {y})"));
        steps.push(format!("{via} ({to_x} {y})"));
        steps.push(format!("{layer} ({to_x} {y}) ({to_x} {to_y})"));
        steps.push(format!("{via} ({to_x} {to_y})"));
        (x, y) = (to_x, to_y);
    }
    steps.push(format!("H2 ({x} {y}) (980 {y})"));
    steps
}

fn good_paths() -> [Vec<String>; 3] {
    [[100, 540, 500], [120, 520, 520], [140, 500, 540]].map(|stops| path("V1", &stops))
}

fn solved(paths: &[Vec<String>], obstacles: &[String]) -> Folder {
    let folder = Folder::with_demo();
    folder.write("p", problem(&[three_bits()], obstacles));
    let bits = paths.iter().enumerate().map(|(name, steps)| {
        format!("BIT {name}\nPATH {}\n{}\nENDPATH\nENDBIT\n", steps.len(), steps.join("\n"))
    });
    folder.write("s", format!("BUS b0\n{}ENDBUS\n", bits.collect::<String>()));
    folder
}

#[track_caller]
fn assert_fault(folder: &Folder, fault: &str) {
    let text = folder.run(CHECK, 1).stdout;
    assert!(text.contains(fault), "{text}");
}

#[test]
fn the_check_prints_each_term() {
    // Lengths of 1360 against 1380 between the pins' centres; three wires against two; no gaps.
    insta::assert_snapshot!(solved(&good_paths(), &[]).run(CHECK, 0).stdout, @r"
    buses routed: 1 of 1, spacing violations: 0, wire: 4080
    length           4.93
    segments         1.50
    width            5.00
    spacing          0.00
    failed           0.00
    total           11.43
    ");
}

#[test]
fn the_check_catches_each_broken_topology() {
    for (last, fault) in [
        (path("V1", &[140, 400, 300, 500, 540]), "bit 2 has another number of wires than bit 0"),
        (path("V3", &[140, 500, 540]), "bit 2 has another sequence of layers than bit 0"),
        (path("V1", &[140, 560, 540]), "the bits are out of order in segment 2"),
        (path("V1", &[140, 490, 540]), "bit 2 leaves the tracks"),
        (path("V1", &[140, 500, 560]), "bit 2 is open at its pin on H2 (980 535)"),
        ([&good_paths()[2][..], &["V1 (800 800)".to_owned()]].concat(), "bit 2 has loose wiring"),
        (path("V1", &[140, 520, 540]), "touches bit"),
    ] {
        let mut paths = good_paths();
        paths[2] = last;
        assert_fault(&solved(&paths, &[]), fault);
    }
    let detours = [[100, 300, 60, 700, 500], [120, 320, 200, 680, 520], [140, 340, 220, 660, 540]];
    let folder = solved(&detours.map(|stops| path("V1", &stops)), &[]);
    assert_fault(&folder, "bit 1 has another sequence of directions than bit 0");
    assert_fault(&solved(&good_paths()[..2], &[]), "bit 2 is open");
    assert_fault(&solved(&[], &[]), "bus b0 failed: it is not routed");
}

#[test]
fn a_track_must_be_wide_and_long_enough() {
    for track in ["V1 (500 0) (500 1000) 9", "V1 (500 0) (500 539) 10"] {
        let folder = solved(&good_paths(), &[]);
        folder.edit("p", "V1 (500 0) (500 1000) 10", track);
        assert_fault(&folder, "bit 2 leaves the tracks");
    }
}

#[test]
fn an_obstacle_is_clear_too_near_or_touched() {
    let beside = |x: i32| solved(&good_paths(), &[format!("V1 ({x} 300) (600 320)")]);
    beside(555).run(CHECK, 0);
    assert_fault(&beside(554), "spacing: bit 0 of b0 is too near an obstacle");
    assert_fault(&beside(554), "spacing          8.00");
    assert_fault(&beside(545), "failed: bit 0 of b0 touches an obstacle");
    assert_fault(&beside(545), "failed         200.00");
}

#[test]
fn pieces_of_a_wire_and_the_order_of_pins_change_nothing() {
    let mut paths = good_paths();
    paths[1].splice(..1, ["H2 (20 120) (200 120)".to_owned(), "H2 (520 120) (200 120)".to_owned()]);
    let (folder, [left, right]) = (solved(&paths, &[]), [pin(0, 120), pin(980, 520)]);
    folder.edit("p", &format!("{left}\n{right}"), &format!("{right}\n{left}"));
    assert_eq!(folder.run(CHECK, 0).stdout, solved(&good_paths(), &[]).run(CHECK, 0).stdout);
}

#[test]
fn buses_go_around_a_wall_and_join_three_rows_alike_at_any_thread_count() {
    let three_rows = [700, 720].map(|y| vec![pin(0, y), pin(980, 1000 - y), pin(200, y + 200)]);
    let folder = Folder::with_demo();
    folder.write(
        "p",
        problem(&[three_bits(), three_rows.to_vec()], &["H2 (400 0) (600 800)".into()]),
    );
    let routed = folder.run(&format!("{ROUTE} --threads 1"), 0).stdout;
    assert!(routed.starts_with("buses routed: 2 of 2, spacing violations: 0"), "{routed}");
    assert_eq!(folder.run(CHECK, 0).stdout, routed);
    folder.run("bus --input p --output again --threads 3", 0);
    assert_eq!(folder.read("again"), folder.read("s"));
}

#[test]
fn a_wide_bus_displaces_a_narrow_one_from_the_only_gap_that_it_fits() {
    let straight = |y| vec![pin(0, y), pin(980, y)];
    let wall = ["H2 (400 0) (600 285)", "H2 (400 335) (600 885)", "H2 (400 915) (600 1000)"];
    let buses = [vec![straight(300)], vec![straight(500), straight(520)]];
    let folder = Folder::with_demo();
    folder.write("p", problem(&buses, &wall.map(String::from)));
    assert!(folder.run(ROUTE, 0).stdout.starts_with("buses routed: 2 of 2"));
}

#[test]
fn a_bus_that_cannot_leave_its_pins_is_named_and_the_rest_is_routed() {
    let off_track = vec![vec![pin(0, 810), pin(980, 800)]];
    let folder = Folder::with_demo();
    let lids = ["V1 (0 700) (90 900)".into(), "V3 (0 700) (90 900)".into()];
    folder.write("p", problem(&[three_bits(), off_track], &lids));
    let text = folder.run(ROUTE, 1).stdout;
    assert!(text.starts_with("bus b1 failed: it is not routed; no layer has a free"), "{text}");
    assert!(text.contains("buses routed: 1 of 2"), "{text}");
}

#[test]
fn what_is_routed_in_random_problems_passes_the_check() {
    let (folder, mut failed) = (Folder::with_demo(), 0);
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut rights = [100, 260, 420, 580, 740];
        random.shuffle(&mut rights);
        let buses = [100, 260, 420, 580, 740].into_iter().zip(rights).map(|(left, right)| {
            let step = if random.bool() { 20 } else { -20 };
            let bit = |bit| vec![pin(0, left + 20 * bit), pin(980, right + 60 + step * bit)];
            (0..random.i32(1..4)).map(bit).collect()
        });
        let buses: Vec<_> = buses.collect();
        let obstacles = ["V1", "H2", "V3"].repeat(3).into_iter().map(|layer| {
            let (x, y) = (random.i32(150..750), random.i32(0..900));
            format!("{layer} ({x} {y}) ({} {})", x + random.i32(1..100), y + random.i32(1..100))
        });
        folder.write("p", problem(&buses, &obstacles.collect::<Vec<_>>()));
        let text = String::from_utf8(folder.command(ROUTE).output().unwrap().stdout).unwrap();
        assert!(text.contains("spacing violations: 0"), "seed {seed}: {text}");
        assert_eq!(text.matches("failed:").count(), text.matches("not routed").count(), "{text}");
        failed += text.matches("failed:").count();
    }
    assert_eq!(failed, 0);
}

#[test]
fn malformed_files_get_their_line_and_cause() {
    for (file, old, new, message) in [
        ("p", "BETA 1", "BETA x", "p:3: expected a whole number"),
        ("p", "H2 horizontal", "H2 diagonal", "p:10: expected"),
        ("p", "V3 vertical", "V1 vertical", "p:11: the layer `V1` comes twice"),
        ("p", "V1 (20 0)", "V9 (20 0)", "p:14: there is no layer `V9`"),
        ("p", "V1 (20 0)", "V1 (21 0)", "p:14: the track does not run in its layer's direction"),
        ("p", "V1 (20 0)", "V1 (20 999999999)", "p:14: expected a coordinate"),
        ("p", "TRACKS 147", "TRACKS 148", "p:161: TRACKS has 147 entries, but its count is 148"),
        ("p", "b0\n3\n2", "b0\n0\n2", "p:164: the number of bits cannot be 0"),
        ("p", "b0\n3\n2", "b0\n3\n3", "p:174: the bit has fewer than 3 pins"),
        ("p", "WIDTH 3", "WIDTH 2", "p:166: the count of WIDTH cannot be 2"),
        ("p", "ENDOBSTACLES", "", "the text ends where `ENDOBSTACLES` should follow"),
        ("s", "BUS b0", "BUS b7", "s:1: there is no bus `b7`"),
        ("s", "BIT 1", "BIT 0", "s:11: the bit `0` comes twice"),
        ("s", "V1 (540 100)\n", "V3 (540 100)\n", "s:5: a via cannot rise from the top layer"),
        ("s", "(20 100) (540 100)", "(20 100) (20 100)", "s:4: the wire has no length"),
    ] {
        let folder = solved(&good_paths(), &[]);
        folder.edit(file, old, new);
        let errors = folder.run(CHECK, 2).stderr;
        assert!(errors.contains(message) && errors.contains("help:"), "{message}\n{errors}");
    }
}

#[test]
fn the_input_is_never_overwritten_and_one_task_is_needed() {
    let folder = solved(&good_paths(), &[]);
    assert!(folder.run("bus --input p --output p", 2).stderr.contains("both name"));
    assert!(folder.run("bus --input p", 2).stderr.contains("--output"));
    assert!(folder.run("bus --input p --output o --check s", 2).stderr.contains("cannot be used"));
}
