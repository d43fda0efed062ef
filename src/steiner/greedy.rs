//! Short trees on many pins, by batched greedy contraction of triples (Kahng, Mandoiu and
//! Zelikovsky).
//!
//! Joining three points at their median makes two edges of the spanning tree needless. Each pass
//! adds the medians that save the most, as long as no two of them count on the same edge.

use super::{Tree, both_ways, median, spanning};
use crate::base::distinct;
use crate::geom::Point;

/// Later passes find next to nothing.
const PASSES: usize = 5;

pub fn tree(pins: &[Point]) -> Tree {
    let mut tree = Tree { points: pins.to_vec(), edges: Vec::new() };
    let mut links = respan(&mut tree, pins.len());
    for _ in 0..PASSES {
        let junctions = best_junctions(&tree, &links);
        if junctions.is_empty() {
            break;
        }
        tree.points.extend(junctions);
        links = respan(&mut tree, pins.len());
    }
    tree
}

/// Joins the points anew, drops those of no use, and returns the links between neighbours.
fn respan(tree: &mut Tree, pins: usize) -> Vec<(usize, usize)> {
    let links = spanning::octant_links(&tree.points);
    tree.edges = spanning::among(&tree.points, &links);
    let renumbered = tree.prune(pins);
    links.into_iter().filter_map(|(a, b)| renumbered[a].zip(renumbered[b])).collect()
}

struct Triple {
    gain: i64,
    junction: Point,
    /// The ranks of the edges that it replaces.
    replaced: [usize; 2],
}

fn best_junctions(tree: &Tree, links: &[(usize, usize)]) -> Vec<Point> {
    let mut triples = gainful_triples(tree, links);
    triples.sort_unstable_by_key(|triple| (-triple.gain, triple.junction, triple.replaced));
    let mut gone = vec![false; tree.edges.len()];
    triples.retain(|&Triple { replaced: [a, b], .. }| {
        let free = !gone[a] && !gone[b];
        gone[a] |= free;
        gone[b] |= free;
        free
    });
    distinct(triples.iter().map(|triple| triple.junction).collect())
}

/// Tries each point with each two of its neighbours.
fn gainful_triples(tree: &Tree, links: &[(usize, usize)]) -> Vec<Triple> {
    /// Bounds the work on a point that is the nearest neighbour of very many.
    const MOST_NEIGHBOURS: usize = 12;
    let (points, bottlenecks) = (&tree.points, Bottlenecks::new(tree));
    let mut neighbours = vec![(0, [0; MOST_NEIGHBOURS]); points.len()];
    for (from, to) in both_ways(links) {
        let (count, list) = &mut neighbours[from];
        if *count < MOST_NEIGHBOURS {
            list[*count] = to;
            *count += 1;
        }
    }
    let (mut triples, mut ranks) = (Vec::new(), [0; MOST_NEIGHBOURS]);
    for (a, (count, list)) in neighbours.iter().enumerate() {
        for (index, &b) in list[..*count].iter().enumerate() {
            let to_b = bottlenecks.between(a, b);
            ranks[index] = to_b;
            for (&c, &to_c) in list[..index].iter().zip(&ranks) {
                let corners = [points[a], points[b], points[c]];
                let junction = median(corners[0], corners[1], corners[2]);
                if corners.contains(&junction) {
                    continue;
                }
                // Of the three bottlenecks, two are the same edge.
                let replaced = [to_b, if to_b == to_c { bottlenecks.between(b, c) } else { to_c }];
                let star: i64 = corners.iter().map(|p| i64::from(p.distance(junction))).sum();
                let gain = replaced.iter().map(|&at| bottlenecks.lengths[at]).sum::<i64>() - star;
                if gain > 0 {
                    triples.push(Triple { gain, junction, replaced });
                }
            }
        }
    }
    triples
}

/// Finds the longest edge on the tree's path between two points, in logarithmic time.
struct Bottlenecks {
    /// The length of each edge, by rank.
    lengths: Vec<i64>,
    /// Merging along the edges, shortest first and the smaller set under the larger, gives each
    /// point the rank of the edge that put it under another point, and that point.
    merges: Vec<(usize, usize)>,
}

impl Bottlenecks {
    fn new(Tree { points, edges }: &Tree) -> Bottlenecks {
        let mut merges: Vec<_> = (0..points.len()).map(|point| (usize::MAX, point)).collect();
        let (mut sizes, mut lengths) = (vec![1_u32; points.len()], Vec::with_capacity(edges.len()));
        for (a, b) in spanning::shortest_first(points, edges) {
            let mut tops = [a, b].map(|mut point| {
                while merges[point].1 != point {
                    point = merges[point].1;
                }
                point
            });
            tops.sort_unstable_by_key(|&top| sizes[top]);
            merges[tops[0]] = (lengths.len(), tops[1]);
            sizes[tops[1]] += sizes[tops[0]];
            lengths.push(i64::from(points[a].distance(points[b])));
        }
        Bottlenecks { lengths, merges }
    }

    /// The rank of the longest edge between two different points.
    fn between(&self, mut a: usize, mut b: usize) -> usize {
        let mut rank = 0;
        while a != b {
            (a, b) = if self.merges[a].0 < self.merges[b].0 { (a, b) } else { (b, a) };
            (rank, a) = self.merges[a];
        }
        rank
    }
}
