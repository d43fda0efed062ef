//! The trunk of a clock tree keeps to layers of its own.

use crate::base::Error;
use crate::design::{Design, LayerId, NetId, Terminal};
use crate::detail::Band;
use crate::space::routing_layers;

/// A net that has been in violation for this many rounds may leave those layers.
const PATIENCE: u32 = 32;

/// Each net of the trunk, with the levels of `range` among the `layers` that carry wires.
pub fn bands(
    design: &Design,
    layers: &[LayerId],
    range: Option<&(String, String)>,
) -> Result<Vec<(NetId, Band)>, Error> {
    let Some((low, high)) = range else { return Ok(Vec::new()) };
    let wanted = routing_layers(design, range)?;
    let levels = layers.iter().zip(0..).filter(|(layer, _)| wanted.contains(layer));
    let [first, .., last] = Vec::from_iter(levels.map(|(_, level)| level))[..] else {
        let cause = format!("fewer than two of the clock layers `{low}` to `{high}` carry signals");
        return Err(Error::new(
            cause,
            "give clocks a layer for each direction, within the signal layers",
        ));
    };
    let trunk = design.nets.ids().filter(|&net| is_trunk(design, net));
    Ok(trunk.map(|net| (net, Band::new(first..=last, PATIENCE))).collect())
}

/// A leaf net has many pins close together, and would be all vias on high layers. Its registers
/// are known without a timing library: they have more pins than a buffer, and drive nets that are no clocks.
fn is_trunk(design: &Design, net: NetId) -> bool {
    let is_register = |&terminal: &Terminal| {
        let Terminal::Pin { instance, .. } = terminal else { return false };
        let cell = &design.instances[instance];
        let master = &design.masters[cell.master];
        let mut pins = master.pins.values().zip(&cell.nets);
        master.signal_pins().count() > 2
            && pins.any(|(pin, net)| {
                pin.is_output && net.is_some_and(|net| !design.nets[net].is_clock)
            })
    };
    let net = &design.nets[net];
    net.is_clock
        && net.has_connections()
        && !net.terminals.iter().filter(|&&it| !design.drives(it)).any(is_register)
}

/// What to say if layers were given for clocks, and no net keeps to them.
pub fn warning(range: Option<&(String, String)>, bands: &[(NetId, Band)]) -> Option<String> {
    let text = "no net keeps to the clock layers: none with USE CLOCK feeds only buffers and gates";
    (range.is_some() && bands.is_empty()).then(|| text.to_owned())
}
