use fastrand::Rng;

use super::{Flat, Sink, StepRc, Timed, assign, flow};
use crate::bench::compare_layerings;
use crate::global::solver::Solver;
use crate::global::{Graph, Layer, Net, Tile};

#[test]
fn the_flow_is_as_cheap_as_the_best_of_all_assignments() {
    let mut random = Rng::with_seed(1);
    for _ in 0..300 {
        let slots: Vec<_> = (0..3).map(|_| random.usize(..4)).collect();
        let mut cost = |_| if random.u8(..8) == 0 { f32::INFINITY } else { random.u8(..20).into() };
        let costs: Vec<Vec<f32>> = (0..5).map(|_| (0..3).map(&mut cost).collect()).collect();
        let total = |layers: Vec<usize>| {
            let fits = (0..3).all(|at| layers.iter().filter(|&&it| it == at).count() <= slots[at]);
            let sum: f32 = layers.iter().zip(&costs).map(|(&layer, costs)| costs[layer]).sum();
            (fits && sum.is_finite()).then_some(sum as u32)
        };
        let digits = |code: usize| (0..5).map(|place| code / 3_usize.pow(place) % 3).collect();
        let best = (0..243).map(digits).filter_map(total).min();
        assert_eq!(flow::cheapest(&costs, &slots).map(|layers| total(layers).unwrap()), best);
    }
}

/// Three nets along one row, and room for one on the fast layer.
#[test]
fn the_dearest_net_gets_the_only_fast_track() {
    let layers = vec![Layer { steps: [Some(1), None], via: 1 }; 2];
    let graph = Graph::new(11, 1, layers, |step| if step.from.layer == 0 { 2 } else { 1 });
    let rc = [10.0, 1.0].map(|resistance| StepRc {
        resistance,
        capacitance: 2.0,
        crowding: 0.0,
        via_resistance: 3.0,
    });
    let [driver, tile] = [0, 10].map(|x| Tile { x, y: 0, layer: 0 });
    let pins = vec![(driver, driver.point()), (tile, tile.point())];
    let nets = [(); 3].map(|()| Net::new(pins.clone(), vec![1; 2].into()));
    let mut routes =
        nets.each_ref().map(|net| Solver::default().patterns.route(&graph, net, &|_| 0.0));
    nets.iter().zip(&routes).for_each(|(net, route)| graph.lay(net, route));
    let sinks = vec![Sink { tile, load: 5.0, weight: 1.0 }];
    let timed = [(0, 1.0), (1, 9.0)].map(|(net, price)| Timed {
        net,
        driver,
        resistance: 0.0,
        price,
        sinks: sinks.clone(),
    });
    assign(&graph, &rc, &nets, &mut routes, &timed);

    assert!(graph.overflow().is_empty());
    let delays = timed.map(|timed| {
        let mut flat = Flat::new(&nets[timed.net], &routes[timed.net], &timed).unwrap();
        flat.analyse(&graph, &rc);
        flat.delays().sum::<f32>()
    });
    assert_eq!(delays, [100.0 * (10.0 + 5.0), 3.0 * 25.0 + 10.0 * (10.0 + 5.0) + 3.0 * 5.0]);
}

#[test]
fn critical_nets_get_faster_within_the_capacities() {
    let [before, after] = compare_layerings(1000, 50, 1);
    assert!(after.worst_delay < 0.6 * before.worst_delay, "{before:?} {after:?}");
    assert!(2 * after.vias < 3 * before.vias, "{before:?} {after:?}");
    assert_eq!((before.overflow, after.overflow), (0, 0));
}
