//! A few shapes under one rule.

use std::fmt::Write;

use serde_json::Value;

use crate::common::Folder;

/// A technology with one unit in a micron. `rules` go to `m1`, or to the cut layer `v1` if they
/// start with `CUT`, or stand alone if they start with `TOP`.
fn technology(rules: &str) -> String {
    let [cut, top] = ["CUT", "TOP"].map(|place| rules.strip_prefix(place).unwrap_or(""));
    let metal = if cut.is_empty() && top.is_empty() { rules } else { "" };
    format!(
        "UNITS DATABASE MICRONS 1 ; END UNITS
        LAYER m1 TYPE ROUTING ; DIRECTION HORIZONTAL ; WIDTH 10 ; {metal} END m1
        LAYER v1 TYPE CUT ; {cut} END v1
        LAYER m2 TYPE ROUTING ; DIRECTION VERTICAL ; WIDTH 10 ; END m2
        LAYER v2 TYPE CUT ; END v2
        LAYER m3 TYPE ROUTING ; DIRECTION HORIZONTAL ; WIDTH 10 ; END m3 {top}"
    )
}

/// A design from shapes such as `a 0 0 50 10`, parted by commas: the net, and a rectangle on `m1`.
/// After `wire` the numbers are two points. After `via` or `upper` they are the lower pad and then
/// the cuts of a via on `v1` or `v2`, whose upper pad is a little larger.
fn design(shapes: &str) -> String {
    let (mut vias, mut nets) = (String::new(), [String::new(), String::new()]);
    for (index, shape) in shapes.split(',').enumerate() {
        let words: Vec<_> = shape.split_whitespace().collect();
        let numbers: Vec<i32> = words.iter().filter_map(|word| word.parse().ok()).collect();
        let [a, b, c, d] = numbers[..4].try_into().unwrap();
        let path = match words[1] {
            "wire" => format!("m1 ( {a} {b} ) ( {c} {d} )"),
            kind @ ("via" | "upper") => {
                let [low, cut, high] =
                    if kind == "via" { ["m1", "v1", "m2"] } else { ["m2", "v2", "m3"] };
                write!(vias, "- via{index} + RECT {low} ( {a} {b} ) ( {c} {d} )").unwrap();
                for at in numbers[4..].chunks(4) {
                    write!(vias, " + RECT {cut} ( {} {} ) ( {} {} )", at[0], at[1], at[2], at[3])
                        .unwrap();
                }
                writeln!(vias, " + RECT {high} ( {} {b} ) ( {} {d} ) ;", a - 1, c + 1).unwrap();
                format!("{low} ( 0 0 ) via{index}")
            }
            _ => format!("m1 ( 0 0 ) RECT ( {a} {b} {c} {d} )"),
        };
        write!(nets[usize::from(words[0] == "b")], " + ROUTED {path}").unwrap();
    }
    let [a, b] = nets;
    format!(
        "DESIGN t ; UNITS DISTANCE MICRONS 1 ; DIEAREA ( -500 -500 ) ( 500 500 ) ;
        TRACKS Y 0 DO 9 STEP 20 LAYER m1 ;
        VIAS 1 ; {vias} END VIAS NETS 2 ; - a {a} ; - b {b} ; END NETS END DESIGN"
    )
}

/// Each line of `cases` holds a legal value, an illegal one, and shapes with `#` in their place.
#[track_caller]
pub fn assert_limits(kind: &str, rules: &str, cases: &str) {
    assert_limits_without("", kind, rules, cases);
}

/// The same for a rule that is enforced without its `options`, which the report must name.
#[track_caller]
pub fn assert_limits_without(options: &str, kind: &str, rules: &str, cases: &str) {
    let folder = Folder::with_demo();
    folder.write("t.lef", technology(rules));
    for case in cases.lines() {
        let (values, shapes) = case.split_once(':').unwrap();
        for (value, status) in values.split_whitespace().zip([0, 1]) {
            folder.write("t.def", design(&shapes.replace('#', value)));
            println!("{rules} with {value} in{shapes}");
            let report = folder.run("check --lef t.lef --def t.def --format json", status).stdout;
            let report: Value = serde_json::from_str(&report).unwrap();
            let named = report["unenforced"].as_array().unwrap().iter();
            let named = named.flat_map(|rule| rule["rule"].as_str().unwrap().split(" in ").next());
            assert_eq!(named.collect::<String>(), options);
            let violations = report["violations"].as_array().unwrap();
            assert!(violations.iter().all(|violation| violation["kind"] == kind), "{report}");
        }
    }
}
