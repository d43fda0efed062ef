//! Trees whose Elmore delays are within a constant factor of a lower bound (Scheifele).

use super::Problem;
use super::rooted::Rooted;

/// Cuts from a short tree each part that is heavy for its distance, and wires it to the driver.
pub fn tree(problem: &Problem, short: &Rooted, epsilon: f64) -> Rooted {
    let mut tree = binary(short);
    let mut below = problem.loads.clone();
    below.resize(tree.points.len(), 0.0);
    // Of what still hangs from each vertex, the point nearest to the driver.
    let mut nearest: Vec<_> = (0..below.len()).map(|at| (tree.distance(0, at), at)).collect();
    for vertex in tree.upwards() {
        let parent = tree.parents[vertex];
        let weight = below[vertex] + problem.capacitance * tree.edge(vertex) as f64;
        let distance = nearest[vertex].0.min(tree.distance(0, parent));
        if weight >= epsilon / 2.0 * problem.capacitance * distance as f64 {
            tree.rehang(vertex, nearest[vertex].1, 0);
        } else {
            below[parent] += weight;
            nearest[parent] = nearest[parent].min(nearest[vertex]);
        }
    }
    tree.tidied(problem.points.len())
}

/// Adds edges of no length, so that sinks are leaves and no vertex has more than two children.
fn binary(tree: &Rooted) -> Rooted {
    let mut binary = tree.clone();
    // Each vertex becomes a chain, with one child at each link and the vertex itself at the end.
    let mut ends = vec![0; tree.points.len()];
    for vertex in tree.upwards().into_iter().rev() {
        let parent = tree.parents[vertex];
        ends[parent] = binary.add(tree.points[parent], ends[parent]);
        ends[vertex] = binary.add(tree.points[vertex], ends[parent]);
    }
    binary.parents[1..ends.len()].copy_from_slice(&ends[1..]);
    binary
}
