//! `ripup global --grid --octilinear`, judged by a recount of the result file.

use std::collections::BTreeMap;
use std::f64::consts::SQRT_2;

use crate::common::Folder;
use crate::global_grid::joins;

/// A column, a row and a layer.
type Tile = [i32; 3];

/// Its tiles have the size 1, and its wires take 1.
struct Problem {
    side: i32,
    /// By layer: the horizontal and the vertical one.
    capacities: Vec<[usize; 2]>,
    nets: Vec<Vec<Tile>>,
}

impl Problem {
    fn text(&self) -> String {
        let line = |name: &str, value: &dyn Fn(&[usize; 2]) -> usize| {
            let values = self.capacities.iter().map(|layer| format!(" {}", value(layer)));
            format!("{name}{}\n", String::from_iter(values))
        };
        let mut text = format!("grid {0} {0} {1}\n", self.side, self.capacities.len());
        text +=
            &(line("vertical capacity", &|it| it[1]) + &line("horizontal capacity", &|it| it[0]));
        text += &(line("minimum width", &|_| 1) + &line("minimum spacing", &|_| 0));
        text += &format!("{}0 0 1 1\nnum net {}\n", line("via spacing", &|_| 0), self.nets.len());
        for (id, pins) in self.nets.iter().enumerate() {
            text += &format!("n{id} {id} {} 1\n", pins.len());
            text.extend(pins.iter().map(|[x, y, layer]| format!("{x} {y} {layer}\n")));
        }
        text + "0\n"
    }

    /// Routes it, and returns the result with its length and overflow, which the log must give too.
    fn route(&self, options: &str, status: i32) -> (String, usize, usize) {
        let folder = Folder::with_demo();
        folder.write("problem.gr", self.text());
        let run = format!("global --grid problem.gr --output result.txt {options}");
        let (log, result) = (folder.run(&run, status).stderr, folder.read("result.txt"));
        let (length, overflow) = self.recount(&result);
        assert!(log.contains(&format!("length {length}, overflow {overflow} ")), "{log}");
        (result, length, overflow)
    }

    fn recount(&self, result: &str) -> (usize, usize) {
        let mut usage = BTreeMap::<[Tile; 2], usize>::new();
        let blocks = Vec::from_iter(result.split_terminator("!\n"));
        assert_eq!(blocks.len(), self.nets.len());
        for (block, pins) in blocks.into_iter().zip(&self.nets) {
            let steps = Vec::from_iter(block.lines().skip(1).flat_map(steps));
            assert!(joins(&steps, pins), "{block}");
            steps.into_iter().for_each(|step| *usage.entry(step).or_default() += 1);
        }
        let (mut length, mut overflow) = (0.0, 0);
        for ([from, to], used) in usage {
            let [across, up] = self.capacities[from[2] as usize - 1];
            let (each, room) = match (to[0] - from[0], to[1] - from[1]) {
                (0, 0) => (1.0, usize::MAX),
                (_, 0) => (1.0, across),
                (0, _) => (1.0, up),
                (_, rise) => {
                    (SQRT_2, ((if rise > 0 { across } else { up }) as f64 / SQRT_2) as usize)
                }
            };
            (length, overflow) =
                (length + each * used as f64, overflow + used.saturating_sub(room));
        }
        (length.round() as usize, overflow)
    }
}

/// The unit steps of a straight segment, each from its lesser end.
fn steps(segment: &str) -> Vec<[Tile; 2]> {
    let numbers = segment.split(['(', ',', ')', '-']).filter_map(|word| word.parse().ok());
    let [a, b, c, d, e, f] = numbers.collect::<Vec<i32>>()[..] else { panic!("{segment}") };
    let (from, to) = ([a, b, c].min([d, e, f]), [a, b, c].max([d, e, f]));
    let count = (0..3).map(|axis| (to[axis] - from[axis]).abs()).max().unwrap();
    let after = |n: i32| [0, 1, 2].map(|axis| from[axis] + n * (to[axis] - from[axis]).signum());
    assert!(after(count) == to && (c == f || (a, b) == (d, e)), "{segment}");
    (0..count).map(|n| [after(n), after(n + 1)]).collect()
}

#[test]
fn each_diagonal_runs_on_the_layer_of_its_partner() {
    let nets = vec![vec![[0, 0, 1], [3, 3, 1]], vec![[3, 0, 2], [0, 3, 2]]];
    let problem = Problem { side: 4, capacities: vec![[2, 0], [0, 2]], nets };
    let (result, length, _) = problem.route("--octilinear", 0);
    assert_eq!(result, "n0 0 1\n(0,0,1)-(3,3,1)\n!\nn1 1 1\n(3,0,2)-(0,3,2)\n!\n");
    assert_eq!(length, 8);
}

#[test]
fn overflow_counts_against_the_real_capacities() {
    // A corner is left by two steps of 3 and a diagonal of 2, however much is lent.
    for (count, overflow) in [(8, 0), (9, 1)] {
        let nets = vec![vec![[0, 0, 1], [2, 1, 1]]; count];
        let problem = Problem { side: 4, capacities: vec![[3, 3]], nets };
        assert_eq!(problem.route("--octilinear", overflow as i32).2, overflow);
    }
}

#[test]
fn a_grid_without_capacity_is_still_connected() {
    let nets =
        vec![vec![[0, 0, 1], [2, 2, 2], [0, 2, 1]], vec![[1, 1, 1]], vec![[1, 1, 1], [1, 1, 2]]];
    let problem = Problem { side: 3, capacities: vec![[0, 0]; 2], nets };
    assert!(problem.route("--octilinear", 1).2 > 0);
}

#[test]
fn crowded_grids_clear_with_less_wire_and_alike_on_any_number_of_threads() {
    let mut random = fastrand::Rng::with_seed(1);
    for capacities in [vec![[12, 12]], vec![[6, 0], [0, 6], [6, 0], [0, 6]]] {
        let mut pin = || [random.i32(3..21), random.i32(3..21), 1];
        let nets = (0..240).map(|net| (0..2 + net % 3).map(|_| pin()).collect()).collect();
        let problem = Problem { side: 24, capacities, nets };
        let [one, three] =
            [1, 3].map(|it| problem.route(&format!("--octilinear --threads {it}"), 0));
        assert_eq!(one, three);
        assert!(one.1 as f64 <= 0.92 * problem.route("", 0).1 as f64, "{}", one.1);
    }
}

#[test]
fn a_design_takes_no_diagonals() {
    let run = "global --lef tech.lef --def placed.def --output route.guide --octilinear";
    assert!(Folder::with_demo().run(run, 2).stderr.contains("--octilinear"));
}
