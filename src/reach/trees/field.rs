//! The plane of one net, with the obstacles that its wire may cross only so far.

use crate::geom::{Axis, Point, Rect};
use crate::steiner::{Hanan, Step};

/// Obstacles that overlap or abut count as one. The outline of the whole is free.
pub struct Field {
    pub grid: Hanan,
    /// The vertex of each pin.
    pub pins: Vec<usize>,
    /// The most wire in one connected piece over obstacles.
    pub reach: i64,
    /// By edge.
    covered: Vec<bool>,
    /// By vertex.
    inside: Vec<bool>,
}

impl Field {
    pub fn new(pins: &[Point], obstacles: &[Rect], reach: i64) -> Field {
        let all = pins.iter().copied().map(Rect::at).chain(obstacles.iter().copied());
        let grid = Hanan::new(pins, obstacles, Rect::around(all).unwrap_or_default());
        // Each cell goes by its lower left corner.
        let mut cells = vec![false; grid.vertices()];
        for obstacle in obstacles {
            let spans = Axis::BOTH.map(|axis| obstacle.span(axis));
            grid.within(spans).for_each(|corner| cells[corner] = true);
        }
        let mut covered = vec![false; 2 * grid.vertices()];
        for corner in (0..cells.len()).filter(|&corner| cells[corner]) {
            for step in grid.steps(corner).filter(|step| step.to < corner && cells[step.to]) {
                covered[2 * corner + step.axis.other() as usize] = true;
            }
        }
        let is_inside = |at| grid.steps(at).filter(|step| covered[step.edge()]).count() == 4;
        let inside = (0..grid.vertices()).map(is_inside).collect();
        let pins = pins.iter().map(|&pin| grid.vertex(pin)).collect();
        Field { grid, pins, reach, covered, inside }
    }

    pub fn covers(&self, step: Step) -> bool {
        self.covered[step.edge()]
    }

    pub fn is_inside(&self, vertex: usize) -> bool {
        self.inside[vertex]
    }
}
