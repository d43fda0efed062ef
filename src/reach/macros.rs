//! The macros of a design, as the places that take no buffer.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::base::{DisjointSets, Error};
use crate::design::Design;
use crate::geom::{Axis, Dbu, Point, Rect, Span};

#[derive(Clone)]
pub struct Macros {
    /// The most wire in one piece over them.
    pub reach: i64,
    pub outlines: Vec<Rect>,
    /// By macro: the box around it and all that abut it, directly or not. They act as one.
    pub hulls: Vec<Rect>,
    index: Index,
}

type Index = RTree<GeomWithData<Rectangle<[i64; 2]>, usize>>;

impl Macros {
    /// `reach` is in microns. Less than none counts as none.
    pub fn new(design: &Design, reach: f64) -> Macros {
        // The small term keeps a whole number of units from being rounded down.
        let reach = (reach.max(0.0) / design.tech.microns(1.0) + 1e-6) as i64;
        Macros::of(outlines(design), reach)
    }

    /// None if no `reach` is asked for.
    pub fn asked(design: &Design, reach: Option<f64>) -> Result<Option<Macros>, Error> {
        if let Some(reach) = reach.filter(|it| !(0.0..f64::INFINITY).contains(it)) {
            let cause = format!("the reach over macros is {reach}");
            return Err(Error::new(cause, "give a length in microns, zero or more"));
        }
        Ok(reach.map(|reach| Macros::new(design, reach)))
    }

    pub(super) fn of(outlines: Vec<Rect>, reach: i64) -> Macros {
        let (index, mut groups) = (index(&outlines), DisjointSets::new(outlines.len()));
        for (own, &outline) in outlines.iter().enumerate() {
            touching(&index, outline).for_each(|other| _ = groups.union(own, other));
        }
        let mut hulls = outlines.clone();
        for (own, &outline) in outlines.iter().enumerate() {
            hulls[groups.find(own)] = hulls[groups.find(own)].hull(outline);
        }
        let hulls = (0..outlines.len()).map(|own| hulls[groups.find(own)]).collect();
        Macros { reach, outlines, hulls, index }
    }

    /// The numbers of those that touch `area`.
    pub fn touching(&self, area: Rect) -> impl Iterator<Item = usize> {
        touching(&self.index, area)
    }

    /// Whether a straight wire along `axis` can cross the macro within reach.
    pub fn can_cross(&self, number: usize, axis: Axis) -> bool {
        i64::from(self.hulls[number].size(axis)) <= self.reach
    }

    /// The shortest straight way from `pin`, which lies over the macro, to free ground.
    pub fn way_out(&self, number: usize, pin: Rect) -> Rect {
        let hull = self.hulls[number].grown(1);
        let ways = Axis::BOTH.into_iter().flat_map(|axis| {
            let (own, all) = (pin.span(axis), hull.span(axis));
            let spans =
                [Span::new(all.lo.min(own.lo), own.hi), Span::new(own.lo, all.hi.max(own.hi))];
            let added = move |span: Span| -> Dbu { span.length() - own.length() };
            spans.map(|span| (added(span), Rect::on(axis, span, pin.span(axis.other()))))
        });
        ways.min().map_or(pin, |(_, way)| way)
    }
}

/// A macro with cells on it, such as a seal ring or a bump, evidently leaves room for buffers.
fn outlines(design: &Design) -> Vec<Rect> {
    let placed = |is_macro: bool| {
        let all = design.instances.iter().map(|(_, it)| (it, &design.masters[it.master]));
        let wanted = all.filter(move |(_, master)| master.is_macro == is_macro);
        wanted.map(|(instance, master)| instance.transform.rect(master.outline))
    };
    let macros = Vec::from_iter(placed(true));
    let (index, mut is_solid) =
        (index(&macros), Vec::from_iter(macros.iter().map(|it| it.area() > 0)));
    for cell in placed(false) {
        touching(&index, cell)
            .for_each(|number| is_solid[number] &= !macros[number].contains(cell));
    }
    macros.into_iter().zip(is_solid).filter_map(|(it, is_solid)| is_solid.then_some(it)).collect()
}

fn index(rects: &[Rect]) -> Index {
    let boxes = rects.iter().map(|it| Rectangle::from_corners(corner(it.lo), corner(it.hi)));
    RTree::bulk_load(boxes.zip(0..).map(|(it, number)| GeomWithData::new(it, number)).collect())
}

fn touching(index: &Index, area: Rect) -> impl Iterator<Item = usize> {
    let envelope = AABB::from_corners(corner(area.lo), corner(area.hi));
    index.locate_in_envelope_intersecting(&envelope).map(|it| it.data)
}

fn corner(at: Point) -> [i64; 2] {
    [at.x.into(), at.y.into()]
}
