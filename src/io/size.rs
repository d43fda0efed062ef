//! The limits that only a whole design can exceed.

use ripup_parsers::limits::{
    CROSSINGS, HUGE_VIAS, NET_PINS, PLACED_RECTS, RULE_MICRONS, TRACKS, TRACKS_PER_WIDTH,
};

use crate::base::Error;
use crate::design::{Design, Master, Net, Via};
use crate::geom::{Axis, Dbu};

pub fn check(design: &Design) -> Result<(), Error> {
    check_tracks(design)?;
    let most = design.die.length().max(RULE_MICRONS as Dbu * design.tech.units);
    check_vias(design, most)?;
    check_wires(design, most)?;
    if let Some((id, _)) = design.nets.iter().find(|(_, net)| net.terminals.len() > NET_PINS) {
        let cause = format!("net `{}` has more than {NET_PINS} pins", design.nets.name(id));
        return Err(Error::new(cause, "buffer it, or move it to SPECIALNETS"));
    }
    if placed_rects(design) > PLACED_RECTS {
        let cause = format!("the placed cells and vias have more than {PLACED_RECTS} rectangles");
        return Err(Error::new(cause, "look for an array that is too large in a cell or via"));
    }
    Ok(())
}

/// Each copy of a via larger than `most` would touch most wires of the chip.
fn check_vias(design: &Design, most: Dbu) -> Result<(), Error> {
    let is_huge = |via: &Via| via.rects.iter().any(|shape| shape.rect.length() > most);
    let placed = || design.nets.iter().flat_map(|(_, net)| &net.wiring.vias);
    let is_common = |id| placed().filter(|it| it.via == id).count() > HUGE_VIAS;
    let Some((id, _)) = design.tech.vias.iter().find(|&(id, via)| is_huge(via) && is_common(id))
    else {
        return Ok(());
    };
    let cause = format!("via `{}` is larger than the die", design.tech.vias.name(id));
    Err(Error::new(cause, "check its rectangles, and the UNITS"))
}

fn check_wires(design: &Design, most: Dbu) -> Result<(), Error> {
    let is_huge = |net: &Net| net.wiring.wires.iter().any(|wire| wire.width > most);
    let Some((id, _)) = design.nets.iter().find(|(_, net)| is_huge(net)) else { return Ok(()) };
    let cause = format!("net `{}` has a wire that is wider than the die", design.nets.name(id));
    Err(Error::new(cause, "check the WIDTH of its rule, and the UNITS"))
}

fn check_tracks(design: &Design) -> Result<(), Error> {
    const REMEDY: &str = "check DIEAREA, TRACKS, the layers' PITCH, and the UNITS";
    let mut most = [0; 2];
    for id in design.tech.metals() {
        let (layer, name) = (&design.tech.layers[id], design.tech.layers.name(id));
        for axis in Axis::BOTH {
            let pitches = (design.die.size(axis.other()) / layer.pitch.max(1)) as usize;
            if pitches > TRACKS {
                let cause = format!(
                    "the die is {pitches} pitches of `{name}` across, and the limit is {TRACKS}"
                );
                return Err(Error::new(cause, REMEDY));
            }
            let tracks = layer.tracks_along(axis);
            if let [first, .., last] = tracks[..]
                && tracks.len() > TRACKS_PER_WIDTH * ((last - first) / layer.width + 1) as usize
            {
                let cause = format!(
                    "`{name}` has more than {TRACKS_PER_WIDTH} tracks within the width of a wire"
                );
                return Err(Error::new(cause, REMEDY));
            }
            // The router makes the tracks that the DEF lacks.
            let is_lacking = tracks.is_empty() && axis == layer.direction;
            let count = if is_lacking { pitches } else { tracks.len() };
            most[axis as usize] = most[axis as usize].max(count as u64);
        }
    }
    if most[0] * most[1] > CROSSINGS {
        let cause = format!("{} by {} tracks cross more than {CROSSINGS} times", most[1], most[0]);
        return Err(Error::new(cause, REMEDY));
    }
    Ok(())
}

fn placed_rects(design: &Design) -> usize {
    let rects = |master: &Master| {
        let pins = master.pins.values().flat_map(|pin| &pin.parts);
        master.obstructions.len() + pins.map(Vec::len).sum::<usize>()
    };
    let by_master: Vec<_> = design.masters.iter().map(|(_, master)| rects(master)).collect();
    let cells = design.instances.iter().map(|(_, instance)| by_master[instance.master.index()]);
    let vias =
        design.nets.iter().flat_map(|(_, net)| net.wirings()).flat_map(|wiring| &wiring.vias);
    cells.chain(vias.map(|placed| design.tech.vias[placed.via].rects.len())).sum()
}
