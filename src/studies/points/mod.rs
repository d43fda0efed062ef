//! One timing-driven tree on a list of points, outside any design.

mod read;
mod report;

use std::path::Path;

use crate::base::Error;
use crate::io::Source;
use crate::timing::trees::{self, Method, Problem};
use read::{LARGEST, UNITS_PER_MICRON};

pub use report::{TreeReport, TreeSink};

/// With loads in femtofarads, kilohms give delays in picoseconds.
const OHMS_PER_KILOHM: f64 = 1000.0;

/// How [`route_points`] builds and times a tree. The defaults are those of a 0.8 µm process.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TreeOptions {
    /// With none, the tree is the shortest of several that meets the budgets or is least late.
    pub method: Option<Method>,
    /// In ohms.
    pub driver_resistance: f64,
    /// Of wire, in ohms per micron.
    pub resistance: f64,
    /// Of wire, in femtofarads per micron.
    pub capacitance: f64,
    /// Of a sink for which the file gives none, in femtofarads.
    pub load: f64,
}

impl Default for TreeOptions {
    fn default() -> TreeOptions {
        TreeOptions {
            method: None,
            driver_resistance: 100.0,
            resistance: 0.03,
            capacitance: 0.352,
            load: 15.3,
        }
    }
}

/// Joins the points of a file, whose lines are `X Y [LOAD [BUDGET]]` in microns, femtofarads and
/// picoseconds. The first is the driver. If no sink has a budget, the aim is the least greatest delay.
pub fn route_points(path: impl AsRef<Path>, options: &TreeOptions) -> Result<TreeReport, Error> {
    options.check()?;
    let pins = read::pins(&Source::read(path.as_ref())?)?;
    let most = most_pins(options.method);
    if pins.len() > most {
        let cause = format!(
            "{} has {} points, and this method takes at most {most}",
            path.as_ref().display(),
            pins.len()
        );
        return Err(Error::new(cause, "give fewer points, or use a faster method if there is one"));
    }
    let unstated = if pins.iter().any(|pin| pin.budget.is_some()) { f64::INFINITY } else { 0.0 };
    let mut problem = Problem {
        points: pins.iter().map(|pin| pin.at).collect(),
        loads: pins.iter().map(|pin| pin.load.unwrap_or(options.load)).collect(),
        budgets: pins.iter().map(|pin| pin.budget.unwrap_or(unstated)).collect(),
        driver_resistance: options.driver_resistance / OHMS_PER_KILOHM,
        resistance: options.resistance / OHMS_PER_KILOHM / UNITS_PER_MICRON,
        capacitance: options.capacitance / UNITS_PER_MICRON,
    };
    problem.loads[0] = pins[0].load.unwrap_or(0.0);
    let tree = match options.method {
        Some(method) => trees::build(&problem, method),
        None => trees::shortest_meeting_budget(&problem),
    };
    Ok(TreeReport::new(&problem, &pins, tree))
}

/// Beyond these a method could take more than seconds.
fn most_pins(method: Option<Method>) -> usize {
    match method {
        Some(Method::BranchAndBound) => 9,
        Some(Method::Greedy | Method::NonHanan) => 200,
        _ => 1000,
    }
}

impl TreeOptions {
    fn check(&self) -> Result<(), Error> {
        let parameter = match self.method {
            Some(Method::BoundedPath(stretch)) => Some(("stretch", stretch, 1.0..=LARGEST)),
            Some(Method::BoundedElmore(epsilon)) => Some(("epsilon", epsilon, 1e-6..=LARGEST)),
            Some(Method::PrimDijkstra(alpha)) => Some(("alpha", alpha, 0.0..=1.0)),
            _ => None,
        };
        let amounts = [
            ("driver resistance", self.driver_resistance),
            ("resistance", self.resistance),
            ("capacitance", self.capacitance),
            ("load", self.load),
        ];
        let amounts = amounts.map(|(name, value)| (name, value, 0.0..=LARGEST));
        match amounts.into_iter().chain(parameter).find(|(_, value, range)| !range.contains(value))
        {
            Some((name, value, range)) => Err(Error::new(
                format!("the {name} cannot be {value}"),
                format!("give a number from {} to {}", range.start(), range.end()),
            )),
            None => Ok(()),
        }
    }
}
