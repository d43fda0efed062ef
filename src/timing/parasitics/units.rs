//! The units of a `set_layer_rc` script, which the script does not state.

use std::str::FromStr;

use crate::base::Error;

/// The units of resistance and capacitance in a script. By default, kilohms and femtofarads.
///
/// It is made from text such as `kohm,pF`: `ohm` or `kohm`, and then `fF`, `pF` or `F`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RcUnits {
    pub(super) kilohms: f64,
    pub(super) femtofarads: f64,
}

impl Default for RcUnits {
    fn default() -> Self {
        RcUnits { kilohms: 1.0, femtofarads: 1.0 }
    }
}

impl FromStr for RcUnits {
    type Err = Error;

    fn from_str(text: &str) -> Result<RcUnits, Error> {
        let find = |units: &[(&str, f64)], name: &str| {
            units.iter().find(|unit| unit.0.eq_ignore_ascii_case(name.trim())).map(|unit| unit.1)
        };
        let units = text.split_once(',').and_then(|(resistance, capacitance)| {
            let kilohms = find(&[("ohm", 1e-3), ("kohm", 1.0)], resistance)?;
            let femtofarads = find(&[("fF", 1.0), ("pF", 1e3), ("F", 1e15)], capacitance)?;
            Some(RcUnits { kilohms, femtofarads })
        });
        let remedy = "give ohm or kohm, a comma, and fF, pF or F";
        units.ok_or_else(|| Error::new(format!("`{text}` are no units such as kohm,pF"), remedy))
    }
}
