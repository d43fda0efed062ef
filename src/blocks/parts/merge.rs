//! From a folder of routed parts to the routed design.

use std::collections::BTreeMap;
use std::path::Path;

use super::folder::{self, Folder, PLACED, ROUTED};
use super::paste::{Flaw, Paste};
use super::stamp::{Stamp, input_digest};
use crate::base::{Error, Event, Stage, Stop};
use crate::design::{Design, NetId};
use crate::flow::{RouteOptions, RouteReport, rework};
use crate::space::routing_layers;

/// The most parts that an error names for one flaw.
const SHOWN: usize = 100;
const TOO_FULL: &str =
    "fixed crossings cost room that a full design may lack; try fewer parts, or one run";

/// Gives the design the wiring of the parts in `folder`, which [`split`](crate::split) has made of it.
/// Then it mends and shortens the seams, and checks the whole, as [`route`](crate::route) does with
/// these options.
///
/// A part whose `routed.def` is missing, stale or cut off is an error, which names it. The design
/// then gets no wiring.
pub fn merge(
    design: &mut Design,
    folder: impl AsRef<Path>,
    options: &RouteOptions,
) -> Result<RouteReport, Error> {
    let (clock, folder) = (options.start_clock(), Folder(folder.as_ref()));
    let input = input_digest(design, &routing_layers(design, options.layers.as_ref())?);
    let stamp = stamp_of(folder, input)?;
    let flaws =
        (1..=stamp.parts).filter_map(|part| Some((flaw(folder, Stamp { part, ..stamp })?, part)));
    refuse(folder, flaws.collect())?;
    let at_seams = paste(design, folder, stamp.parts)?;
    let pasting = Stage { name: "parts", seconds: clock.seconds() };
    let mut report = rework(design, at_seams, options, (&clock, pasting))?;
    if report.stop == Stop::Stalled && stamp.parts > 1 {
        clock.tell(Event::Warning(TOO_FULL));
        report.warnings.push(TOO_FULL.into());
    }
    Ok(report)
}

/// That of the split in the folder. Problems say more than results, which an earlier split may have left.
fn stamp_of(folder: Folder, input: u64) -> Result<Stamp, Error> {
    let (parts, place) = (folder.parts()?, folder.0.display());
    let stamps = [PLACED, ROUTED]
        .into_iter()
        .flat_map(|file| parts.iter().filter_map(move |&it| folder.stamp(it, file)));
    let stamps = Vec::from_iter(stamps);
    // No die has more tiles, so a larger count is a damaged name.
    let is_sound = |it: &&Stamp| it.input == input && (1..=1 << 24).contains(&it.parts);
    match stamps.iter().find(is_sound) {
        Some(&stamp) => Ok(stamp),
        None if stamps.is_empty() => Err(Error::new(
            format!("there are no parts in {place}"),
            "name the folder that `ripup split` has written",
        )),
        None => Err(Error::new(
            format!(
                "the parts in {place} are stale, as they were split from another design, library or range of layers: {}",
                listed(&parts)
            ),
            "give the LEF, DEF and layers that the split had, or split and route again",
        )),
    }
}

/// What shows without loading the part.
fn flaw(folder: Folder, stamp: Stamp) -> Option<Flaw> {
    match folder.stamp(stamp.part, ROUTED) {
        _ if !folder.of(stamp.part).join(ROUTED).exists() => Some(Flaw::Missing),
        _ if !folder.is_complete(stamp.part) => Some(Flaw::CutOff),
        found => (found != Some(stamp)).then_some(Flaw::Stale),
    }
}

/// Returns the nets at the seams.
fn paste(design: &mut Design, folder: Folder, parts: usize) -> Result<Vec<NetId>, Error> {
    let (mut paste, mut flaws) = (Paste::new(design), Vec::new());
    for part in 1..=parts {
        let routed = design.load_another(&folder.of(part).join(ROUTED))?;
        flaws.extend(paste.add(design, routed).err().map(|flaw| (flaw, part)));
    }
    refuse(folder, flaws).map(|()| paste.finish(design))
}

/// An error that names the parts with flaws, if there are any.
fn refuse(folder: Folder, flaws: Vec<(Flaw, usize)>) -> Result<(), Error> {
    let mut by_flaw = BTreeMap::<_, Vec<_>>::new();
    flaws.into_iter().for_each(|(flaw, part)| by_flaw.entry(flaw).or_default().push(part));
    let sentences = by_flaw.iter().map(|(flaw, parts)| {
        let what = match flaw {
            Flaw::Missing => "is missing",
            Flaw::Stale => "is stale, as it is of another split or part,",
            Flaw::CutOff => "is cut off before its end",
            Flaw::Unwired => "was cut off before its nets had wiring",
            Flaw::Changed => "has cells, nets or rules that the design lacks",
        };
        format!("{ROUTED} {what} in {}", listed(parts))
    });
    match Vec::from_iter(sentences).join("; ") {
        none if none.is_empty() => Ok(()),
        all => Err(Error::new(
            format!("cannot merge {}: {all}", folder.0.display()),
            format!(
                "route the {PLACED} of each such part to its {ROUTED}, to the end and without diodes"
            ),
        )),
    }
}

fn listed(parts: &[usize]) -> String {
    let names = Vec::from_iter(parts.iter().take(SHOWN).map(|&part| folder::name(part))).join(", ");
    match parts.len().saturating_sub(SHOWN) {
        0 => names,
        more => format!("{names} and {more} more"),
    }
}
