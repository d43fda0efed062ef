//! Damaged inputs end in a result or an error, never in a panic, a hang or a runaway allocation.
//!
//! `RIPUP_FUZZ_SECONDS` makes each test a fuzzer that runs for so long, from `RIPUP_FUZZ_SEED`.
#![cfg(target_os = "linux")]

use std::time::{Duration, Instant};

use crate::common::{CAPS, Folder, LEFS};
use fastrand::Rng;

const QUICK_CASES: u64 = 24;
/// Routing takes far longer than checking, so only one case in this many is routed.
const ROUTE_EVERY: u64 = 8;

const NUMBERS: &str = "0 -1 1 2 0.001 0.005 7 255 256 1000 32768 65536 200000 -200000 4194304 \
    268435456 -268435456 2147483647 4294967296 1e9 1e-9 99999999999999999999";
const WORDS: &str = "; ( ) + - * \" # \\ é \0 END DO BY STEP NEW LAYER RECT POLYGON VIA PIN";

const GRID: &str = "grid 4 4 2\nvertical capacity 0 4\nhorizontal capacity 4 0\n\
    minimum width 1 1\nminimum spacing 1 1\nvia spacing 1 1\n0 0 10 10\nnum net 2\n\
    a 0 2 1\n5 5 1\n35 35 1\nb 1 3 1\n5 35 1\n35 5 2\n15 15 1\n1\n0 0 1 1 0 1 2\n";

const BUS_PROBLEM: &str = "RUNTIME 1\nALPHA 5\nBETA 1\nGAMMA 5\nDELTA 8\nEPSILON 200\n\
    DESIGN_BOUNDARY (0 0) (200 200)\nLAYERS 2\nV1 vertical 10\nH2 horizontal 10\nENDLAYERS\n\
    TRACKS 6\nH2 (0 20) (200 20) 10\nH2 (0 40) (200 40) 10\nH2 (0 140) (200 140) 10\n\
    H2 (0 160) (200 160) 10\nV1 (80 0) (80 200) 10\nV1 (100 0) (100 200) 10\nENDTRACKS\n\
    BUSES 1\nBUS b\n2\n2\nWIDTH 2\n10\n10\nENDWIDTH\n\
    BIT 0\nH2 (0 15) (20 25)\nH2 (180 135) (200 145)\nENDBIT\n\
    BIT 1\nH2 (0 35) (20 45)\nH2 (180 155) (200 165)\nENDBIT\nENDBUS\nENDBUSES\n\
    OBSTACLES 1\nH2 (140 60) (160 100)\nENDOBSTACLES\n";

const TIMING: &str =
    "format 1\nsink u1/A -40 2\nsink u2/A 5 # fF\ndriver clk 0.1\nactivity n1 0.2\n";

const RC: &str = "set_layer_rc -layer M2 -resistance 0.1 -capacitance 0.1\n\
    set_layer_rc -via V2 \\\n-resistance 0.01 ;\nset_wire_rc -layer M3\n";

const RULES: &str = include_str!("../../testdata/grammar/rules.txt");

const POINTS: &str = "# x y load budget\n0 0\n0 3000\n2500 3500 40\n4000 -500 15.3 900\n";

fn pick(words: &'static str, random: &mut Rng) -> &'static str {
    random.choice(words.split(' ').collect::<Vec<_>>()).unwrap()
}

/// A word without the signs that some formats glue to their numbers.
fn bare(word: &str) -> &str {
    word.trim_matches(['(', ')', ','])
}

/// The text with a few faults, and what they are.
fn mutated(text: &str, random: &mut Rng) -> (String, String) {
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    let mut changes = String::new();
    for _ in 0..random.usize(1..=3) {
        // The statements that govern all others stand at the top.
        let reach = if random.bool() { lines.len().min(60) } else { lines.len() };
        let (at, other) = (random.usize(..reach), random.usize(..lines.len()));
        let mut words: Vec<_> = lines[at].split(' ').collect();
        let numbers = (0..words.len()).filter(|&word| bare(words[word]).parse::<f64>().is_ok());
        let number = random.choice(numbers.collect::<Vec<_>>());
        let word = random.usize(..words.len());
        let renumbered;
        match random.u8(..12) {
            0 => words.clear(),
            1 => words.truncate(word),
            2 => words.push(&lines[other]),
            3 => words[word] = pick(WORDS, random),
            4 => words[word] = lines[other].split_whitespace().nth(1).unwrap_or(""),
            _ => {
                let old = &mut words[number.unwrap_or(word)];
                renumbered = old.replacen(bare(old), pick(NUMBERS, random), 1);
                *old = &renumbered;
            }
        }
        let new = words.join(" ");
        changes += &format!(" line {}: {:?} became {new:?};", at + 1, lines[at]);
        lines[at] = new;
    }
    if random.u8(..20) == 0 {
        lines.truncate(random.usize(..lines.len()));
        changes += &format!(" cut after line {}", lines.len());
    }
    (lines.join("\n"), changes)
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().expect("a whole number"))
}

/// Damages one of `files` in each case, and runs the `quick` command or now and then the `slow` one.
fn fuzz(folder: &Folder, files: &[&str], quick: &str, slow: &str) {
    let end = setting("RIPUP_FUZZ_SECONDS").map(|time| Instant::now() + Duration::from_secs(time));
    let first = setting("RIPUP_FUZZ_SEED").unwrap_or(0);
    let goes_on = |&seed: &u64| end.map_or(seed < first + QUICK_CASES, |end| Instant::now() < end);
    let (mut cases, mut accepted, mut failures) = (0, 0, 0);
    for seed in (first..).take_while(goes_on) {
        let mut random = Rng::with_seed(seed);
        let file = random.choice(files).unwrap();
        let original = folder.read(file);
        let (text, changes) = mutated(&original, &mut random);
        folder.write(file, text);
        let command = if seed % ROUTE_EVERY == 0 { slow } else { quick };
        let output =
            folder.command_after(CAPS, &format!("{command} --threads 1")).output().unwrap();
        match output.status.code() {
            Some(0 | 1) => accepted += 1,
            Some(2) => {}
            _ => {
                let log = String::from_utf8_lossy(&output.stderr);
                println!("seed {seed}, {}: {command}\n{file}:{changes}\n{log}", output.status);
                failures += 1;
            }
        }
        folder.write(file, original);
        cases += 1;
    }
    println!("{files:?}: {cases} cases, {accepted} accepted, {failures} failed");
    assert_eq!(failures, 0);
    assert!(accepted > 0, "no case got past the parser");
}

fn route(options: &str) -> String {
    format!("route {LEFS} --def placed.def --output routed.def --time-limit 0.5 {options}")
}

#[test]
fn damaged_lef() {
    let check = format!("check {LEFS} --def placed.def --antenna");
    fuzz(&Folder::with_demo(), &["tech.lef", "cells.lef"], &check, &route(""));
}

#[test]
fn damaged_rules() {
    let (folder, check) = (Folder::with_demo(), format!("check {LEFS} --def known.def --density"));
    folder.run(&format!("route {LEFS} --def placed.def --output known.def"), 0);
    for line in RULES.lines().skip(1) {
        let (head, rules) = line.split_once(':').unwrap();
        let end = format!("END {}\n", head.split(' ').nth(1).unwrap());
        folder.edit("tech.lef", &end, &format!("{rules}\n{end}"));
    }
    fuzz(&folder, &["tech.lef"], &check, &route(""));
}

#[test]
fn damaged_def() {
    let check = format!("check {LEFS} --def placed.def");
    fuzz(&Folder::with_demo(), &["placed.def"], &check, &route(""));
}

#[test]
fn damaged_guides() {
    let score = format!("score {LEFS} --def placed.def --guide route.guide --contest ispd19");
    fuzz(&Folder::with_demo(), &["route.guide"], &score, &route("--guide route.guide"));
}

#[test]
fn damaged_grid() {
    let (folder, global) = (Folder::with_demo(), "global --grid grid.txt --output routes.txt");
    folder.write("grid.txt", GRID);
    fuzz(&folder, &["grid.txt"], global, global);
}

#[test]
fn damaged_bus_problem() {
    let (folder, route) = (Folder::with_demo(), "bus --input problem.txt --output solution.txt");
    folder.write("problem.txt", BUS_PROBLEM);
    fuzz(&folder, &["problem.txt"], route, route);
}

#[test]
fn damaged_bus_solution() {
    let (folder, check) = (Folder::with_demo(), "bus --input problem.txt --check solution.txt");
    folder.write("problem.txt", BUS_PROBLEM);
    folder.run("bus --input problem.txt --output solution.txt", 0);
    fuzz(&folder, &["solution.txt"], check, check);
}

#[test]
fn damaged_bus_list() {
    let folder = Folder::with_demo();
    folder.write("buses.txt", "# Two buses\nbus low n1 n2 n3\nbus high n10?\n");
    let quick = route("--buses buses.txt").replace("0.5", "0");
    fuzz(&folder, &["buses.txt"], &quick, &route("--buses buses.txt"));
}

#[test]
fn damaged_timing_table() {
    let folder = Folder::with_demo();
    folder.write("timing.txt", TIMING);
    let extract = format!(
        "extract {LEFS} --def placed.def --output o.spef --report o.tsv --timing timing.txt"
    );
    fuzz(&folder, &["timing.txt"], &extract, &route("--timing timing.txt"));
}

#[test]
fn damaged_rc_table() {
    let folder = Folder::with_demo();
    folder.write("layers.rc", RC);
    let extract = format!("extract {LEFS} --def placed.def --output o.spef --rc layers.rc");
    fuzz(&folder, &["layers.rc"], &extract, &route("--rc layers.rc --power 0.1"));
}

#[test]
fn damaged_points() {
    let folder = Folder::with_demo();
    folder.write("net.txt", POINTS);
    fuzz(&folder, &["net.txt"], "tree --points net.txt", "tree --points net.txt --output tree.svg");
}

#[test]
fn damaged_baseline() {
    let (folder, check) = (Folder::with_demo(), format!("check {LEFS} --def placed.def"));
    folder.run(&format!("{check} --format json --output known.json"), 1);
    let check = check + " --baseline known.json";
    fuzz(&folder, &["known.json"], &check, &format!("{check} --format json"));
}
