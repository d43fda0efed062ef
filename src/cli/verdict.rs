use ripup::CheckReport;

/// What a command found the design to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Clean,
    Faulty,
}

impl Verdict {
    pub fn of(report: &CheckReport, is_strict: bool) -> Verdict {
        Verdict::clean_if(report.is_clean() && (!is_strict || report.unenforced().is_empty()))
    }

    pub fn clean_if(clean: bool) -> Verdict {
        if clean { Verdict::Clean } else { Verdict::Faulty }
    }
}
