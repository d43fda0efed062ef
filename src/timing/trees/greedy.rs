//! Greedy low-delay spanning trees (Boese, Kahng, McCoy and Robins).

use super::Problem;
use super::joint::{Joint, Survey};
use super::rooted::Rooted;

pub fn tree(problem: &Problem) -> Rooted {
    grow(problem, |tree, vertex, _| [tree.joint_at(vertex)])
}

/// Joins one sink at a time, always so that the latest sink is least late. `joints` offers the
/// places on the edge above a vertex that a sink may take.
pub fn grow<const N: usize>(
    problem: &Problem,
    joints: impl Fn(&Rooted, usize, usize) -> [Joint; N],
) -> Rooted {
    let mut tree = Rooted::unjoined(&problem.points);
    loop {
        let survey = Survey::new(problem, &tree);
        let pairs = survey.loose().flat_map(|sink| survey.joined.iter().map(move |&at| (sink, at)));
        let offers =
            pairs.flat_map(|(sink, at)| joints(&tree, at, sink).map(|joint| (sink, joint)));
        let Some((sink, joint)) = survey.best(offers) else { return tree };
        tree.join(sink, joint);
    }
}
