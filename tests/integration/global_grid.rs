//! `ripup global --grid`, judged by a recount of the result file.

use std::collections::{BTreeMap, BTreeSet};

use crate::common::Folder;

const RUN: &str = "global --grid problem.gr --output result.txt";

/// Two layers with one direction each. The direct way of `a` has no capacity.
const LAYERED: &str = "grid 3 2 2
vertical capacity 0 4
horizontal capacity 4 0
minimum width 1 1
minimum spacing 1 1
via spacing 1 1
100 -20 10 20
num net 2
a 7 2 1
101 -19 1
129 -1 1
local 8 2 1
111 1 1
112 2 1
1
1 0 1 2 0 1 0
";

type Tile = [i32; 2];

/// A problem in the 1998 form.
fn flat(side: i32, capacity: usize, nets: &[Vec<Tile>]) -> String {
    let mut text = format!(
        "grid {side} {side}\nvertical capacity {capacity}\nhorizontal capacity {capacity}\nnum net {}\n",
        nets.len()
    );
    for (id, pins) in nets.iter().enumerate() {
        text += &format!("n{id} {id} {}\n", pins.len());
        text.extend(pins.iter().map(|[x, y]| format!("  {x} {y}\n")));
    }
    text
}

/// The length and overflow of a result on one layer, in which every net must be connected.
fn recount(result: &str, capacity: usize, nets: &[Vec<Tile>]) -> (usize, usize) {
    let mut usage = BTreeMap::<[Tile; 2], usize>::new();
    let blocks: Vec<_> = result.split_terminator("!\n").collect();
    assert_eq!(blocks.len(), nets.len());
    for (block, pins) in blocks.into_iter().zip(nets) {
        let edges: Vec<_> = block.lines().skip(1).flat_map(edges).collect();
        assert!(joins(&edges, pins), "{block}");
        edges.into_iter().for_each(|edge| *usage.entry(edge).or_default() += 1);
    }
    (usage.values().sum(), usage.values().map(|used| used.saturating_sub(capacity)).sum())
}

/// Whether the edges lead from the first pin to all others.
pub fn joins<T: Copy + Ord>(edges: &[[T; 2]], pins: &[T]) -> bool {
    let mut reached = BTreeSet::from([pins[0]]);
    while let Some(edge) = edges.iter().find(|[a, b]| reached.contains(a) != reached.contains(b)) {
        reached.extend(edge);
    }
    pins.iter().all(|pin| reached.contains(pin))
}

fn edges(segment: &str) -> Vec<[Tile; 2]> {
    let numbers = segment.split(['(', ',', ')', '-']).filter_map(|word| word.parse().ok());
    let [x0, y0, 1, x1, y1, 1] = numbers.collect::<Vec<i32>>()[..] else { panic!("{segment}") };
    assert!((x0 == x1) != (y0 == y1), "{segment}");
    let across = (x0..x1).map(|x| [[x, y0], [x + 1, y0]]);
    across.chain((y0..y1).map(|y| [[x0, y], [x0, y + 1]])).collect()
}

fn folder(problem: &str) -> Folder {
    let folder = Folder::with_demo();
    folder.write("problem.gr", problem);
    folder
}

#[test]
fn a_layered_result_is_in_the_units_of_the_pins() {
    let folder = folder(LAYERED);
    folder.edit("problem.gr", "1\n1 0 1 2 0 1 0", "2\n1 0 1 2 0 1 0\n0 0 2 0 1 2 0");
    let outcome = folder.run(RUN, 0);
    assert!(outcome.stderr.contains("length 8, overflow 0"), "{}", outcome.stderr);
    insta::assert_snapshot!(folder.read("result.txt"), @r"
    a 7 8
    (105,-10,1)-(115,-10,1)
    (115,-10,1)-(115,-10,2)
    (115,-10,2)-(115,10,2)
    (115,10,1)-(125,10,1)
    (115,10,1)-(115,10,2)
    (125,-10,1)-(125,-10,2)
    (125,-10,2)-(125,10,2)
    (125,10,1)-(125,10,2)
    !
    local 8 0
    !
    ");
}

#[test]
fn a_wire_takes_its_width_and_the_spacing() {
    let folder = folder(&LAYERED.replace("a 7 2 1", "a 7 2 3"));
    folder.run(RUN, 0);
    folder.edit("problem.gr", "a 7 2 3", "a 7 2 4");
    let outcome = folder.run(RUN, 1);
    assert!(outcome.stderr.contains("overflow 4 (at most 1"), "{}", outcome.stderr);
}

#[test]
fn nets_detour_until_no_room_is_left() {
    for (count, length, overflow) in [(1, 2, 0), (3, 10, 0), (4, 12, 2)] {
        let nets = vec![vec![[0, 1], [2, 1]]; count];
        let folder = folder(&flat(3, 1, &nets));
        let outcome = folder.run(RUN, i32::from(overflow > 0));
        assert_eq!(recount(&folder.read("result.txt"), 1, &nets), (length, overflow));
        assert!(outcome.stderr.contains(&format!("length {length}, overflow {overflow}")));
    }
}

#[test]
fn a_grid_without_capacity_is_still_connected() {
    let nets = [vec![[0, 0], [2, 2], [0, 2]]];
    let folder = folder(&flat(3, 0, &nets));
    folder.run(RUN, 1);
    assert_eq!(recount(&folder.read("result.txt"), 0, &nets), (4, 4));
}

#[test]
fn a_crowded_grid_clears_alike_on_any_number_of_threads() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut pin = || [random.i32(3..13), random.i32(3..13)];
    let nets: Vec<Vec<_>> = (0..90).map(|net| (0..2 + net % 3).map(|_| pin()).collect()).collect();
    let folder = folder(&flat(16, 5, &nets));
    let [one, three] = [1, 3].map(|threads| {
        folder.run(&format!("{RUN} --threads {threads}"), 0);
        folder.read("result.txt")
    });
    assert_eq!(one, three);
    assert_eq!(recount(&one, 5, &nets).1, 0);
}

#[test]
fn bad_input_is_located_and_nothing_is_written() {
    let folder = folder(&LAYERED.replace("129 -1", "130 -1"));
    let files = folder.file_count();
    let error = folder.run(RUN, 2).stderr;
    for part in ["problem.gr:11", "the pin at 130 lies outside the grid", "from 100 to 129"] {
        assert!(error.contains(part), "{error}");
    }
    assert!(folder.run(&format!("{RUN} --def placed.def"), 2).stderr.contains("cannot be used"));
    assert!(folder.run("global --output result.txt", 2).stderr.contains("--def"));
    assert_eq!(folder.file_count(), files);
}
