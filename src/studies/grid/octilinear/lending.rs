//! Capacity lending: a full step may take room from its partner, which leaves the same tile.
//!
//! What a step has borrowed is its overflow, so no ledger is needed.

use crate::global::{Edge, Graph, Net};

/// The tolls of a step that just fits, of one on borrowed room, and of one with none, in steps.
const FULL: f32 = 0.3;
const BORROWED: f32 = 1.0;
const LACKING: f32 = 4.0;
/// And of one that is too narrow for the net alone.
const CLOSED: f32 = 1024.0;

/// What `net`, which is not laid, pays for `step`.
pub fn toll(graph: &Graph, net: &Net, step: Edge) -> f32 {
    let left = |step: Edge| {
        let resource = graph.resource(step);
        i64::from(resource.capacity) - i64::from(resource.usage())
    };
    let [own, partners] = [step, Edge { direction: step.direction.partner(), ..step }].map(left);
    let (wire, resource) = (i64::from(net.demand(step)), graph.resource(step));
    let steps = if graph.is_closed(step, net) {
        CLOSED
    } else if own + partners.min(0) >= wire {
        FULL * (resource.usage() as f32 / resource.capacity.max(1) as f32).powi(4)
    } else if partners + own.min(0) > 2 * wire {
        BORROWED
    } else {
        LACKING
    };
    steps * graph.unit()
}
