//! One timing-driven tree on a list of points, outside any design.

pub mod method;
mod picture;
mod read;
mod report;

use std::path::Path;

use ripup_parsers::ParseError;

use crate::base::Error;
use crate::io::{Source, locate};
use crate::timing::trees::Problem;
use method::{MOST_OBSTACLES, most_pins};
use read::{LARGEST, Net, Pin, UNITS_PER_MICRON};

pub use method::TreeMethod;
pub use report::{TreeChoice, TreeReport, TreeSink};

/// With loads in femtofarads, kilohms give delays in picoseconds.
const OHMS_PER_KILOHM: f64 = 1000.0;

/// How [`route_points`] builds and times a tree. The defaults are those of a 0.8 µm process.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TreeOptions {
    /// With none, the tree is the shortest of several that meets the budgets or is least late.
    pub method: Option<TreeMethod>,
    /// In ohms.
    pub driver_resistance: f64,
    /// Of wire, in ohms per micron.
    pub resistance: f64,
    /// Of wire, in femtofarads per micron.
    pub capacitance: f64,
    /// Of a sink for which the file gives none, in femtofarads.
    pub load: f64,
    /// For the methods that draw random numbers. The same seed gives the same tree.
    pub seed: u64,
}

impl Default for TreeOptions {
    fn default() -> TreeOptions {
        TreeOptions {
            method: None,
            driver_resistance: 100.0,
            resistance: 0.03,
            capacitance: 0.352,
            load: 15.3,
            seed: 0,
        }
    }
}

/// Joins the points of a file, whose lines are `X Y [LOAD [BUDGET]]` in microns, femtofarads and
/// picoseconds, or `obstacle LEFT BOTTOM RIGHT TOP`. The first point is the driver. If no sink has
/// a budget, the aim is the least greatest delay; that of [`TreeMethod::AntColony`] is least length.
pub fn route_points(path: impl AsRef<Path>, options: &TreeOptions) -> Result<TreeReport, Error> {
    options.check()?;
    let source = Source::read(path.as_ref())?;
    let net = read::net(&source)?;
    check_fit(&net, options.method, &source.name)?;
    let problem = options.problem(&net.pins);
    let built = method::build(&problem, &net.obstacles, options.method, options.seed);
    let built = built.map_err(|pin| {
        let remedy = "move it, or allow --method length-limited a longer --reach";
        let error = ParseError::at(net.pins[pin].word, "obstacles wall this point in", remedy);
        locate(&error, [&source])
    })?;
    Ok(TreeReport::new(&problem, net, built))
}

/// Whether the method takes the net of the file `name`.
fn check_fit(net: &Net, method: Option<TreeMethod>, name: &str) -> Result<(), Error> {
    let has_obstacles = !net.obstacles.is_empty();
    if has_obstacles && method.is_some_and(|method| !method.avoids_obstacles()) {
        let cause = format!("{name} has obstacles, and this method cannot avoid them");
        let remedy = "remove them, or use auto, shortest, length-limited or ant-colony";
        return Err(Error::new(cause, remedy));
    }
    let counts = [
        (net.pins.len(), most_pins(method, has_obstacles), "points"),
        (net.obstacles.len(), MOST_OBSTACLES, "obstacles"),
    ];
    match counts.into_iter().find(|(count, most, _)| count > most) {
        Some((count, most, what)) => Err(Error::new(
            format!("{name} has {count} {what}, and this method takes at most {most}"),
            format!("give fewer {what}, or use a faster method if there is one"),
        )),
        None => Ok(()),
    }
}

impl TreeOptions {
    fn problem(&self, pins: &[Pin]) -> Problem {
        let seeks_length = self.method == Some(TreeMethod::AntColony);
        let has_budget = pins.iter().any(|pin| pin.budget.is_some());
        let unstated = if has_budget || seeks_length { f64::INFINITY } else { 0.0 };
        let mut loads = Vec::from_iter(pins.iter().map(|pin| pin.load.unwrap_or(self.load)));
        loads[0] = pins[0].load.unwrap_or(0.0);
        Problem {
            points: pins.iter().map(|pin| pin.at).collect(),
            loads,
            budgets: pins.iter().map(|pin| pin.budget.unwrap_or(unstated)).collect(),
            driver_resistance: self.driver_resistance / OHMS_PER_KILOHM,
            resistance: self.resistance / OHMS_PER_KILOHM / UNITS_PER_MICRON,
            capacitance: self.capacitance / UNITS_PER_MICRON,
        }
    }

    fn check(&self) -> Result<(), Error> {
        let parameter = self.method.and_then(TreeMethod::parameter);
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
