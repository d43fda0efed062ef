//! Where further cells may stand. Few runs ask, so this is read from the DEF's text only then.

use ripup_parsers::{Figure, def};

use super::draw::orient;
use super::scale::{Scale, in_range};
use super::{Lookup, Result};
use crate::base::Error;
use crate::design::{Design, InstanceId, Original};
use crate::geom::{Dbu, Orient, Point, Rect, Span};

/// The sections, besides the nets, that can name a cell.
const NAMING: [&str; 4] = ["GROUPS", "BLOCKAGES", "PINPROPERTIES", "SCANCHAINS"];

#[derive(Default)]
pub struct Floorplan {
    /// Those that run from left to right.
    pub rows: Vec<Row>,
    /// Placement blockages, and the halos of macros.
    pub blockages: Vec<Rect>,
    /// Sorted: the cells that must stay, as they are fixed or other statements name them.
    pub pinned: Vec<InstanceId>,
}

#[derive(Clone)]
pub struct Row {
    pub site: Box<str>,
    /// That of its site, if a LEF gives it.
    pub height: Option<Dbu>,
    pub across: Span,
    pub bottom: Dbu,
    pub step: Dbu,
    pub orient: Orient,
}

impl Floorplan {
    pub fn read(design: &Design) -> Result<Floorplan, Error> {
        let Original { file, text, .. } = &design.original;
        read(design).map_err(|error| {
            let span = error.span_in(text).unwrap_or_default();
            Error::new(error.cause(), error.remedy()).placed(file, text, span)
        })
    }
}

fn read(design: &Design) -> Result<Floorplan> {
    let (def, scale) = (def::parse(&design.original.text)?, Scale(design.tech.def_unit));
    let mut plan = Floorplan::default();
    for statement in &def.rows {
        plan.rows.extend(row(design, &def::Row::parse(statement)?, scale)?);
    }
    for statement in def.statements("BLOCKAGES") {
        for figure in def::placement_blockage(statement)? {
            plan.blockages.extend(bounds(&figure, scale)?);
        }
    }
    for statement in def.statements("COMPONENTS") {
        let component = def::Component::parse(statement)?;
        let Some(id) = design.instances.find(component.name) else { continue };
        plan.pinned.extend(component.is_fixed.then_some(id));
        if let Some(halo) = component.halo {
            let widest =
                halo.iter().try_fold(0, |most, &it| scale.length(it).map(|it| it.max(most)))?;
            let cell = &design.instances[id];
            let outline = cell.transform.rect(design.masters[cell.master].outline);
            plan.blockages.push(outline.grown(widest));
        }
    }
    let (instances, others) = (Lookup::new(&design.instances), NAMING.map(|it| def.statements(it)));
    let words = others.iter().flatten().flat_map(|it| it.split_ascii_whitespace());
    plan.pinned.extend(words.filter_map(|word| instances.find(word)));
    plan.pinned.sort_unstable();
    Ok(plan)
}

/// None if the row runs upwards, or if the places of its sites cannot be written in the DEF.
fn row(design: &Design, row: &def::Row, scale: Scale) -> Result<Option<Row>> {
    let (size, origin) = (design.sites.get(row.site), scale.point(row.origin)?);
    let stated = row.step.map(|step| scale.length(step.x)).transpose()?.filter(|&step| step > 0);
    let step = stated.or(size.map(|size| size.x)).unwrap_or(0);
    let orient = orient(row.orientation);
    let is_upright = matches!(orient, Orient::N | Orient::S | Orient::FN | Orient::FS);
    if step <= 0 || step % scale.0 != 0 || row.counts[1] != 1 || !is_upright {
        return Ok(None);
    }
    let right = i64::from(origin.x) + i64::from(step) * i64::from(row.counts[0]);
    let across = Span::new(origin.x, in_range(right, row.name)?);
    let (site, height) = (row.site.into(), size.map(|size| size.y));
    Ok(Some(Row { site, height, across, bottom: origin.y, step, orient }))
}

fn bounds(figure: &Figure, scale: Scale) -> Result<Option<Rect>> {
    let corners: Vec<Point> = match figure {
        Figure::Rect(a, b) => scale.points(&[*a, *b])?,
        Figure::Polygon(corners) => scale.points(corners)?,
        _ => Vec::new(),
    };
    Ok(Rect::around(corners.into_iter().map(Rect::at)))
}
