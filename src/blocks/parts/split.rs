//! From a design to a folder of parts.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde::Serialize;

use super::crossings::{Crossings, near_seams};
use super::cut::{Cut, tiles_in};
use super::excerpt::excerpts;
use super::folder::{self, Folder, GUIDES, PLACED, ROUTED};
use super::margins::closed_margins;
use super::pieces::Division;
use super::problem::{Frame, Problem};
use super::stamp::{Stamp, cut_digest, input_digest};
use crate::access::Access;
use crate::base::{Error, Halt, par_flat_map, par_map};
use crate::blocks::plan::{layers, with_plan};
use crate::design::Design;
use crate::drc::Checker;
use crate::geom::{Dbu, Rect};
use crate::global::{Plan, Tiling};
use crate::io::write_atomically;
use crate::search::Costs;
use crate::space::{Space, complete_tracks, no_tracks_warning};

/// How large the parts are to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PartSize {
    /// There are this many.
    Count(NonZeroUsize),
    /// There is one for each so many nets.
    Nets(NonZeroUsize),
}

/// How to split.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SplitOptions {
    /// The names of the lowest and the highest layer for wires. By default all may carry them. The
    /// parts are to be routed and merged with the same.
    pub layers: Option<(String, String)>,
    /// Stop once this is set, with an error.
    pub cancel: Option<Arc<AtomicBool>>,
}

/// What a design was split into.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SplitReport {
    /// The parts, in the order of their numbers.
    pub parts: Vec<Part>,
    /// How many wires cross from a part to the next.
    pub crossings: usize,
    /// How many more found no free track at their seam. The merge routes them.
    pub left_to_merge: usize,
    /// What was wrong with the input but did not stop the split.
    pub warnings: Vec<String>,
}

/// One part of a design.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Part {
    /// That of its folder.
    pub name: String,
    /// The left, bottom, right and top of its die, in microns.
    pub rect: [f64; 4],
    /// How many nets it has.
    pub nets: usize,
    /// Whether its folder holds a whole `routed.def` of this very part already.
    pub is_routed: bool,
}

/// Routes the design globally, cuts it into parts of about equal work, and writes each to a folder
/// in `folder`, as `placed.def` and `route.guide`. Route each to a `routed.def` beside them, and then
/// call [`merge`](crate::merge).
///
/// The files are the same for any number of threads. The design gains only the tracks that it lacks.
pub fn split(
    design: &mut Design,
    size: PartSize,
    folder: impl AsRef<Path>,
    options: &SplitOptions,
) -> Result<SplitReport, Error> {
    let (layers, folder) = (layers(design, options.layers.as_ref())?, Folder(folder.as_ref()));
    let warning = no_tracks_warning(&complete_tracks(design, &layers), design);
    let stamp = Stamp {
        part: 0,
        parts: count(design, size)?,
        input: input_digest(design, &layers),
        cut: 0,
    };
    let halt = Halt { cancel: options.cancel.clone(), ..Halt::NEVER };
    folder.prepare(stamp.parts)?;
    let mut report =
        with_plan(design, (&layers, &halt), |_| true, |plan| divide(plan, stamp, folder))?;
    report.warnings.splice(0..0, warning);
    Ok(report)
}

/// The stamp lacks its part and its cut.
fn divide(plan: &Plan, stamp: Stamp, folder: Folder) -> Result<SplitReport, Error> {
    let (cut, halt) = (&Cut::new(plan, stamp.parts), &plan.graph.halt);
    let costs = Costs::contest(plan.space.design.tech.score_pitch());
    let access = &Access::new(plan.space, &costs, &near_seams(plan, cut), true, halt);
    if halt.is_due() {
        return Err(Error::new("the split was cancelled", "run it again to get parts"));
    }

    let crossings = &Crossings::assign(access, plan, cut);
    let stamp = Stamp { cut: cut_digest(&cut.regions, &crossings.placed), ..stamp };
    let parts = write_parts(Division { access, plan, cut, crossings }, stamp, folder)?;

    let (crossings, left_to_merge) = (crossings.placed.len(), crossings.unplaced);
    Ok(SplitReport {
        parts,
        crossings,
        left_to_merge,
        warnings: plan.warnings().into_iter().collect(),
    })
}

fn count(design: &Design, size: PartSize) -> Result<usize, Error> {
    let most = tiles_in(Tiling::regular(design).all());
    let nets = || design.nets.iter().filter(|(_, net)| net.has_connections()).count();
    match size {
        PartSize::Nets(each) => Ok(nets().div_ceil(each.get()).clamp(1, most)),
        PartSize::Count(count) if count.get() <= most => Ok(count.get()),
        PartSize::Count(count) => Err(Error::new(
            format!("the die is too small for {count} parts"),
            format!("ask for at most {most}, the number of its global tiles"),
        )),
    }
}

fn write_parts(division: Division, stamp: Stamp, folder: Folder) -> Result<Vec<Part>, Error> {
    let (space, regions) = (division.plan.space, &division.cut.regions);
    let (frame, rim) = (&Frame::new(space.design, &division.crossings.placed), rim(space));
    let windows: Vec<Rect> = regions.iter().map(|region| region.die.grown(rim)).collect();
    let contents = excerpts(space.design, &windows).into_iter().zip(division.nets_by_part());
    let written = par_map(contents.enumerate(), |(index, (mut excerpt, nets))| {
        let pieces = &par_flat_map(nets, |net| division.pieces(index, net));
        excerpt.obstacles.extend(closed_margins(
            space,
            regions[index],
            pieces,
            &division.crossings.placed,
        ));
        let (die, stamp) = (regions[index].die, Stamp { part: index + 1, ..stamp });
        let (problem, own) =
            (Problem { frame, stamp, die, excerpt: &excerpt, pieces }, folder.of(stamp.part));
        write_atomically(&own.join(GUIDES), |out| problem.write_guides(out))?;
        write_atomically(&own.join(PLACED), |out| problem.write_def(out))?;
        Ok(Part {
            name: folder::name(stamp.part),
            rect: space.design.tech.box_in_microns(die),
            nets: pieces.len(),
            is_routed: folder.stamp(stamp.part, ROUTED) == Some(stamp)
                && folder.is_complete(stamp.part),
        })
    });
    written.into_iter().collect()
}

/// How far beyond a part a shape can lie and still bear on its wiring.
fn rim(space: &Space) -> Dbu {
    let checker = Checker::new(space.design, space.fixed);
    space.design.tech.layers.ids().map(|layer| checker.reach_on(layer)).max().unwrap_or(0)
}
