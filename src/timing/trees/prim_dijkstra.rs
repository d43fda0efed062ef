//! The trade-off between Prim's and Dijkstra's trees (Alpert, Hu, Huang, Kahng and Karger).

use super::exchange::{self, Layout};
use super::rooted::Rooted;
use crate::geom::Point;

/// Prim's method, in which an edge also costs `alpha` times the path that leads to it.
pub fn grow(pins: &[Point], alpha: f64) -> Rooted {
    let mut tree = Rooted::unjoined(pins);
    let mut paths = vec![0.0; pins.len()];
    let mut outside: Vec<_> = (1..pins.len()).map(|pin| (f64::INFINITY, 0, pin)).collect();
    let mut newest = 0;
    while !outside.is_empty() {
        let (from, toll) = (pins[newest], alpha * paths[newest]);
        let mut cheapest = (f64::INFINITY, 0);
        for (index, (cost, anchor, pin)) in outside.iter_mut().enumerate() {
            let direct = toll + f64::from(from.distance(pins[*pin]));
            // Of equal costs, the later has the shorter edge.
            (*cost, *anchor) = if direct <= *cost { (direct, newest) } else { (*cost, *anchor) };
            cheapest = if *cost < cheapest.0 { (*cost, index) } else { cheapest };
        }
        let (_, anchor, pin) = outside.swap_remove(cheapest.1);
        tree.parents[pin] = anchor;
        paths[pin] = paths[anchor] + tree.edge(pin) as f64;
        newest = pin;
    }
    tree
}

/// Exchanges edges while that lowers what [`grow`] lowers greedily: `alpha` times the sum of all
/// paths, plus the rest times the length.
pub fn improve(tree: Rooted, alpha: f64) -> Rooted {
    exchange::sweep(
        tree,
        |_, _| (),
        |tree, layout, (), from, to| best_cut(tree, layout, alpha, from, to),
    )
}

fn best_cut(tree: &Rooted, layout: &Layout, alpha: f64, from: usize, to: usize) -> Option<usize> {
    let (mut best, mut cut) = (0.0, None);
    let (link, mut all_rises, mut counted) = (tree.distance(from, to), 0, 0);
    for (vertex, rise) in layout.chain(tree, from, to) {
        all_rises += rise * (layout.sizes[vertex] - counted) as i64;
        counted = layout.sizes[vertex];
        let change = alpha * all_rises as f64 + (1.0 - alpha) * (link - tree.edge(vertex)) as f64;
        if change < best {
            (best, cut) = (change, Some(vertex));
        }
        // Rises only grow along the chain, and no edge above is longer than the path to here.
        if rise > 0 && alpha * all_rises as f64 >= (1.0 - alpha) * layout.paths[vertex] as f64 {
            break;
        }
    }
    cut
}
