//! `--macro-reach`, measured on the text of the written DEF and guides.

use crate::buses::{route, with_buses};
use crate::common::chip::{Chip, Rect};
use crate::common::{Folder, LEFS};

const BLOCK: Rect = [9600, 9600, 48_000, 48_000];

/// Those of the bus design, none of which is turned.
fn outlines(folder: &Folder) -> Vec<Rect> {
    let (lef, def) = (folder.read("macros.lef"), folder.read("bus.def"));
    let outline = |text: &str| {
        let words = Vec::from_iter(text.split_whitespace());
        let size = words.iter().position(|&word| word == "SIZE").unwrap();
        let [width, height] = [1, 3].map(|at| words[size + at].parse::<f64>().unwrap() * 1000.0);
        let place = def.split_once(&format!(" {} + FIXED ( ", words[0])).unwrap().1;
        let [x, y] = [0, 1].map(|at| place.split(' ').nth(at).unwrap().parse::<i32>().unwrap());
        [x, y, x + width.round() as i32, y + height.round() as i32]
    };
    lef.split("MACRO ").skip(1).map(outline).collect()
}

fn common(a: Rect, b: Rect) -> Option<Rect> {
    let both = [a[0].max(b[0]), a[1].max(b[1]), a[2].min(b[2]), a[3].min(b[3])];
    (both[0] <= both[2] && both[1] <= both[3]).then_some(both)
}

fn centre_lines(path: &str) -> Vec<Rect> {
    let mut points: Vec<[i32; 2]> = Vec::new();
    for point in path.split("RECT").next().unwrap().split('(').skip(1) {
        let word = |at: usize| point.split_whitespace().nth(at).unwrap().parse();
        points.push([0, 1].map(|at| word(at).unwrap_or_else(|_| points[points.len() - 1][at])));
    }
    let line =
        |[a, b]: [[i32; 2]; 2]| [a[0].min(b[0]), a[1].min(b[1]), a[0].max(b[0]), a[1].max(b[1])];
    points.windows(2).map(|ends| line([ends[0], ends[1]])).collect()
}

/// The longest piece of a net over the outlines. Wires that meet in the plane count as joined.
fn longest_stretch(def: &str, outlines: &[Rect]) -> i32 {
    let mut longest = 0;
    for net in def.split_once("\nNETS").unwrap().1.split(';') {
        let paths = net.split_once("+ ROUTED").map_or("", |it| it.1).split("NEW");
        let over = |line| outlines.iter().filter_map(move |&outline| common(line, outline));
        let mut left = Vec::from_iter(paths.flat_map(centre_lines).flat_map(over));
        while let Some(first) = left.pop() {
            let (mut due, mut length) = (vec![first], 0);
            while let Some(line) = due.pop() {
                length += line[2] - line[0] + line[3] - line[1];
                due.extend(left.extract_if(.., |other| common(line, *other).is_some()));
            }
            longest = longest.max(length);
        }
    }
    longest
}

/// A net from the left of a large macro to its right, and one from a pin this deep inside it.
fn with_block(depth: i32) -> Folder {
    let mut chip = Chip::new(57_600, 57_600);
    let pin = [BLOCK[0] + depth, 19_320, BLOCK[0] + depth + 480, 19_560];
    let pins = chip.block(BLOCK, "N", &[("M3", pin)], &[("M1", BLOCK)]);
    let [left, right, third] = [[0, 28_920], [57_120, 28_920], [0, 19_320]]
        .map(|[x, y]| chip.port("M3", [x, y, x + 480, y + 240]));
    chip.nets = vec![format!("{left} {right}"), format!("{third} {}", pins[0])];
    Folder::with_chip(&chip)
}

#[test]
fn the_bus_design_is_clean_within_any_reach() {
    let folder = with_buses(Folder::with_demo());
    let longest = |options: &str| {
        route(&folder, "bus.def", options);
        longest_stretch(&folder.read("out.def"), &outlines(&folder))
    };
    assert!(longest("") > 10_000);
    for (reach, more) in [(10, ""), (5, "--bus auto --match-length 2%"), (2, "--antenna --spread")]
    {
        assert!(longest(&format!("--macro-reach {reach} {more}")) <= 1000 * reach);
    }
}

#[test]
fn a_macro_is_crossed_just_within_reach_and_passed_just_beyond() {
    let folder = with_block(0);
    let longest = ["38.4", "38.399"].map(|reach| {
        folder.route_alone(&format!("--macro-reach {reach}"), 0);
        longest_stretch(&folder.read("routed.def"), &[BLOCK])
    });
    assert!(longest[0] == 38_400 && longest[1] < 38_400, "{longest:?}");
}

#[test]
fn given_wiring_and_guides_over_a_macro_give_way() {
    let folder = with_block(0);
    folder.route_alone("", 0);
    folder.run(&format!("global {LEFS} --def placed.def --output over.guide"), 0);
    for input in ["--def routed.def", "--def placed.def --guide over.guide"] {
        let [one, three] = [1, 3].map(|threads| {
            let options = format!("--macro-reach 3 --threads {threads} --output out.def");
            folder.run(&format!("route {LEFS} {input} {options}"), 0);
            folder.read("out.def")
        });
        assert!(one == three && longest_stretch(&one, &[BLOCK]) <= 3000);
    }
}

#[test]
fn guides_lead_round_a_macro_and_out_of_it() {
    let folder = with_block(14_400);
    let covers_middle = ["", "--macro-reach 20"].map(|options| {
        folder.run(&format!("global {LEFS} --def placed.def --output route.guide {options}"), 0);
        folder.read("route.guide").lines().any(|line| {
            let numbers = Vec::from_iter(line.split(' ').filter_map(|word| word.parse().ok()));
            numbers
                .try_into()
                .is_ok_and(|guide| common(guide, [32_000, 20_000, 33_000, 37_000]).is_some())
        })
    });
    assert_eq!(covers_middle, [true, false]);
}

#[test]
fn a_pin_deeper_than_the_reach_is_a_violation() {
    let folder = with_block(4800);
    folder.route_alone("--macro-reach 6", 0);
    let run = format!("route {LEFS} --def placed.def --output routed.def --macro-reach");
    let log = folder.run(&format!("{run} 4"), 1).stderr;
    insta::assert_snapshot!(log.lines().find(|line| line.contains("macro-reach on")).unwrap());
    assert!(folder.run(&format!("{run} nan"), 2).stderr.contains("give a length in microns"));
}

#[test]
fn check_passes_a_stretch_just_within_reach_and_lists_one_just_beyond() {
    let folder = with_block(0);
    folder.route_alone("--macro-reach 38.4", 0);
    let check = format!("check {LEFS} --def routed.def --macro-reach");
    folder.run(&format!("{check} 38.4"), 0);
    folder.run(&format!("{check} 38.399 --format json --output known.json"), 1);
    insta::assert_snapshot!(folder.read("known.json"));
    folder.run(&format!("{check} 38.399 --baseline known.json"), 0);
}
