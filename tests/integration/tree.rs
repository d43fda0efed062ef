//! `ripup tree`.

use crate::common::Folder;

const METHODS: [&str; 11] = [
    "auto",
    "shortest",
    "bounded-path",
    "bounded-elmore",
    "greedy",
    "branch-and-bound",
    "non-hanan",
    "prim-dijkstra",
    "length-limited",
    "ant-colony",
    "octilinear",
];

/// The shortest tree reaches the last sink by a detour, and too late.
const HOOK: &str = "\
# x y load budget
0 0
0 3000
2500 3500 40   # a large gate

4500 2500
4000 -500 15.3 900
";

/// A wall of 1000 µm stands between the driver and the first two sinks.
const WALLED: &str = "\
0 0
3000 0
3000 1000
-500 2000
obstacle 1000 -2000 2000 3000
";

fn with_points(points: &str) -> Folder {
    let folder = Folder::with_demo();
    folder.write("net.txt", points);
    folder
}

#[test]
fn one_wire_has_the_delay_of_the_formula() {
    // 1 kΩ × (20 + 5) fF + 0.2 kΩ × (10 + 5) fF
    let options = "--driver-resistance 1000 --resistance 2 --capacitance 0.2 --load 5";
    let outcome = with_points("0 0\n-60 40\n").run(&format!("tree --points net.txt {options}"), 0);
    assert!(outcome.stdout.ends_with("length 100.000 µm, greatest delay 28.000 ps, 0 late\n"));
}

#[test]
fn a_budget_that_the_shortest_tree_misses_is_met_with_more_wire() {
    let folder = with_points(HOOK);
    let shortest = folder.run("tree --points net.txt --method shortest --output late.svg", 1);
    let chosen = folder.run("tree --points net.txt", 0);
    insta::assert_snapshot!([shortest.stdout, chosen.stdout, folder.read("late.svg")].join("\n"));
}

#[test]
fn a_tree_crosses_an_obstacle_only_within_its_reach() {
    let folder = with_points(WALLED);
    let cases = [
        ("length-limited --reach 1000", 6500),
        ("length-limited --reach 999.999", 9500),
        ("shortest", 9500),
        ("ant-colony", 9500),
    ];
    for (method, length) in cases {
        let text = folder.run(&format!("tree --points net.txt --method {method}"), 0).stdout;
        assert!(text.contains(&format!("length {length}.000 µm")), "{method}: {text}");
    }
    folder.run("tree --points net.txt --method shortest --output net.svg", 0);
    insta::assert_snapshot!(folder.read("net.svg"));
}

#[test]
fn ants_meet_a_budget_that_the_shortest_way_round_misses() {
    let folder = with_points(&format!("{HOOK}obstacle 500 -200 3000 2000\n"));
    folder.run("tree --points net.txt --method shortest", 1);
    let [ants, auto] = ["ant-colony", "auto"]
        .map(|method| folder.run(&format!("tree --points net.txt --method {method}"), 0).stdout);
    assert_eq!(ants, auto);
}

#[test]
fn an_octilinear_tree_comes_with_its_front() {
    let run = "tree --points net.txt --method octilinear --trade-off 1.5 --seed 3 --output net.svg";
    let folder = with_points(HOOK);
    let text = folder.run(run, 0).stdout;
    insta::assert_snapshot!([text, folder.read("net.svg")].join("\n"));
}

#[test]
fn every_method_takes_points_that_coincide_or_lie_at_the_limits() {
    let far = "-5e4 -5e4\n5e4 5e4\n-5e4 4e4\n4e4 -5e4\n0 5e4\n5e4 0\n1 -5e4\n-5e4 1\n9 9\n";
    for (points, sinks) in [("1 1\n1 1\n1 1\n1 1\n", 3), (far, 8)] {
        let folder = with_points(points);
        for method in METHODS {
            let run = format!("tree --points net.txt --method {method} --output net.svg");
            let text = folder.run(&run, 0).stdout;
            assert_eq!(text.lines().skip_while(|it| !it.starts_with("sink")).count(), sinks + 2);
            let svg = folder.read("net.svg");
            assert_eq!(svg.matches("<circle").count(), sinks);
            assert!(!svg.contains("NaN"));
        }
    }
}

#[test]
fn bad_input_is_named_and_nothing_is_written() {
    let ten = "1 2\n".repeat(10);
    let cases = [
        ("0 0\n1 two\n", "", "net.txt:2: expected a coordinate"),
        ("0 0\n\n1 nan\n", "", "net.txt:3: expected a coordinate"),
        ("0 0\n50001 0\n", "", "net.txt:2: expected a coordinate"),
        ("0 0\n1\n", "", "net.txt:2: a point needs two coordinates"),
        ("0 0\n1 1 -2\n", "", "net.txt:2: expected a load"),
        ("0 0\n1 1 2 inf\n", "", "net.txt:2: expected a budget"),
        ("0 0\n1 1 2 3 4\n", "", "net.txt:2: more than four words"),
        ("0 0 1 9\n1 1\n", "", "net.txt:1: the first point is the driver"),
        ("0 0 # alone\n", "", "net.txt needs a driver and a sink"),
        (&ten, "--method branch-and-bound", "10 points, and this method takes at most 9"),
        (HOOK, "--method bounded-path --trade-off 0.9", "the stretch cannot be 0.9"),
        (HOOK, "--method bounded-elmore --trade-off 0", "the epsilon cannot be 0"),
        (HOOK, "--method prim-dijkstra --trade-off nan", "the alpha cannot be NaN"),
        (HOOK, "--method greedy --trade-off 1", "this method has no --trade-off"),
        ("0 0\n1 1\nobstacle 1 2 3\n", "", "net.txt:3: an obstacle needs four coordinates"),
        ("0 0\n1 1\nobstacle 5 5 5 9\n", "", "net.txt:3: an obstacle must end to the right"),
        ("0 0\n5 5\nobstacle 1 1 9 9\n", "", "obstacles wall this point in"),
        (WALLED, "--method octilinear", "has obstacles, and this method cannot avoid them"),
        (WALLED, "--method greedy", "has obstacles, and this method cannot avoid them"),
        (WALLED, "--method length-limited --reach -1", "the reach cannot be -1"),
        (WALLED, "--method ant-colony --reach 1", "this method has no --reach"),
        (HOOK, "--resistance -1", "the resistance cannot be -1"),
    ];
    for (points, options, cause) in cases {
        let folder = with_points(points);
        let outcome = folder.run(&format!("tree --points net.txt --output net.svg {options}"), 2);
        assert!(outcome.stderr.contains(cause), "{}", outcome.stderr);
        assert!(!folder.path("net.svg").exists());
    }
}
