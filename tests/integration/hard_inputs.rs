//! `ripup route` with wide nets, bad guides, and pins or places that cannot be routed.

use crate::common::{Folder, LEFS};

fn route(folder: &Folder, options: &str, status: i32) -> String {
    let command =
        format!("route {LEFS} --def placed.def --guide route.guide --output routed.def {options}");
    folder.run(&command, status).stderr
}

fn warnings(stderr: &str) -> Vec<&str> {
    stderr.lines().filter_map(|line| line.strip_prefix("warning: ")).collect()
}

fn statement(folder: &Folder, net: &str) -> String {
    let def = folder.read("routed.def");
    let nets = def.split_once("\nNETS ").unwrap().1;
    nets.split(';').find(|text| text.trim_start().starts_with(&format!("- {net} "))).unwrap().into()
}

fn with_wide_clock() -> Folder {
    let folder = Folder::with_demo();
    let layers = ["M2", "M3", "M4"].map(|layer| format!("+ LAYER {layer} WIDTH 200 SPACING 160"));
    let rules =
        format!("NONDEFAULTRULES 1 ;\n- wide {} ;\nEND NONDEFAULTRULES\n", layers.join(" "));
    folder.edit("placed.def", "COMPONENTS ", &format!("{rules}COMPONENTS "));
    folder.edit("placed.def", "( u262 CK )", "( u262 CK ) + NONDEFAULTRULE wide");
    folder
}

#[test]
fn a_wide_net_tapers_at_its_pins_only() {
    let folder = with_wide_clock();
    route(&folder, "", 0);
    folder.run(&format!("check {LEFS} --def routed.def"), 0);
    let clock = statement(&folder, "clk");
    let wires = clock.trim_start().lines().skip(1).filter(|path| path.contains(") ("));
    let length = |path: &str| {
        let numbers: Vec<i32> = path.split(' ').filter_map(|word| word.parse().ok()).collect();
        (numbers[0] - numbers[2]).abs() + (numbers[1] - numbers[3]).abs()
    };
    let (tapered, wide): (Vec<_>, Vec<_>) = wires.partition(|path| path.contains("TAPER"));
    let [tapered, wide] = [tapered, wide].map(|paths| paths.into_iter().map(length).sum::<i32>());
    assert!(tapered > 0 && wide > 2 * tapered, "{tapered} tapered, {wide} wide");
}

#[test]
fn no_taper_keeps_the_rule_up_to_the_pins() {
    let folder = with_wide_clock();
    route(&folder, "--no-taper", 0);
    folder.run(&format!("check {LEFS} --def routed.def"), 0);
    assert!(!statement(&folder, "clk").contains("TAPER"));
}

/// Puts blockages on `layers` over the cell `u9`.
fn cover_cell(folder: &Folder, layers: &[&str]) {
    let def = folder.read("placed.def");
    let cell = def.lines().find(|line| line.starts_with("- u9 ")).unwrap();
    let at: Vec<i32> = cell.split(' ').filter_map(|word| word.parse().ok()).collect();
    let rect = format!("( {} {} ) ( {} {} )", at[0] - 100, at[1], at[0] + 900, at[1] + 2160);
    let blockages: String =
        layers.iter().map(|layer| format!("- LAYER {layer} RECT {rect} ;\n")).collect();
    folder.edit(
        "placed.def",
        "BLOCKAGES 1 ;\n",
        &format!("BLOCKAGES {} ;\n{blockages}", 1 + layers.len()),
    );
}

#[test]
fn a_covered_pin_is_reported_before_routing_and_the_rest_is_routed() {
    let folder = Folder::with_demo();
    cover_cell(&folder, &["M2"]);
    let stderr = route(&folder, "--layers M2:M5", 1);
    let first = stderr.lines().find(|line| line.contains("u9/A")).unwrap();
    assert!(stderr.find(first) < stderr.find("round 1"));
    insta::assert_snapshot!(first);
    let report = folder.run(&format!("check {LEFS} --def routed.def"), 1).stdout;
    let opens = report.lines().filter(|line| line.starts_with("open")).count();
    assert!(report.lines().count() == opens + 1 && opens <= warnings(&stderr).len(), "{report}");
}

#[test]
fn a_run_that_cannot_succeed_stops_and_says_where() {
    let folder = Folder::with_demo();
    // Two nets must pass through a gap that holds one wire.
    let pin = |name: &str, x: i32, y: i32| {
        format!(
            "- {name} + NET {} + LAYER M2 ( -50 -50 ) ( 50 200 ) + PLACED ( {x} {y} ) N ;",
            &name[..1]
        )
    };
    let pins =
        [pin("a0", 840, 600), pin("a1", 840, 5160), pin("b0", 2040, 600), pin("b1", 2040, 5160)]
            .join("\n");
    let def = format!(
        "VERSION 5.8 ;\nDESIGN gap ;\nUNITS DISTANCE MICRONS 1000 ;\nDIEAREA ( 0 0 ) ( 3000 6000 ) ;
        TRACKS X 120 DO 12 STEP 240 LAYER M2 M3 ;\nTRACKS Y 120 DO 25 STEP 240 LAYER M2 M3 ;
        PINS 4 ;\n{pins}\nEND PINS\nBLOCKAGES 3 ;\n- LAYER M3 RECT ( 0 2000 ) ( 3000 4000 ) ;
        - LAYER M2 RECT ( 0 2000 ) ( 1080 4000 ) ;\n- LAYER M2 RECT ( 1560 2000 ) ( 3000 4000 ) ;\nEND BLOCKAGES
        NETS 2 ;\n- a ( PIN a0 ) ( PIN a1 ) ;\n- b ( PIN b0 ) ( PIN b1 ) ;\nEND NETS\nEND DESIGN\n"
    );
    folder.write("gap.def", def);
    let stderr = folder
        .run(&format!("route {LEFS} --def gap.def --layers M2:M3 --output routed.def"), 1)
        .stderr;
    assert!(stderr.contains("violations no longer fall"), "{stderr}");
    let told = warnings(&stderr);
    assert!(
        told.iter().any(|line| line.contains("on M2 at (") && line.contains("2 nets compete")),
        "{stderr}"
    );
}

#[test]
fn good_guides_get_no_warning() {
    assert_eq!(warnings(&route(&Folder::with_demo(), "", 0)), [""; 0]);
}

#[test]
fn flawed_guides_are_repaired_with_one_warning() {
    let folder = Folder::with_demo();
    let guides = folder.read("route.guide");
    let damaged =
        guides.split_inclusive(")\n").map(|guide| match guide.split_once('\n').unwrap().0 {
            "n1" => String::new(),
            "n2" => "n2\n(\n40000 40000 42000 42000 M2\n)\n".into(),
            "n3" => guide.replace("M3", "M5"),
            "clk" => guide
                .lines()
                .filter(|line| !line.ends_with("M3"))
                .map(|line| format!("{line}\n"))
                .collect(),
            _ => guide.into(),
        });
    folder.write("route.guide", damaged.collect::<String>());
    let stderr = route(&folder, "--layers M2:M4", 0);
    let [warning] = warnings(&stderr)[..] else { panic!("{stderr}") };
    insta::assert_snapshot!(warning);
}
