//! Cells that lie on each other.

use rayon::prelude::*;

use crate::base::{distinct, par_flat_map};
use crate::design::{Design, InstanceId};
use crate::geom::{Dbu, Rect};

/// The pairs that a warning names.
const SHOWN: usize = 5;
/// Bounds the work for a cell that is far larger than the others.
const MOST_BANDS: Dbu = 4096;

pub fn warning(design: &Design) -> Option<String> {
    let pairs: Vec<_> = overlapping(design)
        .into_iter()
        .map(|pair| {
            let [a, b] = pair.map(|id| design.instances.name(id));
            (a.min(b), a.max(b))
        })
        .collect();
    let pairs = distinct(pairs);
    let names: Vec<_> = pairs.iter().take(SHOWN).map(|(a, b)| format!("`{a}` and `{b}`")).collect();
    let more = pairs.len().checked_sub(SHOWN + 1).map(|more| format!(", and {} more", more + 1));
    let (names, more) = (names.join(", "), more.unwrap_or_default());
    (!pairs.is_empty()).then(|| format!("cells overlap: {names}{more}; legalise the placement"))
}

/// For each cell that lies on one to its left, that pair. The chip is swept in bands about as high
/// as its rows.
fn overlapping(design: &Design) -> Vec<[InstanceId; 2]> {
    let cells = design.instances.iter().flat_map(|(id, cell)| {
        let footprint = design.masters[cell.master].footprint.iter();
        footprint.filter(|rect| rect.width() > 0).map(move |&rect| (id, cell.transform.rect(rect)))
    });
    let cells: Vec<(InstanceId, Rect)> = cells.collect();
    let heights = || cells.iter().map(|(_, rect)| rect.hi.y - rect.lo.y);
    let least = heights().max().unwrap_or(0) / MOST_BANDS + 1;
    let height = heights().min().unwrap_or(0).max(least);
    let in_bands = cells.iter().zip(0_u32..).flat_map(|((_, rect), at)| {
        let bands = rect.lo.y.div_euclid(height)..=(rect.hi.y - 1).div_euclid(height);
        bands.map(move |band| (band, rect.lo.x, at))
    });
    let mut in_bands: Vec<_> = in_bands.collect();
    in_bands.par_sort_unstable();
    let sweep = |band: &[(Dbu, Dbu, u32)]| {
        let (mut open, mut pairs) = (Vec::<(InstanceId, Rect)>::new(), Vec::new());
        for &(_, left, at) in band {
            let (id, rect) = cells[at as usize];
            open.retain(|(_, other)| other.hi.x > left);
            let under = open.iter().find(|other| other.0 != id && other.1.overlaps(rect)).copied();
            pairs.extend(under.map(|(other, _)| [other, id]));
            // Of a heap of unplaced cells, one stands for all.
            if !under.is_some_and(|(_, other)| other.contains(rect)) {
                open.push((id, rect));
            }
        }
        pairs
    };
    par_flat_map(in_bands.chunk_by(|a, b| a.0 == b.0), sweep)
}
