use fastrand::Rng;

use super::*;
use crate::bench::lattice::Lattice;
use crate::bench::nets::means;
use crate::bench::rivals::length_limited_ratios;
use crate::geom::{Point, Rect};

fn length(pins: &[(i32, i32)], obstacles: &[Rect], reach: i64) -> Result<i64, usize> {
    let pins = Vec::from_iter(pins.iter().map(|&(x, y)| Point::new(x, y)));
    length_limited(&Field::new(&pins, obstacles, reach)).map(|tree| tree.length())
}

#[test]
fn a_crossing_is_taken_just_within_reach_and_not_just_beyond() {
    let (pins, wall) = ([(0, 0), (30, 0)], [Rect::new(10, -50, 20, 50)]);
    assert_eq!([10, 9].map(|reach| length(&pins, &wall, reach)), [Ok(30), Ok(130)]);
}

#[test]
fn the_branches_of_a_piece_add_up() {
    let (pins, block) = ([(0, 5), (10, 5), (5, 10)], [Rect::new(0, 0, 10, 10)]);
    assert_eq!([15, 14].map(|reach| length(&pins, &block, reach)), [Ok(15), Ok(20)]);
}

#[test]
fn obstacles_that_abut_have_no_way_between_them() {
    let halves = |gap: i32| [Rect::new(10, -50, 20, 0), Rect::new(10, gap, 20, 50)];
    assert_eq!([1, 0].map(|gap| length(&[(0, 0), (30, 0)], &halves(gap), 9)), [Ok(30), Ok(130)]);
}

#[test]
fn a_pin_deeper_than_the_reach_is_named() {
    let (pins, block) = ([(-9, 5), (-5, 5), (4, 5)], [Rect::new(0, 0, 10, 10)]);
    assert_eq!([4, 3].map(|reach| length(&pins, &block, reach)), [Ok(13), Err(2)]);
}

#[test]
fn trees_join_their_pins_within_reach_among_any_obstacles() {
    let (mut random, mut crossings, mut failures) = (Rng::with_seed(1), 0, 0);
    for _ in 0..400 {
        let mut point = || Point::new(random.i32(0..24), random.i32(0..24));
        let pins = Vec::from_iter((0..12).map(|_| point()));
        let corners = Vec::from_iter((0..7).map(|_| point()));
        let size = |random: &mut Rng| Point::new(random.i32(1..9), random.i32(1..9));
        let obstacles = corners.iter().map(|&lo| Rect { lo, hi: lo + size(&mut random) });
        let (obstacles, reach) = (Vec::from_iter(obstacles), random.i64(0..14));
        match length_limited(&Field::new(&pins, &obstacles, reach)) {
            Ok(tree) => {
                let longest = Lattice::new(&pins, &obstacles).longest_piece(&tree);
                assert!(longest <= reach, "{pins:?} {obstacles:?} {reach}");
                crossings += usize::from(longest > 0);
            }
            Err(_) => failures += 1,
        }
    }
    assert!(crossings > 250 && failures < 100, "{crossings} {failures}");
}

#[test]
fn trees_are_within_twice_the_optimum_and_near_it_on_average() {
    let ratios = length_limited_ratios(200);
    assert!(ratios.iter().flatten().all(|ratio| (1.0..=2.0).contains(ratio)));
    let [first, last] = means(ratios);
    assert!(last < 1.03 && last < first, "{first} {last}");
}
