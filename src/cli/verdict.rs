use ripup::CheckReport;

/// What a command found the design to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Clean,
    Faulty,
}

impl Verdict {
    /// `faults` is how many of the report's violations count.
    pub fn of(faults: usize, report: &CheckReport, is_strict: bool) -> Verdict {
        Verdict::clean_if(faults == 0 && (!is_strict || report.unenforced().is_empty()))
    }

    pub fn clean_if(clean: bool) -> Verdict {
        if clean { Verdict::Clean } else { Verdict::Faulty }
    }
}
