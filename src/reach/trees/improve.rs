//! Joining the parts of a forest, and local search: branches that meet are lifted and laid anew.

use rustc_hash::FxHashMap;

use super::Forest;
use super::flood::{Flood, Label};
use crate::steiner::Step;

/// Joins the parts with the vertices `ends` by shortest paths, from the smallest part each time,
/// while the forest stays shorter than `limit`. The steps are added to `laid`, even if it then
/// fails, which gives the part that found no way.
pub fn join(
    forest: &mut Forest,
    ends: &[usize],
    limit: i64,
    laid: &mut Vec<Step>,
) -> Result<(), Vec<usize>> {
    loop {
        let mut parts = parts(forest, ends);
        if parts.len() < 2 {
            return Ok(());
        }
        let path = Flood::new(forest, &parts[0]).link(limit - forest.length);
        let path = path.ok_or_else(|| parts.swap_remove(0))?;
        forest.toggle(&path);
        laid.extend(path);
    }
}

/// The smallest comes first.
fn parts(forest: &Forest, ends: &[usize]) -> Vec<Vec<usize>> {
    let mut parts: Vec<Vec<usize>> = Vec::new();
    for end in ends {
        if !parts.iter().any(|part| part.contains(end)) {
            parts.push(forest.part(*end));
        }
    }
    parts.sort_by_key(Vec::len);
    parts
}

/// Shortens a forest of one part until no move gains.
pub fn improve(forest: &mut Forest) {
    loop {
        let before = forest.length;
        for vertex in forest.part(forest.field.pins[0]) {
            while moves(forest, vertex).iter().any(|old| replace(forest, vertex, old)) {}
        }
        if forest.length == before {
            return;
        }
    }
}

/// The sets of branches to lift at a pin or a fork: each one, each two, and all of a fork.
fn moves(forest: &Forest, vertex: usize) -> Vec<Vec<Vec<Step>>> {
    let (is_pin, count) = (forest.is_pin(vertex), forest.wires(vertex).count());
    if !is_pin && count < 3 {
        return Vec::new();
    }
    let branches = Vec::from_iter(forest.wires(vertex).map(|first| forest.branch(first)));
    let is_move = |set: &u32| match (set.count_ones() as usize, is_pin) {
        (lifted, true) => lifted <= 2,
        (lifted, false) => lifted + 1 != count,
    };
    let chosen = |set: u32| {
        let members = (0..count).filter(|at| set >> at & 1 == 1);
        members.map(|at| branches[at].clone()).collect()
    };
    (1..1 << count).filter(is_move).map(chosen).collect()
}

/// Lifts the `old` branches from `vertex`, and puts shorter wire in their place if it finds any.
fn replace(forest: &mut Forest, vertex: usize, old: &[Vec<Step>]) -> bool {
    let (limit, mut changed) = (forest.length, old.concat());
    forest.toggle(&changed);
    let far_ends = old.iter().map(|branch| branch[branch.len() - 1].to);
    let ends = Vec::from_iter(far_ends.chain(forest.touches(vertex).then_some(vertex)));
    let is_shorter = match &parts(forest, &ends)[..] {
        three @ [_, _, _] => centre(forest, three, limit - forest.length)
            .is_some_and(|centre| join_at(forest, centre, &ends, limit, &mut changed)),
        _ => join(forest, &ends, limit, &mut changed).is_ok(),
    };
    if !is_shorter {
        forest.toggle(&changed);
    }
    is_shorter
}

/// The vertex from which the ways to all `parts` are shortest together, if that is under `limit`.
fn centre(forest: &Forest, parts: &[Vec<usize>], limit: i64) -> Option<usize> {
    let mut sums: Option<FxHashMap<usize, i64>> = None;
    for part in parts {
        let so_far = |at: usize| sums.as_ref().map_or(Some(0), |sums| sums.get(&at).copied());
        let sum = |label: &Label| Some(so_far(label.vertex)? + label.length);
        let own = part.iter().filter_map(|&vertex| Some((vertex, so_far(vertex)?)));
        let (mut flood, mut next) = (Flood::new(forest, part), FxHashMap::from_iter(own));
        while let Some(label) = flood.next(|label| sum(label).is_some_and(|sum| sum < limit)) {
            next.entry(label.vertex).or_insert(sum(&label)?);
        }
        sums = Some(next);
    }
    sums?.into_iter().min_by_key(|&(vertex, sum)| (sum, vertex)).map(|(vertex, _)| vertex)
}

/// As [`join`], but it starts with a path from `centre`.
fn join_at(
    forest: &mut Forest,
    centre: usize,
    ends: &[usize],
    limit: i64,
    changed: &mut Vec<Step>,
) -> bool {
    if !forest.touches(centre) {
        let Some(path) = Flood::new(forest, &[centre]).link(limit - forest.length) else {
            return false;
        };
        forest.toggle(&path);
        changed.extend(path);
    }
    let is_joined = join(forest, ends, limit, changed).is_ok();
    if is_joined {
        forest.toggle(&forest.stub(centre));
    }
    is_joined
}
