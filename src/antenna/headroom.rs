use crate::base::Error;

/// The share of each antenna limit that is to stay unused.
#[derive(Clone, Copy, Debug)]
pub struct Headroom(f64);

impl Headroom {
    /// What is outside the range counts as its nearest end.
    pub fn percent(percent: f64) -> Headroom {
        Headroom(if percent > 0.0 { percent.min(100.0) / 100.0 } else { 0.0 })
    }

    pub fn checked(percent: f64) -> Result<Headroom, Error> {
        (0.0..100.0).contains(&percent).then(|| Headroom::percent(percent)).ok_or_else(|| {
            let cause = format!("an antenna margin of {percent}% makes no sense");
            Error::new(cause, "give a percentage from 0 to under 100")
        })
    }

    pub fn tighten(self, limit: f64) -> f64 {
        limit * (1.0 - self.0)
    }
}
