//! Layer assignment on seeded nets, with the layer values that TILA-S was measured with.

use fastrand::Rng;

use crate::global::{Budget, Graph, Layer, Net, Route, Tile, solve};
use crate::timing::layering::{Flat, Sink, StepRc, Timed, assign};

const SIDE: u16 = 64;
const TRACKS: u32 = 10;
/// By layer: the capacitance and resistance of a step, and the resistance of the via above it.
const LAYERS: [[f32; 3]; 8] = [
    [1.14, 23.26, 25.9],
    [1.05, 19.30, 16.7],
    [1.05, 23.26, 16.7],
    [0.95, 5.58, 16.7],
    [1.05, 3.26, 5.9],
    [1.05, 3.26, 5.9],
    [1.05, 3.26, 5.9],
    [1.00, 3.26, 1.0],
];

/// A routing of all nets.
#[derive(Clone, Copy, Debug)]
pub struct Figures {
    /// The highest Elmore delay of the critical nets.
    pub worst_delay: f32,
    /// The number of vias.
    pub vias: usize,
    /// The sum over all edges.
    pub overflow: u32,
}

/// Routes `count` nets for least wire and vias, and then assigns the slowest `critical` of them
/// for delay. Returns the figures before and after.
pub fn compare_layerings(count: usize, critical: usize, seed: u64) -> [Figures; 2] {
    let layer =
        |index: usize| Layer { steps: [0, 1].map(|axis| (index % 2 == axis).then_some(1)), via: 1 };
    let mut graph = Graph::new(SIDE, SIDE, (0..LAYERS.len()).map(layer).collect(), |_| TRACKS);
    let rc = LAYERS.map(|[capacitance, resistance, via_resistance]| StepRc {
        resistance,
        capacitance,
        crowding: 0.0,
        via_resistance,
    });
    let mut random = Rng::with_seed(seed);
    let nets: Vec<_> = (0..count).map(|_| net(&mut random)).collect();
    let budget = Budget { phases: 4, patience: 10, bound: false };
    let mut routes = solve(&mut graph, &nets, budget).routes;

    let delay = |timed: &Timed, routes: &[Route]| {
        Flat::new(&nets[timed.net], &routes[timed.net], timed).map_or(0.0, |mut flat| {
            flat.analyse(&graph, &rc);
            flat.delays().fold(0.0, f32::max)
        })
    };
    let timed = nets.iter().enumerate().map(|(index, net)| {
        let sinks = net.pins[1..].iter().map(|&tile| Sink { tile, load: 0.0, weight: 1.0 });
        let (driver, sinks) = (net.pins[0], sinks.collect());
        Timed { net: index, driver, resistance: 0.0, price: 1.0, sinks }
    });
    let mut timed: Vec<_> = timed.collect();
    timed.sort_by_cached_key(|timed| std::cmp::Reverse(delay(timed, &routes) as u64));
    timed.truncate(critical);
    let figures = |routes: &[Route]| Figures {
        worst_delay: timed.iter().map(|timed| delay(timed, routes)).fold(0.0, f32::max),
        vias: routes.iter().flat_map(Route::edges).filter(|edge| edge.is_via()).count(),
        overflow: graph.overflow().iter().map(|&(_, by)| by).sum(),
    };
    let before = figures(&routes);
    assign(&graph, &rc, &nets, &mut routes, &timed);
    [before, figures(&routes)]
}

/// Two to six pins on the lowest layer, in a box that is mostly small.
fn net(random: &mut Rng) -> Net {
    let side = 2 + (f32::from(SIDE - 2) * random.f32().powi(4)) as u16;
    let [x, y] = [(); 2].map(|()| random.u16(..=SIDE - side));
    let pins = (0..random.usize(2..=6)).map(|_| {
        let tile = Tile { x: x + random.u16(..side), y: y + random.u16(..side), layer: 0 };
        (tile, tile.point())
    });
    Net::new(pins.collect(), vec![1; LAYERS.len()].into())
}
