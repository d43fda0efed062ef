//! The Elmore delay of a critical net's tree.

use super::critical::{CriticalNet, Metal};
use crate::detail::net::{Branch, Joint, Pen, Tree};

/// A joint of the tree, and the branch that leads to it from the driver.
struct Stage {
    joint: Joint,
    parent: Option<usize>,
    resistance: f64,
    capacitance: f64,
}

/// The most by which the delay in the wire to a sink exceeds what that sink can spare, in ps.
pub fn lateness(pen: Pen, tree: &Tree, net: &CriticalNet, metals: &[Metal]) -> f64 {
    let stages = stages(pen, tree, net, metals);
    let sink = |stage: &Stage| match stage.joint {
        Joint::Pin(pin) => net.sinks.get(&pen.pins[pin].terminal?),
        Joint::Node(_) => None,
    };
    let mut loads: Vec<_> = stages.iter().map(|it| sink(it).map_or(0.0, |it| it.load)).collect();
    for (index, stage) in stages.iter().enumerate().rev() {
        if let Some(parent) = stage.parent {
            loads[parent] += loads[index] + stage.capacitance;
        }
    }
    let (mut delays, mut latest) = (Vec::<f64>::new(), 0.0_f64);
    for (stage, load) in stages.iter().zip(loads) {
        let before = stage.parent.map_or(0.0, |parent| delays[parent]);
        let delay = before + stage.resistance * (stage.capacitance / 2.0 + load);
        latest = sink(stage).map_or(latest, |sink| latest.max(delay - sink.spare));
        delays.push(delay);
    }
    latest
}

/// Breadth first from the driver.
fn stages(pen: Pen, tree: &Tree, net: &CriticalNet, metals: &[Metal]) -> Vec<Stage> {
    let driver = pen.pins.iter().position(|pin| pin.terminal == Some(net.driver));
    let root =
        |pin| Stage { joint: Joint::Pin(pin), parent: None, resistance: 0.0, capacitance: 0.0 };
    let (mut stages, joints) = (Vec::from_iter(driver.map(root)), tree.joints());
    let (mut is_seen, mut index) = (vec![false; tree.branches.len()], 0);
    while let Some(&Stage { joint, .. }) = stages.get(index) {
        let meeting = joints[joints.partition_point(|other| other.0 < joint)..].iter();
        for &(_, number, end) in meeting.take_while(|other| other.0 == joint) {
            if !std::mem::replace(&mut is_seen[number], true) {
                let branch = &tree.branches[number];
                let (resistance, capacitance) = totals(pen, branch, metals);
                let (joint, parent) = (branch.joint(1 - end), Some(index));
                stages.push(Stage { joint, parent, resistance, capacitance });
            }
        }
        index += 1;
    }
    stages
}

/// The resistance and capacitance of a branch.
fn totals(pen: Pen, branch: &Branch, metals: &[Metal]) -> (f64, f64) {
    let grid = &pen.space.grid;
    branch.legs().fold((0.0, 0.0), |(resistance, capacitance), (lo, hi)| {
        let metal = metals[usize::from(lo.level)];
        let length = f64::from(grid.point(lo).distance(grid.point(hi)));
        let via = if lo.level == hi.level { 0.0 } else { metal.via_resistance };
        (resistance + via + metal.resistance * length, capacitance + metal.capacitance * length)
    })
}
