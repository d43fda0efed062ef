//! The critical nets of a design, as the global router sees them.

use super::critical::{CriticalNet, Metal};
use super::layering::{Sink, StepRc, Timed};
use super::trees::{Method, Problem, build, shortest_meeting_budget};
use super::{Criticality, layering};
use crate::base::par_for_each;
use crate::geom::Axis;
use crate::global::{Budget, Landing, Net, Plan, Tiling};
use crate::space::Grid;

/// The worst sink of the worst net is asked to shed this share of the delay in its wire.
const TIGHTENING: f64 = 0.3;
/// Shape and layers matter where the wire's resistance costs this share of what its capacitance does.
const RESISTIVE: f64 = 0.2;

impl Criticality {
    /// Solves the plan, with trees and layers for least delay.
    pub fn solve(&self, plan: &mut Plan, budget: Budget) {
        let nets = plan.nets.iter_mut().zip(&plan.ids).zip(&plan.landings);
        par_for_each(nets, |((net, &id), landings)| {
            self.of(id).inspect(|own| shape(net, own, landings, &plan.tiling, &self.metals));
        });
        plan.solve(budget);
        if !plan.graph.halt.is_due() {
            self.assign_layers(plan);
        }
    }

    fn assign_layers(&self, plan: &mut Plan) {
        let timed = |(index, &net)| timed(index, self.of(net)?, &plan.landings[index]);
        let mut timed: Vec<_> = plan.ids.iter().enumerate().filter_map(timed).collect();
        timed.sort_by(|a, b| b.price.total_cmp(&a.price));
        let rc = step_rc(&plan.space.grid, &plan.tiling, &self.metals);
        let (graph, solution) = (&plan.graph, &mut plan.solution);
        layering::assign(graph, &rc, &plan.nets, &mut solution.routes, &timed);
        solution.cost = solution.routes.iter().map(|route| graph.cost(route.edges())).sum();
        solution.overflow = graph.overflow();
    }
}

fn step_rc(grid: &Grid, tiling: &Tiling, metals: &[Metal]) -> Vec<StepRc> {
    let steps = grid.levels.iter().zip(metals).map(|(level, metal)| {
        let length = f64::from(tiling.size(level.axis));
        StepRc {
            resistance: (metal.resistance * length) as f32,
            capacitance: (metal.capacitance * length) as f32,
            crowding: (2.0 * metal.coupling) as f32,
            via_resistance: metal.via_resistance as f32,
        }
    });
    steps.collect()
}

/// None if its driver has no shape.
fn timed(index: usize, critical: &CriticalNet, landings: &[Landing]) -> Option<Timed> {
    let sinks = landings.iter().filter_map(|landing| {
        let sink = critical.sinks.get(&landing.terminal?)?;
        let weight = (sink.criticality / critical.criticality).powi(2) as f32;
        Some(Sink { tile: landing.tile, load: sink.load as f32, weight })
    });
    Some(Timed {
        net: index,
        driver: landings.iter().find(|landing| landing.terminal == Some(critical.driver))?.tile,
        resistance: critical.resistance as f32,
        price: critical.price as f32,
        sinks: sinks.collect(),
    })
}

/// If the resistance of its wire matters, gives the net a timing-driven skeleton to keep.
fn shape(
    net: &mut Net,
    critical: &CriticalNet,
    landings: &[Landing],
    tiling: &Tiling,
    metals: &[Metal],
) {
    let side = f64::from(tiling.size(Axis::X) + tiling.size(Axis::Y)) / 2.0;
    let Some((mut problem, margins)) = problem(critical, landings, side, metals) else { return };
    let shortest = build(&problem, Method::Shortest);
    let delays = problem.delays(&shortest);
    let in_wire = delays.iter().zip(&margins).map(|(delay, margin)| delay - delays[0] - margin);
    let in_wire = in_wire.fold(0.0, f64::max);
    let in_driver = problem.driver_resistance * problem.capacitance * shortest.length() as f64;
    if in_wire <= RESISTIVE * in_driver {
        return;
    }
    let cut = TIGHTENING * critical.criticality * in_wire;
    problem.budgets =
        delays.iter().zip(&margins).map(|(delay, margin)| delay + margin - cut).collect();
    let tree = shortest_meeting_budget(&problem);
    let gain = problem.lateness(&shortest) - problem.lateness(&tree);
    if gain * critical.price > side * (tree.length() - shortest.length()) as f64 {
        net.follow(&tree, problem.points.len());
    }
    net.keeps_shape = true;
}

/// The net on columns and rows, yet without budgets, and the delay that each point can spare.
fn problem(
    critical: &CriticalNet,
    landings: &[Landing],
    side: f64,
    metals: &[Metal],
) -> Option<(Problem, Vec<f64>)> {
    let driver =
        landings.iter().find(|landing| landing.terminal == Some(critical.driver))?.tile.point();
    let pins = landings.iter().map(|landing| {
        let sink = landing.terminal.and_then(|terminal| critical.sinks.get(&terminal));
        let (load, margin) = sink.map_or((0.0, f64::INFINITY), |sink| (sink.load, sink.spare));
        (landing.tile.point(), load, margin)
    });
    let mut pins: Vec<_> = pins.collect();
    pins.sort_by_key(|pin| (pin.0 != driver, pin.0));
    let tiles = || pins.chunk_by(|a, b| a.0 == b.0);
    let mean =
        |of: fn(&Metal) -> f64| side * metals.iter().map(of).sum::<f64>() / metals.len() as f64;
    let problem = Problem {
        points: tiles().map(|pins| pins[0].0).collect(),
        loads: tiles().map(|pins| pins.iter().map(|pin| pin.1).sum()).collect(),
        budgets: tiles().map(|_| f64::INFINITY).collect(),
        driver_resistance: critical.resistance,
        resistance: mean(|metal| metal.resistance),
        capacitance: mean(|metal| metal.capacitance),
    };
    let margins = tiles().map(|pins| pins.iter().map(|pin| pin.2).fold(f64::INFINITY, f64::min));
    (problem.points.len() > 1).then(|| (problem, margins.collect()))
}
