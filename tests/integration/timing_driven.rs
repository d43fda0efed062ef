//! `--timing` in `ripup route` and `ripup global`.

use crate::common::{Folder, LEFS};

/// The top two layers have a tenth of the resistance of the others.
const RC: &str = "\
set_layer_rc -layer M1 -resistance 0.1 -capacitance 0.1
set_layer_rc -layer M2 -resistance 0.1 -capacitance 0.1
set_layer_rc -layer M3 -resistance 0.1 -capacitance 0.1
set_layer_rc -layer M4 -resistance 0.01 -capacitance 0.1
set_layer_rc -layer M5 -resistance 0.01 -capacitance 0.1
";

/// The demo, with a table in which the clock has a strong driver and the given slack.
fn with_clock_slack(slack: i32) -> Folder {
    let folder = add_clock_slack(Folder::with_demo(), "placed.def", slack);
    folder.write("demo.timing", folder.read("demo.timing") + "sink u1/A 40\nactivity n1 0.2\n");
    folder
}

pub fn add_clock_slack(folder: Folder, def: &str, slack: i32) -> Folder {
    let def = folder.read(def);
    let clock = def.lines().find(|line| line.starts_with("- clk (")).unwrap();
    let sinks = clock.split("( ").filter_map(|pin| pin.split_once(" CK"));
    let sinks = sinks.map(|(instance, _)| format!("sink {instance}/CK {slack} 2 # fF\n"));
    let table = format!("# The clock.\nformat 1\n\n{}driver clk 0.1\n", String::from_iter(sinks));
    folder.write("demo.timing", table);
    folder.write("demo.rc", RC);
    folder
}

#[track_caller]
fn route(folder: &Folder, options: &str) -> String {
    folder.run(&format!("route {LEFS} --def placed.def --output routed.def {options}"), 0);
    folder.read("routed.def")
}

/// The share of the clock's wire that lies on the top two layers.
fn fast_share(def: &str) -> f64 {
    let clock = def.split_once("- clk ( PIN").unwrap().1.split_once(';').unwrap().0;
    let (mut fast, mut all) = (0, 0);
    for path in clock.split_once("ROUTED").unwrap().1.split("NEW") {
        let words: Vec<_> = path.split_whitespace().collect();
        if let [layer, "(", x0, y0, ")", "(", x1, y1, ")", ..] = words[..] {
            let gap =
                |a: &str, b: &str| b.parse().map_or(0, |b: i32| b.abs_diff(a.parse().unwrap()));
            let length = gap(x0, x1) + gap(y0, y1);
            all += length;
            fast += if layer >= "M4" { length } else { 0 };
        }
    }
    f64::from(fast) / f64::from(all)
}

#[test]
fn a_critical_net_moves_to_the_fast_layers_with_or_without_guides() {
    let folder = with_clock_slack(-50);
    for guides in ["", "--guide route.guide"] {
        let plain = fast_share(&route(&folder, guides));
        let timed = route(&folder, &format!("{guides} --timing demo.timing --rc demo.rc"));
        let timed = fast_share(&timed);
        assert!(timed > 0.5 && timed > plain + 0.2, "{plain} {timed}");
    }
}

#[test]
fn a_table_without_a_negative_slack_changes_nothing() {
    let folder = with_clock_slack(0);
    for guides in ["", "--guide route.guide"] {
        let timed = route(&folder, &format!("{guides} --timing demo.timing --rc demo.rc"));
        assert!(timed == route(&folder, guides));
    }
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let folder = with_clock_slack(-50);
    let [one, four] =
        [1, 4].map(|n| route(&folder, &format!("--timing demo.timing --threads {n}")));
    assert!(one == four);
}

#[test]
fn the_guides_of_global_put_a_critical_net_on_the_fast_layers() {
    let folder = with_clock_slack(-50);
    let [plain, timed] = ["", "--timing demo.timing --rc demo.rc"].map(|options| {
        let files = format!("{LEFS} --def placed.def --output own.guide");
        folder.run(&format!("global {files} --no-bound {options}"), 0);
        fast_share(&route(&folder, "--guide own.guide"))
    });
    assert!(timed > 0.5 && timed > plain + 0.2, "{plain} {timed}");
}

#[test]
fn a_bad_table_is_refused_with_its_line() {
    let folder = Folder::with_demo();
    let refused = |table: &str, line: usize, cause: &str| {
        folder.write("bad.timing", table);
        let files = format!("{LEFS} --def placed.def --output routed.def");
        let log = folder.run(&format!("route {files} --timing bad.timing"), 2).stderr;
        assert!(log.contains(&format!("bad.timing:{line}")) && log.contains(cause), "{log}");
        assert!(!folder.path("routed.def").exists());
    };
    refused("sink u1/A -1\n", 1, "does not give its format");
    refused("# new\nformat 2\n", 2, "has format `2`");
    for (statement, cause) in [
        ("slack u1/A -1", "unknown statement `slack`"),
        ("sink nobody/A -1", "unknown instance `nobody`"),
        ("sink u1/Z9 -1", "unknown pin `Z9`"),
        ("sink PIN/nowhere -1", "unknown port `nowhere`"),
        ("sink u1 -1", "`u1` names no pin"),
        ("sink u0/A -2", "`u0/A` is listed twice"),
        ("sink u1/A", "the line ends too soon"),
        ("sink u1/A NaN", "expected a number"),
        ("sink u1/A -1e400", "a slack cannot be"),
        ("sink u1/A -1 -0.5", "a load cannot be"),
        ("sink u1/A -1 0.5 7", "unexpected `7`"),
        ("driver none 1", "unknown net `none`"),
        ("driver n1 -1", "a resistance cannot be"),
        ("activity n1 -0.1", "an activity cannot be"),
    ] {
        refused(&format!("format 1\nsink u0/A -1\n{statement}\n"), 3, cause);
    }
}
