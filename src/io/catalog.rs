//! The technology while it is being read.

use std::sync::atomic::{AtomicUsize, Ordering};

use ripup_parsers::limits::ARRAY_RECTS;
use ripup_parsers::{self as syntax, ParseError};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Result;
use super::drawing::{Drawing, LocalVias};
use super::names::{is_default, unknown};
use super::scale::{Scale, in_range};
use crate::design::{LayerId, LayerRect, RuleId, Tech, ViaId};
use crate::geom::{Dbu, Point};

#[derive(Default)]
pub struct Catalog<'a> {
    pub tech: Tech,
    pub lef: Scale,
    pub def: Scale,
    /// Layers that no wire or contact meets. Their shapes are dropped.
    pub other_layers: FxHashSet<&'a str>,
    /// The shapes of the vias that join no two conductors, or that have slanted edges.
    pub pads: FxHashMap<&'a str, Drawing>,
    /// By LEF file.
    pub local_vias: Vec<LocalVias<'a>>,
    /// The layer on which cells draw their outlines.
    pub overlap_layer: Option<&'a str>,
    pub use_min_spacing: bool,
    /// The rectangles that the arrays so far stand for.
    pub array_rects: AtomicUsize,
}

impl Catalog<'_> {
    /// None for a layer that routing does not use.
    pub fn layer(&self, name: &str) -> Result<Option<LayerId>> {
        match self.tech.layers.find(name) {
            None if !self.other_layers.contains(name) => {
                Err(unknown("layer", name, "the technology LEF", self.tech.layers.names()))
            }
            found => Ok(found),
        }
    }

    pub fn rule(&self, name: &str) -> Result<Option<RuleId>> {
        match self.tech.wire_rules.find(name) {
            None if !is_default(name) => Err(unknown(
                "non-default rule",
                name,
                "the LEF or DEF",
                self.tech.wire_rules.names(),
            )),
            found => Ok(found),
        }
    }

    /// The shapes of a via, and its id if it joins two conductors.
    pub fn via(&self, name: &str) -> Result<(Option<ViaId>, &[LayerRect])> {
        match (self.tech.vias.find(name), self.pads.get(name)) {
            (Some(via), _) => Ok((Some(via), &self.tech.vias[via].rects)),
            (None, Some(pad)) => Ok((None, &pad.rects)),
            (None, None) => {
                Err(unknown("via", name, "the LEF or the DEF's VIAS", self.tech.vias.names()))
            }
        }
    }

    /// The shift of each copy, in an array of something made of `size` rectangles.
    pub fn copies(&self, repeat: &syntax::Repeat, scale: Scale, size: usize) -> Result<Vec<Point>> {
        let (step, token) = (scale.point(repeat.step)?, repeat.step.x.text());
        // Copies in one place add nothing, but every pair of them would be checked.
        let distinct = |count: u32, step: Dbu| if step == 0 { 1 } else { count as Dbu };
        let (columns, rows) = (distinct(repeat.columns, step.x), distinct(repeat.rows, step.y));
        in_range(i64::from(step.x) * i64::from(columns - 1), token)?;
        in_range(i64::from(step.y) * i64::from(rows - 1), token)?;
        self.count_array(size.max(1) * (columns * rows) as usize, token)?;
        let row = |y| (0..columns).map(move |x| Point::new(x * step.x, y * step.y));
        Ok((0..rows).flat_map(row).collect())
    }

    /// Refuses an array that is too large, alone or with those before it.
    pub fn count_array(&self, rects: usize, token: &str) -> Result<()> {
        if self.array_rects.fetch_add(rects, Ordering::Relaxed) + rects > ARRAY_RECTS {
            let cause = format!("the arrays stand for more than {ARRAY_RECTS} rectangles");
            return Err(ParseError::at(token, cause, "look for a count that is too large"));
        }
        Ok(())
    }
}
