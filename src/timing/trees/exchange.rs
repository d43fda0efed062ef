//! Edge exchanges in a spanning tree: a link between neighbours comes in, and an edge goes.

use super::rooted::Rooted;
use crate::geom::{Dbu, Point};
use crate::steiner::{both_ways, spanning};

/// Later sweeps find next to nothing.
const MOST_SWEEPS: usize = 5;

/// What tells the effect of an exchange without making it.
pub struct Layout {
    pub upwards: Vec<usize>,
    pub paths: Vec<i64>,
    /// How many vertices each subtree has.
    pub sizes: Vec<usize>,
    /// Each vertex's place in a depth-first order, in which subtrees are ranges.
    places: Vec<usize>,
}

impl Layout {
    fn new(tree: &Rooted) -> Layout {
        let (upwards, count) = (tree.upwards(), tree.points.len());
        let (mut paths, mut sizes, mut places) = (vec![0; count], vec![1; count], vec![0; count]);
        for &vertex in &upwards {
            places[vertex] = sizes[tree.parents[vertex]];
            sizes[tree.parents[vertex]] += sizes[vertex];
        }
        for &vertex in upwards.iter().rev() {
            places[vertex] += places[tree.parents[vertex]];
            paths[vertex] = paths[tree.parents[vertex]] + tree.edge(vertex);
        }
        Layout { upwards, paths, sizes, places }
    }

    /// The vertices above which the tree can be cut if `to` is hung from `from`, upwards from
    /// `to`. Each comes with the rise of its path if the cut is there or higher.
    pub fn chain(
        &self,
        tree: &Rooted,
        from: usize,
        to: usize,
    ) -> impl Iterator<Item = (usize, i64)> {
        let around = self.paths[from] + tree.distance(from, to) + self.paths[to];
        let apart = move |&top: &usize| {
            !(self.places[top]..self.places[top] + self.sizes[top]).contains(&self.places[from])
        };
        tree.lineage(to).take_while(apart).map(move |at| (at, around - 2 * self.paths[at]))
    }
}

/// Offers each link, shortest first, to `cut`, which may name a vertex of its [`Layout::chain`].
/// `study` works out whatever else `cut` needs to know of each new tree.
pub fn sweep<T>(
    mut tree: Rooted,
    study: impl Fn(&Rooted, &Layout) -> T,
    cut: impl Fn(&Rooted, &Layout, &T, usize, usize) -> Option<usize>,
) -> Rooted {
    let links: Vec<_> = spanning::shortest_first(&tree.points, &neighbours(&tree.points)).collect();
    let mut layout = Layout::new(&tree);
    let mut facts = study(&tree, &layout);
    for _ in 0..MOST_SWEEPS {
        let mut changed = false;
        for (from, to) in both_ways(&links) {
            if let Some(top) = cut(&tree, &layout, &facts, from, to) {
                tree.rehang(top, to, from);
                layout = Layout::new(&tree);
                facts = study(&tree, &layout);
                changed = true;
            }
        }
        if !changed {
            break;
        }
    }
    tree
}

/// Every pair whose bounding box holds no other point, and a few more where coordinates tie.
pub fn neighbours(points: &[Point]) -> Vec<(usize, usize)> {
    let mut sorted: Vec<(Point, usize)> = points.iter().copied().zip(0..).collect();
    sorted.sort_unstable();
    let mut links = Vec::new();
    for (index, &(left, from)) in sorted.iter().enumerate() {
        let (mut low, mut high) = (Dbu::MIN, Dbu::MAX);
        for &(right, to) in &sorted[index + 1..] {
            // Not `&&`: either half alone is too hard to predict.
            if (low < right.y) & (right.y < high) {
                links.push((from, to));
                high = if right.y >= left.y { right.y } else { high };
                low = if right.y <= left.y { right.y } else { low };
            }
        }
    }
    links
}
