//! What global routing tells its caller.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::Plan;
use super::tiling::each;
use crate::base::DisjointSets;
use crate::geom::Rect;
use crate::global::tile::{Amount, Edge};

/// The text lists this many congested regions, and this many nets of each.
const SHOWN: usize = 10;
/// A warning names this many nets.
const WARNED: usize = 3;

/// How global routing went. Lengths run between the middles of tiles.
#[derive(Debug)]
#[non_exhaustive]
pub struct GlobalReport {
    /// How many nets were routed. Those that came fully wired were not.
    pub nets: usize,
    /// The length of the routes in microns.
    pub wire_um: f64,
    /// The number of vias between routing layers.
    pub vias: usize,
    /// The cost of wire and vias, in microns of wire.
    pub cost_um: f64,
    /// No routing without overflow between the same tiles, at the same capacities, costs less.
    pub lower_bound_um: Option<f64>,
    /// The sum, over all borders between tiles, of the tracks that are lacking.
    pub overflow: u64,
    /// The regions with overflow, the worst first.
    pub congested: Vec<Congestion>,
    /// A proof that every routing has overflow, if one was found.
    pub shortage: Option<Shortage>,
    /// What was wrong with the input but did not stop the run.
    pub warnings: Vec<String>,
}

/// Neighbouring tiles with overflow.
#[derive(Debug)]
#[non_exhaustive]
pub struct Congestion {
    /// The left, bottom, right and top of the box around them.
    pub area_um: [f64; 4],
    /// The tracks that are lacking.
    pub overflow: u64,
    /// The layers that lack them.
    pub layers: Vec<String>,
    /// The nets that compete for them.
    pub nets: Vec<String>,
}

/// A region that more wires must leave than can.
#[derive(Debug)]
#[non_exhaustive]
pub struct Shortage {
    /// The left, bottom, right and top of the box around it.
    pub area_um: [f64; 4],
    /// The tracks that the nets with pins inside and outside need.
    pub needed: u64,
    /// The tracks that lead out of it.
    pub available: u64,
}

impl GlobalReport {
    pub(crate) fn new(plan: &Plan, warnings: Vec<String>) -> GlobalReport {
        let (solution, tech) = (&plan.solution, &plan.space.design.tech);
        let edges = solution.routes.iter().flat_map(|route| route.edges());
        let (vias, via_cost) = edges
            .filter(|edge| edge.is_via())
            .fold((0, 0), |(count, cost), &via| (count + 1, cost + plan.graph.cost(&[via])));
        GlobalReport {
            nets: plan.ids.len(),
            wire_um: tech.microns((solution.cost - via_cost) as f64),
            vias,
            cost_um: tech.microns(solution.cost as f64),
            lower_bound_um: solution.lower_bound.map(|bound| tech.microns(bound as f64)),
            overflow: solution.overflow.iter().map(|&(_, by)| u64::from(by)).sum(),
            congested: congested(plan),
            shortage: solution.shortage.map(|shortage| Shortage {
                area_um: tech.box_in_microns(plan.tiling.area(shortage.bounds)),
                needed: shortage.demand,
                available: shortage.capacity,
            }),
            warnings,
        }
    }

    /// The report for people, without the warnings.
    pub fn to_text(&self) -> String {
        let GlobalReport { nets, wire_um, vias, cost_um, overflow, .. } = self;
        let mut text =
            format!("{nets} nets: {wire_um:.0} um of wire and {vias} vias, cost {cost_um:.0}\n");
        if let Some(bound) = self.lower_bound_um {
            _ = write!(text, "lower bound {bound:.0}");
            if *overflow == 0 && bound > 0.0 {
                _ = write!(
                    text,
                    ": the cost is within {:.1}% of the least",
                    100.0 * (cost_um / bound - 1.0)
                );
            }
            text += "\n";
        }
        for region in self.congested.iter().take(SHOWN) {
            _ = writeln!(text, "{}", region.to_text(SHOWN));
        }
        self.shortage.iter().for_each(|shortage| _ = writeln!(text, "{}", shortage.to_text()));
        match self.congested.len() {
            0 => text + "no overflow\n",
            1 => text + &format!("overflow {overflow} in 1 region\n"),
            regions => text + &format!("overflow {overflow} in {regions} regions\n"),
        }
    }
}

impl Congestion {
    /// With the first `shown` of its nets.
    fn to_text(&self, shown: usize) -> String {
        let (place, layers) = (area(self.area_um), self.layers.join(", "));
        let names = self.nets[..self.nets.len().min(shown)].join(", ");
        let text = format!("overflow {} on {layers} in {place}: {names}", self.overflow);
        match self.nets.len().saturating_sub(shown) {
            0 => text,
            more => format!("{text} and {more} more"),
        }
    }
}

impl Shortage {
    fn to_text(&self) -> String {
        let (Shortage { needed, available, .. }, place) = (self, area(self.area_um));
        format!(
            "no routing fits: {needed} tracks must leave a region in {place}, and {available} can"
        )
    }
}

impl Plan<'_> {
    /// What the detailed router is up against, if the routes overflow.
    pub fn warnings(&self) -> Vec<String> {
        if self.solution.overflow.is_empty() {
            return Vec::new();
        }
        let report = GlobalReport::new(self, Vec::new());
        let worst = report.congested.first().map(|worst| {
            let (sum, regions, worst) = (report.overflow, report.congested.len(), worst.to_text(WARNED));
            let regions = if regions == 1 { "1 region".into() } else { format!("{regions} regions") };
            format!("the global routes overflow by {sum} in {regions}, so routing may not end clean; the worst is {worst}")
        });
        let shortage = report.shortage.map(|it| it.to_text() + " along their layers' directions");
        worst.into_iter().chain(shortage).collect()
    }
}

fn area([x0, y0, x1, y1]: [f64; 4]) -> String {
    format!("({x0}, {y0}) to ({x1}, {y1}) um")
}

fn congested(plan: &Plan) -> Vec<Congestion> {
    let (design, overflow) = (plan.space.design, &plan.solution.overflow);
    let tiles = |edge: Edge| Rect::spanning(edge.from.point(), edge.to().point());
    let (mut sets, mut owners) = (DisjointSets::new(overflow.len()), FxHashMap::default());
    for (index, &(edge, _)) in overflow.iter().enumerate() {
        each(tiles(edge)).for_each(|at| _ = sets.union(index, *owners.entry(at).or_insert(index)));
    }
    let mut regions = vec![(Vec::<(Edge, Amount)>::new(), BTreeSet::new()); overflow.len()];
    overflow.iter().enumerate().for_each(|(index, &full)| regions[sets.find(index)].0.push(full));
    for (&net, route) in plan.ids.iter().zip(&plan.solution.routes) {
        for step in route.steps().filter(|&step| plan.graph.resource(step).overflow() > 0) {
            regions[sets.find(owners[&step.from.point()])].1.insert(net);
        }
    }
    let describe = |(edges, nets): (Vec<(Edge, Amount)>, BTreeSet<_>)| {
        let levels =
            BTreeSet::from_iter(edges.iter().map(|(edge, _)| usize::from(edge.from.layer)));
        let layers = levels.into_iter().map(|level| plan.space.grid.levels[level].layer);
        let area = plan.tiling.area(Rect::around(edges.iter().map(|&(edge, _)| tiles(edge)))?);
        Some(Congestion {
            area_um: design.tech.box_in_microns(area),
            overflow: edges.iter().map(|&(_, by)| u64::from(by)).sum(),
            layers: layers.map(|layer| design.tech.layers.name(layer).to_owned()).collect(),
            nets: nets.into_iter().map(|net| design.nets.name(net).to_owned()).collect(),
        })
    };
    let mut congested: Vec<_> = regions.into_iter().filter_map(describe).collect();
    congested.sort_by_key(|region| Reverse(region.overflow));
    congested
}
