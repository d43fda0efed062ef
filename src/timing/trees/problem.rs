use crate::geom::Point;

/// One net. Any units do in which a resistance times a capacitance is a time.
#[derive(Clone, Debug)]
pub struct Problem {
    /// The driver, then the sinks.
    pub points: Vec<Point>,
    /// The capacitance at each of `points`.
    pub loads: Vec<f64>,
    /// The delay allowed at each of `points`, which may be infinite. The driver's is ignored.
    pub budgets: Vec<f64>,
    pub driver_resistance: f64,
    /// Of one unit of wire.
    pub resistance: f64,
    /// Of one unit of wire.
    pub capacitance: f64,
}
