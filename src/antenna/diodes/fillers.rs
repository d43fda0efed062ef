//! Closing the gaps that diodes leave where fillers were.

use crate::design::{Design, Master, MasterId, Role};
use crate::geom::{Axis, Dbu};

/// No wider filler is placed or replaced.
const MOST_SITES: usize = 256;
/// A filler that the design has not used counts as this many that it has.
const UNUSED: usize = MOST_SITES;

/// The best way to fill each width, on rows of one step.
pub struct Fillers {
    step: Dbu,
    /// By the number of sites: the price of filling just that many, and the last filler with its width.
    best: Vec<Option<(usize, MasterId, usize)>>,
}

/// Whether `cell` only fills room beside cells like `diode`.
pub fn is_filler(cell: &Master, diode: &Master, step: Dbu) -> bool {
    let width = cell.outline.size(Axis::X);
    cell.role == Role::Filler
        && cell.is_plain
        && cell.signal_pins().next().is_none()
        && cell.outline.size(Axis::Y) == diode.outline.size(Axis::Y)
        && (cell.site == diode.site || cell.site.is_none() || diode.site.is_none())
        && width % step == 0
        && (1..=MOST_SITES).contains(&((width / step) as usize))
}

impl Fillers {
    pub fn new(design: &Design, diode: &Master, step: Dbu) -> Fillers {
        let is_placed = design.placed_masters();
        let cells = design.masters.iter().filter(|(_, cell)| is_filler(cell, diode, step));
        let cells = cells.map(|(id, cell)| {
            let price = if is_placed[id.index()] { 1 } else { UNUSED };
            (price, id, (cell.outline.size(Axis::X) / step) as usize)
        });
        Fillers::of(&Vec::from_iter(cells), step)
    }

    fn of(cells: &[(usize, MasterId, usize)], step: Dbu) -> Fillers {
        let mut best = vec![Some((0, MasterId::default(), 0))];
        for sites in 1..=MOST_SITES {
            let ending_in = |&(price, id, width): &(usize, MasterId, usize)| {
                Some((best[sites.checked_sub(width)?]?.0 + price, id, width))
            };
            best.push(cells.iter().filter_map(ending_in).min());
        }
        Fillers { step, best }
    }

    /// Whether a gap of this width would have to stay open, although the library has fillers.
    pub fn cannot_close(&self, gap: Dbu) -> bool {
        let is_unfit = self.best.get((gap / self.step) as usize).is_some_and(Option::is_none);
        is_unfit && self.best[1..].iter().any(Option::is_some)
    }

    /// The fillers that close as much of a gap as can be, each with its width.
    pub fn fill(&self, gap: Dbu) -> Vec<(MasterId, Dbu)> {
        let most = ((gap / self.step) as usize).min(MOST_SITES);
        let mut sites = self.best[..=most].iter().rposition(Option::is_some).unwrap_or(0);
        let mut cells = Vec::new();
        while let Some((_, id, width)) = self.best[sites].filter(|_| sites > 0) {
            cells.push((id, width as Dbu * self.step));
            sites -= width;
        }
        cells
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_is_closed_whenever_some_sum_of_fillers_fits_it() {
        let fillers = Fillers::of(&[(1, MasterId(0), 3), (1, MasterId(1), 5)], 10);
        let sums = Vec::from_iter((0..9).flat_map(|a| (0..9).map(move |b| 30 * a + 50 * b)));
        for gap in (0..240).step_by(10) {
            let filled: Dbu = fillers.fill(gap).iter().map(|it| it.1).sum();
            assert_eq!(Some(filled), sums.iter().copied().filter(|&sum| sum <= gap).max());
            assert_eq!(fillers.cannot_close(gap), filled < gap);
        }
    }
}
