//! The capacitance of a wire that lies between two planes and beside a neighbour.
//!
//! These are the closed forms of Wong, Lee and Ma (2000), as the Predictive Technology Model uses
//! them. The layers above and below count as planes, one wire thickness away.

/// The cross-section of a layer's wires.
#[derive(Clone, Copy, Debug, Default)]
pub struct Section {
    /// Microns.
    pub thickness: f64,
    /// Of the dielectric, in femtofarads per micron.
    pub permittivity: f64,
}

/// The femtofarads per micron of one half of a wire.
#[derive(Clone, Copy, Debug)]
pub struct Flank {
    pub ground: f64,
    pub coupling: f64,
}

impl Flank {
    pub fn total(self) -> f64 {
        self.ground + self.coupling
    }
}

impl Section {
    /// A flank with no neighbour.
    pub fn open(self, width: f64) -> Flank {
        Flank { ground: self.ground(width, 1.0), coupling: 0.0 }
    }

    /// A flank with a neighbour `gap` microns away.
    pub fn facing(self, width: f64, gap: f64) -> Flank {
        let (w, s) = (width / self.thickness, gap / self.thickness);
        let plates = 1.41 / s * (-4.0 * s / (s + 8.01)).exp();
        let fringe = (w / (w + 0.31 * s)).powf(0.28) * (1.0 + 8.96 * s).powf(-0.76);
        let coupling = self.permittivity * (plates + 2.37 * fringe * (-2.0 * s / (s + 6.0)).exp());
        let shielded = self.ground(width, (s / (s + 0.54)).powf(1.77));
        // At wide gaps the forms dip below the open flank, but no conductor lowers a capacitance.
        Flank { ground: shielded.max(self.open(width).ground - coupling), coupling }
    }

    /// `exposed` is the share of the fringe field that no neighbour catches.
    fn ground(self, width: f64, exposed: f64) -> f64 {
        self.permittivity * (width / self.thickness + 2.04 * exposed * 5.53_f64.powf(-0.07))
    }
}
