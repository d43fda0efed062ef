//! `route --bus`, `--buses` and `--match-length` on the design in `testdata/bus`.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::common::{Folder, LEFS};
use serde_json::Value;

fn folder() -> Folder {
    with_buses(Folder::with_demo())
}

pub fn with_buses(folder: Folder) -> Folder {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("testdata/bus");
    for (from, to) in [("macros.lef", "macros.lef"), ("placed.def", "bus.def")] {
        fs::copy(data.join(from), folder.path(to)).unwrap();
    }
    folder
}

/// Routes `def` into `out.def`, has that checked, and returns the statistics.
pub fn route(folder: &Folder, def: &str, options: &str) -> Value {
    let lefs = format!("{LEFS} --lef macros.lef");
    folder.run(&format!("route {lefs} --def {def} --output out.def --json out.json {options}"), 0);
    folder.run(&format!("check {lefs} --def out.def"), 0);
    serde_json::from_str(&folder.read("out.json")).unwrap()
}

pub fn buses(statistics: &Value) -> &[Value] {
    statistics["buses"].as_array().unwrap()
}

pub fn number(value: &Value, key: &str) -> f64 {
    value[key].as_f64().unwrap()
}

/// The length of each net's wires, from the text of a DEF alone.
fn lengths(def: &str) -> BTreeMap<&str, i64> {
    let nets = def.split_once("\nNETS").unwrap().1.split(';').filter_map(|net| {
        let (head, wiring) = net.split_once("+ ROUTED")?;
        Some((head.split_whitespace().nth(1)?, wiring.split("NEW").map(path_length).sum()))
    });
    nets.collect()
}

fn path_length(path: &str) -> i64 {
    let mut points = path.split("RECT").next().unwrap().split('(').skip(1).map(|point| {
        let mut words = point.split_whitespace().map(|word| word.parse::<i64>().ok());
        [words.next().unwrap(), words.next().unwrap()]
    });
    let (mut at, mut length) = (points.next().unwrap().map(Option::unwrap), 0);
    for point in points {
        let to = [0, 1].map(|axis| point[axis].unwrap_or(at[axis]));
        length += (to[0] - at[0]).abs() + (to[1] - at[1]).abs();
        at = to;
    }
    length
}

#[test]
fn buses_are_regular_and_deviate_less_for_little_wire() {
    let folder = folder();
    let plain = route(&folder, "bus.def", "--bus auto --measure-buses");
    let shared = route(&folder, "bus.def", "--bus auto");
    let sizes = buses(&shared)
        .iter()
        .map(|bus| (bus["bits"].as_array().unwrap().len(), number(bus, "pins")));
    assert_eq!(Vec::from_iter(sizes), [(32, 2.0), (32, 3.0), (64, 3.0), (64, 2.0)]);
    for bus in buses(&shared) {
        let least = if bus["pins"] == 2 { 0.95 } else { 0.88 };
        assert!(number(bus, "regularity") >= least, "{bus}");
    }
    assert!(buses(&plain).iter().any(|bus| number(bus, "regularity") < 0.88));
    assert!(number(&shared, "wire_um") <= 1.04 * number(&plain, "wire_um"));
    let deviation = |run| buses(run).iter().map(|bus| number(bus, "deviation_um")).sum::<f64>();
    assert!(deviation(&shared) <= 0.63 * deviation(&plain));
}

#[test]
fn matched_lengths_hold_in_the_written_def_at_any_thread_count() {
    let folder = folder();
    route(&folder, "bus.def", "--bus auto --match-length 2% --threads 1");
    let def = folder.read("out.def");
    route(&folder, "bus.def", "--bus auto --match-length 2% --threads 3");
    assert!(def == folder.read("out.def"));

    let lengths = lengths(&def);
    for (bus, bits) in [("addr[", 32), ("wide[", 64)] {
        let own = lengths.iter().filter(|(name, _)| name.starts_with(bus)).map(|(_, &it)| it);
        let own: Vec<_> = own.collect();
        assert_eq!(own.len(), bits);
        assert!(100 * own.iter().max().unwrap() <= 102 * own.iter().min().unwrap(), "{own:?}");
    }
    folder.write("matched.def", &def);
    let measured = route(&folder, "matched.def", "--bus auto --measure-buses");
    assert!(def == folder.read("out.def"));
    assert_eq!(buses(&measured).len(), 4);
    assert!(buses(&measured).iter().all(|bus| number(bus, "spread_percent") <= 2.0), "{measured}");
}

#[test]
fn measuring_changes_no_wire() {
    let folder = folder();
    assert!(buses(&route(&folder, "placed.def", "")).is_empty());
    let plain = folder.read("out.def");
    assert_eq!(buses(&route(&folder, "placed.def", "--bus auto --measure-buses")).len(), 3);
    assert!(plain == folder.read("out.def"));
}

#[test]
fn a_bit_that_cannot_follow_is_routed_and_named() {
    let folder = folder();
    folder.write("buses.txt", "# one odd bit\nbus mixed addr[?] data[0]  # has three pins\n");
    let statistics = route(&folder, "bus.def", "--buses buses.txt --report out.html");
    assert_eq!(buses(&statistics)[0]["name"], "mixed");
    assert_eq!(buses(&statistics)[0]["strays"], serde_json::json!(["data[0]"]));
}

#[test]
fn buses_join_given_guides_and_a_missed_tolerance_is_told() {
    let options = "--guide route.guide --bus a[*] --bus z[*] --match-length 0";
    let statistics = route(&folder(), "placed.def", options);
    assert!(statistics["warnings"].to_string().contains("is not matched"), "{statistics}");
}

#[test]
fn bad_buses_are_refused_with_their_line() {
    let folder = Folder::with_demo();
    let refusal = |options: &str| {
        folder.run(&format!("route {LEFS} --def placed.def --output out.def {options}"), 2).stderr
    };
    for (line, cause) in [
        ("bus two y[0] nothing", "no net matches `nothing`"),
        ("bus two y[*] a[3]", "net `a[3]` is in two buses"),
        ("bus one y[*]", "there is a bus `one` already"),
        ("bus two y[0]", "bus `two` has fewer than two"),
        ("bus two", "a bus needs a name and its nets"),
        ("buss two y[*]", "expected `bus`, not `buss`"),
    ] {
        folder.write("buses.txt", format!("bus one a[*]\n\n{line}\n"));
        let message = refusal("--buses buses.txt");
        assert!(message.contains(&format!("buses.txt:3: {cause}")), "{message}");
    }
    assert!(refusal("--bus a[*] --bus ?[0]").contains("is in two buses"));
    assert!(refusal("--bus a[*] --match-length near").contains("give a percentage"));
    assert!(refusal("--match-length 2%").contains("--bus"));
    assert!(!folder.path("out.def").exists());
}
