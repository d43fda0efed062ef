use fastrand::Rng;

use super::*;
use crate::bench::lattice::{Lattice, scene};
use crate::bench::nets::problem;
use crate::bench::rivals::{ants_for_length, ants_in_time};
use crate::geom::{Point, Rect};

#[test]
fn trees_join_their_pins_off_the_obstacles_and_follow_the_seed() {
    let mut random = Rng::with_seed(1);
    for seed in 0..40 {
        let (pins, obstacles) = scene(&mut random, 2 + seed as usize % 9, 4, 20);
        let (field, net) = (Field::new(&pins, &obstacles, 0), problem(pins.clone(), 1.0));
        let [first, second] = [0; 2].map(|_| tree(&net, &field, Habits::FULL, seed).unwrap());
        assert_eq!(Lattice::new(&pins, &obstacles).longest_piece(&first), 0);
        assert_eq!((first.points, first.edges), (second.points, second.edges));
    }
}

#[test]
fn a_pin_is_walled_in_inside_an_obstacle_but_not_on_it() {
    let found = [10, 9].map(|x| {
        let pins = vec![Point::new(-5, 5), Point::new(-1, 0), Point::new(x, 5)];
        let field = Field::new(&pins, &[Rect::new(0, 0, 10, 10)], 0);
        tree(&problem(pins, 1.0), &field, Habits::FULL, 0).err()
    });
    assert_eq!(found, [None, Some(2)]);
}

#[test]
fn synergy_shortens_the_trees() {
    let [plain, prim] = ants_for_length(15);
    assert!(plain < 1.0 && prim < 1.0, "{plain} {prim}");
}

#[test]
fn feedback_shortens_the_trees_that_are_in_time() {
    let [length, own, others] = ants_in_time(30);
    assert!(length < 1.0 && own >= others, "{length} {own} {others}");
}
