/// How long global routing may try.
#[derive(Clone, Copy)]
pub struct Budget {
    /// The most phases of resource sharing.
    pub phases: u32,
    /// Negotiation ends after this many rounds without a gain.
    pub patience: u32,
    /// Whether to prove a lower bound on the cost.
    pub bound: bool,
}

impl Budget {
    /// Overflow is only an estimate, and the detailed router negotiates anyway.
    pub const BEFORE_DETAIL: Budget = Budget { phases: 4, patience: 1, bound: false };
    /// For guides that are the result.
    pub const FOR_GUIDES: Budget = Budget { phases: 12, patience: 10, bound: true };
}
