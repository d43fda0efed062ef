//! The options of a run, checked against its design.

use super::RouteOptions;
use super::named::Named;
use crate::antenna::Headroom;
use crate::base::Error;
use crate::clock;
use crate::design::{Design, LayerId, NetId};
use crate::detail::Band;
use crate::reach::Macros;
use crate::space::routing_layers;
use crate::spread::Spread;

pub struct Brief {
    /// Those that carry wires.
    pub layers: Vec<LayerId>,
    /// The nets that keep to some of them.
    pub bands: Vec<(NetId, Band)>,
    pub named: Named,
    /// Set if antenna rules count.
    pub headroom: Option<Headroom>,
    /// Set if the wire over them is limited.
    pub macros: Option<Macros>,
}

impl Brief {
    pub fn new(design: &Design, options: &RouteOptions) -> Result<Brief, Error> {
        options.spread.map_or(Ok(()), Spread::check)?;
        if options.diodes_only && options.diode.is_none() {
            return Err(Error::new(
                "only diodes are to mend antennas, but none is given",
                "name a diode",
            ));
        }
        let layers = routing_layers(design, options.layers.as_ref())?;
        let headroom = Headroom::checked(options.antenna_margin)?;
        let has_antennas =
            options.antenna || options.diode.is_some() || options.antenna_margin > 0.0;
        Ok(Brief {
            bands: clock::bands(design, &layers, options.clock_layers.as_ref())?,
            layers,
            named: Named::new(design, &options.nets)?,
            headroom: has_antennas.then_some(headroom),
            macros: Macros::asked(design, options.macro_reach)?,
        })
    }
}
